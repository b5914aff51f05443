/* Trailing context: how a scanner finds the token inside a match. If the head or the tail has a
 * fixed length that is arithmetic. Otherwise skeleton/split.c needs an automaton for each. */
#include "automata/stages.h"
#include "gen/generator.h"

#include <stdio.h>

enum { MAX_NAME = 48 };

/* The tree that matches each string of `node` backwards. NULL when memory runs out. */
static const rx_node *reverse(rx_arena *arena, const rx_node *node)
{
    if (node->child_count == 0 || node->letters == 0)
        return node;
    rx_node *copy = RX_NEW(arena, rx_node, 1);
    const rx_node **children = RX_NEW(arena, const rx_node *, node->child_count);
    if (!copy || !children)
        return NULL;
    for (uint32_t i = 0; i < node->child_count; i++) {
        children[i] = reverse(arena, node->children[node->child_count - 1 - i]);
        if (!children[i])
            return NULL;
    }
    *copy = *node;
    copy->children = children;
    return copy;
}

/* Builds the automaton of a grammar whose only rule is `tree`. */
static relex_status build_alone(rx_dfa *dfa, const rx_grammar *whole, uint32_t rule,
                                const rx_node *tree, relex_diagnostics *diagnostics)
{
    static const uint32_t initial = 0;
    const rx_pattern pattern = {.head = tree};
    rx_rule written = whole->spec.rules[rule - 1];
    written.conditions = &initial;
    written.condition_count = 1;

    rx_grammar grammar = *whole;
    grammar.patterns = &pattern;
    grammar.spec.rules = &written;
    grammar.spec.rule_count = grammar.spec.condition_count = 1;
    relex_status status = rx_dfa_build(dfa, &grammar, RX_KEEP_FIRST_RULE, diagnostics);
    if (status == RELEX_ERROR_LIMIT)
        rx_note(diagnostics, written.pattern,
                "in the automata that find where this rule's trailing context starts");
    return status;
}

relex_status rx_gen_build_splits(rx_generator *gen, relex_diagnostics *diagnostics)
{
    const rx_grammar *grammar = gen->grammar;
    relex_status status = RELEX_OK;
    for (uint32_t rule = 1; status == RELEX_OK && rule <= grammar->spec.rule_count; rule++) {
        const rx_pattern *pattern = &grammar->patterns[rule - 1];
        if (!rx_needs_split(pattern))
            continue;
        const rx_node *tail = reverse(&gen->arena, pattern->tail);
        if (!tail || !RX_PUSH(&gen->splits, (rx_split){.rule = rule}))
            return RELEX_ERROR_MEMORY;
        rx_split *split = &gen->splits.items[gen->splits.count - 1];
        status = build_alone(&split->head, grammar, rule, pattern->head, diagnostics);
        if (status == RELEX_OK)
            status = build_alone(&split->reversed_tail, grammar, rule, tail, diagnostics);
    }
    return status;
}

static void write_automaton(rx_generator *gen, const char *part, uint32_t rule, const rx_dfa *dfa)
{
    char classes[MAX_NAME], accepting[MAX_NAME], moves[MAX_NAME];
    snprintf(classes, sizeof classes, "yy_%s_%u_classes", part, rule);
    snprintf(accepting, sizeof accepting, "yy_%s_%u_accepting", part, rule);
    snprintf(moves, sizeof moves, "yy_%s_%u_moves", part, rule);
    rx_gen_write_classes(gen, classes, &dfa->classes);
    rx_write_array(&gen->out, NULL, accepting, dfa->accept, dfa->state_count);
    rx_write_array(&gen->out, "int", moves, dfa->next,
                   (size_t)dfa->state_count * dfa->classes.count);
    rx_write(&gen->out, "static const struct yy_automaton yy_%s_%u = {%u, %u, %u, %s, %s, %s};\n\n",
             part, rule, dfa->state_count, dfa->classes.count, dfa->start[rx_entry(0, false)],
             classes, accepting, moves);
}

void rx_gen_write_splits(rx_generator *gen)
{
    for (size_t i = 0; i < gen->splits.count; i++) {
        const rx_split *split = &gen->splits.items[i];
        write_automaton(gen, "head", split->rule, &split->head);
        write_automaton(gen, "tail", split->rule, &split->reversed_tail);
    }
}

void rx_gen_write_token_lengths(rx_generator *gen)
{
    for (uint32_t rule = 1; rule <= gen->grammar->spec.rule_count; rule++) {
        const rx_pattern *pattern = &gen->grammar->patterns[rule - 1];
        if (!pattern->tail)
            continue;
        rx_write(&gen->out, "    case %u: return ", rule);
        if (rx_needs_split(pattern))
            rx_write(&gen->out, "yy_split_match(&yy_head_%u, &yy_tail_%u, yy_matched%s);\n", rule,
                     rule, gen->needs.reentrant ? ", yyscanner" : "");
        else if (rx_has_fixed_length(pattern->tail))
            rx_write(&gen->out, "yy_matched - %u;\n", pattern->tail->shortest);
        else
            rx_write(&gen->out, "%u;\n", pattern->head->shortest);
    }
}
