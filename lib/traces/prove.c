/* Each step is a breadth-first search over pairs of a product state and what the step itself keeps
 * track of. The search may cover texts that the step would fail, which can only make a proof fail.
 * It lets a run or a seek end after any byte, for one, and does not count a walk's steps. */
#include "traces/prove.h"

#include <stdlib.h>
#include <string.h>

typedef struct node {
    rx_proof_state state;
    uint32_t walk;
    uint32_t history;        /* bit i: pair[0] stood i + 1 bytes back */
    uint32_t is_placeholder; /* the text so far is that one byte */
    uint32_t offset;         /* in a box; elsewhere 0 at the start and 1 after it */
} node;

typedef struct search {
    const rx_trace *trace;
    const rx_trace_step *step;
    rx_proof_product *product;
    rx_interner nodes;
    rx_words exits;
    bool failed;
} search;

static rx_tag_set tags_at(const rx_trace *trace, uint32_t index, uint32_t offset,
                          rx_tag_presence presence)
{
    rx_tag_set tags = {{0}};
    for (uint32_t i = 0; i < trace->tag_count; i++) {
        rx_trace_tag tag = trace->tags[i];
        if (tag.presence == presence &&
            (presence == RX_TAG_UNSET || (tag.step == index && tag.offset == offset)))
            rx_byteset_add(&tags, i);
    }
    return tags;
}

static void visit(search *s, node next)
{
    if (next.walk == RX_WALK_REJECTS || next.state == RX_PROOF_UNREACHED)
        return;
    s->failed |= next.state == RX_PROOF_WRONG || --*s->product->budget < 0 ||
                 rx_intern(&s->nodes, &next, sizeof next) == RX_NO_ID;
}

static node node_at(const search *s, size_t number)
{
    return *(const node *)s->nodes.keys.items[number].bytes;
}

static void add_exit(search *s, rx_proof_state state)
{
    s->failed |= !RX_PUSH(&s->exits, state);
}

static void visit_successors(search *s, node from, const rx_byteset *bytes, bool is_walked)
{
    const rx_trace_step *step = s->step;
    rx_proof_edge edge = {0};
    node last = {0};
    for (unsigned byte = rx_byteset_next(bytes, 0); byte < 256 && !s->failed;
         byte = rx_byteset_next(bytes, byte + 1)) {
        node next = {.walk = is_walked ? s->trace->walks.items[from.walk + byte] : from.walk};
        next.offset = step->type == RX_STEP_BOX ? from.offset + 1 : 1;
        next.is_placeholder = step->placeholder && from.offset == 0 && byte == step->placeholder;
        if (step->type == RX_STEP_SEEK) {
            if (byte == step->pair[1] && (from.history >> (step->gap - 1) & 1))
                continue;
            next.history = (from.history << 1 | (byte == step->pair[0])) % (1U << step->gap);
        }
        if (next.walk == RX_WALK_REJECTS)
            continue;
        if (!rx_byteset_has(&edge.bytes, byte))
            edge = rx_proof_follow(s->product, from.state, byte);
        next.state = edge.target;
        if (memcmp(&next, &last, sizeof next) != 0)
            visit(s, last = next);
    }
}

static void search_box(search *s, uint32_t index)
{
    const rx_trace_step *step = s->step;
    for (size_t number = 0; number < s->nodes.keys.count && !s->failed; number++) {
        node from = node_at(s, number);
        if (from.offset == step->longest) {
            if (from.walk == RX_WALK_ACCEPTS)
                add_exit(s, from.state);
            continue;
        }
        rx_tag_set tags = tags_at(s->trace, index, from.offset, RX_TAG_SET);
        from.state = rx_proof_set_tags(s->product, from.state, &tags);
        rx_byteset bytes = {{0}};
        rx_byteset_add_range(&bytes, step->least[from.offset], step->most[from.offset]);
        visit_successors(s, from, &bytes, step->walked >> from.offset & 1);
    }
}

/* A walk reads on after a short run, so it may accept unless the byte that ends the run rejects. */
static bool may_accept_at_end(const search *s, uint32_t walk)
{
    for (unsigned byte = 0; walk != RX_WALK_ACCEPTS && byte < 256; byte++)
        if (!rx_byteset_has(&s->step->bytes, byte) &&
            s->trace->walks.items[walk + byte] != RX_WALK_REJECTS)
            return true;
    return walk == RX_WALK_ACCEPTS;
}

static rx_proof_state after_run(const search *s, rx_proof_state state)
{
    return s->step->type == RX_STEP_RUN ? rx_proof_exclude(s->product, state, &s->step->bytes)
                                        : state;
}

/* A node is first met at its least depth, where the most bytes may still follow. */
static void search_run(search *s)
{
    const rx_trace_step *step = s->step;
    rx_byteset bytes = step->type == RX_STEP_REST ? rx_all_bytes() : step->bytes;
    if (s->trace->within_line)
        rx_byteset_remove(&bytes, '\n');
    size_t depth_ends = s->nodes.keys.count;
    uint32_t depth = 0;
    for (size_t number = 0; number < s->nodes.keys.count && !s->failed; number++) {
        if (number == depth_ends) {
            depth++;
            depth_ends = s->nodes.keys.count;
        }
        node from = node_at(s, number);
        if ((depth > 0 || step->shortest == 0) && !from.is_placeholder &&
            may_accept_at_end(s, from.walk))
            add_exit(s, after_run(s, from.state));
        if (depth < step->longest)
            visit_successors(s, from, &bytes, step->walked != 0);
    }
}

static void follow_placeholder(search *s, rx_proof_state state, rx_tag_set optional)
{
    for (uint32_t tag = 0; tag < s->trace->tag_count; tag += 2)
        if (rx_byteset_has(&optional, tag))
            rx_byteset_add(&optional, tag + 1);
    state = rx_proof_unset_tags(s->product, state, &optional);
    state = rx_proof_follow(s->product, state, s->step->placeholder).target;
    add_exit(s,
             rx_byteset_has(&s->step->bytes, s->step->placeholder) ? after_run(s, state) : state);
}

rx_proof_state rx_trace_start_state(const rx_trace *trace, rx_proof_product *product)
{
    rx_tag_set unset = tags_at(trace, 0, 0, RX_TAG_UNSET);
    return rx_proof_unset_tags(product, rx_proof_start(product), &unset);
}

rx_proof_state rx_trace_prove_step(const rx_trace *trace, rx_proof_product *product, uint32_t index,
                                   rx_proof_state before)
{
    rx_tag_set tags = tags_at(trace, index, 0, RX_TAG_SET);
    before = rx_proof_set_tags(product, before, &tags);
    if (index == trace->step_count)
        return before;

    search s = {trace, &trace->steps[index], .product = product};
    rx_tag_set optional = tags_at(trace, index, 0, RX_TAG_OPTIONAL);
    if (s.step->placeholder)
        follow_placeholder(&s, before, optional);
    visit(&s, (node){.state = rx_proof_set_tags(product, before, &optional),
                     .walk = s.step->walked ? s.step->walk_start : RX_WALK_ACCEPTS});
    if (s.step->type == RX_STEP_BOX)
        search_box(&s, index);
    else
        search_run(&s);
    rx_proof_state after =
        s.failed ? RX_PROOF_WRONG : rx_proof_union(product, s.exits.items, s.exits.count);
    rx_interner_free(&s.nodes);
    free(s.exits.items);
    return after;
}

/* A lex rule never makes an empty token, so a trace that settles the rule must read a byte. */
static bool may_be_empty(const rx_trace *trace)
{
    for (uint32_t i = 0; i < trace->step_count; i++)
        if (trace->steps[i].shortest > 0)
            return false;
    return true;
}

bool rx_trace_prove(const rx_trace *trace, rx_proof_product *product)
{
    if (!rx_trace_is_well_formed(trace) || trace->rule != product->rule ||
        trace->tag_count != product->machine.tag_count ||
        (product->machine.program->within_line && !trace->within_line) ||
        (product->follows_scanner && (!trace->within_line || may_be_empty(trace))))
        return false;
    rx_proof_state state = rx_trace_start_state(trace, product);
    for (uint32_t index = 0; index <= trace->step_count; index++)
        state = rx_trace_prove_step(trace, product, index, state);
    return (rx_proof_claims(product, state) & trace->claims) == trace->claims;
}
