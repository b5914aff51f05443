#include "protocol/request.h"

#include "plan/direct.h"
#include "support/options.h"

#include <stdio.h>
#include <stdlib.h>

/* Several times what one compile has room for, and little enough for a scanning thread to copy. */
enum { MOST_CAPTURE_BYTES = 4 << 20 };

typedef struct writer {
    RX_ARRAY(char) bytes;
    rx_arena scratch;
    bool failed;
} writer;

static void put(writer *w, const void *items, size_t count, size_t item_size)
{
    size_t size = count * item_size;
    size_t padding = -size % RX_REQUEST_GRAIN;
    if (size == 0)
        return;
    w->failed = w->failed || !items || !RX_RESERVE(&w->bytes, w->bytes.count + size + padding);
    if (w->failed)
        return;
    memcpy(w->bytes.items + w->bytes.count, items, size);
    memset(w->bytes.items + w->bytes.count + size, 0, padding);
    w->bytes.count += size + padding;
}

#define PUT(w, items, count) put((w), (items), (count), sizeof *(items))

static void put_sole_conditions(writer *w, const rx_plan *plan)
{
    const rx_spec *spec = &plan->grammar->spec;
    uint32_t *sole = RX_NEW(&w->scratch, uint32_t, plan->rule_count);
    for (uint32_t rule = 0; sole && rule < plan->rule_count; rule++) {
        bool has_one =
            rule > 0 && rule <= spec->rule_count && spec->rules[rule - 1].condition_count == 1;
        sole[rule] = has_one ? spec->rules[rule - 1].conditions[0] : RX_MANY_CONDITIONS;
    }
    PUT(w, sole, plan->rule_count);
}

static void put_direct(writer *w, const rx_plan *plan, const rx_sample *sample)
{
    rx_direct direct;
    if (!rx_direct_build(&direct, plan, sample, &w->scratch)) {
        w->failed = true;
        return;
    }
    rx_direct_head head = {.rule_count = plan->rule_count,
                           .outcome_count = plan->outcome_count,
                           .entry_count = plan->dfa.entry_count,
                           .node_count = direct.node_count,
                           .row_size = plan->table.row_size,
                           .line_starts = plan->line_starts,
                           .classes = plan->dfa.classes};
    PUT(w, &head, 1);
    PUT(w, plan->outcomes, head.outcome_count);
    PUT(w, plan->outcome_of, head.rule_count);
    put_sole_conditions(w, plan);
    PUT(w, direct.start_node, head.entry_count);
    PUT(w, direct.nodes, head.node_count);
    for (uint32_t i = 0; i < head.node_count; i++)
        PUT(w, direct.nodes[i].edges, direct.nodes[i].edge_count);
}

static void put_traces(writer *w, const rx_trace_list *list)
{
    for (uint32_t i = 0; i < list->count; i++) {
        PUT(w, list->traces[i], 1);
        PUT(w, list->traces[i]->walks.items, list->traces[i]->walks.count);
    }
}

static void put_tagged(writer *w, uint32_t rule, const rx_tagged *tagged)
{
    rx_tagged_head head = {.rule = rule,
                           .tag_count = tagged->tag_count,
                           .register_count = tagged->register_count,
                           .start = tagged->start,
                           .second_start = tagged->second_start,
                           .state_count = (uint32_t)tagged->states.count,
                           .move_count = (uint32_t)tagged->moves.count,
                           .list_count = (uint32_t)tagged->moves_end.count,
                           .classes = tagged->classes};
    uint8_t *visited = RX_NEW(&w->scratch, uint8_t, head.state_count);
    for (uint32_t state = RX_STATE_FIRST; visited && state < head.state_count; state++)
        visited[state] = rx_tagged_was_visited(tagged, state);
    PUT(w, &head, 1);
    PUT(w, tagged->states.items, head.state_count);
    PUT(w, visited, head.state_count);
    PUT(w, tagged->edges.items, (size_t)head.state_count * head.classes.count);
    PUT(w, tagged->moves.items, head.move_count);
    PUT(w, tagged->moves_end.items, head.list_count);
}

static void put_captures(writer *w, const rx_order *order, rx_request_head *head)
{
    rx_hot_rule *rules = RX_NEW(&w->scratch, rx_hot_rule, order->plan->rule_count);
    w->failed |= !rules;
    uint32_t count = rules ? rx_captures_list(order->plan->captures, rules) : 0;
    size_t room = MOST_CAPTURE_BYTES;
    for (uint32_t i = 0; i < count; i++) {
        rx_tagged *tagged = rules[i].tagged;
        bool is_wanted =
            tagged->start < RX_STATE_FIRST || rx_tagged_was_visited(tagged, tagged->start);
        if (is_wanted && tagged->bytes <= room) {
            room -= tagged->bytes;
            put_tagged(w, rules[i].rule, tagged);
            head->capture_rules++;
        } else if (is_wanted) {
            head->leaves_rules_out = true;
        }
        rx_tagged_release(tagged);
    }
}

static void put_form(writer *w, const relex_form *form)
{
    PUT(w, form, 1);
    PUT(w, form->text, form->size);
    PUT(w, form->blanks, form->blank_count);
}

static rx_request_head head_of(const rx_order *order)
{
    const relex_options *options = order->options;
    rx_request_head head = {.task = order->task,
                            .parts = order->parts,
                            .most_ms =
                                (uint32_t)relex_options_get(options, RELEX_OPTION_MAX_JIT_MS),
                            .trace_count = order->parts & RX_PART_TRACES ? order->traces->count : 0,
                            .form_count = order->form_count};
    snprintf(head.cpu, sizeof head.cpu, "%s", rx_options_cpu(options));

    bool lists = order->task == RX_TASK_LIST_IR || order->task == RX_TASK_LIST_ASM;
    const char *target = options && lists ? options->text[RELEX_TEXT_TARGET] : NULL;
    head.has_target = target != NULL;
    snprintf(head.target, sizeof head.target, "%s", target ? target : "");
    return head;
}

rx_request_head *rx_request_write(const rx_order *order)
{
    writer w = {0};
    rx_request_head head = head_of(order);
    PUT(&w, &head, 1);
    if (order->parts & RX_PART_DIRECT)
        put_direct(&w, order->plan, order->sample);
    if (order->parts & RX_PART_LANES)
        PUT(&w, order->fused ? order->fused : &order->plan->fused, 1);
    if (order->parts & RX_PART_TRACES)
        put_traces(&w, order->traces);
    if (order->parts & RX_PART_CAPTURES)
        put_captures(&w, order, &head);
    for (uint32_t i = 0; i < order->form_count; i++)
        put_form(&w, &order->forms[i]);
    rx_arena_free(&w.scratch);
    if (w.failed) {
        free(w.bytes.items);
        return NULL;
    }
    rx_request_head *request = (rx_request_head *)w.bytes.items;
    *request = head;
    rx_message_seal(&request->message, w.bytes.count);
    return request;
}
