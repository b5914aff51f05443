/* Finds captures for one thread, by the fastest engine that can take each token:
 *
 *   traces        straight-line code for the usual lines (traces/trace.h)
 *   abreast       the tagged DFA, on many lines at once (captures/abreast)
 *   one by one    the tagged DFA, which makes the states that it lacks (captures/captures.h)
 *
 * All fill the cells of a batch. Scanning fills those of the lines whose rule these engines can
 * settle too, which saves reading them twice. The others wait until they are asked for. */
#ifndef RX_STREAM_LOCATOR_H
#define RX_STREAM_LOCATOR_H

#include "captures/abreast/abreast.h"
#include "stream/batch.h"
#include "stream/tracing.h"

/* All zeros is ready, for any scanner. */
typedef struct rx_locator {
    rx_trace_runner traces;
    rx_finder finder; /* which also has the counts of all three engines */
    rx_abreast *abreast;
    rx_guess_record guesses; /* that a line is the first pattern's, by going abreast */
    RX_ARRAY(rx_capture_task) tasks;
    rx_words rows, other_rows, bounds;
    uint32_t tokens_unsampled; /* since the last that was sampled */
    uint64_t unreported_bytes;
    uint64_t matched_bytes; /* whose captures the matcher found, and has counted itself */
} rx_locator;

/* For a block of lines that scanning has listed after the batch's tokens, with `located` all 0.
 * Each that a trace can settle gets its cells, and that trace's number in `located`. With
 * `may_guess`, lines are also tried against the first pattern. False when memory runs out. */
bool rx_locate_lines(rx_locator *locator, relex_batch *batch, uint32_t count, bool may_guess);

/* The same for one record of patterns, listed after the batch's tokens. Returns whether a trace has
 * shown it to be the first pattern's. */
bool rx_locate_record(rx_locator *locator, relex_batch *batch);

/* Fills all the cells that are not filled yet. */
relex_status rx_locate_batch(rx_locator *locator, relex_batch *batch);

/* The same for a batch to which more tokens may yet be added. */
relex_status rx_locate_so_far(rx_locator *locator, relex_batch *batch);

/* As relex_fields_locate, for a rule that has captures. */
relex_status rx_locate_token(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                             const uint8_t *text, uint32_t size, const uint32_t **bounds);

/* Returns the rule of a whole message, with its bounds, if a trace can tell; else 0. */
uint32_t rx_locate_message(rx_locator *locator, const relex_scanner *scanner, const uint8_t *text,
                           uint32_t size, const uint32_t **bounds);

/* The same as rx_locate_token for the token of a message that no trace took. It may be sampled. */
relex_status rx_locate_in_message(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                                  const uint8_t *text, uint32_t size, const uint32_t **bounds);

/* Takes note of a message whose captures the matcher has found, since traces might do better. */
void rx_locator_note_matched(rx_locator *locator, const relex_scanner *scanner, uint32_t rule,
                             const uint8_t *text, uint32_t size, const uint32_t *bounds);

/* A token of a batch, as a sample wants it described. */
rx_sampled_token rx_sampled_row(const relex_batch *batch, size_t row);

void rx_locator_free(rx_locator *locator);

#endif
