#include "relex/relex.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static uint32_t intern(relex_symbols *symbols, const char *name, size_t size)
{
    uint32_t index = RELEX_NOT_FOUND;
    cr_assert_eq(relex_symbols_intern(symbols, name, size, &index), RELEX_OK);
    return index;
}

Test(symbols, reserved_words_come_first)
{
    relex_symbols *symbols = relex_symbols_new((const char *[]){"if", "else"}, 2);
    cr_expect_eq(intern(symbols, "x", 1), 2);
    cr_expect_eq(intern(symbols, "elsewhere", 4), 1);
    cr_expect_eq(relex_symbols_find(symbols, "if", 2), 0);
    cr_expect_eq(relex_symbols_find(symbols, "i", 1), RELEX_NOT_FOUND);
    cr_expect_eq(relex_symbols_count(symbols), 3);
    cr_expect_str_eq(relex_symbols_name(symbols, 1, NULL), "else");
    cr_expect_null(relex_symbols_name(symbols, 3, NULL));
    relex_symbols_free(symbols);
}

Test(symbols, names_are_any_bytes)
{
    relex_symbols *symbols = relex_symbols_new(NULL, 0);
    cr_expect_eq(relex_symbols_find(symbols, "", 0), RELEX_NOT_FOUND);
    cr_expect_eq(intern(symbols, "", 0), 0);
    cr_expect_eq(intern(symbols, "a\0b", 3), 1);
    cr_expect_eq(intern(symbols, "a\0c", 3), 2);
    size_t size = 0;
    cr_expect_arr_eq(relex_symbols_name(symbols, 1, &size), "a\0b", 4);
    cr_expect_eq(size, 3);
    relex_symbols_free(symbols);
}

Test(symbols, indices_and_names_survive_growth)
{
    enum { COUNT = 20000 };
    relex_symbols *symbols = relex_symbols_new((const char *[]){"name0"}, 1);
    const char *first = relex_symbols_name(symbols, 0, NULL);
    for (uint32_t i = 0; i < 2 * COUNT; i++) {
        char *name = test_format("name%u", i % COUNT);
        cr_assert_eq(intern(symbols, name, strlen(name)), i % COUNT);
        free(name);
    }
    cr_expect_eq(relex_symbols_name(symbols, 0, NULL), first);
    relex_symbols_free(symbols);
}
