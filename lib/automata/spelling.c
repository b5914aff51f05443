#include "automata/spelling.h"

#include "regex/tree.h"
#include "support/text.h"

#include <stdio.h>
#include <string.h>

RX_PRINTF(2, 3) static void append(rx_spelling *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    out->size +=
        (unsigned)vsnprintf(out->text + out->size, sizeof out->text - out->size, format, arguments);
    va_end(arguments);
}

void rx_spell_text(rx_spelling *out, const char *text)
{
    out->size = (unsigned)strlen(text);
    memcpy(out->text, text, out->size + 1);
}

static void append_byte(rx_spelling *out, unsigned byte, const char *special)
{
    if (byte >= '\t' && byte <= '\r')
        append(out, "\\%c", "tnvfr"[byte - '\t']);
    else if (byte < ' ' || byte > '~')
        append(out, "\\x%02x", byte);
    else
        append(out, "%s%c", strchr(special, (int)byte) ? "\\" : "", byte);
}

/* Lists the bytes that are in the set, or those that are not. */
static void append_ranges(rx_spelling *out, const rx_byteset *bytes, bool members)
{
    static const char special[] = "\\[]^-";
    for (unsigned first = 0; first < 256; first++) {
        if (rx_byteset_has(bytes, first) != members)
            continue;
        unsigned last = first;
        while (last < 255 && rx_byteset_has(bytes, last + 1) == members)
            last++;
        append_byte(out, first, special);
        if (last > first + 1)
            append(out, "-");
        if (last > first)
            append_byte(out, last, special);
        first = last;
    }
}

void rx_spell_bytes(rx_spelling *out, const rx_byteset *bytes)
{
    unsigned count = rx_byteset_count(bytes);
    out->size = 0;
    if (count == 1 && rx_byteset_has(bytes, ' ')) {
        append(out, "\" \"");
    } else if (count == 1) {
        unsigned byte = 0;
        while (!rx_byteset_has(bytes, byte))
            byte++;
        append_byte(out, byte, "\\\"[](){}<>*+?|./^$%");
    } else if (count == 255 && !rx_byteset_has(bytes, '\n')) {
        append(out, ".");
    } else {
        bool negated = count == 0 || (count > 128 && count < 256);
        append(out, negated ? "[^" : "[");
        append_ranges(out, bytes, !negated);
        append(out, "]");
    }
}

void rx_spell_repeat(rx_spelling *out, uint32_t least, uint32_t most)
{
    out->size = 0;
    if (most == RX_UNBOUNDED && least <= 1)
        append(out, least == 0 ? "*" : "+");
    else if (most == RX_UNBOUNDED)
        append(out, "{%u,}", least);
    else if (least == 0 && most == 1)
        append(out, "?");
    else if (least == most)
        append(out, "{%u}", least);
    else
        append(out, "{%u,%u}", least, most);
}

void rx_spell_quoted_byte(rx_spelling *out, unsigned byte)
{
    out->size = 0;
    append_byte(out, byte, "\\\"");
}
