/* A DFA under its own numbering, without the dead state. */
#include "automata/spelling.h"
#include "automata/stages.h"
#include "inspect/stages.h"

static void draw_edges(rx_page *page, const rx_dfa *dfa, uint32_t state)
{
    rx_byteset drawn = {0};
    for (unsigned first = 0; first < 256; first++) {
        uint32_t target = rx_dfa_step(dfa, state, first);
        if (target == RX_DEAD || rx_byteset_has(&drawn, first))
            continue;
        rx_byteset bytes = {0};
        for (unsigned byte = first; byte < 256; byte++) {
            if (rx_dfa_step(dfa, state, byte) == target)
                rx_byteset_add(&bytes, byte);
        }
        rx_byteset_add_all(&drawn, &bytes);
        rx_spelling label;
        rx_spell_bytes(&label, &bytes);
        rx_page_edge(page, state, target, label.text);
    }
}

static void draw(rx_page *page, const rx_dfa *dfa, const char *name)
{
    rx_page_open_graph(page, name, "circle, width=0.3", true);
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++) {
        if (rx_entry_matters(dfa->start, entry))
            rx_page_start(page, entry, dfa->start[entry]);
    }
    for (uint32_t state = 1; state < dfa->state_count && page->status == RELEX_OK; state++) {
        rx_page_state(page, state, dfa->accept[state]);
        draw_edges(page, dfa, state);
    }
    rx_page_close_graph(page);
}

static void write_stats(rx_page *page, const rx_dfa *dfa)
{
    uint32_t accepting = 0;
    size_t transitions = 0;
    for (uint32_t state = 1; state < dfa->state_count; state++) {
        accepting += dfa->accept[state] != 0;
        for (uint32_t column = 0; column < dfa->classes.count; column++)
            transitions += rx_dfa_row(dfa, state)[column] != RX_DEAD;
    }
    rx_page_printf(page, "states: %u\naccepting: %u\nbyte classes: %u\ntransitions: %zu\n",
                   dfa->state_count - 1, accepting, dfa->classes.count, transitions);
}

static relex_status show_and_free(rx_page *page, rx_dfa *dfa, const char *name)
{
    if (page->view == RELEX_VIEW_STATS)
        write_stats(page, dfa);
    else
        draw(page, dfa, name);
    rx_dfa_free(dfa);
    return RELEX_OK;
}

relex_status rx_show_subsets(rx_page *page)
{
    rx_dfa dfa;
    relex_status status = rx_dfa_build_subsets(&dfa, page->grammar, page->diagnostics);
    return status == RELEX_OK ? show_and_free(page, &dfa, "dfa") : status;
}

relex_status rx_show_minimal(rx_page *page)
{
    rx_dfa dfa;
    relex_status status = rx_dfa_build(&dfa, page->grammar, RX_KEEP_FIRST_RULE, page->diagnostics);
    return status == RELEX_OK ? show_and_free(page, &dfa, "min") : status;
}
