/* Patterns against the naive matcher, as tokens of a stream on every back end. */
#include "fixture.h"
#include "naive.h"

#include <string.h>

enum { LONGEST = 5 };

static relex_stream *open_stream(const char *text, relex_backend backend)
{
    relex_spec *spec = parse(text, WITH({RELEX_OPTION_BACKEND, backend}));
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    relex_status status = relex_spec_compile(spec, &scanner, diagnostics);
    REQUIRE(status == RELEX_OK, "%s", take_messages(diagnostics));
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_diagnostics_free(diagnostics);
    relex_scanner_release(scanner);
    relex_spec_release(spec);
    return stream;
}

static void begin_input(relex_stream *stream, uint32_t condition, const char *text)
{
    relex_stream_reset(stream);
    REQUIRE(relex_stream_begin(stream, condition) == RELEX_OK &&
                relex_stream_feed(stream, text, strlen(text)) == RELEX_OK,
            "condition %u", condition);
    relex_stream_finish(stream);
}

static void check_tokens(relex_stream *stream, uint32_t rule, const naive *pattern,
                         const char *text)
{
    relex_token token;
    begin_input(stream, rule, text);
    for (size_t at = 0; text[at]; at += token.size) {
        uint64_t ends = naive_ends(pattern, text, at) >> (at + 1);
        size_t size = ends ? 64 - (size_t)__builtin_clzll(ends) : 1;
        REQUIRE(relex_stream_next(stream, &token) == RELEX_OK && token.offset == at &&
                    token.size == size && token.rule == (ends ? rule : 0),
                "%s on \"%s\", at %zu", pattern->text, text, at);
    }
    REQUIRE(relex_stream_next(stream, &token) == RELEX_END, "%s on \"%s\"", pattern->text, text);
}

/* Each pattern has a start condition of its own, so that one compile serves all. */
static void check_small_patterns(relex_backend backend, unsigned most_nodes)
{
    naive_pool pool = naive_all(most_nodes);
    test_bytes spec = {0};
    for (size_t i = 0; i < pool.count; i++)
        test_bytes_printf(&spec, "%%x C%zu\n", i);
    test_bytes_printf(&spec, "%%%%\n");
    for (size_t i = 0; i < pool.count; i++)
        test_bytes_printf(&spec, "<C%zu>%s return MATCH;\n", i, pool.items[i]->text);
    relex_stream *stream = open_stream(spec.data, backend);
    for (uint32_t i = 0; i < pool.count; i++) {
        char text[LONGEST + 1] = "";
        while (naive_next_string(text, "ab", LONGEST))
            check_tokens(stream, i + 1, pool.items[i], text);
    }
    relex_stream_free(stream);
    test_bytes_free(&spec);
    naive_pool_free(&pool);
}

static void check_trailing_context(relex_backend backend)
{
    static const char fortran[] =
        "%%\nDO/[A-Z0-9]*=[A-Z0-9]*, return DO;\n[A-Z][A-Z0-9]* return NAME;\n";
    static const struct {
        const char *spec, *input;
        uint32_t rule;
        size_t size;
    } cases[] = {
        {fortran, "DO5I=1,25", 1, 2},
        {fortran, "DO5I=1.25", 2, 4},
        {"%%\nmnm return A;\nmn/[^n] return B;\n", "mnm", 1, 3},
        {"%%\n[0-9]+/0 return A;\n", "1200", 1, 3},
        {"%%\na+/a+b return A;\n", "aaab", 1, 2},
        {"%%\nzx*/xy* return A;\n", "zxxy", 1, 2},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        relex_stream *stream = open_stream(cases[i].spec, backend);
        relex_token token;
        begin_input(stream, 0, cases[i].input);
        cr_assert_eq(relex_stream_next(stream, &token), RELEX_OK);
        cr_expect(token.rule == cases[i].rule && token.size == cases[i].size, "%s: rule %u, %zu",
                  cases[i].input, token.rule, token.size);
        relex_stream_free(stream);
    }
}

Test(streams, table)
{
    check_small_patterns(RELEX_BACKEND_TABLE, 4);
    check_trailing_context(RELEX_BACKEND_TABLE);
}

Test(streams, lazy)
{
    check_small_patterns(RELEX_BACKEND_LAZY, 4);
    check_trailing_context(RELEX_BACKEND_LAZY);
}

#ifdef WITH_JIT
Test(streams, jit)
{
    check_small_patterns(RELEX_BACKEND_JIT, 3);
    check_trailing_context(RELEX_BACKEND_JIT);
}
#endif
