/* Checks every count, index and truth value that an emitter relies on. */
#include "request.h"

#include <stdarg.h>
#include <stdio.h>

bool fail_because(rx_request *request, const char *format, ...)
{
    if (request->reason[0] != '\0')
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(request->reason, sizeof request->reason, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_for_memory(rx_request *request)
{
    request->lacked_memory = true;
    return fail_because(request, "memory ran out");
}

typedef struct reader {
    rx_request *request;
    rx_arena *arena;
    const char *at, *end;
} reader;

/* The next array, or NULL if the message ends first. Nothing writes through it. */
static void *take(reader *r, uint64_t count, size_t item_size)
{
    uint64_t size = count * item_size;
    size += -size % RX_REQUEST_GRAIN;
    if (size > (uint64_t)(r->end - r->at))
        return NULL;
    r->at += size;
    return (void *)(r->at - size);
}

static void *allocate(reader *r, size_t count, size_t item_size)
{
    void *items = rx_arena_alloc(r->arena, RX_MAX(count, 1), item_size);
    if (!items)
        fail_for_memory(r->request);
    return items;
}

#define TAKE(r, type, count) ((type *)take((r), (count), sizeof(type)))
#define ALLOCATE(r, type, count) ((type *)allocate((r), (count), sizeof(type)))

static bool is_truth_value(const bool *member)
{
    return *(const unsigned char *)member <= 1;
}

static bool classes_hold(const rx_classes *classes)
{
    for (unsigned byte = 0; byte < 256; byte++)
        if (classes->of[byte] >= classes->count)
            return false;
    return classes->count <= 256;
}

/* ---- The direct kernel ---- */

static bool read_outcomes(reader *r, rx_plan *plan)
{
    plan->outcomes = TAKE(r, rx_outcome, plan->outcome_count);
    plan->outcome_of = TAKE(r, uint32_t, plan->rule_count);
    if (!plan->outcomes || !plan->outcome_of)
        return false;
    for (uint32_t i = 0; i < plan->outcome_count; i++) {
        const rx_outcome *outcome = &plan->outcomes[i];
        if ((unsigned)outcome->cut > RX_CUT_SPLIT || (unsigned)outcome->change > RX_POP ||
            outcome->condition >= rx_entry_condition(plan->dfa.entry_count))
            return false;
    }
    for (uint32_t rule = 0; rule < plan->rule_count; rule++)
        if (plan->outcome_of[rule] >= plan->outcome_count)
            return false;
    return true;
}

static bool read_sole_conditions(reader *r, rx_plan *plan)
{
    const uint32_t *sole = TAKE(r, uint32_t, plan->rule_count);
    rx_rule *rules = sole ? ALLOCATE(r, rx_rule, plan->rule_count) : NULL;
    rx_grammar *grammar = ALLOCATE(r, rx_grammar, 1);
    if (!rules || !grammar)
        return false;
    for (uint32_t rule = 1; rule < plan->rule_count; rule++) {
        if (sole[rule] == RX_MANY_CONDITIONS)
            continue;
        if (sole[rule] >= rx_entry_condition(plan->dfa.entry_count))
            return false;
        rules[rule - 1] = (rx_rule){.conditions = &sole[rule], .condition_count = 1};
    }
    grammar->spec.rules = rules;
    plan->grammar = grammar;
    return true;
}

static bool is_node(const rx_direct *direct, uint32_t node)
{
    return node == RX_COLD || node < direct->node_count;
}

static bool read_node(reader *r, rx_direct_node *node, const rx_direct_node *sent)
{
    memcpy(node, sent, sizeof *node);
    node->edges = node->edge_count <= 256 ? TAKE(r, rx_edge, node->edge_count) : NULL;
    if (!node->edges || node->rule >= r->request->plan->rule_count)
        return false;
    for (uint32_t i = 0; i < node->edge_count; i++)
        if (!is_node(&r->request->direct, node->edges[i].node))
            return false;
    return is_truth_value(&node->is_start) && is_truth_value(&node->records) &&
           is_truth_value(&node->checks_end);
}

static bool read_direct(reader *r, rx_plan *plan)
{
    const rx_direct_head *head = TAKE(r, rx_direct_head, 1);
    if (!head || !classes_hold(&head->classes) || head->rule_count == 0 || head->node_count == 0)
        return false;
    plan->rule_count = head->rule_count;
    plan->outcome_count = head->outcome_count;
    plan->line_starts = head->line_starts != 0;
    plan->dfa.entry_count = head->entry_count;
    plan->dfa.classes = head->classes;
    plan->table.row_size = head->row_size;
    if (!read_outcomes(r, plan) || !read_sole_conditions(r, plan))
        return false;

    rx_direct *direct = &r->request->direct;
    direct->node_count = head->node_count;
    direct->start_node = TAKE(r, uint32_t, head->entry_count);
    const rx_direct_node *sent = TAKE(r, rx_direct_node, head->node_count);
    direct->nodes = sent ? ALLOCATE(r, rx_direct_node, head->node_count) : NULL;
    if (!direct->start_node || !direct->nodes)
        return false;
    for (uint32_t entry = 0; entry < head->entry_count; entry++)
        if (!is_node(direct, direct->start_node[entry]))
            return false;
    for (uint32_t i = 0; i < head->node_count; i++)
        if (!read_node(r, &direct->nodes[i], &sent[i]))
            return false;
    return true;
}

/* ---- Lanes ---- */

static bool read_fused(reader *r, rx_fused *fused)
{
    const rx_fused *sent = TAKE(r, rx_fused, 1);
    if (!sent)
        return false;
    memcpy(fused, sent, sizeof *fused);
    fused->moves = NULL;
    fused->mark_of = NULL;
    return fused->state_count > 0 && is_truth_value(&fused->is_tuned) && fused->column_count > 0 &&
           fused->column_count <= 256 && fused->row_size >= fused->column_count &&
           fused->variant_count <= 256 && fused->mark_count <= 256;
}

/* ---- Traces ---- */

static bool read_traces(reader *r, uint32_t count)
{
    rx_request *request = r->request;
    request->traces = count <= RX_MOST_TRACES ? ALLOCATE(r, rx_trace, count) : NULL;
    for (; request->traces && request->trace_count < count; request->trace_count++) {
        rx_trace *trace = &request->traces[request->trace_count];
        const rx_trace *sent = TAKE(r, rx_trace, 1);
        if (!sent || sent->walks.count > UINT16_MAX)
            return false;
        *trace = *sent;
        trace->walks.items = TAKE(r, uint16_t, trace->walks.count);
        if (!trace->walks.items || trace->number != request->trace_count + 1 ||
            !rx_trace_is_well_formed(trace))
            return false;
    }
    return request->traces != NULL;
}

/* ---- Captures ---- */

static bool moves_hold(const rx_tagged *tagged)
{
    uint32_t from = 0;
    for (size_t list = 0; list < tagged->moves_end.count; list++) {
        uint32_t to = tagged->moves_end.items[list];
        if (to < from || to > tagged->moves.count || to - from > tagged->register_count)
            return false;
        from = to;
    }
    for (size_t i = 0; i < tagged->moves.count; i++) {
        rx_move move = tagged->moves.items[i];
        if (move.to == RX_HERE || RX_MAX(move.to, move.from) >= tagged->register_count)
            return false;
    }
    return tagged->moves_end.count > 0 && tagged->tag_count < tagged->register_count;
}

static bool states_hold(const rx_tagged *tagged)
{
    for (uint32_t number = RX_STATE_FIRST; number < tagged->states.count; number++) {
        const rx_tagged_state *state = &tagged->states.items[number];
        if (!is_truth_value(&state->jumps) ||
            (state->final_moves != RX_NOT_FINAL && state->final_moves >= tagged->moves_end.count))
            return false;
        const rx_tagged_edge *row = rx_tagged_row(tagged, number);
        for (uint32_t i = 0; i < tagged->classes.count; i++)
            if (row[i].target >= tagged->states.count || row[i].moves >= tagged->moves_end.count)
                return false;
    }
    return RX_MAX(tagged->start, tagged->second_start) < tagged->states.count;
}

static bool read_rule(reader *r, rx_hot_rule *hot)
{
    const rx_tagged_head *head = TAKE(r, rx_tagged_head, 1);
    rx_tagged *tagged = ALLOCATE(r, rx_tagged, 1);
    if (!head || !tagged || !classes_hold(&head->classes))
        return false;
    *hot = (rx_hot_rule){.rule = head->rule, .tagged = tagged};
    tagged->classes = head->classes;
    tagged->tag_count = head->tag_count;
    tagged->register_count = head->register_count;
    tagged->start = head->start;
    tagged->second_start = head->second_start;
    tagged->states.count = head->state_count;
    tagged->edges.count = (size_t)head->state_count * head->classes.count;
    tagged->moves.count = head->move_count;
    tagged->moves_end.count = head->list_count;

    tagged->states.items = TAKE(r, rx_tagged_state, tagged->states.count);
    const uint8_t *visited = TAKE(r, uint8_t, tagged->states.count);
    tagged->edges.items = TAKE(r, rx_tagged_edge, tagged->edges.count);
    tagged->moves.items = TAKE(r, rx_move, tagged->moves.count);
    tagged->moves_end.items = TAKE(r, uint32_t, tagged->moves_end.count);
    if (!tagged->states.items || !visited || !tagged->edges.items || !tagged->moves.items ||
        !tagged->moves_end.items || !moves_hold(tagged) || !states_hold(tagged))
        return false;
    tagged->visited = ALLOCATE(r, atomic_bool, tagged->states.count);
    for (size_t state = 0; tagged->visited && state < tagged->states.count; state++)
        tagged->visited[state] = visited[state] != 0;
    return tagged->visited != NULL;
}

static bool read_captures(reader *r, uint32_t count)
{
    rx_request *request = r->request;
    if (count > (size_t)(r->end - r->at) / sizeof(rx_tagged_head))
        return false;
    request->rules = ALLOCATE(r, rx_hot_rule, count);
    for (; request->rules && request->rule_count < count; request->rule_count++)
        if (!read_rule(r, &request->rules[request->rule_count]))
            return false;
    return request->rules != NULL;
}

/* ---- The writer ---- */

static bool read_forms(reader *r, uint32_t count)
{
    rx_request *request = r->request;
    for (; request->form_count < count; request->form_count++) {
        const relex_form *sent = TAKE(r, relex_form, 1);
        if (!sent || request->form_count == RELEX_MOST_FORMS || sent->size > UINT32_MAX ||
            sent->blank_count > UINT32_MAX)
            return false;
        relex_form *form = memcpy(&request->forms[request->form_count], sent, sizeof *form);
        form->text = TAKE(r, char, form->size);
        form->blanks = TAKE(r, relex_blank, form->blank_count);
        if (!form->text || !form->blanks || !rx_form_is_valid(form))
            return false;
    }
    return true;
}

/* ---- The whole ---- */

static bool head_holds(const rx_request_head *head)
{
    return head->task < RX_TASK_COUNT && head->parts < 1U << RX_PART_COUNT &&
           !(head->has_target && head->task == RX_TASK_COMPILE) &&
           memchr(head->cpu, '\0', sizeof head->cpu) &&
           memchr(head->target, '\0', sizeof head->target);
}

bool request_read(rx_request *request, const rx_request_head *message, rx_arena *arena)
{
    *request = (rx_request){.task = (rx_task)message->task,
                            .parts = message->parts,
                            .cpu = message->cpu,
                            .target = message->has_target ? message->target : NULL};
    reader r = {request, arena, (const char *)(message + 1),
                (const char *)message + message->message.size};
    rx_plan *plan = ALLOCATE(&r, rx_plan, 1);
    request->plan = plan;
    unsigned parts = request->parts;
    bool holds = plan && head_holds(message) &&
                 (!(parts & RX_PART_DIRECT) || read_direct(&r, plan)) &&
                 (!(parts & RX_PART_LANES) || read_fused(&r, &plan->fused)) &&
                 (!(parts & RX_PART_TRACES) || read_traces(&r, message->trace_count)) &&
                 (!(parts & RX_PART_CAPTURES) || read_captures(&r, message->capture_rules)) &&
                 read_forms(&r, message->form_count) && r.at == r.end;
    return holds || fail_because(request, "the request does not hold together");
}
