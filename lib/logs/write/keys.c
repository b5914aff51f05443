#include "logs/write/keys.h"

#include "support/escape.h"
#include "support/interner.h"

#include <stdlib.h>

size_t rx_text_append_json_key(rx_text *text, rx_name name, bool guards)
{
    /* An invalid byte reads as U+FFFD, so the two must be spelled alike to compare equal. */
    static const char literal[] = "\xef\xbf\xbd";
    size_t replaced = 0;
    rx_text_append_string(text, guards && rx_looks_reserved(name) ? "\"_" : "\"");
    for (const char *at = name.text, *end = at + name.size; at < end;) {
        const char *found = memmem(at, (size_t)(end - at), literal, strlen(literal));
        replaced +=
            rx_text_append_escaped(text, RX_ESCAPE_JSON, at, (size_t)((found ? found : end) - at));
        rx_text_append_string(text, found ? "\\ufffd" : "");
        at = found ? found + strlen(literal) : end;
    }
    rx_text_append_string(text, "\":");
    return replaced;
}

/* A key while it is sorted. Each beginning of a path gets a number when it is first met. */
typedef struct numbered_key {
    rx_json_key key;
    uint32_t numbers[RX_MAX_PATH_PARTS];
} numbered_key;

static bool make_key(const rx_layout *layout, uint32_t field, rx_interner *beginnings,
                     numbered_key *made)
{
    rx_name parts[RX_MAX_PATH_PARTS] = {layout->names[field]};
    rx_json_key *key = &made->key;
    key->field = field;
    key->depth = layout->has_paths ? rx_split_name(layout->names[field], parts) - 1 : 0;
    bool guards = layout->kind.type != RX_ABSENT;
    bool fits = true;
    rx_text text = {0};
    for (uint32_t i = 0; i <= key->depth; i++) {
        rx_text_append_string(&text, i == 0 ? "" : "{");
        key->parts[i] = (uint32_t)text.size;
        rx_text_append_json_key(&text, parts[i], i == 0 && guards);
        made->numbers[i] = rx_intern(beginnings, rx_text_string(&text), text.size);
        fits &= made->numbers[i] != RX_NO_ID;
    }
    size_t size = text.size;
    rx_text_append_json_key(&text, layout->names[field], true);
    const char *kept = text.failed ? NULL : rx_arena_copy(layout->arena, text.data, text.size);
    key->text = (rx_name){kept, size};
    key->flat_text = (rx_name){kept ? kept + size : NULL, text.size - size};
    rx_text_free(&text);
    return fits && kept;
}

static uint32_t common_parts(const numbered_key *a, const numbered_key *b)
{
    uint32_t count = 0;
    while (count <= RX_MIN(a->key.depth, b->key.depth) && a->numbers[count] == b->numbers[count])
        count++;
    return count;
}

/* A path comes before those that continue it, and equal ones keep the order of the pattern. */
static int compare_keys(const void *left, const void *right)
{
    const numbered_key *a = left;
    const numbered_key *b = right;
    uint32_t common = common_parts(a, b);
    if (common <= RX_MIN(a->key.depth, b->key.depth))
        return a->numbers[common] < b->numbers[common] ? -1 : 1;
    if (a->key.depth != b->key.depth)
        return a->key.depth < b->key.depth ? -1 : 1;
    return (a->key.field > b->key.field) - (a->key.field < b->key.field);
}

/* Counts the keys after `first` that repeat or continue its path. */
static void count_followers(numbered_key *first, const numbered_key *end)
{
    rx_json_key *key = &first->key;
    for (const numbered_key *next = first + 1; next < end && common_parts(first, next) > key->depth;
         next++)
        ++*(next->key.depth == key->depth ? &key->repeats : &key->hidden);
}

static void sort_keys(numbered_key *numbered, uint32_t count, rx_json_key *keys)
{
    qsort(numbered, count, sizeof *numbered, compare_keys);
    for (uint32_t i = 0; i < count; i += 1 + numbered[i].key.repeats)
        count_followers(&numbered[i], numbered + count);
    for (uint32_t i = 0; i < count; i++) {
        keys[i] = numbered[i].key;
        uint32_t common = i > 0 ? common_parts(&numbered[i - 1], &numbered[i]) : 0;
        if (common > 0)
            keys[i].shared = RX_MIN(common, RX_MIN(keys[i - 1].depth, keys[i].depth));
    }
}

const rx_json_key *rx_json_keys_of(rx_layout *layout)
{
    if (layout->json_keys)
        return layout->json_keys;
    numbered_key *numbered = calloc(layout->count + 1, sizeof *numbered);
    rx_json_key *keys = RX_NEW(layout->arena, rx_json_key, layout->count);
    rx_interner beginnings = {0};
    bool fits = numbered && keys;
    for (uint32_t i = 0; fits && i < layout->count; i++)
        fits = make_key(layout, i, &beginnings, &numbered[i]);
    if (fits) {
        sort_keys(numbered, layout->count, keys);
        layout->json_keys = keys;
    }
    rx_interner_free(&beginnings);
    free(numbered);
    return layout->json_keys;
}
