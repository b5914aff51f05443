/* The runners that the benchmark adds to those of relex-jit. */
#ifndef RELEX_BENCH_ENTRANTS_H
#define RELEX_BENCH_ENTRANTS_H

#include "engine.h"
#include "peer.h"

enum { MAX_GROUPS = 64 }; /* captures in one rule or pattern */

typedef struct entry {
    const char *argument; /* an engine of relex, or a file */
    const char *spec, *cpu;
    const input *input;
    char reason[REASON_SIZE];
} entry;

/* Fills in the runner, all but its name. Returns NULL, or why it cannot. */
typedef const char *entrant_fn(runner *runner, entry *entry);

entrant_fn enter_relex;        /* tokens from an engine */
entrant_fn enter_relex_fields; /* the captures of each token */
entrant_fn enter_peer;         /* tokens from a shared object */
entrant_fn enter_memcpy;       /* a copy of the input */
entrant_fn enter_pcre2;        /* tokens from one pattern whose marks name the rules */
entrant_fn enter_pcre2_fields; /* the captures of the first pattern that matches each line */

/* Makes the ring drain into the tally. */
void ring_open(ring *ring, tally *tally);

/* What stands in the column of rules for a field: cheap, and enough to tell names apart. */
static inline uint32_t field_code(const char *name, size_t size)
{
    return (uint32_t)size << 8 | (uint8_t)name[0];
}

#endif
