/* Threads that share one scanner while its states are made, dropped and compiled. */
#include "checks.h"
#include "threads_suite.h"

#include <pthread.h>
#include <string.h>

enum { THREADS = 3, LINES = 4000 };

static const char exploding_spec[] = "%%\n(a|b)*a(a|b){30} return FAR;\n"
                                     "[a-z]+ return WORD;\n[0-9]+ return NUMBER;\n[ \\n]\n";

/* Words of up to `longest` letters, and numbers. */
static test_bytes words_and_numbers(test_random *random, size_t longest, transcript *expected)
{
    test_bytes input = {0};
    *expected = (transcript){.status = RELEX_END};
    while (input.size < THREAD_INPUT_BYTES) {
        bool is_word = test_random_one_in(random, 2);
        uint32_t size = 1 + (uint32_t)test_random_below(random, longest);
        token_list_add(&expected->tokens, (noted_token){input.size, size, is_word ? 2 : 3});
        for (; size > 0; size--)
            test_bytes_append(&input, is_word ? &"abc"[test_random_below(random, 3)] : "7", 1);
        test_bytes_append(&input, &(char){"  \n"[test_random_below(random, 3)]}, 1);
    }
    return input;
}

static void scan_words(const relex_scanner *scanner, test_random *random, size_t longest)
{
    transcript expected;
    test_bytes input = words_and_numbers(random, longest, &expected);
    expect_none(find_difference(&expected, scanner, input, (scan_setup){0},
                                &(feeding){.threads = THREADS}, 1),
                exploding_spec, "hot states");
    transcript_free(&expected);
    test_bytes_free(&input);
}

void a_dfa_that_is_too_large_runs_on_its_hot_states(void)
{
    static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
    relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, 1);
    ASSERT_OK(relex_options_set(options, RELEX_OPTION_MAX_DFA_STATES, 100));
    relex_scanner *scanner = variant_compile(&automatic, exploding_spec, options);
    REQUIRE(relex_scanner_backend(scanner) == RELEX_BACKEND_LAZY);
    test_random random = {1};
    do
        scan_words(scanner, &random, 3);
    while (WITH_JIT && relex_scanner_backend(scanner) != RELEX_BACKEND_JIT);
    uint64_t states = relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES);
    REQUIRE(states > 0);

    scan_words(scanner, &random, 8);
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES) > states);
    REQUIRE(!relex_scanner_simulation_reason(scanner));
    relex_scanner_release(scanner);
    relex_options_free(options);
}

/* ---- Patterns ---- */

static const char *const patterns[] = {"a[ab]{7} (?<far>\\d+)$",
                                       "\\b(?<word>b[ab]*+) .*?(?<!\\d)7"};

typedef struct reader {
    const relex_scanner *scanner;
    uint64_t seed;
    pthread_t thread;
} reader;

/* Each line is a word of a and b, and a number. The bounds are those of the capture. */
static void check_line(relex_fields *fields, const relex_batch *batch, size_t index)
{
    relex_token line = relex_batch_token(batch, index);
    uint32_t blank = (uint32_t)((const char *)memchr(line.text, ' ', line.size) - line.text);
    bool is_far = blank >= 8 && line.text[blank - 8] == 'a';
    bool is_word = !is_far && line.text[0] == 'b' && line.text[blank + 1] == '7';
    REQUIRE(line.rule == (is_far ? 1U : is_word ? 2 : 0));
    const uint32_t *bounds;
    ASSERT_OK(relex_fields_locate_token(fields, batch, index, &bounds));
    REQUIRE(!is_far || (bounds[0] == blank + 1 && bounds[1] == line.size));
    REQUIRE(!is_word || (bounds[0] == 0 && bounds[1] == blank));
}

static void *read_lines(void *argument)
{
    const reader *self = argument;
    test_random random = {self->seed};
    test_bytes input = {0};
    for (size_t line = 0; line < LINES; line++) {
        for (size_t size = 1 + test_random_below(&random, 30); size > 0; size--)
            test_bytes_append(&input, &(char){"ab"[test_random_below(&random, 2)]}, 1);
        test_bytes_printf(&input, " %zu%s\n", 600 + test_random_below(&random, 200),
                          test_random_one_in(&random, 4) ? "\r" : "");
    }
    relex_stream *stream;
    relex_fields *fields = relex_fields_new();
    ASSERT_OK(relex_stream_new(self->scanner, &stream));
    ASSERT_OK(relex_stream_feed(stream, input.data, input.size));
    relex_stream_finish(stream);
    size_t count = 0;
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_CAPTURES, self->seed % 4 != 0));
    for (const relex_batch *batch; relex_stream_next_batch(stream, &batch) == RELEX_OK;)
        for (size_t i = 0; i < relex_batch_count(batch); i++, count++)
            check_line(fields, batch, i);
    REQUIRE(count == LINES);
    relex_stream_free(stream);
    relex_fields_free(fields);
    test_bytes_free(&input);
    return NULL;
}

static relex_scanner *compile_patterns(relex_backend backend, int64_t cache_bytes)
{
    relex_options *options = options_with(RELEX_OPTION_BACKEND, backend);
    ASSERT_OK(relex_options_set(options, RELEX_OPTION_LAZY_CACHE_BYTES, cache_bytes));
    ASSERT_OK(relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD, 1 << 16));
    if (backend != RELEX_BACKEND_AUTO)
        ASSERT_OK(relex_options_set(options, RELEX_OPTION_BACKTRACKER, RELEX_USE_NEVER));
    relex_patterns *list = relex_patterns_new();
    for (size_t i = 0; i < TEST_COUNT_OF(patterns); i++)
        ASSERT_OK(relex_patterns_add(list, RELEX_DIALECT_PCRE, patterns[i], strlen(patterns[i])));
    relex_spec *spec;
    relex_scanner *scanner;
    ASSERT_OK(relex_spec_parse_patterns(list, options, &spec, NULL));
    ASSERT_OK(relex_spec_compile(spec, &scanner, NULL));
    relex_spec_release(spec);
    relex_patterns_free(list);
    relex_options_free(options);
    return scanner;
}

static void share_scanner(relex_backend backend, int64_t cache_bytes, bool overruns)
{
    relex_scanner *scanner = compile_patterns(backend, cache_bytes);
    reader readers[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        readers[i] = (reader){.scanner = scanner, .seed = i + 1};
        REQUIRE(pthread_create(&readers[i].thread, NULL, read_lines, &readers[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(readers[i].thread, NULL);
    const char *reason = relex_scanner_simulation_reason(scanner);
    REQUIRE(overruns ? reason && strstr(reason, "rule 1") : !reason);
    REQUIRE(backend != RELEX_BACKEND_JIT ||
            relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES) > 0);
    relex_scanner_release(scanner);
}

void threads_share_the_states_of_patterns(void)
{
    share_scanner(RELEX_BACKEND_AUTO, 8 << 20, false);
    share_scanner(RELEX_BACKEND_TABLE, 8 << 10, true);
    if (WITH_JIT)
        share_scanner(RELEX_BACKEND_JIT, 8 << 20, false);
}
