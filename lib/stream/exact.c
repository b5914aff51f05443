#include "stream/exact.h"

#include <stdlib.h>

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

static bool ready_lazy_cache(rx_exact *exact, const relex_scanner *scanner)
{
    int64_t bytes = scanner->spec->options->value[RELEX_OPTION_LAZY_CACHE_BYTES];
    if (!exact->lazy && !(exact->lazy = rx_lazy_new(scanner->nfa, (size_t)bytes)))
        return false;
    if (exact->attempt.begun && exact->parked.count > 0)
        exact->attempt.state =
            rx_lazy_state_of(exact->lazy, (const void *)exact->parked.items, exact->parked.count);
    exact->parked.count = 0;
    return true;
}

bool rx_exact_park(rx_exact *exact)
{
    if (!exact->lazy || !exact->attempt.begun || exact->attempt.state == RX_DEAD ||
        exact->parked.count > 0)
        return true;
    size_t size;
    const void *key = rx_lazy_key(exact->lazy, exact->attempt.state, &size);
    if (!RX_RESERVE(&exact->parked, size))
        return false;
    memcpy(exact->parked.items, key, size);
    exact->parked.count = size;
    return true;
}

static void begin_attempt(rx_exact *exact, const rx_table *table, const rx_place *place)
{
    uint32_t entry = rx_entry(place->condition, place->at_line_start);
    uint32_t state = exact->lazy ? rx_lazy_start(exact->lazy, entry) : table->start[entry];
    exact->attempt = (rx_attempt){true, state, place->at, {place->at + 1, 0}};
}

/* Ends the attempt if an earlier one has been here in the same state. */
static relex_status consult_memo(rx_exact *exact)
{
    rx_attempt *attempt = &exact->attempt;
    size_t size = sizeof attempt->state;
    const void *state =
        exact->lazy ? rx_lazy_key(exact->lazy, attempt->state, &size) : &attempt->state;
    const rx_verdict *known = NULL;
    relex_status status = rx_memo_visit(&exact->memo, attempt->reach, state, size, &known);
    if (known) {
        if (known->rule != 0 && known->end > attempt->reach)
            attempt->best = *known;
        attempt->state = RX_DEAD;
    }
    return status;
}

static relex_status walk(rx_exact *exact, const rx_table *table, const rx_view *view,
                         uint64_t limit)
{
    rx_attempt *attempt = &exact->attempt;
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && attempt->state != RX_DEAD && attempt->reach < limit) {
        uint64_t checkpoint = rx_memo_next_checkpoint(&exact->memo, attempt->reach);
        uint64_t to = exact->memo.on ? RX_MIN(checkpoint, limit) : limit;
        if (exact->lazy)
            walk_lazy(attempt, exact->lazy, view, to);
        else
            walk_table(attempt, table, view, to);
        if (exact->memo.on && attempt->reach == checkpoint)
            status = consult_memo(exact);
    }
    return status;
}

static bool more_input_could_matter(const rx_exact *exact, const rx_table *table,
                                    const rx_input *input)
{
    uint32_t state = exact->attempt.state;
    if (state == RX_DEAD || rx_input_ends_with_view(input))
        return false;
    return exact->lazy ? !rx_lazy_is_last(exact->lazy, state)
                       : !table->rows[state + RX_ROW_IS_LAST];
}

relex_status rx_exact_find(rx_exact *exact, const relex_scanner *scanner, const rx_place *place,
                           const rx_input *input, uint64_t most_bytes)
{
    if (place->at == input->view.to)
        return RELEX_NEED_INPUT;
    const rx_table *table = &scanner->plan->table;
    uint64_t too_far = place->from + most_bytes + 1;
    if (scanner->plan->dfa.state_count == 0 && !ready_lazy_cache(exact, scanner))
        return RELEX_ERROR_MEMORY;
    if (!exact->attempt.begun)
        begin_attempt(exact, table, place);
    relex_status status = walk(exact, table, &input->view, RX_MIN(input->view.to, too_far));
    if (status != RELEX_OK)
        return status;
    if (RX_MAX(exact->attempt.reach, exact->attempt.best.end) >= too_far)
        return RELEX_ERROR_LIMIT;
    return more_input_could_matter(exact, table, input) ? RELEX_NEED_INPUT : RELEX_OK;
}

relex_status rx_exact_cut(rx_exact *exact, const relex_scanner *scanner, const rx_place *place,
                          const rx_view *view, uint64_t *end)
{
    rx_verdict match = exact->attempt.best;
    *end = match.end;
    if (match.rule == 0)
        return RELEX_OK;
    uint32_t bytes;
    switch (rx_pattern_cut(&scanner->plan->grammar->patterns[match.rule - 1], &bytes)) {
    case RX_CUT_NONE: break;
    case RX_CUT_KEEP: *end = place->at + bytes; break;
    case RX_CUT_DROP: *end -= bytes; break;
    case RX_CUT_SPLIT:
        return rx_heads_find(&exact->heads, scanner->splitters[match.rule],
                             rx_view_at(view, place->at), place->at, match, end);
    }
    return RELEX_OK;
}

void rx_exact_conclude(rx_exact *exact, uint64_t next)
{
    exact->attempt.begun = false;
    rx_memo_conclude(&exact->memo, exact->attempt.best, exact->attempt.reach, next);
}

void rx_exact_forget(rx_exact *exact)
{
    exact->attempt.begun = false;
    if (exact->memo.overlaps > 0)
        rx_memo_free(&exact->memo);
    rx_heads_trim(&exact->heads, UINT64_MAX);
}

void rx_exact_free(rx_exact *exact)
{
    rx_exact_forget(exact);
    rx_lazy_free(exact->lazy);
    free(exact->parked.items);
    *exact = (rx_exact){0};
}
