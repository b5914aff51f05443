/* Remembered layouts: they are used, and never change a result. */
#include "fixture.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <time.h>

static const char *const formats[] = {"%Y-%m-%dT%H:%M:%S.120Z", "%d/%b/%Y:%H:%M:%S +0000",
                                      "%b %e %Y %H:%M:%S", "%Y%m%d%H%M%S",
                                      "%Y-%m-%d %H:%M:%S +0000 UTC m=+0.%M%S"};

static void print_time(char *text, size_t room, const char *format, time_t second)
{
    struct tm clock;
    cr_assert_gt(strftime(text, room, format, gmtime_r(&second, &clock)), 0);
}

Test(layouts, take_any_date_and_agree_with_libc)
{
    test_random random = {1};
    for (size_t i = 0; i < RX_COUNT_OF(formats); i++) {
        converter c = open_converter("UTC", 0, NULL);
        for (unsigned round = 0; round < 20000; round++) {
            /* From the year 1018 to 9892, since strftime pads no year. */
            time_t second = (time_t)(test_random_next(&random) % 280000000000U) - 30000000000;
            char text[80];
            char expected[80];
            print_time(text, sizeof text, formats[i], second);
            print_time(expected, sizeof expected, i == 0 ? formats[0] : "%Y-%m-%dT%H:%M:%SZ",
                       second);
            if (strcmp(convert(&c, text), expected) != 0 || c.instant.seconds != second)
                cr_assert_fail("%s came out as %s", text, c.result);
        }
        cr_expect_leq(c.reader.full_reads, 2, "%s", formats[i]);
        rx_time_rules_free(&c.rules);
    }
}

static void expect_same_when_changed(converter *warm, const char *original, test_random *random)
{
    static const char bytes[] = "00011122233456789 :-/.aJunMyZ\x80";
    char text[80] = "";
    for (unsigned round = 0; round < 3000; round++) {
        if (round % 3 == 0)
            (void)snprintf(text, sizeof text, "%s", original);
        else
            text[test_random_next(random) % strlen(text)] =
                bytes[test_random_next(random) % strlen(bytes)];
        converter cold = {.rules = warm->rules, .trail = warm->trail};
        if (strcmp(convert(warm, text), convert(&cold, text)) != 0 || warm->fault != cold.fault)
            cr_assert_fail("%s came out as '%s', not '%s'", text, warm->result, cold.result);
    }
}

Test(layouts, agree_with_a_full_reading_when_bytes_change)
{
    static const char *const texts[] = {"2024-03-31 01:59:59.5",
                                        "2024-10-27 03:00:00",
                                        "05/Jan/2024:09:12:44 -0700",
                                        "Feb 28 23:59:59",
                                        "Dec  1 1:2:3",
                                        "0305 09:12:44.120",
                                        "13/03/2024 09:12",
                                        "240305 091244",
                                        "Sun Mar  3 12:12:44 AM CET 2024",
                                        "1709629964.120",
                                        "1709629964120",
                                        "2016-12-31T23:59:59Z",
                                        "05 Mar 24 09:12:44",
                                        "2014-10-26 02:00:00 MSK",
                                        "2000-01-01 00:00:00 +01 m=+1.5"};
    static const char *const orders[] = {NULL, "dmy"};
    test_random random = {2};
    for (size_t order = 0; order < RX_COUNT_OF(orders); order++) {
        converter warm = open_converter("Europe/Paris", 2024, orders[order]);
        for (size_t i = 0; i < RX_COUNT_OF(texts); i++)
            expect_same_when_changed(&warm, texts[i], &random);
        cr_expect_lt(warm.reader.full_reads, RX_COUNT_OF(texts) * 2500);
        rx_time_rules_free(&warm.rules);
    }
}
