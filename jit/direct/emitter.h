/* What the parts of the direct kernel's emitter share. kernel.c shows the code that they make. */
#ifndef RX_JIT_DIRECT_EMITTER_H
#define RX_JIT_DIRECT_EMITTER_H

#include "emit.h"

enum { MOST_OUTCOMES = 256, ANY_CONDITION = -1 };

/* The code that finishes a token. Rules share one if they have the same outcome and leave the same
 * start condition in force. */
typedef struct epilogue {
    uint32_t outcome;
    int64_t condition;
    label code;
} epilogue;

typedef struct emitter {
    ir *g;
    const rx_plan *plan;
    const rx_direct *direct;
    value run, plan_address;
    value text, stop, safe; /* past `safe`, a cycle could pass the limit */
    value reaches_end;
    value classes;
    columns columns;
    variable from; /* without yymore, it is `start` itself */
    variable start, cursor, end, rule, entry, count, row;

    label *nodes;
    label next_token, back_up, cold, cold_start, ran_out, leave;
    epilogue *epilogues;
    uint32_t epilogue_count;
} emitter;

static inline value run_word(emitter *e, size_t offset)
{
    return ir_load(e->g, e->g->i32, ir_at_n(e->g, e->run, (int64_t)offset));
}

static inline value plan_word(emitter *e, size_t array_offset, value index)
{
    ir *g = e->g;
    value array = ir_load(g, g->pointer, ir_at_n(g, e->plan_address, (int64_t)array_offset));
    return ir_load(g, g->i32, ir_at(g, array, index, sizeof(uint32_t)));
}

static inline value byte_at(emitter *e, value position)
{
    return ir_load(e->g, e->g->i8, ir_at(e->g, e->text, position, 1));
}

static inline label start_of(emitter *e, uint32_t entry)
{
    uint32_t node = e->direct->start_node[entry];
    return node == RX_COLD ? e->cold_start : e->nodes[node];
}

/* ---- Nodes (nodes.c) ---- */

/* The bytes that the node's loop reads at a time, or 0 for one. */
unsigned direct_stride(const ir *g, const rx_direct_node *node);
void emit_node(emitter *e, uint32_t index);
void emit_cold(emitter *e);

/* ---- Between tokens (epilogues.c) ---- */

label epilogue_for(emitter *e, uint32_t outcome, int64_t condition);
void emit_back_up(emitter *e);
void emit_epilogue(emitter *e, epilogue l);
void emit_next_token(emitter *e);

#endif
