#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

void add_pattern(relex_patterns *patterns, relex_dialect dialect, const char *pattern)
{
    cr_assert_eq(relex_patterns_add(patterns, dialect, pattern, strlen(pattern)), RELEX_OK);
}

void set_record_start(relex_patterns *patterns, relex_dialect dialect, const char *pattern)
{
    cr_assert_eq(relex_patterns_set_record_start(patterns, dialect, pattern, strlen(pattern)),
                 RELEX_OK);
}

relex_patterns *patterns_of(relex_dialect dialect, const char *pattern, const char *definitions)
{
    relex_patterns *patterns = relex_patterns_new();
    add_pattern(patterns, dialect, pattern);
    if (definitions)
        cr_assert_eq(relex_patterns_define(patterns, definitions, strlen(definitions), "defs"),
                     RELEX_OK);
    return patterns;
}

relex_options *options_with(relex_option option, int64_t value)
{
    relex_options *options = relex_options_new();
    cr_assert_eq(relex_options_set(options, option, value), RELEX_OK);
    return options;
}

parse_outcome parse_patterns(relex_patterns *patterns, relex_options *options)
{
    parse_outcome outcome = {0};
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    outcome.status = relex_spec_parse_patterns(patterns, options, &outcome.spec, diagnostics);
    test_bytes_append(&outcome.messages, "", 0);
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
        test_bytes_printf(&outcome.messages, "%s", relex_diagnostics_get(diagnostics, i)->rendered);
    relex_diagnostics_free(diagnostics);
    relex_patterns_free(patterns);
    relex_options_free(options);
    return outcome;
}

void parse_outcome_free(parse_outcome *outcome)
{
    relex_spec_release(outcome->spec);
    test_bytes_free(&outcome->messages);
}

relex_scanner *compile_patterns(relex_patterns *patterns, relex_options *options)
{
    parse_outcome outcome = parse_patterns(patterns, options);
    cr_assert_eq(outcome.status, RELEX_OK, "%s", outcome.messages.data);
    relex_scanner *scanner = NULL;
    relex_status status = relex_spec_compile(outcome.spec, &scanner, NULL);
    cr_assert_eq(status, RELEX_OK, "%s", relex_status_text(status));
    parse_outcome_free(&outcome);
    return scanner;
}

static void describe_fields(test_bytes *out, const relex_scanner *scanner, const relex_token *token)
{
    static const char *const types[] = {"", ":int", ":float", "", "", "", ":boolean"};
    relex_fields *fields = relex_fields_new();
    const relex_field *list = NULL;
    size_t count = 0;
    cr_assert_eq(
        relex_fields_extract(fields, scanner, token->rule, token->text, token->size, &list, &count),
        RELEX_OK);
    for (size_t i = 0; i < count; i++)
        test_bytes_printf(out, " %.*s%s=<%.*s>", (int)list[i].name_size, list[i].name,
                          types[list[i].type], (int)list[i].size, list[i].text);
    relex_fields_free(fields);
}

char *describe_records(const relex_scanner *scanner, const char *input)
{
    relex_stream *stream = NULL;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    cr_assert_eq(relex_stream_feed(stream, input, strlen(input)), RELEX_OK);
    relex_stream_finish(stream);
    test_bytes out = {0};
    test_bytes_append(&out, "", 0);
    relex_token token;
    relex_status status;
    while ((status = relex_stream_next(stream, &token)) == RELEX_OK) {
        test_bytes_printf(&out, "%s%s", out.size > 0 ? " | " : "", token.kind_name);
        if (token.rule != 0)
            describe_fields(&out, scanner, &token);
    }
    cr_assert_eq(status, RELEX_END);
    relex_stream_free(stream);
    return out.data;
}

void expect_records(relex_patterns *patterns, relex_options *options, const char *input,
                    const char *expected)
{
    relex_scanner *scanner = compile_patterns(patterns, options);
    char *found = describe_records(scanner, input);
    cr_expect_str_eq(found, expected, "on %s\n  found %s\n wanted %s", input, found, expected);
    free(found);
    relex_scanner_release(scanner);
}

uint64_t from_environment(const char *name, uint64_t otherwise)
{
    const char *value = getenv(name);
    return value ? strtoull(value, NULL, 10) : otherwise;
}
