/* The second section: rules, their start conditions, and scopes. */
#include "spec/ctoken.h"
#include "spec/reader.h"

#include <stdlib.h>
#include <string.h>

/* Ascending, and shared by the rules that have it. Empty where no condition is named. */
typedef struct condition_list {
    const uint32_t *items;
    uint32_t count;
} condition_list;

typedef struct scope {
    condition_list conditions;
    rx_span brace;
} scope;

typedef struct section {
    rx_reader *reader;
    rx_report *report;
    condition_list every, inclusive;
    RX_ARRAY(scope) scopes;
    RX_ARRAY(uint32_t) named; /* by the prefix being read */
    uint64_t listed;          /* entries of condition lists that were built or walked */
    rx_action *shared;        /* of the rules since the last action that was not "|" */
    rx_span last_bar;
    bool every_end_covered;
} section;

static condition_list keep_named(section *s)
{
    const uint32_t *items = RX_KEEP(s->report, &s->named);
    return (condition_list){items, items ? (uint32_t)s->named.count : 0};
}

static condition_list list_conditions(section *s, bool exclusive_too)
{
    s->named.count = 0;
    for (uint32_t i = 0; i < s->reader->conditions.count; i++)
        if (exclusive_too || !s->reader->conditions.items[i].exclusive)
            RX_APPEND(s->report, &s->named, i);
    return keep_named(s);
}

/* Each entry is an edge from a start state, and many rules in many conditions multiply. */
static bool count_listed(section *s, size_t count, rx_span at)
{
    s->listed += count;
    return rx_report_within(s->report, RELEX_OPTION_MAX_NFA_STATES, s->listed, at,
                            "the rules name too many start conditions");
}

static int compare_ids(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static condition_list join_named(section *s, condition_list outer, rx_span at)
{
    for (uint32_t i = 0; i < outer.count; i++)
        RX_APPEND(s->report, &s->named, outer.items[i]);
    if (s->named.count == 0 || !count_listed(s, s->named.count, at))
        return outer;
    uint32_t *ids = s->named.items;
    qsort(ids, s->named.count, sizeof *ids, compare_ids);
    size_t distinct = 1;
    for (size_t i = 1; i < s->named.count; i++)
        if (ids[i] != ids[distinct - 1])
            ids[distinct++] = ids[i];
    s->named.count = distinct;
    return keep_named(s);
}

static void skip_space(rx_reader *reader)
{
    do
        rx_reader_skip_comments(reader);
    while (rx_reader_accept(reader, "\n"));
}

static bool read_condition_name(section *s)
{
    skip_space(s->reader);
    rx_span name = rx_reader_take_name(s->reader);
    if (rx_span_size(name) == 0)
        return rx_report_error(s->report, name,
                               "expected a start condition; to match '<' here, write \"<\"");
    uint32_t id = rx_reader_find_condition(s->reader, name);
    if (id == RX_NO_ID) {
        rx_report_error(s->report, name, "start condition '%.*s' is not declared", RX_QUOTED(name));
    } else {
        s->reader->condition_used[id] = true;
        RX_APPEND(s->report, &s->named, id);
    }
    return true;
}

/* prefix = "<" ("*" | name ("," name)*) ">"
 * Adds to the conditions of the scope. */
static bool read_prefix(section *s, condition_list *conditions)
{
    rx_reader *reader = s->reader;
    rx_span opening = rx_reader_rest(reader);
    if (rx_reader_accept(reader, "<*>")) {
        *conditions = s->every;
        return true;
    }
    reader->at++;
    s->named.count = 0;
    uint32_t after_name = 0;
    do {
        if (!read_condition_name(s))
            return false;
        after_name = reader->at;
        skip_space(reader);
    } while (rx_reader_accept(reader, ","));
    if (!rx_reader_accept(reader, ">")) {
        reader->at = after_name;
        return rx_report_error(s->report, rx_reader_rest(reader),
                               "expected ',' or '>' after the start condition");
    }
    *conditions = join_named(s, *conditions, opening);
    return true;
}

/* percent-code = "%{" code "%}", of which the last line is dropped from there on */
static rx_span take_percent_code(rx_reader *reader)
{
    rx_span opening = rx_reader_rest(reader);
    rx_reader_accept(reader, "%{");
    rx_span rest = rx_reader_rest(reader);
    rx_span code = rest;
    rx_ctoken token = rx_ctoken_next(&rest);
    while (token.type != RX_C_END && !rx_starts_with(rx_span_text(token.span), "%}"))
        token = rx_ctoken_next(&rest);
    if (token.type == RX_C_END)
        rx_report_fatal(reader->report, opening, "this '%{' is never closed by '%}'");
    code.end = reader->at = token.span.start;
    rx_reader_take_line(reader);
    return code;
}

/* action = "|" | percent-code | code */
static const rx_action *read_action(section *s)
{
    rx_reader *reader = s->reader;
    rx_action *action = s->shared ? s->shared : RX_MAKE(s->report, rx_action, 1);
    if (!action)
        return NULL;
    rx_reader_skip_blanks(reader);
    s->shared = NULL;
    if (rx_reader_sees(reader, "|")) {
        s->shared = action;
        s->last_bar = action->code = rx_reader_take_code(reader, false);
        return action;
    }
    action->code = rx_reader_sees(reader, "%{") ? take_percent_code(reader)
                                                : rx_reader_take_code(reader, true);
    rx_reader_note_uses(reader, action->code);
    rx_understand_action(reader, action);
    return action;
}

/* With no condition named, the rule serves each that has none yet. */
static void add_end_rule(section *s, condition_list named, rx_span at, const rx_action *action)
{
    if (named.count == 0 && s->every_end_covered) {
        rx_warn(s->report->diagnostics, at, "every start condition already has an <<EOF>> rule");
        rx_flex_warns_too(s->report->diagnostics);
        return;
    }
    condition_list list = named.count > 0 ? named : s->every;
    s->every_end_covered |= list.count == s->every.count;
    if (!count_listed(s, list.count, at))
        return;
    const rx_condition *taken = NULL;
    for (uint32_t i = 0; i < list.count; i++) {
        rx_condition *condition = &s->reader->conditions.items[list.items[i]];
        if (condition->at_end)
            taken = condition;
        else
            condition->at_end = action;
    }
    if (taken && named.count > 0) {
        rx_warn(s->report->diagnostics, at,
                "start condition '%s' already has an <<EOF>> rule, which it keeps", taken->name);
        rx_flex_warns_too(s->report->diagnostics);
    }
}

/* rule = (pattern | "<<EOF>>") action */
static void read_rule(section *s, condition_list conditions)
{
    rx_reader *reader = s->reader;
    uint32_t start = reader->at;
    reader->at += rx_pattern_size(rx_reader_here(reader));
    rx_span pattern = rx_reader_since(reader, start);
    const rx_action *action = read_action(s);
    if (rx_is_keyword(rx_span_text(pattern), rx_span_size(pattern), "<<EOF>>")) {
        add_end_rule(s, conditions, pattern, action);
        return;
    }
    if (conditions.count == 0)
        conditions = s->inclusive;
    RX_APPEND(s->report, &reader->rules,
              (rx_rule){pattern, conditions.items, conditions.count, action});
}

/* What follows a comment, or a scope's brace and a blank, is C that belongs to no rule. */
static void read_loose_code(rx_reader *reader)
{
    rx_span code = rx_reader_take_code(reader, true);
    if (!rx_holds_code(code))
        return;
    rx_reader_skip_blanks(reader);
    rx_warn(reader->report->diagnostics, code,
            "this text is C code outside any action; a rule must start its line");
    rx_reader_add_code(reader, RX_CODE_BETWEEN, code);
}

/* A brace opens a scope unless it starts a {name}. */
static bool sees_scope(const rx_reader *reader)
{
    const char *text = rx_reader_here(reader);
    if (text[0] != '{')
        return false;
    unsigned size = rx_name_size(text + 1);
    return size == 0 || text[1 + size] != '}';
}

static void pass_brace(rx_reader *reader)
{
    reader->at++;
    if (rx_is_blank(rx_reader_peek(reader)))
        read_loose_code(reader);
}

static void open_scope(section *s, condition_list conditions)
{
    rx_span brace = rx_reader_rest(s->reader);
    if (rx_report_within(s->report, RELEX_OPTION_MAX_NESTING, s->scopes.count + 1, brace,
                         "scopes nest too deeply"))
        RX_APPEND(s->report, &s->scopes, (scope){conditions, brace});
    pass_brace(s->reader);
}

static void close_scope(section *s)
{
    if (s->scopes.count > 0)
        s->scopes.count--;
    else
        rx_report_error(s->report, rx_reader_rest(s->reader),
                        "this '}' closes no scope; an action must start on its pattern's line");
    pass_brace(s->reader);
}

static bool sees_section_end(const rx_reader *reader)
{
    return !rx_reader_peek(reader) ||
           (rx_reader_sees(reader, "%%") && rx_reader_here(reader)[-1] == '\n');
}

/* What a prefix governs follows it at once or on a later line; a scope may also follow blanks. */
static bool reach_governed(section *s)
{
    rx_reader *reader = s->reader;
    rx_span gap = rx_reader_rest(reader);
    if (!rx_is_blank(rx_reader_peek(reader)) && !rx_reader_at_line_end(reader))
        return true;
    rx_reader_skip_comments(reader);
    bool next_line = rx_reader_at_line_end(reader);
    skip_space(reader);
    if (sees_scope(reader) || (next_line && !sees_section_end(reader)))
        return true;
    reader->at = gap.start;
    return rx_report_error(s->report, gap, "expected a pattern right after the start conditions");
}

/* entry = prefix? (rule | "{" entry* "}") */
static void read_entry(section *s)
{
    rx_reader *reader = s->reader;
    condition_list conditions = {0};
    if (s->scopes.count > 0)
        conditions = s->scopes.items[s->scopes.count - 1].conditions;
    bool prefixed = rx_reader_sees(reader, "<") && !rx_reader_sees(reader, "<<EOF>>");
    if (prefixed && !(read_prefix(s, &conditions) && reach_governed(s))) {
        reader->at += rx_pattern_size(rx_reader_here(reader));
        rx_reader_take_code(reader, true);
    } else if (sees_scope(reader)) {
        open_scope(s, conditions);
    } else {
        read_rule(s, conditions);
    }
}

/* entry-code = (block | indented-code | comment)* */
static void read_entry_code(rx_reader *reader)
{
    while (!reader->report->stopped) {
        char first = rx_reader_peek(reader);
        if (rx_reader_sees(reader, "%{"))
            rx_reader_add_code(reader, RX_CODE_ENTRY, rx_reader_take_block(reader));
        else if (rx_is_blank(first) || first == '\n' || rx_reader_sees(reader, "/*"))
            rx_reader_add_code(reader, RX_CODE_ENTRY, rx_reader_take_code(reader, false));
        else
            return;
    }
}

static void read_entries(section *s)
{
    rx_reader *reader = s->reader;
    while (!s->report->stopped) {
        rx_reader_skip_blanks(reader);
        if (sees_section_end(reader))
            return;
        if (rx_reader_at_line_end(reader) || rx_reader_sees(reader, "/*") ||
            rx_reader_sees(reader, "//"))
            read_loose_code(reader);
        else if (rx_reader_sees(reader, "%{"))
            rx_reader_add_code(reader, RX_CODE_BETWEEN, take_percent_code(reader));
        else if (rx_reader_sees(reader, "}"))
            close_scope(s);
        else
            read_entry(s);
    }
}

static void warn_of_indented_rules(const rx_reader *reader)
{
    for (size_t i = 0; i < reader->code.count; i++) {
        rx_code code = reader->code.items[i];
        if (code.place == RX_CODE_ENTRY && rx_holds_code(code.text)) {
            rx_warn(reader->report->diagnostics, rx_ctoken_next_significant(&code.text).span,
                    "the spec has no rules: indented text before the first rule is C code");
            return;
        }
    }
}

/* rules = entry-code (entry | percent-code | comment)* "%%"? */
void rx_read_rules(rx_reader *reader)
{
    section s = {.reader = reader, .report = reader->report};
    s.every = list_conditions(&s, true);
    s.inclusive = list_conditions(&s, false);
    read_entry_code(reader);
    if (sees_section_end(reader) && !s.report->stopped)
        warn_of_indented_rules(reader);
    read_entries(&s);
    if (s.shared)
        rx_report_error(s.report, s.last_bar,
                        "'|' shares the next rule's action, but none follows");
    if (s.scopes.count > 0)
        rx_report_error(s.report, s.scopes.items[s.scopes.count - 1].brace,
                        "this scope is never closed");
    rx_reader_take_line(reader);
    free(s.scopes.items);
    free(s.named.items);
}
