/* What an action does, as far as can be told without a C compiler.
 *
 * The code is read as a flat run of statements, since plain braces change nothing. A statement is
 * a return, an effect that the engine can run, or foreign. A foreign one makes the action need its
 * host, and is skipped whole, with all that it governs. Effects are kept only while they are sure
 * to run: outside #if, and before anything that may leave the action. */
#include "spec/ctoken.h"
#include "spec/reader.h"

#include <stdlib.h>
#include <string.h>

typedef struct analysis {
    rx_reader *reader;
    rx_action *action;
    rx_ctoken token;
    rx_span rest; /* after the token */

    RX_ARRAY(rx_effect) effects;
    bool may_have_left;
    uint32_t open_conditionals;
    rx_span kind; /* of the returns so far; it has no source before the first */
    bool kind_unknown;
} analysis;

static void advance(analysis *a)
{
    a->token = rx_ctoken_next_significant(&a->rest);
}

static bool accept(analysis *a, const char *spelling)
{
    if (!rx_ctoken_is(a->token, spelling))
        return false;
    advance(a);
    return true;
}

static bool sees_any(const analysis *a, const char *const *spellings)
{
    for (; *spellings; spellings++)
        if (rx_ctoken_is(a->token, *spellings))
            return true;
    return false;
}

/* The last statement may lack its semicolon. */
static bool sees_statement_end(const analysis *a)
{
    return a->token.type == RX_C_END || rx_ctoken_is(a->token, ";") || rx_ctoken_is(a->token, "}");
}

/* operand = token | "(" operand ")" */
static bool read_operand(analysis *a, rx_ctoken *operand)
{
    uint32_t depth = 0;
    while (accept(a, "("))
        depth++;
    *operand = a->token;
    advance(a);
    while (depth > 0 && accept(a, ")"))
        depth--;
    return depth == 0;
}

static bool number_value(rx_ctoken token, uint32_t *value)
{
    if (token.type != RX_C_NUMBER)
        return false;
    char *end = NULL;
    unsigned long long number = strtoull(rx_span_text(token.span), &end, 0);
    end += strspn(end, "uUlL");
    *value = (uint32_t)number;
    return end == rx_span_text(token.span) + rx_span_size(token.span) && number <= INT32_MAX;
}

/* A name that is no condition may be a variable, unless there is no C that could declare it. */
static bool condition_value(const analysis *a, rx_ctoken token, uint32_t *condition)
{
    if (token.type != RX_C_NAME)
        return number_value(token, condition) && *condition < a->reader->conditions.count;
    *condition = rx_reader_find_condition(a->reader, token.span);
    if (*condition != RX_NO_ID)
        return true;
    if (!a->reader->has_declarations && !a->action->needs_host &&
        !rx_starts_with(rx_span_text(token.span), "yy"))
        rx_report_error(a->reader->report, token.span, "start condition '%.*s' is not declared",
                        RX_QUOTED(token.span));
    return false;
}

/* A reentrant scanner passes itself as the last argument. */
static bool read_call_end(analysis *a, bool after_argument)
{
    if (after_argument ? accept(a, ",") : a->token.type == RX_C_NAME) {
        if (a->token.type != RX_C_NAME)
            return false;
        advance(a);
    }
    return accept(a, ")");
}

static bool read_arguments(analysis *a, rx_ctoken *argument)
{
    return accept(a, "(") && (!argument || read_operand(a, argument)) &&
           read_call_end(a, argument != NULL);
}

/* effect = "BEGIN" operand | ("yybegin" | "yy_push_state" | "yyless") "(" operand ")"
 *        | ("yy_pop_state" | "yymore" | "yyecho") "(" ")" | "ECHO" */
static bool read_effect(analysis *a, rx_effect *effect)
{
    static const struct {
        const char *name;
        rx_effect_type type;
        bool is_call, has_argument;
    } forms[] = {
        {"BEGIN", RX_EFFECT_BEGIN, false, true},       {"yybegin", RX_EFFECT_BEGIN, true, true},
        {"yy_push_state", RX_EFFECT_PUSH, true, true}, {"yy_pop_state", RX_EFFECT_POP, true, false},
        {"yyless", RX_EFFECT_LESS, true, true},        {"yymore", RX_EFFECT_MORE, true, false},
        {"ECHO", RX_EFFECT_ECHO, false, false},        {"yyecho", RX_EFFECT_ECHO, true, false},
    };
    size_t i = 0;
    while (i < RX_COUNT_OF(forms) && !accept(a, forms[i].name))
        i++;
    if (i == RX_COUNT_OF(forms))
        return false;

    rx_ctoken operand = {0};
    rx_ctoken *argument = forms[i].has_argument ? &operand : NULL;
    bool read =
        forms[i].is_call ? read_arguments(a, argument) : !argument || read_operand(a, argument);
    if (!read || !sees_statement_end(a))
        return false;
    *effect = (rx_effect){forms[i].type, 0};
    if (effect->type == RX_EFFECT_LESS)
        return number_value(operand, &effect->argument);
    return !argument || condition_value(a, operand, &effect->argument);
}

static bool same_text(rx_span a, rx_span b)
{
    return rx_span_size(a) == rx_span_size(b) &&
           memcmp(rx_span_text(a), rx_span_text(b), rx_span_size(a)) == 0;
}

/* return = "return" operand, where the operand is a name or a character constant
 * Any other return leaves the kind unknown, and the analysis just past the keyword. */
static bool read_return(analysis *a)
{
    advance(a);
    analysis ahead = *a;
    rx_ctoken operand;
    a->may_have_left = true;
    if (!read_operand(&ahead, &operand) || !sees_statement_end(&ahead) ||
        (operand.type != RX_C_NAME && operand.type != RX_C_CHARACTER)) {
        a->kind_unknown = true;
        return false;
    }
    if (a->kind.source && !same_text(a->kind, operand.span))
        a->kind_unknown = true;
    a->kind = operand.span;
    a->token = ahead.token;
    a->rest = ahead.rest;
    return true;
}

/* Skips a line of the preprocessor, with those that backslashes join to it. */
static void skip_preprocessor_line(analysis *a)
{
    rx_ctoken token = rx_ctoken_next(&a->rest);
    if (rx_starts_with(rx_span_text(token.span), "if"))
        a->open_conditionals++;
    else if (rx_ctoken_is(token, "endif") && a->open_conditionals > 0)
        a->open_conditionals--;
    for (bool joined = false; token.type != RX_C_END && (joined || token.type != RX_C_NEWLINE);) {
        joined = rx_ctoken_is(token, "\\");
        token = rx_ctoken_next(&a->rest);
    }
    advance(a);
}

/* To the semicolon or the closing brace that ends the statement. An `else` starts another. */
static void skip_foreign_statement(analysis *a)
{
    static const char *const loops[] = {"for", "while", "do", "switch", NULL};
    static const char *const loop_exits[] = {"break", "continue", NULL};
    static const char *const exits[] = {"goto", "REJECT", "yyterminate", "YY_BREAK", NULL};
    bool is_loop = sees_any(a, loops);
    for (uint32_t depth = 0; a->token.type != RX_C_END;) {
        if (rx_ctoken_is(a->token, "return")) {
            read_return(a);
        } else if (rx_ctoken_is(a->token, "#")) {
            skip_preprocessor_line(a);
        } else if (accept(a, "(") || accept(a, "{")) {
            depth++;
        } else {
            bool ends = sees_statement_end(a);
            if (depth > 0 && (rx_ctoken_is(a->token, ")") || rx_ctoken_is(a->token, "}")))
                depth--;
            a->may_have_left |= sees_any(a, exits) || (!is_loop && sees_any(a, loop_exits));
            advance(a);
            if (ends && depth == 0)
                return;
        }
    }
}

/* statement = return | effect | foreign
 * False if the engine cannot do all that it says. */
static bool read_statement(analysis *a)
{
    bool sure = !a->may_have_left && a->open_conditionals == 0;
    if (rx_ctoken_is(a->token, "#")) {
        skip_preprocessor_line(a);
        return false;
    }
    if (rx_ctoken_is(a->token, "return"))
        return read_return(a) && sure;

    analysis ahead = *a;
    rx_effect effect;
    if (!read_effect(&ahead, &effect)) {
        skip_foreign_statement(a);
        return false;
    }
    *a = ahead;
    return sure && RX_APPEND(a->reader->report, &a->effects, effect);
}

void rx_understand_action(rx_reader *reader, rx_action *action)
{
    analysis a = {.reader = reader, .action = action, .rest = action->code};
    advance(&a);
    while (a.token.type != RX_C_END) {
        if (!accept(&a, "{") && !accept(&a, "}") && !accept(&a, ";") && !read_statement(&a))
            action->needs_host = true;
    }
    if (a.kind.source && !a.kind_unknown)
        action->kind = rx_report_string(reader->report, a.kind);
    if (a.effects.count > 0)
        action->effects = RX_KEEP(reader->report, &a.effects);
    action->effect_count = (uint32_t)a.effects.count;
    free(a.effects.items);
}
