/* Editions: one thread changes the user's spec at a steady pace, compiles it for `auto` and
 * publishes it, while another scans and counts the bytes that had native code. */
#ifndef RELEX_JIT_EDITIONS_H
#define RELEX_JIT_EDITIONS_H

#include "request.h"

typedef struct pace {
    unsigned period_ms;
    double target; /* the least share */
} pace;

enum { PACE_COUNT = 2 };
extern const pace PACES[PACE_COUNT];

/* Publishes an edition for each round. Returns NULL, or why that failed. */
const char *editions_run(double *native_share, const pace *pace, const request *request);

#endif
