/* %option anywhere="A,B" names kinds that a host is to search for even inside other tokens.
 *
 * A host that asks gets an exclusive start condition "anywhere A" for each, which holds the kind's
 * rules of INITIAL and no others. Scanning in it finds the kind at any place. */
#include "spec/reader.h"

#include <stdio.h>
#include <string.h>

static bool returns(const rx_rule *rule, const char *kind)
{
    return rule->action->kind && strcmp(rule->action->kind, kind) == 0;
}

/* The copies only return their kind, so that a scan stays in the condition. */
static void add_condition(rx_reader *reader, const char *kind, rx_span at, size_t rule_count)
{
    rx_report *report = reader->report;
    size_t size = sizeof "anywhere " + strlen(kind);
    char *name = RX_MAKE(report, char, size);
    uint32_t *condition = RX_MAKE(report, uint32_t, 1);
    rx_action *action = RX_MAKE(report, rx_action, 1);
    if (!name || !condition || !action)
        return;
    snprintf(name, size, "anywhere %s", kind);
    *condition = (uint32_t)reader->conditions.count;
    *action = (rx_action){.code = {at.source, at.end, at.end}, .kind = kind};
    rx_declare_condition(reader, name, at, true);
    for (size_t i = 0; i < rule_count && *condition < reader->conditions.count; i++) {
        rx_rule rule = reader->rules.items[i];
        if (returns(&rule, kind) && rule.condition_count > 0 && rule.conditions[0] == 0)
            RX_APPEND(report, &reader->rules, (rx_rule){rule.pattern, condition, 1, action});
    }
}

static void read_kind(rx_reader *reader, const char *kind, rx_span at, size_t rule_count)
{
    bool is_known = false;
    for (size_t i = 0; i < rule_count; i++)
        is_known |= returns(&reader->rules.items[i], kind);
    if (!is_known)
        rx_report_error(reader->report, at, "no rule returns the kind '%s'", kind);
    else if (reader->report->options->value[RELEX_OPTION_SEARCH_CONDITIONS])
        add_condition(reader, kind, at, rule_count);
}

void rx_apply_anywhere(rx_reader *reader)
{
    size_t rule_count = reader->rules.count;
    for (size_t i = 0; i < reader->directives.count; i++) {
        rx_directive directive = reader->directives.items[i];
        if (strcmp(directive.name, "anywhere") != 0)
            continue;
        for (const char *at = directive.value;
             !reader->report->stopped && *(at += strspn(at, ", "));) {
            size_t size = strcspn(at, ", ");
            const char *kind = rx_report_copy(reader->report, at, size);
            if (kind)
                read_kind(reader, kind, directive.at, rule_count);
            at += size;
        }
    }
}
