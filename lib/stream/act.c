#include "stream/act.h"

#include <inttypes.h>

typedef struct token {
    uint32_t rule;
    uint64_t start, end;
    bool more;     /* the next token takes this one in */
    bool for_host; /* the batch ends with it */
} token;

static relex_status run_effect(relex_stream *stream, token *t, rx_effect effect)
{
    switch (effect.type) {
    case RX_EFFECT_BEGIN: rx_place_begin(&stream->place, effect.argument); break;
    case RX_EFFECT_PUSH:
        return rx_place_push(&stream->place, effect.argument,
                             stream->setting[RELEX_SETTING_MAX_STACK_DEPTH]);
    case RX_EFFECT_POP: return rx_place_pop(&stream->place);
    case RX_EFFECT_LESS: t->end = RX_MIN(t->end, t->start + effect.argument); break;
    case RX_EFFECT_MORE: t->more = true; break;
    case RX_EFFECT_ECHO: break;
    }
    return RELEX_OK;
}

static relex_status run_action(relex_stream *stream, token *t)
{
    const rx_grammar *grammar = stream->scanner->plan->grammar;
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
    token t = {.rule = stream->exact.attempt.best.rule, .start = place->from};
    if (t.rule == 0 && stream->scanner->plan->grammar->spec.no_default)
        return rx_stream_fail(stream, RELEX_ERROR_UNMATCHED, place->at, 0,
                              "no rule matches the byte 0x%02x", *rx_view_at(view, place->at));

    rx_mode before = rx_mode_of(place);
    relex_status status = rx_exact_cut(&stream->exact, stream->scanner, place, view, &t.end);
    if (status != RELEX_OK)
        return status;
    rx_place_note_match(place, t.rule, rx_view_at(view, t.start), (size_t)(t.end - t.start));
    status = run_action(stream, &t);
    if (status != RELEX_OK)
        return status;

    /* yyless can give back text that yymore kept, so a token may even end before its match. */
    uint64_t next_from = t.more ? t.start : t.end;
    if (t.end <= place->at && next_from == place->from && !t.for_host &&
        rx_stall_is_endless(&stream->stall, place, before, t.end,
                            relex_scanner_condition_count(stream->scanner)))
        return rx_stream_fail(stream, RELEX_ERROR_EMPTY_TOKEN, t.start, t.rule,
                              "rule %u (line %u of the spec) would give an empty token for ever",
                              t.rule, stream->scanner->kinds.rules[t.rule].line);
    rx_exact_conclude(&stream->exact, t.end);
    rx_place_move(place, t.end, next_from, t.start, rx_view_at(view, t.start));
    return is_delivered(stream->scanner, t) ? deliver(batch, t) : RELEX_OK;
}

relex_status rx_act_at_end(relex_stream *stream, relex_batch *batch)
{
    rx_place *place = &stream->place;
    const rx_kinds *kinds = &stream->scanner->kinds;
    token kept = {.rule = place->more_rule, .start = place->from, .end = place->at};
    rx_place_move(place, kept.end, kept.end, kept.start,
                  rx_view_at(&stream->input.view, kept.start));
    bool unseen = kept.start < kept.end && kinds->rules[kept.rule].skipped;
    return unseen && kinds->deliver[kept.rule] ? deliver(batch, kept) : RELEX_OK;
}
