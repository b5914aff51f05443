#include "relex/relex.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_int(const char *text, int base, relex_status status, int64_t value)
{
    test_guarded copy = test_guarded_new(text, strlen(text), TEST_GUARD_END);
    int64_t got = 77;
    cr_expect_eq(relex_parse_int(copy.data, strlen(text), base, &got), status, "%s, base %d", text,
                 base);
    cr_expect_eq(got, value, "%s, base %d", text, base);
    test_guarded_free(&copy);
}

static void check_float(const char *text, relex_status status, double value)
{
    test_guarded copy = test_guarded_new(text, strlen(text), TEST_GUARD_END);
    double got = 77;
    cr_expect_eq(relex_parse_float(copy.data, strlen(text), &got), status, "%.40s", text);
    cr_expect(got == value && !signbit(got) == !signbit(value), "%.40s gave %a", text, got);
    test_guarded_free(&copy);
}

Test(integers, bases_and_prefixes)
{
    static const struct {
        const char *text;
        int base;
        int64_t value;
    } cases[] = {{"0", 0, 0},      {"-0", 10, 0},     {"+12", 10, 12},   {"017", 10, 17},
                 {"017", 0, 15},   {"0x1F", 0, 31},   {"-0X1f", 0, -31}, {"0b101", 0, 5},
                 {"0x1f", 16, 31}, {"0b1", 16, 0xB1}, {"0b11", 2, 3},    {"Zz", 36, 1295}};
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++)
        check_int(cases[i].text, cases[i].base, RELEX_OK, cases[i].value);
}

Test(integers, all_of_the_text_must_be_the_number)
{
    static const char *const texts[] = {
        "",   "-",    "+",   " 1",  "1 ",  "0x",   "0b",
        "08", "0x-1", "--1", "1.0", "1_0", "\xB1", "99999999999999999999x"};
    for (size_t i = 0; i < TEST_COUNT_OF(texts); i++)
        check_int(texts[i], 0, RELEX_ERROR_NOT_A_NUMBER, 0);
    check_int("0x1", 10, RELEX_ERROR_NOT_A_NUMBER, 0);
    check_int("1", 1, RELEX_ERROR_USAGE, 0);
    check_int("1", 37, RELEX_ERROR_USAGE, 0);
}

Test(integers, overflow_gives_the_nearest_value)
{
    check_int("9223372036854775807", 10, RELEX_OK, INT64_MAX);
    check_int("9223372036854775808", 10, RELEX_ERROR_OVERFLOW, INT64_MAX);
    check_int("-9223372036854775808", 10, RELEX_OK, INT64_MIN);
    check_int("-9223372036854775809", 10, RELEX_ERROR_OVERFLOW, INT64_MIN);
    check_int("0x10000000000000000", 0, RELEX_ERROR_OVERFLOW, INT64_MAX);
    check_int("000000000000000000000000000001", 10, RELEX_OK, 1);
}

Test(integers, agree_with_strtoll)
{
    test_random random = {1};
    for (int round = 0; round < 2000; round++) {
        size_t base = 2 + test_random_below(&random, 35);
        char text[32] = {test_random_one_in(&random, 2) ? '-' : '+'};
        for (size_t i = 1 + test_random_below(&random, 24); i > 0; i--)
            text[i] = "0123456789abcdefghijklmnopqrstuvwxyz"[test_random_below(&random, base)];
        errno = 0;
        int64_t value = strtoll(text, NULL, (int)base);
        check_int(text, (int)base, errno == ERANGE ? RELEX_ERROR_OVERFLOW : RELEX_OK, value);
    }
}

Test(floats, round_as_the_compiler_does)
{
    check_float("1", RELEX_OK, 1);
    check_float("-0.0", RELEX_OK, -0.0);
    check_float(".1", RELEX_OK, .1);
    check_float("+5.", RELEX_OK, 5.);
    check_float("6.02E23", RELEX_OK, 6.02E23);
    check_float("0x1.8p1", RELEX_OK, 3);
    check_float("4.9e-324", RELEX_OK, 4.9e-324);
    check_float("1e-999", RELEX_OK, 0);
    check_float("1e999", RELEX_ERROR_OVERFLOW, DBL_MAX);
    check_float("-1e999", RELEX_ERROR_OVERFLOW, -DBL_MAX);
}

Test(floats, the_last_of_many_digits_breaks_a_tie)
{
    test_bytes text = {0};
    test_bytes_printf(&text, "9007199254740993.%01000d", 0);
    check_float(text.data, RELEX_OK, 9007199254740992.0);
    test_bytes_printf(&text, "1");
    check_float(text.data, RELEX_OK, 9007199254740994.0);
    test_bytes_free(&text);
}

Test(floats, all_of_the_text_must_be_the_number)
{
    static const char *const texts[] = {"", "-", ".", " 1", "1 ", "1e", "1,5", "inf", "-nan", "0x"};
    for (size_t i = 0; i < TEST_COUNT_OF(texts); i++)
        check_float(texts[i], RELEX_ERROR_NOT_A_NUMBER, 0);
    double value = 0;
    cr_expect_eq(relex_parse_float("1\0002", 3, &value), RELEX_ERROR_NOT_A_NUMBER);
}

Test(floats, ignore_a_locale_with_a_decimal_comma)
{
    static const char source[] = "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\n"
                                 "grouping -1\nEND LC_NUMERIC\n";
    static const char characters[] = "<code_set_name> ANSI_X3.4-1968\nCHARMAP\n<U002C> \\x2c\n"
                                     "END CHARMAP\n";
    char *directory = test_directory_new();
    free(test_file_write(directory, "characters", characters, strlen(characters)));
    test_outcome made =
        test_run(directory, TEST_ARGV("localedef", "-c", "-f", "./characters", "./comma"), source,
                 strlen(source));
    setenv("LOCPATH", directory, 1);
    cr_assert_not_null(setlocale(LC_NUMERIC, "comma"), "%s", made.err.data);
    cr_assert_eq(strtod("1,5", NULL), 1.5);

    check_float("1.5", RELEX_OK, 1.5);
    check_float("1,5", RELEX_ERROR_NOT_A_NUMBER, 0);
    test_outcome_free(&made);
    test_directory_remove(directory);
}
