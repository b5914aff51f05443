/* How `auto` chooses a back end, and what it says when it cannot have the best. Each test has a
 * process of its own, so LLVM is not loaded when it starts. */
#include "suite.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

TestSuite(tiers, .timeout = GENEROUS_TIMEOUT);

static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
static const char words[] = "%%\n[a-z]+ return WORD;\n[0-9]+(\\.[0-9]+)? return NUMBER;\n[ \\n]\n";

Test(tiers, a_small_input_never_maps_llvm)
{
    relex_stream *stream = open_stream(&automatic, words, NULL);
    relex_scanner_expect(relex_stream_scanner(stream), 8);
    expect_answer(stream, "one 2.0\n", "WORD\"one\" NUMBER\"2.0\"");
    cr_expect_eq(relex_scanner_backend(relex_stream_scanner(stream)), RELEX_BACKEND_TABLE);
    cr_expect_null(relex_scanner_fallback_reason(relex_stream_scanner(stream)));
    relex_stream_free(stream);
    cr_expect_eq(count_mappings("/relex-llvm"), 0);
}

static void expect_fallback(relex_options *options, const char *cause)
{
    ASSERT_OK(relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD, 1));
    relex_stream *stream = open_stream(&automatic, words, options);
    const relex_scanner *scanner = relex_stream_scanner(stream);
    do {
        expect_answer(stream, "one 2.0\n", "WORD\"one\" NUMBER\"2.0\"");
        cr_assert_eq(relex_scanner_backend(scanner), RELEX_BACKEND_TABLE);
        usleep(1000);
    } while (!relex_scanner_fallback_reason(scanner));
    const char *reason = relex_scanner_fallback_reason(scanner);
    cr_expect_not_null(strstr(reason, cause), "the reason is: %s", reason);
    expect_answer(stream, "three\n", "WORD\"three\"");

    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_scanner *native = NULL;
    ASSERT_OK(relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT));
    cr_expect_eq(relex_compile(words, strlen(words), "spec", options, &native, diagnostics),
                 RELEX_ERROR_BACKEND);
    cr_expect_null(native);
    cr_assert_gt(relex_diagnostics_count(diagnostics), 0);
    const char *message = relex_diagnostics_get(diagnostics, 0)->message;
    cr_expect_not_null(strstr(message, reason), "\"%s\" lacks \"%s\"", message, reason);
    relex_diagnostics_free(diagnostics);
    relex_stream_free(stream);
    relex_options_free(options);
}

#if WITH_JIT
Test(tiers, the_environment_can_forbid_native_code)
{
    setenv("RELEX_NO_JIT", "1", 1);
    expect_fallback(relex_options_new(), "RELEX_NO_JIT");
    char text[256];
    cr_expect_eq(relex_jit_describe(text, sizeof text), RELEX_ERROR_BACKEND);
    cr_expect_eq(count_mappings("/relex-llvm"), 0);
}

Test(tiers, the_kernel_can_forbid_executable_memory)
{
    enum { SET_MDWE = 65, REFUSE_EXEC_GAIN = 1 }; /* older headers lack them */
    if (prctl(SET_MDWE, (long)REFUSE_EXEC_GAIN, 0L, 0L, 0L) != 0 && errno == EINVAL)
        cr_skip_test("PR_SET_MDWE needs Linux 6.3");
    expect_fallback(relex_options_new(), "executable");
}

Test(tiers, an_automaton_can_be_too_large_to_compile)
{
    expect_fallback(options_with(RELEX_OPTION_MAX_JIT_STATES, 2), "states");
}

Test(tiers, the_host_maps_llvm_only_if_it_asks_to)
{
    char text[256];
    cr_expect_eq(relex_jit_describe(text, sizeof text), RELEX_OK, "%s", text);
    cr_expect_not_null(strstr(text, "LLVM"));
    for (int place = RELEX_JIT_PLACE_AUTO; place <= RELEX_JIT_PLACE_CALLER; place++) {
        relex_options *options = options_with(RELEX_OPTION_JIT_PLACE, place);
        relex_stream *stream = open_stream(&automatic, words, options);
        cr_expect(relex_scanner_wait(relex_stream_scanner(stream), UINT32_MAX));
        expect_answer(stream, "one 2.0\n", "WORD\"one\" NUMBER\"2.0\"");
        cr_expect_eq(count_mappings("/relex-llvm") > 0, place == RELEX_JIT_PLACE_CALLER);
        relex_stream_free(stream);
        relex_options_free(options);
    }
}

Test(tiers, an_unknown_cpu_level_is_refused_when_it_is_set)
{
    relex_options *options = relex_options_new();
    cr_expect_eq(relex_options_set_text(options, RELEX_TEXT_CPU, "avx3"), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_options_set_text(options, RELEX_TEXT_CPU, "host"), RELEX_OK);
    cr_expect_eq(relex_options_set_text(options, RELEX_TEXT_CPU, NULL), RELEX_OK);
    setenv("RELEX_CPU", "avx3", 1);
    expect_fallback(options, "avx3");
}

static void expect_to_survive(const char *event)
{
    /* The delays reach from the loading of LLVM to the end of the compile. */
    static const char *const milliseconds[] = {"0", "4", "10", "20", "45", "90"};
    for (size_t i = 0; i < TEST_COUNT_OF(milliseconds); i++) {
        test_outcome outcome =
            test_run(NULL, TEST_ARGV(INTERRUPTED_COMPILE, event, milliseconds[i]), NULL, 0);
        cr_expect(outcome.status == 0 && strcmp(outcome.out.data, "done\n") == 0,
                  "%s after %s ms: status %d\n%s", event, milliseconds[i], outcome.status,
                  outcome.err.data);
        test_outcome_free(&outcome);
    }
}

Test(tiers, exit_during_a_compile)
{
    expect_to_survive("exit");
}

Test(tiers, fork_during_a_compile)
{
    expect_to_survive("fork");
}

Test(tiers, release_during_a_compile)
{
    expect_to_survive("release");
}
#else
Test(tiers, a_build_without_the_module_says_so)
{
    expect_fallback(relex_options_new(), "");
}
#endif

Test(tiers, an_automaton_that_would_explode_runs_lazily)
{
    static const char spec[] = "%%\n(a|b)*a(a|b){30} return FAR;\n[ab]{1,30}$ return REST;\n\\n\n";
    relex_scanner *scanner = variant_compile(&automatic, spec, NULL);
    cr_expect_eq(relex_scanner_backend(scanner), RELEX_BACKEND_LAZY);
    cr_expect_not_null(relex_scanner_fallback_reason(scanner));

    /* Each line is one token, and the lines need more states than the cache holds. */
    test_random random = {1};
    test_bytes input = {0};
    transcript expected = {.status = RELEX_END};
    while (input.size < 400000) {
        uint32_t size = 31 + (uint32_t)test_random_below(&random, 2000);
        token_list_add(&expected.tokens, (noted_token){input.size, size, 1});
        for (uint32_t left = size; left > 0; left--)
            test_bytes_append(&input, left == 31 || test_random_one_in(&random, 2) ? "a" : "b", 1);
        test_bytes_printf(&input, "\n");
    }
    expect_none(
        find_difference(&expected, scanner, input, (scan_setup){0}, &(feeding){.chunk = 999}, 1),
        spec, "auto");
    transcript_free(&expected);
    test_bytes_free(&input);
    relex_scanner_release(scanner);

    relex_options *options = options_with(RELEX_OPTION_MAX_DFA_STATES, 1000);
    variant_apply(&table_variant, options);
    cr_expect_eq(relex_compile(spec, strlen(spec), "spec", options, &scanner, NULL),
                 RELEX_ERROR_LIMIT);
    relex_options_free(options);
}
