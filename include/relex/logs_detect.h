#ifndef RELEX_LOGS_DETECT_H
#define RELEX_LOGS_DETECT_H

#include "relex.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Picking a spec: any thread ------------------------------------------------------------- */

typedef struct relex_detection {
    const relex_bundled *spec; /* NULL if none fits */
    bool is_last_resort;       /* the spec finds only times, levels and messages */
    size_t lines;              /* of the sample, without blank ones */
    size_t read_lines;         /* those that are in the spec's records */
} relex_detection;

/* Finds the bundled spec that a log is written in, given whole lines from its start; 64 KiB are
 * plenty. A spec fits if it reads most of them. Fails only when memory runs out. */
RELEX_API relex_status relex_detect_spec(const char *sample, size_t size,
                                         relex_detection *detection);

#ifdef __cplusplus
}
#endif

#endif
