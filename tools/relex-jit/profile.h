/* What was measured of one spec, and its two printed forms. */
#ifndef RELEX_JIT_PROFILE_H
#define RELEX_JIT_PROFILE_H

#include "request.h"

enum { MEASURE_COUNT = RELEX_MEASURE_LINK_NS + 1 };

typedef struct speeds {
    uint64_t tokens, checksum;
    spread megabytes[ENGINE_COUNT]; /* in a second, for each engine that ran */
    spread megatokens[ENGINE_COUNT];
    double jit_pays_from; /* bytes; 0 if it never does, or `table` or `jit` did not run */
} speeds;

typedef struct profile {
    char jit[REASON_SIZE]; /* the JIT module's description of itself, if it was used */
    uint64_t measures[MEASURE_COUNT];
    relex_scanner *scanners[ENGINE_COUNT];
    bool ran[ENGINE_COUNT];
    char left_out[ENGINE_COUNT][REASON_SIZE]; /* why not; empty for one that was not picked */
    speeds *speeds;                           /* for each input */
} profile;

void profile_print_text(const profile *profile, const request *request);
void profile_print_json(const profile *profile, const request *request);

#endif
