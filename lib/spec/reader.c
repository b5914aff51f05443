#include "spec/reader.h"

#include "spec/ctoken.h"

#include <string.h>

bool rx_reader_accept(rx_reader *reader, const char *word)
{
    if (!rx_reader_sees(reader, word))
        return false;
    reader->at += (uint32_t)strlen(word);
    return true;
}

void rx_reader_skip_blanks(rx_reader *reader)
{
    while (rx_is_blank(rx_reader_peek(reader)))
        reader->at++;
}

static rx_ctoken take_token(rx_reader *reader)
{
    rx_span rest = rx_reader_rest(reader);
    rx_ctoken token = rx_ctoken_next(&rest);
    reader->at = rest.start;
    if (token.type == RX_C_UNCLOSED_COMMENT)
        rx_report_fatal(reader->report, token.span, "this comment is never closed");
    return token;
}

void rx_reader_skip_comments(rx_reader *reader)
{
    rx_reader_skip_blanks(reader);
    while (rx_reader_sees(reader, "/*") || rx_reader_sees(reader, "//")) {
        take_token(reader);
        rx_reader_skip_blanks(reader);
    }
}

rx_span rx_reader_take_line(rx_reader *reader)
{
    uint32_t start = reader->at;
    while (!rx_reader_at_line_end(reader))
        reader->at++;
    rx_span line = rx_reader_since(reader, start);
    rx_reader_accept(reader, "\n");
    return line;
}

rx_span rx_reader_take_name(rx_reader *reader)
{
    uint32_t start = reader->at;
    reader->at += rx_name_size(rx_reader_here(reader));
    return rx_reader_since(reader, start);
}

rx_span rx_reader_take_code(rx_reader *reader, bool match_braces)
{
    rx_span code = rx_reader_since(reader, reader->at);
    rx_span outermost = code;
    uint32_t depth = 0;
    for (rx_ctoken token = take_token(reader); token.type != RX_C_END; token = take_token(reader)) {
        if (token.type == RX_C_NEWLINE && depth == 0)
            return code;
        if (match_braces && rx_ctoken_is(token, "{") && depth++ == 0)
            outermost = token.span;
        if (rx_ctoken_is(token, "}") && depth > 0)
            depth--;
        code.end = token.span.end;
    }
    if (depth > 0)
        rx_report_fatal(reader->report, outermost, "this '{' is never closed");
    return code;
}

rx_span rx_reader_take_block(rx_reader *reader)
{
    rx_span opening = rx_reader_rest(reader);
    rx_reader_accept(reader, "%{");
    uint32_t start = reader->at;
    while (rx_reader_peek(reader) && !rx_reader_sees(reader, "%}"))
        rx_reader_take_line(reader);
    rx_span block = rx_reader_since(reader, start);
    if (!rx_reader_peek(reader))
        rx_report_fatal(reader->report, opening,
                        "this '%{' is never closed by a line that starts with '%}'");
    rx_reader_take_line(reader);
    return block;
}

void rx_reader_add_code(rx_reader *reader, rx_code_place place, rx_span text)
{
    if (reader->including || rx_span_size(text) == 0)
        return;
    if (place != RX_CODE_USER && rx_holds_code(text))
        reader->has_declarations = true;

    /* Lines that follow one another stay one piece, since a macro may run on over them. */
    if (reader->code.count > 0) {
        rx_code *last = &reader->code.items[reader->code.count - 1];
        if (last->place == place && last->text.end + 1 >= text.start) {
            last->text.end = text.end;
            return;
        }
    }
    RX_APPEND(reader->report, &reader->code, (rx_code){place, text});
}

uint32_t rx_reader_find_condition(const rx_reader *reader, rx_span name)
{
    return rx_interner_find(&reader->condition_names, rx_span_text(name), rx_span_size(name));
}

void rx_reader_note_uses(rx_reader *reader, rx_span code)
{
    while (code.start < code.end) {
        rx_ctoken token = rx_ctoken_next(&code);
        if (token.type != RX_C_NAME)
            continue;
        uint32_t condition = rx_reader_find_condition(reader, token.span);
        if (condition != RX_NO_ID)
            reader->condition_used[condition] = true;
    }
}
