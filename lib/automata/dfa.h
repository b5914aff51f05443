/* A deterministic automaton for all the rules of a grammar.
 *
 * It matches a pattern and its trailing context together, and knows nothing of the default rule. A
 * start state accepts if a rule matches the empty string, but scanners only look for acceptance
 * after they have read a byte. */
#ifndef RX_AUTOMATA_DFA_H
#define RX_AUTOMATA_DFA_H

#include "automata/classes.h"
#include "relex/relex.h"
#include "support/arena.h"
#include "support/array.h"

/* In a minimal DFA this is the only state from which no rule can be matched. */
enum { RX_DEAD = 0 };

/* A token starts at an entry: a start condition, at the start of a line or not. */
static inline uint32_t rx_entry(uint32_t condition, bool at_line_start)
{
    return 2 * condition + at_line_start;
}

static inline uint32_t rx_entry_condition(uint32_t entry)
{
    return entry / 2;
}

static inline bool rx_entry_is_at_line_start(uint32_t entry)
{
    return entry % 2 != 0;
}

/* False if no rule starts at the entry, or if being at the start of a line changes nothing. */
static inline bool rx_entry_matters(const uint32_t *start, uint32_t entry)
{
    return start[entry] != RX_DEAD &&
           (!rx_entry_is_at_line_start(entry) || start[entry] != start[entry - 1]);
}

typedef struct rx_dfa {
    rx_classes classes;
    uint32_t state_count; /* with the dead state */
    uint32_t entry_count;
    uint32_t *next;   /* [state * classes.count + class] */
    uint32_t *accept; /* [state]: the earliest rule matched, or 0 */
    uint32_t *start;  /* [entry]; may be RX_DEAD */

    /* With RX_KEEP_ALL_RULES, state s matches rules[rules_from[s]] up to rules[rules_from[s + 1]],
     * ascending. Otherwise both are NULL. */
    uint32_t *rules_from, *rules;
} rx_dfa;

typedef enum rx_acceptance { RX_KEEP_FIRST_RULE, RX_KEEP_ALL_RULES } rx_acceptance;

/* Accepts a DFA of all zeros, which is also what a failed build leaves. */
void rx_dfa_free(rx_dfa *dfa);

static inline const uint32_t *rx_dfa_row(const rx_dfa *dfa, uint32_t state)
{
    return dfa->next + (size_t)state * dfa->classes.count;
}

/* The rules kept for the state, under either acceptance. */
static inline const uint32_t *rx_dfa_rules(const rx_dfa *dfa, uint32_t state, uint32_t *count)
{
    if (!dfa->rules) {
        *count = dfa->accept[state] != 0;
        return &dfa->accept[state];
    }
    *count = dfa->rules_from[state + 1] - dfa->rules_from[state];
    return dfa->rules + dfa->rules_from[state];
}

static inline uint32_t rx_dfa_step(const rx_dfa *dfa, uint32_t state, unsigned byte)
{
    return rx_dfa_row(dfa, state)[dfa->classes.of[byte]];
}

#endif
