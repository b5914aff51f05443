/* Compiled writers must write what the general stages do, which tests/cli holds against Python's
 * own readers of JSON and CSV. This runs under ThreadSanitizer too, and so without Criterion. */
#include <relex/logs.h>
#include <relex/writer.h>
#include <string.h>

#include "test_support.h"

static const char pattern[] =
    "^%{DATA:[a][text]}\\|%{DATA:[a][count]:int}\\|(?:-|%{DATA:[b][share]:float})\\|%{DATA:quoted}"
    "\\|(?:<%{DATA:twice}>)?%{DATA:twice}\\|%{GREEDYDATA:rest}$";

static const char *const odd_values[] = {"",
                                         "0",
                                         "00",
                                         "07",
                                         "-",
                                         "-5",
                                         "+5",
                                         "0.5",
                                         "00.5",
                                         ".5",
                                         "5.",
                                         "1.2.3",
                                         "1e3",
                                         "12x",
                                         "=1",
                                         "@a",
                                         " a",
                                         "a ",
                                         "a,b",
                                         "a;b",
                                         "\"",
                                         "\"\"",
                                         "\"a",
                                         "a\"",
                                         "\"=a\"",
                                         "\"a,b\"",
                                         "\"a\"b\"",
                                         "a\\b",
                                         "a\tb",
                                         "\x7F",
                                         "\x01",
                                         "\xFF",
                                         "caf\xC3\xA9",
                                         "123456789012345678",
                                         "9999999999999999999",
                                         "null"};

/* Mostly the usual text, or else an odd value, or a long one with an odd value anywhere in it. */
static void add_value(test_bytes *text, test_random *random, const char *usual)
{
    size_t choice = test_random_below(random, 150);
    const char *quote = choice == 2 && usual[0] == '"' ? "\"" : "";
    if (choice == 0) {
        test_bytes_printf(text, "%s", TEST_PICK(random, odd_values));
    } else if (choice <= 2) {
        test_bytes_printf(text, "%s", quote);
        test_bytes_repeat(text, "x", test_random_below(random, 300));
        test_bytes_printf(text, "%s", TEST_PICK(random, odd_values));
        test_bytes_repeat(text, "y", test_random_below(random, 2) * test_random_below(random, 70));
        test_bytes_printf(text, "%s", quote);
    } else {
        test_bytes_printf(text, "%s", usual);
    }
}

static test_bytes make_lines(uint64_t seed)
{
    test_random random = {seed};
    test_bytes text = {0}, rest = {0};
    test_bytes_repeat(&rest, "word ", 1 + seed % 5 * 12);
    for (int line = 0; line < 12000; line++) {
        const char *usual[] = {"alpha",
                               line % 9 ? "204" : "0",
                               line % 7 ? "12.75" : "-",
                               "\"GET / HTTP\"",
                               line % 200 < 30 ? "<one>two" : "a, b",
                               rest.data};
        for (size_t i = 0; i < TEST_COUNT_OF(usual); i++) {
            add_value(&text, &random, usual[i]);
            test_bytes_printf(&text, "%s", i + 1 < TEST_COUNT_OF(usual) ? "|" : "\n");
        }
        if (test_random_one_in(&random, 500))
            test_bytes_printf(&text, "unmatched\n");
    }
    test_bytes_repeat(&text, "x", 100000); /* more than the writer has room for */
    test_bytes_repeat(&text, "a|1|2|\"b\"|c|d\n", 100);
    test_bytes_free(&rest);
    return text;
}

static bool collect(void *bytes, const char *text, size_t size)
{
    test_bytes_append(bytes, text, size);
    return true;
}

typedef struct setup {
    relex_format format;
    bool names_file, picks_fields;
    const char *cpu;
} setup;

typedef struct outcome {
    test_bytes out;
    uint64_t counts[RELEX_COUNT_COMPILED + 1];
} outcome;

static relex_scanner *compile(relex_options *engine, relex_backend backend)
{
    relex_scanner *scanner;
    relex_options_set(engine, RELEX_OPTION_BACKEND, backend);
    TEST_REQUIRE(relex_compile_patterns(&(relex_pattern){RELEX_DIALECT_GROK, pattern, "k"}, 1, NULL,
                                        engine, &scanner, NULL) == RELEX_OK);
    return scanner;
}

/* The text goes through three times: to bring the traces, to bring the writer, and to use it. */
static outcome parse(setup how, relex_backend backend, const char *text, size_t size)
{
    relex_options *engine = relex_options_new();
    relex_options_set_text(engine, RELEX_TEXT_CPU, how.cpu);
    relex_scanner *scanner = compile(engine, backend);
    relex_parser_options *options = relex_parser_options_new(engine);
    relex_parser_options_set(options, RELEX_PARSER_FORMAT, how.format);
    relex_parser_options_set(options, RELEX_PARSER_THREADS, 2);
    relex_parser_options_set(options, RELEX_PARSER_WITH_FILENAME, how.names_file);
    for (size_t i = 0; how.picks_fields && i < 3; i++)
        relex_parser_options_set_text(options, RELEX_PARSER_FIELD,
                                      (const char *[]){"rest", "b.share", "quoted"}[i]);
    outcome result = {0};
    relex_parser *parser;
    TEST_REQUIRE(relex_parser_new(options, scanner, collect, &result.out, &parser, NULL) ==
                 RELEX_OK);
    for (int pass = 0; pass < 3; pass++) {
        relex_stream *stream;
        relex_parser_begin_input(parser, pass ? "a name that is longer than one vector is" : "\"");
        TEST_REQUIRE(relex_stream_new(scanner, &stream) == RELEX_OK);
        relex_stream_set(stream, RELEX_SETTING_CAPTURES, 1);
        relex_stream_feed(stream, text, size);
        relex_stream_finish(stream);
        TEST_REQUIRE(relex_stream_drain(stream, 2, relex_parser_work, relex_parser_commit,
                                        parser) == RELEX_END);
        relex_stream_free(stream);
        relex_scanner_wait(scanner, 60000);
    }
    TEST_REQUIRE(relex_parser_end_input(parser, NULL) == RELEX_OK);
    for (size_t i = 0; i < TEST_COUNT_OF(result.counts); i++)
        result.counts[i] = relex_parser_count(parser, (relex_count)i);
    relex_parser_free(parser);
    relex_parser_options_free(options);
    relex_scanner_release(scanner);
    relex_options_free(engine);
    return result;
}

static void compare(setup how, uint64_t seed)
{
    test_bytes lines = make_lines(seed);
    test_guarded text = test_guarded_new(lines.data, lines.size, TEST_GUARD_END);
    outcome general = parse(how, RELEX_BACKEND_TABLE, text.data, lines.size);
    outcome compiled = parse(how, RELEX_BACKEND_JIT, text.data, lines.size);
    size_t same = 0;
    while (same < general.out.size && general.out.data[same] == compiled.out.data[same])
        same++;
    size_t shown = same > 100 ? same - 100 : 0;
    if (same != general.out.size || same != compiled.out.size)
        test_die("seed %d: %.200s\nis not\n%.200s", (int)seed, compiled.out.data + shown,
                 general.out.data + shown);
    for (size_t i = 0; i < RELEX_COUNT_COMPILED; i++)
        TEST_REQUIRE(general.counts[i] == compiled.counts[i]);
    TEST_REQUIRE(general.counts[RELEX_COUNT_COMPILED] == 0);
    TEST_REQUIRE(compiled.counts[RELEX_COUNT_COMPILED] > compiled.counts[RELEX_COUNT_MATCHED] / 6);
    test_bytes_free(&general.out);
    test_bytes_free(&compiled.out);
    test_guarded_free(&text);
    test_bytes_free(&lines);
}

static void each_format_at_each_level_is_as_the_general_stages_write_it(void)
{
    static const char *const levels[] = {"baseline", "avx2", "host"};
    uint64_t seed = 0;
    for (size_t level = 0; level < TEST_COUNT_OF(levels); level++) {
        for (relex_format format = RELEX_FORMAT_JSONL; format <= RELEX_FORMAT_TSV; format++) {
            compare((setup){format, .cpu = levels[level]}, ++seed);
            compare((setup){format, .picks_fields = true, .cpu = levels[level]}, ++seed);
        }
        compare((setup){RELEX_FORMAT_JSONL, .names_file = true, .cpu = levels[level]}, ++seed);
    }
}

static void a_form_that_names_what_the_rule_lacks_is_refused(void)
{
    relex_options *engine = relex_options_new();
    relex_scanner *scanner = compile(engine, RELEX_BACKEND_TABLE);
    const relex_blank past_text = {.at = 3}, unchecked = {.capture = 1}, untyped = {.type = 9};
    const relex_form wrong[] = {{.rule = 2},
                                {1, .present = 1 << 7},
                                {1, .present = 1, .absent = 1},
                                {1, 1, 0, "ab", 2, &past_text, 1},
                                {1, 1, 0, "ab", 2, &unchecked, 1},
                                {1, 1, 0, "ab", 2, &untyped, 1}};
    relex_writer *writer;
    for (size_t i = 0; i < TEST_COUNT_OF(wrong); i++)
        TEST_REQUIRE(relex_writer_new(scanner, &wrong[i], 1, &writer) == RELEX_ERROR_USAGE);
    relex_form right = {1, 1, 0, "ab", 2, &(relex_blank){.at = 1}, 1};
    TEST_REQUIRE(relex_writer_new(scanner, &right, 1, &writer) == RELEX_OK);
    relex_writer_free(writer);
    relex_scanner_release(scanner);
    relex_options_free(engine);
}

int main(void)
{
    each_format_at_each_level_is_as_the_general_stages_write_it();
    a_form_that_names_what_the_rule_lacks_is_refused();
}
