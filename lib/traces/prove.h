/* Proves a trace, by following every text that can pass it through the product (proof_product.h).
 *
 * Nothing else about a trace is trusted. So the sample, and all the guesses that derive/ makes from
 * it, decide only how many lines pass. */
#ifndef RX_TRACES_PROVE_H
#define RX_TRACES_PROVE_H

#include "traces/proof_product.h"

/* Whether the trace's claims hold for every text that passes it. The product must be its rule's. */
bool rx_trace_prove(const rx_trace *trace, rx_proof_product *product);

/* The state before the first step, in which the tags that the trace never sets are known. */
rx_proof_state rx_trace_start_state(const rx_trace *trace, rx_proof_product *product);

/* The states after one step, from those before it and its tags. After the last step comes one that
 * reads nothing, and only has its tags. */
rx_proof_state rx_trace_prove_step(const rx_trace *trace, rx_proof_product *product, uint32_t index,
                                   rx_proof_state before);

#endif
