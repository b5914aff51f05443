/* Writes the text of a numeric field as a JSON number. */
#ifndef RELEX_TOOL_JSON_NUMBERS_H
#define RELEX_TOOL_JSON_NUMBERS_H

#include "buffer.h"
#include "relex/relex.h"

static inline bool is_number_type(relex_field_type type)
{
    return type == RELEX_FIELD_INT || type == RELEX_FIELD_FLOAT;
}

/* Puts the text as a JSON number, or returns NULL if it does not fit the type. */
char *put_json_number(char *out, relex_field_type type, const char *text, size_t size);

/* True for up to eight digits, which it tests at once. It reads eight bytes. */
static inline bool is_short_number(const char *text, size_t size)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t word = 0;
    memcpy(&word, text, sizeof word);
    word = le64toh(word) ^ '0' * ones;
    uint64_t others = (word | (word + 0x76 * ones)) & 0x80 * ones;
    return size - 1 < sizeof word && others << (64 - 8 * size) == 0;
}

#endif
