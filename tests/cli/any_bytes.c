/* Whatever the bytes, output is well formed and says what they were. Jansson reads the JSON, and
 * the C library's iconv says what is UTF-8. */
#include <criterion/criterion.h>
#include <iconv.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "shell.h"

static test_bytes input;

static void write_awkward_input(void)
{
    static const char *const pieces[] = {"\n",
                                         " ",
                                         " ",
                                         "=",
                                         "=",
                                         "k",
                                         "_kind",
                                         "\"",
                                         "\\",
                                         "\t",
                                         "\r",
                                         "\033[2J",
                                         "\x7f",
                                         "\xc2\x9b",
                                         "\x9b",
                                         "\xc2\xa0",
                                         "\xef\xbf\xbd",
                                         "\xe2\x82\xac",
                                         "\xe2\x82",
                                         "\xf0\x9f\x98\x80",
                                         "\xc0\x80",
                                         "\xed\xa0\x80",
                                         "\xf4\x90\x80\x80",
                                         "\xff",
                                         "a_plain_run_of_more_than_one_block",
                                         "\nk=v ",
                                         "\n\xff=1 "};
    test_random random = {7};
    shell_open();
    test_bytes_append(&input, "plain start\n", strlen("plain start\n"));
    for (int i = 0; i < 20000; i++) {
        char any = (char)test_random_next(&random);
        if (test_random_one_in(&random, 8))
            test_bytes_append(&input, &any, 1);
        else
            test_bytes_repeat(&input, TEST_PICK(&random, pieces), 1);
    }
    shell_write("input", &input);
}

TestSuite(any_bytes, .init = write_awkward_input, .fini = shell_close);

static test_bytes with_replacements(const char *text, size_t size)
{
    test_bytes result = {0};
    test_bytes_append(&result, "", 0);
    iconv_t decoder = iconv_open("UTF-16LE", "UTF-8");
    while (size > 0) {
        char decoded[4];
        char *out = decoded;
        size_t room = sizeof decoded;
        char *rest = (char *)text;
        iconv(decoder, &rest, &size, &out, &room);
        test_bytes_append(&result, text, (size_t)(rest - text));
        if (rest == text) {
            test_bytes_repeat(&result, "\xef\xbf\xbd", 1);
            rest++;
            size--;
        }
        text = rest;
    }
    iconv_close(decoder);
    return result;
}

static json_t *read_objects(const char *command)
{
    test_bytes output = shell_output("%s", command);
    json_t *objects = json_array();
    for (char *rest = output.data; *rest;) {
        const char *line = strsep(&rest, "\n");
        json_error_t error;
        json_t *object = json_loads(line, JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &error);
        /* Jansson has no room for a NUL in a key, though JSON has. */
        if (object)
            json_array_append_new(objects, object);
        else if (json_error_code(&error) != json_error_null_byte_in_key)
            cr_assert_fail("%s: %s in %s", command, error.text, line);
    }
    cr_assert(json_array_size(objects) > 100, "%s printed too little", command);
    test_bytes_free(&output);
    return objects;
}

static bool has_text(const json_t *object, const char *text, size_t size)
{
    const json_t *actual = json_object_get(object, "text");
    test_bytes expected = with_replacements(text, size);
    bool same = json_string_length(actual) == expected.size &&
                memcmp(json_string_value(actual), expected.data, expected.size) == 0;
    test_bytes_free(&expected);
    return same;
}

static size_t number_in(const json_t *object, const char *key)
{
    return (size_t)json_integer_value(json_object_get(object, key));
}

Test(any_bytes, jsonl_gives_each_text_and_position)
{
    json_t *objects = read_objects("relex scan pieces.l --format jsonl input");
    size_t at = 0;
    size_t line = 1;
    size_t line_start = 0;
    for (size_t i = 0; i < json_array_size(objects); i++) {
        const json_t *object = json_array_get(objects, i);
        size_t size = 0;
        while (at + size < input.size && input.data[at + size] != ' ' &&
               input.data[at + size] != '\n')
            size++;
        size += size == 0;
        if (number_in(object, "offset") != at || number_in(object, "line") != line ||
            number_in(object, "column") != at - line_start + 1 ||
            !has_text(object, input.data + at, size))
            cr_assert_fail("the token at %zu is wrong", at);
        at += size;
        if (input.data[at - 1] == '\n') {
            line++;
            line_start = at;
        }
    }
    cr_expect(at == input.size);
    json_decref(objects);
}

Test(any_bytes, parse_joins_unmatched_bytes_into_characters)
{
    json_t *objects = read_objects("printf '%%%%\\nnever ;\\n' > none.l; relex parse none.l input");
    const char *line = input.data;
    const char *end = input.data + input.size;
    for (size_t i = 0; i < json_array_size(objects); i++) {
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        const char *next = newline ? newline + 1 : end;
        if (!has_text(json_array_get(objects, i), line, (size_t)(next - line)))
            cr_assert_fail("line %zu is wrong", i + 1);
        line = next;
    }
    cr_expect(line == end);
    json_decref(objects);
}

Test(any_bytes, quotes_and_odd_bytes_at_any_place_on_any_processor)
{
    static const char *const odd[] = {"\"",   "\\",       "\"\\\"", "\x1f",
                                      "\x7f", "\xc3\xa9", "\xff",   "~ "};
    enum { LONGEST = 140 };
    test_bytes lines = {0};
    for (size_t i = 0; i < LONGEST * TEST_COUNT_OF(odd); i++) {
        test_bytes_repeat(&lines, i % 5 ? "x" : "\"", i / TEST_COUNT_OF(odd));
        test_bytes_repeat(&lines, odd[i % TEST_COUNT_OF(odd)], 1);
        test_bytes_repeat(&lines, "y", i % 71);
        test_bytes_repeat(&lines, "\n", 1);
    }
    shell_write("lines", &lines);
    for (int held_back = 0; held_back < 2; held_back++) {
        char *command = test_format("printf '%%%%%%%%\\n(?<text>.+)\\\\n return L;' > line.l;"
                                    "RELEX_CPU=%s relex parse line.l lines",
                                    held_back ? "baseline" : "host");
        json_t *objects = read_objects(command);
        const char *line = lines.data;
        for (size_t i = 0; *line; i++, line = strchr(line, '\n') + 1)
            if (!has_text(json_array_get(objects, i), line, strcspn(line, "\n")))
                cr_assert_fail("%s: line %zu is wrong", command, i + 1);
        json_decref(objects);
        free(command);
    }
    test_bytes_free(&lines);
}

Test(any_bytes, keys_from_the_input_never_repeat)
{
    json_decref(read_objects("relex parse pairs.l input"));
}

Test(any_bytes, templates_count_every_line_with_text)
{
    json_t *objects = read_objects("relex templates log --format jsonl input");
    test_bytes filled = shell_output("grep -ac $'[^ \\t\\r]' input");
    size_t lines = strtoul(filled.data, NULL, 10);
    test_bytes_free(&filled);
    size_t counted = 0;
    for (size_t i = 0; i < json_array_size(objects); i++)
        counted += number_in(json_array_get(objects, i), "count");
    cr_expect(counted == lines, "%zu of %zu lines", counted, lines);
    json_decref(objects);
}

Test(any_bytes, tsv_gives_the_bytes_back)
{
    test_bytes back = shell_output("relex scan pieces.l --format tsv --no-header input | cut -f 5 |"
                                   "while IFS= read -r text; do printf %%b \"$text\"; done");
    expect_same_bytes(&back, &input, "unescaped");
    test_bytes_free(&back);
}

Test(any_bytes, output_is_utf8_without_controls)
{
    static const char *const commands[] = {"scan pieces.l",           "scan log --format tsv",
                                           "scan log --format jsonl", "parse pairs.l",
                                           "templates log",           "templates log --format tsv"};
    for (size_t i = 0; i < TEST_COUNT_OF(commands); i++) {
        test_bytes output =
            shell_output("relex %s input | iconv -f UTF-8 -t UTF-16LE", commands[i]);
        cr_expect(output.size > input.size);
        for (size_t at = 0; at < output.size; at += 2) {
            unsigned char low = (unsigned char)output.data[at];
            bool is_control = low < ' ' ? low != '\t' && low != '\n' : low >= 0x7F && low <= 0x9F;
            if (output.data[at + 1] == 0 && is_control)
                cr_assert_fail("%s printed U+%04X", commands[i], low);
        }
        test_bytes_free(&output);
    }
}
