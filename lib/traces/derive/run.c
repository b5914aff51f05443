/* Makes a run, a seek or a rest.
 *
 * The step starts with the bytes that the examples show. If the rule allows every text of those,
 * that is all. Else the shortest text that it does not allow says how to narrow the step: by a
 * bound on its length, by a walk, or by leaving out a byte or a pair of them. At last the set takes
 * in the bytes that make no difference, so that fewer lines fail for a byte that the sample lacked.
 */
#include "traces/derive/narrower.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 8, LONGEST_COUNTEREXAMPLE = 24, LONGEST_LITERAL = 12, PAIRS_TRIED = 3 };

/* To widen a run with a larger walk would cost several times as much as making it did. */
enum { MOST_NODES_TO_WIDEN = 100 };

/* ---- What the rule allows ---- */

static bool explore(rx_narrower *n)
{
    rx_step_graph *graph = &n->graph;
    rx_proof_product *product = n->draft->product;
    if (!rx_graph_explore(graph, product, n->start, &n->step, NULL, n->last_budget))
        return false;
    for (rx_graph_node *node = graph->nodes.items + RX_NODE_ROOT;
         node < graph->nodes.items + graph->nodes.count; node++) {
        if (*product->budget < n->last_budget)
            return false;
        node->may_end =
            rx_draft_may_end(n->draft, n->step.type == RX_STEP_RUN
                                           ? rx_proof_exclude(product, node->state, &n->step.bytes)
                                           : node->state);
    }
    rx_graph_trim(graph);
    n->step.shortest = !graph->nodes.items[RX_NODE_ROOT].may_end;
    return rx_graph_resolve(graph, RX_NODE_ROOT) != RX_NODE_REJECTS;
}

/* A rest reads nothing, so it cannot be narrowed. The search ends at the first text that the rule
 * does not allow, since the states that any bytes can reach may be enough to use up the budget. */
static bool allows_any_text(rx_narrower *n)
{
    rx_step_graph *graph = &n->graph;
    if (!rx_graph_begin(graph, n->start))
        return false;
    n->step.shortest = !rx_draft_may_end(n->draft, n->start);
    for (uint32_t node = RX_NODE_ROOT; node < graph->nodes.count; node++) {
        if (!rx_graph_expand(graph, n->draft->product, node, &n->step, n->step.bytes))
            return false;
        RX_FOR_EDGES (edge, graph, node)
            if (edge->target == RX_NODE_REJECTS ||
                (edge->target > node &&
                 !rx_draft_may_end(n->draft, graph->nodes.items[edge->target].state)))
                return false;
    }
    return true;
}

/* Leaves out the bytes that the rule allows nowhere in the step. */
static void drop_useless_bytes(rx_narrower *n)
{
    rx_byteset useful = {{0}};
    for (size_t node = RX_NODE_ROOT; node < n->graph.nodes.count; node++)
        RX_FOR_EDGES (edge, &n->graph, node)
            if (rx_graph_resolve(&n->graph, edge->target) != RX_NODE_REJECTS)
                rx_byteset_add_all(&useful, &edge->bytes);
    if (rx_byteset_next(&useful, 0x80) < 256)
        rx_byteset_add_range(&useful, 0x80, 0xFF);
    rx_byteset_keep(&n->step.bytes, &useful, true);
}

/* A text that the step would take and must not: the bytes that lead to a node, and perhaps one
 * more.
 */
typedef struct counterexample {
    uint32_t node, size;
    rx_byteset last;
} counterexample;

/* A shortest one, give or take a byte. Its node is 0 if there is none. */
static counterexample find_counterexample(const rx_narrower *n)
{
    for (uint32_t node = RX_NODE_ROOT; node < n->graph.nodes.count; node++) {
        const rx_graph_node *facts = &n->graph.nodes.items[node];
        if (facts->same_as == RX_NODE_REJECTS)
            continue;
        if (node != RX_NODE_ROOT && !facts->may_end)
            return (counterexample){node, facts->depth, {{0}}};
        rx_byteset rejected = rx_rejected_bytes(n, node);
        if (!rx_byteset_is_empty(&rejected))
            return (counterexample){node, facts->depth + 1, rejected};
    }
    return (counterexample){0};
}

/* ---- Narrowing by leaving bytes out ---- */

static void remove_bytes(rx_trace_step *step, rx_byteset bytes)
{
    if (rx_byteset_next(&bytes, 0x80) < 256)
        rx_byteset_add_range(&bytes, 0x80, 0xFF);
    rx_byteset_keep(&step->bytes, &bytes, false);
}

/* Writes the last bytes of the text as sets, back to front, and returns how many. */
static size_t spell(const rx_narrower *n, counterexample found, rx_byteset *sets)
{
    size_t count = 0;
    if (!rx_byteset_is_empty(&found.last))
        sets[count++] = found.last;
    const rx_graph_node *nodes = n->graph.nodes.items;
    for (uint32_t node = found.node; node != RX_NODE_ROOT && count < LONGEST_COUNTEREXAMPLE;
         node = nodes[node].parent)
        sets[count++] = n->graph.edges.items[nodes[node].parent_edge].bytes;
    return count;
}

/* Rules the text out, in the way that loses the fewest examples. */
static bool rule_out(rx_narrower *n, counterexample found)
{
    rx_byteset sets[LONGEST_COUNTEREXAMPLE];
    size_t count = spell(n, found, sets);
    rx_trace_step best = n->step;
    uint32_t least_lost = n->draft->kept_count - n->terms.least + 1;
    for (size_t i = 0; i < count; i++) {
        uint32_t lost = rx_count_pieces_with(n, &sets[i]);
        if (lost < least_lost) {
            least_lost = lost;
            best = n->step;
            remove_bytes(&best, sets[i]);
        }
    }
    bool may_seek = n->step.type == RX_STEP_RUN && !n->step.placeholder;
    for (size_t i = 0; may_seek && i < count; i++) {
        for (uint8_t gap = 1; gap <= RX_MOST_GAP && i >= gap; gap++) {
            if (rx_byteset_count(&sets[i]) > 1 || rx_byteset_count(&sets[i - gap]) > 1)
                continue;
            uint8_t first = (uint8_t)rx_byteset_next(&sets[i], 0);
            uint8_t second = (uint8_t)rx_byteset_next(&sets[i - gap], 0);
            uint32_t lost = rx_count_pieces_with_pair(n, first, second, gap, 0);
            if (lost < least_lost) {
                least_lost = lost;
                best = n->step;
                best.type = RX_STEP_SEEK;
                memcpy(best.pair, (uint8_t[]){first, second}, sizeof best.pair);
                best.gap = gap;
            }
        }
    }
    n->step = best;
    return least_lost <= n->draft->kept_count - n->terms.least;
}

/* ---- The whole step ---- */

static bool narrow(rx_narrower *n)
{
    rx_trace_step *step = &n->step;
    bool may_walk = step->type == RX_STEP_RUN;
    for (unsigned round = 0; round < MOST_ROUNDS && explore(n); round++) {
        drop_useless_bytes(n);
        counterexample found = find_counterexample(n);
        if (found.node == 0)
            return true;
        if (found.size > n->longest_piece + 1 && found.size + step->back <= RX_LARGEST_WINDOW)
            step->longest = found.size - 1;
        else if (may_walk && rx_narrow_by_walk(n))
            return true;
        else if (may_walk)
            may_walk = false; /* and the graph, which that has changed, is made again */
        else if (!rule_out(n, found))
            return false;
    }
    return false;
}

/* The bytes outside the set that lead from every safe node to another. */
static rx_byteset find_harmless_bytes(rx_narrower *n)
{
    const rx_step_graph *graph = &n->graph;
    rx_byteset harmless = rx_all_bytes();
    rx_byteset_keep(&harmless, &n->step.bytes, false);
    rx_byteset_keep(&harmless, &n->followers, false);
    bool has_safe_node = false;
    for (uint32_t node = RX_NODE_ROOT; node < graph->nodes.count; node++) {
        const rx_graph_node *facts = &graph->nodes.items[node];
        uint32_t safe = n->step.walked ? RX_NODE_ACCEPTS : node;
        if (facts->same_as != safe || facts->depth == n->step.longest)
            continue;
        has_safe_node = true;
        rx_byteset left = harmless;
        for (unsigned byte; (byte = rx_byteset_next(&left, 0)) < 256;) {
            rx_proof_edge edge = rx_proof_follow(n->draft->product, facts->state, byte);
            uint32_t target = rx_graph_resolve(graph, rx_graph_find(graph, edge.target));
            rx_byteset_keep(&left, &edge.bytes, false);
            if (edge.target != RX_PROOF_UNREACHED &&
                (n->step.walked ? target != RX_NODE_ACCEPTS : target == RX_NODE_REJECTS))
                rx_byteset_keep(&harmless, &edge.bytes, false);
        }
    }
    if (!has_safe_node)
        return (rx_byteset){{0}};
    if (harmless.words[2] != UINT64_MAX || harmless.words[3] != UINT64_MAX)
        harmless.words[2] = harmless.words[3] = 0;
    return harmless;
}

static bool add_step(rx_narrower *n)
{
    rx_trace_step *step = &n->step;
    uint32_t size = step->back + (step->longest == RX_UNBOUNDED ? n->usual_piece : step->longest);
    if (step->type != RX_STEP_REST)
        step->window = size < 32 && step->longest != RX_UNBOUNDED
                           ? 32
                           : RX_MIN(size / 64 * 64 + 64, RX_LARGEST_WINDOW);
    rx_set_nibbles(&step->bytes, step->nibbles);
    return rx_draft_add_step(n->draft, step, n->terms.least);
}

static bool widen_and_add(rx_narrower *n, size_t walks)
{
    rx_trace_step narrow_step = n->step;
    if (narrow_step.walked && n->graph.nodes.count > MOST_NODES_TO_WIDEN)
        return add_step(n);
    rx_byteset harmless = find_harmless_bytes(n);
    if (rx_byteset_is_empty(&harmless))
        return add_step(n);
    rx_byteset_add_all(&n->step.bytes, &harmless);
    /* A walk must be made again, since it took those bytes for the end of the run. */
    if (narrow_step.walked) {
        n->draft->trace->walks.count = walks;
        n->last_budget = RX_MAX(*n->draft->product->budget - RX_LITTLE_STEP_WORK, 0);
        if (explore(n) && rx_narrow_by_walk(n) && n->step.walked / 4 <= narrow_step.walked &&
            add_step(n))
            return true;
        n->draft->trace->walks.count = walks;
        n->step = narrow_step;
        n->last_budget = 0;
        return explore(n) && rx_narrow_by_walk(n) && add_step(n);
    }
    if (add_step(n))
        return true;
    n->step = narrow_step;
    return add_step(n);
}

/* Short pieces get a bound, which spares the step a loop and the proof a count. */
static uint32_t bound_for(uint32_t size)
{
    return size < 26 ? 31 : size < 52 ? 63 : RX_UNBOUNDED;
}

static bool narrow_and_add(rx_narrower *n)
{
    size_t walks = n->draft->trace->walks.count;
    uint32_t bound = bound_for(n->longest_piece + n->step.back);
    n->step.longest =
        n->step.type == RX_STEP_REST || bound == RX_UNBOUNDED ? RX_UNBOUNDED : bound - n->step.back;
    n->start = rx_draft_begin_step(n->draft);
    n->last_budget = RX_MAX(*n->draft->product->budget - n->terms.work, 0);
    bool added = n->step.type == RX_STEP_REST ? allows_any_text(n) && add_step(n)
                                              : narrow(n) && widen_and_add(n, walks);
    if (!added)
        n->draft->trace->walks.count = walks;
    rx_graph_free(&n->graph);
    n->graph = (rx_step_graph){0};
    return added;
}

/* The byte after a text is mostly its line's end, and a step has to stop there. */
static void stop_at_line_ends(rx_narrower *n)
{
    for (const char *end = "\r\n"; *end; end++)
        if (n->draft->trace->within_line || !rx_byteset_has(&n->step.bytes, (uint8_t)*end))
            rx_byteset_add(&n->followers, (uint8_t)*end);
    remove_bytes(&n->step, n->followers);
}

bool rx_add_run(rx_draft *draft, rx_step_terms terms)
{
    rx_narrower n = {draft, {.type = RX_STEP_RUN}, .terms = terms};
    if (!rx_survey_pieces(&n) ||
        draft->kept_count - rx_count_pieces_with(&n, &n.followers) < terms.least)
        return false;
    stop_at_line_ends(&n);
    return narrow_and_add(&n);
}

bool rx_add_rest(rx_draft *draft)
{
    rx_narrower n = {draft,
                     .step = {RX_STEP_REST, .back = draft->kept[0]->end - draft->kept[0]->stop}};
    uint32_t count = 0;
    RX_FOR_KEPT (example, draft)
        count += example->end - example->stop == n.step.back;
    n.terms = (rx_step_terms){count, .work = RX_MUCH_STEP_WORK};
    n.step.bytes = rx_all_bytes();
    if (draft->trace->within_line)
        rx_byteset_remove(&n.step.bytes, '\n');
    return rx_draft_is_usual(draft, count) && n.step.back <= RX_BOX_BYTES && narrow_and_add(&n);
}

/* ---- Seeks ---- */

/* The size of the text that follows nearly all pieces, as it follows the first. */
static uint32_t measure_literal(const rx_draft *draft)
{
    const rx_example *first = draft->kept[0];
    for (uint32_t size = 0;; size++) {
        uint32_t count = 0;
        RX_FOR_KEPT (example, draft)
            count += example->stop + size < example->end &&
                     draft->text[example->stop + size] == draft->text[first->stop + size];
        if (size == LONGEST_LITERAL || first->stop + size == first->end ||
            !rx_draft_is_usual(draft, count))
            return size;
    }
}

/* Gives the step the pair of the literal that the fewest pieces hold, and of those the one with the
 * rarest bytes, unless it is among `tried`. False if all would lose too many examples. */
static bool choose_pair(rx_narrower *n, const uint8_t *literal, uint32_t size, uint64_t *tried)
{
    uint64_t best_cost = UINT64_MAX;
    uint32_t best = 0;
    for (uint32_t back = 0; back < size; back++) {
        for (uint8_t gap = 1; gap <= RX_MOST_GAP && back + gap < size; gap++) {
            uint32_t number = back * RX_MOST_GAP + gap;
            uint8_t pair[] = {literal[back], literal[back + gap]};
            uint64_t lost = rx_count_pieces_with_pair(n, pair[0], pair[1], gap, back);
            uint64_t cost =
                (lost << 40) + gap +
                4 * (n->pieces_with[pair[0]] + UINT64_C(1)) * (n->pieces_with[pair[1]] + 1);
            if ((*tried >> number & 1) || n->draft->kept_count - lost < n->terms.least ||
                cost >= best_cost)
                continue;
            best_cost = cost;
            best = number;
            memcpy(n->step.pair, pair, sizeof pair);
            n->step.gap = gap;
            n->step.back = back;
        }
    }
    *tried |= UINT64_C(1) << best;
    return best != 0;
}

bool rx_add_seek(rx_draft *draft, rx_step_terms terms)
{
    rx_narrower surveyed = {draft, {.type = RX_STEP_SEEK}, .terms = terms};
    const uint8_t *literal = draft->text + draft->kept[0]->stop;
    uint32_t size = measure_literal(draft);
    if (size < 2 || !rx_survey_pieces(&surveyed))
        return false;
    surveyed.followers = (rx_byteset){{0}};
    uint64_t tried = 0;
    const int64_t last_budget = *draft->product->budget - terms.work;
    for (unsigned count = 0; count<PAIRS_TRIED && * draft->product->budget> last_budget; count++) {
        rx_narrower n = surveyed;
        if (!choose_pair(&n, literal, size, &tried))
            return false;
        /* It passes the literal's first bytes before it stops. */
        for (uint32_t i = 0; i < n.step.back; i++)
            rx_byteset_add_range(&n.step.bytes, literal[i] < 0x80 ? literal[i] : 0x80,
                                 literal[i] < 0x80 ? literal[i] : 0xFF);
        stop_at_line_ends(&n);
        if (narrow_and_add(&n))
            return true;
    }
    return false;
}
