#include "logs/templates/marks.h"

// clang-format off
__extension__ const unsigned char rx_byte_roles[256] = {
    ['0' ... '9'] = RX_WORD_BYTE, ['A' ... 'Z'] = RX_WORD_BYTE, ['a' ... 'z'] = RX_WORD_BYTE,
    ['_'] = RX_WORD_BYTE,
    ['-'] = RX_JOINER, ['.'] = RX_JOINER, ['/'] = RX_JOINER, ['\\'] = RX_JOINER, ['@'] = RX_JOINER,
    ['$'] = RX_JOINER, ['~'] = RX_JOINER, ['+'] = RX_JOINER, ['%'] = RX_JOINER, ['#'] = RX_JOINER,
    [' '] = RX_SPACING, ['\t'] = RX_SPACING, ['\r'] = RX_SPACING, ['\n'] = RX_SPACING};
// clang-format on

bool rx_is_listed(const char *text, size_t size, const char *list)
{
    const char *end = list + strlen(list);
    for (const char *at = list; (at = memchr(at + 1, text[0], (size_t)(end - at - 1)));)
        if (at[-1] == ' ' && (size_t)(end - at) > size && at[size] == ' ' &&
            memcmp(at, text, size) == 0)
            return true;
    return false;
}

size_t rx_leading_color_size(const char *text, size_t size)
{
    if (size < 2 || text[0] != '\033' || text[1] != '[')
        return 0;
    size_t at = 2;
    while (at < size && (rx_is_digit(text[at]) || text[at] == ';' || text[at] == ':'))
        at++;
    return at < size && (text[at] == 'm' || text[at] == 'K') ? at + 1 : 0;
}

/* ---- The forms of values ---- */

/* Takes digits from `*at`, and returns how many. */
static size_t take_digits(const char **at, const char *end)
{
    const char *start = *at;
    while (*at < end && rx_is_digit(**at))
        ++*at;
    return (size_t)(*at - start);
}

/* Digits that a number would not keep, such as those of 007, make no number. */
static rx_value_form form_of_number(const char *at, const char *end)
{
    enum { MOST_DIGITS = 18 };
    at += at < end && *at == '-';
    const char *first = at;
    size_t digits = take_digits(&at, end);
    if (digits == 0 || digits > MOST_DIGITS || (digits > 1 && *first == '0'))
        return RX_VALUE_ANY;
    if (at == end)
        return RX_VALUE_INTEGER;
    bool has_fraction = *at++ == '.' && take_digits(&at, end) > 0;
    return has_fraction && at == end ? RX_VALUE_DECIMAL : RX_VALUE_ANY;
}

static bool is_ipv4(const char *at, const char *end)
{
    for (int part = 0; part < 4; part++) {
        size_t digits = part == 0 || (at < end && *at++ == '.') ? take_digits(&at, end) : 0;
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
        if (layout[i] == '-' ? text[i] != '-' : !rx_is_hex_digit(text[i]))
            return false;
    return true;
}

static rx_value_form form_by_pieces(const char *text, size_t size)
{
    if (size == 0 || text[0] == ' ' || text[size - 1] == ' ')
        return RX_VALUE_ANY;
    size_t form = RX_VALUE_ONE_PIECE;
    for (size_t i = 0; i < size; i++) {
        if (text[i] >= '\t' && text[i] <= '\r')
            return RX_VALUE_ANY;
        form += text[i] == ' ' && text[i + 1] != ' ';
    }
    return form <= RX_VALUE_MOST_PIECES ? (rx_value_form)form : RX_VALUE_ANY;
}

rx_value_form rx_value_form_of(const char *text, size_t size)
{
    rx_value_form number = form_of_number(text, text + size);
    if (number != RX_VALUE_ANY)
        return number;
    if (is_ipv4(text, text + size))
        return RX_VALUE_IPV4;
    if (is_uuid(text, size))
        return RX_VALUE_UUID;
    if (size >= 2 && text[0] == '"' && text[size - 1] == '"')
        return RX_VALUE_QUOTED;
    return form_by_pieces(text, size);
}

rx_value_form rx_common_value_form(rx_value_form a, rx_value_form b)
{
    static const char numbers[] = {RX_VALUE_INTEGER, RX_VALUE_DECIMAL, 0};
    static const char one_piece[] = {RX_VALUE_INTEGER, RX_VALUE_DECIMAL,   RX_VALUE_IPV4,
                                     RX_VALUE_UUID,    RX_VALUE_ONE_PIECE, 0};
    if (a == b)
        return a;
    if (strchr(numbers, a) && strchr(numbers, b))
        return RX_VALUE_DECIMAL;
    return strchr(one_piece, a) && strchr(one_piece, b) ? RX_VALUE_ONE_PIECE : RX_VALUE_ANY;
}

/* ---- Items ---- */

static bool is_in_word(char byte)
{
    return rx_has_role(byte, RX_WORD_BYTE) || (byte & 0x80);
}

/* Returns where the item ends. A colour code is one sign. */
static const char *read_item(rx_shape_item *item, const char *start, const char *end)
{
    if (*start == RX_MARK) {
        *item = (rx_shape_item){start + 2, (uint32_t)strlen(start + 2), RX_ITEM_VARIABLE,
                                .form = start[1]};
        if (item->form == RX_VALUE_BLANKS)
            *item = (rx_shape_item){" ", 1, RX_ITEM_BLANKS, .form = RX_VALUE_BLANKS};
        return strchr(start + 2, RX_MARK) + 1;
    }
    size_t color = rx_leading_color_size(start, (size_t)(end - start));
    const char *at = start + RX_MAX(color, 1);
    rx_item_sort sort = is_in_word(*start)                ? RX_ITEM_WORD
                        : rx_has_role(*start, RX_SPACING) ? RX_ITEM_BLANKS
                                                          : RX_ITEM_SIGN;
    while (sort == RX_ITEM_BLANKS && at < end && rx_has_role(*at, RX_SPACING))
        at++;
    while (sort == RX_ITEM_WORD && at < end &&
           (is_in_word(*at) || (rx_has_role(*at, RX_JOINER) && at + 1 < end && is_in_word(at[1]))))
        at++;
    *item = (rx_shape_item){start, (uint32_t)(at - start), .sort = (uint8_t)sort};
    return at;
}

bool rx_items_read(rx_shape_items *list, const char *marked, size_t size)
{
    list->count = 0;
    if (!RX_RESERVE(list, size + 1))
        return false;
    for (const char *at = marked; at < marked + size;)
        at = read_item(&list->items[list->count++], at, marked + size);
    return true;
}

void rx_items_spell_marked(const rx_shape_items *list, rx_text *out)
{
    for (const rx_shape_item *item = list->items; item < list->items + list->count; item++) {
        const char opening[] = {RX_MARK, item->form};
        rx_text_append(out, opening, item->form ? 2 : 0);
        rx_text_append(out, item->text, item->size);
        rx_text_append(out, opening, item->form ? 1 : 0);
    }
}

void rx_items_spell_plain(const rx_shape_items *list, rx_text *out)
{
    for (const rx_shape_item *item = list->items; item < list->items + list->count; item++) {
        bool is_variable = item->sort == RX_ITEM_VARIABLE;
        rx_text_append(out, "<", is_variable);
        rx_text_append(out, item->text,
                       is_variable && rx_item_is(item, RX_MERGED_KIND) ? 1 : item->size);
        rx_text_append(out, ">", is_variable);
    }
}
