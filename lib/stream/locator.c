#include "stream/locator.h"

#include <stdlib.h>
#include <string.h>

/* All threads share the scanner, so it hears of single tokens only after so many bytes. */
enum { REPORT_BYTES = 8 << 10 };

static uint32_t tag_count_of(const relex_scanner *scanner, uint32_t rule)
{
    return 2 * scanner->kinds.rules[rule].capture_count;
}

/* Whether its tokens are lines without their ends. */
static bool has_bare_lines(const relex_scanner *scanner)
{
    return scanner->recognizer && !scanner->record_starts &&
           !scanner->spec->options->value[RELEX_OPTION_KEEP_LINE_ENDS];
}

static void report(rx_locator *locator, const relex_scanner *scanner)
{
    rx_engine_bytes all = locator->finder.counts;
    all.of[RELEX_ENGINE_BACKTRACKER] += locator->matched_bytes;
    rx_tier_report_captures(scanner->tier, &all);
    rx_scanner_take_counts(scanner, &locator->finder.counts);
    locator->unreported_bytes = locator->matched_bytes = 0;
}

/* Whether the next token with captures is one for the sample. */
static bool is_sampled(rx_locator *locator, const relex_scanner *scanner)
{
    unsigned sampling = atomic_load_explicit(&scanner->tier->tracer.sampling, memory_order_relaxed);
    if (sampling == 0 || ++locator->tokens_unsampled < sampling)
        return false;
    locator->tokens_unsampled = 0;
    return true;
}

/* ---- Going abreast ---- */

static bool equip_abreast(rx_locator *locator, uint32_t count)
{
    if (!locator->abreast)
        locator->abreast = rx_abreast_new();
    return locator->abreast && RX_RESERVE(&locator->tasks, count) &&
           RX_RESERVE(&locator->other_rows, count);
}

/* The snapshot on which a row can go abreast, or NULL. The finder must hold it. */
static const rx_tagged *snapshot_for(const rx_locator *locator, const relex_batch *batch,
                                     uint32_t row, uint32_t rule)
{
    const rx_tagged *tagged =
        rule < locator->finder.snapshots.count ? locator->finder.snapshots.items[rule] : NULL;
    bool fits = batch->ends[row] - batch->starts[row] <= RX_ABREAST_LONGEST &&
                batch->readable - batch->ends[row] >= RX_ABREAST_REACH;
    return fits && tagged && tagged->rows ? tagged : NULL;
}

/* Runs the tasks, whose rows are in `other_rows`, and returns how many have found their captures.
 */
static uint32_t run_tasks(rx_locator *locator, relex_batch *batch, uint32_t base, uint32_t count,
                          bool is_guess)
{
    rx_capture_task *tasks = locator->tasks.items;
    locator->bounds.count = 0;
    rx_abreast_run(locator->abreast, batch->scanner->plan->captures->level, batch->text + base,
                   tasks, count, is_guess, &locator->bounds);
    uint32_t found = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t row = locator->other_rows.items[i];
        if (tasks[i].found == 0)
            continue;
        rx_cells_put_row(&batch->cells, row, locator->bounds.items + tasks[i].found - 1,
                         tasks[i].tagged->tag_count, batch->starts[row]);
        batch->located[row] = RX_LOCATED_OTHERWISE;
        locator->finder.counts.of[RELEX_ENGINE_ABREAST] += tasks[i].size;
        found++;
    }
    return found;
}

/* Takes those of the rows that can go abreast, each by its rule or on the guess that it is the
 * first pattern's. Tasks count in 16 bits, so they go a block at a time. */
static void go_abreast(rx_locator *locator, relex_batch *batch, const uint32_t *rows,
                       uint32_t count, bool is_guess)
{
    rx_captures *captures = batch->scanner->plan->captures;
    if (!rx_policy_goes_abreast(count) || !equip_abreast(locator, count))
        return;
    /* A newer snapshot lets go of the old one, so none is fetched once tasks point to them. */
    for (uint32_t i = 0; i < (is_guess ? 1 : count); i++) {
        uint32_t rule = is_guess ? RX_GUESSED_RULE : batch->rules[rows[i]];
        if (atomic_load_explicit(&captures->has_rows[rule], memory_order_relaxed) &&
            !rx_finder_refresh(&locator->finder, captures, rule))
            return;
    }
    for (uint32_t i = 0; i < count;) {
        uint32_t base = batch->starts[rows[i]];
        uint32_t task_count = 0;
        for (; i < count && batch->starts[rows[i]] - base < RX_BLOCK; i++) {
            uint32_t row = rows[i];
            uint32_t rule = is_guess ? RX_GUESSED_RULE : batch->rules[row];
            if (batch->located[row] ||
                !atomic_load_explicit(&captures->has_rows[rule], memory_order_relaxed))
                continue;
            rx_capture_task task = {snapshot_for(locator, batch, row, rule),
                                    (uint16_t)(batch->starts[row] - base),
                                    .size = (uint16_t)(batch->ends[row] - batch->starts[row])};
            locator->tasks.items[task_count] = task;
            locator->other_rows.items[task_count] = row;
            task_count += task.tagged != NULL;
        }
        if (!rx_policy_goes_abreast(task_count))
            continue;
        uint32_t found = run_tasks(locator, batch, base, task_count, is_guess);
        if (is_guess)
            rx_policy_note_guesses(&locator->guesses, RX_GUESS_BY_TAGGED_DFA, found,
                                   task_count - found);
    }
}

/* ---- While scanning ---- */

static rx_trace_job job_for(const relex_batch *batch)
{
    return (rx_trace_job){batch->text,        batch->starts,      batch->ends,
                          batch->cells.items, batch->cells.pitch, batch->located};
}

bool rx_locate_lines(rx_locator *locator, relex_batch *batch, uint32_t count, bool may_guess)
{
    const relex_scanner *scanner = batch->scanner;
    rx_trace_runner *traces = &locator->traces;
    bool has_traces = rx_trace_runner_open(traces, scanner, RX_CLAIMS_OF_LINES);
    may_guess = may_guess && tag_count_of(scanner, RX_GUESSED_RULE) > 0;
    if (count == 0 || (!has_traces && !may_guess))
        return true;
    uint32_t tag_count = RX_MAX(has_traces ? traces->set->tag_count : 0,
                                may_guess ? tag_count_of(scanner, RX_GUESSED_RULE) : 0);
    if (!RX_RESERVE(&locator->rows, count) ||
        !rx_cells_reserve(&batch->cells, batch->count + count, tag_count, batch->count))
        return false;
    uint32_t *rows = locator->rows.items;
    for (uint32_t line = 0; line < count; line++)
        rows[line] = (uint32_t)batch->count + line;
    rx_trace_job job = job_for(batch);
    if (has_traces)
        count = rx_run_traces(traces, (rx_trace_filter){RX_CLAIMS_OF_LINES, 0, true}, &job,
                              batch->readable, rows, count, &locator->finder.counts);
    if (may_guess && rx_policy_may_guess(&locator->guesses, count))
        go_abreast(locator, batch, rows, count, true);
    report(locator, scanner);
    return true;
}

bool rx_locate_record(rx_locator *locator, relex_batch *batch)
{
    rx_trace_runner *traces = &locator->traces;
    uint32_t row = (uint32_t)batch->count;
    if (!rx_trace_runner_open(traces, batch->scanner, RX_CLAIM_LINE) ||
        !rx_cells_reserve(&batch->cells, row + 1, traces->set->tag_count, row))
        return false;
    rx_batch_extend_located(batch, row + 1);
    locator->unreported_bytes += batch->ends[row] - batch->starts[row];
    rx_trace_job job = job_for(batch);
    rx_trace_filter filter = {RX_CLAIM_LINE, 0, has_bare_lines(batch->scanner)};
    bool passed =
        rx_run_traces(traces, filter, &job, batch->readable, &row, 1, &locator->finder.counts) == 0;
    if (locator->unreported_bytes >= REPORT_BYTES)
        report(locator, batch->scanner);
    return passed;
}

/* ---- The rest of a batch ---- */

/* Lists the rows that lack their captures, and makes room for those. */
static bool list_open_rows(rx_locator *locator, relex_batch *batch)
{
    if (!RX_RESERVE(&locator->rows, batch->count + 1))
        return false;
    rx_batch_extend_located(batch, batch->count);
    uint32_t *rows = locator->rows.items;
    uint32_t count = 0;
    uint32_t most_tags = 2;
    const uint32_t *located = batch->located;
    for (uint32_t row = 0, end = (uint32_t)batch->count; row < end; row++) {
        if (located[row] - 1 < RX_MOST_TRACES)
            continue;
        if (located[row] == RX_LOCATED_BY_MATCHER)
            locator->matched_bytes += batch->ends[row] - batch->starts[row];
        if (located[row])
            continue;
        uint32_t tag_count = tag_count_of(batch->scanner, batch->rules[row]);
        most_tags = RX_MAX(most_tags, tag_count);
        rows[count] = row;
        count += tag_count > 0;
    }
    locator->rows.count = count;
    return rx_cells_reserve(&batch->cells, batch->count, most_tags, batch->count);
}

static bool holds_newline(const relex_batch *batch, uint32_t row)
{
    return memchr(batch->text + batch->starts[row], '\n', batch->ends[row] - batch->starts[row]);
}

/* Sorts the open rows into one list for each rule that has traces, and runs those on it. */
static void trace_open_rows(rx_locator *locator, relex_batch *batch)
{
    rx_trace_runner *traces = &locator->traces;
    size_t count = locator->rows.count;
    if (!rx_trace_runner_open(traces, batch->scanner, RX_CLAIM_TOKEN) ||
        !RX_RESERVE(&locator->other_rows, count * traces->set->rule_count))
        return;
    const rx_trace_set *set = traces->set;
    const bool are_lines = has_bare_lines(batch->scanner);
    uint32_t sizes[RX_MOST_TRACES] = {0};
    for (const uint32_t *row = locator->rows.items; row < locator->rows.items + count; row++) {
        uint32_t rule = batch->rules[*row];
        size_t list = set->list_of_rule[rule];
        if (list < set->rule_count &&
            (are_lines || !set->is_for_lines[list] || !holds_newline(batch, *row)))
            locator->other_rows.items[list * count + sizes[list]++] = *row;
    }
    rx_trace_job job = job_for(batch);
    for (size_t list = 0; list < set->rule_count; list++) {
        rx_trace_filter filter = {RX_CLAIM_TOKEN, set->rules[list],
                                  are_lines || set->is_for_lines[list]};
        if (sizes[list] > 0)
            rx_run_traces(traces, filter, &job, batch->readable,
                          locator->other_rows.items + list * count, sizes[list],
                          &locator->finder.counts);
    }
}

/* A token that does not match its rule, as after yyless, gets no captures. */
static relex_status find_alone(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                               const uint8_t *text, uint32_t size, const uint32_t **bounds)
{
    relex_status status =
        rx_captures_find(scanner->plan->captures, &locator->finder, rule, text, size, bounds);
    if (status != RELEX_OK || *bounds)
        return status;
    uint32_t tag_count = tag_count_of(scanner, rule);
    if (!RX_RESERVE(&locator->bounds, tag_count))
        return RELEX_ERROR_MEMORY;
    *bounds = memset(locator->bounds.items, 0xFF, tag_count * sizeof **bounds); /* RX_UNSET */
    return RELEX_OK;
}

static relex_status locate_one_by_one(rx_locator *locator, relex_batch *batch)
{
    enum { AHEAD = 2 };
    const uint32_t *rows = locator->rows.items;
    for (size_t i = 0; i < locator->rows.count; i++) {
        uint32_t row = rows[i];
        if (batch->located[row])
            continue;
        if (i + 2 * (size_t)AHEAD < locator->rows.count)
            rx_finder_expect(&locator->finder, batch->rules[rows[i + AHEAD]],
                             batch->rules[rows[i + 2 * (size_t)AHEAD]]);
        uint32_t rule = batch->rules[row];
        uint32_t start = batch->starts[row];
        const uint32_t *bounds;
        relex_status status = find_alone(locator, batch->scanner, rule, batch->text + start,
                                         batch->ends[row] - start, &bounds);
        if (status != RELEX_OK)
            return status;
        rx_cells_put_row(&batch->cells, row, bounds, tag_count_of(batch->scanner, rule), start);
        batch->located[row] = RX_LOCATED_OTHERWISE;
    }
    return RELEX_OK;
}

rx_sampled_token rx_sampled_row(const relex_batch *batch, size_t row)
{
    uint32_t start = batch->starts[row];
    return (rx_sampled_token){batch->rules[row], .size = batch->ends[row] - start,
                              .tag_count = tag_count_of(batch->scanner, batch->rules[row]),
                              .starts_line = start == 0 || batch->text[start - 1] == '\n'};
}

static void sample_rows(rx_locator *locator, const relex_batch *batch)
{
    rx_tracer *tracer = &batch->scanner->tier->tracer;
    uint32_t bounds[RX_MOST_TRACE_TAGS];
    for (size_t row = 0; row < batch->count && tracer->sampling != 0; row++) {
        uint32_t start = batch->starts[row];
        rx_sampled_token token = rx_sampled_row(batch, row);
        if (token.tag_count == 0 || token.tag_count > RX_MOST_TRACE_TAGS ||
            !is_sampled(locator, batch->scanner))
            continue;
        rx_cells_get_row(&batch->cells, row, bounds, token.tag_count, start);
        rx_tracer_offer(tracer, token, batch->text + start, bounds);
    }
}

static relex_status locate_open_rows(rx_locator *locator, relex_batch *batch)
{
    if (!list_open_rows(locator, batch))
        return RELEX_ERROR_MEMORY;
    uint32_t count = (uint32_t)locator->rows.count;
    if (count > 0)
        trace_open_rows(locator, batch);
    if (has_bare_lines(batch->scanner))
        go_abreast(locator, batch, locator->rows.items, count, false);
    return locate_one_by_one(locator, batch);
}

relex_status rx_locate_so_far(rx_locator *locator, relex_batch *batch)
{
    relex_status status = locate_open_rows(locator, batch);
    locator->matched_bytes = 0; /* they count when the whole batch is located */
    report(locator, batch->scanner);
    return status;
}

relex_status rx_locate_batch(rx_locator *locator, relex_batch *batch)
{
    if (batch->is_located)
        return RELEX_OK;
    relex_status status = locate_open_rows(locator, batch);
    if (status != RELEX_OK)
        return status;
    batch->is_located = true;
    sample_rows(locator, batch);
    report(locator, batch->scanner);
    return RELEX_OK;
}

/* ---- One text ---- */

/* `claims` are for the text as it is, and `claims_with_newline` for one that ends with its only
 * newline. */
static const rx_trace *trace_text(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                                  unsigned claims, unsigned claims_with_newline,
                                  const uint8_t *text, uint32_t size)
{
    rx_trace_runner *traces = &locator->traces;
    if (size == 0 || !rx_trace_runner_open(traces, scanner, claims | claims_with_newline) ||
        !RX_RESERVE(&locator->bounds, traces->set->tag_count))
        return NULL;
    const uint8_t *newline = memchr(text, '\n', size);
    rx_trace_filter filter = {claims, rule, !newline};
    if (newline == text + size - 1 && (traces->set->claims & claims_with_newline)) {
        filter = (rx_trace_filter){claims_with_newline, rule, true};
        size--;
    }
    return rx_run_traces_on_text(traces, filter, text, size, locator->bounds.items,
                                 &locator->finder.counts);
}

static void count_text(rx_locator *locator, const relex_scanner *scanner, uint32_t size)
{
    locator->unreported_bytes += size + 1;
    if (locator->unreported_bytes >= REPORT_BYTES)
        report(locator, scanner);
}

static void note_text(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                      const uint8_t *text, uint32_t size, const uint32_t *bounds)
{
    if (is_sampled(locator, scanner))
        rx_tracer_offer(
            &scanner->tier->tracer,
            (rx_sampled_token){rule, .size = size, .tag_count = tag_count_of(scanner, rule), true},
            text, bounds);
    count_text(locator, scanner, size);
}

relex_status rx_locate_in_message(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                                  const uint8_t *text, uint32_t size, const uint32_t **bounds)
{
    relex_status status = find_alone(locator, scanner, rule, text, size, bounds);
    if (status == RELEX_OK)
        note_text(locator, scanner, rule, text, size, *bounds);
    return status;
}

void rx_locator_note_matched(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                             const uint8_t *text, uint32_t size, const uint32_t *bounds)
{
    locator->matched_bytes += size;
    note_text(locator, scanner, rule, text, size, bounds);
}

/* A trace needs a padded copy of a lone text. That pays only where it also saves finding the rule,
 * or for a pattern, whose tagged DFA has no native code. */
relex_status rx_locate_token(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                             const uint8_t *text, uint32_t size, const uint32_t **bounds)
{
    if (!scanner->recognizer) {
        count_text(locator, scanner, size);
        return find_alone(locator, scanner, rule, text, size, bounds);
    }
    relex_status status = RELEX_OK;
    if (trace_text(locator, scanner, rule, RX_CLAIM_TOKEN, RX_CLAIM_TOKEN_AND_NEWLINE, text, size))
        *bounds = locator->bounds.items;
    else
        status = find_alone(locator, scanner, rule, text, size, bounds);
    if (status == RELEX_OK)
        note_text(locator, scanner, rule, text, size, *bounds);
    return status;
}

uint32_t rx_locate_message(rx_locator *locator, const relex_scanner *scanner, const uint8_t *text,
                           uint32_t size, const uint32_t **bounds)
{
    const rx_trace *trace =
        trace_text(locator, scanner, 0, RX_CLAIM_MESSAGE, RX_CLAIM_LINE_AND_NEWLINE, text, size);
    if (!trace)
        return 0;
    uint32_t rule = trace->rule;
    *bounds = locator->bounds.items;
    note_text(locator, scanner, rule, text, size, *bounds);
    return rule;
}

void rx_locator_free(rx_locator *locator)
{
    rx_trace_runner_free(&locator->traces);
    rx_finder_free(&locator->finder);
    free(locator->abreast);
    free(locator->tasks.items);
    free(locator->rows.items);
    free(locator->other_rows.items);
    free(locator->bounds.items);
}
