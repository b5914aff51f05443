/* relex_detect_spec */
#include "relex/logs.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const char *detect(const char *sample)
{
    relex_detection found;
    cr_assert_eq(relex_detect_spec(sample, strlen(sample), &found), RELEX_OK);
    cr_expect_eq(found.is_last_resort, found.spec == relex_bundled_find("timestamped"));
    return found.spec ? found.spec->name : "none";
}

/* So a new record spec cannot be left out of the candidates. */
Test(detection, each_record_spec_is_picked_for_its_first_case)
{
    const relex_bundled *spec;
    for (size_t i = 0; (spec = relex_bundled_get(i)); i++) {
        if (!strstr(spec->text, "%option ignore-ansi"))
            continue;
        char *path = test_format("cases/%s.txt", spec->name);
        test_bytes file = test_file_read(path);
        test_bytes sample = {0};
        test_bytes_append(&sample, "", 0);
        const char *end = strstr(file.data, "\n> ");
        for (const char *at = file.data; (at = strstr(at, "\n< ")) && at < end; at++)
            test_bytes_printf(&sample, "%.*s\n", (int)strcspn(at + 3, "\n"), at + 3);
        cr_assert_gt(sample.size, 0, "%s has no case", path);
        cr_expect_str_eq(detect(sample.data), spec->name);
        test_bytes_free(&sample);
        test_bytes_free(&file);
        free(path);
    }
}

Test(detection, a_match_alone_is_no_evidence)
{
    static const struct {
        const char *spec, *sample;
    } cases[] = {
        {"timestamped", "2024-03-05T09:12:44Z listening on port 8080\n"
                        "2024-03-05T09:12:45Z connection refused: retrying\n"
                        "2024-03-05T09:12:46Z error: giving up\n"},
        {"timestamped", "2024-03-05T09:12:44.120000000Z connection refused: a\n"
                        "2024-03-05T09:12:45.120000000Z connection refused: b\n"
                        "2024-03-05T09:12:46.120000000Z connection refused: c\n"},
        {"timestamped", "Mar  5 09:12:44 retrying in 5 seconds\n"
                        "Mar  5 09:12:49 retrying in 10 seconds\n"
                        "Mar  5 09:12:59 retrying in 20 seconds\n"},
        {"syslog", "2024-03-05T09:12:44.120000+01:00 gate kernel: a\n"
                   "2024-03-05T09:12:45.120000+01:00 gate kernel: b\n"
                   "2024-03-05T09:12:46.120000+01:00 gate cron[7]: c\n"},
        {"auditd", "type=USER_END msg=audit(1709629964.120:412): pid=88 msg='op=a res=failed'\n"},
        {"cef", "Mar  5 09:12:44 gate wall[88]: CEF:0|Example|Wall|1.0|100|Scan|7|spt=1\n"},
        {"logfmt", "\033[32mlevel\033[0m=info \033[32mmsg\033[0m=saved\n"},
        {"none", "some words with a=b in them\nand more words\n"},
        {"none", "2024-03-05 09:12:44\nNotes\na\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk\n"},
        {"none", "2024-03-05 09:12:44 Notes\na\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk\n"},
        {"none", " \n\n"},
        {"none", ""},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++)
        cr_expect_str_eq(detect(cases[i].sample), cases[i].spec, "%s is taken for %s",
                         cases[i].sample, detect(cases[i].sample));
}
