/* Where a stage is written. Output leaves in pieces as it is made, and a failure sticks. */
#ifndef RX_INSPECT_PAGE_H
#define RX_INSPECT_PAGE_H

#include "regex/grammar.h"

typedef struct rx_page {
    const rx_grammar *grammar;
    relex_view view;
    relex_diagnostics *diagnostics;
    relex_write_fn *write;
    void *context;
    rx_text pending;
    relex_status status;
} rx_page;

void rx_page_printf(rx_page *page, const char *format, ...) RX_PRINTF(2, 3);

/* Text that must stay text: inside the quotes of DOT, and on a terminal. */
void rx_page_text(rx_page *page, const char *text);

/* "rule 2 (NAME)", and "INITIAL, at the start of a line". */
void rx_page_rule(rx_page *page, uint32_t rule);
void rx_page_entry(rx_page *page, uint32_t entry);

/* What stands before and after the nodes in DOT; nothing in another view. */
void rx_page_open_graph(rx_page *page, const char *name, const char *node_shape, bool sideways);
void rx_page_close_graph(rx_page *page);

/* Sends what is pending, frees it, and returns the page's status. */
relex_status rx_page_finish(rx_page *page);

/* ---- Automata, as text or DOT: first the starts, then each state followed by its edges ------ */

void rx_page_start(rx_page *page, uint32_t entry, uint32_t state);

/* `rule` is 0 if the state does not accept. */
void rx_page_state(rx_page *page, uint32_t state, uint32_t rule);

/* Without a label the edge reads nothing. */
void rx_page_edge(rx_page *page, uint32_t from, uint32_t to, const char *label);

#endif
