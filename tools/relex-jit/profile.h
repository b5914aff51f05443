/* What was measured of one spec, and its two printed forms. */
#ifndef RELEX_JIT_PROFILE_H
#define RELEX_JIT_PROFILE_H

#include "request.h"
#include "rule_shares.h"

enum { MEASURE_COUNT = RELEX_MEASURE_LINK_NS + 1, MAX_PARTS = 32 };

/* Of one job on one input. */
typedef struct speeds {
    uint64_t tokens, checksum;
    spread megabytes[ENGINE_COUNT];         /* in a second; 0 for an engine that did not run */
    double shares[ENGINE_COUNT][MAX_PARTS]; /* of the bytes, that each relex_engine took */
    gain traces, native;                    /* `table` over `no-traces`, and `jit` over `table` */
    bool is_native_unused;                  /* by `jit`, so that there was nothing to compare */
    double jit_pays_from;                   /* bytes; 0 unless native code is clearly faster */
} speeds;

typedef struct findings {
    speeds of[JOB_COUNT];
    rule_share *rules; /* for each rule of the profile's scanner */
} findings;

typedef struct profile {
    char jit[REASON_SIZE]; /* the JIT module's description of itself, if it was used */
    uint64_t measures[MEASURE_COUNT];
    relex_scanner *scanner;                   /* the first that was made, which names the rules */
    char left_out[ENGINE_COUNT][REASON_SIZE]; /* why an engine cannot run; else empty */
    findings *findings;                       /* for each input */
} profile;

void profile_print_text(const profile *profile, const request *request);
void profile_print_json(const profile *profile, const request *request);

#endif
