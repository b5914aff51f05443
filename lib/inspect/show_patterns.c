/* The minimal DFA as patterns: for each entry and rule, the strings on which that rule wins. */
#include "automata/eliminate.h"
#include "automata/spelling.h"
#include "automata/stages.h"
#include "inspect/stages.h"

#include <string.h>

/* A lone rule comes out as a pattern and nothing else, ready to be read again. */
static void write_alone(rx_page *page, const rx_languages *languages)
{
    rx_spelling nothing;
    rx_spell_bytes(&nothing, &(rx_byteset){0});
    rx_page_printf(page, "%s%s\n", page->grammar->patterns[0].at_line_start ? "^" : "",
                   languages->list.count > 0 ? languages->list.items[0].pattern : nothing.text);
}

static bool opens_entry(const rx_languages *languages, size_t i)
{
    return i == 0 || languages->list.items[i].entry != languages->list.items[i - 1].entry;
}

static void write_list(rx_page *page, const rx_languages *languages)
{
    for (size_t i = 0; i < languages->list.count; i++) {
        const rx_language *language = &languages->list.items[i];
        if (opens_entry(languages, i)) {
            rx_page_entry(page, language->entry);
            rx_page_printf(page, "\n");
        }
        rx_page_printf(page, "  ");
        rx_page_rule(page, language->rule);
        rx_page_printf(page, ": %s\n", language->pattern);
    }
}

/* What elimination leaves of the automaton: one edge from a start to each rule. */
static void draw(rx_page *page, const rx_languages *languages)
{
    uint32_t start = 0;
    uint32_t state_count = 0;
    rx_page_open_graph(page, "regex", "circle, width=0.3", true);
    for (size_t i = 0; i < languages->list.count; i++) {
        const rx_language *language = &languages->list.items[i];
        if (opens_entry(languages, i)) {
            start = state_count++;
            rx_page_start(page, language->entry, start);
        }
        rx_page_state(page, state_count, language->rule);
        rx_page_edge(page, start, state_count++, language->pattern);
    }
    rx_page_close_graph(page);
}

static void write_stats(rx_page *page, const rx_languages *languages)
{
    size_t bytes = 0;
    for (size_t i = 0; i < languages->list.count; i++)
        bytes += strlen(languages->list.items[i].pattern);
    rx_page_printf(page, "patterns: %zu\nbytes: %zu\n", languages->list.count, bytes);
}

static void write_languages(rx_page *page, const rx_languages *languages)
{
    const rx_spec *spec = &page->grammar->spec;
    if (page->view == RELEX_VIEW_STATS)
        write_stats(page, languages);
    else if (page->view == RELEX_VIEW_DOT)
        draw(page, languages);
    else if (spec->rule_count == 1 && spec->condition_count == 1)
        write_alone(page, languages);
    else
        write_list(page, languages);
}

relex_status rx_show_patterns(rx_page *page)
{
    rx_dfa dfa;
    rx_languages languages = {0};
    relex_status status = rx_dfa_build(&dfa, page->grammar, RX_KEEP_FIRST_RULE, page->diagnostics);
    if (status == RELEX_OK)
        status = rx_dfa_languages(&languages, &dfa, page->grammar, page->diagnostics);
    if (status == RELEX_OK)
        write_languages(page, &languages);
    rx_languages_free(&languages);
    rx_dfa_free(&dfa);
    return status;
}
