#include "commands/templates/marks.h"

#include <ctype.h>

#include "buffer.h"

__extension__ const unsigned char byte_roles[256] = {['0' ... '9'] = NAME_BYTE,
                                                     ['A' ... 'Z'] = NAME_BYTE,
                                                     ['a' ... 'z'] = NAME_BYTE,
                                                     ['_'] = NAME_BYTE,
                                                     ['-'] = JOINER,
                                                     ['.'] = JOINER,
                                                     ['/'] = JOINER,
                                                     ['\\'] = JOINER,
                                                     ['@'] = JOINER,
                                                     ['$'] = JOINER,
                                                     ['~'] = JOINER,
                                                     ['+'] = JOINER,
                                                     ['%'] = JOINER,
                                                     ['#'] = JOINER};

bool is_unit(const char *text, size_t size)
{
    static const char units[][4] = {"ns", "us", "ms", "s",  "sec", "min", "B",   "kB",
                                    "KB", "MB", "GB", "TB", "KiB", "MiB", "GiB", "TiB"};
    char word[sizeof *units] = {0};
    if (size >= sizeof word)
        return false;
    memcpy(word, text, size);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (memcmp(word, units[i], sizeof word) == 0)
            return true;
    return false;
}

size_t colour_code_size(const char *text, size_t size)
{
    if (size < 2 || text[0] != '\033' || text[1] != '[')
        return 0;
    size_t at = 2;
    while (at < size && (is_digit(text[at]) || text[at] == ';' || text[at] == ':'))
        at++;
    return at < size && (text[at] == 'm' || text[at] == 'K') ? at + 1 : 0;
}

/* Takes digits from `*at`, and returns how many. */
static size_t take_digits(const char **at, const char *end)
{
    const char *start = *at;
    while (*at < end && is_digit(**at))
        ++*at;
    return (size_t)(*at - start);
}

static bool take_byte(const char **at, const char *end, char byte)
{
    bool is_there = *at < end && **at == byte;
    *at += is_there;
    return is_there;
}

/* Digits that a number would not keep, such as those of 007, make no number. */
static value_form form_of_number(const char *at, const char *end)
{
    enum { MOST_DIGITS = 18 };
    take_byte(&at, end, '-');
    const char *first = at;
    size_t digits = take_digits(&at, end);
    if (digits == 0 || digits > MOST_DIGITS || (digits > 1 && *first == '0'))
        return FORM_ANY;
    if (at == end)
        return FORM_INTEGER;
    bool has_fraction = take_byte(&at, end, '.') && take_digits(&at, end) > 0;
    return has_fraction && at == end ? FORM_DECIMAL : FORM_ANY;
}

static bool is_ipv4(const char *at, const char *end)
{
    for (int part = 0; part < 4; part++) {
        if (part > 0 && !take_byte(&at, end, '.'))
            return false;
        size_t digits = take_digits(&at, end);
        if (digits == 0 || digits > 3 || (digits == 3 && memcmp(at - 3, "255", 3) > 0))
            return false;
    }
    return at == end;
}

static bool is_uuid(const char *text, size_t size)
{
    static const char layout[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    if (size != strlen(layout))
        return false;
    for (size_t i = 0; i < size; i++)
        if (layout[i] == '-' ? text[i] != '-' : !isxdigit((unsigned char)text[i]))
            return false;
    return true;
}

static value_form form_by_pieces(const char *text, size_t size)
{
    if (size == 0 || text[0] == ' ' || text[size - 1] == ' ')
        return FORM_ANY;
    size_t form = FORM_ONE_PIECE;
    for (size_t i = 0; i < size; i++) {
        if (text[i] >= '\t' && text[i] <= '\r')
            return FORM_ANY;
        form += text[i] == ' ' && text[i + 1] != ' ';
    }
    return form <= FORM_MOST_PIECES ? (value_form)form : FORM_ANY;
}

value_form form_of(const char *text, size_t size)
{
    value_form number = form_of_number(text, text + size);
    if (number != FORM_ANY)
        return number;
    if (is_ipv4(text, text + size))
        return FORM_IPV4;
    if (is_uuid(text, size))
        return FORM_UUID;
    if (size >= 2 && text[0] == '"' && text[size - 1] == '"')
        return FORM_QUOTED;
    return form_by_pieces(text, size);
}

static bool is_number(value_form form)
{
    return form == FORM_INTEGER || form == FORM_DECIMAL;
}

static bool is_one_piece(value_form form)
{
    return is_number(form) || form == FORM_IPV4 || form == FORM_UUID || form == FORM_ONE_PIECE;
}

value_form common_form(value_form a, value_form b)
{
    if (a == b)
        return a;
    if (is_number(a) && is_number(b))
        return FORM_DECIMAL;
    return is_one_piece(a) && is_one_piece(b) ? FORM_ONE_PIECE : FORM_ANY;
}
