/* Errors and warnings, with their places. */
#include "front.h"

#include <string.h>

static test_bytes messages(void *context, const front_check *check)
{
    front_parsed parsed = front_parse(check->spec, strlen(check->spec), context);
    cr_expect_eq(parsed.status, strstr(check->expected, ": error: ") ? RELEX_ERROR_SPEC : RELEX_OK,
                 "%s", check->name);
    test_bytes out = parsed.messages;
    parsed.messages = (test_bytes){0};
    front_parsed_free(&parsed);
    return out;
}

Test(diagnostics, errors)
{
    front_run_cases("cases/errors.txt", messages, NULL);
}

Test(diagnostics, warnings)
{
    front_run_cases("cases/warnings.txt", messages, NULL);
}

Test(diagnostics, a_clash_with_an_included_definition_is_shown_in_the_users_text)
{
    static const char *const specs[][2] = {
        {"IPV4 x\n%include <patterns>\n%%\n", "1:1: error: 'IPV4' is defined twice"},
        {"%include <patterns>\nIPV4 x\n%%\n", "2:1: error: 'IPV4' is defined twice"},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(specs); i++) {
        front_parsed parsed = front_parse(specs[i][0], strlen(specs[i][0]), NULL);
        const char *message = parsed.messages.data;
        cr_expect(strstr(message, specs[i][1]) && strstr(message, "<patterns>:"), "%s", message);
        front_parsed_free(&parsed);
    }
}

/* Every construct is cut off somewhere, and the reader must say so or accept what is left. */
Test(diagnostics, a_spec_cut_anywhere_is_read_or_refused_with_a_reason)
{
    test_bytes spec = test_file_read("cases/everything.l");
    for (size_t size = 0; size <= spec.size; size++) {
        front_parsed parsed = front_parse(spec.data, size, NULL);
        bool has_error = strstr(parsed.messages.data, ": error: ");
        cr_assert_eq(parsed.status, has_error ? RELEX_ERROR_SPEC : RELEX_OK, "%zu bytes", size);
        cr_assert(size < spec.size || parsed.messages.size == 0, "%s", parsed.messages.data);
        front_parsed_free(&parsed);
    }
    test_bytes_free(&spec);
}
