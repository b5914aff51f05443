#include "commands/templates/grok.h"

#include <ctype.h>
#include <unistr.h>

#include "commands/templates/hash.h"

static void add_literal(buffer *out, const char *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        ucs4_t character = 0;
        int width = u8_mbtoucr(&character, (const uint8_t *)text + at, size - at);
        if (width < 0)
            buffer_add_string(out, "[^\\x00-\\x7f]"); /* a pattern cannot name an invalid byte */
        else if (character == '\t')
            buffer_add_string(out, "\\t");
        else if (character < ' ' || (character >= 0x7F && character < 0xA0) || character == 0xFEFF)
            buffer_printf(out, "\\u%04x", character);
        else
            buffer_printf(out, "%s%.*s", strchr("\\.^$|?*+()[]{}", text[at]) ? "\\" : "", width,
                          text + at);
        at += width > 0 ? (size_t)width : 1;
    }
}

/* ---- Names ---- */

/* The word that says what a variable is: "port" in port=22, "port": 22 or port 22. NULL if there is
 * none. `*is_key` tells the first two from the last. */
static const item *word_before(const item_list *list, size_t index, bool *is_key)
{
    enum { LONGEST_NAME = 32 };
    *is_key = false;
    while (index-- > 0) {
        const item *before = &list->items[index];
        if (before->sort == ITEM_WORD)
            return before->size <= LONGEST_NAME && isalpha((unsigned char)before->text[0]) ? before
                                                                                           : NULL;
        *is_key |= is_sign(before, '=') || is_sign(before, ':');
        if (before->sort == ITEM_VARIABLE ||
            (before->sort == ITEM_SIGN && !strchr("=:\"'", before->text[0])))
            return NULL;
    }
    return NULL;
}

/* A key says most, then a kind other than NUMBER, and then a word longer than "of" or "at". */
static void choose_name(buffer *name, const item_list *list, size_t index, tally *taken)
{
    static const item nameless = {"value", 5, .sort = ITEM_WORD};
    const item *variable = &list->items[index];
    bool has_kind = isalpha((unsigned char)variable->text[0]);
    bool is_key = false;
    const item *source = word_before(list, index, &is_key);
    bool says_little = !source || source->size <= 2 || (has_kind && !item_is(variable, "NUMBER"));
    if (!source || (says_little && !is_key))
        source = has_kind ? variable : &nameless;

    name->size = 0;
    for (const char *at = source->text; at < source->text + source->size; at++)
        buffer_printf(name, "%c", is_name_byte(*at) ? tolower(*at) : '_');
    for (uint32_t uses = 0; (uses = ++*tally_at(taken, hash_bytes(name->bytes, name->size))) > 1;)
        buffer_printf(name, "_%u", uses);
}

/* ---- Variables ---- */

/* Whether the text on either side could be taken for more of a number. Grok's NUMBER and IPV4
 * would then refuse to match. */
static bool touches_number(const item_list *list, size_t index)
{
    const item *before = index > 0 ? &list->items[index - 1] : NULL;
    const item *after = index + 1 < list->count ? &list->items[index + 1] : NULL;
    if (before &&
        (before->sort == ITEM_VARIABLE || strchr("-+.0123456789", before->text[before->size - 1])))
        return true;
    if (after && is_sign(after, '.') && index + 2 < list->count)
        after++;
    return after && (after->sort == ITEM_VARIABLE || is_digit(after->text[0]));
}

static void add_variable(buffer *out, const item_list *list, size_t index, const char *name,
                         grok_scope scope)
{
    value_form form = (value_form)list->items[index].form;
    if ((form == FORM_DECIMAL || form == FORM_IPV4) && touches_number(list, index))
        form = FORM_ONE_PIECE;
    bool is_open_ended = index + 1 == list->count && !scope.to_line_end;
    switch (form) {
    case FORM_INTEGER: buffer_printf(out, "%%{INT:%s:int}", name); break;
    case FORM_DECIMAL: buffer_printf(out, "%%{NUMBER:%s:float}", name); break;
    case FORM_IPV4: buffer_printf(out, "%%{IPV4:%s}", name); break;
    case FORM_UUID: buffer_printf(out, "%%{UUID:%s}", name); break;
    case FORM_QUOTED: buffer_printf(out, "\"%%{DATA:%s}\"", name); break;
    case FORM_ONE_PIECE: buffer_printf(out, "%%{NOTSPACE:%s}", name); break;
    default:
        if (form > FORM_ONE_PIECE && form <= FORM_MOST_PIECES)
            buffer_printf(out, "(?<%s>\\S+(?: +\\S+){%d})", name, form - FORM_ONE_PIECE);
        else
            buffer_printf(out, "%%{%s:%s}", is_open_ended ? "GREEDYDATA" : "DATA", name);
    }
}

void add_grok_pattern(buffer *out, const item_list *list, grok_scope scope)
{
    tally taken = {0};
    buffer name = {0};
    if (scope.from_line_start)
        buffer_add_string(out, scope.skips_blanks ? "^\\s*" : "^");
    else if (is_sign(&list->items[0], '#'))
        buffer_add_string(out, "\\"); /* so that the line is not taken for a comment */
    for (size_t i = 0; i < list->count; i++) {
        const item *next = &list->items[i];
        if (next->form == FORM_BLANKS) {
            buffer_add_string(out, "\\s+");
        } else if (next->sort == ITEM_VARIABLE) {
            choose_name(&name, list, i, &taken);
            add_variable(out, list, i, buffer_string(&name), scope);
        } else {
            add_literal(out, next->text, next->size);
        }
    }
    if (scope.to_line_end)
        buffer_add_string(out, "\\s*$");
    tally_free(&taken);
    buffer_free(&name);
}
