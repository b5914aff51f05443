/* Churn: one thread compiles small specs to native code and publishes each, while another scans
 * and accounts for every byte. */
#ifndef RELEX_JIT_CHURN_H
#define RELEX_JIT_CHURN_H

#include "request.h"

typedef struct footprint {
    uint64_t resident_bytes, mappings;
} footprint;

typedef struct churn {
    footprint warm, last; /* after a fifth of the swaps, and after all */
    uint64_t adopted;     /* versions that gave tokens, the first aside */
    uint64_t scanned, lost, repeated;
} churn;

/* Swaps in one new scanner after another. Returns NULL, or why that failed. */
const char *churn_run(churn *churn, const request *request);

#endif
