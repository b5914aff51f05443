/* The first section: definitions, start conditions, options and code. */
#include "spec/ctoken.h"
#include "spec/decode.h"
#include "spec/reader.h"

#include <string.h>

static void expect_line_end(rx_reader *reader, const char *expected)
{
    rx_reader_skip_comments(reader);
    if (!rx_reader_at_line_end(reader))
        rx_report_error(reader->report, rx_reader_rest(reader), "expected %s", expected);
    rx_reader_take_line(reader);
}

/* Blanks at the end of a definition do not count, but for one that is escaped. */
static rx_span without_trailing_blanks(rx_span pattern)
{
    const char *text = pattern.source->text;
    uint32_t end = pattern.start;
    for (uint32_t at = pattern.start; at < pattern.end; at++) {
        if (text[at] == '\\' && at + 1 < pattern.end)
            end = ++at + 1;
        else if (!rx_is_blank(text[at]))
            end = at + 1;
    }
    pattern.end = end;
    return pattern;
}

static void define(rx_reader *reader, rx_span name, rx_span pattern)
{
    rx_report *report = reader->report;
    uint32_t id = rx_intern(&reader->definition_names, rx_span_text(name), rx_span_size(name));
    if (!rx_report_allocated(report, id != RX_NO_ID))
        return;
    if (id == reader->definitions.count) {
        const char *copy = rx_report_string(report, name);
        RX_APPEND(report, &reader->definitions,
                  (rx_definition){copy, name, pattern, reader->including});
        return;
    }
    /* Of a user's definition and an included one, it is the user's that can be changed. */
    const rx_definition *first = &reader->definitions.items[id];
    bool blame_first = reader->including && !first->included;
    rx_span blamed = blame_first ? first->at : name;
    rx_span other = blame_first ? name : first->at;
    rx_report_error(report, blamed, "'%.*s' is defined twice; the other definition is at %s:%u",
                    RX_QUOTED(name), other.source->name, rx_span_line(other));
}

/* definition = name blank* pattern newline */
static void read_definition(rx_reader *reader)
{
    rx_span name = rx_reader_take_name(reader);
    rx_reader_skip_blanks(reader);
    rx_span pattern = without_trailing_blanks(rx_reader_take_line(reader));
    if (rx_span_size(name) == 0)
        rx_report_error(reader->report, name,
                        "expected a definition or a %% directive; rules come after a '%%%%' line");
    else if (rx_span_size(pattern) == 0)
        rx_report_error(reader->report, name, "the definition of '%.*s' has no pattern",
                        RX_QUOTED(name));
    else
        define(reader, name, pattern);
}

void rx_declare_condition(rx_reader *reader, const char *name, rx_span at, bool exclusive)
{
    uint32_t id = rx_intern(&reader->condition_names, name, strlen(name));
    if (!rx_report_allocated(reader->report, id != RX_NO_ID))
        return;
    if (id < reader->conditions.count) {
        rx_warn(reader->report->diagnostics, at,
                "start condition '%s' is already declared; this declaration is ignored", name);
        rx_flex_warns_too(reader->report->diagnostics);
        return;
    }
    RX_APPEND(reader->report, &reader->conditions, (rx_condition){name, at, exclusive, NULL});
}

/* conditions = name+ newline */
static void read_conditions(rx_reader *reader, bool exclusive)
{
    rx_reader_skip_comments(reader);
    if (rx_reader_at_line_end(reader))
        rx_report_error(reader->report, rx_reader_rest(reader),
                        "expected the name of a start condition");
    while (rx_name_size(rx_reader_here(reader)) > 0 && !reader->report->stopped) {
        rx_span at = rx_reader_take_name(reader);
        const char *name = rx_report_string(reader->report, at);
        if (name && !reader->including)
            rx_declare_condition(reader, name, at, exclusive);
        rx_reader_skip_comments(reader);
    }
    expect_line_end(reader, "the name of a start condition");
}

/* top = "{" code "}" newline */
static void read_top(rx_reader *reader)
{
    rx_reader_skip_blanks(reader);
    rx_span opening = rx_reader_rest(reader);
    if (!rx_reader_accept(reader, "{")) {
        rx_report_error(reader->report, rx_reader_take_line(reader), "expected '{' after %%top");
        return;
    }
    rx_span rest = rx_reader_rest(reader);
    for (uint32_t depth = 1; depth > 0;) {
        rx_ctoken token = rx_ctoken_next(&rest);
        if (token.type == RX_C_END) {
            rx_report_fatal(reader->report, opening, "this '{' is never closed");
            return;
        }
        depth += rx_ctoken_is(token, "{");
        depth -= rx_ctoken_is(token, "}");
    }
    rx_reader_add_code(reader, RX_CODE_TOP, (rx_span){reader->source, reader->at, rest.start - 1});
    reader->at = rest.start;
    expect_line_end(reader, "the end of the line after the %top block");
}

/* Bundled specs may include one another; each is read once, which bounds the recursion. */
static void include(rx_reader *reader, const relex_bundled *bundled)
{
    size_t known = reader->included_specs.keys.count;
    uint32_t id = rx_intern(&reader->included_specs, bundled->name, strlen(bundled->name));
    if (!rx_report_allocated(reader->report, id != RX_NO_ID) || id < known)
        return;

    rx_text name = {0};
    rx_text_printf(&name, "<%s>", bundled->name);
    const rx_source *source = rx_source_new(reader->report->arena, rx_text_string(&name),
                                            bundled->text, (uint32_t)bundled->size);
    if (rx_report_allocated(reader->report, source && !name.failed) && source) {
        rx_span resume = rx_reader_rest(reader);
        bool was_including = reader->including;
        reader->source = source;
        reader->at = 0;
        reader->including = true;
        rx_read_declarations(reader);
        reader->source = resume.source;
        reader->at = resume.start;
        reader->including = was_including;
    }
    rx_text_free(&name);
}

/* include = "<" name ">" newline */
static void read_include(rx_reader *reader)
{
    rx_reader_skip_blanks(reader);
    rx_span opening = rx_reader_rest(reader);
    bool opened = rx_reader_accept(reader, "<");
    rx_span at = rx_reader_take_name(reader);
    if (!opened || !rx_reader_accept(reader, ">")) {
        rx_report_error(reader->report, opening,
                        "expected the name of a bundled spec, as in %%include <patterns>");
        rx_reader_take_line(reader);
        return;
    }
    expect_line_end(reader, "the end of the line after %include");
    const char *name = rx_report_string(reader->report, at);
    const relex_bundled *bundled = name ? relex_bundled_find(name) : NULL;
    if (bundled)
        include(reader, bundled);
    else
        rx_report_error(reader->report, at, "there is no bundled spec named '%.*s'", RX_QUOTED(at));
}

/* The sizes of the first lex's tables, such as "%e 2000" or "%p4000". */
static bool is_table_size(rx_span word)
{
    const char *text = rx_span_text(word);
    return rx_span_size(word) > 0 && strchr("aceknopr", rx_to_lower(text[0])) &&
           1 + strspn(text + 1, "0123456789") == rx_span_size(word);
}

/* directive = "%option" options | "%array" | "%pointer" | "%top" top | "%include" include
 *           | ("%s" | "%x") name? conditions | table-size */
static void read_directive(rx_reader *reader)
{
    rx_span opening = rx_reader_rest(reader);
    reader->at++;
    rx_span word = rx_reader_take_name(reader);
    const char *text = rx_span_text(word);
    size_t size = rx_span_size(word);
    int initial = rx_to_lower(text[0]);

    if (rx_is_keyword(text, size, "option")) {
        rx_read_options(reader);
    } else if (rx_is_keyword(text, size, "array") || rx_is_keyword(text, size, "pointer")) {
        reader->at = word.start;
        rx_read_options(reader);
    } else if (rx_is_keyword(text, size, "top")) {
        read_top(reader);
    } else if (rx_is_keyword(text, size, "include")) {
        read_include(reader);
    } else if (initial == 's' || initial == 'x') {
        read_conditions(reader, initial == 'x');
    } else {
        if (initial == '}')
            rx_report_error(reader->report, opening, "this '%%}' closes nothing");
        else if (!is_table_size(word))
            rx_report_error(reader->report, opening, "unknown directive '%%%.*s'", RX_QUOTED(word));
        rx_reader_take_line(reader);
    }
}

/* In this section flex drops what follows "%{" on its line, and specs keep editors' marks there. */
static void read_block(rx_reader *reader)
{
    rx_span block = rx_reader_take_block(reader);
    rx_span first_line = block;
    first_line.end = block.start + (uint32_t)strcspn(rx_span_text(block), "\n");
    if (reader->report->stopped)
        return;
    if (rx_holds_code(first_line))
        rx_warn(reader->report->diagnostics, first_line, "text on the line of '%%{' is ignored");
    block.start = RX_MIN(first_line.end + 1, block.end);
    rx_reader_add_code(reader, RX_CODE_DEFINITIONS, block);
}

static void read_comment(rx_reader *reader)
{
    uint32_t start = reader->at;
    rx_reader_skip_comments(reader);
    rx_reader_add_code(reader, RX_CODE_DEFINITIONS, rx_reader_since(reader, start));
    expect_line_end(reader, "the end of the line after the comment");
}

static bool sees_line_mark(const rx_reader *reader)
{
    const char *text = rx_reader_here(reader);
    return text[0] == '#' && rx_starts_with(text + 1 + strspn(text + 1, " \t"), "line");
}

/* declarations = (definition | directive | block | indented-code | comment | "#line" ...)* "%%" */
bool rx_read_declarations(rx_reader *reader)
{
    while (rx_reader_peek(reader) && !reader->report->stopped) {
        char first = rx_reader_peek(reader);
        if (rx_reader_sees(reader, "%%")) {
            rx_reader_take_line(reader);
            return true;
        }
        if (rx_is_blank(first) || first == '\n' || first == '\f')
            rx_reader_add_code(reader, RX_CODE_DEFINITIONS, rx_reader_take_code(reader, false));
        else if (rx_reader_sees(reader, "/*") || rx_reader_sees(reader, "//"))
            read_comment(reader);
        else if (rx_reader_sees(reader, "%{"))
            read_block(reader);
        else if (first == '%')
            read_directive(reader);
        else if (sees_line_mark(reader))
            rx_reader_take_line(reader);
        else
            read_definition(reader);
    }
    return false;
}
