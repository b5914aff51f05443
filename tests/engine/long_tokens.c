/* Streams that report a token which is too long, and go on at the next line. */
#include "suite.h"

#include <string.h>

TestSuite(long_tokens, .timeout = GENEROUS_TIMEOUT);

enum { MOST_BYTES = 100 };

static void note_error(void *context, const relex_stream_error *error)
{
    test_bytes_printf(context, "!%d@%zu:%zu ", error->status, (size_t)error->offset,
                      (size_t)error->line);
}

static bool note_tokens(void *context, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    for (size_t i = 0; i < relex_batch_count(batch); i++) {
        relex_token token = relex_batch_token(batch, i);
        test_bytes_printf(context, "%zu@%zu:%zu ", token.size, (size_t)token.offset,
                          (size_t)token.line);
    }
    return true;
}

static const char *pulled_text;

static size_t read_from(void *context, uint64_t offset, void *buffer, size_t size)
{
    (void)context;
    memcpy(buffer, pulled_text + offset, size);
    return size;
}

static test_bytes scan(const relex_scanner *scanner, test_bytes input, feeding way)
{
    test_bytes noted = {0};
    relex_stream *stream;
    ASSERT_OK(relex_stream_new(scanner, &stream));
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_POSITIONS, 1));
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_MAX_TOKEN_BYTES, MOST_BYTES));
    relex_stream_skip_long_tokens(stream, note_error, &noted);
    for (size_t at = 0; at < input.size; at += way.chunk) {
        uint64_t size = input.size - at < way.chunk ? input.size - at : way.chunk;
        pulled_text = input.data + at;
        if (!way.pulled)
            ASSERT_OK(relex_stream_feed(stream, input.data + at, size));
        relex_status status =
            way.pulled ? relex_stream_pull(stream, read_from, &size, way.threads, NULL, note_tokens,
                                           &noted)
                       : relex_stream_drain(stream, way.threads, NULL, note_tokens, &noted);
        REQUIRE(status == RELEX_NEED_INPUT);
    }
    relex_stream_finish(stream);
    REQUIRE(relex_stream_drain(stream, 1, NULL, note_tokens, &noted) == RELEX_END);
    relex_stream_free(stream);
    return noted;
}

/* Each line is one token. The last is too long, and has no newline. */
static void expect_long_lines_to_be_skipped(const relex_scanner *scanner, size_t bytes, feeding way)
{
    test_random random = {bytes};
    test_bytes input = {0};
    test_bytes expected = {0};
    for (size_t line = 1; input.size < bytes; line++) {
        bool is_long = input.size + 400 >= bytes || test_random_one_in(&random, bytes / 200);
        size_t size = is_long ? MOST_BYTES + 1 + test_random_below(&random, bytes / 10)
                              : 1 + test_random_below(&random, MOST_BYTES - 1);
        if (is_long)
            test_bytes_printf(&expected, "!%d@%zu:%zu ", RELEX_ERROR_LIMIT, input.size, line);
        else
            test_bytes_printf(&expected, "%zu@%zu:%zu ", size, input.size, line);
        test_bytes_repeat(&input, "x", size);
        test_bytes_repeat(&input, "\n", input.size + 1 < bytes);
    }
    test_bytes got = scan(scanner, input, way);
    cr_expect(strcmp(got.data, expected.data) == 0, "in chunks of %zu, on %u threads", way.chunk,
              way.threads);
    test_bytes_free(&got);
    test_bytes_free(&expected);
    test_bytes_free(&input);
}

static void check_every_feeding(relex_scanner *scanner)
{
    expect_long_lines_to_be_skipped(scanner, 5000, (feeding){.chunk = 1, .threads = 1});
    expect_long_lines_to_be_skipped(scanner, 90000, (feeding){.chunk = 7001, .threads = 1});
    for (int pulled = 0; pulled < 2; pulled++)
        expect_long_lines_to_be_skipped(
            scanner, 2000000, (feeding){.chunk = 1500000, .threads = 2, .pulled = pulled});
    relex_scanner_release(scanner);
}

Test(long_tokens, are_reported_in_their_place)
{
    EACH_HOST_VARIANT (way)
        check_every_feeding(variant_compile(way, "%%\n.+ return LINE;\n\\n ;\n", NULL));
}

Test(long_tokens, may_be_records)
{
    relex_patterns *patterns = relex_patterns_new();
    relex_spec *spec;
    relex_scanner *scanner;
    ASSERT_OK(relex_patterns_add(patterns, RELEX_DIALECT_PCRE, "x$", 2));
    ASSERT_OK(relex_spec_parse_patterns(patterns, NULL, &spec, NULL));
    ASSERT_OK(relex_spec_compile(spec, &scanner, NULL));
    check_every_feeding(scanner);
    relex_spec_release(spec);
    relex_patterns_free(patterns);
}

Test(long_tokens, leave_no_start_condition_behind)
{
    relex_stream *stream = open_stream(&table_variant,
                                       "%option stack\n%x IN\n%%\n[(] yy_push_state(IN);\n"
                                       "<IN>[^)]+ return INNER;\n[a-z]+ return WORD;\n\\n ;\n",
                                       NULL);
    test_bytes noted = {0};
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_MAX_TOKEN_BYTES, 6));
    relex_stream_skip_long_tokens(stream, note_error, &noted);
    expect_answer(stream, "a(b\ncdefgh\nij\n", "WORD\"a\" WORD\"ij\"");
    cr_expect_str_eq(noted.data, "!-5@2:0 ");
    cr_expect_eq(relex_stream_stack_depth(stream), 0);
    test_bytes_free(&noted);
    relex_stream_free(stream);
}
