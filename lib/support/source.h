/* The text of a spec, and places in it. */
#ifndef RX_SUPPORT_SOURCE_H
#define RX_SUPPORT_SOURCE_H

#include "support/arena.h"

#include <stdint.h>

typedef struct rx_source {
    const char *name;
    const char *text; /* with a NUL after it */
    uint32_t size;
    const uint32_t *line_starts;
    uint32_t line_count;
} rx_source;

typedef struct rx_span {
    const rx_source *source;
    uint32_t start, end;
} rx_span;

/* Copies name and text into the arena. NULL when memory runs out. */
const rx_source *rx_source_new(rx_arena *arena, const char *name, const char *text, uint32_t size);

/* The line on which the span starts, from 1. */
uint32_t rx_span_line(rx_span span);

static inline const char *rx_span_text(rx_span span)
{
    return span.source->text + span.start;
}

static inline uint32_t rx_span_size(rx_span span)
{
    return span.end - span.start;
}

/* A span for messages about a file as a whole. */
static inline rx_span rx_whole_file(const rx_source *source)
{
    return (rx_span){source, UINT32_MAX, UINT32_MAX};
}

#endif
