/* Each language is cut out of the DFA before its states are eliminated: those that the entry
 * reaches and from which the rule can win. So a keyword among thousands costs only its letters. */
#include "automata/eliminate.h"

#include "automata/gnfa.h"
#include "automata/incoming.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct elimination {
    const rx_dfa *dfa;
    const rx_grammar *grammar;
    relex_diagnostics *diagnostics;
    rx_languages *result;
    uint64_t bytes_left;
    rx_incoming incoming;
    rx_byteset class_bytes[256];

    uint32_t *reached_by;               /* [state]: the last entry to reach it, + 1 */
    uint32_t *first_final, *next_final; /* for each rule, a list of the reached states it wins */
    uint32_t *queue;
    uint32_t *inner; /* [state]: its number in the generalised NFA, or 0 */
} elimination;

static void reach(elimination *e, uint32_t entry)
{
    const rx_dfa *dfa = e->dfa;
    uint32_t count = 0;
    e->queue[count++] = dfa->start[entry];
    e->reached_by[RX_DEAD] = e->reached_by[dfa->start[entry]] = entry + 1;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t state = e->queue[i];
        e->next_final[state] = e->first_final[dfa->accept[state]];
        e->first_final[dfa->accept[state]] = state;
        for (uint32_t column = 0; column < dfa->classes.count; column++) {
            uint32_t target = rx_dfa_row(dfa, state)[column];
            if (e->reached_by[target] != entry + 1)
                e->queue[count++] = target;
            e->reached_by[target] = entry + 1;
        }
    }
}

/* Queues the states of one language, the final ones first, and returns how many there are. */
static uint32_t cut_out(elimination *e, rx_language language)
{
    uint32_t count = 0;
    for (uint32_t state = e->first_final[language.rule]; state != RX_DEAD;
         state = e->next_final[state]) {
        e->inner[state] = 1;
        e->queue[count++] = state;
    }
    e->first_final[language.rule] = RX_DEAD;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *from = &e->incoming.from[e->queue[i]];
        for (uint32_t at = from[0]; at < from[1]; at++) {
            uint32_t source = rx_edge_source(e->incoming.edges[at]);
            if (e->reached_by[source] == language.entry + 1 && e->inner[source] == 0) {
                e->inner[source] = 1;
                e->queue[count++] = source;
            }
        }
    }
    for (uint32_t i = 0; i < count; i++)
        e->inner[e->queue[i]] = RX_GNFA_FIRST_INNER + count - 1 - i;
    return count;
}

static void copy_edges_into(const elimination *e, uint32_t state, rx_gnfa *gnfa, rx_terms *terms)
{
    const uint32_t *edge = e->incoming.edges + e->incoming.from[state];
    const uint32_t *end = e->incoming.edges + e->incoming.from[state + 1];
    while (edge < end) {
        uint32_t source = rx_edge_source(*edge);
        rx_byteset bytes = {0};
        for (; edge < end && rx_edge_source(*edge) == source; edge++)
            rx_byteset_add_all(&bytes, &e->class_bytes[rx_edge_class(*edge)]);
        if (e->inner[source] != 0)
            rx_gnfa_add(gnfa, e->inner[source], e->inner[state], rx_term_bytes(terms, &bytes));
    }
}

static relex_status reduce(elimination *e, rx_language language, rx_terms *terms, uint32_t *term)
{
    uint32_t count = cut_out(e, language);
    rx_gnfa *gnfa = rx_gnfa_new(terms, RX_GNFA_FIRST_INNER + count);
    if (!gnfa)
        return RELEX_ERROR_MEMORY;
    rx_gnfa_add(gnfa, RX_GNFA_SOURCE, e->inner[e->dfa->start[language.entry]], RX_EMPTY_TERM);
    for (uint32_t i = count; i-- > 0;) {
        uint32_t state = e->queue[i];
        copy_edges_into(e, state, gnfa, terms);
        if (e->dfa->accept[state] == language.rule)
            rx_gnfa_add(gnfa, e->inner[state], RX_GNFA_SINK, RX_EMPTY_TERM);
    }
    for (uint32_t i = 0; i < count; i++)
        e->inner[e->queue[i]] = 0;
    /* Edges can outgrow the result before they fuse, so they get some slack. */
    const uint64_t slack = 4096;
    relex_status status = rx_gnfa_reduce(gnfa, e->bytes_left + slack, term);
    rx_gnfa_free(gnfa);
    return status;
}

static relex_status add_language(elimination *e, rx_language language)
{
    const int64_t *limits = e->grammar->options->value;
    rx_span at = e->grammar->spec.rules[language.rule - 1].pattern;
    rx_terms terms = rx_terms_new((uint32_t)limits[RELEX_OPTION_MAX_REPEAT]);
    uint32_t term = RX_EMPTY_TERM;
    relex_status status = reduce(e, language, &terms, &term);
    rx_term_extent extent = rx_term_extent_of(&terms, term);
    if (status == RELEX_ERROR_LIMIT || (status == RELEX_OK && extent.size > e->bytes_left)) {
        status =
            rx_fail(e->diagnostics, RELEX_ERROR_LIMIT, at,
                    "the DFA as a pattern passes the limit of %" PRId64 " bytes (max-regex-bytes)",
                    limits[RELEX_OPTION_MAX_REGEX_BYTES]);
    } else if (status == RELEX_OK && extent.nesting > limits[RELEX_OPTION_MAX_NESTING]) {
        status =
            rx_fail(e->diagnostics, RELEX_ERROR_LIMIT, at,
                    "the DFA as a pattern nests deeper than the limit of %" PRId64 " (max-nesting)",
                    limits[RELEX_OPTION_MAX_NESTING]);
    } else if (status == RELEX_OK) {
        e->bytes_left -= extent.size;
        language.pattern = rx_term_spell(&terms, term, &e->result->arena);
        if (!language.pattern || !RX_PUSH(&e->result->list, language))
            status = RELEX_ERROR_MEMORY;
    }
    rx_terms_free(&terms);
    return status;
}

static relex_status add_entry(elimination *e, uint32_t entry)
{
    relex_status status = RELEX_OK;
    reach(e, entry);
    for (uint32_t rule = 1; status == RELEX_OK && rule <= e->grammar->spec.rule_count; rule++) {
        if (e->first_final[rule] != RX_DEAD)
            status = add_language(e, (rx_language){.entry = entry, .rule = rule});
    }
    return status;
}

static bool prepare(elimination *e, rx_arena *arena)
{
    uint32_t count = e->dfa->state_count;
    for (unsigned byte = 0; byte < 256; byte++)
        rx_byteset_add(&e->class_bytes[e->dfa->classes.of[byte]], byte);
    e->reached_by = RX_NEW(arena, uint32_t, count);
    e->first_final = RX_NEW(arena, uint32_t, e->grammar->spec.rule_count + 1);
    e->next_final = RX_NEW(arena, uint32_t, count);
    e->queue = RX_NEW(arena, uint32_t, count);
    e->inner = RX_NEW(arena, uint32_t, count);
    return e->reached_by && e->first_final && e->next_final && e->queue && e->inner &&
           rx_incoming_init(&e->incoming, e->dfa, RX_OMIT_DEAD, arena);
}

relex_status rx_dfa_languages(rx_languages *languages, const rx_dfa *dfa, const rx_grammar *grammar,
                              relex_diagnostics *diagnostics)
{
    *languages = (rx_languages){0};
    rx_arena arena = {0};
    elimination e = {.dfa = dfa,
                     .grammar = grammar,
                     .diagnostics = diagnostics,
                     .result = languages,
                     .bytes_left = (uint64_t)grammar->options->value[RELEX_OPTION_MAX_REGEX_BYTES]};
    relex_status status = prepare(&e, &arena) ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (uint32_t entry = 0; status == RELEX_OK && entry < dfa->entry_count; entry++) {
        if (rx_entry_matters(dfa->start, entry))
            status = add_entry(&e, entry);
    }
    rx_arena_free(&arena);
    return status;
}

void rx_languages_free(rx_languages *languages)
{
    free(languages->list.items);
    rx_arena_free(&languages->arena);
    *languages = (rx_languages){0};
}
