/* The meaning of patterns and start conditions, as tokens. Where a case says so, flex must give
 * the same ones. */
#include "front.h"

#include <stdlib.h>
#include <string.h>

static void append_token(test_bytes *out, uint32_t rule, const char *text, size_t size)
{
    test_bytes_printf(out, "%s%u:", out->size > 0 ? " " : "", rule);
    front_append_escaped(out, text, size, true);
}

static test_bytes scan_with_relex(const relex_scanner *scanner, uint32_t condition,
                                  const test_bytes *input)
{
    relex_stream *stream = NULL;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    cr_assert_eq(relex_stream_begin(stream, condition), RELEX_OK);
    cr_assert_eq(relex_stream_feed(stream, input->data, input->size), RELEX_OK);
    relex_stream_finish(stream);
    test_bytes out = {0};
    relex_token token;
    relex_status status = RELEX_OK;
    while ((status = relex_stream_next(stream, &token)) == RELEX_OK)
        append_token(&out, token.rule, token.text, token.size);
    test_bytes_printf(&out, "%s\n", status == RELEX_END ? "" : " error");
    relex_stream_free(stream);
    return out;
}

static void expect_of_flex(const test_flex *flex, uint32_t condition, const front_check *check)
{
    const test_bytes *input = &check->argument;
    test_spans spans = test_flex_scan(flex, condition, input->data, input->size);
    test_bytes out = {0};
    /* Under lex-compat yytext is a copy, which tells no offset. */
    for (size_t i = 0, offset = 0; i < spans.count; offset += spans.items[i++].size)
        append_token(&out, spans.items[i].rule, input->data + offset, spans.items[i].size);
    test_bytes_printf(&out, "%s\n", spans.jammed ? " error" : "");
    cr_expect_str_eq(out.data, check->expected, "%s: flex gives\n%s", check->name, out.data);
    test_bytes_free(&out);
    free(spans.items);
}

typedef struct witness {
    bool wanted;
    test_flex *flex; /* of the current case */
} witness;

/* A check's `how` is the start condition, and its argument the input. */
static test_bytes scan(void *context, const front_check *check)
{
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_NO_ACTIONS, 1);
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    relex_scanner *scanner = NULL;
    cr_assert_eq(relex_compile(check->spec, strlen(check->spec), "spec", options, &scanner, NULL),
                 RELEX_OK, "%s", check->name);
    uint32_t condition = relex_scanner_find_condition(scanner, check->how);
    test_bytes out = scan_with_relex(scanner, condition, &check->argument);
    relex_scanner_release(scanner);
    relex_options_free(options);

    witness *other = context;
    if (other->wanted && check->first_of_case) {
        if (other->flex)
            test_flex_free(other->flex);
        other->flex = test_flex_new(check->spec, strlen(check->spec), false);
    }
    if (other->wanted)
        expect_of_flex(other->flex, condition, check);
    return out;
}

Test(tokens, as_flex_gives_them)
{
    witness other = {.wanted = true};
    front_run_cases("cases/as-flex.txt", scan, &other);
    test_flex_free(other.flex);
}

Test(tokens, beyond_flex)
{
    front_run_cases("cases/beyond-flex.txt", scan, &(witness){0});
}
