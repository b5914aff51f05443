/* The runners that the benchmark adds to those of relex-jit. */
#ifndef RELEX_BENCH_ENTRANTS_H
#define RELEX_BENCH_ENTRANTS_H

#include "engine.h"
#include "peer.h"

enum { MAX_GROUPS = 64 }; /* captures in one rule or pattern */

typedef struct entry {
    const char *argument; /* a file, or an engine of relex such as jit, auto or jit@avx2 */
    const rules *rules;
    const char *cpu;
    const input *input;
    unsigned rounds;
    char reason[REASON_SIZE];
} entry;

/* Fills in the runner, all but its name. Returns NULL, or why it cannot. */
typedef const char *entrant_fn(runner *runner, entry *entry);

entrant_fn enter_relex;        /* tokens from an engine */
entrant_fn enter_relex_fields; /* the captures of each token */
entrant_fn enter_peer;         /* tokens from a shared object */
entrant_fn enter_yardstick;    /* a shared object that does other work, and gives no tokens */
entrant_fn enter_memcpy;       /* a copy of the input */
entrant_fn enter_pcre2;        /* tokens from one pattern whose marks name the rules */
entrant_fn enter_pcre2_fields; /* the captures of the first pattern that matches each line */

/* In these races each line is a message, which is given in a call of its own. */
entrant_fn enter_relex_message_tokens;
entrant_fn enter_relex_message_fields; /* by reset, feed and finish */
entrant_fn enter_relex_one_call;
entrant_fn enter_pcre2_message_fields;

/* In these races each line is a record. It gives a token, and then one for each of its captures. */
entrant_fn enter_relex_records;
entrant_fn enter_pcre2_records;         /* from a file with a pattern on each line */
entrant_fn enter_relex_message_records; /* each record in a call of its own */
entrant_fn enter_pcre2_message_records;

/* In these races each line gives one token. */
entrant_fn enter_pcre2_matches; /* the captures are left unread */
entrant_fn enter_relex_json;    /* records go through librelex-logs, and their JSON is dropped */
entrant_fn enter_relex_matches_json; /* the same for the records that match */

entrant_fn enter_command; /* a run of a program, with a word on each line; its output is dropped */

/* Compiles the rules for the engine that the entry names. Returns NULL, or why it cannot. */
const char *compile_entry(entry *entry, relex_scanner **scanner);

/* Makes the ring drain into the tally. */
void ring_open(ring *ring, tally *tally);

/* What stands in the column of rules for a field: cheap, and enough to tell names apart. */
static inline uint32_t field_code(const char *name, size_t size)
{
    return (uint32_t)size << 8 | (uint8_t)name[0];
}

/* The same for a capture in a race of records, where a rule is a small number. */
static inline uint32_t capture_code(size_t capture)
{
    return (uint32_t)(1000000 + capture);
}

#endif
