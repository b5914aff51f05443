/* relex match with patterns: the string is one record, which is printed or explained. */
#include <uniwidth.h>

#include "commands/commands.h"
#include "commands/worker.h"
#include "load.h"
#include "output.h"
#include "support/escape.h"
#include "support/unicode.h"

/* The bytes of a long line that are shown around the caret, so that a terminal does not wrap it. */
enum { SHOWN_BEFORE = 60, SHOWN_AFTER = 24 };

static void point_at(const char *text, size_t size, size_t offset)
{
    size_t place = rx_whole_characters(text, offset);
    size_t first = place > SHOWN_BEFORE ? rx_whole_characters(text, place - SHOWN_BEFORE) : 0;
    size_t last =
        size - place > SHOWN_AFTER ? rx_whole_characters(text, place + SHOWN_AFTER) : size;
    rx_text line = {0};
    rx_text_append_string(&line, first > 0 ? "..." : "");
    rx_text_append_escaped(&line, RX_ESCAPE_MESSAGE, text + first, place - first);
    int column = u8_width((const uint8_t *)line.data, line.size, "UTF-8");
    rx_text_append_escaped(&line, RX_ESCAPE_MESSAGE, text + place, last - place);
    say("  %s%s", rx_text_string(&line), last < size ? "..." : "");
    say("  %*s^", column, "");
    rx_text_free(&line);
}

/* Says how near the patterns came, with a caret under the text and under the pattern. */
static void say_mismatch(const relex_scanner *scanner, const char *text, size_t size)
{
    relex_diagnostics *notes = allocated(relex_diagnostics_new());
    relex_mismatch mismatch;
    must_succeed(relex_scanner_explain(scanner, text, size, &mismatch, notes));
    say("no match; pattern %u (%s) got furthest, to byte %zu:", mismatch.rule,
        relex_scanner_rule(scanner, mismatch.rule)->kind_name, mismatch.offset);
    point_at(text, size, mismatch.offset);
    say("it failed at %s", mismatch.part);
    say_diagnostics(notes, true);
    relex_diagnostics_free(notes);
}

/* Returns whether there is one. */
static bool print_record(const run_settings *settings, const relex_scanner *scanner,
                         const char *text, size_t size)
{
    relex_parser_options *options = new_parser_options(settings);
    relex_parser *parser = NULL;
    relex_stream *stream = NULL;
    must_succeed(relex_parser_options_set(options, RELEX_PARSER_DROP_UNMATCHED, 1));
    must_succeed(relex_parser_new(options, scanner, write_to_output, NULL, &parser, NULL));
    must_succeed(relex_stream_new(scanner, &stream));
    must_succeed(relex_parser_message(parser, stream, text, size));
    bool is_matched = relex_parser_count(parser, RELEX_COUNT_MATCHED) > 0;
    if (output_flush())
        say_changes(0, relex_parser_count(parser, RELEX_COUNT_REPLACED_BYTES));
    relex_stream_free(stream);
    relex_parser_free(parser);
    relex_parser_options_free(options);
    return is_matched;
}

exit_status match_patterns_command(run_settings *settings)
{
    const char *text = settings->operands[0];
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_scanner *scanner = NULL;
    exit_status outcome =
        report_outcome(compile_rules(settings, &scanner, diagnostics), diagnostics, true);
    if (outcome == STATUS_OK && !print_record(settings, scanner, text, strlen(text))) {
        say_mismatch(scanner, text, strlen(text));
        outcome = STATUS_BAD_DATA;
    }
    relex_scanner_release(scanner);
    relex_diagnostics_free(diagnostics);
    return outcome;
}
