/* From the exact scanner's match to a token: trailing context, the action, and what can go wrong.
 */
#include "scan/stream.h"

#include <inttypes.h>

typedef struct token {
    uint32_t rule;
    uint64_t start, end;
    bool more;     /* the next token takes this one in */
    bool for_host; /* the batch ends with it */
} token;

static relex_status cut_context(relex_stream *stream, token *t)
{
    const relex_scanner *scanner = stream->scanner;
    uint64_t at = stream->place.at;
    uint32_t bytes;
    switch (rx_pattern_cut(&scanner->plan.grammar->patterns[t->rule - 1], &bytes)) {
    case RX_CUT_NONE: break;
    case RX_CUT_KEEP: t->end = at + bytes; break;
    case RX_CUT_DROP: t->end -= bytes; break;
    case RX_CUT_SPLIT:
        return rx_heads_find(&stream->heads, scanner->splitters[t->rule],
                             rx_view_at(&stream->input.view, at), at, stream->attempt.best,
                             &t->end);
    }
    return RELEX_OK;
}

static relex_status run_effect(relex_stream *stream, token *t, rx_effect effect)
{
    switch (effect.type) {
    case RX_EFFECT_BEGIN: return relex_stream_begin(stream, effect.argument);
    case RX_EFFECT_PUSH: return relex_stream_push(stream, effect.argument);
    case RX_EFFECT_POP: return relex_stream_pop(stream);
    case RX_EFFECT_LESS: t->end = RX_MIN(t->end, t->start + effect.argument); break;
    case RX_EFFECT_MORE: t->more = true; break;
    case RX_EFFECT_ECHO: break;
    }
    return RELEX_OK;
}

static relex_status run_action(relex_stream *stream, token *t)
{
    const rx_grammar *grammar = stream->scanner->plan.grammar;
    if (t->rule == 0 || grammar->options->value[RELEX_OPTION_NO_ACTIONS])
        return RELEX_OK;
    const rx_action *action = grammar->spec.rules[t->rule - 1].action;
    t->for_host = action->needs_host && grammar->options->value[RELEX_OPTION_STOP_FOR_HOST] &&
                  stream->scanner->kinds.deliver[t->rule];
    relex_status status = RELEX_OK;
    for (uint32_t i = 0; status == RELEX_OK && i < action->effect_count; i++)
        status = run_effect(stream, t, action->effects[i]);

    if (status == RELEX_ERROR_EMPTY_STACK)
        return rx_stream_fail(stream, status, t->start, t->rule,
                              "rule %u pops an empty start-condition stack", t->rule);
    if (status == RELEX_ERROR_LIMIT)
        return rx_stream_fail(stream, status, t->start, t->rule,
                              "rule %u pushes the start-condition stack past its limit of %" PRIu64
                              " (max-stack-depth)",
                              t->rule, stream->setting[RELEX_SETTING_MAX_STACK_DEPTH]);
    return status;
}

/* What an empty token must change if scanning is ever to move on. */
typedef struct footing {
    uint32_t condition, stack_top;
    size_t depth;
    bool at_line_start;
} footing;

static footing footing_of(const rx_place *place)
{
    size_t depth = place->stack.count;
    return (footing){place->condition, depth > 0 ? place->stack.items[depth - 1] : 0, depth,
                     place->at_line_start};
}

/* Asked of a token that took in no new byte. Besides one that changes nothing, several may hand
 * the stream round in a circle, which yymore and yyless can stretch over several offsets. */
static bool is_stuck(relex_stream *stream, footing before, uint64_t end)
{
    const rx_place *place = &stream->place;
    footing now = footing_of(place);
    if (end == place->at && now.condition == before.condition && now.depth == before.depth &&
        now.stack_top == before.stack_top && now.at_line_start == before.at_line_start)
        return true;
    rx_stall *stall = &stream->stall;
    if (stall->from != place->from || stall->furthest < place->at)
        *stall = (rx_stall){place->from, place->at, 0, before.depth, before.depth};
    if (now.depth < stall->least_depth || now.depth > stall->most_depth)
        stall->count = 0;
    stall->least_depth = RX_MIN(stall->least_depth, now.depth);
    stall->most_depth = RX_MAX(stall->most_depth, now.depth);
    return ++stall->count > 2 * relex_scanner_condition_count(stream->scanner);
}

static relex_status deliver(relex_batch *batch, token t)
{
    if (!rx_batch_reserve(batch, 1))
        return RELEX_ERROR_MEMORY;
    batch->rules[batch->count] = t.rule;
    batch->starts[batch->count] = (uint32_t)(t.start - batch->origin.offset);
    batch->ends[batch->count++] = (uint32_t)(t.end - batch->origin.offset);
    return t.for_host ? RELEX_STOPPED : RELEX_OK;
}

/* A skipped piece that yymore keeps is seen as part of the next token, and only there. */
static bool is_delivered(const relex_scanner *scanner, token t)
{
    return scanner->kinds.deliver[t.rule] && !(t.more && scanner->kinds.rules[t.rule].skipped);
}

relex_status rx_act(relex_stream *stream, relex_batch *batch)
{
    rx_place *place = &stream->place;
    const rx_view *view = &stream->input.view;
    const rx_attempt attempt = stream->attempt;
    stream->attempt.begun = false;
    token t = {.rule = attempt.best.rule, .start = place->from, .end = attempt.best.end};
    if (t.rule == 0 && stream->scanner->plan.grammar->spec.no_default)
        return rx_stream_fail(stream, RELEX_ERROR_UNMATCHED, place->at, 0,
                              "no rule matches the byte 0x%02x", *rx_view_at(view, place->at));

    footing before = footing_of(place);
    relex_status status = t.rule > 0 ? cut_context(stream, &t) : RELEX_OK;
    if (status != RELEX_OK)
        return status;
    if (t.end > t.start)
        place->at_line_start = *rx_view_at(view, t.end - 1) == '\n';
    status = run_action(stream, &t);
    if (status != RELEX_OK)
        return status;

    /* yyless can give back text that yymore kept, so a token may even end before its match. */
    uint64_t next_from = t.more ? t.start : t.end;
    if (t.end <= place->at && next_from == place->from && !t.for_host &&
        is_stuck(stream, before, t.end))
        return rx_stream_fail(stream, RELEX_ERROR_EMPTY_TOKEN, t.start, t.rule,
                              "rule %u (line %u of the spec) would give an empty token for ever",
                              t.rule, stream->scanner->kinds.rules[t.rule].line);
    rx_memo_conclude(&stream->memo, attempt.best, attempt.reach, t.end);
    place->at = t.end;
    rx_place_pass(place, t.start, rx_view_at(view, t.start), next_from);
    place->more_rule = t.rule;
    return is_delivered(stream->scanner, t) ? deliver(batch, t) : RELEX_OK;
}

relex_status rx_act_at_end(relex_stream *stream, relex_batch *batch)
{
    rx_place *place = &stream->place;
    const rx_kinds *kinds = &stream->scanner->kinds;
    token kept = {.rule = place->more_rule, .start = place->from, .end = place->at};
    rx_place_pass(place, kept.start, rx_view_at(&stream->input.view, kept.start), kept.end);
    bool unseen = kept.start < kept.end && kinds->rules[kept.rule].skipped;
    return unseen && kinds->deliver[kept.rule] ? deliver(batch, kept) : RELEX_OK;
}
