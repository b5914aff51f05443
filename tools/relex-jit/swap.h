/* What was measured of hot swaps, and its two printed forms. */
#ifndef RELEX_JIT_SWAP_H
#define RELEX_JIT_SWAP_H

#include "churn.h"
#include "editions.h"

typedef struct swap_report {
    spread first_token_ms;
    spread rebuild_ms, over_rebuild; /* with --rebuild */
    spread undisturbed, publishing;  /* MB/s */
    spread over_undisturbed;
    double native_share[PACE_COUNT];
    churn churn;
} swap_report;

void swap_print_text(const swap_report *report, const request *request);
void swap_print_json(const swap_report *report, const request *request);

#endif
