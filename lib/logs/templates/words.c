/* The key words of a shape: those by which shapes are told apart. Its other words look like values,
 * though they hold no digit. They stay in a template as long as all its lines agree on them. */
#include "logs/templates/merge.h"

/* As rx_is_listed, for a list in lower case and a word in any. */
static bool is_one_of(const rx_shape_item *word, const char *list)
{
    char lower[sizeof "warning"] = {0};
    if (word->sort != RX_ITEM_WORD || word->size >= sizeof lower)
        return false;
    for (uint32_t i = 0; i < word->size; i++)
        lower[i] = (char)rx_to_lower(word->text[i]);
    return rx_is_listed(lower, word->size, list);
}

/* How many capitals and underscores the word ends with. */
static uint32_t capitals_at_end(const rx_shape_item *word)
{
    const char *at = word->text + word->size;
    while (at > word->text && (rx_is_upper(at[-1]) || at[-1] == '_'))
        at--;
    return (uint32_t)(word->text + word->size - at);
}

/* A host, a class, a file with its folder, or a hexadecimal number that happens to lack a digit.
 * The full name of a constant, such as net.State.CLOSED, is none of these. */
static bool is_identifier(const rx_shape_item *word)
{
    enum { SHORTEST_HEX = 6 };
    uint32_t dots = 0;
    uint32_t slashes = 0;
    uint32_t hex_digits = 0;
    for (const char *at = word->text; at < word->text + word->size; at++) {
        dots += *at == '.';
        slashes += *at == '/' || *at == '\\' || *at == '@';
        hex_digits += rx_is_hex_digit(*at);
    }
    if (dots == 0 || dots + slashes == 1)
        return hex_digits == word->size && hex_digits >= SHORTEST_HEX;
    const char *before_capitals = word->text + word->size - capitals_at_end(word) - 1;
    return slashes > 0 || *before_capitals != '.' || !rx_is_lower(before_capitals[-1]);
}

/* The nearest item that is not blanks, before `index` if `step` is -1, and after it if 1. */
static const rx_shape_item *neighbour(const rx_shape_items *shape, size_t index, int step)
{
    static const rx_shape_item none = {"", 0, .sort = RX_ITEM_BLANKS};
    do
        index += (size_t)step;
    while (index < shape->count && shape->items[index].sort == RX_ITEM_BLANKS);
    return index < shape->count ? &shape->items[index] : &none;
}

static bool has_ending(const rx_shape_item *word, uint32_t size, const char *endings)
{
    enum { SHORTEST_STEM = 3 };
    return word->size >= SHORTEST_STEM + size &&
           rx_is_listed(word->text + word->size - size, size, endings);
}

/* An English participle, a usual word for an outcome, or the method before a request's path. */
static bool is_event(const rx_shape_items *shape, size_t index)
{
    const char *outcomes = " ok success done error fail failure fatal warn warning timeout start "
                           "stop begin end open close up down on off found lost full no not ";
    const rx_shape_item *word = &shape->items[index];
    if (has_ending(word, 2, " ed ED ") || has_ending(word, 3, " ing ING ") ||
        is_one_of(word, outcomes))
        return true;
    const rx_shape_item *next = neighbour(shape, index, 1);
    return capitals_at_end(word) == word->size && next->sort == RX_ITEM_VARIABLE &&
           (rx_item_is(next, "PATH") || rx_item_is(next, "URL"));
}

static bool looks_like_value(const rx_shape_items *shape, size_t index)
{
    const char *dates =
        " Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Mon Tue Wed Thu Fri Sat Sun ";
    const rx_shape_item *word = &shape->items[index];
    return is_identifier(word) || (word->size == 3 && rx_is_listed(word->text, 3, dates)) ||
           (neighbour(shape, index, -1)->sort == RX_ITEM_VARIABLE &&
            rx_is_listed(word->text, word->size, RX_UNITS)) ||
           (rx_sign_at(shape, index - 1, "'") && rx_sign_at(shape, index + 1, "'") &&
            !rx_sign_at(shape, index + 2, ":") && !is_event(shape, index));
}

static unsigned place_of(const rx_shape_items *shape, size_t index)
{
    for (uint32_t i = 0; i < shape->items[index].size; i++)
        if (rx_is_digit(shape->items[index].text[i])) /* any other digit has been masked */
            return RX_PLACE_KEPT;
    if (rx_sign_at(shape, index + 1, "=") || rx_sign_at(shape, index - 1, "\""))
        return RX_PLACE_KEY;
    return index == 0 ? RX_PLACE_FIRST : index + 1 == shape->count ? RX_PLACE_LAST : RX_PLACE_INNER;
}

unsigned rx_word_traits(const rx_shape_items *shape, size_t index)
{
    const rx_shape_item *word = &shape->items[index];
    const rx_shape_item *before = neighbour(shape, index, -1);
    bool is_named = rx_sign_at(shape, index - 1, "=") || is_one_of(before, " user host ") ||
                    (rx_sign_at(shape, index - 1, "([<") && rx_sign_at(shape, index + 1, ")]>")) ||
                    (memchr(word->text, '.', word->size) && capitals_at_end(word) == 0);
    return place_of(shape, index) | (is_event(shape, index) ? RX_WORD_IS_EVENT : 0) |
           (is_named ? RX_WORD_IS_NAMED : 0) |
           (is_one_of(before, " for from by of ") ? RX_WORD_IS_OBJECT : 0);
}

bool rx_read_anchored(const rx_shape *shape, rx_word_set anchors, rx_shape_items *items)
{
    if (!rx_items_read(items, shape->shown.text, shape->shown.size))
        return false;
    for (size_t i = 0, words = 0; i < items->count && words < RX_MOST_WORDS; i++)
        if (items->items[i].sort == RX_ITEM_WORD &&
            (!looks_like_value(items, i) || place_of(items, i) >= RX_PLACE_KEY))
            items->items[i].is_anchor = anchors >> words++ & 1;
    return true;
}
