/* The exact scanner's search for one match. It is the reference for the kernels, takes the tokens
 * that they leave, and is the whole of the lazy back end. */
#include "scan/stream.h"

#include <inttypes.h>

static void walk_table(rx_attempt *attempt, const rx_table *table, const rx_view *view, uint64_t to)
{
    rx_attempt a = *attempt;
    for (const uint8_t *byte = rx_view_at(view, a.reach); a.reach < to; byte++) {
        a.state = table->rows[a.state + table->column[*byte]];
        if (a.state == RX_DEAD)
            break;
        a.reach++;
        if (table->rows[a.state + RX_ROW_RULE])
            a.best = (rx_verdict){a.reach, table->rows[a.state + RX_ROW_RULE]};
    }
    *attempt = a;
}

static void walk_lazy(rx_attempt *attempt, rx_lazy *lazy, const rx_view *view, uint64_t to)
{
    for (const uint8_t *byte = rx_view_at(view, attempt->reach); attempt->reach < to; byte++) {
        attempt->state = rx_lazy_step(lazy, attempt->state, *byte);
        if (attempt->state == RX_DEAD)
            break;
        attempt->reach++;
        uint32_t rule = rx_lazy_accept(lazy, attempt->state);
        if (rule)
            attempt->best = (rx_verdict){attempt->reach, rule};
    }
}

static relex_status begin_attempt(relex_stream *stream)
{
    const relex_scanner *scanner = stream->scanner;
    const rx_place *place = &stream->place;
    if (scanner->nfa && !stream->lazy) {
        int64_t bytes = scanner->spec->options->value[RELEX_OPTION_LAZY_CACHE_BYTES];
        stream->lazy = rx_lazy_new(scanner->nfa, (size_t)bytes);
        if (!stream->lazy)
            return RELEX_ERROR_MEMORY;
    }
    uint32_t entry = rx_entry(place->condition, place->at_line_start);
    uint32_t state =
        stream->lazy ? rx_lazy_start(stream->lazy, entry) : scanner->plan.table.start[entry];
    stream->attempt = (rx_attempt){true, state, place->at, {place->at + 1, 0}};
    return RELEX_OK;
}

/* Ends the attempt if an earlier one has been here in the same state. */
static relex_status consult_memo(relex_stream *stream)
{
    rx_attempt *attempt = &stream->attempt;
    size_t size = sizeof attempt->state;
    const void *state =
        stream->lazy ? rx_lazy_key(stream->lazy, attempt->state, &size) : &attempt->state;
    const rx_verdict *known = NULL;
    relex_status status = rx_memo_visit(&stream->memo, attempt->reach, state, size, &known);
    if (known) {
        if (known->rule != 0 && known->end > attempt->reach)
            attempt->best = *known;
        attempt->state = RX_DEAD;
    }
    return status;
}

static relex_status walk(relex_stream *stream, uint64_t limit)
{
    rx_attempt *attempt = &stream->attempt;
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && attempt->state != RX_DEAD && attempt->reach < limit) {
        uint64_t checkpoint = rx_memo_next_checkpoint(&stream->memo, attempt->reach);
        uint64_t to = stream->memo.on ? RX_MIN(checkpoint, limit) : limit;
        if (stream->lazy)
            walk_lazy(attempt, stream->lazy, &stream->input.view, to);
        else
            walk_table(attempt, &stream->scanner->plan.table, &stream->input.view, to);
        if (stream->memo.on && attempt->reach == checkpoint)
            status = consult_memo(stream);
    }
    return status;
}

static bool more_input_could_matter(const relex_stream *stream)
{
    uint32_t state = stream->attempt.state;
    if (state == RX_DEAD || rx_input_ends_with_view(&stream->input))
        return false;
    return stream->lazy ? !rx_lazy_is_last(stream->lazy, state)
                        : !stream->scanner->plan.table.rows[state + RX_ROW_IS_LAST];
}

relex_status rx_find_match(relex_stream *stream)
{
    const rx_place *place = &stream->place;
    if (place->at == stream->input.view.to)
        return RELEX_NEED_INPUT;
    uint64_t most_bytes = stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES];
    uint64_t too_far = place->from + most_bytes + 1;
    relex_status status = stream->attempt.begun ? RELEX_OK : begin_attempt(stream);
    if (status == RELEX_OK)
        status = walk(stream, RX_MIN(stream->input.view.to, too_far));
    if (status != RELEX_OK)
        return status;
    if (RX_MAX(stream->attempt.reach, stream->attempt.best.end) >= too_far)
        return rx_stream_fail(stream, RELEX_ERROR_LIMIT, place->from, 0,
                              "a token and its look-ahead pass the limit of %" PRIu64
                              " bytes (max-token-bytes)",
                              most_bytes);
    return more_input_could_matter(stream) ? RELEX_NEED_INPUT : RELEX_OK;
}
