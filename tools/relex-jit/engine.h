/* An engine is one of relex's back ends with one choice of kernel. */
#ifndef RELEX_JIT_ENGINE_H
#define RELEX_JIT_ENGINE_H

#include "race.h"
#include "rules.h"

typedef struct engine {
    const char *name;
    relex_backend backend;
    relex_kernel kernel;
    bool lacks_traces;
} engine;

enum { ENGINE_COUNT = 9, MAX_THREADS = 256 };
extern const engine ENGINES[ENGINE_COUNT];

/* NULL for an unknown name. */
const engine *engine_find(const char *name);

/* Makes options for the engine, to be freed even if it fails. RELEX_ERROR_USAGE if the engine needs
 * the CPU level, which may be NULL, and there is no such level. */
relex_status engine_options(const engine *engine, const char *cpu, relex_options **options);

/* A failure is explained in `reason`, of REASON_SIZE bytes. `diagnostics` must start empty. */
relex_status engine_compile(const engine *engine, const rules *rules, const char *cpu,
                            relex_scanner **scanner, relex_diagnostics *diagnostics, char *reason);

typedef const char *batch_visitor(void *context, const relex_batch *batch, tally *tally);

/* Scans the whole input afresh. Returns NULL, or why the stream or the visitor failed. */
const char *scan_batches(relex_stream *stream, const input *input, batch_visitor *visit,
                         void *context, tally *tally);

/* The visitor that adds the batch's tokens to the tally. */
batch_visitor tally_batch;

typedef enum job {
    JOB_TOKENS,
    JOB_FIELDS,   /* the tokens, and the captures of each batch */
    JOB_MESSAGES, /* each line with its fields, in a call of its own */
    JOB_COUNT
} job;

/* Makes a runner that holds the scanner and finds tokens. False when memory runs out. */
bool engine_runner(runner *runner, const char *name, const relex_scanner *scanner,
                   unsigned threads);

/* Gives such a runner another job, before its first pass. False when memory runs out. */
bool engine_runner_assign(runner *runner, job job);

#endif
