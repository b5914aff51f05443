#include "engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const engine ENGINES[ENGINE_COUNT] = {
    {"table", RELEX_BACKEND_TABLE, RELEX_KERNEL_AUTO},
    {"table-direct", RELEX_BACKEND_TABLE, RELEX_KERNEL_DIRECT},
    {"table-lanes", RELEX_BACKEND_TABLE, RELEX_KERNEL_LANES},
    {"table-lines", RELEX_BACKEND_TABLE, RELEX_KERNEL_LINES},
    {"jit", RELEX_BACKEND_JIT, RELEX_KERNEL_AUTO},
    {"jit-direct", RELEX_BACKEND_JIT, RELEX_KERNEL_DIRECT},
    {"jit-lanes", RELEX_BACKEND_JIT, RELEX_KERNEL_LANES},
    {"lazy", RELEX_BACKEND_LAZY, RELEX_KERNEL_AUTO},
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
} scan;

static bool commit_batch(void *tally, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    return !tally_batch(NULL, batch, tally);
}

static const char *run_scan(void *state, const input *input, tally *tally)
{
    const scan *scan = state;
    if (scan->threads == 1)
        return scan_batches(scan->stream, input, tally_batch, NULL, tally);
    restart(scan->stream, input);
    return why_ended(scan->stream,
                     relex_stream_drain(scan->stream, scan->threads, NULL, commit_batch, tally));
}

static void release_scan(void *state)
{
    relex_stream_free(((scan *)state)->stream);
    free(state);
}

bool engine_runner(runner *runner, const char *name, const relex_scanner *scanner, unsigned threads)
{
    scan *state = malloc(sizeof *state);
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
