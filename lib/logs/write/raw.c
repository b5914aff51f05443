#include "logs/write/raw.h"

#include "support/escape.h"

static void append_bytes(rx_text *text, const char *bytes, size_t size, bool for_terminal)
{
    if (for_terminal)
        rx_text_append_escaped(text, RX_ESCAPE_LINES, bytes, size);
    else
        rx_text_append(text, bytes, size);
}

/* Where the engine takes colour codes out of a line, it pads the line's end with CRs. */
static void append_without_padding(rx_text *text, const char *at, size_t size, bool for_terminal)
{
    enum { SHORTEST_CODE = 3 };
    const char *end = at + size;
    for (const char *run = at; (run = memchr(run, '\r', (size_t)(end - run)));) {
        const char *after = run;
        while (after < end && *after == '\r')
            after++;
        if (after - run >= SHORTEST_CODE && (after == end || *after == '\n')) {
            append_bytes(text, at, (size_t)(run - at), for_terminal);
            at = after;
        }
        run = after;
    }
    append_bytes(text, at, (size_t)(end - at), for_terminal);
}

void rx_append_raw(rx_text *text, const rx_block *block, rx_name label, bool for_terminal)
{
    for (const rx_record *record = block->records; record < block->records + block->count;
         record++) {
        bool is_picked = record->layout->kind.type == RX_ABSENT;
        rx_value value = is_picked ? rx_value_as_text(record->values[0])
                                   : (rx_value){{record->text}, record->size, RX_STRING};
        if (value.type == RX_ABSENT)
            continue;
        if (label.size > 0 && !record->continues)
            rx_text_append(text, label.text, label.size);
        if (is_picked || record->layout->is_pattern)
            append_bytes(text, value.text, value.size, for_terminal);
        else
            append_without_padding(text, value.text, value.size, for_terminal);
        if (!record->is_continued && (value.size == 0 || value.text[value.size - 1] != '\n'))
            rx_text_append(text, "\n", 1);
    }
}
