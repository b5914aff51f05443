/* Each skip_ function starts at the first byte of its part of the grammar, and returns the byte
 * after it, or NULL if the text is no such part. None recurses, so any depth can be read. */
#include "fields/json.h"

#include "fields/escapes.h"
#include "support/ascii.h"
#include "support/simd/masks.h"

#include <string.h>

#define INLINE __attribute__((always_inline)) static inline

/* The text ends in '}', which is checked first. That byte stops every loop but those over a string,
 * so the others need not look for the end. */
typedef struct json_text {
    const char *start, *end;
} json_text;

static inline bool is_space(char c)
{
    return c <= ' ' && (c == ' ' || c == '\t' || c == '\r' || c == '\n');
}

INLINE const char *skip_space(const char *at)
{
    while (is_space(*at))
        at++;
    return at;
}

/* The first quote, backslash or control character from `at` on, or the end. */
INLINE const char *find_special(json_text text, const char *at)
{
    while (text.end - text.start >= RX_VECTOR_BYTES) {
        /* The last block is read from before `at`, since nothing after the end may be. */
        bool is_last = text.end - at < RX_VECTOR_BYTES;
        const char *block = is_last ? text.end - RX_VECTOR_BYTES : at;
        rx_vector bytes = rx_vector_load(block);
        /* Flipping bit 1 takes the quote to 0x20, next to the controls. */
        unsigned found = (unsigned)rx_vector_bits(rx_vector_in_range(bytes ^ 2, 0, 0x20) |
                                                  rx_vector_equal(bytes, '\\'));
        if (__builtin_expect(is_last, 0))
            return at + __builtin_ctz((found | 1U << RX_VECTOR_BYTES) >> (at - block));
        if (found)
            return at + __builtin_ctz(found);
        at += RX_VECTOR_BYTES;
    }
    while (at < text.end && *at != '"' && *at != '\\' && (unsigned char)*at >= ' ')
        at++;
    return at;
}

/* escape = "\" (["\/bfnrt] | "u" hex{4}) */
static const char *skip_escape(const char *at)
{
    if (at[1] != 'u')
        return at[1] != '\0' && strchr("\"\\/bfnrt", at[1]) ? at + 2 : NULL;
    for (int i = 2; i < 6; i++)
        if (!rx_is_hex_digit(at[i]))
            return NULL;
    return at + 6;
}

INLINE const char *skip_string(json_text text, const char *at, bool *has_escapes)
{
    if (*at++ != '"')
        return NULL;
    while (at && (at = find_special(text, at)) < text.end) {
        if (*at == '"')
            return at + 1;
        *has_escapes = true;
        at = *at == '\\' ? skip_escape(at) : NULL;
    }
    return NULL;
}

INLINE const char *skip_digits(const char *at)
{
    if (!rx_is_digit(*at))
        return NULL;
    while (rx_is_digit(*at))
        at++;
    return at;
}

/* number = "-"? ("0" | [1-9] digit*) ("." digit+)? ([eE] [-+]? digit+)? */
INLINE const char *skip_number(const char *at, bool *is_whole)
{
    at += *at == '-';
    const char *whole_end = at = *at == '0' ? at + 1 : skip_digits(at);
    if (at && *at == '.')
        at = skip_digits(at + 1);
    if (at && (*at == 'e' || *at == 'E'))
        at = skip_digits(at + 1 + (at[1] == '-' || at[1] == '+'));
    *is_whole = at == whole_end;
    return at;
}

static const char *skip_word(const char *at, const char *word)
{
    for (; *word; word++)
        if (*at++ != *word)
            return NULL;
    return at;
}

static const char *skip_scalar(json_text text, const char *at)
{
    bool ignored = false;
    switch (*at) {
    case '"': return skip_string(text, at, &ignored);
    case 't': return skip_word(at, "true");
    case 'f': return skip_word(at, "false");
    case 'n': return skip_word(at, "null");
    default: return skip_number(at, &ignored);
    }
}

/* From just after a member's name to its value. */
INLINE const char *skip_colon(const char *at)
{
    at = skip_space(at);
    return *at == ':' ? skip_space(at + 1) : NULL;
}

/* From the start of an item of an array or an object to its value. */
static const char *skip_to_value(json_text text, const char *at, char closer)
{
    bool ignored = false;
    if (closer == ']')
        return at;
    at = skip_string(text, at, &ignored);
    return at ? skip_colon(at) : NULL;
}

/* A value within the outermost object. `closers` is room for a byte for each open bracket. */
static const char *skip_value(json_text text, const char *at, char *closers)
{
    size_t depth = 0;
    while (at) {
        if (*at == '{' || *at == '[') {
            closers[depth++] = *at == '{' ? '}' : ']';
            at = skip_space(at + 1);
            if (*at != closers[depth - 1]) {
                at = skip_to_value(text, at, closers[depth - 1]);
                continue;
            }
        } else if (!(at = skip_scalar(text, at))) {
            return NULL;
        }
        for (; depth > 0 && *(at = skip_space(at)) == closers[depth - 1]; depth--)
            if (++at == text.end)
                return NULL;
        if (depth == 0)
            return at;
        at = *at == ',' ? skip_to_value(text, skip_space(at + 1), closers[depth - 1]) : NULL;
    }
    return NULL;
}

INLINE const char *read_string(json_text text, const char *at, relex_field *field, char **decoded)
{
    bool has_escapes = false;
    const char *after = skip_string(text, at, &has_escapes);
    if (!after)
        return NULL;
    field->text = at + 1;
    field->size = (size_t)(after - at) - 2;
    if (has_escapes)
        rx_unescape(field, RX_REPLACE_SURROGATES, decoded);
    return after;
}

/* Whether relex_parse_int gives back just this whole number. It would lose the sign of -0. */
static inline bool fits_an_int(const char *text, size_t size)
{
    enum { SURELY_FITS = 18 };
    int64_t value = 0;
    return size <= SURELY_FITS ? text[0] != '-' || text[1] != '0'
                               : relex_parse_int(text, size, 10, &value) == RELEX_OK;
}

/* member = string ":" value */
INLINE const char *read_member(json_text text, const char *at, relex_field *field, char **decoded)
{
    if (!(at = read_string(text, at, field, decoded)) || !(at = skip_colon(at)))
        return NULL;
    field->name = field->text;
    field->name_size = field->size;
    field->type = RELEX_FIELD_STRING;
    field->capture = RELEX_NOT_FOUND;
    if (*at == '"')
        return read_string(text, at, field, decoded);

    bool is_number = *at == '-' || rx_is_digit(*at);
    bool is_whole = false;
    const char *after = is_number ? skip_number(at, &is_whole) : skip_value(text, at, *decoded);
    if (!after)
        return NULL;
    field->text = at;
    field->size = (size_t)(after - at);
    if (is_number)
        field->type =
            is_whole && fits_an_int(at, field->size) ? RELEX_FIELD_INT : RELEX_FIELD_FLOAT;
    else
        field->type = RELEX_FIELD_JSON;
    return after;
}

/* object = "{" (member ("," member)*)? "}" */
static relex_status read_object(json_text text, char **decoded, rx_field_list *list)
{
    const char *at = skip_space(text.start + 1);
    for (bool more = *at != '}'; more;) {
        if (list->count == list->capacity && !RX_RESERVE(list, list->count + 1))
            return RELEX_ERROR_MEMORY;
        at = read_member(text, at, &list->items[list->count++], decoded);
        if (!at)
            return RELEX_ERROR_UNMATCHED;
        at = skip_space(at);
        more = *at == ',';
        at = skip_space(at + more);
    }
    return at + 1 == text.end ? RELEX_OK : RELEX_ERROR_UNMATCHED;
}

relex_status rx_json_members(const char *text, size_t size, char **decoded, rx_field_list *list)
{
    const char *end = text + size;
    while (end > text && is_space(end[-1]))
        end--;
    if (end == text || end[-1] != '}' || *(text = skip_space(text)) != '{')
        return RELEX_ERROR_UNMATCHED;
    size_t count_before = list->count;
    relex_status status = read_object((json_text){text, end}, decoded, list);
    if (status != RELEX_OK)
        list->count = count_before;
    return status;
}
