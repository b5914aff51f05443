#include "regex/perl/named_sets.h"

#include "regex/perl/script_extensions.h"
#include "spec/ascii.h"

#include <string.h>
#include <unictype.h>

enum { LONGEST_NAME = 63 };

static bool is_in(ucs4_t c, uint32_t categories)
{
    return uc_is_general_category_withtable(c, categories);
}

static bool is_digit(ucs4_t c)
{
    return is_in(c, UC_CATEGORY_MASK_Nd);
}

static bool is_alnum(ucs4_t c)
{
    return uc_is_property_alphabetic(c) || is_digit(c);
}

static bool is_word(ucs4_t c)
{
    return uc_is_property_alphabetic(c) ||
           is_in(c, UC_CATEGORY_MASK_M | UC_CATEGORY_MASK_Nd | UC_CATEGORY_MASK_Pc);
}

static bool is_blank(ucs4_t c)
{
    return is_in(c, UC_CATEGORY_MASK_Zs);
}

static bool is_control(ucs4_t c)
{
    return is_in(c, UC_CATEGORY_MASK_Cc);
}

static bool is_graph(ucs4_t c)
{
    return !uc_is_property_white_space(c) &&
           !is_in(c, UC_CATEGORY_MASK_Cc | UC_CATEGORY_MASK_Cn | UC_CATEGORY_MASK_Cs);
}

static bool is_print(ucs4_t c)
{
    return is_graph(c) || is_blank(c);
}

static bool is_punctuation(ucs4_t c)
{
    return is_in(c, UC_CATEGORY_MASK_P);
}

#define RANGES(pairs) (pairs), sizeof(pairs) - 1

static const struct {
    const char *name;
    const char *ascii; /* the first and the last of each range */
    size_t ascii_size;
    bool (*holds)(ucs4_t); /* beyond ASCII; NULL for nothing */
} classes[RX_POSIX_COUNT] = {
    [RX_POSIX_ALNUM] = {"alnum", RANGES("09AZaz"), is_alnum},
    [RX_POSIX_ALPHA] = {"alpha", RANGES("AZaz"), uc_is_property_alphabetic},
    [RX_POSIX_ASCII] = {"ascii", RANGES("\0\x7F"), NULL},
    [RX_POSIX_BLANK] = {"blank", RANGES("\t\t  "), is_blank},
    [RX_POSIX_CNTRL] = {"cntrl", RANGES("\0\x1F\x7F\x7F"), is_control},
    [RX_POSIX_DIGIT] = {"digit", RANGES("09"), is_digit},
    [RX_POSIX_GRAPH] = {"graph", RANGES("!~"), is_graph},
    [RX_POSIX_LOWER] = {"lower", RANGES("az"), uc_is_property_lowercase},
    [RX_POSIX_PRINT] = {"print", RANGES(" ~"), is_print},
    [RX_POSIX_PUNCT] = {"punct", RANGES("!/:@[`{~"), is_punctuation},
    [RX_POSIX_SPACE] = {"space", RANGES("\t\r  "), uc_is_property_white_space},
    [RX_POSIX_UPPER] = {"upper", RANGES("AZ"), uc_is_property_uppercase},
    [RX_POSIX_WORD] = {"word", RANGES("09AZ__az"), is_word},
    [RX_POSIX_XDIGIT] = {"xdigit", RANGES("09AFaf"), NULL},
};

rx_posix_class rx_find_posix_class(const char *name, size_t size)
{
    rx_posix_class which = 0;
    while (which < RX_POSIX_COUNT &&
           (strlen(classes[which].name) != size || memcmp(classes[which].name, name, size) != 0))
        which++;
    return which;
}

static void add_where(rx_charset *set, bool (*holds)(ucs4_t), uint32_t first, uint32_t last)
{
    for (uint32_t c = first; c <= last; c++) {
        uint32_t start = c;
        while (c <= last && holds(c))
            c++;
        if (c > start)
            rx_charset_add(set, start, c - 1);
    }
}

/* Most planes are unassigned, and the last two are for private use throughout. */
static void fill_beyond_ascii(rx_charset *set, bool (*holds)(ucs4_t))
{
    add_where(set, holds, RX_LAST_ASCII + 1, 0x3FFFF);
    add_where(set, holds, 0xE0000, 0xE0FFF);
    if (holds(0xF0000)) {
        rx_charset_add(set, 0xF0000, 0xFFFFD);
        rx_charset_add(set, 0x100000, 0x10FFFD);
    }
}

void rx_add_posix_class(rx_named_sets *sets, rx_charset *set, rx_posix_class which, bool unicode)
{
    const char *ascii = classes[which].ascii;
    for (size_t i = 0; i < classes[which].ascii_size; i += 2)
        rx_charset_add(set, (uint8_t)ascii[i], (uint8_t)ascii[i + 1]);
    if (!unicode || !classes[which].holds)
        return;
    if (sets->beyond_ascii[which].ranges.count == 0)
        fill_beyond_ascii(&sets->beyond_ascii[which], classes[which].holds);
    rx_charset_add_all(set, &sets->beyond_ascii[which]);
}

static void add_ranges(rx_charset *set, const rx_range *ranges, size_t count)
{
    for (size_t i = 0; i < count; i++)
        rx_charset_add(set, ranges[i].first, ranges[i].last);
}

void rx_add_word_characters(rx_named_sets *sets, rx_charset *set, bool unicode)
{
    /* Onigmo looks these up in a table of Latin-1, which counts superscripts and fractions. */
    static const rx_range numerals[] = {{0xB2, 0xB3}, {0xB9, 0xB9}, {0xBC, 0xBE}};
    rx_add_posix_class(sets, set, RX_POSIX_WORD, unicode);
    if (unicode)
        add_ranges(set, numerals, RX_COUNT_OF(numerals));
}

void rx_add_horizontal_space(rx_charset *set)
{
    static const rx_range ranges[] = {{'\t', '\t'},     {' ', ' '},       {0xA0, 0xA0},
                                      {0x1680, 0x1680}, {0x180E, 0x180E}, {0x2000, 0x200A},
                                      {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000}};
    add_ranges(set, ranges, RX_COUNT_OF(ranges));
}

void rx_add_vertical_space(rx_charset *set)
{
    static const rx_range ranges[] = {{'\n', '\r'}, {0x85, 0x85}, {0x2028, 0x2029}};
    add_ranges(set, ranges, RX_COUNT_OF(ranges));
}

static bool add_unicode(rx_named_sets *sets, rx_charset *set, const char *name)
{
    return rx_unicode_add_property(&sets->unicode, set, name, strlen(name));
}

static bool add_onigmo_property(rx_named_sets *sets, rx_charset *set, const char *key)
{
    /* Unlike [:punct:], it leaves out ASCII's symbols. */
    if (strcmp(key, "punct") == 0)
        return add_unicode(sets, set, "P");
    rx_posix_class which = rx_find_posix_class(key, strlen(key));
    if (which != RX_POSIX_COUNT)
        rx_add_posix_class(sets, set, which, true);
    return which != RX_POSIX_COUNT;
}

static bool add_pcre_property(rx_named_sets *sets, rx_charset *set, const char *key)
{
    if (strcmp(key, "xsp") == 0 || strcmp(key, "xps") == 0) {
        rx_add_horizontal_space(set);
        rx_add_vertical_space(set);
        return true;
    }
    if (strcmp(key, "xwd") == 0)
        rx_charset_add(set, '_', '_');
    if (strcmp(key, "xwd") == 0 || strcmp(key, "xan") == 0)
        return add_unicode(sets, set, "L") && add_unicode(sets, set, "N");
    return strcmp(key, "l&") == 0 && add_unicode(sets, set, "LC");
}

static bool add_binary_property(rx_named_sets *sets, rx_charset *set, const char *key)
{
    static const struct {
        const char *key;
        rx_posix_class which;
    } properties[] = {
        {"alphabetic", RX_POSIX_ALPHA}, {"alpha", RX_POSIX_ALPHA}, {"lowercase", RX_POSIX_LOWER},
        {"lower", RX_POSIX_LOWER},      {"upper", RX_POSIX_UPPER}, {"uppercase", RX_POSIX_UPPER},
        {"whitespace", RX_POSIX_SPACE}, {"space", RX_POSIX_SPACE}, {"ascii", RX_POSIX_ASCII},
    };
    for (size_t i = 0; i < RX_COUNT_OF(properties); i++) {
        if (strcmp(properties[i].key, key) == 0) {
            rx_add_posix_class(sets, set, properties[i].which, true);
            return true;
        }
    }
    return false;
}

/* The case of a name is free, and blanks, hyphens and underscores in it do not count. */
static void make_key(char key[LONGEST_NAME + 1], const char *name, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (!strchr(" -_", name[i]))
            *key++ = (char)rx_to_lower(name[i]);
    *key = '\0';
}

/* Takes a qualifier, and the ":" or "=" after it, off the start of a name. */
static bool take_qualifier(const char **name, size_t *size, const char *qualifier)
{
    size_t length = strlen(qualifier);
    if (*size <= length || memcmp(*name, qualifier, length) != 0 ||
        ((*name)[length] != ':' && (*name)[length] != '='))
        return false;
    *name += length + 1;
    *size -= length + 1;
    return true;
}

bool rx_add_property(rx_named_sets *sets, rx_charset *set, const char *name, size_t size,
                     bool onigmo)
{
    if (size > LONGEST_NAME)
        return false;
    bool extended =
        !onigmo && (take_qualifier(&name, &size, "scx") || !take_qualifier(&name, &size, "sc"));
    char key[LONGEST_NAME + 1];
    make_key(key, name, size);
    if (add_binary_property(sets, set, key) ||
        (onigmo ? add_onigmo_property(sets, set, key) : add_pcre_property(sets, set, key)))
        return true;
    if (extended)
        rx_add_script_extensions(set, key);
    if (strlen(key) <= 2 && rx_is_lower(key[0])) {
        key[0] += 'A' - 'a';
        return add_unicode(sets, set, strcmp(key, "Lc") == 0 ? "LC" : key);
    }
    return rx_unicode_add_property(&sets->unicode, set, name, size);
}

void rx_named_sets_free(rx_named_sets *sets)
{
    rx_unicode_free(&sets->unicode);
    for (size_t i = 0; i < RX_POSIX_COUNT; i++)
        rx_charset_free(&sets->beyond_ascii[i]);
}
