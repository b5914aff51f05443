/* Whether a scanner reads each line by itself, so that a caller may leave lines out. */
#include "scanner/scanner.h"

/* An action could carry a condition or some text into the next line, and an error would stop the
 * stream. An empty token may be such an error. */
static bool rules_are_plain(const rx_plan *plan, uint32_t rule_count)
{
    const rx_grammar *grammar = plan->grammar;
    for (uint32_t rule = 1; rule < rule_count; rule++) {
        const rx_pattern *pattern = &grammar->patterns[rule - 1];
        if (grammar->spec.rules[rule - 1].action->effect_count > 0 ||
            (pattern->tail && pattern->head->shortest == 0))
            return false;
    }
    return !grammar->spec.no_default;
}

/* No match, with its look-ahead, goes on after a newline. */
static bool matches_end_at_newlines(const rx_plan *plan)
{
    const rx_table *table = &plan->table;
    for (size_t state = 1; state < plan->dfa.state_count; state++) {
        uint32_t after = table->rows[state * table->row_size + table->column['\n']];
        if (after != RX_DEAD && !table->rows[after + RX_ROW_IS_LAST])
            return false;
    }
    return plan->dfa.state_count > 0;
}

bool relex_scanner_reads_lines(const relex_scanner *scanner)
{
    if (scanner->recognizer)
        return !scanner->record_starts;
    return !scanner->hot && rules_are_plain(scanner->plan, relex_scanner_rule_count(scanner)) &&
           matches_end_at_newlines(scanner->plan);
}
