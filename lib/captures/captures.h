/* Finds the captures inside a token that the DFA has already fixed.
 *
 *   tree -> program (an NFA with priorities) -> tagged DFA -> native code
 *
 * Each of the last three can be run, in time linear in the token, with the same result. */
#ifndef RX_CAPTURES_CAPTURES_H
#define RX_CAPTURES_CAPTURES_H

#include "captures/tagged.h"
#include "regex/grammar.h"

typedef struct rx_rule_captures {
    const rx_capture *list;
    const relex_field *fields; /* for each capture, its field without the text */
    uint32_t count;            /* if 0, so is all the rest */
    size_t scratch_words;      /* the working memory that a search needs */
    rx_program program;
    rx_tagged *tagged; /* NULL past the budget, and if a token may differ from its match */
} rx_rule_captures;

/* Immutable but for the notes of visits, and points into the grammar. */
typedef struct rx_captures {
    rx_rule_captures *rules; /* of rule n at [n] */
    uint32_t rule_count;     /* with rule 0 */
    rx_arena arena;
} rx_captures;

/* Leaves NULL if no rule has a capture. */
relex_status rx_captures_build(rx_captures **captures, const rx_grammar *grammar,
                               relex_diagnostics *diagnostics);
void rx_captures_free(rx_captures *captures);

/* Native code for the captures of any rule. For capture i it writes bounds[2 * i] and
 * bounds[2 * i + 1], from the token's start, or RX_UNSET if it took no part.
 * False if the rule was not compiled, or if the token turned out not to match it. */
typedef bool rx_capture_fn(uint32_t rule, const uint8_t *token, uint32_t size, uint32_t *bounds);

/* It may read this many bytes that end with the token, even if the token is shorter. */
enum { RX_CAPTURE_REACH = 64 };

static inline bool rx_captures_run_native(rx_capture_fn *code, uint32_t rule, const uint8_t *token,
                                          uint32_t size, uint32_t *bounds)
{
    if (size >= RX_CAPTURE_REACH)
        return code(rule, token, size, bounds);
    uint8_t padded[RX_CAPTURE_REACH + 1] = {0};
    uint8_t *copy = padded + RX_CAPTURE_REACH - size;
    if (size > 0)
        memcpy(copy, token, size);
    return code(rule, copy, size, bounds);
}

/* The same without native code. The bounds lie in `scratch`, which needs no clearing.
 * NULL if the token turned out not to match. */
const uint32_t *rx_captures_find(const rx_rule_captures *rule, const uint8_t *token, uint32_t size,
                                 uint32_t *scratch);

#endif
