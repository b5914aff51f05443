/* Times as Java, Go and JavaScript print them. */
#include "fixture.h"

#include <criterion/criterion.h>

Test(forms, of_one_instant)
{
    static const char *const texts[] = {
        "2024-03-05T09:12:44Z[UTC]",
        "2024-03-05T09:12:44Z[Europe/London]",
        "2024-03-05T14:57:44+05:45[Asia/Kathmandu]",
        "2024-03-05T10:12:44+01:00[GMT+01:00]",
        "2024-03-05T10:12:44+01:00[!Europe/Paris][u-ca=gregory]",
        "2024-03-05T09:22:05+00:09:21",
        "Tue Mar 05 06:12:44 GMT-03:00 2024",
        "Tue Mar 05 17:12:44 SGT 2024",
        "Mar 5, 2024, 9:12:44\u202fAM UTC",
        "March 5, 2024 at 4:12:44 a.m. EST",
        "Tuesday, March 5, 2024 at 6:12:44\u202fPM JST",
        "1.709629964E9",
        "2024-03-05-09.12.44 UTC",
        "240305  9:12:44 UTC",
        "Tue 2024-03-05 09:12:44 UTC",
        "2024 Mar  5 09:12:44 GMT",
        "Mar  5 10:12:44 2024 CET",
        "2024/03/05 - 09:12:44 UTC",
        "2024-03-05 06:12:44 -0300 -03",
        "2024-03-05 14:57:44 +0545 +0545",
        "2024-03-05 14:42:44 +0530 IST",
        "2024-03-05 10:12:44 +0100 CET m=+0.000100001",
        "2024-03-05 06:12:44 -0300 -03 m=-12.5",
        "2024-03-05 19:12:44 ChST",
        "Tue Mar  5 06:12:44 -03 2024",
        "Tuesday, 05-Mar-24 09:12:44 UTC",
        "1.709629964e+09",
        "Tue Mar 05 2024 10:12:44 GMT+0100 (Central European Standard Time)",
        "Tue, 05 Mar 2024 09:12:44 GMT (UTC)"};
    converter c = open_converter(NULL, 0, NULL);
    for (size_t i = 0; i < RX_COUNT_OF(texts); i++)
        cr_expect_str_eq(convert(&c, texts[i]), "2024-03-05T09:12:44Z", "%s", texts[i]);
    cr_expect_str_eq(convert(&c, "1.7e+09"), "2023-11-14T22:13:20Z");
    cr_expect_str_eq(convert(&c, "1.70962996412e+09"), "2024-03-05T09:12:44.12Z");
    cr_expect_eq(c.instant.seconds, 1709629964);
    cr_expect_eq(rx_instant_nanoseconds(&c.instant), 120000000);
    cr_expect_str_eq(convert(&c, "0001-01-01 00:00:00 +0000 UTC"), "0001-01-01T00:00:00Z");
    rx_time_rules_free(&c.rules);
}

Test(forms, that_name_no_instant)
{
    static const char *const texts[] = {"2024-03-05 06:12:44 -0300 -04",
                                        "2024-03-05 06:12:44 -0300 m=+1 and more",
                                        "2024-03-05T09:12:44Z[UTC",
                                        "2024-03-05T09:12:44Z[",
                                        "2024-03-05T09:12:44[Europe/Paris]",
                                        "0001-01-01 00:00:00 +0100",
                                        "1.709629964e+08",
                                        "1.5"};
    converter c = open_converter("UTC", 0, NULL);
    for (size_t i = 0; i < RX_COUNT_OF(texts); i++)
        cr_expect_str_empty(convert(&c, texts[i]), "%s", texts[i]);
    rx_time_rules_free(&c.rules);
}
