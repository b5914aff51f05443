#include "words.h"

#include <string.h>

enum { LINES = 5000 };

static const char spec[] =
    "%%\n[a-z]+=(?<value>[0-9]+) return PAIR;\n[a-z]+ return WORD;\n[ \\n]\n";
static const char line[] = "some width=1024 more\n";
static const struct {
    uint32_t rule, offset, size;
} tokens[] = {{2, 0, 4}, {1, 5, 10}, {2, 16, 4}};

relex_scanner *words_with(relex_option option, int64_t value)
{
    relex_options *options = relex_options_new();
    REQUIRE(options && relex_options_set(options, option, value) == RELEX_OK);
    relex_scanner *scanner;
    relex_status status = relex_compile(spec, strlen(spec), "words", options, &scanner, NULL);
    REQUIRE(status == RELEX_OK || status == RELEX_ERROR_BACKEND);
    relex_options_free(options);
    return scanner;
}

relex_scanner *begin_compile(relex_scanner *scanner)
{
    relex_scanner_expect(scanner, UINT64_C(1) << 40);
    return scanner;
}

static void check_value(relex_fields *fields, const relex_stream *stream, relex_token pair)
{
    const uint32_t *bounds;
    REQUIRE(relex_fields_locate(fields, relex_stream_scanner(stream), pair.rule, pair.text,
                                pair.size, &bounds) == RELEX_OK);
    REQUIRE(bounds && bounds[0] == 6 && bounds[1] == 10);
}

void check_stream(relex_stream *stream)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, line, LINES);
    relex_fields *fields = relex_fields_new();
    relex_stream_reset(stream);
    REQUIRE(fields && relex_stream_feed(stream, input.data, input.size) == RELEX_OK);
    relex_stream_finish(stream);
    relex_token token;
    for (size_t start = 0; start < input.size; start += sizeof line - 1) {
        for (size_t i = 0; i < TEST_COUNT_OF(tokens); i++) {
            REQUIRE(relex_stream_next(stream, &token) == RELEX_OK);
            REQUIRE(token.rule == tokens[i].rule && token.offset == start + tokens[i].offset &&
                    token.size == tokens[i].size);
            if (token.rule == 1)
                check_value(fields, stream, token);
        }
    }
    REQUIRE(relex_stream_next(stream, &token) == RELEX_END);
    relex_fields_free(fields);
    test_bytes_free(&input);
}

void check_tokens(const relex_scanner *scanner)
{
    relex_stream *stream;
    REQUIRE(scanner && relex_stream_new(scanner, &stream) == RELEX_OK);
    check_stream(stream);
    relex_stream_free(stream);
}

void expect_native(relex_scanner *scanner)
{
    REQUIRE(scanner);
    bool is_native = relex_scanner_wait(scanner, FOR_EVER);
    const char *reason = relex_scanner_fallback_reason(scanner);
    if (!is_native || reason)
        test_die("there is no native code: %s", reason ? reason : "and no reason");
    REQUIRE(!relex_scanner_is_compiling(scanner));
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES) > 0);
    check_tokens(scanner);
    relex_scanner_release(scanner);
}

void expect_tables(relex_scanner *scanner, const char *part_of_reason)
{
    REQUIRE(!relex_scanner_wait(scanner, FOR_EVER));
    const char *reason = relex_scanner_fallback_reason(scanner);
    if (!reason || !strstr(reason, part_of_reason))
        test_die("the reason lacks '%s': %s", part_of_reason, reason ? reason : "there is none");
    check_tokens(scanner);
    relex_scanner_release(scanner);
}
