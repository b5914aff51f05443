#include "engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const engine ENGINES[ENGINE_COUNT] = {
    {"no-traces", RELEX_BACKEND_TABLE, RELEX_KERNEL_AUTO, true},
    {"table", RELEX_BACKEND_TABLE, RELEX_KERNEL_AUTO, false},
    {"table-direct", RELEX_BACKEND_TABLE, RELEX_KERNEL_DIRECT, false},
    {"table-lanes", RELEX_BACKEND_TABLE, RELEX_KERNEL_LANES, false},
    {"table-lines", RELEX_BACKEND_TABLE, RELEX_KERNEL_LINES, false},
    {"jit", RELEX_BACKEND_JIT, RELEX_KERNEL_AUTO, false},
    {"jit-direct", RELEX_BACKEND_JIT, RELEX_KERNEL_DIRECT, false},
    {"jit-lanes", RELEX_BACKEND_JIT, RELEX_KERNEL_LANES, false},
    {"lazy", RELEX_BACKEND_LAZY, RELEX_KERNEL_AUTO, false},
};

const engine *engine_find(const char *name)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++)
        if (strcmp(ENGINES[i].name, name) == 0)
            return &ENGINES[i];
    return NULL;
}

relex_status engine_options(const engine *engine, const char *cpu, relex_options **options)
{
    *options = relex_options_new();
    if (!*options)
        return RELEX_ERROR_MEMORY;
    relex_options_set(*options, RELEX_OPTION_BACKEND, engine->backend);
    relex_options_set(*options, RELEX_OPTION_KERNEL, engine->kernel);
    /* Traces wait for a share of this threshold, even on tables. */
    if (engine->lacks_traces)
        relex_options_set(*options, RELEX_OPTION_JIT_THRESHOLD, INT64_MAX);
    bool compiles = engine->backend == RELEX_BACKEND_JIT || engine->backend == RELEX_BACKEND_AUTO;
    return compiles ? relex_options_set_text(*options, RELEX_TEXT_CPU, cpu) : RELEX_OK;
}

static const char *first_error(const relex_diagnostics *diagnostics, relex_status status)
{
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
        if (relex_diagnostics_get(diagnostics, i)->severity == RELEX_SEVERITY_ERROR)
            return relex_diagnostics_get(diagnostics, i)->message;
    return relex_status_text(status);
}

static bool lacks_kernel(const engine *engine, const relex_scanner *scanner)
{
    if (engine->kernel == RELEX_KERNEL_LANES)
        return relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES) == 0;
    return engine->kernel == RELEX_KERNEL_LINES &&
           relex_scanner_measure(scanner, RELEX_MEASURE_LINE_STATES) == 0;
}

relex_status engine_compile(const engine *engine, const rules *rules, const char *cpu,
                            relex_scanner **scanner, relex_diagnostics *diagnostics, char *reason)
{
    *scanner = NULL;
    if (rules->are_patterns && engine->kernel != RELEX_KERNEL_AUTO) {
        snprintf(reason, REASON_SIZE, "patterns have no choice of kernel");
        return RELEX_ERROR_BACKEND;
    }
    relex_options *options = NULL;
    relex_status status = engine_options(engine, cpu, &options);
    bool lacks_cpu = status == RELEX_ERROR_USAGE;
    if (status == RELEX_OK)
        status = rules_compile(rules, options, scanner, diagnostics);
    relex_options_free(options);
    if (lacks_cpu) {
        snprintf(reason, REASON_SIZE,
                 "there is no CPU level '%.64s'; use host, avx512, avx2 or baseline", cpu);
        status = RELEX_ERROR_BACKEND;
    } else if (status != RELEX_OK) {
        snprintf(reason, REASON_SIZE, "%s", first_error(diagnostics, status));
    } else if (lacks_kernel(engine, *scanner)) {
        snprintf(reason, REASON_SIZE, "this spec cannot run on %s", strchr(engine->name, '-') + 1);
        relex_scanner_release(*scanner);
        *scanner = NULL;
        status = RELEX_ERROR_BACKEND;
    }
    return status;
}

static void restart(relex_stream *stream, const input *input)
{
    relex_stream_reset(stream);
    relex_stream_feed(stream, input->text, input->size);
    relex_stream_finish(stream);
}

static const char *why_ended(const relex_stream *stream, relex_status status)
{
    if (status == RELEX_END)
        return NULL;
    const relex_stream_error *error = relex_stream_get_error(stream);
    return error ? error->message : relex_status_text(status);
}

const char *scan_batches(relex_stream *stream, const input *input, batch_visitor *visit,
                         void *context, tally *tally)
{
    restart(stream, input);
    for (;;) {
        const relex_batch *batch = NULL;
        relex_status status = relex_stream_next_batch(stream, &batch);
        if (status != RELEX_OK)
            return why_ended(stream, status);
        const char *failure = visit(context, batch, tally);
        if (failure)
            return failure;
    }
}

const char *tally_batch(void *context, const relex_batch *batch, tally *tally)
{
    (void)context;
    tally_add(tally, relex_batch_offset(batch), relex_batch_rules(batch), relex_batch_starts(batch),
              relex_batch_ends(batch), relex_batch_count(batch));
    return NULL;
}

typedef struct scan {
    relex_stream *stream;
    unsigned threads;
    job job;
    relex_fields *fields[MAX_THREADS];         /* for each worker, unless the job is tokens */
    const relex_columns *columns[MAX_THREADS]; /* of the batch that it has in hand */
    tally *tally;
} scan;

static bool locate_fields(void *state, unsigned worker, const relex_batch *batch)
{
    scan *scan = state;
    return relex_fields_locate_batch(scan->fields[worker], batch, &scan->columns[worker]) ==
           RELEX_OK;
}

static void tally_fields(const relex_batch *batch, const relex_columns *columns, tally *tally)
{
    for (size_t row = 0; row < relex_batch_count(batch); row++) {
        const uint32_t *rule = relex_batch_rules(batch) + row;
        const uint32_t *start = relex_batch_starts(batch) + row;
        size_t count = relex_scanner_rule(relex_batch_scanner(batch), *rule)->capture_count;
        for (size_t capture = 0, cell = row; capture < count; capture++, cell += columns->stride) {
            bool took_part = columns->starts[cell] != RELEX_NOT_FOUND;
            tally_note(tally, took_part ? columns->starts[cell] - *start : RELEX_NOT_FOUND);
            tally_note(tally, took_part ? columns->ends[cell] - *start : RELEX_NOT_FOUND);
        }
        tally_add(tally, relex_batch_offset(batch), rule, start, relex_batch_ends(batch) + row, 1);
    }
}

static bool commit_batch(void *state, unsigned worker, const relex_batch *batch)
{
    const scan *scan = state;
    if (scan->job == JOB_FIELDS && scan->tally->summed > 0)
        tally_fields(batch, scan->columns[worker], scan->tally);
    else
        tally_batch(NULL, batch, scan->tally);
    return true;
}

/* A line that a lex spec refuses counts as unmatched, since it may be only a part of a token. */
static const char *parse_lines(const scan *scan, const input *input, tally *tally)
{
    const char *end = input->text + input->size;
    for (const char *line = input->text, *next; line < end; line = next) {
        next = memchr(line, '\n', (size_t)(end - line));
        next = next ? next + 1 : end;
        uint32_t size = (uint32_t)(next - line);
        relex_message message;
        relex_status status =
            relex_stream_parse_message(scan->stream, scan->fields[0], line, size, &message);
        if (status == RELEX_ERROR_MEMORY)
            return relex_status_text(status);
        if (status != RELEX_OK)
            message = (relex_message){0};
        for (size_t i = 0; tally->summed > 0 && i < message.field_count; i++)
            tally_note(tally, (uint64_t)message.fields[i].capture << 32 | message.fields[i].size);
        tally_add(tally, (uint64_t)(line - input->text), &message.rule, &(uint32_t){0}, &size, 1);
    }
    return NULL;
}

static const char *run_scan(void *state, const input *input, tally *tally)
{
    scan *scan = state;
    if (scan->job == JOB_MESSAGES)
        return parse_lines(scan, input, tally);
    scan->tally = tally;
    restart(scan->stream, input);
    relex_batch_fn *work = scan->job == JOB_FIELDS ? locate_fields : NULL;
    relex_status status = relex_stream_drain(scan->stream, scan->threads, work, commit_batch, scan);
    return why_ended(scan->stream, status == RELEX_STOPPED ? RELEX_ERROR_MEMORY : status);
}

static void release_scan(void *state)
{
    scan *scan = state;
    for (unsigned i = 0; i < scan->threads; i++)
        relex_fields_free(scan->fields[i]);
    relex_stream_free(scan->stream);
    free(scan);
}

bool engine_runner(runner *runner, const char *name, const relex_scanner *scanner, unsigned threads)
{
    scan *state = calloc(1, sizeof *state);
    if (!state || relex_stream_new(scanner, &state->stream) != RELEX_OK) {
        free(state);
        return false;
    }
    state->threads = threads;
    *runner = (struct runner){.name = name, .run = run_scan, .release = release_scan};
    runner->state = state;
    if (relex_scanner_backend(scanner) == RELEX_BACKEND_JIT)
        runner->warming = scanner;
    return true;
}

bool engine_runner_assign(runner *runner, job job)
{
    scan *scan = runner->state;
    scan->job = job;
    relex_stream_set(scan->stream, RELEX_SETTING_CAPTURES, job == JOB_FIELDS);
    for (unsigned i = 0; job != JOB_TOKENS && i < scan->threads; i++)
        if (!(scan->fields[i] = relex_fields_new()))
            return false;
    return true;
}
