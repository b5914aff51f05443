/* The nodes of the direct kernel, and the loop over the table for the states that have none. */
#include "direct/emitter.h"

enum { MOST_TESTS = 3, MOST_LIKELY_TESTS = 5, LONG_LOOP_BYTES = 128 };

/* Mean lengths of a loop's runs. A short one is over before a vector's answer would come. */
enum { SHORT_RUN = 6, LONG_RUN = 8 };

/* An edge gets a test of its own if it takes this share of the visits that earlier tests leave. */
static const double LIKELY = 0.2;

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

/* The stride depends on the mean length of the loop's runs in the sample, if there were any. */
unsigned direct_stride(const ir *g, const rx_direct_node *node)
{
    if (node->visits == 0 || !ir_set_suits_vectors(g, &node->loop))
        return ir_set_stride(g, &node->loop);
    uint32_t run = node->stays / node->visits;
    if (run < SHORT_RUN)
        return 0;
    return run < LONG_RUN || g->level == LEVEL_BASELINE ? IR_SHORTEST_STRIDE : IR_LONGEST_STRIDE;
}

static void emit_loop(emitter *e, const rx_direct_node *node, label ran_out)
{
    ir *g = e->g;
    const rx_byteset *set = &node->loop;
    unsigned stride = direct_stride(g, node);
    label again = ir_label(g, "loop");
    label done = ir_label(g, "");
    ir_goto(g, again);
    ir_place(g, again);
    value cursor = ir_get(g, e->cursor);
    value misses = stride > 0 ? ir_set_misses(g, ir_at(g, e->text, cursor, 1), stride, set)
                              : ir_op_n(g, LLVMXor, ir_in_set(g, byte_at(e, cursor), set), 1);
    ir_goto_if_odds(g, ir_is_n(g, misses, LLVMIntNE, 0), done, node->visits,
                    node->stays / RX_MAX(stride, 1));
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
    ir_goto(e->g, epilogue_for(e, e->plan->outcome_of[node->rule],
                               rule->condition_count == 1 ? (int64_t)rule->conditions[0]
                                                          : ANY_CONDITION));
    return dead_end;
}

/* Emits a switch over the edges from `first` on. `visits` is how often the sample came this far. */
static void emit_switch(emitter *e, const rx_direct_node *node, uint32_t first, uint32_t visits,
                        value byte, const label *targets, label dead_end)
{
    /* Every token waits for its first jump, so a start node switches on the byte and saves a
     * load. */
    const rx_classes *classes = &e->plan->dfa.classes;
    value choice = ir_switch(e->g, node->is_start ? byte : class_of(e, byte), dead_end);
    uint32_t counts[IR_MOST_SUCCESSORS] = {visits};
    unsigned cases = 0;
    rx_byteset seen = {0};
    for (uint32_t i = first; i < node->edge_count; i++) {
        unsigned first_case = cases;
        for (unsigned b = 0; b < 256; b++) {
            unsigned key = node->is_start ? b : classes->of[b];
            if (rx_byteset_has(&node->edges[i].bytes, b) && !rx_byteset_has(&seen, key)) {
                rx_byteset_add(&seen, key);
                ir_case(choice, key, targets[i]);
                cases++;
            }
        }
        for (unsigned c = first_case; c < cases; c++)
            counts[1 + c] = node->edges[i].taken / (cases - first_case);
        counts[0] -= RX_MIN(counts[0], node->edges[i].taken);
    }
    ir_weigh(e->g, choice, counts, 1 + cases);
}

/* A mispredicted test resolves sooner than a mispredicted switch, so likely edges get tests. */
static void emit_choice(emitter *e, const rx_direct_node *node, value byte, const label *targets,
                        label dead_end)
{
    uint32_t left = node->visits;
    for (uint32_t i = 0; i < node->edge_count; i++) {
        uint32_t taken = RX_MIN(node->edges[i].taken, left);
        bool is_likely = i < MOST_LIKELY_TESTS && taken > left * LIKELY;
        if (!is_likely && node->edge_count - i > MOST_TESTS) {
            emit_switch(e, node, i, left, byte, targets, dead_end);
            return;
        }
        left -= taken;
        ir_goto_if_odds(e->g, ir_in_set(e->g, byte, &node->edges[i].bytes), targets[i], taken,
                        left);
    }
    ir_goto(e->g, dead_end);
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

void emit_node(emitter *e, uint32_t index)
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
        emit_loop(e, node, ran_out);
    if (node->records)
        record(e, node->rule, ir_get(g, e->cursor));

    emit_choice(e, node, byte_at(e, ir_get(g, e->cursor)), targets, dead_end);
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

/* Leaves the table for a node with a long loop, where vectors are much faster. */
static void emit_return_to_nodes(emitter *e, value row, value cursor_before)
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
void emit_cold(emitter *e)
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
        emit_return_to_nodes(e, row, cursor_before);
    } else {
        ir_goto(g, e->cold);
    }
}
