/* What the direct kernel does between the end of one token and the start of the next. */
#include "direct/emitter.h"

static void leave_if_long_reread(emitter *e)
{
    ir *g = e->g;
    value furthest = ir_op_n(g, LLVMAdd, ir_get(g, e->end), RX_LONG_REREAD);
    ir_goto_if_rare(g, ir_is(g, ir_get(g, e->cursor), LLVMIntUGT, furthest), e->leave);
}

label epilogue_for(emitter *e, uint32_t outcome, int64_t condition)
{
    const rx_outcome *o = &e->plan->outcomes[outcome];
    if (o->needs_exact)
        return e->leave;
    if (o->change != RX_STAY)
        condition = o->change == RX_POP ? ANY_CONDITION : (int64_t)o->condition;
    for (uint32_t i = 0; i < e->epilogue_count; i++)
        if (e->epilogues[i].outcome == outcome && e->epilogues[i].condition == condition)
            return e->epilogues[i].code;
    e->epilogues[e->epilogue_count] = (epilogue){outcome, condition, ir_label(e->g, "epilogue")};
    return e->epilogues[e->epilogue_count++].code;
}

void emit_back_up(emitter *e)
{
    ir *g = e->g;
    ir_place(g, e->ran_out);
    ir_set(g, e->cursor, e->safe);
    ir_branch(g, e->reaches_end, e->back_up, e->leave);

    ir_place(g, e->back_up);
    leave_if_long_reread(e);
    value outcome = plan_word(e, offsetof(rx_plan, outcome_of), ir_get(g, e->rule));
    value choice = ir_switch(g, outcome, e->leave);
    /* The exact scanner takes the outcomes of a spec that has very many. */
    for (uint32_t i = 0; i < RX_MIN(e->plan->outcome_count, MOST_OUTCOMES); i++)
        ir_case(choice, i, epilogue_for(e, i, e->plan->dfa.entry_count == 2 ? 0 : ANY_CONDITION));
}

/* Emits a push or a pop. Returns the condition that a pop brings back, or NULL. */
static value emit_stack(emitter *e, rx_change change)
{
    ir *g = e->g;
    value stack = ir_load(g, g->pointer, IR_FIELD(g, e->run, rx_run, stack));
    value depth = run_word(e, offsetof(rx_run, depth));
    if (change == RX_POP) {
        ir_goto_if_rare(g, ir_is_n(g, depth, LLVMIntEQ, 0), e->leave);
        depth = ir_op_n(g, LLVMSub, depth, 1);
        ir_store(g, IR_FIELD(g, e->run, rx_run, depth), depth);
        return ir_load(g, g->i32, ir_at(g, stack, depth, sizeof(uint32_t)));
    }
    value most = run_word(e, offsetof(rx_run, most_depth));
    ir_goto_if_rare(g, ir_is(g, depth, LLVMIntUGE, most), e->leave);
    ir_store(g, ir_at(g, stack, depth, sizeof(uint32_t)),
             ir_op_n(g, LLVMLShr, ir_get(g, e->entry), 1));
    ir_store(g, IR_FIELD(g, e->run, rx_run, depth), ir_op_n(g, LLVMAdd, depth, 1));
    return NULL;
}

static void emit_cut(emitter *e, const rx_outcome *outcome)
{
    ir *g = e->g;
    ir_set(g, e->end,
           outcome->cut == RX_CUT_KEEP
               ? ir_op_n(g, LLVMAdd, ir_get(g, e->start), outcome->cut_bytes)
               : ir_op_n(g, LLVMSub, ir_get(g, e->end), outcome->cut_bytes));
    leave_if_long_reread(e);
}

static void begin_token(emitter *e)
{
    value start = ir_get(e->g, e->start);
    ir_goto_if_rare(e->g, ir_is(e->g, start, LLVMIntUGE, e->stop), e->leave);
    ir_set(e->g, e->cursor, start);
}

void emit_epilogue(emitter *e, epilogue l)
{
    ir *g = e->g;
    const rx_outcome *outcome = &e->plan->outcomes[l.outcome];
    ir_place(g, l.code);
    if (outcome->cut != RX_CUT_NONE)
        emit_cut(e, outcome);
    value popped = rx_outcome_uses_stack(outcome) ? emit_stack(e, outcome->change) : NULL;

    value end = ir_get(g, e->end);
    if (outcome->deliver) {
        value count = ir_get(g, e->count);
        value start = ir_resize(g, ir_get(g, e->from), g->i32);
        store_tokens(g, e->columns, count, ir_get(g, e->rule), start, ir_resize(g, end, g->i32));
        ir_set(g, e->count, ir_op_n(g, LLVMAdd, count, 1));
    }
    ir_set(g, e->start, end);
    if (outcome->joins)
        ir_store(g, IR_FIELD(g, e->run, rx_run, joined_rule), ir_get(g, e->rule));
    else
        ir_set(g, e->from, end);

    bool known = l.condition != ANY_CONDITION;
    uint32_t known_entry = rx_entry((uint32_t)l.condition, false);
    value entry = known    ? ir_number(g->i32, known_entry)
                  : popped ? ir_op_n(g, LLVMShl, popped, 1)
                           : ir_op_n(g, LLVMAnd, ir_get(g, e->entry), ~UINT64_C(1));
    value after_newline = ir_number(g->i1, false);
    if (e->plan->line_starts)
        after_newline = ir_is_n(g, byte_at(e, ir_op_n(g, LLVMSub, end, 1)), LLVMIntEQ, '\n');
    ir_set(g, e->entry, ir_op(g, LLVMOr, entry, ir_resize(g, after_newline, g->i32)));
    if (!known) {
        ir_goto(g, e->next_token);
        return;
    }
    begin_token(e);
    ir_branch(g, after_newline, start_of(e, known_entry + 1), start_of(e, known_entry));
}

void emit_next_token(emitter *e)
{
    ir_place(e->g, e->next_token);
    begin_token(e);
    value choice = ir_switch(e->g, ir_get(e->g, e->entry), e->cold_start);
    for (uint32_t entry = 0; entry < RX_MIN(e->plan->dfa.entry_count, 256); entry++)
        ir_case(choice, entry, start_of(e, entry));
}
