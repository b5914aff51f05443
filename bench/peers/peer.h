/* What the harness and a peer scanner agree on. A peer is a shared object that puts each token's
 * rule, start and end into columns, as relex does. The columns go to a function that the peer's
 * compiler cannot see, so the timed pass cannot lose its stores. */
#ifndef RELEX_BENCH_PEER_H
#define RELEX_BENCH_PEER_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Small enough for the first-level cache, and no column lies a multiple of 4 KB from another. */
enum { RING_TOKENS = 1200 };

typedef struct ring {
    uint32_t rules[RING_TOKENS], starts[RING_TOKENS], ends[RING_TOKENS];
    void (*drain)(const struct ring *ring, size_t count);
    void *context;
} ring;

/* Takes the number of tokens in the ring, and returns the new one. */
static inline size_t ring_put(ring *ring, size_t count, uint32_t rule, size_t start, size_t end)
{
    ring->rules[count] = rule;
    ring->starts[count] = (uint32_t)start;
    ring->ends[count] = (uint32_t)end;
    if (__builtin_expect(++count < RING_TOKENS, 1))
        return count;
    ring->drain(ring, count);
    return 0;
}

/* Of the text's first line, without its newline. */
static inline size_t line_size(const char *text, size_t size)
{
    const char *newline = memchr(text, '\n', size);
    return newline ? (size_t)(newline - text) : size;
}

/* Two NULs follow the text. A peer may write to it, if it puts back what was there. */
typedef void peer_scan_fn(char *text, size_t size, ring *ring);

__attribute__((visibility("default"))) peer_scan_fn peer_scan;

#endif
