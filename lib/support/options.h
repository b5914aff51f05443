/* The caller's choices and limits, as the passes read them. */
#ifndef RX_SUPPORT_OPTIONS_H
#define RX_SUPPORT_OPTIONS_H

#include "relex/relex.h"
#include "support/arena.h"
#include "support/array.h"
#include "support/simd/cpu.h"

enum {
    RX_OPTION_COUNT = RELEX_OPTION_BACKTRACKER + 1,
    RX_TEXT_OPTION_COUNT = RELEX_TEXT_TARGET + 1
};

typedef struct rx_kind_route {
    const char *kind;
    relex_route route;
} rx_kind_route;

struct relex_options {
    int64_t value[RX_OPTION_COUNT];
    const char *text[RX_TEXT_OPTION_COUNT]; /* NULL if not set */
    RX_ARRAY(rx_kind_route) routes;         /* a later one overrides an earlier */
    rx_arena arena;
};

/* A copy, or the defaults if `options` is NULL. NULL when memory runs out. */
relex_options *rx_options_copy(const relex_options *options);

/* The level that the options, which may be NULL, or the environment name; "" for the host. */
const char *rx_options_cpu(const relex_options *options);

/* The level of this processor, lowered to that one. */
rx_cpu_level rx_options_cpu_level(const relex_options *options);

#endif
