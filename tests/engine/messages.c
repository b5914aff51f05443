/* One message a call. */
#include "suite.h"

#include <string.h>

TestSuite(messages, .timeout = GENEROUS_TIMEOUT);

static const char spec[] = "%%\n"
                           "(?<key>[a-z]+)=(?<value>[^\\n]*)  return PAIR;\n"
                           "[0-9]+                           return NUMBER;\n"
                           "\\n                               ;\n";

static void expect_message(relex_stream *stream, const char *text, const char *expected)
{
    relex_fields *fields = relex_fields_new();
    test_guarded input = test_guarded_new(text, strlen(text), TEST_GUARD_END);
    relex_message message;
    ASSERT_OK(relex_stream_parse_message(stream, fields, input.data, strlen(text), &message));
    test_bytes got = {0};
    test_bytes_printf(&got, "%u %s", message.rule, message.kind_name);
    for (const relex_field *field = message.fields; message.field_count-- > 0; field++)
        test_bytes_printf(&got, " %.*s:%.*s", (int)field->name_size, field->name, (int)field->size,
                          field->text);
    cr_expect_str_eq(got.data, expected, "for \"%s\" it is \"%s\"", text, got.data);
    test_bytes_free(&got);
    test_guarded_free(&input);
    relex_fields_free(fields);
}

Test(messages, have_a_rule_if_they_are_one_token)
{
    test_bytes long_one = {0};
    test_bytes_repeat(&long_one, "\n", 40000);
    test_bytes_printf(&long_one, "a=b");
    test_bytes_repeat(&long_one, "\n", 40000);
    EACH_VARIANT (way) {
        relex_stream *stream = open_stream(way, spec, NULL);
        expect_message(stream, "user=ann lee", "1 PAIR key:user value:ann lee");
        expect_message(stream, "user=\n", "1 PAIR key:user value:");
        expect_message(stream, "12", "2 NUMBER");
        expect_message(stream, "", "0 unmatched");
        expect_message(stream, "\n", "0 unmatched");
        expect_message(stream, "user", "0 unmatched");
        expect_message(stream, "12x", "0 unmatched");
        expect_message(stream, "a=1\nb=2", "0 unmatched");
        expect_message(stream, long_one.data, "1 PAIR key:a value:b");
        relex_stream_free(stream);
    }
    test_bytes_free(&long_one);
}

Test(messages, are_records_to_patterns)
{
    static const char pattern[] = "took (?<ms>\\d+)$";
    relex_patterns *patterns = relex_patterns_new();
    relex_spec *parsed;
    relex_scanner *scanner;
    relex_stream *stream;
    ASSERT_OK(relex_patterns_add(patterns, RELEX_DIALECT_PCRE, pattern, strlen(pattern)));
    ASSERT_OK(relex_spec_parse_patterns(patterns, NULL, &parsed, NULL));
    ASSERT_OK(relex_spec_compile(parsed, &scanner, NULL));
    ASSERT_OK(relex_stream_new(scanner, &stream));
    expect_message(stream, "it took 12", "1 rule_1 ms:12");
    expect_message(stream, "it took 12\r\n", "1 rule_1 ms:12");
    expect_message(stream, "it took 12 s", "0 unmatched");
    expect_message(stream, "it took 12\nit took 13", "1 rule_1 ms:13");
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_spec_release(parsed);
    relex_patterns_free(patterns);
}

Test(messages, follow_a_slot)
{
    relex_scanner *first = variant_compile(&table_variant, spec, NULL);
    relex_scanner *second = variant_compile(&table_variant, "%%\n(?<all>.+) return LINE;\n", NULL);
    relex_slot *slot;
    relex_stream *stream;
    ASSERT_OK(relex_slot_new(first, &slot));
    ASSERT_OK(relex_stream_new_on_slot(slot, &stream));
    expect_message(stream, "12", "2 NUMBER");
    relex_slot_publish(slot, second);
    relex_scanner_release(first);
    relex_scanner_release(second);
    expect_message(stream, "12", "1 LINE all:12");
    relex_stream_free(stream);
    relex_slot_release(slot);
}

Test(messages, report_an_error_and_leave_the_stream_usable)
{
    relex_stream *stream =
        open_stream(&table_variant, "%option nodefault\n%%\na return A;\n", NULL);
    relex_fields *fields = relex_fields_new();
    relex_message message;
    cr_expect_eq(relex_stream_parse_message(stream, fields, "ab", 2, &message),
                 RELEX_ERROR_UNMATCHED);
    cr_expect_eq(message.rule, 0);
    cr_expect_eq(relex_stream_get_error(stream)->offset, 1);
    expect_message(stream, "a", "1 A");
    relex_fields_free(fields);
    relex_stream_free(stream);
}

/* Native code pads the end with newlines, so each rule here would gladly take one. */
Test(messages, end_as_in_flex_wherever_they_are_cut)
{
    static const char greedy[] = "%%\n"
                                 "#[^\\n]*\\n?       return COMMENT;\n"
                                 "[a-z]+$          return LAST;\n"
                                 "[a-z]+           return WORD;\n"
                                 "\\\"[^\"]*\\\"        return STRING;\n"
                                 "[0-9]+(\\n\\n!)?   return NUMBER;\n"
                                 "(-\\n)+           return DASHES;\n"
                                 "[ \\n]+           return BLANK;\n";
    char text[] = "ab cd\n# a comment that is longer than any vector\n12\n\n!7\n\n-\n-\n"
                  "\"a string that is longer\nthan any vector\"  \n x";
    test_flex *flex = test_flex_new(greedy, strlen(greedy), true);
    transcript expected[sizeof text];
    for (size_t size = 0; size < sizeof text; size++)
        expected[size] = transcript_of_flex(flex, 0, (test_bytes){text, size, 0}, false);
    EACH_VARIANT (way) {
        relex_scanner *scanner = variant_compile(way, greedy, NULL);
        for (size_t size = 0; size < sizeof text; size++) {
            test_bytes input = {text, size, 0};
            transcript got = transcript_of(scanner, input, (scan_setup){0}, (feeding){0});
            expect_none(token_list_difference(&expected[size].tokens, &got.tokens, input), text,
                        way->name);
            transcript_free(&got);
        }
        relex_scanner_release(scanner);
    }
    for (size_t size = 0; size < sizeof text; size++)
        transcript_free(&expected[size]);
    test_flex_free(flex);
}
