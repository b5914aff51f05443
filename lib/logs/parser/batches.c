/* Takes batches and messages to the output, in order.
 *
 * `work` writes a batch into its worker's buffer, on many threads at once, and `commit` passes that
 * on. Two things are left to `commit`, so that the output does not depend on where batches end:
 *  - unmatched tokens at either end of a batch, which may belong to a neighbour's run;
 *  - the whole batch, if its records depend on earlier ones for their year, their W3C columns or
 *    their first parts. Most batches have no partial line, so `work` tries them anyway. */
#include "logs/parser/batches.h"

#include "logs/parser/compiled.h"
#include "logs/parser/sieve.h"
#include "logs/parser/stages.h"

#include <stdlib.h>

/* ---- Output ---- */

static bool has_failed(relex_parser *parser, bool lacks_memory)
{
    if (lacks_memory && parser->status == RELEX_OK)
        parser->status = RELEX_ERROR_MEMORY;
    return parser->status != RELEX_OK;
}

static void pass_on(relex_parser *parser, rx_worker *worker, rx_text *text)
{
    if (!has_failed(parser, worker->block.failed || text->failed) && text->size > 0 &&
        !parser->write(parser->context, text->data, text->size))
        parser->status = RELEX_STOPPED;
    rx_text_truncate(text, 0);
}

static relex_status finish_call(relex_parser *parser, rx_worker *worker)
{
    pass_on(parser, worker, &parser->out);
    rx_worker_hand_over_counts(worker, &parser->totals);
    return parser->status;
}

/* ---- Histories ---- */

/* Returns the input's number, or RX_NO_ID after a failure. */
static uint32_t add_input(relex_parser *parser, const char *name)
{
    bool has_room = RX_RESERVE(&parser->histories, parser->histories.count + 1);
    uint32_t input = has_room ? rx_intern(&parser->input_names, name, strlen(name)) : RX_NO_ID;
    if (input == parser->histories.count)
        parser->histories.items[parser->histories.count++] = (rx_history){0};
    has_failed(parser, input == RX_NO_ID);
    return input;
}

static rx_history *history_of(relex_parser *parser, uint32_t input)
{
    rx_history *history = &parser->histories.items[input];
    if (!history->has_begun)
        *history = (rx_history){true, .years = rx_year_trail_after(&parser->years_before)};
    return history;
}

static const rx_history *find_history(const relex_parser *parser, const char *name)
{
    uint32_t input = rx_interner_find(&parser->input_names, name, strlen(name));
    return input != RX_NO_ID ? &parser->histories.items[input] : NULL;
}

static void switch_to(relex_parser *parser, uint32_t input)
{
    if (parser->histories.items[parser->input].has_begun)
        parser->years_before = parser->histories.items[parser->input].years;
    parser->input = input;
    const rx_key *name = &parser->input_names.keys.items[input];
    rx_text *file = &parser->file, *ending = &parser->object_ending, *label = &parser->raw_label;
    file->size = ending->size = label->size = 0;
    rx_text_append(file, name->bytes, name->size);
    if (parser->names_files) {
        rx_text_append_string(ending, ",\"_file\":\"");
        parser->totals.counts[RELEX_COUNT_REPLACED_BYTES] +=
            rx_text_append_escaped(ending, RX_ESCAPE_JSON, name->bytes, name->size);
        rx_text_append_string(ending, "\"");
    }
    rx_text_append_string(ending, "}\n");
    if (parser->option[RELEX_PARSER_WITH_FILENAME]) {
        rx_text_append_escaped(label, RX_ESCAPE_MESSAGE, name->bytes, name->size);
        rx_text_append_string(label, ":");
    }
    has_failed(parser, file->failed || ending->failed || label->failed);
}

relex_status rx_parser_name_input(relex_parser *parser, const char *name)
{
    uint32_t input = add_input(parser, name);
    if (input != RX_NO_ID)
        switch_to(parser, input);
    return parser->status;
}

/* ---- Batches ---- */

static bool is_unmatched(const rx_rows *rows, size_t row)
{
    return relex_scanner_rule(rows->layouts->scanner, rows->rules[row])->kind == 0;
}

/* False if the rows turn out to need a history, and there is none. */
static bool run_rows(const relex_parser *parser, rx_worker *worker, size_t first, size_t last,
                     rx_history *history, rx_run *run, rx_text *out)
{
    for (size_t stop = first; first < last && !worker->block.failed;) {
        /* A run of unmatched text has to be written before the next record. */
        if (first == stop)
            stop = run->held.size > 0 || run->is_open
                       ? first + 1
                       : rx_compiled_write(parser, worker, &first, last, out);
        first = rx_read_rows(&worker->source, &worker->rows, first, stop, run,
                             history ? &history->header : NULL);
        if (!rx_run_stages(parser, worker, history, out))
            return false;
    }
    return true;
}

static void end_run(const relex_parser *parser, rx_worker *worker, rx_history *history, rx_run *run,
                    rx_text *out)
{
    if (run->held.size == 0 && !run->is_open)
        return;
    rx_layout_set *layouts = rx_layouts_of(&worker->source.layouts, parser->scanner, RX_OUTERMOST);
    worker->block.failed |= !layouts;
    if (layouts)
        rx_end_run(&worker->source, layouts, run);
    rx_run_stages(parser, worker, history, out);
}

/* The sieve gives whole lines that need no history, so `commit` has nothing left to do. */
static void run_sieved_lines(const relex_parser *parser, rx_worker *worker,
                             const relex_batch *lines)
{
    relex_status status = rx_feed_sieved_lines(parser, worker, lines);
    const relex_batch *batch = NULL;
    while (status == RELEX_OK &&
           (status = relex_stream_next_batch(worker->sieved_stream, &batch)) == RELEX_OK &&
           rx_rows_of(&worker->source, batch, &worker->rows))
        run_rows(parser, worker, 0, worker->rows.count, NULL, &worker->run, &worker->out);
    end_run(parser, worker, NULL, &worker->run, &worker->out);
    worker->block.failed |= status != RELEX_END;
    worker->rows = (rx_rows){.batch = lines};
    worker->first = worker->last = 0;
    worker->is_deferred = false;
}

/* A failure stays in the worker's block until `commit`, which alone may change the parser. */
bool relex_parser_work(void *context, unsigned number, const relex_batch *batch)
{
    const relex_parser *parser = context;
    if (number >= parser->worker_count)
        return true;
    rx_worker *worker = &parser->workers[number];
    const rx_rows *rows = &worker->rows;
    rx_worker_tidy(worker);
    rx_worker_hand_over_counts(worker, NULL); /* A stream may drop a batch after its `work`. */
    rx_text_truncate(&worker->out, 0);
    if (relex_batch_scanner(batch) == parser->sieve) {
        run_sieved_lines(parser, worker, batch);
        return true;
    }
    if (!rx_rows_of(&worker->source, batch, &worker->rows))
        return true;
    rx_compiled_begin_batch(parser, worker);
    worker->first = 0;
    worker->last = rows->count;
    if (!rows->layouts->of_patterns) {
        while (worker->first < worker->last && is_unmatched(rows, worker->first))
            worker->first++;
        while (worker->first < worker->last && is_unmatched(rows, worker->last - 1))
            worker->last--;
    }
    worker->is_deferred =
        rows->layouts->has_w3c || parser->option[RELEX_PARSER_YEAR] != 0 ||
        !run_rows(parser, worker, worker->first, worker->last, NULL, &worker->run, &worker->out);
    return true;
}

bool relex_parser_commit(void *context, unsigned number, const relex_batch *batch)
{
    relex_parser *parser = context;
    if (number >= parser->worker_count || parser->workers[number].rows.batch != batch) {
        parser->status = RELEX_ERROR_USAGE;
        return false;
    }
    rx_worker *worker = &parser->workers[number];
    rx_history *history = history_of(parser, parser->input);
    size_t first_left = 0;
    if (worker->is_deferred || history->partial.count > 0) {
        rx_worker_hand_over_counts(worker, NULL);
        rx_text_truncate(&worker->run.held, 0);
        worker->run.is_open = false;
    } else if (worker->first < worker->last || worker->rows.count == 0) {
        run_rows(parser, worker, 0, worker->first, history, &parser->run, &parser->out);
        end_run(parser, worker, history, &parser->run, &parser->out);
        pass_on(parser, worker, &parser->out);
        pass_on(parser, worker, &worker->out);
        first_left = worker->last;
    }
    run_rows(parser, worker, first_left, worker->rows.count, history, &parser->run, &parser->out);
    return finish_call(parser, worker) == RELEX_OK;
}

/* ---- The calls between batches, for which the first worker is free ---- */

relex_status relex_parser_message(relex_parser *parser, relex_stream *stream, const char *text,
                                  size_t size)
{
    if (size > INT32_MAX)
        return RELEX_ERROR_LIMIT;
    rx_worker *worker = parser->workers;
    rx_history *history = history_of(parser, parser->input);
    rx_worker_tidy(worker);
    worker->block.failed |=
        rx_add_message(&worker->source, stream, &history->header, text, size) != RELEX_OK;
    rx_run_stages(parser, worker, history, &parser->out);
    return finish_call(parser, worker);
}

relex_status relex_parser_flush(relex_parser *parser)
{
    end_run(parser, parser->workers, &parser->histories.items[parser->input], &parser->run,
            &parser->out);
    return finish_call(parser, parser->workers);
}

relex_status relex_parser_begin_input(relex_parser *parser, const char *name)
{
    return relex_parser_flush(parser) == RELEX_OK ? rx_parser_name_input(parser, name)
                                                  : parser->status;
}

void relex_parser_set_modified(relex_parser *parser, int64_t modified)
{
    history_of(parser, parser->input)->years.modified = modified;
}

static void end_input(relex_parser *parser, uint32_t input)
{
    rx_history *history = &parser->histories.items[input];
    if (history->partial.count > 0) {
        uint32_t current = parser->input;
        switch_to(parser, input);
        rx_run_unfinished_lines(parser, parser->workers, history, &parser->out);
        switch_to(parser, current);
    }
    if (history->has_begun)
        parser->years_before = history->years;
    rx_w3c_header_free(&history->header);
    rx_partial_lines_free(&history->partial);
    *history = (rx_history){0};
}

relex_status relex_parser_end_input(relex_parser *parser, const char *name)
{
    relex_parser_flush(parser);
    const rx_history *named = name ? find_history(parser, name) : NULL;
    if (named)
        end_input(parser, (uint32_t)(named - parser->histories.items));
    for (uint32_t input = 0; !name && input < parser->histories.count; input++)
        end_input(parser, input);
    return finish_call(parser, parser->workers);
}

/* ---- Resuming ---- */

bool relex_parser_needs_recall(const relex_parser *parser)
{
    return rx_survey_captures(parser->scanner).has_w3c;
}

void relex_parser_recall(relex_parser *parser, const char *lines, size_t size)
{
    rx_w3c_recall(&history_of(parser, parser->input)->header, lines, size);
}

bool relex_parser_holds_lines(const relex_parser *parser, const char *name)
{
    const rx_history *history = find_history(parser, name);
    return history && history->partial.count > 0;
}

char *relex_parser_save_memo(const relex_parser *parser, const char *name)
{
    const rx_history *history = find_history(parser, name);
    rx_text memo = {0};
    if (history)
        rx_year_trail_save(&history->years, parser->times.rules.first_year, &memo);
    if (memo.failed || memo.size == 0)
        rx_text_free(&memo);
    return memo.data;
}

void relex_parser_restore_memo(relex_parser *parser, const char *name, const char *memo)
{
    uint32_t input = add_input(parser, name);
    if (input != RX_NO_ID)
        rx_year_trail_restore(&history_of(parser, input)->years, parser->times.rules.first_year,
                              memo);
}
