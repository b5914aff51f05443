#include "shell.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const char prelude[] =
    "relex=$1 specs=$2\n"
    "scan() { \"$relex\" scan \"$specs/words.l\" --format tsv \"$@\"; }\n";

test_outcome run_script(const char *directory, const char *script)
{
    char *whole = test_format("%s%s", prelude, script);
    test_outcome outcome =
        test_run(directory, TEST_ARGV("sh", "-c", whole, "sh", RELEX_PROGRAM, SPECS), "", 0);
    free(whole);
    return outcome;
}

static void check_output(const char *directory, const struct script_case *one, test_bytes out)
{
    test_outcome expected = run_script(directory, one->same_as ? one->same_as : ":");
    cr_expect(expected.status == 0 && (expected.out.size > 0 || !one->same_as), "%s", one->same_as);
    cr_expect(out.size == expected.out.size &&
                  (out.size == 0 || memcmp(out.data, expected.out.data, out.size) == 0),
              "%s: other output (%zu bytes, not %zu)", one->script, out.size, expected.out.size);
    test_outcome_free(&expected);
}

static void check_case(const char *directory, const struct script_case *one)
{
    test_outcome outcome = run_script(directory, one->script);
    const char *said = outcome.err.size > 0 ? outcome.err.data : "";
    cr_expect(outcome.status == one->status, "%s: status %d", one->script, outcome.status);
    cr_expect(one->message ? strstr(said, one->message) != NULL : *said == '\0', "%s: said '%s'",
              one->script, said);
    check_output(directory, one, outcome.out);
    test_outcome_free(&outcome);
}

void check_cases(const char *setup, const struct script_case *cases, size_t count)
{
    char *directory = test_directory_new();
    check_case(directory, &(struct script_case){.script = setup});
    for (size_t i = 0; i < count; i++)
        check_case(directory, &cases[i]);
    test_directory_remove(directory);
}
