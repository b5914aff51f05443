#include "automata/lazy.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_STATES = 3, WORDS_PER_BUCKET = 16 };

static uint32_t fixed_size(const rx_lazy *lazy)
{
    return RX_LAZY_HEADER_SIZE + lazy->classes.count;
}

static uint32_t *kernel_of(const rx_lazy *lazy, uint32_t state)
{
    return lazy->pool + state + fixed_size(lazy);
}

static void forget_states(rx_lazy *lazy)
{
    memset(lazy->start, 0xFF, lazy->closure.nfa->entry_count * sizeof *lazy->start);
    lazy->used = fixed_size(lazy);
    lazy->state_count = 1;
}

static void flush(rx_lazy *lazy)
{
    memset(lazy->buckets, 0, lazy->bucket_count * sizeof *lazy->buckets);
    forget_states(lazy);
    lazy->flushes++;
}

rx_lazy *rx_lazy_new(const rx_nfa *nfa, size_t bytes)
{
    rx_lazy *lazy = calloc(1, sizeof *lazy);
    if (!lazy)
        return NULL;
    lazy->classes = nfa->classes;
    size_t largest_state = (size_t)fixed_size(lazy) + nfa->letter_count + 1;
    size_t words = bytes / sizeof(uint32_t) / (WORDS_PER_BUCKET + 1) * WORDS_PER_BUCKET;
    lazy->capacity =
        (uint32_t)RX_MIN(RX_MAX(words, FEWEST_STATES * largest_state), RX_LAZY_UNKNOWN - 1);
    lazy->bucket_count = lazy->capacity / WORDS_PER_BUCKET + 1;
    /* Not zeroed, so that a short input touches little of it. */
    lazy->pool = malloc(lazy->capacity * sizeof *lazy->pool);
    lazy->buckets = RX_NEW(&lazy->arena, uint32_t, lazy->bucket_count);
    lazy->start = RX_NEW(&lazy->arena, uint32_t, nfa->entry_count);
    if (!lazy->pool || !lazy->buckets || !lazy->start ||
        !rx_closure_init(&lazy->closure, nfa, &lazy->arena)) {
        rx_lazy_free(lazy);
        return NULL;
    }
    memset(lazy->pool, 0, fixed_size(lazy) * sizeof *lazy->pool);
    lazy->pool[RX_DEAD + RX_LAZY_IS_LAST] = true;
    forget_states(lazy);
    return lazy;
}

void rx_lazy_free(rx_lazy *lazy)
{
    if (!lazy)
        return;
    free(lazy->pool);
    rx_arena_free(&lazy->arena);
    free(lazy);
}

static uint32_t *bucket_of_kernel(const rx_lazy *lazy)
{
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < lazy->closure.kernel_size; i++)
        hash = (hash + (hash >> 32) + lazy->closure.kernel[i]) * golden_ratio;
    return &lazy->buckets[(hash >> 32) * lazy->bucket_count >> 32];
}

static uint32_t add_state(rx_lazy *lazy, uint32_t *bucket)
{
    rx_closure *closure = &lazy->closure;
    uint32_t size = fixed_size(lazy) + closure->kernel_size;
    if (size > lazy->capacity - lazy->used)
        flush(lazy);
    uint32_t state = lazy->used;
    lazy->used += size;

    rx_closure_expand(closure, closure->kernel, closure->kernel_size);
    uint32_t *words = lazy->pool + state;
    words[RX_LAZY_NUMBER] = lazy->state_count++;
    words[RX_LAZY_ACCEPT] = closure->first_rule;
    words[RX_LAZY_IS_LAST] =
        closure->letter_count == 0; /* in a trimmed NFA every letter can succeed */
    words[RX_LAZY_KERNEL_SIZE] = closure->kernel_size;
    words[RX_LAZY_SAME_BUCKET] = *bucket;
    memset(words + RX_LAZY_HEADER_SIZE, 0xFF, lazy->classes.count * sizeof *words);
    memcpy(kernel_of(lazy, state), closure->kernel, closure->kernel_size * sizeof *words);
    *bucket = lazy->expanded = state;
    return state;
}

/* RX_LAZY_UNKNOWN for a new state, without `may_add`. */
static uint32_t state_of_kernel(rx_lazy *lazy, bool may_add)
{
    rx_closure *closure = &lazy->closure;
    if (closure->kernel_size == 0)
        return RX_DEAD;
    rx_kernel_end(closure);
    uint32_t *bucket = bucket_of_kernel(lazy);
    size_t bytes = closure->kernel_size * sizeof *closure->kernel;
    for (uint32_t state = *bucket; state != RX_DEAD;
         state = lazy->pool[state + RX_LAZY_SAME_BUCKET]) {
        if (lazy->pool[state + RX_LAZY_KERNEL_SIZE] == closure->kernel_size &&
            memcmp(kernel_of(lazy, state), closure->kernel, bytes) == 0)
            return state;
    }
    return may_add ? add_state(lazy, bucket) : RX_LAZY_UNKNOWN;
}

uint32_t rx_lazy_start(rx_lazy *lazy, uint32_t entry)
{
    if (lazy->start[entry] == RX_LAZY_UNKNOWN) {
        rx_kernel_begin(&lazy->closure);
        rx_kernel_add(&lazy->closure, lazy->closure.nfa->start[entry]);
        uint32_t state = state_of_kernel(lazy, true);
        lazy->start[entry] = state;
    }
    return lazy->start[entry];
}

static uint32_t compute_step(rx_lazy *lazy, uint32_t state, unsigned byte, bool may_add)
{
    rx_closure *closure = &lazy->closure;
    if (lazy->expanded != state)
        rx_closure_expand(closure, kernel_of(lazy, state), lazy->pool[state + RX_LAZY_KERNEL_SIZE]);
    lazy->expanded = state;
    rx_kernel_begin(closure);
    for (uint32_t i = 0; i < closure->letter_count; i++) {
        const rx_nfa_node *letter = &closure->nfa->nodes.items[closure->letters[i]];
        if (rx_byteset_has(rx_nfa_label(closure->nfa, letter->label), byte))
            rx_kernel_add(closure, letter->next);
    }
    uint64_t flushes = lazy->flushes;
    uint32_t target = state_of_kernel(lazy, may_add);
    if (lazy->flushes == flushes)
        lazy->pool[state + RX_LAZY_HEADER_SIZE + lazy->classes.of[byte]] = target;
    return target;
}

uint32_t rx_lazy_make_step(rx_lazy *lazy, uint32_t state, unsigned byte)
{
    return compute_step(lazy, state, byte, true);
}

bool rx_lazy_is_last(const rx_lazy *lazy, uint32_t state)
{
    return lazy->pool[state + RX_LAZY_IS_LAST];
}

const void *rx_lazy_key(const rx_lazy *lazy, uint32_t state, size_t *size)
{
    *size = lazy->pool[state + RX_LAZY_KERNEL_SIZE] * sizeof *lazy->pool;
    return kernel_of(lazy, state);
}

uint32_t rx_lazy_state_of(rx_lazy *lazy, const uint32_t *key, size_t size)
{
    rx_kernel_begin(&lazy->closure);
    for (size_t i = 0; i < size / sizeof *key; i++)
        rx_kernel_add(&lazy->closure, key[i]);
    return state_of_kernel(lazy, true);
}

uint32_t rx_lazy_state_count(const rx_lazy *lazy)
{
    return lazy->state_count;
}

uint64_t rx_lazy_flushes(const rx_lazy *lazy)
{
    return lazy->flushes;
}

/* Searches on from a node in the middle of the last kernel, which most likely is of that rule. */
uint32_t rx_lazy_busiest_rule(rx_lazy *lazy)
{
    rx_closure *closure = &lazy->closure;
    uint32_t node =
        closure->kernel_size > 0 ? closure->kernel[closure->kernel_size / 2] : RX_NOWHERE;
    const rx_nfa_node *nodes = closure->nfa->nodes.items;
    rx_kernel_begin(closure);
    for (uint32_t done = 0; nodes[node].type != RX_NFA_FINAL; node = closure->kernel[done++]) {
        rx_kernel_add(closure, nodes[node].next);
        if (nodes[node].type == RX_NFA_FORK)
            rx_kernel_add(closure, nodes[node].other);
        if (done == closure->kernel_size)
            return 0;
    }
    return nodes[node].rule;
}

static void export_states(rx_lazy *lazy, rx_dfa *dfa)
{
    uint8_t sample[256] = {0};
    for (unsigned byte = 0; byte < 256; byte++)
        sample[lazy->classes.of[byte]] = (uint8_t)byte;
    for (uint32_t state = 0; state < lazy->used;
         state += fixed_size(lazy) + lazy->pool[state + RX_LAZY_KERNEL_SIZE]) {
        uint32_t number = lazy->pool[state + RX_LAZY_NUMBER];
        dfa->accept[number] = lazy->pool[state + RX_LAZY_ACCEPT];
        for (uint32_t i = 0; i < lazy->classes.count; i++) {
            uint32_t target = lazy->pool[state + RX_LAZY_HEADER_SIZE + i];
            if (target == RX_LAZY_UNKNOWN)
                target = compute_step(lazy, state, sample[i], false);
            dfa->next[(size_t)number * lazy->classes.count + i] =
                target == RX_LAZY_UNKNOWN ? lazy->state_count : lazy->pool[target + RX_LAZY_NUMBER];
        }
    }
}

relex_status rx_lazy_export(rx_lazy *lazy, uint32_t unknown_rule, rx_dfa *dfa)
{
    *dfa = (rx_dfa){.classes = lazy->classes, .entry_count = lazy->closure.nfa->entry_count};
    uint64_t flushes = lazy->flushes;
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        rx_lazy_start(lazy, entry);
    if (lazy->flushes != flushes)
        return RELEX_ERROR_LIMIT;
    dfa->state_count = lazy->state_count + 1;
    dfa->next = calloc((size_t)dfa->state_count * dfa->classes.count, sizeof *dfa->next);
    dfa->accept = calloc(dfa->state_count, sizeof *dfa->accept);
    dfa->start = calloc(RX_MAX(dfa->entry_count, 1), sizeof *dfa->start);
    if (!dfa->next || !dfa->accept || !dfa->start)
        return RELEX_ERROR_MEMORY;
    export_states(lazy, dfa);
    dfa->accept[lazy->state_count] = unknown_rule;
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        dfa->start[entry] = lazy->pool[lazy->start[entry] + RX_LAZY_NUMBER];
    return RELEX_OK;
}
