/* Any bytes as patterns: a line for the pattern, a line to match, and then definitions. They must
 * be refused with an error that is safe to print, or give each line a rule whose captures lie
 * within it. The size of the input picks the dialect, and whether a record start is set. */
#include "target.h"
#include "test_support.h"

#include <string.h>

typedef struct piece {
    const char *text;
    size_t size;
} piece;

static piece take_line(piece *rest)
{
    const char *newline = rest->size > 0 ? memchr(rest->text, '\n', rest->size) : NULL;
    piece line = {rest->text, newline ? (size_t)(newline - rest->text) : rest->size};
    size_t taken = line.size + (newline != NULL);
    *rest = (piece){rest->text + taken, rest->size - taken};
    return line;
}

static void check_captures(const relex_scanner *scanner, const relex_token *token)
{
    relex_fields *fields = relex_fields_new();
    const uint32_t *bounds = NULL;
    if (relex_fields_locate(fields, scanner, token->rule, token->text, token->size, &bounds) !=
        RELEX_OK)
        test_die("a record that matches has no captures");
    for (uint32_t i = 0; i < relex_scanner_rule(scanner, token->rule)->capture_count;
         i++, bounds += 2)
        if (bounds[0] != RELEX_NOT_FOUND && (bounds[0] > bounds[1] || bounds[1] > token->size))
            test_die("capture %u is out of bounds", i);
    relex_fields_free(fields);
}

static void scan(const relex_scanner *scanner, piece input, relex_diagnostics *diagnostics)
{
    relex_stream *stream = NULL;
    relex_stream_new(scanner, &stream);
    relex_stream_feed(stream, input.text, input.size);
    relex_stream_finish(stream);
    relex_token token;
    relex_status status;
    while ((status = relex_stream_next(stream, &token)) == RELEX_OK) {
        relex_mismatch mismatch;
        check_outcome(
            relex_scanner_explain(scanner, token.text, token.size, &mismatch, diagnostics),
            diagnostics);
        if (token.rule != 0 && mismatch.rule != 0)
            test_die("the scanner finds a match, and the simulation a mismatch");
        if (token.rule != 0)
            check_captures(scanner, &token);
    }
    if (status != RELEX_END)
        test_die("the scan ends with \"%s\"", relex_status_text(status));
    relex_stream_free(stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    piece rest = {size > 0 ? (const char *)data : "", size};
    piece pattern = take_line(&rest);
    piece input = rest;
    take_line(&rest);
    relex_dialect dialect = size % 2 ? RELEX_DIALECT_PCRE : RELEX_DIALECT_GROK;
    relex_patterns *patterns = relex_patterns_new();
    relex_patterns_add(patterns, dialect, pattern.text, pattern.size);
    relex_patterns_define(patterns, rest.text, rest.size, "definitions");
    if (size / 2 % 4 == 0)
        relex_patterns_set_record_start(patterns, dialect, pattern.text, pattern.size);

    relex_options *options = tight_limits();
    relex_options_set(options, RELEX_OPTION_MAX_SPEC_BYTES, 50000);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_spec *spec = NULL;
    relex_scanner *scanner = NULL;
    check_outcome(relex_spec_parse_patterns(patterns, options, &spec, diagnostics), diagnostics);
    if (spec)
        check_outcome(relex_spec_compile(spec, &scanner, diagnostics), diagnostics);
    if (scanner)
        scan(scanner, input, diagnostics);
    relex_scanner_release(scanner);
    relex_spec_release(spec);
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
    relex_patterns_free(patterns);
    return 0;
}
