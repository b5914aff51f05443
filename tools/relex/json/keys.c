#include "json/keys.h"

#include <stdlib.h>

#include "json/members.h"

/* A key while it is sorted. Each beginning of a path gets a number when it is first met. */
typedef struct draft {
    json_key key;
    uint32_t numbers[MAX_PATH_PARTS];
} draft;

uint32_t split_name(const relex_field *capture, name_part *parts)
{
    const char *at = capture->name;
    const char *end = at + capture->name_size;
    for (uint32_t count = 0; count < MAX_PATH_PARTS && at < end && *at == '[';) {
        const char *first = ++at;
        while (at < end && *at != '[' && *at != ']')
            at++;
        if (at == first || at == end || *at != ']')
            break;
        parts[count++] = (name_part){first, (size_t)(at - first)};
        if (++at == end)
            return count;
    }
    parts[0] = (name_part){capture->name, capture->name_size};
    return 1;
}

static draft draft_of(const relex_field *capture, uint32_t number, bool guards_reserved,
                      relex_symbols *beginnings)
{
    name_part parts[MAX_PATH_PARTS] = {0};
    draft self = {.key = {.capture = number, .depth = split_name(capture, parts) - 1}};
    buffer *text = &self.key.text;
    for (uint32_t i = 0; i <= self.key.depth; i++) {
        buffer_add_string(text, i == 0 ? "," : "{");
        self.key.parts[i] = (uint32_t)text->size;
        buffer_add_string(text, "\"");
        add_json_name(text, parts[i].text, parts[i].size, i == 0 && guards_reserved);
        buffer_add_string(text, "\":");
        if (relex_symbols_intern(beginnings, text->bytes, text->size, &self.numbers[i]) != RELEX_OK)
            allocated(NULL);
    }
    if (self.key.depth > 0) {
        buffer_add_string(&self.key.flat_text, ",\"");
        add_json_name(&self.key.flat_text, capture->name, capture->name_size, true);
        buffer_add_string(&self.key.flat_text, "\":");
    }
    return self;
}

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static uint32_t common_parts(const draft *a, const draft *b)
{
    uint32_t count = 0;
    while (count <= least(a->key.depth, b->key.depth) && a->numbers[count] == b->numbers[count])
        count++;
    return count;
}

/* A path comes before those that continue it, and equal ones keep the order of the pattern. */
static int compare_drafts(const void *left, const void *right)
{
    const draft *a = left;
    const draft *b = right;
    uint32_t common = common_parts(a, b);
    if (common <= least(a->key.depth, b->key.depth))
        return a->numbers[common] < b->numbers[common] ? -1 : 1;
    if (a->key.depth != b->key.depth)
        return a->key.depth < b->key.depth ? -1 : 1;
    return (a->key.capture > b->key.capture) - (a->key.capture < b->key.capture);
}

/* Counts the keys after `first` that repeat or continue its path. */
static void count_followers(draft *first, const draft *end)
{
    json_key *key = &first->key;
    for (const draft *next = first + 1; next < end && common_parts(first, next) > key->depth;
         next++)
        ++*(next->key.depth == key->depth ? &key->repeats : &key->hidden);
}

static json_keys plan_keys(const relex_field *names, uint32_t count, bool guards_reserved)
{
    draft *drafts = allocated(calloc(count + 1, sizeof *drafts));
    relex_symbols *beginnings = allocated(relex_symbols_new(NULL, 0));
    for (uint32_t i = 0; i < count; i++)
        drafts[i] = draft_of(&names[i], i, guards_reserved, beginnings);
    relex_symbols_free(beginnings);
    qsort(drafts, count, sizeof *drafts, compare_drafts);

    for (uint32_t i = 0; i < count; i += 1 + drafts[i].key.repeats)
        count_followers(&drafts[i], drafts + count);
    json_keys keys = {allocated(calloc(count + 1, sizeof(json_key))), count,
                      .types = allocated(calloc(count + 1, sizeof(relex_field_type)))};
    keys.forms = json_forms_new(count);
    for (uint32_t i = 0; i < count; i++) {
        json_key *key = &keys.list[i];
        *key = drafts[i].key;
        keys.types[i] = names[i].type;
        if (i > 0)
            key->shared =
                least(common_parts(&drafts[i - 1], &drafts[i]), least(key[-1].depth, key->depth));
    }
    free(drafts);
    return keys;
}

json_keys json_keys_of(const relex_scanner *scanner, uint32_t rule)
{
    const relex_rule *facts = relex_scanner_rule(scanner, rule);
    relex_field *captures = allocated(calloc(facts->capture_count + 1, sizeof *captures));
    for (uint32_t i = 0; i < facts->capture_count; i++)
        captures[i] = *relex_scanner_capture(scanner, rule, i);
    json_keys keys = plan_keys(captures, facts->capture_count, true);
    keys.gathers = facts->is_grok;
    free(captures);
    return keys;
}

json_keys json_keys_named(const relex_field *names, uint32_t count)
{
    return plan_keys(names, count, false);
}

void json_keys_free(json_keys *keys)
{
    for (uint32_t i = 0; i < keys->count; i++) {
        buffer_free(&keys->list[i].text);
        buffer_free(&keys->list[i].flat_text);
    }
    free(keys->list);
    free(keys->types);
    if (keys->forms)
        json_forms_drop(keys->forms);
    free(keys->forms);
}
