/* A lazy DFA for lex rules: the subset construction on demand, in a cache of bounded size.
 *
 * When the cache is full it is emptied, so only the state returned last is valid. No call but
 * rx_lazy_new allocates. States are as in rx_dfa, RX_DEAD among them.
 *
 * program/explorer.h does the same for patterns, whose threads also carry guards and tags. Lex
 * rules need neither, and this makes their states two to six times as fast, in less memory. */
#ifndef RX_AUTOMATA_LAZY_H
#define RX_AUTOMATA_LAZY_H

#include "automata/closure.h"

/* States lie one after another in a pool of words, and a state is known by its place there:
 *
 *   header | a target for each byte class, RX_LAZY_UNKNOWN until it is asked for | kernel
 *
 * So a step that has been taken before is one load. The dead state comes first, and stays. */
#define RX_LAZY_UNKNOWN UINT32_MAX

/* The words of a header. */
enum {
    RX_LAZY_NUMBER,
    RX_LAZY_ACCEPT,
    RX_LAZY_IS_LAST,
    RX_LAZY_KERNEL_SIZE,
    RX_LAZY_SAME_BUCKET,
    RX_LAZY_HEADER_SIZE
};

/* For one thread at a time. */
typedef struct rx_lazy {
    uint32_t *pool;
    rx_classes classes;
    uint32_t used, capacity;
    uint32_t *buckets; /* chains of states, ended by RX_DEAD */
    uint32_t bucket_count;
    uint32_t *start;      /* [entry] */
    uint32_t state_count; /* with the dead state */
    uint64_t flushes;
    rx_closure closure;
    uint32_t expanded; /* the state whose letters the closure holds */
    rx_arena arena;
} rx_lazy;

/* The cache takes `bytes`, or what a few states need if that is more. NULL without memory. */
rx_lazy *rx_lazy_new(const rx_nfa *nfa, size_t bytes);
void rx_lazy_free(rx_lazy *lazy);

uint32_t rx_lazy_start(rx_lazy *lazy, uint32_t entry);

/* The slow path of rx_lazy_step. */
uint32_t rx_lazy_make_step(rx_lazy *lazy, uint32_t state, unsigned byte);

static inline uint32_t rx_lazy_step(rx_lazy *lazy, uint32_t state, unsigned byte)
{
    uint32_t target = (lazy->pool + RX_LAZY_HEADER_SIZE + lazy->classes.of[byte])[state];
    return target != RX_LAZY_UNKNOWN ? target : rx_lazy_make_step(lazy, state, byte);
}

static inline uint32_t rx_lazy_accept(const rx_lazy *lazy, uint32_t state)
{
    return lazy->pool[(size_t)state + RX_LAZY_ACCEPT];
}

/* True if every byte leads from here to the dead state. */
bool rx_lazy_is_last(const rx_lazy *lazy, uint32_t state);

/* Bytes that are equal for equal states, however often the cache was emptied between them. */
const void *rx_lazy_key(const rx_lazy *lazy, uint32_t state, size_t *size);

/* The state that has this key, which may come from another cache for the same NFA. */
uint32_t rx_lazy_state_of(rx_lazy *lazy, const uint32_t *key, size_t size);

/* How many states it holds, and how often it has been emptied. */
uint32_t rx_lazy_state_count(const rx_lazy *lazy);
uint64_t rx_lazy_flushes(const rx_lazy *lazy);

/* A guess at the rule that is making the most states, or 0. */
uint32_t rx_lazy_busiest_rule(rx_lazy *lazy);

/* The states that it holds, as a DFA. Each edge to a state that it lacks leads to one more, which
 * accepts `unknown_rule` and goes no further. RELEX_ERROR_LIMIT if even the start states do not
 * fit. Free the DFA whatever the result. */
relex_status rx_lazy_export(rx_lazy *lazy, uint32_t unknown_rule, rx_dfa *dfa);

#endif
