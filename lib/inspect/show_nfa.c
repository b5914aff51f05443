/* The two NFAs as a textbook draws them, before they are trimmed. */
#include "automata/closure.h"
#include "automata/passes.h"
#include "automata/spelling.h"
#include "inspect/stages.h"

typedef struct picture {
    rx_page *page;
    const rx_nfa *nfa;
    uint32_t *number;  /* [node]: the state that it is shown as, + 1 */
    uint32_t *node_of; /* [state] */
    uint32_t count;
    rx_closure closure;
} picture;

static uint32_t state_of(picture *p, uint32_t node)
{
    if (p->number[node] == 0) {
        p->node_of[p->count] = node;
        p->number[node] = ++p->count;
    }
    return p->number[node] - 1;
}

static void draw_letter(picture *p, uint32_t from, uint32_t to, const rx_nfa_node *letter)
{
    rx_spelling label;
    rx_spell_bytes(&label, rx_nfa_label(p->nfa, letter->label));
    rx_page_edge(p->page, from, to, label.text);
}

/* States are numbered as a breadth-first search meets them. */
static void draw_thompson(picture *p)
{
    for (uint32_t entry = 0; entry < p->nfa->entry_count; entry++) {
        if (rx_entry_matters(p->nfa->start, entry))
            rx_page_start(p->page, entry, state_of(p, p->nfa->start[entry]));
    }
    for (uint32_t state = 0; state < p->count && p->page->status == RELEX_OK; state++) {
        const rx_nfa_node *node = &p->nfa->nodes.items[p->node_of[state]];
        rx_page_state(p->page, state, node->type == RX_NFA_FINAL ? node->rule : 0);
        if (node->type == RX_NFA_LETTER)
            draw_letter(p, state, state_of(p, node->next), node);
        if (node->type == RX_NFA_FORK && node->next != RX_NOWHERE)
            rx_page_edge(p->page, state, state_of(p, node->next), NULL);
        if (node->type == RX_NFA_FORK && node->other != RX_NOWHERE)
            rx_page_edge(p->page, state, state_of(p, node->other), NULL);
    }
}

/* Writes out a shared set: an edge to each of its letters, which is labelled as that letter is. */
static void draw_glushkov_state(picture *p, uint32_t state, uint32_t next)
{
    rx_closure *set = &p->closure;
    rx_closure_expand(set, &next, 1);
    rx_sort_numbers(set->letters, set->letter_count, set->spare);
    rx_page_state(p->page, state, set->first_rule);
    for (uint32_t i = set->letter_count; i-- > 0;)
        draw_letter(p, state, state_of(p, set->letters[i]), &p->nfa->nodes.items[set->letters[i]]);
}

/* The letters are states 1 to n, as the spec has them. The first start is 0; others follow n. */
static void draw_glushkov(picture *p)
{
    const rx_nfa *nfa = p->nfa;
    p->count = 1;
    for (size_t node = nfa->nodes.count; node-- > 0;) {
        if (nfa->nodes.items[node].type == RX_NFA_LETTER)
            state_of(p, (uint32_t)node);
    }
    for (uint32_t entry = 0, state = 0; entry < nfa->entry_count; entry++) {
        if (!rx_entry_matters(nfa->start, entry))
            continue;
        rx_page_start(p->page, entry, state);
        draw_glushkov_state(p, state, nfa->start[entry]);
        state = RX_MAX(state, nfa->letter_count) + 1;
    }
    for (uint32_t state = 1; state <= nfa->letter_count && p->page->status == RELEX_OK; state++)
        draw_glushkov_state(p, state, nfa->nodes.items[p->node_of[state]].next);
}

static relex_status draw(rx_page *page, const rx_nfa *nfa, bool thompson)
{
    rx_arena arena = {0};
    picture p = {.page = page,
                 .nfa = nfa,
                 .number = RX_NEW(&arena, uint32_t, nfa->nodes.count),
                 .node_of = RX_NEW(&arena, uint32_t, nfa->nodes.count)};
    bool ready = p.number && p.node_of && rx_closure_init(&p.closure, nfa, &arena);
    if (ready) {
        rx_page_open_graph(page, thompson ? "thompson" : "glushkov", "circle, width=0.3", true);
        (thompson ? draw_thompson : draw_glushkov)(&p);
        rx_page_close_graph(page);
    }
    rx_arena_free(&arena);
    return ready ? RELEX_OK : RELEX_ERROR_MEMORY;
}

static void write_stats(rx_page *page, const rx_nfa *nfa, bool thompson)
{
    uint32_t forks = 0;
    uint32_t fork_edges = 0;
    for (size_t i = RX_NOWHERE + 1; i < nfa->nodes.count; i++) {
        const rx_nfa_node *node = &nfa->nodes.items[i];
        if (node->type == RX_NFA_FORK) {
            forks++;
            fork_edges += (node->next != RX_NOWHERE) + (node->other != RX_NOWHERE);
        }
    }
    rx_page_printf(page, "states: %u\nletters: %u\n%s: %u\n", nfa->state_count, nfa->letter_count,
                   thompson ? "empty edges" : "unions", thompson ? fork_edges : forks);
}

static relex_status show_nfa(rx_page *page, relex_construction construction)
{
    bool thompson = construction == RELEX_CONSTRUCTION_THOMPSON;
    rx_nfa *nfa = NULL;
    relex_status status = rx_nfa_construct(&nfa, page->grammar, construction, page->diagnostics);
    if (nfa && page->view == RELEX_VIEW_STATS)
        write_stats(page, nfa, thompson);
    else if (nfa)
        status = draw(page, nfa, thompson);
    rx_nfa_free(nfa);
    return status;
}

relex_status rx_show_thompson(rx_page *page)
{
    return show_nfa(page, RELEX_CONSTRUCTION_THOMPSON);
}

relex_status rx_show_glushkov(rx_page *page)
{
    return show_nfa(page, RELEX_CONSTRUCTION_GLUSHKOV);
}
