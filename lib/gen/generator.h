/* The state of one run of the generator, and the passes that share it.
 *
 * Every scanner has compact tables and a matcher that runs them. The direct style adds the same
 * automaton, or its likeliest states, as code. That handles ordinary tokens and hands the rest to
 * the matcher. So refills, NULs, REJECT and the linear bound are each written once, in the
 * skeleton.
 *
 * Running out of memory while writing sticks in the writer's text, and is noticed at the end. */
#ifndef RX_GEN_GENERATOR_H
#define RX_GEN_GENERATOR_H

#include "automata/dfa.h"
#include "gen/needs.h"
#include "gen/writer.h"
#include "regex/grammar.h"

/* The automaton as code. It is composed first, since the tables and the actions depend on it. */
typedef struct rx_direct {
    rx_text states, matches;
    RX_ARRAY(rx_byteset) sets; /* those that the states test with a bitmap */
    bool *jumps_to_action;     /* by rule */
} rx_direct;

/* A start state has code of its own, apart from that which a move to it runs. */
enum { RX_CODE_FOR_ENTRY = 1, RX_CODE_FOR_STATE = 2 };

typedef struct rx_split {
    uint32_t rule;
    rx_dfa head, reversed_tail;
} rx_split;

typedef struct rx_generator {
    const rx_grammar *grammar;
    rx_needs needs;
    rx_dfa dfa;
    rx_direct direct;
    RX_ARRAY(rx_split) splits;
    rx_writer out;
    rx_arena arena;
} rx_generator;

/* The rule that echoes an unmatched byte comes after the spec's own. */
static inline uint32_t rx_default_rule(const rx_generator *gen)
{
    return gen->grammar->spec.rule_count + 1;
}

/* Zeroed. When memory runs out, returns NULL and marks the output as failed. */
static inline void *rx_gen_alloc(rx_generator *gen, size_t count, size_t size)
{
    void *memory = rx_arena_alloc(&gen->arena, RX_MAX(count, 1), size);
    gen->out.text.failed |= !memory;
    return memory;
}

/* template.c: writes a file of the skeleton. */
void rx_gen_expand(rx_generator *gen, const char *file_name);

/* parts.c: writes what the skeleton includes as YY_GENERATED(name). */
void rx_gen_write_part(rx_generator *gen, const char *name);

/* tables.c */
void rx_gen_write_tables(rx_generator *gen);
void rx_gen_write_classes(rx_generator *gen, const char *name, const rx_classes *classes);

/* budget.c: marks what gets code, by state. NULL when memory runs out. */
const uint8_t *rx_gen_choose_code(rx_generator *gen);

/* direct.c */
void rx_gen_compose_direct(rx_generator *gen);

/* actions.c */
void rx_gen_write_actions(rx_generator *gen);

/* trailing.c */
relex_status rx_gen_build_splits(rx_generator *gen, relex_diagnostics *diagnostics);
void rx_gen_write_splits(rx_generator *gen);
void rx_gen_write_token_lengths(rx_generator *gen);

#endif
