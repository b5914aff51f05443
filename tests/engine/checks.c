#include "checks.h"

#include <stdlib.h>
#include <string.h>

void expect_none(char *difference, const char *subject, const char *witness)
{
    CHECK(!difference, "%s\n[%s] %s", subject, witness, difference);
    free(difference);
}

void expect_on_lanes(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                     scan_setup setup, const char *subject, const variant *way)
{
    static const feeding ways[] = {
        {.edge = TEST_GUARD_END},
        {.edge = TEST_GUARD_START, .by_token = true, .positions = true},
        {.chunk = 60000, .seed = 1, .positions = true},
        {.chunk = 200, .seed = 2},
    };
    /* The CPU changes only the kernels, and one buffer takes them through all they do. */
    size_t count = way->cpu ? 1 : TEST_COUNT_OF(ways);
    expect_none(find_difference(expected, scanner, input, setup, ways, count), subject, way->name);
}

void expect_on_threads(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                       scan_setup setup, const char *subject, const variant *way)
{
    static const feeding ways[] = {
        {.threads = 2, .positions = true},
        {.threads = 5, .chunk = 600001},
        {.threads = 3, .chunk = 700001, .pulled = true, .positions = true, .first_offset = 77},
    };
    expect_none(find_difference(expected, scanner, input, setup, ways, TEST_COUNT_OF(ways)),
                subject, way->name);
}

void expect_tokens_of_flex(const char *spec, test_bytes input)
{
    test_flex *flex = test_flex_new(spec, strlen(spec), true);
    transcript expected = transcript_of_flex(flex, 0, input, false);
    EACH_HOST_VARIANT (way) {
        relex_scanner *scanner = variant_compile(way, spec, NULL);
        expect_on_lanes(&expected, scanner, input, (scan_setup){0}, "against flex", way);
        relex_scanner_release(scanner);
    }
    transcript_free(&expected);
    test_flex_free(flex);
}

relex_stream *open_stream(const variant *way, const char *spec, relex_options *options)
{
    relex_scanner *scanner = variant_compile(way, spec, options);
    relex_stream *stream = NULL;
    ASSERT_OK(relex_stream_new(scanner, &stream));
    relex_scanner_release(scanner);
    return stream;
}

void expect_tokens(relex_stream *stream, const char *expected, relex_status status)
{
    test_bytes got = {0};
    test_bytes_append(&got, "", 0);
    relex_status last = RELEX_OK;
    for (relex_token token; (last = relex_stream_next(stream, &token)) == RELEX_OK;) {
        test_bytes_printf(&got, got.size ? " %s" : "%s", token.kind_name);
        append_quoted(&got, token.text, token.size);
    }
    CHECK(strcmp(got.data, expected) == 0 && last == status,
          "back end %d\n  expected %s, then \"%s\"\n  got      %s, then \"%s\"",
          relex_scanner_backend(relex_stream_scanner(stream)), expected, relex_status_text(status),
          got.data, relex_status_text(last));
    test_bytes_free(&got);
}

void expect_answer(relex_stream *stream, const char *chunk, const char *expected)
{
    ASSERT_OK(relex_stream_feed(stream, chunk, strlen(chunk)));
    expect_tokens(stream, expected, RELEX_NEED_INPUT);
}

size_t count_mappings(const char *text)
{
    test_bytes maps = test_file_read("/proc/self/maps");
    size_t count = 0;
    for (char *unread = maps.data; unread;)
        count += strstr(strsep(&unread, "\n"), text) != NULL;
    test_bytes_free(&maps);
    return count;
}
