/* Writes templates as grok patterns, with a named and typed field for each variable. */
#include <stdlib.h>
#include <unistr.h>

#include "logs/templates/templates.h"

static void add_literal(rx_text *out, const char *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        ucs4_t character = 0;
        int width = u8_mbtoucr(&character, (const uint8_t *)text + at, size - at);
        if (width < 0)
            rx_text_append_string(out,
                                  "[^\\x00-\\x7f]"); /* a pattern cannot name an invalid byte */
        else if (character == '\t')
            rx_text_append_string(out, "\\t");
        else if (character < ' ' || (character >= 0x7F && character < 0xA0) || character == 0xFEFF)
            rx_text_printf(out, "\\u%04x", character);
        else
            rx_text_printf(out, "%s%.*s", strchr("\\.^$|?*+()[]{}", text[at]) ? "\\" : "", width,
                           text + at);
        at += width > 0 ? (size_t)width : 1;
    }
}

/* ---- Names ---- */

/* The word that says what a variable is: "port" in port=22, "port": 22 or port 22. NULL if there is
 * none. `*is_key` tells the first two from the last. */
static const rx_shape_item *word_before(const rx_shape_items *list, size_t index, bool *is_key)
{
    enum { LONGEST_NAME = 32 };
    *is_key = false;
    while (index-- > 0) {
        const rx_shape_item *before = &list->items[index];
        if (before->sort == RX_ITEM_WORD)
            return before->size <= LONGEST_NAME && rx_is_letter(before->text[0]) ? before : NULL;
        *is_key |= rx_sign_at(list, index, "=:");
        if (before->sort != RX_ITEM_BLANKS && !rx_sign_at(list, index, "=:\"'"))
            return NULL;
    }
    return NULL;
}

/* A key says most, then a kind other than NUMBER, and then a word longer than "of" or "at". */
static void choose_name(const rx_hash_key *key, rx_text *name, const rx_shape_items *list,
                        size_t index, rx_map *taken)
{
    static const rx_shape_item nameless = {"value", 5, .sort = RX_ITEM_WORD};
    static const rx_shape_item request = {"request", 7, .sort = RX_ITEM_WORD};
    const rx_shape_item *variable = &list->items[index];
    bool has_kind = rx_is_letter(variable->text[0]);
    bool is_key = false;
    const rx_shape_item *source = word_before(list, index, &is_key);
    bool says_little =
        !source || source->size <= 2 || (has_kind && !rx_item_is(variable, "NUMBER"));
    if (!source || (says_little && !is_key))
        source = has_kind ? variable : &nameless;
    else if (rx_sign_at(list, index - 3, "\"") && rx_sign_at(list, index + 1, "\""))
        source = &request;

    name->size = 0;
    for (const char *at = source->text; at < source->text + source->size; at++)
        rx_text_printf(name, "%c", rx_has_role(*at, RX_WORD_BYTE) ? rx_to_lower(*at) : '_');
    for (uint32_t uses = 0;
         (uses = ++*rx_map_at(taken, rx_hash(key, rx_text_string(name), name->size))) > 1;)
        rx_text_printf(name, "_%u", uses);
}

/* ---- Variables ---- */

/* Whether the text on either side could be taken for more of a number. Grok's NUMBER and IPV4
 * would then refuse to match. */
static bool touches_number(const rx_shape_items *list, size_t index)
{
    const rx_shape_item *before = index > 0 ? &list->items[index - 1] : NULL;
    const rx_shape_item *after = index + 1 < list->count ? &list->items[index + 1] : NULL;
    if (before && (before->sort == RX_ITEM_VARIABLE ||
                   strchr("-+.0123456789", before->text[before->size - 1])))
        return true;
    if (after && rx_sign_at(list, index + 1, ".") && index + 2 < list->count)
        after++;
    return after && (after->sort == RX_ITEM_VARIABLE || rx_is_digit(after->text[0]));
}

static void add_variable(rx_text *out, const rx_shape_items *list, size_t index, const char *name,
                         bool is_open_ended)
{
    rx_value_form form = (rx_value_form)list->items[index].form;
    if ((form == RX_VALUE_DECIMAL || form == RX_VALUE_IPV4) && touches_number(list, index))
        form = RX_VALUE_ONE_PIECE;
    switch (form) {
    case RX_VALUE_INTEGER: rx_text_printf(out, "%%{INT:%s:int}", name); break;
    case RX_VALUE_DECIMAL: rx_text_printf(out, "%%{NUMBER:%s:float}", name); break;
    case RX_VALUE_IPV4: rx_text_printf(out, "%%{IPV4:%s}", name); break;
    case RX_VALUE_UUID: rx_text_printf(out, "%%{UUID:%s}", name); break;
    case RX_VALUE_QUOTED: rx_text_printf(out, "\"%%{DATA:%s}\"", name); break;
    case RX_VALUE_ONE_PIECE: rx_text_printf(out, "%%{NOTSPACE:%s}", name); break;
    default:
        if (form > RX_VALUE_ONE_PIECE && form <= RX_VALUE_MOST_PIECES)
            rx_text_printf(out, "(?<%s>\\S+(?: +\\S+){%d})", name, form - RX_VALUE_ONE_PIECE);
        else
            rx_text_printf(out, "%%{%s:%s}", is_open_ended ? "GREEDYDATA" : "DATA", name);
    }
}

/* ---- Patterns ---- */

typedef struct pattern {
    const rx_template *source;
    rx_text text;
    size_t rank, constant_bytes;
    bool goes_last;
} pattern;

/* The pattern of one field is not anchored where other text of the line may stand. */
static bool make_pattern(const relex_templates *self, const rx_shape_items *list, pattern *made)
{
    rx_text *out = &made->text;
    rx_map taken = {0};
    rx_text name = {0};
    if (!self->field)
        rx_text_append_string(out, self->report.merges ? "^\\s*" : "^");
    else if (rx_sign_at(list, 0, "#"))
        rx_text_append_string(out, "\\"); /* so that the line is not taken for a comment */
    for (size_t i = 0; i < list->count; i++) {
        const rx_shape_item *item = &list->items[i];
        made->constant_bytes += item->sort == RX_ITEM_VARIABLE ? 0 : item->size;
        if (item->form == RX_VALUE_BLANKS) {
            rx_text_append_string(out, "\\s+");
        } else if (item->sort == RX_ITEM_VARIABLE) {
            choose_name(&self->table.key, &name, list, i, &taken);
            add_variable(out, list, i, rx_text_string(&name),
                         i + 1 == list->count && self->has_inner_fields);
        } else {
            add_literal(out, item->text, item->size);
        }
    }
    rx_text_append_string(out, self->has_inner_fields ? "" : "\\s*$");
    bool is_made = !out->failed && !name.failed && !taken.failed;
    rx_map_clear(&taken);
    rx_text_free(&name);
    return is_made;
}

static int compare_patterns(const void *left, const void *right)
{
    const pattern *a = left;
    const pattern *b = right;
    if (a->goes_last != b->goes_last)
        return a->goes_last ? 1 : -1;
    if (a->goes_last && a->constant_bytes != b->constant_bytes)
        return a->constant_bytes > b->constant_bytes ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

/* The first pattern that matches a line wins, so one that takes the example of a later template
 * must go last. Returns whether it found any more of those. */
static bool find_greedy_patterns(pattern *all, size_t count)
{
    relex_pattern *patterns = calloc(count, sizeof *patterns);
    relex_options *options = relex_options_new();
    relex_scanner *scanner = NULL; /* and so it stays if the patterns are past a limit */
    for (size_t i = 0; patterns && i < count; i++)
        patterns[i] = (relex_pattern){RELEX_DIALECT_GROK, .text = all[i].text.data};
    if (patterns && options &&
        relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY) == RELEX_OK)
        relex_compile_patterns(patterns, count, NULL, options, &scanner, NULL);
    relex_options_free(options);
    free(patterns);

    relex_stream *stream = NULL;
    bool found = false;
    if (scanner)
        relex_stream_new(scanner, &stream);
    for (size_t i = 0; stream && i < count; i++) {
        const relex_template *line = &all[i].source->shown;
        relex_token record = {0};
        relex_stream_reset(stream);
        relex_stream_feed(stream, line->example, line->example_size);
        relex_stream_finish(stream);
        if (relex_stream_next(stream, &record) == RELEX_OK && record.rule > 0 && record.rule <= i) {
            found |= !all[record.rule - 1].goes_last;
            all[record.rule - 1].goes_last = true;
        }
    }
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    return found;
}

void rx_write_grok(relex_templates *self, size_t count)
{
    enum { MOST_ROUNDS = 4, MOST_TRIED = 2000 };
    pattern *all = calloc(count + 1, sizeof *all);
    bool is_made = all;
    for (size_t i = 0; is_made && i < count; i++) {
        const rx_template *source = self->list.ranked[i];
        all[i] = (pattern){source, .rank = i};
        is_made = rx_items_read(&self->items, source->marked, source->marked_size) &&
                  make_pattern(self, &self->items, &all[i]);
    }
    rx_templates_check(self, is_made);
    for (int round = 0; is_made && round < MOST_ROUNDS && count > 1 &&
                        find_greedy_patterns(all, RX_MIN(count, MOST_TRIED));
         round++)
        qsort(all, count, sizeof *all, compare_patterns);
    for (size_t i = 0; all && i < count; i++) {
        rx_text_printf(&self->out, "%s\n", rx_text_string(&all[i].text));
        rx_templates_flush(self);
        rx_text_free(&all[i].text);
    }
    free(all);
}
