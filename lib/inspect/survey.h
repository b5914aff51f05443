/* The DFA as the checks see it: with every rule kept, and a shortest example for each state. */
#ifndef RX_INSPECT_SURVEY_H
#define RX_INSPECT_SURVEY_H

#include "automata/dfa.h"
#include "regex/grammar.h"

/* A way from an entry to a state. There is one of no bytes, one of one byte and one of more for
 * each state that has such ways, since a scanner treats the three differently. */
typedef struct rx_path {
    uint32_t state, length;
    uint32_t before; /* the path without its last byte; for a path of no bytes, the entry */
    uint8_t byte;
} rx_path;

typedef struct rx_survey {
    const rx_grammar *grammar;
    relex_diagnostics *diagnostics;
    bool flex_is_silent; /* flex would not warn of anything that the survey finds */
    rx_dfa dfa;
    RX_ARRAY(rx_path) paths; /* the shortest first */
    rx_arena arena;          /* for the checks' own use */
} rx_survey;

/* False when memory runs out. */
bool rx_survey_find_paths(rx_survey *survey);

/* All 256 bytes, those that read best in an example first. */
void rx_bytes_by_legibility(uint8_t *bytes);

/* Appends the path's bytes in quotes; of a long one, the end. */
void rx_survey_quote(const rx_survey *survey, const rx_path *path, rx_text *out);

/* Appends "rule 2 (line 7)". */
void rx_survey_name_rule(const rx_survey *survey, uint32_t rule, rx_text *out);

static inline rx_span rx_survey_rule_at(const rx_survey *survey, uint32_t rule)
{
    return survey->grammar->spec.rules[rule - 1].pattern;
}

/* Reports the message, and frees it. False if it ran out of memory. */
bool rx_survey_report(const rx_survey *survey, relex_severity severity, rx_span at,
                      rx_text *message);

/* Whether flex's scanner might keep every rule that matches, and not only the first. Then flex says
 * nothing of hidden rules or of unmatched input. */
bool rx_flex_may_keep_all_rules(const rx_grammar *grammar);

/* Whether flex's scanner might know only ASCII. */
bool rx_flex_may_be_7_bit(const rx_spec *spec);

/* The checks. Each is false when memory runs out. */
bool rx_check_hidden_rules(rx_survey *survey);
bool rx_check_unmatched_input(rx_survey *survey);
bool rx_check_backing_up(rx_survey *survey);

#endif
