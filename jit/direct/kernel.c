/* Emits the direct kernel, which is the DFA as code (plan/direct.h):
 *
 *   next token:   if (start >= stop) leave;
 *                 cursor = start;  rule = 0;  end = start + 1;  go to the entry's start node
 *   a node:       cursor++;
 *                 while (text[cursor] is in its loop set) cursor++;     by vectors, where they pay
 *                 if it must save its match, rule = its rule, end = cursor;
 *                 go to the node for text[cursor] or, if there is none,
 *                 to the epilogue of its own rule, or back up
 *   back up:      go to the epilogue of `rule`
 *   an epilogue:  cut; change the start condition; store the token; start = end;
 *                 unless it calls yymore, from = end;  next token
 *
 * Only cycles test for the end of the input. A path without a cycle is shorter than the number of
 * nodes, so the kernel stops that far from the limit; this distance is its margin. With padding it
 * needs no margin, because a path can pass the limit only by a cycle or by an edge on RX_PADDING,
 * and those edges test too. */
#include "direct/emitter.h"

#include <stdlib.h>

static bool any_joins(const rx_plan *plan)
{
    for (uint32_t i = 0; i < plan->outcome_count; i++)
        if (plan->outcomes[i].joins)
            return true;
    return false;
}

static void emit_entry_and_exit(emitter *e, uint32_t margin)
{
    ir *g = e->g;
    value arguments[2];
    ir_function(g, DIRECT_SYMBOL, g->void_type, (LLVMTypeRef[]){g->pointer, g->pointer}, 2,
                arguments);
    e->run = arguments[0];
    e->plan_address = arguments[1];
    e->classes = ir_data(g, "classes", e->plan->dfa.classes.of, 256);
    e->text = ir_load(g, g->pointer, IR_FIELD(g, e->run, rx_run, text));
    e->columns = load_columns(g, e->run);
    e->stop = ir_resize(g, run_word(e, offsetof(rx_run, stop)), g->i64);
    e->reaches_end = ir_is_n(g, run_word(e, offsetof(rx_run, reaches_end)), LLVMIntNE, 0);
    value limit = ir_resize(g, run_word(e, offsetof(rx_run, limit)), g->i64);
    e->safe = ir_select(g, e->reaches_end, limit, ir_op_n(g, LLVMSub, limit, margin));

    value at = ir_resize(g, run_word(e, offsetof(rx_run, at)), g->i64);
    e->start = ir_variable(g, "start", at);
    e->from = e->start;
    if (any_joins(e->plan))
        e->from = ir_variable(g, "from", ir_resize(g, run_word(e, offsetof(rx_run, from)), g->i64));
    e->cursor = ir_variable(g, "cursor", at);
    e->end = ir_variable(g, "end", at);
    e->count = ir_variable(g, "count", ir_resize(g, run_word(e, offsetof(rx_run, count)), g->i64));
    e->entry = ir_variable(g, "entry", run_word(e, offsetof(rx_run, entry)));
    e->rule = ir_variable(g, "rule", ir_number(g->i32, 0));
    e->row = ir_variable(g, "row", ir_number(g->i32, 0));
    e->next_token = ir_label(g, "next_token");
    e->back_up = ir_label(g, "back_up");
    e->cold_start = ir_label(g, "table_start");
    e->cold = ir_label(g, "table");
    e->ran_out = ir_label(g, "ran_out");
    e->leave = ir_label(g, "leave");
    ir_goto(g, e->next_token);

    ir_place(g, e->leave);
    ir_store(g, IR_FIELD(g, e->run, rx_run, at), ir_resize(g, ir_get(g, e->start), g->i32));
    ir_store(g, IR_FIELD(g, e->run, rx_run, from), ir_resize(g, ir_get(g, e->from), g->i32));
    ir_store(g, IR_FIELD(g, e->run, rx_run, count), ir_resize(g, ir_get(g, e->count), g->i32));
    ir_store(g, IR_FIELD(g, e->run, rx_run, entry), ir_get(g, e->entry));
    ir_return(g, NULL);
}

/* A node moves one byte, and its loop may stop a whole stride on without a check. */
static uint32_t margin_of(const ir *g, const rx_direct *direct)
{
    uint32_t margin = 1 + IR_LONGEST_STRIDE;
    for (uint32_t i = 0; i < direct->node_count; i++)
        margin += 1 + direct_stride(g, &direct->nodes[i]);
    return margin;
}

uint32_t emit_direct(ir *g, const rx_plan *plan, const rx_direct *direct)
{
    emitter e = {.g = g, .plan = plan, .direct = direct};
    e.nodes = calloc(direct->node_count, sizeof(label));
    e.epilogues = calloc(direct->node_count + MOST_OUTCOMES, sizeof *e.epilogues);
    uint32_t margin = e.nodes && e.epilogues ? margin_of(g, direct) : 0;
    if (margin > 0) {
        emit_entry_and_exit(&e, margin);
        for (uint32_t i = 0; i < direct->node_count; i++)
            e.nodes[i] = ir_label(g, direct->nodes[i].is_start ? "start" : "state");
        emit_next_token(&e);
        for (uint32_t i = 0; i < direct->node_count; i++)
            emit_node(&e, i);
        emit_cold(&e);
        emit_back_up(&e);
        for (uint32_t i = 0; i < e.epilogue_count; i++)
            emit_epilogue(&e, e.epilogues[i]);
    }
    free(e.nodes);
    free(e.epilogues);
    return margin;
}
