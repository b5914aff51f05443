#include "traces/derive/derive.h"

#include "plan/line_table.h"
#include "support/options.h"
#include "traces/derive/steps.h"
#include "traces/prove.h"
#include "traces/run.h"

#include <stdlib.h>
#include <string.h>

enum {
    WORK_PER_TRACE = 4 << 20,
    MOST_TRIES = 2 * RX_MOST_TRACES,

    /* A trace must take this share of the sample, and of the tokens of its rule that are left. */
    LEAST_SHARE_OF_SAMPLE = 64,
    LEAST_SHARE_OF_RULE = 6,

    /* The work that traces earn by taking the whole sample. The next one is likely to pay too. */
    EARNED_WORK = 1 << 20
};

/* ---- One trace ---- */

static bool ends_with_newline(const rx_draft *draft, const rx_example *example)
{
    return example->end > example->start && draft->text[example->end - 1] == '\n';
}

static bool is_one_line(const rx_draft *draft, const rx_example *example, const void *unused)
{
    (void)unused;
    size_t size = example->end - example->start - ends_with_newline(draft, example);
    uint32_t ranks = draft->examples->rank_count;
    return !memchr(draft->text + example->start, '\n', size) &&
           (ranks == 0 || example->places[ranks - 1] <= example->start + size);
}

static bool holds_no_newline(const rx_draft *draft, const rx_example *example, const void *unused)
{
    return is_one_line(draft, example, unused) && !ends_with_newline(draft, example);
}

/* Sets what a trace of a lex rule is to claim. Where its tokens are lines that need no look at the
 * next, it settles their rule, and its texts leave out the newline. */
static void choose_claims(rx_draft *draft, const rx_plan *plan, const rx_trace_sample *sample)
{
    const rx_dfa *dfa = &plan->dfa;
    const rx_example *typical = draft->kept[draft->kept_count / 2];
    draft->trace->claims = RX_CLAIM_TOKEN;
    draft->trace->within_line = plan->programs.of_rule[draft->trace->rule].within_line;
    if (draft->trace->within_line)
        rx_draft_filter(draft, holds_no_newline, NULL);
    if (dfa->state_count == 0 || !sample->tokens.items[typical->token].starts_line ||
        !is_one_line(draft, typical, NULL))
        return;
    bool has_newline = ends_with_newline(draft, typical);
    uint32_t state = dfa->start[rx_entry(0, plan->line_starts)];
    for (uint32_t at = typical->start; at < typical->end - has_newline; at++)
        state = rx_dfa_step(dfa, state, draft->text[at]);
    rx_line_verdict verdict = rx_line_verdict_at(plan, state);
    if (verdict.rule == draft->trace->rule && verdict.leaves_newline != has_newline)
        draft->trace->claims = has_newline ? RX_CLAIM_LINE_AND_NEWLINE : RX_CLAIM_LINE;
    else if (!has_newline && rx_message_verdict_at(plan, state) == draft->trace->rule)
        draft->trace->claims = RX_CLAIM_MESSAGE;
    else
        return;
    draft->trace->within_line = true;
    rx_draft_filter(draft, is_one_line, NULL);
    RX_FOR_KEPT (example, draft)
        example->end -= ends_with_newline(draft, example);
}

static bool add_all_steps(rx_draft *draft)
{
    const rx_examples *examples = draft->examples;
    rx_trace *trace = draft->trace;
    for (uint32_t tag = 0; tag < trace->tag_count; tag++)
        trace->tags[tag] = (rx_trace_tag){0, 0, RX_TAG_UNSET};
    for (uint32_t rank = 0; rank < examples->rank_count; rank++)
        trace->tags[examples->tag_of[rank]] = (rx_trace_tag){UINT16_MAX, 0, RX_TAG_SET};
    draft->state = rx_trace_start_state(trace, draft->product);

    int open_captures = 0;
    for (uint32_t rank = 0;; rank++) {
        bool is_last = rank == examples->rank_count;
        RX_FOR_KEPT (example, draft)
            example->stop = is_last ? example->end : example->places[rank];
        if (!rx_add_steps(draft, open_captures > 0))
            return false;
        if (is_last)
            return true;
        rx_draft_place_tag(draft);
        open_captures += examples->tag_of[rank] % 2 == 0 ? 1 : -1;
    }
}

static bool can_join(const rx_trace_step *first, const rx_trace_step *second)
{
    return first->type == RX_STEP_BOX && second->type == RX_STEP_BOX &&
           first->longest + second->longest <= RX_BOX_BYTES && !(first->walked && second->walked);
}

static void join(rx_trace_step *first, const rx_trace_step *second)
{
    memcpy(first->least + first->longest, second->least, second->longest);
    memcpy(first->most + first->longest, second->most, second->longest);
    if (second->walked) {
        first->walked = second->walked << first->longest;
        first->walk_start = second->walk_start;
    }
    first->shortest = first->longest += second->longest;
}

/* Makes one box of those that stand side by side, and lists the tags by their steps. */
static void tidy(rx_trace *trace)
{
    rx_trace_tag moved_to[RX_MOST_TRACE_STEPS + 1];
    uint16_t count = 0;
    for (uint32_t index = 0; index < trace->step_count; index++) {
        rx_trace_step *last = count > 0 ? &trace->steps[count - 1] : NULL;
        if (last && can_join(last, &trace->steps[index])) {
            moved_to[index] = (rx_trace_tag){(uint16_t)(count - 1), (uint8_t)last->longest, 0};
            join(last, &trace->steps[index]);
        } else {
            moved_to[index] = (rx_trace_tag){count, 0, 0};
            trace->steps[count++] = trace->steps[index];
        }
    }
    moved_to[trace->step_count] = (rx_trace_tag){count, 0, 0};
    trace->step_count = count;
    for (rx_trace_tag *tag = trace->tags; tag < trace->tags + trace->tag_count; tag++)
        *tag = (rx_trace_tag){moved_to[tag->step].step, moved_to[tag->step].offset, tag->presence};
    uint8_t *listed = trace->tag_order;
    for (uint32_t index = 0; index <= count; index++)
        for (uint32_t tag = 0; tag < trace->tag_count; tag++)
            if (trace->tags[tag].step == index)
                *listed++ = (uint8_t)tag;
}

/* Whether the draft has become a trace. Either way it keeps the examples that it got furthest with.
 */
static bool derive_trace(rx_draft *draft, const rx_plan *plan, const rx_trace_sample *sample,
                         int64_t *budget)
{
    rx_trace *trace = draft->trace;
    trace->rule = draft->examples->rule;
    trace->tag_count = plan->programs.of_rule[trace->rule].tag_count;
    choose_claims(draft, plan, sample);
    rx_proof_product product;
    rx_proof_open(&product, plan, trace->rule, trace->claims & RX_CLAIMS_OF_RULE, budget);
    draft->product = &product;
    bool is_proved = draft->kept_count > 0 && add_all_steps(draft);
    if (is_proved) {
        /* It claims all that holds, which may be more than it was made for. */
        trace->claims |= rx_proof_claims(
            &product, rx_trace_prove_step(trace, &product, trace->step_count, draft->state));
        tidy(trace);
        is_proved = rx_trace_prove(trace, &product);
    }
    rx_proof_close(&product);
    draft->product = NULL;
    return is_proved;
}

/* ---- All the traces of a sample ---- */

typedef enum token_state { UNTRIED, GIVEN_UP, TAKEN } token_state;

typedef struct deriver {
    const rx_plan *plan;
    const rx_trace_sample *sample;
    rx_cpu_level level;
    uint8_t *states; /* [token] */
    uint32_t *rows;  /* room for the number of each token */
    int64_t budget, spent;
} deriver;

/* False when memory runs out. Either way it must be closed. */
static bool open_deriver(deriver *d, const rx_plan *plan, const rx_trace_sample *sample)
{
    size_t total = sample->tokens.count;
    *d = (deriver){plan, sample, rx_options_cpu_level(plan->grammar->options),
                   .states = calloc(total + 1, sizeof *d->states),
                   .rows = calloc(total + 1, sizeof *d->rows)};
    return d->states && d->rows;
}

static void close_deriver(deriver *d)
{
    free(d->states);
    free(d->rows);
}

/* Runs the trace on the tokens of its rule that are left. If it takes enough of them, they are
 * taken, it adds their sizes to `*bytes` and returns how many; else 0. */
static uint32_t take_tokens(deriver *d, const rx_trace *trace, rx_arena *arena, uint64_t *bytes)
{
    size_t total = d->sample->tokens.count;
    uint32_t *starts = RX_NEW(arena, uint32_t, (3 + trace->tag_count) * total);
    if (!starts)
        return 0;
    uint32_t *ends = starts + total;
    rx_trace_job job = {d->sample->text.items, starts, ends, ends + 2 * total, total, ends + total};
    uint32_t count = 0;
    for (uint32_t i = 0; i < total; i++) {
        const rx_sampled_token *token = &d->sample->tokens.items[i];
        starts[i] = token->start;
        ends[i] = token->start + token->size;
        ends[i] -= trace->within_line && token->size > 0 && job.text[ends[i] - 1] == '\n';
        d->rows[count] = i;
        count += d->states[i] != TAKEN && token->rule == trace->rule;
    }
    uint32_t taken = count - rx_trace_run(trace, &job, d->rows, count, d->level);
    if (taken == 0 || taken < total / LEAST_SHARE_OF_SAMPLE || taken < count / LEAST_SHARE_OF_RULE)
        return 0;
    for (uint32_t i = 0; i < total; i++) {
        d->states[i] = job.passed[i] ? TAKEN : d->states[i];
        *bytes += job.passed[i] ? ends[i] - starts[i] : 0;
    }
    return taken;
}

/* Whether a lex rule's only capture is nearly its whole token, as for a line of JSON. The tagged
 * DFA then has next to nothing to find, while a trace would have to check every byte. */
static bool is_one_wide_capture(const rx_plan *plan, const rx_examples *examples)
{
    const rx_example *first = examples->list;
    return !plan->grammar->reads_records && plan->programs.of_rule[examples->rule].tag_count == 2 &&
           examples->rank_count == 2 &&
           first->places[1] - first->places[0] > (first->end - first->start) * 3 / 4;
}

/* Returns false once no more is worth trying. */
static bool try_next_trace(deriver *d, rx_trace_list *list, rx_arena *arena)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < d->sample->tokens.count; i++)
        if (d->states[i] == UNTRIED)
            d->rows[count++] = i;
    rx_examples examples;
    if (count == 0 || !rx_examples_pick(&examples, d->sample, d->rows, count, arena) ||
        examples.count <= d->sample->tokens.count / LEAST_SHARE_OF_SAMPLE)
        return false;
    if (is_one_wide_capture(d->plan, &examples)) {
        for (uint32_t i = 0; i < examples.count; i++)
            d->states[examples.list[i].token] = GIVEN_UP;
        return true;
    }
    rx_draft draft = {calloc(1, sizeof(rx_trace)),
                      NULL,
                      d->sample->text.items,
                      d->level,
                      arena,
                      &examples,
                      RX_NEW(arena, rx_example *, examples.count),
                      .kept_count = examples.count};
    if (!draft.trace || !draft.kept) {
        rx_trace_free(draft.trace);
        return false;
    }
    for (uint32_t i = 0; i < examples.count; i++) {
        draft.kept[i] = &examples.list[i];
        draft.kept[i]->at = draft.kept[i]->start;
    }

    draft.trace->number = list->count + 1;
    const int64_t granted = RX_MIN(d->budget - d->spent, WORK_PER_TRACE);
    int64_t budget = granted;
    bool is_proved = derive_trace(&draft, d->plan, d->sample, &budget);
    d->spent += granted - RX_MAX(budget, 0) + (int64_t)d->sample->text.count / 2;
    uint64_t bytes = 0;
    uint32_t taken = is_proved ? take_tokens(d, draft.trace, arena, &bytes) : 0;
    if (taken > 0) {
        draft.trace->mean_size = (uint32_t)(bytes / taken);
        d->budget += EARNED_WORK * (int64_t)taken / (int64_t)d->sample->tokens.count;
        list->tokens_taken[list->count] = taken;
        list->traces[list->count++] = draft.trace;
        return true;
    }
    /* The examples that were dropped on the way may do better without these, unless they are
     * likely to meet the same dear step. */
    bool was_dear = granted - budget > RX_MUCH_STEP_WORK;
    RX_FOR_KEPT (example, &draft)
        d->states[example->token] = GIVEN_UP;
    for (uint32_t i = 0; (draft.kept_count == 0 || was_dear) && i < examples.count; i++)
        d->states[examples.list[i].token] = GIVEN_UP;
    rx_trace_free(draft.trace);
    return true;
}

int64_t rx_traces_derive(rx_trace_list *list, const rx_plan *plan, const rx_trace_sample *sample,
                         int64_t work)
{
    *list = (rx_trace_list){0};
    deriver d;
    bool goes_on = open_deriver(&d, plan, sample);
    d.budget = work;
    for (unsigned tries = 0;
         goes_on && tries < MOST_TRIES && list->count < RX_MOST_TRACES && d.spent < d.budget;
         tries++) {
        rx_arena arena = {0};
        goes_on = try_next_trace(&d, list, &arena);
        rx_arena_free(&arena);
    }
    close_deriver(&d);
    return d.spent;
}

uint32_t rx_traces_count_taken(const rx_trace_list *list, const rx_plan *plan,
                               const rx_trace_sample *sample)
{
    deriver d;
    uint32_t taken = 0;
    bool is_open = open_deriver(&d, plan, sample);
    for (uint32_t i = 0; is_open && i < list->count; i++) {
        rx_arena arena = {0};
        taken += take_tokens(&d, list->traces[i], &arena, &(uint64_t){0});
        rx_arena_free(&arena);
    }
    close_deriver(&d);
    return taken;
}

void rx_trace_list_free(rx_trace_list *list)
{
    for (uint32_t i = 0; i < list->count; i++)
        rx_trace_free(list->traces[i]);
    list->count = 0;
}
