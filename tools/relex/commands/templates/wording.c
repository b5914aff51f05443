#include "commands/templates/wording.h"

#include <ctype.h>

static bool is_month_or_weekday(const item *word)
{
    static const char names[] = "JanFebMarAprMayJunJulAugSepOctNovDecMonTueWedThuFriSatSun";
    for (const char *name = names; word->size == 3 && *name; name += 3)
        if (memcmp(name, word->text, 3) == 0)
            return true;
    return false;
}

/* A host, a class, a file with its folder, or a hexadecimal number that happens to lack a digit. */
static bool is_identifier(const item *word)
{
    enum { SHORTEST_HEX = 6 };
    uint32_t dots = 0;
    uint32_t slashes = 0;
    uint32_t hex_digits = 0;
    for (const char *at = word->text; at < word->text + word->size; at++) {
        dots += *at == '.';
        slashes += *at == '/' || *at == '\\' || *at == '@';
        hex_digits += isxdigit((unsigned char)*at) != 0;
    }
    return (dots > 0 && dots + slashes > 1) ||
           (hex_digits == word->size && hex_digits >= SHORTEST_HEX);
}

static bool has_digit(const item *word)
{
    for (uint32_t i = 0; i < word->size; i++)
        if (is_digit(word->text[i]))
            return true;
    return false;
}

static bool sign_is_at(const item_list *shape, size_t index, char sign)
{
    return index < shape->count && is_sign(&shape->items[index], sign);
}

static bool follows_variable(const item_list *shape, size_t index)
{
    if (index > 0 && shape->items[index - 1].sort == ITEM_BLANKS)
        index--;
    return index > 0 && shape->items[index - 1].sort == ITEM_VARIABLE;
}

static bool looks_like_value(const item_list *shape, size_t index)
{
    const item *word = &shape->items[index];
    return is_identifier(word) || is_month_or_weekday(word) ||
           (follows_variable(shape, index) && is_unit(word->text, word->size)) ||
           (sign_is_at(shape, index - 1, '\'') && sign_is_at(shape, index + 1, '\'') &&
            !sign_is_at(shape, index + 2, ':'));
}

static word_place place_of(const item_list *shape, size_t index)
{
    if (has_digit(&shape->items[index])) /* any other digit has been masked */
        return PLACE_KEPT;
    if (sign_is_at(shape, index + 1, '=') || sign_is_at(shape, index - 1, '"'))
        return PLACE_NAME;
    return index == 0 ? PLACE_FIRST : index + 1 == shape->count ? PLACE_LAST : PLACE_INNER;
}

void find_wording(const item_list *shape, wording *found)
{
    found->count = 0;
    for (size_t i = 0; i < shape->count && found->count < MOST_WORDS; i++) {
        if (shape->items[i].sort != ITEM_WORD)
            continue;
        word_place place = place_of(shape, i);
        if (place < PLACE_NAME && looks_like_value(shape, i))
            continue;
        found->items[found->count] = (uint32_t)i;
        found->places[found->count++] = place;
    }
}
