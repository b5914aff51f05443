/* What the command line asks for, and the two jobs that answer it. Each returns an exit status. */
#ifndef RELEX_JIT_REQUEST_H
#define RELEX_JIT_REQUEST_H

#include "engine.h"

typedef struct request {
    rules rules;
    input *inputs;
    size_t input_count;
    const char *cpu;
    const char *rebuild;
    bool picked[ENGINE_COUNT];
    bool picked_by_name;
    bool json;
    bool swap;
    unsigned rounds;
    unsigned threads;
    unsigned swaps;
} request;

/* Compiles the spec for one engine. Prints why, unless it is only that the engine cannot run
 * this spec here: that is RELEX_ERROR_BACKEND, with the cause in `reason`. */
relex_status request_compile(const request *request, const engine *engine, relex_scanner **scanner,
                             char *reason);

int measure_engines(const request *request);
int measure_swaps(const request *request);

#endif
