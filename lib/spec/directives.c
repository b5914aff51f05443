/* %option lines. */
#include "spec/reader.h"

#include <string.h>

/* Every option under its one name, which is what a directive holds and rx_spec_directive takes.
 * A switch has the value "1", or "0" if written with "no" in front: noyywrap is yywrap = "0",
 * and nodefault is default = "0". An option implies no other here: that main turns yywrap off,
 * say, is for the code generator to know. */
/* clang-format off */
static const char *const switches[] = {
    /* what is matched */
    "case-insensitive", "default", "ignore-ansi", "lex-compat", "posix-compat", "unicode",
    /* flex's tables and reports */
    "8bit", "align", "backup", "ecs", "fast", "full", "meta-ecs", "perf-report", "tables-verify",
    "verbose", "warn",
    /* the generated scanner */
    "always-interactive", "ansi-definitions", "ansi-prototypes", "array", "bison-bridge",
    "bison-locations", "c++", "debug", "interactive", "line", "main", "never-interactive", "read",
    "reentrant", "reject", "stack", "stdinit", "stdout", "unistd", "yylineno", "yymore", "yywrap",
    /* functions that it may leave out */
    "input", "unput", "yy_push_state", "yy_pop_state", "yy_top_state",
    "yy_scan_buffer", "yy_scan_bytes", "yy_scan_string", "yyalloc", "yyrealloc", "yyfree",
    "yyget_column", "yyget_debug", "yyget_extra", "yyget_in", "yyget_leng", "yyget_lineno",
    "yyget_lloc", "yyget_lval", "yyget_out", "yyget_text",
    "yyset_column", "yyset_debug", "yyset_extra", "yyset_in", "yyset_lineno",
    "yyset_lloc", "yyset_lval", "yyset_out",
};
/* clang-format on */

/* Options whose value is a text. Each `define` counts: it is the -D of the lex command. */
static const char *const settings[] = {"anywhere", "define", "extra-type",  "header-file",
                                       "outfile",  "prefix", "tables-file", "yyclass"};

/* Other spellings. The lines %array and %pointer are read as the options of those names. */
static const struct synonym {
    const char *spelling, *name;
    bool opposite;
} synonyms[] = {
    {"7bit", "8bit", true},
    {"batch", "interactive", true},
    {"case-sensitive", "case-insensitive", true},
    {"caseful", "case-insensitive", true},
    {"caseless", "case-insensitive", false},
    {"header", "header-file", false},
    {"pointer", "array", true},
};

static const struct synonym *find_synonym(const char *word, size_t size)
{
    for (size_t i = 0; i < RX_COUNT_OF(synonyms); i++)
        if (rx_is_keyword(word, size, synonyms[i].spelling))
            return &synonyms[i];
    return NULL;
}

static const char *find_name(const char *const *names, size_t count, const char *word, size_t size)
{
    for (size_t i = 0; i < count; i++)
        if (rx_is_keyword(word, size, names[i]))
            return names[i];
    return NULL;
}

typedef struct meaning {
    const char *name; /* NULL if there is no such option */
    bool takes_text, on;
} meaning;

static meaning look_up(rx_span spelling)
{
    const char *word = rx_span_text(spelling);
    size_t size = rx_span_size(spelling);
    bool on = true;
    for (; size > 2 && rx_starts_with(word, "no"); word += 2, size -= 2)
        on = !on;

    const struct synonym *synonym = find_synonym(word, size);
    if (synonym) {
        word = synonym->name;
        size = strlen(word);
        on ^= synonym->opposite;
    }
    const char *setting = find_name(settings, RX_COUNT_OF(settings), word, size);
    if (setting)
        return (meaning){on ? setting : NULL, true, true};
    return (meaning){find_name(switches, RX_COUNT_OF(switches), word, size), false, on};
}

static rx_span take_until(rx_reader *reader, const char *stops)
{
    uint32_t start = reader->at;
    reader->at += (uint32_t)strcspn(rx_reader_here(reader), stops);
    return rx_reader_since(reader, start);
}

/* value = '"' text '"' | word */
static bool read_value(rx_reader *reader, rx_span *value)
{
    rx_reader_skip_blanks(reader);
    rx_span opening = rx_reader_rest(reader);
    if (!rx_reader_accept(reader, "\"")) {
        *value = take_until(reader, " \t\n");
        return rx_span_size(*value) > 0 ||
               rx_report_error(reader->report, opening, "expected a value after '='");
    }
    *value = take_until(reader, "\"\n");
    return rx_reader_accept(reader, "\"") ||
           rx_report_error(reader->report, opening, "this quote is never closed");
}

/* option = "no"* switch | setting "=" value */
static void read_option(rx_reader *reader)
{
    rx_report *report = reader->report;
    rx_span word = take_until(reader, " \t\n=");
    rx_reader_skip_blanks(reader);
    rx_span text = word;
    bool has_text = rx_reader_accept(reader, "=");
    if (has_text && !read_value(reader, &text))
        return;

    meaning found = look_up(word);
    if (!found.name) {
        rx_report_error(report, word, "unknown option '%.*s'", RX_QUOTED(word));
    } else if (found.takes_text && !has_text) {
        rx_report_error(report, word, "option '%s' needs a value: %s=\"...\"", found.name,
                        found.name);
    } else if (has_text && !found.takes_text) {
        rx_report_error(report, word, "option '%.*s' takes no value", RX_QUOTED(word));
    } else if (!reader->including) {
        const char *state = found.on ? "1" : "0";
        const char *value = has_text ? rx_report_string(report, text) : state;
        RX_APPEND(report, &reader->directives, (rx_directive){found.name, value, word});
    }
}

/* options = option* newline */
void rx_read_options(rx_reader *reader)
{
    rx_reader_skip_comments(reader);
    while (!rx_reader_at_line_end(reader) && !reader->report->stopped) {
        read_option(reader);
        rx_reader_skip_comments(reader);
    }
    rx_reader_take_line(reader);
}

const rx_directive *rx_spec_directive(const rx_spec *spec, const char *name)
{
    const struct synonym *synonym = find_synonym(name, strlen(name));
    if (synonym && !synonym->opposite)
        name = synonym->name;
    for (uint32_t i = spec->directive_count; i-- > 0;)
        if (strcmp(spec->directives[i].name, name) == 0)
            return &spec->directives[i];
    return NULL;
}

bool rx_spec_switch(const rx_spec *spec, const char *name, bool otherwise)
{
    const rx_directive *directive = rx_spec_directive(spec, name);
    return directive ? strcmp(directive->value, "0") != 0 : otherwise;
}
