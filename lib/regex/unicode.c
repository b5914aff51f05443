#include "regex/unicode.h"

#include "spec/ascii.h"

#include <stdlib.h>
#include <string.h>
#include <unicase.h>
#include <unictype.h>

enum { LONGEST_NAME = 63, LAST_CASED = 0x1FFFF, DOTTED_CAPITAL_I = 0x130, DOTLESS_I = 0x131 };

static bool fill_runs(rx_unicode *unicode)
{
    uint32_t previous = 0;
    for (uint32_t character = 0; character <= RX_LAST_CODE_POINT; character++) {
        if (uc_is_general_category_withtable(character, previous))
            continue;
        previous = uc_general_category(character).bitmask;
        if (!RX_PUSH(&unicode->runs, (rx_category_run){character, previous})) {
            unicode->runs.count = 0;
            return false;
        }
    }
    return true;
}

static void add_categories(rx_unicode *unicode, rx_charset *set, uint32_t category_bits)
{
    if (unicode->runs.count == 0 && !fill_runs(unicode))
        set->failed = true;
    const rx_category_run *runs = unicode->runs.items;
    for (size_t i = 0; i < unicode->runs.count; i++)
        if (runs[i].category_bit & category_bits)
            rx_charset_add(set, runs[i].first,
                           i + 1 < unicode->runs.count ? runs[i + 1].first - 1
                                                       : RX_LAST_CODE_POINT);
}

static bool add_script(rx_charset *set, const char *name, size_t size)
{
    const uc_script_t *scripts = NULL;
    size_t count = 0;
    uc_all_scripts(&scripts, &count);
    for (const uc_script_t *script = scripts; script < scripts + count; script++) {
        if (!rx_is_keyword(name, size, script->name))
            continue;
        uint32_t first = 0;
        for (unsigned i = 0; i < script->nintervals; i++) {
            if (script->intervals[i].start)
                first = script->intervals[i].code;
            if (script->intervals[i].end)
                rx_charset_add(set, first, script->intervals[i].code);
        }
        return true;
    }
    return false;
}

bool rx_unicode_add_property(rx_unicode *unicode, rx_charset *set, const char *name, size_t size)
{
    if (size > LONGEST_NAME || memchr(name, '\0', size))
        return false;
    char terminated[LONGEST_NAME + 1] = {0};
    memcpy(terminated, name, size);
    uint32_t category_bits = uc_general_category_byname(terminated).bitmask;
    if (category_bits != 0)
        add_categories(unicode, set, category_bits);
    else if (rx_is_keyword(name, size, "Any"))
        rx_charset_add(set, 0, RX_LAST_CODE_POINT);
    else
        return add_script(set, name, size);
    return true;
}

/* libunistring has no simple folding. Going to upper case and back makes the same characters
 * equal, but for the two Turkish i, which simple folding leaves alone. */
static bool fill_foldings(rx_unicode *unicode)
{
    for (uint32_t character = 0; character <= LAST_CASED; character++) {
        uint32_t folded = uc_tolower(uc_toupper(character));
        if (folded == character || character == DOTTED_CAPITAL_I || character == DOTLESS_I)
            continue;
        if (!RX_PUSH(&unicode->foldings, (rx_folding){character, folded})) {
            unicode->foldings.count = 0;
            return false;
        }
    }
    return true;
}

static void add_if_present(rx_charset *set, uint32_t present, uint32_t added)
{
    const rx_range *range = rx_charset_seek(set, present);
    if (range && range->first <= present)
        rx_charset_add(set, added, added);
}

void rx_unicode_add_other_cases(rx_unicode *unicode, rx_charset *set)
{
    if (unicode->foldings.count == 0 && !fill_foldings(unicode))
        set->failed = true;
    const rx_folding *foldings = unicode->foldings.items;
    rx_charset_tidy(set);
    for (size_t i = 0; i < unicode->foldings.count; i++)
        add_if_present(set, foldings[i].character, foldings[i].folded);
    rx_charset_tidy(set);
    for (size_t i = 0; i < unicode->foldings.count; i++)
        add_if_present(set, foldings[i].folded, foldings[i].character);
}

void rx_unicode_free(rx_unicode *unicode)
{
    free(unicode->runs.items);
    free(unicode->foldings.items);
}
