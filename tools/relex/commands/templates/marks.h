/* How a shape is spelled.
 *
 * A plain shape is the text that is printed, with <KIND> for each variable. It cannot be taken
 * apart again, since a line may hold "<KIND>" itself. A marked shape can: a variable is MARK, its
 * form, its kind and MARK, and the rest holds no MARK. */
#ifndef RELEX_TOOL_TEMPLATES_MARKS_H
#define RELEX_TOOL_TEMPLATES_MARKS_H

#include <stdbool.h>
#include <stddef.h>

enum { MARK = '\0' };

/* Shapes and examples are cut here. */
enum { LONGEST_LINE = 4096 };

/* Both are printed as <*>. The second stands where shapes had different words. */
#define NO_KIND "*"
#define MERGED_KIND "**"

/* What all the values of a variable look like. */
typedef enum value_form {
    FORM_INTEGER = 'i',
    FORM_DECIMAL = 'd',
    FORM_IPV4 = 'a',
    FORM_UUID = 'u',
    FORM_QUOTED = 'q',
    FORM_ONE_PIECE = '1', /* no white space; from '2' on, so many pieces with spaces between */
    FORM_MOST_PIECES = '9',
    FORM_ANY = 'x',
    FORM_STRETCH = 's', /* not one value, but any part of a line, even an empty one */
    FORM_BLANKS = 'b'   /* no value: blanks whose width varies */
} value_form;

static inline bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}

static inline bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

/* A joiner, between two parts of a word, keeps the word whole. */
enum { NAME_BYTE = 1, JOINER = 2 };
extern const unsigned char byte_roles[256];

static inline unsigned role_of(char byte)
{
    return byte_roles[(unsigned char)byte];
}

static inline bool is_name_byte(char byte)
{
    return role_of(byte) == NAME_BYTE;
}

static inline bool is_joiner(char byte)
{
    return role_of(byte) == JOINER;
}

/* A unit of time or size, which may vary with the number before it. */
bool is_unit(const char *text, size_t size);

/* The size of the colour code, such as ESC [1;31m, that the text starts with, or 0. */
size_t colour_code_size(const char *text, size_t size);

/* The first form in value_form that the text has. */
value_form form_of(const char *text, size_t size);

/* A form that the values of both have. */
value_form common_form(value_form a, value_form b);

#endif
