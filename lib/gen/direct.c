/* The automaton as code: a label for each state.
 *
 *     yy_state_7:
 *         do yy_c = (unsigned char)*++yy_cp; while (yy_sets[0 + yy_c] & 2);   its own loop
 *         yy_marked = 3; yy_mark = yy_cp;          only if a move leads to a state of no rule
 *         if (yy_c == 46) goto yy_state_9;         a few tests, or a switch
 *         goto yy_stop_3;                          or yy_back_up, in a state of no rule
 *
 * Only the states that budget.c picks have code. A move to any other hands the search over to the
 * tables.
 *
 * The buffer ends with a NUL, and no state moves on one. So the states never test for the end:
 * yy_stop_N and yy_back_up do, once for each token, and hand such a token to the tables. */
#include "gen/generator.h"

#include <string.h>

enum {
    MAX_TESTS = 5,  /* in a row; more become a switch */
    MAX_CASES = 128 /* of an edge; one for nearly every byte is quicker to compile as a test */
};

#define LABEL "        "
#define CODE "            "
#define NEXT_BYTE "yy_c = (unsigned char)*++yy_cp;"

/* How a rule's match is reached. */
enum { BY_STOP = 1, BY_LAST_BYTE = 2, BY_BACKING_UP = 4 };

#define NO_CODE UINT32_MAX

typedef struct edge {
    uint32_t target; /* NO_CODE stands for all the states that have none */
    rx_byteset bytes;
} edge;

typedef struct composer {
    rx_generator *gen;
    const rx_dfa *dfa;
    rx_text *out;
    const uint8_t *code; /* by state: RX_CODE_FOR_ENTRY, RX_CODE_FOR_STATE */
    uint32_t state;      /* the one being written */
    uint8_t *ways;       /* by rule */
    uint32_t *queue;     /* the states that some jump names, in the order found */
    uint32_t queue_size;
    bool *is_queued;
} composer;

/* Lists a state's live moves by target, the narrowest first. */
static unsigned list_edges(const composer *c, edge edges[256])
{
    unsigned count = 0;
    for (unsigned byte = 1; byte < 256; byte++) {
        uint32_t target = rx_dfa_step(c->dfa, c->state, byte);
        if (target == RX_DEAD)
            continue;
        if (!(c->code[target] & RX_CODE_FOR_STATE))
            target = NO_CODE;
        unsigned i = 0;
        while (i < count && edges[i].target != target)
            i++;
        if (i == count)
            edges[count++] = (edge){.target = target};
        rx_byteset_add(&edges[i].bytes, byte);
    }
    for (unsigned i = 1; i < count; i++) {
        edge moved = edges[i];
        unsigned at = i;
        for (; at > 0 && rx_byteset_count(&edges[at - 1].bytes) > rx_byteset_count(&moved.bytes);
             at--)
            edges[at] = edges[at - 1];
        edges[at] = moved;
    }
    return count;
}

static bool is_subset(const rx_byteset *part, const rx_byteset *whole)
{
    for (size_t i = 0; i < RX_COUNT_OF(part->words); i++)
        if (part->words[i] & ~whole->words[i])
            return false;
    return true;
}

/* Finds or adds a bitmap that holds all of `wanted` and no more than `allowed`. A new one takes
 * all that is allowed: for the prefixes of keywords that is the same set, the bytes of a name. */
static size_t choose_set(composer *c, const rx_byteset *wanted, const rx_byteset *allowed)
{
    rx_direct *direct = &c->gen->direct;
    for (size_t i = 0; i < direct->sets.count; i++)
        if (is_subset(wanted, &direct->sets.items[i]) && is_subset(&direct->sets.items[i], allowed))
            return i;
    c->out->failed |= !RX_PUSH(&direct->sets, *allowed);
    return direct->sets.count - 1;
}

/* Writes a test for `wanted`. Earlier tests have taken the bytes in `gone`, which gains these. */
static void write_test(composer *c, const rx_byteset *wanted, rx_byteset *gone)
{
    unsigned first = 1, last = 255;
    while (!rx_byteset_has(wanted, first))
        first++;
    while (!rx_byteset_has(wanted, last))
        last--;
    rx_byteset span = {0};
    rx_byteset_add_range(&span, first, last);
    rx_byteset_add_all(gone, wanted);

    if (first == last) {
        rx_text_printf(c->out, "yy_c == %u", first);
    } else if (is_subset(&span, gone)) {
        rx_text_printf(c->out, "yy_c - %uu <= %uu", first, last - first);
    } else {
        size_t set = choose_set(c, wanted, gone);
        rx_text_printf(c->out, "yy_sets[%zu + yy_c] & %u", set / 8 * 256, 1U << set % 8);
    }
}

static void write_jump(composer *c, uint32_t state)
{
    if (state == NO_CODE) {
        rx_text_printf(c->out, " { yy_state = %u; goto yy_hand_over; }\n", c->state);
        c->gen->needs.partial = true;
        return;
    }
    if (!c->is_queued[state])
        c->queue[c->queue_size++] = state;
    c->is_queued[state] = true;
    rx_text_printf(c->out, " goto yy_state_%u;\n", state);
}

static void write_switch(composer *c, const edge *edges, unsigned count, rx_byteset *gone)
{
    rx_text_printf(c->out, CODE "switch (yy_c) {\n");
    for (unsigned i = 0; i < count; i++) {
        unsigned written = 0;
        for (unsigned byte = 1; byte < 256; byte++) {
            if (!rx_byteset_has(&edges[i].bytes, byte))
                continue;
            const char *gap = written % 8 == 0 ? "\n" CODE : " ";
            rx_text_printf(c->out, "%scase %u:", written == 0 ? CODE : gap, byte);
            written++;
        }
        write_jump(c, edges[i].target);
        rx_byteset_add_all(gone, &edges[i].bytes);
    }
    rx_text_printf(c->out, CODE "default: break;\n" CODE "}\n");
}

/* Branches on yy_c: with a switch for the first `cases` edges, and a test for each other. If no
 * edge takes it, the match is of `rule`, or is the marked one if that is 0. */
static void write_branches(composer *c, const edge *edges, unsigned count, unsigned cases,
                           rx_byteset gone, uint32_t rule)
{
    if (cases > 0)
        write_switch(c, edges, cases, &gone);
    for (unsigned i = cases; i < count; i++) {
        rx_text_printf(c->out, CODE "if (");
        write_test(c, &edges[i].bytes, &gone);
        rx_text_printf(c->out, ")");
        write_jump(c, edges[i].target);
    }
    if (rule) {
        rx_text_printf(c->out, CODE "goto yy_stop_%u;\n", rule);
        c->ways[rule] |= BY_STOP;
    } else {
        rx_text_printf(c->out, CODE "goto yy_back_up;\n");
    }
}

/* Reads the next byte, and the whole run if the state loops. Returns how many edges are left. */
static unsigned write_reading(composer *c, uint32_t state, edge *edges, unsigned count,
                              rx_byteset *gone)
{
    for (unsigned i = 0; i < count; i++) {
        if (edges[i].target != state)
            continue;
        rx_text_printf(c->out, CODE "do " NEXT_BYTE " while (");
        write_test(c, &edges[i].bytes, gone);
        rx_text_printf(c->out, ");\n");
        memmove(&edges[i], &edges[i + 1], (count - i - 1) * sizeof *edges);
        return count - 1;
    }
    rx_text_printf(c->out, CODE NEXT_BYTE "\n");
    return count;
}

static void write_state(composer *c, uint32_t state)
{
    edge edges[256];
    c->state = state;
    unsigned count = list_edges(c, edges);
    uint32_t rule = c->dfa->accept[state];
    rx_text_printf(c->out, LABEL "yy_state_%u:\n", state);
    if (rule && count == 0 && rx_dfa_step(c->dfa, state, 0) == RX_DEAD) {
        rx_text_printf(c->out, CODE "++yy_cp;\n" CODE "goto yy_match_%u;\n", rule);
        c->ways[rule] |= BY_LAST_BYTE;
        return;
    }

    rx_byteset gone = {0};
    count = write_reading(c, state, edges, count, &gone);
    bool may_come_back = false;
    for (unsigned i = 0; rule && i < count; i++)
        may_come_back |= edges[i].target == NO_CODE || !c->dfa->accept[edges[i].target];
    if (may_come_back) {
        rx_text_printf(c->out, CODE "yy_marked = %u;\n" CODE "yy_mark = yy_cp;\n", rule);
        c->ways[rule] |= BY_BACKING_UP;
    }
    unsigned cases = count > MAX_TESTS ? count : 0;
    if (cases > 0 && rx_byteset_count(&edges[count - 1].bytes) > MAX_CASES)
        cases--;
    write_branches(c, edges, count, cases, gone, rule);
}

/* A start state has code of its own, since its byte is already read and its rule does not count. */
static void write_entry(composer *c, uint32_t state)
{
    edge edges[256];
    c->state = state;
    unsigned count = list_edges(c, edges);
    write_branches(c, edges, count, count > MAX_TESTS ? count : 0, (rx_byteset){0}, 0);
}

static void write_entries(composer *c)
{
    const rx_dfa *dfa = c->dfa;
    bool heeds_lines = c->gen->needs.bol;
    if (c->gen->grammar->spec.condition_count == 1 && !heeds_lines) {
        write_entry(c, dfa->start[0]);
        return;
    }
    rx_text_printf(c->out, CODE "switch (YY_G(yy_start)%s) {\n",
                   heeds_lines ? " + YY_AT_BOL()" : "");
    for (uint32_t entry = 0; entry < dfa->entry_count; entry += heeds_lines ? 1 : 2) {
        if (!(c->code[dfa->start[entry]] & RX_CODE_FOR_ENTRY))
            continue;
        rx_text_printf(c->out, CODE "case %u: goto yy_enter_%u;\n", entry + 1, dfa->start[entry]);
    }
    rx_text_printf(c->out, CODE "default: goto yy_by_table;\n" CODE "}\n");
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        if (!(c->code[state] & RX_CODE_FOR_ENTRY))
            continue;
        rx_text_printf(c->out, LABEL "yy_enter_%u:\n", state);
        write_entry(c, state);
    }
}

/* Takes the trailing context off a match. False if that is left to the tables. */
static bool write_trimming(composer *c, const rx_pattern *pattern)
{
    if (!pattern->tail)
        return true;
    if (rx_needs_split(pattern))
        return false;
    if (rx_has_fixed_length(pattern->tail))
        rx_text_printf(c->out, CODE "yy_cp -= %u;\n", pattern->tail->shortest);
    else
        rx_text_printf(c->out,
                       CODE "if (yy_cp - yy_bp > %u + YY_CHECKPOINT_GAP) goto yy_by_table;\n" CODE
                            "yy_cp = yy_bp + %u;\n",
                       pattern->head->shortest, pattern->head->shortest);
    return true;
}

/* Takes the token and runs its action. Where an #if may have left out the label, the switch does.
 */
static void write_way_to_action(composer *c, uint32_t rule)
{
    rx_generator *gen = c->gen;
    rx_text_printf(c->out, CODE "yy_act = %u;\n" CODE "YY_TAKE(%d);\n", rule,
                   gen->needs.lineno && rx_may_hold_newline(gen->grammar, rule));
    gen->direct.jumps_to_action[rule] = !gen->needs.conditional_rules;
    if (gen->direct.jumps_to_action[rule])
        rx_text_printf(c->out, CODE "goto yy_action_%u;\n", rule);
    else
        rx_text_printf(c->out, CODE "goto do_action;\n");
}

static void write_match(composer *c, uint32_t rule)
{
    if (c->ways[rule] & BY_STOP)
        rx_text_printf(c->out,
                       LABEL "yy_stop_%u:\n" CODE "if (YY_UNLIKELY(yy_c == 0)) goto yy_by_table;\n",
                       rule);
    if (c->ways[rule] & (BY_LAST_BYTE | BY_BACKING_UP))
        rx_text_printf(c->out, LABEL "yy_match_%u:\n", rule);
    if (write_trimming(c, &c->gen->grammar->patterns[rule - 1]))
        write_way_to_action(c, rule);
    else
        rx_text_printf(c->out, CODE "goto yy_by_table;\n");
}

/* Writes the end of yy_back_up, and for each rule the way from its match to its action. */
static void write_matches(composer *c)
{
    uint32_t default_rule = rx_default_rule(c->gen);
    rx_text_printf(c->out, CODE "switch (yy_marked) {\n");
    for (uint32_t rule = 1; rule < default_rule; rule++)
        if (c->ways[rule] & BY_BACKING_UP)
            rx_text_printf(c->out, CODE "case %u: goto yy_match_%u;\n", rule, rule);
    rx_text_printf(c->out, CODE "default: break;\n" CODE "}\n");
    write_way_to_action(c, default_rule);
    for (uint32_t rule = 1; rule < default_rule; rule++)
        if (c->ways[rule])
            write_match(c, rule);
}

void rx_gen_compose_direct(rx_generator *gen)
{
    rx_direct *direct = &gen->direct;
    size_t rules = (size_t)rx_default_rule(gen) + 1, states = gen->dfa.state_count;
    composer c = {.gen = gen,
                  .dfa = &gen->dfa,
                  .out = &direct->states,
                  .ways = rx_gen_alloc(gen, rules, sizeof *c.ways),
                  .queue = rx_gen_alloc(gen, states, sizeof *c.queue),
                  .is_queued = rx_gen_alloc(gen, states, sizeof(bool)),
                  .code = rx_gen_choose_code(gen)};
    direct->jumps_to_action = rx_gen_alloc(gen, rules, sizeof(bool));
    if (!c.ways || !c.queue || !c.is_queued || !c.code || !direct->jumps_to_action)
        return;

    write_entries(&c);
    for (uint32_t i = 0; i < c.queue_size; i++)
        write_state(&c, c.queue[i]);
    c.out = &direct->matches;
    write_matches(&c);
    gen->out.text.failed |= direct->states.failed || direct->matches.failed;
}
