/* Zones and their names, against the C library, which reads the same database with other code. */
#include "fixture.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const char *print_local(char text[static 64], const char *format, time_t second)
{
    struct tm clock;
    (void)strftime(text, 64, format, localtime_r(&second, &clock));
    return text;
}

static void set_tz(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

Test(zones, follow_their_rules_into_the_far_future)
{
    static const char *const zones[] = {"Europe/Dublin",
                                        "America/Nuuk",
                                        "Australia/Lord_Howe",
                                        "Africa/Casablanca",
                                        "CET-1CEST,M3.5.0,M10.5.0/3",
                                        ":Asia/Tokyo",
                                        "<+03>-3",
                                        ""};
    static const time_t starts[] = {1709629964, 2400000000, 40000000000};
    for (size_t i = 0; i < RX_COUNT_OF(zones); i++) {
        set_tz(zones[i]);
        converter c = open_converter("local", 0, NULL);
        for (size_t j = 0; j < RX_COUNT_OF(starts); j++) {
            unsigned left = 0;
            for (time_t second = starts[j]; second < starts[j] + 32000000; second += 3000) {
                char text[64];
                if (!*convert(&c, print_local(text, "%F %T", second)))
                    left++;
                else if (c.instant.seconds != second)
                    cr_assert_fail("%s in %s came out as %s", text, zones[i], c.result);
            }
            cr_expect_leq(left, 6, "more than the repeated hours stayed text in %s", zones[i]);
        }
        rx_time_rules_free(&c.rules);
    }
}

Test(zones, names_are_read_rightly_or_stay_text_all_over_the_world)
{
    FILE *list = fopen("/usr/share/zoneinfo/zone1970.tab", "r");
    cr_assert_not_null(list);
    converter c = open_converter(NULL, 0, NULL);
    test_random random = {3};
    unsigned read = 0;
    for (char line[1024], zone[64]; fgets(line, sizeof line, list);) {
        if (line[0] == '#' || sscanf(line, "%*s %*s %63s", zone) != 1)
            continue;
        set_tz(zone);
        for (unsigned i = 0; i < 300; i++) {
            time_t second = (time_t)(test_random_next(&random) % 4000000000U) - 2000000000;
            char text[64];
            if (!*convert(&c, print_local(text, "%F %T %Z", second)))
                continue;
            read++;
            if (c.instant.seconds != second)
                cr_assert_fail("%s in %s came out as %s", text, zone, c.result);
        }
    }
    cr_expect_gt(read, 30000);
    cr_expect_str_eq(convert(&c, "2012-03-05 09:12:44 MSK"), "2012-03-05T05:12:44Z");
    cr_expect_str_eq(convert(&c, "2024-03-05 09:12:44 MSK"), "2024-03-05T06:12:44Z");
    cr_expect_str_eq(convert(&c, "Thu Jan 01 07:30:00 SGT 1970"), "1970-01-01T00:00:00Z");
    cr_expect_str_eq(convert(&c, "Mon, 01 Jan 1900 00:00:00 GMT"), "1900-01-01T00:00:00Z");
    cr_expect_str_empty(convert(&c, "2014-10-26 01:30:00 MSK"));
    rx_time_rules_free(&c.rules);
    (void)fclose(list);
}

Test(zones, misspelt_ones_are_refused)
{
    static const char *const wrong[] = {"Europe/Pariss", "europe/paris", "Europe",
                                        "CEST",          "zone.tab",     "Paris 2"};
    rx_time_rules rules;
    for (size_t i = 0; i < RX_COUNT_OF(wrong); i++) {
        cr_expect_not(rx_time_rules_init(&rules, wrong[i], 0, NULL), "%s", wrong[i]);
        set_tz(wrong[i]);
        cr_expect_not(rx_time_rules_init(&rules, "local", 0, NULL), "TZ=%s", wrong[i]);
    }
    set_tz("+02:00"); /* which is UTC to every other program */
    cr_expect_not(rx_time_rules_init(&rules, "local", 0, NULL));
    cr_expect_not(rx_time_rules_init(&rules, "GMT+2", 0, NULL), "POSIX would put this west");
}

static void *convert_often(void *self)
{
    for (unsigned i = 0; i < 2000; i++)
        convert(self, i % 2 ? "2024-07-05 09:00:00" : "2024-01-05 09:00:00");
    return NULL;
}

Test(zones, two_threads_use_two_and_leave_the_environment_alone)
{
    unsetenv("TZ");
    converter paris = open_converter("Europe/Paris", 0, NULL);
    converter york = open_converter("America/New_York", 0, NULL);
    pthread_t other;
    cr_assert_eq(pthread_create(&other, NULL, convert_often, &paris), 0);
    convert_often(&york);
    pthread_join(other, NULL);
    cr_expect_str_eq(paris.result, "2024-07-05T07:00:00Z");
    cr_expect_str_eq(york.result, "2024-07-05T13:00:00Z");
    cr_expect_null(getenv("TZ"));
    rx_time_rules_free(&paris.rules);
    rx_time_rules_free(&york.rules);
}
