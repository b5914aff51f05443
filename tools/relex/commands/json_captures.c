#include "commands/json_captures.h"

#include "commands/json_members.h"

/* Where the captures of one token lie. */
typedef struct capture_set {
    const uint32_t *bounds;
    const char *token, *readable_end;
} capture_set;

/* A place in a buffer, which a loop can keep in registers. */
typedef struct pen {
    buffer *text;
    char *at;
    const char *full;
} pen;

static inline pen pen_at_end(buffer *text, size_t room)
{
    char *at = buffer_reserve(text, room);
    return (pen){text, at, buffer_limit(text)};
}

/* Makes room for a member with this name and value, and for closing every object. */
static inline void make_room(pen *out, const buffer *name, const relex_field *value)
{
    size_t most = MEMBER_FRAME + 2 * MAX_PATH_PARTS + name->size + ESCAPE_GROWTH * value->size;
    if (__builtin_expect((size_t)(out->full - out->at) < most, 0)) {
        buffer_end_at(out->text, out->at);
        *out = pen_at_end(out->text, most);
    }
}

static inline bool took_part(const capture_set *captures, const json_key *key)
{
    return captures->bounds[2 * (size_t)key->capture] != RELEX_NOT_FOUND;
}

static inline relex_field value_of(const capture_set *captures, const json_key *key)
{
    const uint32_t *bounds = captures->bounds + 2 * (size_t)key->capture;
    return (relex_field){
        .text = captures->token + bounds[0], .size = bounds[1] - bounds[0], .type = key->type};
}

static void add_plain_members(buffer *text, const json_keys *keys, capture_set captures)
{
    pen out = pen_at_end(text, 0);
    const uint32_t *bounds = captures.bounds;
    for (const json_key *key = keys->list, *end = key + keys->count; key < end;
         key++, bounds += 2) {
        if (bounds[0] == RELEX_NOT_FOUND)
            continue;
        relex_field value = {
            .text = captures.token + bounds[0], .size = bounds[1] - bounds[0], .type = key->type};
        make_room(&out, &key->text, &value);
        out.at = put_value(put_buffer(out.at, &key->text), &value, captures.readable_end);
    }
    buffer_end_at(text, out.at);
}

/* ---- Repeated names ---- */

/* The first key from `key` on that took part, or `end`. */
static inline const json_key *first_present(const capture_set *captures, const json_key *key,
                                            const json_key *end)
{
    while (key < end && !took_part(captures, key))
        key++;
    return key;
}

/* Adds the value of `first`; or an array, if the rule gathers and more before `end` took part. */
static void add_values(buffer *text, const json_keys *keys, capture_set captures,
                       const json_key *first, const json_key *end)
{
    bool is_array = keys->gathers && first_present(&captures, first + 1, end) < end;
    end = is_array ? end : first + 1;
    for (const json_key *key = first; key < end; key = first_present(&captures, key + 1, end)) {
        relex_field value = value_of(&captures, key);
        char *out = buffer_reserve(text, MEMBER_FRAME + ESCAPE_GROWTH * value.size);
        if (is_array)
            *out++ = key == first ? '[' : ',';
        buffer_end_at(text, put_value(out, &value, captures.readable_end));
    }
    if (is_array)
        buffer_add_string(text, "]");
}

/* ---- Objects ---- */

static inline char *put_closing_braces(char *out, uint32_t count)
{
    memset(out, '}', MAX_PATH_PARTS);
    return out + count;
}

/* Goes from inside `open` objects, of which the key shares `kept`, to just before its value. */
static inline char *put_path(char *out, const json_key *key, uint32_t open, uint32_t kept)
{
    size_t skipped = key->parts[kept];
    buffer rest = {.bytes = key->text.bytes + skipped, .size = key->text.size - skipped};
    return put_buffer(PUT_LITERAL(put_closing_braces(out, open - kept), ","), &rest);
}

/* Adds all members but the hidden ones, and returns whether any may be. */
__attribute__((noinline)) static bool add_nested_members(buffer *text, const json_keys *keys,
                                                         capture_set captures)
{
    pen out = pen_at_end(text, 0);
    uint32_t open = 0;
    uint32_t kept = 0;
    uint32_t hidden = 0;
    for (const json_key *key = keys->list, *end = key + keys->count; key < end;) {
        const json_key *after = key + 1 + key->repeats;
        const json_key *present = first_present(&captures, key, after);
        kept = key->shared < kept ? key->shared : kept;
        if (present == after) {
            key = after;
            continue;
        }
        relex_field value = value_of(&captures, present);
        make_room(&out, &key->text, &value);
        out.at = put_path(out.at, key, open, kept);
        if (first_present(&captures, present + 1, after) == after) {
            out.at = put_value(out.at, &value, captures.readable_end);
        } else {
            buffer_end_at(text, out.at);
            add_values(text, keys, captures, present, after);
            out = pen_at_end(text, MAX_PATH_PARTS);
        }
        open = kept = key->depth;
        hidden |= key->hidden;
        key = after + key->hidden;
    }
    buffer_end_at(text, put_closing_braces(out.at, open));
    return hidden > 0;
}

/* Where `a` has a value, `[a][b]` can have no object. It goes last, under its name as written. */
__attribute__((cold)) static void add_hidden_members(buffer *text, const json_keys *keys,
                                                     capture_set captures)
{
    const json_key *hidden_end = keys->list;
    for (const json_key *key = keys->list, *after; key < keys->list + keys->count; key = after) {
        after = key + 1 + key->repeats;
        const json_key *present = first_present(&captures, key, after);
        if (present == after)
            continue;
        if (key < hidden_end) {
            buffer_add(text, key->flat_text.bytes, key->flat_text.size);
            add_values(text, keys, captures, present, after);
        } else {
            hidden_end = after + key->hidden;
        }
    }
}

void add_json_captures(buffer *text, const json_keys *keys, const uint32_t *bounds,
                       const char *token, const char *readable_end)
{
    capture_set captures = {bounds, token, readable_end};
    if (keys->are_plain)
        add_plain_members(text, keys, captures);
    else if (add_nested_members(text, keys, captures))
        add_hidden_members(text, keys, captures);
}

void add_json_values(buffer *text, json_keys *keys, const relex_field *values, size_t count,
                     buffer *scratch)
{
    /* The values are laid end to end after their bounds, as the token that they might have been. */
    size_t bounds_size = 2 * sizeof(uint32_t) * keys->count;
    size_t size = bounds_size;
    for (size_t i = 0; i < count; i++)
        size += values[i].size;
    char *start = buffer_reserve(scratch, size);
    uint32_t *bounds = memset(start, 0xFF, bounds_size); /* RELEX_NOT_FOUND */
    char *token = start + bounds_size;
    char *out = token;
    for (const relex_field *value = values; value < values + count; value++) {
        if (!value->text)
            continue;
        bounds[2 * (size_t)value->capture] = (uint32_t)(out - token);
        out = put_bytes(out, value->text, value->size);
        bounds[2 * (size_t)value->capture + 1] = (uint32_t)(out - token);
        keys->list[keys->places[value->capture]].type = value->type;
    }
    add_json_captures(text, keys, bounds, token, out);
}
