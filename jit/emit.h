/* The emitters. Each adds the functions of plan/kernel.h to a module, under the names
 * that protocol/reply.h gives. */
#ifndef RX_JIT_EMIT_H
#define RX_JIT_EMIT_H

#include "ir.h"
#include "protocol/reply.h"
#include "request.h"

/* Emits the direct kernel and returns its margin (rx_kernels), or 0 when memory runs out. */
uint32_t emit_direct(ir *g, const rx_plan *plan, const rx_direct *direct);

void emit_mark(ir *g, const rx_fused *fused);
void emit_patch(ir *g, const rx_fused *fused);
void emit_extract(ir *g, const rx_fused *fused);

/* Emits the captures of as many of the request's rules as there is room for, and lists those. */
void emit_captures(ir *g, const rx_request *request, rx_compiled_rules *compiled);

void emit_traces(ir *g, const rx_trace *traces, uint32_t count);
void emit_writer(ir *g, const relex_form *forms, uint32_t count);

/* The three columns of a run, from its first token on. */
typedef struct columns {
    value rules, starts, ends;
} columns;

static inline columns load_columns(ir *g, value run)
{
    value rules = ir_load(g, g->pointer, IR_FIELD(g, run, rx_run, rules));
    value starts = ir_load(g, g->pointer, IR_FIELD(g, run, rx_run, starts));
    return (columns){rules, starts, ir_load(g, g->pointer, IR_FIELD(g, run, rx_run, ends))};
}

/* Writes one token, or a vector of them. */
static inline void store_tokens(ir *g, columns to, value index, value rules, value starts,
                                value ends)
{
    ir_store(g, ir_at(g, to.rules, index, sizeof(uint32_t)), rules);
    ir_store(g, ir_at(g, to.starts, index, sizeof(uint32_t)), starts);
    ir_store(g, ir_at(g, to.ends, index, sizeof(uint32_t)), ends);
}

#endif
