#include "transcript.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Counts lines the slow way, for offsets that never go down. */
typedef struct line_counter {
    uint64_t offset, newlines, line_start;
} line_counter;

typedef struct recorder {
    const relex_scanner *scanner;
    relex_stream *stream;
    test_bytes input;
    feeding way;
    line_counter token_lines, side_lines;
    transcript record;
    size_t pull_start, pull_size;
    atomic_size_t reads;
} recorder;

static void require(recorder *run, bool holds, const char *flaw)
{
    if (!holds && !run->record.flaw)
        run->record.flaw = flaw;
}

void token_list_add(token_list *list, noted_token token)
{
    if (list->count == list->capacity) {
        list->capacity = 4 * list->capacity + 64;
        list->items = test_resize(list->items, list->capacity * sizeof token);
    }
    list->items[list->count++] = token;
}

static bool position_fits(const recorder *run, line_counter *lines, uint64_t offset, uint64_t line,
                          uint64_t column)
{
    if (!run->way.positions)
        return line == 0 && column == 0;
    if (offset < lines->offset)
        *lines = (line_counter){0};
    for (; lines->offset < offset; lines->offset++) {
        if (run->input.data[lines->offset] == '\n') {
            lines->newlines++;
            lines->line_start = lines->offset + 1;
        }
    }
    uint64_t first_line = run->way.first_line ? run->way.first_line : 1;
    return line == first_line + lines->newlines && column == offset - lines->line_start + 1;
}

static void note(recorder *run, token_list *list, line_counter *lines, const relex_token *token)
{
    uint64_t offset = token->offset - run->way.first_offset;
    const relex_rule *rule = relex_scanner_rule(run->scanner, token->rule);
    if (!rule || offset > run->input.size || token->size > run->input.size - offset) {
        require(run, false, "a token has no rule, or lies outside the input");
        return;
    }
    token_list_add(list, (noted_token){offset, (uint32_t)token->size, token->rule});
    require(run, token->size == 0 || !memcmp(token->text, run->input.data + offset, token->size),
            "a token's text is not the input at its offset");
    require(run, token->kind == rule->kind, "a token's kind is not its rule's");
    require(run, position_fits(run, lines, offset, token->line, token->column),
            "a token's line or column is wrong");
}

static void note_side(void *context, const relex_token *token)
{
    recorder *run = context;
    note(run, &run->record.side, &run->side_lines, token);
}

static bool note_batch(void *context, unsigned worker, const relex_batch *batch)
{
    recorder *run = context;
    size_t count = relex_batch_count(batch);
    require(run, count > 0, "a batch is empty");
    require(run, worker == 0 || worker < run->way.threads, "a worker's number is too high");
    require(run, relex_batch_scanner(batch) == run->scanner, "a batch names another scanner");

    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    const uint64_t *lines = relex_batch_lines(batch);
    const uint64_t *columns = relex_batch_columns(batch);
    const char *text = relex_batch_text(batch);
    uint64_t offset = relex_batch_offset(batch);
    for (size_t i = 0; i < count; i++) {
        const relex_rule *rule = relex_scanner_rule(run->scanner, rules[i]);
        relex_token token = {.rule = rules[i],
                             .kind = rule ? rule->kind : 0,
                             .text = text + starts[i],
                             .size = ends[i] - starts[i],
                             .offset = offset + starts[i],
                             .line = lines ? lines[i] : 0,
                             .column = columns ? columns[i] : 0};
        note(run, &run->record.tokens, &run->token_lines, &token);
    }
    return true;
}

static relex_status take_all(recorder *run)
{
    relex_status status = RELEX_OK;
    if (run->way.threads)
        return relex_stream_drain(run->stream, run->way.threads, NULL, note_batch, run);
    if (run->way.by_token) {
        for (relex_token token; (status = relex_stream_next(run->stream, &token)) == RELEX_OK;)
            note(run, &run->record.tokens, &run->token_lines, &token);
        return status;
    }
    const relex_batch *batch = NULL;
    while ((status = relex_stream_next_batch(run->stream, &batch)) == RELEX_OK)
        note_batch(run, 0, batch);
    return status;
}

static void note_end(recorder *run, relex_status status)
{
    transcript *record = &run->record;
    const relex_stream_error *error = relex_stream_get_error(run->stream);
    record->status = status;
    require(run, take_all(run) == status, "the end or the error does not repeat");
    require(run, (status < 0) == (error != NULL), "the status and the error disagree");
    if (!error) {
        record->condition = relex_stream_condition(run->stream);
        record->stack_depth = relex_stream_stack_depth(run->stream);
        return;
    }
    record->error_offset = error->offset - run->way.first_offset;
    record->error_rule = error->rule;
    require(run, error->status == status && *error->message, "the error is not described");
    require(
        run,
        record->error_offset <= run->input.size &&
            position_fits(run, &run->token_lines, record->error_offset, error->line, error->column),
        "the error's position is wrong");
}

static void feed(recorder *run, const char *bytes, size_t size)
{
    require(run, relex_stream_feed(run->stream, bytes, size) == RELEX_OK, "a chunk was refused");
}

static void scan_whole(recorder *run)
{
    test_guarded copy = test_guarded_new(run->input.data, run->input.size, run->way.edge);
    feed(run, copy.data, run->input.size);
    relex_stream_finish(run->stream);
    note_end(run, take_all(run));
    test_guarded_free(&copy);
}

/* Each chunk is spoilt as soon as the stream has let go of it. */
static void scan_chunks(recorder *run)
{
    test_window window = test_window_new(run->way.chunk);
    test_random random = {run->way.seed};
    relex_status status = RELEX_NEED_INPUT;
    for (size_t at = 0, turn = 0; status == RELEX_NEED_INPUT && at < run->input.size; turn++) {
        size_t size =
            run->way.seed ? test_random_below(&random, run->way.chunk + 1) : run->way.chunk;
        if (size > run->input.size - at)
            size = run->input.size - at;
        char *chunk = turn % 2 ? window.data : window.data + window.size - size;
        memcpy(chunk, run->input.data + at, size);
        feed(run, chunk, size);
        status = take_all(run);
        if (status == RELEX_NEED_INPUT)
            memset(chunk, '?', size);
        at += size;
    }
    if (status == RELEX_NEED_INPUT) {
        relex_stream_finish(run->stream);
        status = take_all(run);
    }
    note_end(run, status);
    test_window_free(&window);
}

static size_t read_input(void *context, uint64_t offset, void *buffer, size_t size)
{
    recorder *run = context;
    if (offset > run->pull_size || size > run->pull_size - offset)
        test_die("a read lies outside the bytes that were to be pulled");
    size_t number = ++run->reads;
    if (run->way.short_read && number % (2 * run->way.short_read) == 0)
        return SIZE_MAX;
    if (run->way.short_read && number % run->way.short_read == 0)
        size /= 3;
    memcpy(buffer, run->input.data + run->pull_start + offset, size);
    return size;
}

static void scan_pulled(recorder *run)
{
    relex_status status = RELEX_NEED_INPUT;
    while (status == RELEX_NEED_INPUT && run->pull_start < run->input.size) {
        size_t left = run->input.size - run->pull_start;
        uint64_t size = run->pull_size = left < run->way.chunk ? left : run->way.chunk;
        status = relex_stream_pull(run->stream, read_input, &size, run->way.threads, NULL,
                                   note_batch, run);
        require(run, size == run->pull_size || status != RELEX_NEED_INPUT || run->way.short_read,
                "a pull ended early");
        run->pull_start += size;
    }
    if (status == RELEX_NEED_INPUT) {
        relex_stream_finish(run->stream);
        status = take_all(run);
    }
    note_end(run, status);
}

static void set_unless_zero(recorder *run, relex_setting setting, uint64_t value)
{
    require(run, value == 0 || relex_stream_set(run->stream, setting, value) == RELEX_OK,
            "a setting was refused");
}

transcript transcript_of(const relex_scanner *scanner, test_bytes input, scan_setup setup,
                         feeding way)
{
    recorder run = {.scanner = scanner, .input = input, .way = way};
    if (relex_stream_new(scanner, &run.stream) != RELEX_OK)
        test_die("cannot open a stream");
    set_unless_zero(&run, RELEX_SETTING_POSITIONS, way.positions);
    set_unless_zero(&run, RELEX_SETTING_FIRST_OFFSET, way.first_offset);
    set_unless_zero(&run, RELEX_SETTING_FIRST_LINE, way.first_line);
    set_unless_zero(&run, RELEX_SETTING_STOP_OFFSET,
                    setup.stop_offset ? way.first_offset + setup.stop_offset : 0);
    set_unless_zero(&run, RELEX_SETTING_MAX_TOKEN_BYTES, setup.max_token_bytes);
    set_unless_zero(&run, RELEX_SETTING_MAX_STACK_DEPTH, setup.max_stack_depth);
    if (setup.start) {
        uint32_t start = relex_scanner_find_condition(scanner, setup.start);
        require(&run, relex_stream_begin(run.stream, start) == RELEX_OK, "the start was refused");
    }
    relex_stream_on_side(run.stream, note_side, &run);

    if (way.pulled)
        scan_pulled(&run);
    else if (way.chunk)
        scan_chunks(&run);
    else
        scan_whole(&run);
    relex_stream_free(run.stream);
    return run.record;
}

transcript transcript_of_flex(const test_flex *flex, unsigned condition, test_bytes input,
                              bool skipped_too)
{
    test_spans spans = test_flex_scan(flex, condition, input.data, input.size);
    transcript record = {.status = spans.jammed ? RELEX_STOPPED : RELEX_END};
    for (size_t i = 0; i < spans.count; i++) {
        test_span span = spans.items[i];
        if (skipped_too || span.returned || span.rule == 0)
            token_list_add(&record.tokens,
                           (noted_token){span.offset, (uint32_t)span.size, span.rule});
    }
    free(spans.items);
    return record;
}

void transcript_free(transcript *record)
{
    free(record->tokens.items);
    free(record->side.items);
    *record = (transcript){0};
}
