/* Makes a box. A sample spans little time, so it may show one month and one hour. Each place is
 * therefore tried with all the bytes like those that it has seen, and keeps those that the rule
 * allows. Where that depends on other places, as in an hour from 00 to 23, they are walked. */
#include "traces/derive/graph.h"
#include "traces/derive/steps.h"

#include "support/ascii.h"

#include <stdlib.h>
#include <string.h>

/* A place is not walked for the sake of so small a share of the texts, such as a leap second. */
static const double NEGLIGIBLE = 0.12;

static bool has_digit(const rx_byteset *seen)
{
    return rx_byteset_next(seen, '0') <= '9';
}

static rx_byteset alphabet_at(const rx_byteset *seen, size_t place, size_t size)
{
    unsigned first = rx_byteset_next(&seen[place], 0);
    rx_byteset alphabet = rx_bytes_like((uint8_t)first);
    /* A number may be padded with blanks. */
    if ((first == ' ' || rx_is_digit((int)first)) && place + 1 < size &&
        has_digit(&seen[place + 1])) {
        rx_byteset_add(&alphabet, ' ');
        rx_byteset_add_range(&alphabet, '0', '9');
    }
    rx_byteset others = seen[place];
    rx_byteset_keep(&others, &alphabet, false);
    if (!rx_byteset_is_empty(&others) || (size == 1 && rx_byteset_count(seen) > 1))
        rx_byteset_add_range(&alphabet, ' ', 0xFF);
    rx_byteset_add_all(&alphabet, &seen[place]);
    return alphabet;
}

/* Returns [node]: how many texts it accepts, to be freed. */
static double *count_texts(const rx_step_graph *graph)
{
    double *texts = calloc(graph->nodes.count, sizeof *texts);
    if (!texts)
        return NULL;
    texts[RX_NODE_ACCEPTS] = 1;
    for (size_t node = graph->nodes.count; node-- > RX_NODE_ROOT;)
        RX_FOR_EDGES (edge, graph, node)
            texts[node] +=
                rx_byteset_count(&edge->bytes) * texts[rx_graph_resolve(graph, edge->target)];
    return texts;
}

/* Checks a place by a range alone, if all texts are at this node there and the range can do. The
 * node then gives way to the one after it. */
static bool check_by_range(rx_step_graph *graph, uint32_t node, const double *texts,
                           const rx_byteset *seen, rx_trace_step *step, size_t place)
{
    unsigned least = rx_byteset_next(seen, 0);
    uint32_t next = RX_NODE_REJECTS;
    RX_FOR_EDGES (edge, graph, node)
        if (rx_byteset_has(&edge->bytes, least))
            next = rx_graph_resolve(graph, edge->target);
    rx_byteset bytes = {{0}};
    RX_FOR_EDGES (edge, graph, node)
        if (rx_graph_resolve(graph, edge->target) == next)
            rx_byteset_add_all(&bytes, &edge->bytes);
    if (rx_byteset_count(&bytes) * texts[next] < (1 - NEGLIGIBLE) * texts[node])
        return false;

    unsigned most = least;
    while (least > 0 && rx_byteset_has(&bytes, least - 1))
        least--;
    while (most < 0xFF && rx_byteset_has(&bytes, most + 1))
        most++;
    if (rx_byteset_next(seen, most + 1) < 256)
        return false;
    step->least[place] = (uint8_t)least;
    step->most[place] = (uint8_t)most;
    graph->nodes.items[node].same_as = next;
    return true;
}

/* Gives each place its range, or has it walked. `is_reached` is [node], and all false. */
static void plan_places(rx_step_graph *graph, const double *texts, const rx_byteset *seen,
                        bool *is_reached, rx_trace_step *step)
{
    is_reached[RX_NODE_ROOT] = true;
    for (size_t place = 0, first = RX_NODE_ROOT, end; place < step->longest; place++, first = end) {
        uint32_t reached = 0;
        uint32_t count = 0;
        for (end = first; end < graph->nodes.count && graph->nodes.items[end].depth == place; end++)
            if (is_reached[end] && count++ == 0)
                reached = (uint32_t)end;
        if (count == 1 && check_by_range(graph, reached, texts, &seen[place], step, place)) {
            is_reached[graph->nodes.items[reached].same_as] = true;
            continue;
        }
        step->walked |= UINT64_C(1) << place;
        for (size_t node = first; node < end; node++)
            RX_FOR_EDGES (edge, graph, node)
                is_reached[rx_graph_resolve(graph, edge->target)] |= is_reached[node];
    }
}

static bool add_box_over(rx_draft *draft, rx_step_graph *graph, const rx_byteset *seen,
                         const rx_byteset *alphabets, uint32_t size)
{
    rx_trace_step step = {RX_STEP_BOX, .shortest = size, .longest = size};
    memset(step.most, 0xFF, sizeof step.most);
    if (!rx_graph_explore(graph, draft->product, rx_draft_begin_step(draft), &step, alphabets, 0))
        return false;
    for (rx_graph_node *node = graph->nodes.items + RX_NODE_ROOT;
         node < graph->nodes.items + graph->nodes.count; node++)
        if (node->depth == size && rx_draft_may_end(draft, node->state))
            node->same_as = RX_NODE_ACCEPTS;
    rx_graph_trim(graph);
    if (rx_graph_resolve(graph, RX_NODE_ROOT) == RX_NODE_REJECTS ||
        !rx_graph_minimize(graph, draft->product->budget))
        return false;

    double *texts = count_texts(graph);
    bool *is_reached = calloc(graph->nodes.count, sizeof *is_reached);
    bool added = texts && is_reached;
    size_t walks = draft->trace->walks.count;
    if (added)
        plan_places(graph, texts, seen, is_reached, &step);
    added = added && (!step.walked || rx_graph_write_walk(graph, draft->trace, &step)) &&
            rx_draft_add_step(draft, &step, 1);
    if (!added)
        draft->trace->walks.count = walks;
    free(texts);
    free(is_reached);
    return added;
}

bool rx_add_box(rx_draft *draft)
{
    uint32_t size = rx_piece_size(draft->kept[0]);
    rx_byteset seen[RX_BOX_BYTES] = {{{0}}};
    rx_byteset alphabets[RX_BOX_BYTES];
    RX_FOR_KEPT (example, draft)
        for (size_t place = 0; place < size; place++)
            rx_byteset_add(&seen[place], draft->text[example->at + place]);
    for (size_t place = 0; place < size; place++)
        alphabets[place] = alphabet_at(seen, place, size);

    rx_step_graph graph = {0};
    bool added = add_box_over(draft, &graph, seen, alphabets, size) ||
                 add_box_over(draft, &graph, seen, seen, size);
    rx_graph_free(&graph);
    return added;
}
