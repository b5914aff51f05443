/* One input on several threads gives the tokens of one thread. */
#include "harness/case_file.h"
#include "harness/model.h"
#include "threads_suite.h"
#include "traps.h"

#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

/* ThreadSanitizer is some twenty times slower, so it takes a sample of the long lists. */
#if defined(__has_feature)
#define THREAD_SANITIZER __has_feature(thread_sanitizer)
#endif
#if defined(__SANITIZE_THREAD__) || THREAD_SANITIZER
enum { STRIDE = 7 };
#else
enum { STRIDE = 1 };
#endif

/* Pieces run the kernels that the other suites cover, so few variants need all this input. */
static void check_on_threads(const char *spec, relex_options *options, test_bytes input,
                             scan_setup setup, const char *subject, test_random *random)
{
    relex_scanner *scanner = variant_compile(&table_variant, spec, options);
    transcript expected = transcript_of(scanner, input, setup, (feeding){0});
    expect_on_threads(&expected, scanner, input, setup, subject, &table_variant);
    relex_scanner_release(scanner);
    EACH_HOST_VARIANT (way) {
        if (!test_random_one_in(random, 6))
            continue;
        scanner = variant_compile(way, spec, options);
        expect_on_threads(&expected, scanner, input, setup, subject, way);
        relex_scanner_release(scanner);
    }
    transcript_free(&expected);
}

static void check_case(const engine_case *test)
{
    if (test->spec.size % STRIDE != 0)
        return;
    test_bytes input = case_long_input(test, THREAD_INPUT_BYTES);
    test_random random = {test->spec.size};
    scan_setup setup = test->setup;
    if (setup.stop_offset)
        setup.stop_offset += input.size / 3 * 2;
    check_on_threads(test->spec.data, test->options, input, setup, test->place, &random);
    test_bytes_free(&input);
}

void drain_runs_the_cases(void)
{
    size_t count = 0;
    const case_path *paths = case_paths(&count);
    for (size_t i = 0; i < count; i++)
        case_file_visit(paths[i].text, check_case);
}

void drain_takes_linear_time(void)
{
    for (size_t trap = 0; trap < TRAP_COUNT; trap += STRIDE)
        expect_linear(trap, (feeding){.threads = 3});
}

void drain_runs_random_specs(void)
{
    static const unsigned features[] = {0, MODEL_CONDITIONS | MODEL_ANCHORS,
                                        MODEL_CONDITIONS | MODEL_STACK | MODEL_MORE,
                                        MODEL_CONDITIONS | MODEL_VARIABLE_TAILS | MODEL_LESS};
    for (uint64_t seed = 0; seed < 4 * TEST_COUNT_OF(features); seed += STRIDE) {
        test_random random = {seed};
        model *made = model_new(&random, features[seed % TEST_COUNT_OF(features)]);
        test_bytes input = model_input(made, &random, THREAD_INPUT_BYTES);
        check_on_threads(made->spec.data, NULL, input, (scan_setup){0}, made->spec.data, &random);
        test_bytes_free(&input);
        model_free(made);
    }
}

static const char quoted[] = "%%\n\\\"[^\"]*\\\" return STRING;\n[a-z]+ return WORD;\n[ \\n]\n";

void drain_mends_tokens_that_span_pieces(void)
{
    test_bytes input = {0};
    for (size_t lines = 20; lines < 200000; lines *= 9) {
        test_bytes_printf(&input, "\"");
        test_bytes_repeat(&input, "in a string\n", lines);
        test_bytes_printf(&input, "\"");
        test_bytes_repeat(&input, "out\n", 30000);
    }
    test_random random = {1};
    check_on_threads(quoted, NULL, input, (scan_setup){0}, "long strings", &random);
    check_on_threads(quoted, NULL, input, (scan_setup){.max_token_bytes = 500000},
                     "a string past the limit", &random);
    test_bytes_free(&input);
}

/* A scout that sets out inside a comment is right again after it, and so gets its second chance. */
void drain_mends_guesses_that_come_right(void)
{
    static const char spec[] = "%x IN\n%%\n\\< yy_push_state(IN);\n<IN>\\> yy_pop_state();\n"
                               "<IN>[^>]+ return COMMENT;\n[a-z]+ return WORD;\n[ \\n]\n";
    test_random random = {1};
    test_bytes input = {0};
    while (input.size < 4 * (size_t)THREAD_INPUT_BYTES) {
        test_bytes_printf(&input, "a few words <");
        test_bytes_repeat(&input, "in a comment\n", test_random_below(&random, 2000));
        test_bytes_printf(&input, ">");
    }
    check_on_threads(spec, NULL, input, (scan_setup){0}, "comments", &random);
    test_bytes_free(&input);
}

void pull_loses_nothing_to_short_reads(void)
{
    test_random random = {1};
    test_bytes input = {0};
    while (input.size < 3 * (size_t)THREAD_INPUT_BYTES) {
        test_bytes_repeat(&input, "out\n", test_random_below(&random, 9000));
        test_bytes_printf(&input, "\"");
        test_bytes_repeat(&input, "in\n", test_random_below(&random, 9000));
        test_bytes_printf(&input, "\"");
    }
    relex_scanner *scanner = variant_compile(&table_variant, quoted, NULL);
    transcript expected = transcript_of(scanner, input, (scan_setup){0}, (feeding){0});
    for (size_t every = 2; every < 14; every += STRIDE) {
        feeding way = {.short_read = every,
                       .chunk = input.size,
                       .threads = 1 + every % 3,
                       .pulled = true,
                       .positions = true};
        expect_none(find_difference(&expected, scanner, input, (scan_setup){0}, &way, 1), quoted,
                    "short reads");
    }
    transcript_free(&expected);
    relex_scanner_release(scanner);
    test_bytes_free(&input);
}

enum { WORKERS = 4 };

typedef struct tally {
    const char *input;
    const relex_batch *worked_on[WORKERS];
    atomic_size_t worked;
    atomic_bool second_has_worked;
    size_t committed, mismatches, stop_after;
    size_t commits_after_stop;
} tally;

static size_t read_at(void *context, uint64_t offset, void *buffer, size_t size)
{
    memcpy(buffer, ((const tally *)context)->input + offset, size);
    return size;
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    tally *sums = context;
    /* On a busy machine the others could finish the input before the second thread first runs. */
    if (worker == 1)
        sums->second_has_worked = true;
    else if (!sums->second_has_worked)
        usleep(50000);
    sums->worked_on[worker] = batch;
    sums->worked += relex_batch_count(batch);
    return true;
}

/* Nothing here is atomic: ThreadSanitizer reports two commits that overlap. */
static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    tally *sums = context;
    sums->mismatches += sums->worked_on[worker] != batch;
    sums->mismatches += relex_batch_token(batch, 0).offset != 4 * sums->committed;
    sums->commits_after_stop += sums->committed >= sums->stop_after;
    sums->committed += relex_batch_count(batch);
    return sums->committed < sums->stop_after;
}

static bool note_worker(void *highest, unsigned worker, const relex_batch *batch)
{
    (void)batch;
    if (worker > *(unsigned *)highest)
        *(unsigned *)highest = worker;
    return true;
}

void drain_uses_at_most_64_threads(void)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, "asinglelongwordthatistherestofitsline\n", 1000000);
    relex_stream *stream = open_stream(&table_variant, quoted, NULL);
    unsigned highest = 0;
    ASSERT_OK(relex_stream_feed(stream, input.data, input.size));
    REQUIRE(relex_stream_drain(stream, 1000, NULL, note_worker, &highest) == RELEX_NEED_INPUT);
    CHECK(highest > 0 && highest < 64, "worker %u committed", highest);
    relex_stream_free(stream);
    test_bytes_free(&input);
}

typedef struct endless_text {
    test_bytes period; /* several times over, so that any read is one copy */
    size_t period_bytes;
    _Atomic uint64_t tokens, sum_of_ends;
    _Atomic uint32_t longest_batch;
} endless_text;

static size_t read_endless(void *context, uint64_t offset, void *buffer, size_t size)
{
    const endless_text *text = context;
    REQUIRE(size <= text->period.size - text->period_bytes);
    memcpy(buffer, text->period.data + offset % text->period_bytes, size);
    return size;
}

static bool add_up(void *context, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    endless_text *text = context;
    size_t count = relex_batch_count(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    uint64_t sum = count * relex_batch_offset(batch);
    for (size_t i = 0; i < count; i++)
        sum += ends[i];
    text->tokens += count;
    text->sum_of_ends += sum;
    if (ends[count - 1] > text->longest_batch)
        text->longest_batch = ends[count - 1];
    return true;
}

/* Without a commit, and on this much input, pieces are larger. Most of them start inside a comment.
 */
void pull_takes_large_pieces_of_a_long_input(void)
{
    enum { PERIODS = 23000 };
    test_bytes period = {0};
    test_bytes_printf(&period, "<");
    test_bytes_repeat(&period, "in a comment, where each line is skipped\n", 75);
    test_bytes_printf(&period, ">\n");
    endless_text text = {.period_bytes = period.size};
    test_bytes_repeat(&text.period, period.data, 500);
    relex_stream *stream =
        open_stream(&table_variant, "%%\n\\<[^>]*\\>\\n return COMMENT;\n[^<\\n]+|\\n\n", NULL);
    uint64_t size = PERIODS * period.size;
    REQUIRE(relex_stream_pull(stream, read_endless, &size, 2, add_up, NULL, &text) ==
            RELEX_NEED_INPUT);
    REQUIRE(text.tokens == PERIODS && text.longest_batch > 900000);
    REQUIRE(text.sum_of_ends == period.size * PERIODS * (PERIODS + 1) / 2);
    relex_stream_free(stream);
    test_bytes_free(&text.period);
    test_bytes_free(&period);
}

void drain_commits_each_batch_after_its_work_and_stops_when_told(void)
{
    enum { WORDS = 1000000 };
    test_bytes input = {0};
    test_bytes_repeat(&input, "abc\n", WORDS);
    relex_stream *stream = open_stream(&table_variant, quoted, NULL);

    tally half = {.stop_after = WORDS / 2};
    ASSERT_OK(relex_stream_feed(stream, input.data, input.size));
    REQUIRE(relex_stream_drain(stream, WORKERS, work, commit, &half) == RELEX_STOPPED);
    REQUIRE(half.mismatches == 0 && half.commits_after_stop == 0 && half.committed < WORDS);

    tally all = {.stop_after = SIZE_MAX};
    relex_stream_reset(stream);
    ASSERT_OK(relex_stream_feed(stream, input.data, input.size));
    REQUIRE(relex_stream_drain(stream, WORKERS, work, commit, &all) == RELEX_NEED_INPUT);
    REQUIRE(all.mismatches == 0 && all.committed == WORDS && all.worked == WORDS);
    CHECK(all.worked_on[1], "only the caller's thread worked");

    tally pulled = {.input = input.data, .stop_after = WORDS / 2};
    uint64_t size = input.size;
    relex_stream_reset(stream);
    REQUIRE(relex_stream_pull(stream, read_at, &size, WORKERS, work, commit, &pulled) ==
            RELEX_STOPPED);
    REQUIRE(pulled.mismatches == 0 && pulled.commits_after_stop == 0 && pulled.committed < WORDS);

    relex_stream_reset(stream);
    relex_stream_finish(stream);
    REQUIRE(relex_stream_pull(stream, read_at, &size, 1, NULL, NULL, &pulled) == RELEX_ERROR_USAGE);
    REQUIRE(size == 0 && relex_stream_drain(stream, WORKERS, NULL, NULL, NULL) == RELEX_END);
    relex_stream_free(stream);
    test_bytes_free(&input);
}
