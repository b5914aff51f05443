/* What a stream promises beyond its tokens: when they come, and what its calls do. */
#include "suite.h"

#include <stdlib.h>
#include <string.h>

TestSuite(streams, .timeout = GENEROUS_TIMEOUT);

static const char words[] = "%x OTHER\n"
                            "%%\n"
                            "^#       return FIRST;\n"
                            "[a-z]+   return WORD;\n"
                            "[<]=?    return LESS;\n"
                            "[0-9]/%  return PERCENT;\n"
                            "!        BEGIN(OTHER);\n"
                            "\\n      return LINE;\n"
                            "\" \"+\n"
                            "<OTHER><<EOF>> return UNCLOSED;\n";

Test(streams, a_token_comes_as_soon_as_nothing_can_change_it)
{
    EACH_HOST_VARIANT (way) {
        relex_stream *stream = open_stream(way, words, NULL);
        expect_answer(stream, "ab", "");
        expect_answer(stream, "", "");
        expect_answer(stream, "c\n", "WORD\"abc\" LINE\"\\n\"");
        expect_answer(stream, "<", "");
        expect_answer(stream, "=", "LESS\"<=\"");
        expect_answer(stream, "?", "unmatched\"?\"");
        expect_answer(stream, "5", "");
        expect_answer(stream, "%", "PERCENT\"5\" unmatched\"%\"");
        expect_answer(stream, "z", "");
        relex_stream_finish(stream);
        expect_tokens(stream, "WORD\"z\"", RELEX_END);
        relex_stream_free(stream);
    }
}

Test(streams, a_long_chunk_gives_its_last_token_at_once_too)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, " ", LANE_INPUT_BYTES);
    test_bytes_printf(&input, "end\n");
    EACH_HOST_VARIANT (way) {
        relex_stream *stream = open_stream(way, words, NULL);
        expect_answer(stream, input.data, "WORD\"end\" LINE\"\\n\"");
        relex_stream_free(stream);
    }
    test_bytes_free(&input);
}

Test(streams, flush_ends_the_pending_token_and_goes_on)
{
    EACH_HOST_VARIANT (way) {
        relex_stream *stream = open_stream(way, words, NULL);
        expect_answer(stream, "ab", "");
        relex_stream_flush(stream);
        expect_tokens(stream, "WORD\"ab\"", RELEX_NEED_INPUT);
        relex_stream_flush(stream);
        expect_tokens(stream, "", RELEX_NEED_INPUT);
        expect_answer(stream, "#c", "unmatched\"#\"");
        expect_answer(stream, "d\n", "WORD\"cd\" LINE\"\\n\"");
        ASSERT_OK(relex_stream_feed(stream, "#5", 2));
        relex_stream_flush(stream);
        expect_tokens(stream, "FIRST\"#\" unmatched\"5\"", RELEX_NEED_INPUT);
        cr_expect_eq(relex_stream_offset(stream), 8);
        relex_stream_free(stream);
    }
}

Test(streams, reset_forgets_the_input_and_keeps_the_settings)
{
    relex_stream *stream = open_stream(&table_variant, words, NULL);
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_POSITIONS, 1));
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_MAX_TOKEN_BYTES, 4));
    ASSERT_OK(relex_stream_push(stream, 0));
    ASSERT_OK(relex_stream_feed(stream, "\n <abcdefgh", 11));
    expect_tokens(stream, "LINE\"\\n\" LESS\"<\"", RELEX_ERROR_LIMIT);
    const relex_stream_error *error = relex_stream_get_error(stream);
    cr_expect(error->offset == 3 && error->line == 2 && error->column == 3);

    relex_stream_reset(stream);
    cr_expect_null(relex_stream_get_error(stream));
    cr_expect_eq(relex_stream_stack_depth(stream), 0);
    expect_answer(stream, "ab", "");
    relex_stream_reset(stream);
    ASSERT_OK(relex_stream_feed(stream, "#abcdefgh", 9));
    relex_token token;
    ASSERT_OK(relex_stream_next(stream, &token));
    cr_expect(token.rule == 1 && token.offset == 0 && token.line == 1 && token.column == 1);
    expect_tokens(stream, "", RELEX_ERROR_LIMIT);
    relex_stream_free(stream);
}

Test(streams, calls_out_of_order_are_refused_and_lose_nothing)
{
    relex_stream *stream = open_stream(&table_variant, words, NULL);
    expect_tokens(stream, "", RELEX_NEED_INPUT);
    cr_expect_eq(relex_stream_set(stream, (relex_setting)99, 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_set(stream, RELEX_SETTING_SWAP_POINT, 2), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_set(stream, RELEX_SETTING_MAX_TOKEN_BYTES, (1U << 30) + 1),
                 RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_begin(stream, 2), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_push(stream, RELEX_NOT_FOUND), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_pop(stream), RELEX_ERROR_EMPTY_STACK);
    cr_expect_eq(relex_stream_less(stream, 0), RELEX_ERROR_USAGE);

    ASSERT_OK(relex_stream_feed(stream, "a\nb", 3));
    cr_expect_eq(relex_stream_feed(stream, "c", 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_set(stream, RELEX_SETTING_FIRST_OFFSET, 5), RELEX_ERROR_USAGE);
    expect_tokens(stream, "WORD\"a\" LINE\"\\n\"", RELEX_NEED_INPUT);
    cr_expect_eq(relex_stream_set(stream, RELEX_SETTING_POSITIONS, 1), RELEX_ERROR_USAGE);
    relex_stream_finish(stream);
    cr_expect_eq(relex_stream_feed(stream, "c", 1), RELEX_ERROR_USAGE);
    expect_tokens(stream, "WORD\"b\"", RELEX_END);
    relex_stream_free(stream);
}

Test(streams, tokens_point_into_the_chunk)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, "some words\n", LANE_INPUT_BYTES / 10);
    EACH_HOST_VARIANT (way) {
        relex_stream *stream = open_stream(way, words, NULL);
        expect_answer(stream, "seam", "");
        ASSERT_OK(relex_stream_feed(stream, input.data, input.size));
        size_t copied = 0;
        size_t count = 0;
        for (relex_token token; relex_stream_next(stream, &token) == RELEX_OK; count++)
            copied += token.offset < 4 || token.text != input.data + (token.offset - 4);
        cr_expect(copied > 0 && copied < count / 10, "%s: %zu of %zu", way->name, copied, count);
        relex_stream_free(stream);
    }
    test_bytes_free(&input);
}

Test(streams, a_scanner_describes_its_rules)
{
    relex_scanner *scanner = variant_compile(&table_variant, words, NULL);
    cr_expect_eq(relex_scanner_rule_count(scanner), 8);
    cr_expect_null(relex_scanner_rule(scanner, 8));
    cr_expect_str_eq(relex_scanner_kind_name(scanner, 0), "unmatched");
    const relex_rule *word = relex_scanner_rule(scanner, 2);
    cr_expect(word->line == 4 && !word->skipped && !word->needs_host);
    cr_expect_eq(relex_scanner_find_kind(scanner, "WORD"), word->kind);
    cr_expect_eq(relex_scanner_find_kind(scanner, "NONE"), RELEX_NOT_FOUND);
    cr_expect(relex_scanner_rule(scanner, 5)->skipped);
    cr_expect_eq(relex_scanner_condition_count(scanner), 2);
    cr_expect_eq(relex_scanner_end_kind(scanner, 0), RELEX_NOT_FOUND);
    cr_expect_str_eq(relex_scanner_kind_name(scanner, relex_scanner_end_kind(scanner, 1)),
                     "UNCLOSED");
    relex_scanner_release(scanner);
}

Test(streams, a_route_for_an_unknown_kind_fails_the_compile)
{
    relex_options *options = relex_options_new();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    ASSERT_OK(relex_options_route(options, "WROD", RELEX_ROUTE_DROP));
    relex_scanner *scanner = NULL;
    cr_expect_lt(relex_compile(words, strlen(words), "spec", options, &scanner, diagnostics), 0);
    cr_expect_null(scanner);
    cr_assert_gt(relex_diagnostics_count(diagnostics), 0);
    cr_expect_not_null(strstr(relex_diagnostics_get(diagnostics, 0)->message, "WROD"));
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
}

/* Where the error falls is the engine's choice, but it is one choice. */
static void expect_one_outcome(const char *spec, const char *text, scan_setup setup,
                               relex_status status)
{
    static const feeding ways[] = {{0}, {.chunk = 1}, {.chunk = 5, .by_token = true}};
    test_bytes input = {0};
    test_bytes_printf(&input, "%s", text);
    relex_scanner *reference = variant_compile(&table_variant, spec, NULL);
    transcript expected = transcript_of(reference, input, setup, ways[0]);
    cr_expect_eq(expected.status, status, "%s ended with %d", spec, expected.status);
    EACH_HOST_VARIANT (way) {
        relex_scanner *scanner = variant_compile(way, spec, NULL);
        expect_none(find_difference(&expected, scanner, input, setup, ways, TEST_COUNT_OF(ways)),
                    spec, way->name);
        relex_scanner_release(scanner);
    }
    transcript_free(&expected);
    relex_scanner_release(reference);
    test_bytes_free(&input);
}

Test(streams, empty_tokens_that_go_round_in_a_circle_are_an_error)
{
    expect_one_outcome("%x X\n%%\nb { yyless(0); BEGIN(X); return IN; }\n"
                       "<X>b { yyless(0); BEGIN(INITIAL); }\n",
                       "aab", (scan_setup){0}, RELEX_ERROR_EMPTY_TOKEN);
    expect_one_outcome("%option stack\n%x X\n%%\nb { yyless(0); yy_push_state(X); }\n"
                       "<X>b { yyless(0); yy_pop_state(); }\n",
                       "aab", (scan_setup){0}, RELEX_ERROR_EMPTY_TOKEN);
}

Test(streams, yyless_cannot_give_back_what_yymore_kept_for_ever)
{
    static const char spec[] = "%%\na yymore();\nb { yyless(0); return B; }\n";
    relex_stream *stream = open_stream(&table_variant, spec, NULL);
    ASSERT_OK(relex_stream_feed(stream, "aab", 3));
    relex_stream_finish(stream);
    relex_token token;
    relex_status status = RELEX_OK;
    for (int i = 0; i < 1000 && status == RELEX_OK; i++)
        status = relex_stream_next(stream, &token);
    cr_expect_neq(status, RELEX_OK);
    relex_stream_free(stream);
}

/* Each limit and each stop, from well before the longest token's size to well after. */
Test(streams, limits_and_stops_fall_alike_for_any_chunking)
{
    static const char spec[] = "%%\n[a-z]+ return WORD;\n[<][a-z]*> return TAG;\n[ \\n]+\n";
    static const feeding ways[] = {{0}, {.chunk = 1}, {.chunk = 7}, {.chunk = 20000, .seed = 3}};
    test_bytes input = {0};
    test_bytes_repeat(&input, "ab <c> <de\n", 3000);
    size_t middle = input.size;
    test_bytes_printf(&input, "<abcdefghi> abcdefghijkl <abcdefghijklm ");
    test_bytes_repeat(&input, "ab <c> <de\n", 1000);
    test_bytes_printf(&input, "abcdefghijklmnopq");
    relex_scanner *reference = variant_compile(variant_next(NULL), spec, NULL);
    EACH_HOST_VARIANT (way) {
        relex_scanner *scanner = variant_compile(way, spec, NULL);
        for (uint64_t n = 0; n < 20; n++) {
            scan_setup setup = n < 10 ? (scan_setup){.max_token_bytes = 10 + n}
                                      : (scan_setup){.stop_offset = middle + n - 12};
            transcript expected = transcript_of(reference, input, setup, ways[0]);
            expect_none(
                find_difference(&expected, scanner, input, setup, ways, TEST_COUNT_OF(ways)),
                n < 10 ? "the token limit" : "the stop offset", way->name);
            transcript_free(&expected);
        }
        relex_scanner_release(scanner);
    }
    relex_scanner_release(reference);
    test_bytes_free(&input);
}

static const char hosted[] = "%x RAW\n"
                             "%%\n"
                             "@[a-z]+     enter(yytext);\n"
                             "[a-z]+      return WORD;\n"
                             "<RAW>[a-z]  return LETTER;\n"
                             "<RAW>;      { leave(); return END; }\n"
                             "<*>[ \\n]\n";

/* Pushes at each @word, keeping two bytes of it, and pops at each END. */
static void act_as_host(relex_stream *stream, const relex_token *token)
{
    if (token->rule == 1) {
        cr_assert_eq(relex_stream_offset(stream), token->offset + token->size);
        cr_assert_eq(relex_stream_less(stream, token->size + 1), RELEX_ERROR_USAGE);
        ASSERT_OK(relex_stream_less(stream, 2));
        ASSERT_OK(relex_stream_push(stream, 1));
    } else if (token->rule == 4) {
        ASSERT_OK(relex_stream_pop(stream));
    }
}

static void check_host(const relex_scanner *scanner, test_bytes input, size_t chunk,
                       const char *expected)
{
    relex_stream *stream = NULL;
    ASSERT_OK(relex_stream_new(scanner, &stream));
    ASSERT_OK(relex_stream_set(stream, RELEX_SETTING_POSITIONS, 1));
    test_bytes got = {0};
    for (size_t at = 0; at < input.size; at += chunk) {
        ASSERT_OK(relex_stream_feed(stream, input.data + at,
                                    chunk < input.size - at ? chunk : input.size - at));
        for (relex_token token; relex_stream_next(stream, &token) == RELEX_OK;) {
            test_bytes_printf(&got, "%u:%.*s@%u ", token.rule, (int)token.size, token.text,
                              (unsigned)token.column);
            act_as_host(stream, &token);
        }
    }
    cr_expect(got.data && strcmp(got.data, expected) == 0, "chunks of %zu gave %.200s", chunk,
              got.data);
    test_bytes_free(&got);
    relex_stream_free(stream);
}

Test(streams, a_host_acts_between_tokens)
{
    test_bytes input = {0};
    test_bytes expected = {0};
    test_bytes_repeat(&input, "ab @cde f;gh\n", 300);
    test_bytes_repeat(&expected, "2:ab@1 1:@cde@4 3:d@6 3:e@7 3:f@9 4:;@10 2:gh@11 ", 300);
    relex_options *options = options_with(RELEX_OPTION_STOP_FOR_HOST, 1);
    EACH_HOST_VARIANT (way) {
        relex_scanner *scanner = variant_compile(way, hosted, options);
        check_host(scanner, input, input.size, expected.data);
        check_host(scanner, input, 1, expected.data);
        check_host(scanner, input, 5, expected.data);
        relex_scanner_release(scanner);
    }
    relex_options_free(options);
    test_bytes_free(&expected);
    test_bytes_free(&input);
}

Test(streams, less_never_cuts_a_token_that_was_not_the_hosts)
{
    relex_options *options = options_with(RELEX_OPTION_STOP_FOR_HOST, 1);
    ASSERT_OK(relex_options_route(options, "rule_1", RELEX_ROUTE_SIDE));
    relex_scanner *scanner = variant_compile(&table_variant, hosted, options);
    relex_stream *stream;
    ASSERT_OK(relex_stream_new(scanner, &stream));
    ASSERT_OK(relex_stream_feed(stream, "ab@cd e", 7));
    const relex_batch *batch;
    ASSERT_OK(relex_stream_next_batch(stream, &batch));
    cr_expect_eq(relex_batch_count(batch), 1);
    cr_expect_eq(relex_stream_less(stream, 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_stream_offset(stream), 5);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_options_free(options);
}
