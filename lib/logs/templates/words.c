#include "logs/templates/words.h"

enum { LISTED_BYTES = 8 };

/* Whether a list of words in lower case has this one, in any case. */
static bool is_listed(const rx_shape_item *word, const char (*list)[LISTED_BYTES], size_t count)
{
    char lower[LISTED_BYTES] = {0};
    if (word->sort != RX_ITEM_WORD || word->size >= LISTED_BYTES)
        return false;
    for (uint32_t i = 0; i < word->size; i++)
        lower[i] = (char)rx_to_lower(word->text[i]);
    for (size_t i = 0; i < count; i++)
        if (memcmp(lower, list[i], LISTED_BYTES) == 0)
            return true;
    return false;
}

static bool is_month_or_weekday(const rx_shape_item *word)
{
    static const char names[] = "JanFebMarAprMayJunJulAugSepOctNovDecMonTueWedThuFriSatSun";
    for (const char *name = names; word->size == 3 && *name; name += 3)
        if (memcmp(name, word->text, 3) == 0)
            return true;
    return false;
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

static bool looks_like_value(const rx_shape_items *shape, size_t index)
{
    const rx_shape_item *word = &shape->items[index];
    return is_identifier(word) || is_month_or_weekday(word) ||
           (neighbour(shape, index, -1)->sort == RX_ITEM_VARIABLE &&
            rx_is_unit(word->text, word->size)) ||
           (rx_sign_at(shape, index - 1, "'") && rx_sign_at(shape, index + 1, "'") &&
            !rx_sign_at(shape, index + 2, ":"));
}

static bool ends_with(const rx_shape_item *word, const char *lower, const char *upper)
{
    enum { SHORTEST_STEM = 3 };
    size_t size = strlen(lower);
    return word->size >= size + SHORTEST_STEM &&
           (memcmp(word->text + word->size - size, lower, size) == 0 ||
            memcmp(word->text + word->size - size, upper, size) == 0);
}

/* An English participle, a usual word for an outcome, or the method before a request's path. */
static bool is_event(const rx_shape_items *shape, size_t index)
{
    static const char outcomes[][LISTED_BYTES] = {
        "ok",      "success", "done",  "error", "fail", "failure", "fatal", "warn", "warning",
        "timeout", "start",   "stop",  "begin", "end",  "open",    "close", "up",   "down",
        "on",      "off",     "found", "lost",  "full", "no",      "not"};
    const rx_shape_item *word = &shape->items[index];
    if (ends_with(word, "ed", "ED") || ends_with(word, "ing", "ING") ||
        is_listed(word, outcomes, RX_COUNT_OF(outcomes)))
        return true;
    const rx_shape_item *next = neighbour(shape, index, 1);
    return capitals_at_end(word) == word->size && next->sort == RX_ITEM_VARIABLE &&
           (rx_item_is(next, "PATH") || rx_item_is(next, "URL"));
}

static unsigned traits_of(const rx_shape_items *shape, size_t index)
{
    static const char nouns[][LISTED_BYTES] = {"user", "host"};
    static const char prepositions[][LISTED_BYTES] = {"for", "from", "by", "of"};
    const rx_shape_item *word = &shape->items[index];
    bool is_file_name = false;
    for (const char *at = word->text; at < word->text + word->size; at++) {
        if (rx_is_digit(*at)) /* any other digit has been masked */
            return RX_PLACE_KEPT;
        is_file_name |= *at == '.' && capitals_at_end(word) == 0;
    }
    if (rx_sign_at(shape, index + 1, "=") || rx_sign_at(shape, index - 1, "\""))
        return RX_PLACE_KEY;

    const rx_shape_item *before = neighbour(shape, index, -1);
    unsigned flags = is_event(shape, index) ? RX_WORD_IS_EVENT : 0;
    if (is_file_name || rx_sign_at(shape, index - 1, "=") ||
        is_listed(before, nouns, RX_COUNT_OF(nouns)) ||
        (rx_sign_at(shape, index - 1, "([<") && rx_sign_at(shape, index + 1, ")]>")))
        flags |= RX_WORD_IS_NAMED;
    else if (is_listed(before, prepositions, RX_COUNT_OF(prepositions)))
        flags |= RX_WORD_IS_OBJECT;
    return (index == 0                  ? RX_PLACE_FIRST
            : index + 1 == shape->count ? RX_PLACE_LAST
                                        : RX_PLACE_INNER) |
           flags;
}

void rx_find_key_words(const rx_shape_items *shape, rx_key_words *found)
{
    found->count = 0;
    for (size_t i = 0; i < shape->count && found->count < RX_MOST_WORDS; i++) {
        if (shape->items[i].sort != RX_ITEM_WORD)
            continue;
        unsigned traits = traits_of(shape, i);
        if ((traits & RX_PLACE_BITS) < RX_PLACE_KEY && looks_like_value(shape, i))
            continue;
        found->items[found->count] = (uint32_t)i;
        found->traits[found->count++] = (uint8_t)traits;
    }
}
