/* Writes the cases of yylex's switch. They keep the order of the spec, and so does the code between
 * the rules, which may define macros for the actions after it. */
#include "gen/generator.h"

#include <stdlib.h>

/* A rule, the <<EOF>> rule of a condition, or (with no action) code between the rules. */
typedef struct item {
    rx_span code;
    const rx_action *action;
    uint32_t rule;      /* 0 if it is none */
    uint32_t condition; /* of an <<EOF>> rule */
    uint32_t order;     /* breaks ties */
} item;

static int compare_items(const void *left, const void *right)
{
    const item *a = left, *b = right;
    if (a->code.start != b->code.start)
        return a->code.start < b->code.start ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static size_t list_items(const rx_spec *spec, item *items)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < spec->rule_count; i++) {
        const rx_action *action = spec->rules[i].action;
        items[count++] = (item){.code = action->code, .action = action, .rule = i + 1};
    }
    for (uint32_t i = 0; i < spec->condition_count; i++) {
        const rx_action *action = spec->conditions[i].at_end;
        if (action)
            items[count++] = (item){.code = action->code, .action = action, .condition = i};
    }
    for (uint32_t i = 0; i < spec->code_count; i++)
        if (spec->code[i].place == RX_CODE_BETWEEN)
            items[count++] = (item){.code = spec->code[i].text};
    for (uint32_t i = 0; i < count; i++)
        items[i].order = i;
    qsort(items, count, sizeof *items, compare_items);
    return count;
}

/* What such an action gives back is unchanged, so the scanner need not read it in full again. */
static bool only_gives_back(const rx_action *action)
{
    for (uint32_t i = 0; !action->needs_host && i < action->effect_count; i++)
        if (action->effects[i].type == RX_EFFECT_LESS)
            return true;
    return false;
}

static void write_rule_labels(rx_generator *gen, uint32_t rule)
{
    rx_write(&gen->out, "            case %u:\n", rule);
    if (gen->needs.direct && gen->direct.jumps_to_action[rule])
        rx_write(&gen->out, "            yy_action_%u:\n", rule);
}

static void open_action(rx_generator *gen, bool is_match)
{
    rx_write(&gen->out, "                {%s\n", is_match ? " YY_RULE_SETUP" : "");
}

static void close_action(rx_generator *gen, const char *last_statement)
{
    rx_write(&gen->out, "                %s}\n                YY_BREAK\n", last_statement);
}

/* Writes the items that share one action. */
static void write_case(rx_generator *gen, const item *first, const item *end)
{
    bool is_match = false;
    for (const item *at = first; at < end; at++) {
        if (at->rule == 0) {
            rx_write(&gen->out, "            case YY_STATE_EOF(%u):\n", at->condition);
            continue;
        }
        write_rule_labels(gen, at->rule);
        is_match = true;
    }
    open_action(gen, is_match);
    if (only_gives_back(first->action))
        rx_write(&gen->out, "                YY_TEXT_STAYS_INTACT;\n");
    rx_write_code(&gen->out, first->code);
    close_action(gen, "");
}

static void write_default_case(rx_generator *gen)
{
    write_rule_labels(gen, rx_default_rule(gen));
    open_action(gen, true);
    close_action(gen, gen->grammar->spec.no_default
                          ? "YY_FATAL_ERROR(\"scanner jammed: no rule matches the input\"); "
                          : "ECHO; ");
}

void rx_gen_write_actions(rx_generator *gen)
{
    const rx_spec *spec = &gen->grammar->spec;
    item *items = rx_gen_alloc(
        gen, (size_t)spec->rule_count + spec->condition_count + spec->code_count, sizeof *items);
    if (!items)
        return;
    const item *end = items + list_items(spec, items);
    for (const item *first = items, *next = NULL; first < end; first = next) {
        next = first + 1;
        while (first->action && next < end && next->action == first->action)
            next++;
        if (first->action)
            write_case(gen, first, next);
        else
            rx_write_code(&gen->out, first->code);
    }
    write_default_case(gen);
}
