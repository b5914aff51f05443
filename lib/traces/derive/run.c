/* Makes a run, a seek or a rest.
 *
 * The step starts with the bytes that the examples show. If the rule allows every text of those,
 * that is all. Else the shortest text that it does not allow says how to narrow the step: by a
 * bound on its length, by a walk, or by leaving out a byte or a pair of them. At last the set takes
 * in the bytes that make no difference, so that fewer lines fail for a byte that the sample lacked.
 */
#include "traces/derive/graph.h"
#include "traces/derive/steps.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 8, LONGEST_COUNTEREXAMPLE = 24, LONGEST_LITERAL = 12, PAIRS_TRIED = 3 };

typedef struct narrower {
    rx_draft *draft;
    rx_trace_step step;
    rx_step_graph graph;
    rx_proof_state start;
    uint32_t least;
    uint32_t longest_piece, usual_piece;
    uint32_t pieces_with[256]; /* [byte] */
    rx_byteset followers;      /* of the pieces, which must end the step */
} narrower;

static bool is_rare(const narrower *n, uint32_t count)
{
    return count == 0 || rx_draft_is_usual(n->draft, n->draft->kept_count - count);
}

/* ---- What the examples show ---- */

static int by_size(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* The least of the values that so many in a hundred of them do not exceed. It sorts them. */
static uint32_t percentile(uint32_t *values, size_t count, size_t percent)
{
    qsort(values, count, sizeof *values, by_size);
    return values[(count * percent + 99) / 100 - 1];
}

static bool survey_pieces(narrower *n)
{
    rx_draft *draft = n->draft;
    uint32_t *sizes = RX_NEW(draft->arena, uint32_t, draft->kept_count);
    uint32_t count = 0;
    uint32_t followed_by[256] = {0};
    uint32_t last_piece[256] = {0};
    RX_FOR_KEPT (example, draft) {
        followed_by[draft->text[example->stop]]++;
        if (rx_draft_lacks_piece(draft, example)) {
            n->step.placeholder = draft->text[example->at];
        } else if (sizes) {
            sizes[count++] = rx_piece_size(example);
            for (const uint8_t *at = draft->text + example->at; at < draft->text + example->stop;
                 at++) {
                n->pieces_with[*at] += last_piece[*at] != count;
                last_piece[*at] = count;
            }
        }
    }
    if (count == 0)
        return false;
    n->longest_piece = percentile(sizes, count, 99);
    n->usual_piece = percentile(sizes, count, 92);
    for (unsigned byte = 0; byte < 256; byte++) {
        if (!is_rare(n, followed_by[byte]))
            rx_byteset_add(&n->followers, byte);
        /* Where most are placeholders, the few others must count. */
        if (!is_rare(n, n->pieces_with[byte] * draft->kept_count / count)) {
            rx_byteset like = rx_bytes_like((uint8_t)byte);
            rx_byteset_add_all(&n->step.bytes, &like);
        }
    }
    return true;
}

/* How many pieces hold one of these bytes. */
static uint32_t count_pieces_with(const narrower *n, const rx_byteset *bytes)
{
    uint32_t count = 0;
    RX_FOR_KEPT (example, n->draft) {
        uint32_t at = rx_draft_lacks_piece(n->draft, example) ? example->stop : example->at;
        while (at < example->stop && !rx_byteset_has(bytes, n->draft->text[at]))
            at++;
        count += at < example->stop;
    }
    return count;
}

/* How many pieces a seek for this pair would end too soon, if it is to stop `back` after them. */
static uint32_t count_pieces_with_pair(const narrower *n, uint8_t first, uint8_t second,
                                       uint32_t gap, uint32_t back)
{
    uint32_t count = 0;
    RX_FOR_KEPT (example, n->draft) {
        const uint8_t *at = n->draft->text + example->at;
        const uint8_t *end = n->draft->text + example->stop + back;
        while ((at = memchr(at, first, (size_t)(end - at))) && at[gap] != second)
            at++;
        count += at != NULL;
    }
    return count;
}

static void remove_bytes(rx_trace_step *step, rx_byteset bytes)
{
    if (rx_byteset_next(&bytes, 0x80) < 256)
        rx_byteset_add_range(&bytes, 0x80, 0xFF);
    rx_byteset_keep(&step->bytes, &bytes, false);
}

/* ---- What the rule allows ---- */

static bool explore(narrower *n)
{
    rx_step_graph *graph = &n->graph;
    rx_proof_product *product = n->draft->product;
    if (!rx_graph_explore(graph, product, n->start, &n->step, NULL))
        return false;
    for (rx_graph_node *node = graph->nodes.items + RX_NODE_ROOT;
         node < graph->nodes.items + graph->nodes.count; node++)
        node->may_end =
            rx_draft_may_end(n->draft, n->step.type == RX_STEP_RUN
                                           ? rx_proof_exclude(product, node->state, &n->step.bytes)
                                           : node->state);
    rx_graph_trim(graph);
    n->step.shortest = !graph->nodes.items[RX_NODE_ROOT].may_end;
    return rx_graph_resolve(graph, RX_NODE_ROOT) != RX_NODE_REJECTS;
}

/* Leaves out the bytes that the rule allows nowhere in the step. */
static void drop_useless_bytes(narrower *n)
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

/* The bytes of the step's set on which a node rejects. */
static rx_byteset rejected_bytes(const narrower *n, size_t node)
{
    rx_byteset rejected = {{0}};
    RX_FOR_EDGES (edge, &n->graph, node)
        if (rx_graph_resolve(&n->graph, edge->target) == RX_NODE_REJECTS)
            rx_byteset_add_all(&rejected, &edge->bytes);
    rx_byteset_keep(&rejected, &n->step.bytes, true);
    return rejected;
}

/* A text that the step would take and must not: the bytes that lead to a node, and perhaps one
 * more.
 */
typedef struct counterexample {
    uint32_t node, size;
    rx_byteset last;
} counterexample;

/* A shortest one, give or take a byte. Its node is 0 if there is none. */
static counterexample find_counterexample(const narrower *n)
{
    for (uint32_t node = RX_NODE_ROOT; node < n->graph.nodes.count; node++) {
        const rx_graph_node *facts = &n->graph.nodes.items[node];
        if (facts->same_as == RX_NODE_REJECTS)
            continue;
        if (node != RX_NODE_ROOT && !facts->may_end)
            return (counterexample){node, facts->depth, {{0}}};
        rx_byteset rejected = rejected_bytes(n, node);
        if (!rx_byteset_is_empty(&rejected))
            return (counterexample){node, facts->depth + 1, rejected};
    }
    return (counterexample){0};
}

/* ---- Narrowing by a walk ---- */

/* Has RX_NODE_ACCEPTS take the place of each node after which any text is allowed. */
static void accept_safe_nodes(narrower *n)
{
    rx_step_graph *graph = &n->graph;
    rx_graph_node *nodes = graph->nodes.items;
    for (size_t node = RX_NODE_ROOT + 1; node < graph->nodes.count; node++) {
        rx_byteset rejected = rejected_bytes(n, node);
        if (nodes[node].may_end && rx_byteset_is_empty(&rejected))
            nodes[node].same_as = RX_NODE_ACCEPTS;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t node = (uint32_t)graph->nodes.count; node-- > RX_NODE_ROOT;)
            RX_FOR_EDGES (edge, graph, node)
                if (nodes[node].same_as == RX_NODE_ACCEPTS &&
                    rx_graph_resolve(graph, edge->target) >= RX_NODE_ROOT) {
                    nodes[node].same_as = node;
                    changed = true;
                }
    }
}

/* A node at the step's greatest length has no edges, and never needs any. So it can stand with an
 * earlier node of its path, which makes a loop of a counted repeat such as [a-z]{0,62}. */
static void close_loops(narrower *n)
{
    rx_graph_node *nodes = n->graph.nodes.items;
    for (size_t node = RX_NODE_ROOT; node < n->graph.nodes.count; node++)
        if (nodes[node].depth == n->step.longest && nodes[node].may_end &&
            nodes[nodes[node].parent].may_end)
            nodes[node].same_as = nodes[node].parent;
}

/* The steps after which the walk has decided on nearly all pieces, or RX_UNBOUNDED. */
static uint32_t count_walk_steps(const narrower *n)
{
    const rx_draft *draft = n->draft;
    uint32_t *steps = RX_NEW(draft->arena, uint32_t, draft->kept_count);
    size_t count = 0;
    RX_FOR_KEPT (example, draft) {
        uint32_t taken = 0;
        for (size_t state = n->step.walk_start; state > RX_WALK_ACCEPTS && taken <= RX_MOST_WALKED;)
            state = draft->trace->walks.items[state + draft->text[example->at + taken++]];
        if (steps && !rx_draft_lacks_piece(draft, example))
            steps[count++] = taken;
    }
    return count > 0 ? percentile(steps, count, 99) : RX_UNBOUNDED;
}

/* Whether some text keeps a walk from this node undecided for so many steps. */
static bool lasts(const rx_step_graph *graph, uint32_t node, uint32_t steps, uint8_t *too_many)
{
    if (node < RX_NODE_ROOT || steps == 0 || (too_many[node] != 0 && steps >= too_many[node]))
        return node >= RX_NODE_ROOT && steps == 0;
    RX_FOR_EDGES (edge, graph, node)
        if (lasts(graph, rx_graph_resolve(graph, edge->target), steps - 1, too_many))
            return true;
    too_many[node] = (uint8_t)steps;
    return false;
}

static bool add_walk(narrower *n)
{
    enum { SPARE_STEPS = 2 };
    rx_step_graph *graph = &n->graph;
    close_loops(n);
    accept_safe_nodes(n);
    size_t walks = n->draft->trace->walks.count;
    uint8_t *too_many = RX_NEW(n->draft->arena, uint8_t, graph->nodes.count);
    uint32_t steps = too_many && rx_graph_minimize(graph) &&
                             rx_graph_write_walk(graph, n->draft->trace, &n->step)
                         ? count_walk_steps(n)
                         : RX_UNBOUNDED;
    if (steps == 0 || steps > RX_MOST_WALKED) {
        n->draft->trace->walks.count = walks;
        return false;
    }
    uint32_t most = RX_MIN(steps + SPARE_STEPS, RX_MOST_WALKED);
    while (steps < most && lasts(graph, rx_graph_resolve(graph, RX_NODE_ROOT), steps, too_many))
        steps++;
    n->step.walked = UINT64_MAX >> (RX_MOST_WALKED - steps);
    return true;
}

/* ---- Narrowing by leaving bytes out ---- */

/* Writes the last bytes of the text as sets, back to front, and returns how many. */
static size_t spell(const narrower *n, counterexample found, rx_byteset *sets)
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
static bool rule_out(narrower *n, counterexample found)
{
    rx_byteset sets[LONGEST_COUNTEREXAMPLE];
    size_t count = spell(n, found, sets);
    rx_trace_step best = n->step;
    uint32_t least_lost = n->draft->kept_count - n->least + 1;
    for (size_t i = 0; i < count; i++) {
        uint32_t lost = count_pieces_with(n, &sets[i]);
        if (lost < least_lost) {
            least_lost = lost;
            best = n->step;
            remove_bytes(&best, sets[i]);
        }
    }
    bool may_seek = n->step.type == RX_STEP_RUN && !n->step.placeholder;
    for (size_t i = 0; may_seek && i < count; i++) {
        for (uint8_t gap = 1; gap <= RX_MIN(i, RX_MOST_GAP); gap++) {
            if (rx_byteset_count(&sets[i]) > 1 || rx_byteset_count(&sets[i - gap]) > 1)
                continue;
            uint8_t first = (uint8_t)rx_byteset_next(&sets[i], 0);
            uint8_t second = (uint8_t)rx_byteset_next(&sets[i - gap], 0);
            uint32_t lost = count_pieces_with_pair(n, first, second, gap, 0);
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
    return least_lost <= n->draft->kept_count - n->least;
}

/* ---- The whole step ---- */

static bool narrow(narrower *n)
{
    rx_trace_step *step = &n->step;
    bool may_walk = step->type == RX_STEP_RUN;
    for (unsigned round = 0; round < MOST_ROUNDS && explore(n); round++) {
        if (step->type != RX_STEP_REST)
            drop_useless_bytes(n);
        counterexample found = find_counterexample(n);
        if (found.node == 0 || step->type == RX_STEP_REST)
            return found.node == 0;
        if (found.size > n->longest_piece + 1 && found.size + step->back <= RX_LARGEST_WINDOW)
            step->longest = found.size - 1;
        else if (may_walk && add_walk(n))
            return true;
        else if (may_walk)
            may_walk = false; /* and the graph, which that has changed, is made again */
        else if (!rule_out(n, found))
            return false;
    }
    return false;
}

/* The bytes outside the set that lead from every safe node to another. */
static rx_byteset find_harmless_bytes(narrower *n)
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

static bool add_step(narrower *n)
{
    rx_trace_step *step = &n->step;
    uint32_t size = step->back + (step->longest == RX_UNBOUNDED ? n->usual_piece : step->longest);
    if (step->type != RX_STEP_REST)
        step->window = size < 32 && step->longest != RX_UNBOUNDED
                           ? 32
                           : RX_MIN(size / 64 * 64 + 64, RX_LARGEST_WINDOW);
    rx_set_nibbles(&step->bytes, step->nibbles);
    return rx_draft_add_step(n->draft, step, n->least);
}

static bool widen_and_add(narrower *n, size_t walks)
{
    rx_trace_step narrow_step = n->step;
    rx_byteset harmless = find_harmless_bytes(n);
    if (rx_byteset_is_empty(&harmless))
        return add_step(n);
    rx_byteset_add_all(&n->step.bytes, &harmless);
    /* A walk must be made again, since it took those bytes for the end of the run. */
    if (narrow_step.walked) {
        n->draft->trace->walks.count = walks;
        if (explore(n) && add_walk(n) && n->step.walked / 4 <= narrow_step.walked && add_step(n))
            return true;
        n->draft->trace->walks.count = walks;
        n->step = narrow_step;
        return explore(n) && add_walk(n) && add_step(n);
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

static bool narrow_and_add(narrower *n)
{
    size_t walks = n->draft->trace->walks.count;
    uint32_t bound = bound_for(n->longest_piece + n->step.back);
    n->step.longest =
        n->step.type == RX_STEP_REST || bound == RX_UNBOUNDED ? RX_UNBOUNDED : bound - n->step.back;
    n->start = rx_draft_begin_step(n->draft);
    bool added =
        narrow(n) && (n->step.type == RX_STEP_REST ? add_step(n) : widen_and_add(n, walks));
    if (!added)
        n->draft->trace->walks.count = walks;
    rx_graph_free(&n->graph);
    n->graph = (rx_step_graph){0};
    return added;
}

/* The byte after a text is mostly its line's end, and a step has to stop there. */
static void stop_at_line_ends(narrower *n)
{
    for (const char *end = "\r\n"; *end; end++)
        if (n->draft->trace->within_line || !rx_byteset_has(&n->step.bytes, (uint8_t)*end))
            rx_byteset_add(&n->followers, (uint8_t)*end);
    remove_bytes(&n->step, n->followers);
}

bool rx_add_run(rx_draft *draft, uint32_t least)
{
    narrower n = {draft, {.type = RX_STEP_RUN}, .least = least};
    if (!survey_pieces(&n) || draft->kept_count - count_pieces_with(&n, &n.followers) < least)
        return false;
    stop_at_line_ends(&n);
    return narrow_and_add(&n);
}

bool rx_add_rest(rx_draft *draft)
{
    narrower n = {draft,
                  .step = {RX_STEP_REST, .back = draft->kept[0]->end - draft->kept[0]->stop}};
    uint32_t count = 0;
    RX_FOR_KEPT (example, draft)
        count += example->end - example->stop == n.step.back;
    n.least = count;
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
static bool choose_pair(narrower *n, const uint8_t *literal, uint32_t size, uint64_t *tried)
{
    uint64_t best_cost = UINT64_MAX;
    uint32_t best = 0;
    for (uint32_t back = 0; back < size; back++) {
        for (uint8_t gap = 1; gap <= RX_MOST_GAP && back + gap < size; gap++) {
            uint32_t number = back * RX_MOST_GAP + gap;
            uint8_t pair[] = {literal[back], literal[back + gap]};
            uint64_t lost = count_pieces_with_pair(n, pair[0], pair[1], gap, back);
            uint64_t cost =
                (lost << 40) + gap +
                4 * (n->pieces_with[pair[0]] + UINT64_C(1)) * (n->pieces_with[pair[1]] + 1);
            if ((*tried >> number & 1) || n->draft->kept_count - lost < n->least ||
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

bool rx_add_seek(rx_draft *draft, uint32_t least)
{
    narrower surveyed = {draft, {.type = RX_STEP_SEEK}, .least = least};
    const uint8_t *literal = draft->text + draft->kept[0]->stop;
    uint32_t size = measure_literal(draft);
    if (size < 2 || !survey_pieces(&surveyed))
        return false;
    surveyed.followers = (rx_byteset){{0}};
    uint64_t tried = 0;
    for (unsigned count = 0; count < PAIRS_TRIED; count++) {
        narrower n = surveyed;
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
