/* A relex_parser through its public interface, in the ways that the command does not use it. */
#include <criterion/criterion.h>
#include <relex/logs.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "test_support.h"

static bool collect(void *bytes, const char *text, size_t size)
{
    test_bytes_append(bytes, text, size);
    return true;
}

static relex_scanner *compile_grok(const char *name, const char *text)
{
    relex_scanner *scanner = NULL;
    relex_pattern pattern = {RELEX_DIALECT_GROK, text, name};
    cr_assert_eq(relex_compile_patterns(&pattern, 1, NULL, NULL, &scanner, NULL), RELEX_OK);
    return scanner;
}

static void publish(relex_slot *slot, const char *name, const char *grok)
{
    relex_scanner *scanner = compile_grok(name, grok);
    relex_slot_publish(slot, scanner);
    relex_scanner_release(scanner);
}

static void send(relex_parser *parser, relex_stream *stream, const char *message)
{
    cr_assert_eq(relex_parser_message(parser, stream, message, strlen(message)), RELEX_OK);
}

Test(parser, a_partial_line_and_a_table_outlast_swaps)
{
    relex_scanner *outer = compile_grok("old", "%{WORD:stream} %{WORD:tag} %{GREEDYDATA:message}");
    relex_scanner *inner = compile_grok("number", "%{INT:n:int}");
    relex_slot *outer_slot, *inner_slot;
    relex_stream *stream;
    cr_assert_eq(relex_slot_new(outer, &outer_slot), RELEX_OK);
    cr_assert_eq(relex_slot_new(inner, &inner_slot), RELEX_OK);
    cr_assert_eq(relex_stream_new_on_slot(outer_slot, &stream), RELEX_OK);
    relex_parser_options *options = relex_parser_options_new(NULL);
    relex_parser_options_set(options, RELEX_PARSER_FORMAT, RELEX_FORMAT_TSV);
    relex_parser_options_set(options, RELEX_PARSER_JOIN_PARTIAL, 1);
    relex_parser_options_set(options, RELEX_PARSER_RULES_CHANGE, 1);
    relex_parser_options_then(options, "message", inner_slot);
    test_bytes out = {0};
    relex_parser *parser;
    cr_assert_eq(relex_parser_new(options, outer, collect, &out, &parser, NULL), RELEX_OK);
    relex_parser_options_free(options);
    relex_scanner_release(outer);
    relex_scanner_release(inner);

    send(parser, stream, "out P 1");
    cr_assert(relex_parser_holds_lines(parser, "-"));
    publish(outer_slot, "new", "%{WORD:tag}:%{WORD:stream}:%{GREEDYDATA:message}");
    send(parser, stream, "F:out:2");
    publish(inner_slot, "word", "%{WORD:w}");
    send(parser, stream, "F:out:3");
    send(parser, stream, "P:err:4");
    cr_assert_eq(relex_parser_end_input(parser, NULL), RELEX_OK);
    cr_assert_str_eq(out.data,
                     "_kind\tstream\ttag\tmessage._kind\tmessage.n\tmessage.text\ttext\t_other\n"
                     "old\tout\tF\tnumber\t12\t\t\t\n"
                     "new\tout\tF\tword\t\t\t\t{\"message.w\":\"3\"}\n"
                     "new\terr\tP\tword\t\t\t\t{\"message.w\":\"4\"}\n");
    cr_assert_eq(relex_parser_count(parser, RELEX_COUNT_MATCHED), 3);
    cr_assert_eq(relex_parser_count(parser, RELEX_COUNT_UNFINISHED_LINES), 1);
    relex_parser_free(parser);
    relex_stream_free(stream);
    relex_slot_release(outer_slot);
    relex_slot_release(inner_slot);
    test_bytes_free(&out);
}

static relex_status drain(relex_parser *parser, const relex_scanner *scanner, const char *text,
                          size_t size)
{
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_set(stream, RELEX_SETTING_CAPTURES, 1);
    relex_stream_feed(stream, text, size);
    relex_stream_finish(stream);
    relex_status status =
        relex_stream_drain(stream, 1, relex_parser_work, relex_parser_commit, parser);
    relex_stream_free(stream);
    return status;
}

/* The writers load whole vectors, so the input ends where a page that cannot be read begins. */
Test(parser, values_of_every_size_at_every_level_stay_within_the_input)
{
    static const char *const levels[] = {"baseline", "avx2", "host"};
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    cr_assert(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    relex_scanner *scanner = compile_grok("k", "%{GREEDYDATA:v}");
    for (size_t level = 0; level < TEST_COUNT_OF(levels); level++) {
        relex_options *engine = relex_options_new();
        relex_options_set_text(engine, RELEX_TEXT_CPU, levels[level]);
        relex_parser_options *options = relex_parser_options_new(engine);
        test_bytes out = {0}, expected = {0};
        relex_parser *parser;
        cr_assert_eq(relex_parser_new(options, scanner, collect, &out, &parser, NULL), RELEX_OK);
        for (int size = 1; size < 300; size++) {
            for (int quote = size; quote >= 0; quote -= 31) {
                char *value = memset(pages + page - size, 'a', (size_t)size);
                int after = quote < size ? size - quote - 1 : 0;
                test_bytes_printf(&expected, "{\"_kind\":\"k\",\"v\":\"%.*s%s%.*s\"}\n", quote,
                                  value, quote < size ? "\\\"" : "", after, value);
                if (quote < size)
                    value[quote] = '"';
                cr_assert_eq(drain(parser, scanner, value, (size_t)size), RELEX_END);
            }
        }
        cr_assert(strcmp(out.data, expected.data) == 0, "at the level %s", levels[level]);
        relex_parser_free(parser);
        relex_parser_options_free(options);
        relex_options_free(engine);
        test_bytes_free(&out);
        test_bytes_free(&expected);
    }
    relex_scanner_release(scanner);
    munmap(pages, 2 * page);
}

static bool refuse(void *calls, const char *text, size_t size)
{
    (void)text;
    (void)size;
    ++*(int *)calls;
    return false;
}

Test(parser, a_refused_write_ends_the_run)
{
    relex_scanner *scanner = compile_grok(NULL, "a");
    relex_parser *parser;
    int calls = 0;
    cr_assert_eq(relex_parser_new(NULL, scanner, refuse, &calls, &parser, NULL), RELEX_OK);
    cr_assert_eq(drain(parser, scanner, "a\n", 2), RELEX_STOPPED);
    cr_assert_eq(drain(parser, scanner, "a\n", 2), RELEX_STOPPED);
    cr_assert_eq(relex_parser_end_input(parser, NULL), RELEX_STOPPED);
    cr_assert_eq(calls, 1);
    relex_parser_free(parser);
    relex_scanner_release(scanner);
}

Test(parser, bad_options_are_errors)
{
    relex_parser_options *options = relex_parser_options_new(NULL);
    cr_expect_eq(relex_parser_options_set(options, RELEX_PARSER_THREADS, 0), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_parser_options_set(options, (relex_parser_option)99, 1), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_parser_options_set_text(options, RELEX_PARSER_TIME, "iso"),
                 RELEX_ERROR_USAGE);
    relex_parser_options_set_text(options, RELEX_PARSER_WHERE, "cleint=a");
    relex_scanner *scanner = compile_grok(NULL, "%{IP:client}");
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_parser *parser;
    cr_expect_eq(relex_parser_new(options, scanner, refuse, NULL, &parser, diagnostics),
                 RELEX_ERROR_USAGE);
    cr_expect_null(parser);
    cr_expect_str_eq(relex_diagnostics_get(diagnostics, 0)->message,
                     "unknown field 'cleint'; did you mean 'client'?");
    relex_diagnostics_free(diagnostics);
    relex_scanner_release(scanner);
    relex_parser_options_free(options);
}
