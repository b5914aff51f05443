/* A run, a seek or a rest while it is being made. run.c directs the work. */
#ifndef RX_TRACES_DERIVE_NARROWER_H
#define RX_TRACES_DERIVE_NARROWER_H

#include "traces/derive/graph.h"
#include "traces/derive/steps.h"

typedef struct rx_narrower {
    rx_draft *draft;
    rx_trace_step step;
    rx_step_graph graph;
    rx_proof_state start;
    rx_step_terms terms;
    int64_t last_budget; /* of the product, at which the terms' work is spent */
    uint32_t longest_piece, usual_piece;
    uint32_t pieces_with[256]; /* [byte] */
    rx_byteset followers;      /* of the pieces, which must end the step */
} rx_narrower;

/* ---- pieces.c ---- */

/* The least of the values that so many in a hundred of them do not exceed. It sorts them. */
uint32_t rx_percentile(uint32_t *values, size_t count, size_t percent);

/* Fills in the members about pieces, and the step's bytes. False if no example has a piece. */
bool rx_survey_pieces(rx_narrower *n);

/* How many pieces hold one of these bytes. */
uint32_t rx_count_pieces_with(const rx_narrower *n, const rx_byteset *bytes);

/* How many pieces a seek for this pair would end too soon, if it is to stop `back` after them. */
uint32_t rx_count_pieces_with_pair(const rx_narrower *n, uint8_t first, uint8_t second,
                                   uint32_t gap, uint32_t back);

/* ---- walk.c ---- */

/* The bytes of the step's set on which a node rejects. */
rx_byteset rx_rejected_bytes(const rx_narrower *n, size_t node);

/* False if no short walk decides the pieces. Either way the graph must be explored anew. */
bool rx_narrow_by_walk(rx_narrower *n);

#endif
