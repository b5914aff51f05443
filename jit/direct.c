/* Emits the direct kernel:
 *
 *   next token:  if (start >= stop) leave;
 *                cursor = start;  rule = 0;  end = start + 1;  go to the entry's start node
 *   a node:      cursor++;
 *                while (text[cursor] is in its loop set) cursor++;     by vectors, where they pay
 *                if it records, rule = its rule, end = cursor;
 *                go to the node for text[cursor], or, if there is none,
 *                to the landing of its own rule, or back up
 *   back up:     go to the landing of `rule`
 *   a landing:   cut; change the condition; store the token; start = end; unless it joins, from =
 * end; next token
 *
 * Only cycles look for the end of the input. A path without one is shorter than the number of
 * nodes, so the kernel stays that far, its margin, from the limit. With padding it needs no margin:
 * a path can only pass the limit by a cycle or by an edge on RX_PADDING, and those look too. */
#include "emit.h"

#include <stdlib.h>

enum { MOST_TESTS = 3, MOST_OUTCOMES = 256, LONG_LOOP_BYTES = 128, ANY_CONDITION = -1 };

/* Code shared by the rules that have one outcome and are known to leave one condition in force. */
typedef struct landing {
    uint32_t outcome;
    int64_t condition;
    label code;
} landing;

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
    landing *landings;
    uint32_t landing_count;
} emitter;

static value run_word(emitter *e, size_t offset)
{
    return ir_load(e->g, e->g->i32, ir_at_n(e->g, e->run, (int64_t)offset));
}

static value plan_word(emitter *e, size_t array_offset, value index)
{
    ir *g = e->g;
    value array = ir_load(g, g->pointer, ir_at_n(g, e->plan_address, (int64_t)array_offset));
    return ir_load(g, g->i32, ir_at(g, array, index, sizeof(uint32_t)));
}

static value byte_at(emitter *e, value position)
{
    return ir_load(e->g, e->g->i8, ir_at(e->g, e->text, position, 1));
}

static value class_of(emitter *e, value byte)
{
    return ir_load(e->g, e->g->i8, ir_at(e->g, e->classes, byte, 1));
}

static value advance(emitter *e, value distance)
{
    value cursor = ir_op(e->g, LLVMAdd, ir_get(e->g, e->cursor), distance);
    ir_set(e->g, e->cursor, cursor);
    return cursor;
}

static void check_end(emitter *e, label ran_out)
{
    ir_goto_if_rare(e->g, ir_is(e->g, ir_get(e->g, e->cursor), LLVMIntUGE, e->safe), ran_out);
}

static void leave_if_long_reread(emitter *e)
{
    ir *g = e->g;
    value furthest = ir_op_n(g, LLVMAdd, ir_get(g, e->end), RX_LONG_REREAD);
    ir_goto_if_rare(g, ir_is(g, ir_get(g, e->cursor), LLVMIntUGT, furthest), e->leave);
}

static label landing_for(emitter *e, uint32_t outcome, int64_t condition)
{
    const rx_outcome *o = &e->plan->outcomes[outcome];
    if (o->needs_exact)
        return e->leave;
    if (o->change != RX_STAY)
        condition = o->change == RX_POP ? ANY_CONDITION : (int64_t)o->condition;
    for (uint32_t i = 0; i < e->landing_count; i++)
        if (e->landings[i].outcome == outcome && e->landings[i].condition == condition)
            return e->landings[i].code;
    e->landings[e->landing_count] = (landing){outcome, condition, ir_label(e->g, "land")};
    return e->landings[e->landing_count++].code;
}

static label start_of(emitter *e, uint32_t entry)
{
    uint32_t node = e->direct->start_node[entry];
    return node == RX_COLD ? e->cold_start : e->nodes[node];
}

/* ---- Nodes ---- */

static void emit_loop(emitter *e, const rx_byteset *set, label ran_out)
{
    ir *g = e->g;
    unsigned stride = ir_set_stride(g, set);
    label again = ir_label(g, "loop");
    label done = ir_label(g, "");
    ir_goto(g, again);
    ir_place(g, again);
    value cursor = ir_get(g, e->cursor);
    value misses = stride > 0 ? ir_set_misses(g, ir_at(g, e->text, cursor, 1), set)
                              : ir_op_n(g, LLVMXor, ir_in_set(g, byte_at(e, cursor), set), 1);
    ir_goto_if(g, ir_is_n(g, misses, LLVMIntNE, 0), done);
    advance(e, ir_number(g->i64, RX_MAX(stride, 1)));
    check_end(e, ran_out);
    ir_goto(g, again);
    ir_place(g, done);
    if (stride > 0)
        advance(e, ir_first_one(g, misses));
}

static void record(emitter *e, uint32_t rule, value end)
{
    ir_set(e->g, e->rule, ir_number(e->g->i32, rule));
    ir_set(e->g, e->end, end);
}

/* Where a node goes on a byte for which it has no move. */
static label emit_dead_end(emitter *e, const rx_direct_node *node)
{
    if (node->rule == 0)
        return e->back_up;
    if (rx_plan_outcome(e->plan, node->rule)->needs_exact)
        return e->leave;
    const rx_rule *rule = &e->plan->grammar->spec.rules[node->rule - 1];
    label dead_end = ir_label(e->g, "accept");
    ir_place(e->g, dead_end);
    record(e, node->rule, ir_get(e->g, e->cursor));
    ir_goto(e->g,
            landing_for(e, e->plan->outcome_of[node->rule],
                        rule->condition_count == 1 ? (int64_t)rule->conditions[0] : ANY_CONDITION));
    return dead_end;
}

static void emit_switch(emitter *e, const rx_direct_node *node, value byte, const label *targets,
                        label dead_end)
{
    /* Every token waits on its first jump, so that one spares the load of the class. */
    const rx_classes *classes = &e->plan->dfa.classes;
    value choice = ir_switch(e->g, node->is_start ? byte : class_of(e, byte), dead_end);
    rx_byteset seen = {0};
    for (uint32_t i = 0; i < node->edge_count; i++) {
        for (unsigned b = 0; b < 256; b++) {
            unsigned key = node->is_start ? b : classes->of[b];
            if (rx_byteset_has(&node->edges[i].bytes, b) && !rx_byteset_has(&seen, key)) {
                rx_byteset_add(&seen, key);
                ir_case(choice, key, targets[i]);
            }
        }
    }
}

static bool goes_on_padding(const rx_direct_node *node, uint32_t edge)
{
    return !node->is_start && rx_byteset_has(&node->edges[edge].bytes, RX_PADDING);
}

/* Where a node goes when the cursor has come to `safe`. */
static label emit_node_ran_out(emitter *e, const rx_direct_node *node)
{
    bool checks = node->checks_end || rx_byteset_count(&node->loop) > 0;
    for (uint32_t i = 0; i < node->edge_count; i++)
        checks |= goes_on_padding(node, i);
    if (node->rule == 0 || !checks)
        return e->ran_out;
    label ran_out = ir_label(e->g, "accept_at_end");
    ir_place(e->g, ran_out);
    record(e, node->rule, e->safe);
    ir_goto(e->g, e->ran_out);
    return ran_out;
}

static label emit_edge(emitter *e, const rx_direct_node *node, uint32_t edge, label ran_out)
{
    ir *g = e->g;
    uint32_t target = node->edges[edge].node;
    if (target != RX_COLD && !goes_on_padding(node, edge))
        return e->nodes[target];
    label code = ir_label(g, "edge");
    ir_place(g, code);
    if (goes_on_padding(node, edge))
        check_end(e, ran_out);
    if (target == RX_COLD)
        ir_set(g, e->row, ir_number(g->i32, (uint64_t)node->state * e->plan->table.row_size));
    ir_goto(g, target == RX_COLD ? e->cold : e->nodes[target]);
    return code;
}

static void emit_node(emitter *e, uint32_t index)
{
    ir *g = e->g;
    const rx_direct_node *node = &e->direct->nodes[index];
    label dead_end = emit_dead_end(e, node);
    label ran_out = emit_node_ran_out(e, node);
    label targets[256];
    for (uint32_t i = 0; i < node->edge_count; i++)
        targets[i] = emit_edge(e, node, i, ran_out);

    ir_place(g, e->nodes[index]);
    if (node->is_start)
        record(e, 0, ir_op_n(g, LLVMAdd, ir_get(g, e->cursor), 1));
    else
        advance(e, ir_number(g->i64, 1));
    if (!node->is_start && node->checks_end)
        check_end(e, ran_out);
    if (rx_byteset_count(&node->loop) > 0)
        emit_loop(e, &node->loop, ran_out);
    if (node->records)
        record(e, node->rule, ir_get(g, e->cursor));

    value byte = byte_at(e, ir_get(g, e->cursor));
    if (node->edge_count > MOST_TESTS) {
        emit_switch(e, node, byte, targets, dead_end);
        return;
    }
    for (uint32_t i = 0; i < node->edge_count; i++)
        ir_goto_if(g, ir_in_set(g, byte, &node->edges[i].bytes), targets[i]);
    ir_goto(g, dead_end);
}

static bool has_cold_edges(const rx_direct *direct)
{
    for (const rx_direct_node *node = direct->nodes; node < direct->nodes + direct->node_count;
         node++)
        for (uint32_t i = 0; i < node->edge_count; i++)
            if (node->edges[i].node == RX_COLD)
                return true;
    return false;
}

/* A token that has left the nodes may still have a long way to go in a state that has one. */
static void emit_way_back(emitter *e, value row, value cursor_before)
{
    ir *g = e->g;
    value choice = ir_switch(g, row, e->cold);
    for (uint32_t i = 0; i < e->direct->node_count; i++) {
        const rx_direct_node *node = &e->direct->nodes[i];
        if (rx_byteset_count(&node->loop) < LONG_LOOP_BYTES)
            continue;
        label back = ir_label(g, "to_node");
        ir_case(choice, (uint64_t)node->state * e->plan->table.row_size, back);
        ir_place(g, back);
        ir_set(g, e->cursor, cursor_before);
        ir_goto(g, e->nodes[i]);
    }
}

/*   cold:  row = rows[row + column of text[cursor]];  if (row is dead) back up;
 *          cursor++;  if (row has a rule) rule = it, end = cursor;
 *          if the row stayed and has a node with a long loop, go there;  again */
static void emit_cold(emitter *e)
{
    ir *g = e->g;
    ir_place(g, e->cold_start);
    record(e, 0, ir_op_n(g, LLVMAdd, ir_get(g, e->cursor), 1));
    ir_set(g, e->row, plan_word(e, offsetof(rx_plan, table.start), ir_get(g, e->entry)));
    ir_goto(g, e->cold);

    ir_place(g, e->cold);
    value rows = ir_load(g, g->pointer, IR_FIELD(g, e->plan_address, rx_plan, table.rows));
    value moves = ir_at_n(g, rows, RX_ROW_MOVES * sizeof(uint32_t));
    value column = ir_at(g, moves, class_of(e, byte_at(e, ir_get(g, e->cursor))), sizeof(uint32_t));
    value row = ir_load(g, g->i32, ir_at(g, column, ir_get(g, e->row), sizeof(uint32_t)));
    ir_goto_if(g, ir_is_n(g, row, LLVMIntEQ, RX_DEAD), e->back_up);
    value stays = ir_is(g, row, LLVMIntEQ, ir_get(g, e->row));
    value cursor_before = ir_get(g, e->cursor);
    ir_set(g, e->row, row);
    advance(e, ir_number(g->i64, 1));
    value rule = ir_load(g, g->i32, ir_at(g, rows, row, sizeof(uint32_t)));
    value accepts = ir_is_n(g, rule, LLVMIntNE, 0);
    ir_set(g, e->rule, ir_select(g, accepts, rule, ir_get(g, e->rule)));
    ir_set(g, e->end, ir_select(g, accepts, ir_get(g, e->cursor), ir_get(g, e->end)));
    check_end(e, e->ran_out);
    if (has_cold_edges(e->direct)) {
        ir_goto_if(g, ir_op_n(g, LLVMXor, stays, 1), e->cold);
        emit_way_back(e, row, cursor_before);
    } else {
        ir_goto(g, e->cold);
    }
}

/* ---- Between tokens ---- */

static void emit_back_up(emitter *e)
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
        ir_case(choice, i, landing_for(e, i, e->plan->dfa.entry_count == 2 ? 0 : ANY_CONDITION));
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

static void emit_landing(emitter *e, landing l)
{
    ir *g = e->g;
    const rx_outcome *outcome = &e->plan->outcomes[l.outcome];
    ir_place(g, l.code);
    if (outcome->cut != RX_CUT_NONE)
        emit_cut(e, outcome);
    value popped = outcome->change >= RX_PUSH ? emit_stack(e, outcome->change) : NULL;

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

static void emit_next_token(emitter *e)
{
    ir_place(e->g, e->next_token);
    begin_token(e);
    value choice = ir_switch(e->g, ir_get(e->g, e->entry), e->cold_start);
    for (uint32_t entry = 0; entry < RX_MIN(e->plan->dfa.entry_count, 256); entry++)
        ir_case(choice, entry, start_of(e, entry));
}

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
        margin += 1 + ir_set_stride(g, &direct->nodes[i].loop);
    return margin;
}

uint32_t emit_direct(ir *g, const rx_plan *plan, const rx_direct *direct)
{
    emitter e = {.g = g, .plan = plan, .direct = direct};
    e.nodes = calloc(direct->node_count, sizeof(label));
    e.landings = calloc(direct->node_count + MOST_OUTCOMES, sizeof *e.landings);
    uint32_t margin = e.nodes && e.landings ? margin_of(g, direct) : 0;
    if (margin > 0) {
        emit_entry_and_exit(&e, margin);
        for (uint32_t i = 0; i < direct->node_count; i++)
            e.nodes[i] = ir_label(g, direct->nodes[i].is_start ? "start" : "state");
        emit_next_token(&e);
        for (uint32_t i = 0; i < direct->node_count; i++)
            emit_node(&e, i);
        emit_cold(&e);
        emit_back_up(&e);
        for (uint32_t i = 0; i < e.landing_count; i++)
            emit_landing(&e, e.landings[i]);
    }
    free(e.nodes);
    free(e.landings);
    return margin;
}
