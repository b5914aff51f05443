#include "json/fields.h"

#include <stdlib.h>

#include "json/members.h"

/* Up to here, comparing every two names is quicker than sorting them. */
enum { FEW_FIELDS = 32 };

/* ---- Names from the input, as logfmt has them: mostly few, plain and all different ---- */

/* Copies `width` bytes from each end of a name, and returns them as the halves of a word. */
static inline uint64_t copy_ends(char *out, const char *name, size_t size, size_t width)
{
    uint32_t head = 0x20202020;
    uint32_t tail = 0x20202020;
    memcpy(&head, name, width);
    memcpy(&tail, name + size - width, width);
    memcpy(out, &head, width);
    memcpy(out + size - width, &tail, width);
    return (uint64_t)head << 32 | tail;
}

/* Copies a name of at least one byte in overlapping pieces, since nothing after it may be read.
 * Returns one bit chosen by a hash of the name, or 0 if the name needs an escape. */
static inline uint64_t copy_plain_name(char *out, const char *name, size_t size)
{
    uint64_t pieces[2] = {0};
    for (size_t at = 0; at < size; at += ESCAPE_BLOCK) {
        size_t left = size - at < ESCAPE_BLOCK ? size - at : ESCAPE_BLOCK;
        if (left >= 8) {
            memcpy(&pieces[0], name + at, 8);
            memcpy(&pieces[1], name + at + left - 8, 8);
            memcpy(out + at, &pieces[0], 8);
            memcpy(out + at + left - 8, &pieces[1], 8);
        } else if (left >= 4) {
            pieces[0] = pieces[1] = copy_ends(out + at, name + at, left, 4);
        } else if (left >= 2) {
            pieces[0] = pieces[1] = copy_ends(out + at, name + at, left, 2);
        } else {
            pieces[0] = pieces[1] = copy_ends(out + at, name + at, left, 1);
        }
        if (first_unusual_byte((const char *)pieces) < ESCAPE_BLOCK)
            return 0;
    }
    return UINT64_C(1) << (pieces[1] * UINT64_C(0x9E3779B97F4A7C15) >> 58);
}

static bool repeats_a_name(const relex_field *fields, const relex_field *last)
{
    for (const relex_field *field = fields; field < last; field++)
        if (field->name_size == last->name_size &&
            memcmp(field->name, last->name, last->name_size) == 0)
            return true;
    return false;
}

/* Returns false, having added something, if the names are not of that sort. */
static bool add_plain_members(buffer *text, const relex_field *fields, size_t count,
                              const char *token, const char *readable_end)
{
    uint64_t seen = 0; /* a bit for each name so far, by a hash */
    for (const relex_field *field = fields; field < fields + count; field++) {
        const char *name = field->name;
        size_t name_size = field->name_size;
        if (name_size == 0 || name[0] == '_')
            return false;
        char *out = buffer_reserve(text, MEMBER_FRAME + name_size + ESCAPE_GROWTH * field->size);
        out = PUT_LITERAL(out, ",\"");
        uint64_t bit = copy_plain_name(out, name, name_size);
        if (bit == 0 || ((seen & bit) && repeats_a_name(fields, field)))
            return false;
        seen |= bit;
        out = put_value(PUT_LITERAL(out + name_size, "\":"), field,
                        end_of_readable(field, token, readable_end));
        buffer_end_at(text, out);
    }
    return true;
}

/* ---- Any names at all ---- */

typedef struct member {
    size_t key;          /* where its escaped name starts among the keys */
    struct member *next; /* with the same key */
    bool repeats;        /* an earlier member has its key */
} member;

static int compare_members(const void *left, const void *right, void *keys)
{
    const member *a = *(member *const *)left;
    const member *b = *(member *const *)right;
    int order = strcmp((char *)keys + a->key, (char *)keys + b->key);
    return order != 0 ? order : (a > b) - (a < b);
}

/* `sorted` is room for a pointer to each. */
static void link_equal_keys(member *members, member **sorted, size_t count, char *keys)
{
    for (size_t i = 0; i < count; i++)
        sorted[i] = &members[i];
    qsort_r((void *)sorted, count, sizeof(member *), compare_members, keys);
    for (size_t i = 1; i < count; i++) {
        sorted[i]->repeats = strcmp(keys + sorted[i - 1]->key, keys + sorted[i]->key) == 0;
        if (sorted[i]->repeats)
            sorted[i - 1]->next = sorted[i];
    }
}

static void add_any_members(buffer *text, json_scratch *scratch, const relex_field *fields,
                            size_t count)
{
    member *members =
        (member *)buffer_reserve(&scratch->members, count * (sizeof(member) + sizeof(member *)));
    buffer *keys = &scratch->keys;
    keys->size = 0;
    for (size_t i = 0; i < count; i++) {
        members[i] = (member){.key = keys->size};
        add_json_name(keys, fields[i].name, fields[i].name_size, true);
        buffer_add(keys, "", 1);
    }
    link_equal_keys(members, (member **)(members + count), count, keys->bytes);

    for (const member *first = members; first < members + count; first++) {
        if (first->repeats)
            continue;
        buffer_add_string(text, ",\"");
        buffer_add_string(text, keys->bytes + first->key);
        buffer_add_string(text, first->next ? "\":[" : "\":");
        for (const member *each = first; each; each = each->next) {
            const relex_field *field = &fields[each - members];
            char *out = buffer_reserve(text, MEMBER_FRAME + ESCAPE_GROWTH * field->size);
            buffer_end_at(text, put_value(out, field, field->text + field->size));
            if (first->next)
                buffer_add_string(text, each->next ? "," : "]");
        }
    }
}

void json_scratch_free(json_scratch *scratch)
{
    buffer_free(&scratch->members);
    buffer_free(&scratch->keys);
}

void add_json_fields(buffer *out, json_scratch *scratch, const relex_field *fields, size_t count,
                     const char *token, const char *readable_end)
{
    size_t size_before = out->size;
    if (count <= FEW_FIELDS && add_plain_members(out, fields, count, token, readable_end))
        return;
    out->size = size_before;
    add_any_members(out, scratch, fields, count);
}
