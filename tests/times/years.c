/* A year carries over between files. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <time.h>

/* Reads files of `days` days each, with a line a day, whose places in time are `order`. */
static void expect_years(time_t start, int days, const int *order, size_t count)
{
    const time_t first = start + (time_t)order[0] * days * RX_SECONDS_A_DAY;
    struct tm clock;
    converter c = open_converter("UTC", gmtime_r(&first, &clock)->tm_year + 1900, NULL);
    for (size_t file = 0; file < count; file++) {
        c.trail = rx_year_trail_after(&c.trail);
        for (int day = 0; day < days; day++) {
            time_t second = start + (time_t)(order[file] * days + day) * RX_SECONDS_A_DAY;
            char text[32];
            (void)strftime(text, sizeof text, "%b %e %H:%M:%S", gmtime_r(&second, &clock));
            if (!*convert(&c, text) || c.instant.seconds != second)
                cr_assert_fail("%s in file %zu, of %d days, came out as %s", text, file, days,
                               c.result);
        }
        c.trail = rx_year_trail_after(&c.trail); /* an empty file changes nothing */
    }
    rx_time_rules_free(&c.rules);
}

Test(years, carry_over_in_the_usual_orders_of_files)
{
    static const int oldest_first[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};
    static const int newest_first[] = {13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    static const int by_name[] = {13, 12, 3, 2, 1, 0, 11, 10, 9, 8, 7, 6, 5, 4};
    static const int two_logs[] = {7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2};
    enum { FILES = RX_COUNT_OF(oldest_first) };
    for (time_t day = 19300; day < 19300 + 730; day += 17) {
        const time_t start = day * RX_SECONDS_A_DAY + 3600;
        static const int lengths[] = {1, 7, 30, 91};
        for (size_t i = 0; i < RX_COUNT_OF(lengths); i++) {
            expect_years(start, lengths[i], oldest_first, FILES);
            expect_years(start, lengths[i], newest_first, FILES);
        }
        expect_years(start, 365, oldest_first, 3);
        expect_years(start, 7, by_name, FILES);
        expect_years(start, 30, two_logs, FILES);
    }
}

/* The year of a file's only date, after one that ends on 10 January 2024. */
static const char *after_january(int64_t first_modified, const char *date, int64_t modified)
{
    static char year[5];
    converter c = open_converter("UTC", 2024, NULL);
    c.trail.modified = first_modified;
    convert(&c, "Jan 10 12:00:00");
    c.trail = rx_year_trail_after(&c.trail);
    c.trail.modified = modified;
    (void)snprintf(year, sizeof year, "%.4s", convert(&c, date));
    if (!*year) /* nor may a later line be guessed */
        cr_expect_str_eq(convert(&c, "Dec 31 00:00:00"), "");
    rx_time_rules_free(&c.rules);
    return year;
}

Test(years, come_from_modification_times_or_are_not_guessed)
{
    const int64_t day = RX_SECONDS_A_DAY;
    const int64_t january = 1704888000;
    cr_expect_str_eq(after_january(january, "Aug  1 00:00:00", january + 210 * day), "2024");
    cr_expect_str_eq(after_january(january, "Aug  1 00:00:00", january - 150 * day), "2023");
    cr_expect_str_eq(after_january(january, "Dec  1 00:00:00", january + 330 * day), "2024");
    cr_expect_str_eq(after_january(january, "Jan 10 00:00:00", january + 732 * day), "2026");
    cr_expect_str_eq(after_january(0, "Aug  1 00:00:00", 0), "");
    cr_expect_str_eq(after_january(0, "Oct  5 00:00:00", 0), "");
    cr_expect_str_eq(after_january(0, "Nov 25 00:00:00", 0), "2023");
    /* Files that were copied later */
    cr_expect_str_eq(after_january(january + 400 * day, "Aug  1 00:00:00", january + 401 * day),
                     "");
    cr_expect_str_eq(after_january(january, "Jan 20 00:00:00", january + 1), "2024");
}

Test(years, survive_a_state_file)
{
    converter c = open_converter("UTC", 2024, NULL);
    convert(&c, "Dec 31 23:59:58");
    convert(&c, "Jan  1 00:00:01");
    rx_text saved = {0};
    rx_year_trail_save(&c.trail, 2024, &saved);
    cr_expect_str_eq(rx_text_string(&saved), "year 2024 2025-1-1 2024-12-31");
    converter resumed = {.rules = c.rules};
    rx_year_trail_restore(&resumed.trail, 2024, rx_text_string(&saved));
    cr_expect_str_eq(convert(&resumed, "Jan  3 00:00:00"), "2025-01-03T00:00:00Z");
    rx_text_free(&saved);
    rx_time_rules_free(&c.rules);
}
