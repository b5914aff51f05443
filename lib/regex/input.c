/* The parser's frames, and the definitions behind them. */
#include "regex/parser.h"

#include <string.h>

bool rx_parser_sees(const rx_parser *parser, const char *text)
{
    for (uint32_t i = 0; text[i]; i++)
        if (rx_parser_peek(parser, i) != text[i])
            return false;
    return true;
}

bool rx_parser_accept(rx_parser *parser, const char *text)
{
    if (!rx_parser_sees(parser, text))
        return false;
    rx_parser_skip(parser, (uint32_t)strlen(text));
    return true;
}

bool rx_parser_check_nesting(rx_parser *parser, uint32_t extra, rx_span at)
{
    uint32_t nesting = parser->nesting + extra;
    parser->deepest = RX_MAX(parser->deepest, nesting);
    return rx_report_within(parser->report, RELEX_OPTION_MAX_NESTING, nesting, at,
                            "groups and definitions nest too deeply");
}

bool rx_parser_charge(rx_parser *parser, size_t work, rx_span at)
{
    parser->written_out += work;
    return rx_report_within(parser->report, RELEX_OPTION_MAX_SPEC_BYTES, parser->written_out, at,
                            "the spec is too large with definitions and classes written out");
}

/* The name in the reference that stands here; empty if none does. */
static rx_span referenced_name(const rx_parser *parser)
{
    rx_span name = parser->frame.rest;
    uint32_t size = rx_parser_peek(parser, 0) == '{' ? rx_name_size(rx_span_text(name) + 1) : 0;
    name.start++;
    name.end = name.start + (rx_parser_peek(parser, size + 1) == '}' ? size : 0);
    return name;
}

bool rx_parser_sees_reference(const rx_parser *parser)
{
    return rx_span_size(referenced_name(parser)) > 0;
}

static rx_definition_state *find_definition(const rx_parser *parser, rx_span name)
{
    uint32_t id =
        rx_interner_find(&parser->definition_names, rx_span_text(name), rx_span_size(name));
    return id == RX_NO_ID ? NULL : &parser->definitions[id];
}

static bool enter(rx_parser *parser, rx_definition_state *state, rx_span name, bool spliced)
{
    const rx_definition *definition = state->definition;
    if (state->broken)
        return false;
    if (state->active)
        return rx_report_error(parser->report, name, "'%s' is defined in terms of itself",
                               definition->name);
    if (!rx_parser_charge(parser, state->used ? rx_span_size(definition->pattern) : 0, name) ||
        !rx_parser_check_nesting(parser, 1, name) ||
        !RX_APPEND(parser->report, &parser->outer_frames, parser->frame))
        return false;
    parser->frame =
        (rx_frame){definition->pattern, state, spliced, state->used || definition->included};
    parser->nesting++;
    state->active = state->used = true;
    return true;
}

static void leave(rx_parser *parser)
{
    parser->frame.state->active = false;
    parser->frame = parser->outer_frames.items[--parser->outer_frames.count];
    parser->nesting--;
}

void rx_parser_abandon(rx_parser *parser)
{
    while (parser->frame.state) {
        parser->frame.state->broken = true;
        leave(parser);
    }
}

static bool starts_with_caret(const rx_definition *definition)
{
    return rx_span_text(definition->pattern)[0] == '^';
}

static bool ends_with_dollar(const rx_definition *definition)
{
    const char *text = rx_span_text(definition->pattern);
    uint32_t last = rx_span_size(definition->pattern) - 1;
    if (text[last] != '$')
        return false;
    uint32_t backslashes = 0;
    while (backslashes < last && text[last - backslashes - 1] == '\\')
        backslashes++;
    return backslashes % 2 == 0;
}

/* In parentheses an anchor would be a literal. Bundled definitions count on having them. */
static bool is_spliced(const rx_parser *parser, const rx_definition *definition)
{
    return (parser->spec->lex_compat && !definition->included) || starts_with_caret(definition) ||
           ends_with_dollar(definition);
}

static bool splice(rx_parser *parser, rx_definition_state *state, rx_span name, bool at_rule_start)
{
    if (starts_with_caret(state->definition) && !at_rule_start)
        return rx_report_error(parser->report, name,
                               "'%s' starts with '^', so it can only start a rule",
                               state->definition->name);
    rx_parser_skip(parser, rx_span_size(name) + 2);
    return enter(parser, state, name, true);
}

static bool skip_comment(rx_parser *parser, const char *opening, const char *closing)
{
    rx_span start = parser->frame.rest;
    rx_parser_accept(parser, opening);
    while (!rx_parser_accept(parser, closing)) {
        if (rx_parser_peek(parser, 0) == RX_END_OF_FRAME)
            return rx_report_error(parser->report, start, "this comment is never closed");
        rx_parser_skip(parser, 1);
    }
    return true;
}

bool rx_parser_settle(rx_parser *parser, bool at_rule_start)
{
    bool skips_blanks = parser->flags & RX_FLAG_SKIP_BLANKS;
    for (bool ok = true; ok;) {
        int next = rx_parser_peek(parser, 0);
        if (next == RX_END_OF_FRAME && parser->frame.spliced) {
            leave(parser);
        } else if (skips_blanks && (rx_is_blank(next) || next == '\n')) {
            rx_parser_skip(parser, 1);
        } else if (skips_blanks && rx_parser_sees(parser, "/*")) {
            ok = skip_comment(parser, "/*", "*/");
        } else if (rx_parser_sees(parser, "(?#")) {
            ok = skip_comment(parser, "(?#", ")");
        } else {
            rx_span name = referenced_name(parser);
            rx_definition_state *state = rx_span_size(name) ? find_definition(parser, name) : NULL;
            if (!state || !is_spliced(parser, state->definition))
                return true;
            ok = splice(parser, state, name, at_rule_start);
        }
    }
    return false;
}

bool rx_parser_sees_anchor(const rx_parser *parser)
{
    if (rx_parser_peek(parser, 0) != '$' || rx_span_size(parser->frame.rest) > 1 ||
        parser->groups > 0)
        return false;
    for (size_t i = 0; i < parser->outer_frames.count; i++)
        if (rx_span_size(parser->outer_frames.items[i].rest) > 0)
            return false;
    return true;
}

static const rx_node *expand(rx_parser *parser, rx_definition_state *state, rx_span name)
{
    uint32_t outer_deepest = parser->deepest;
    uint32_t outer_capture_groups = parser->capture_groups;
    parser->deepest = 0;
    const rx_node *node = enter(parser, state, name, false) ? rx_parse_definition(parser) : NULL;
    if (!node)
        return NULL;
    leave(parser);
    bool has_captures = parser->capture_groups != outer_capture_groups;
    state->expansions[parser->flags] =
        (rx_expansion){node, parser->deepest - parser->nesting, has_captures ? parser->rule : 0};
    parser->deepest = RX_MAX(parser->deepest, outer_deepest);
    return node;
}

const rx_node *rx_parse_reference(rx_parser *parser)
{
    rx_span name = referenced_name(parser);
    rx_parser_skip(parser, rx_span_size(name) + 2);
    rx_definition_state *state = find_definition(parser, name);
    if (!state) {
        rx_report_error(parser->report, name, "'%.*s' is not defined", RX_QUOTED(name));
        return NULL;
    }
    if (!state->expansions)
        state->expansions = RX_MAKE(parser->report, rx_expansion, RX_FLAG_SETS);
    if (!state->expansions)
        return NULL;

    const rx_expansion *known = &state->expansions[parser->flags];
    if (!known->node || (known->rule != 0 && known->rule != parser->rule))
        return expand(parser, state, name);
    parser->capture_groups += known->rule != 0;
    return rx_parser_check_nesting(parser, known->nesting, name) ? known->node : NULL;
}
