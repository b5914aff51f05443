/* The subset construction.
 *
 * The letters of one state carry few distinct labels, so most byte classes have the same successor
 * there. The classes are first sorted into groups, by which of those labels hold them, and the
 * successor's kernel (closure.h) is made once for each group. Groups form a tree: a child is the
 * part of its parent that one more label holds, so the path to the root lists a group's labels. The
 * root's classes lead to the dead state. */
#include "automata/closure.h"
#include "automata/passes.h"

#include <stdlib.h>

typedef struct label_info {
    const uint8_t *classes;
    uint32_t class_count;
    uint32_t state;  /* the last in which it was met */
    uint32_t letter; /* its first there, as an index into the closure's letters */
} label_info;

typedef struct group {
    uint32_t parent, label;
    uint32_t child, child_label; /* the newest child */
    uint32_t target;
} group;

typedef struct subset {
    const rx_nfa *nfa;
    rx_budget *budget;
    rx_acceptance acceptance;
    rx_arena arena;
    rx_closure closure;
    rx_interner kernels; /* by state */
    RX_ARRAY(uint32_t) next, accept, rules_from, rules;

    label_info *labels;
    uint32_t *same_label; /* [letter of the closure]: the next with its label, or RX_NO_ID */
    RX_ARRAY(group) groups;
    uint32_t group_of[256];
} subset;

static bool list_classes_of_labels(subset *s)
{
    const rx_classes *classes = &s->nfa->classes;
    uint8_t sample[256] = {0};
    for (unsigned byte = 0; byte < 256; byte++)
        sample[classes->of[byte]] = (uint8_t)byte;
    for (uint32_t label = 0; label < s->nfa->labels.keys.count; label++) {
        uint8_t held[256];
        uint32_t count = 0;
        for (uint32_t column = 0; column < classes->count; column++) {
            if (rx_byteset_has(rx_nfa_label(s->nfa, label), sample[column]))
                held[count++] = (uint8_t)column;
        }
        s->labels[label] = (label_info){rx_arena_copy(&s->arena, held, count), count, RX_NO_ID, 0};
        if (!s->labels[label].classes)
            return false;
    }
    return true;
}

static bool split_groups(subset *s, uint32_t label)
{
    label_info info = s->labels[label];
    if (!RX_RESERVE(&s->groups, s->groups.count + info.class_count))
        return false;
    for (uint32_t i = 0; i < info.class_count; i++) {
        uint32_t *member = &s->group_of[info.classes[i]];
        group *parent = &s->groups.items[*member];
        if (parent->child_label != label) {
            parent->child_label = label;
            parent->child = (uint32_t)s->groups.count++;
            s->groups.items[parent->child] = (group){*member, label, 0, RX_NO_ID, RX_NO_ID};
        }
        *member = parent->child;
    }
    s->budget->spent.steps += info.class_count / 4;
    return true;
}

static bool group_classes(subset *s, uint32_t state)
{
    s->groups.count = 0;
    if (!RX_PUSH(&s->groups, (group){.child_label = RX_NO_ID, .target = RX_DEAD}))
        return false;
    for (uint32_t i = 0; i < s->closure.letter_count; i++) {
        uint32_t label = s->nfa->nodes.items[s->closure.letters[i]].label;
        label_info *info = &s->labels[label];
        bool met = info->state == state;
        if (!met && !split_groups(s, label))
            return false;
        s->same_label[i] = met ? info->letter : RX_NO_ID;
        info->state = state;
        info->letter = i;
    }
    return true;
}

static uint32_t state_of_kernel(subset *s)
{
    rx_kernel_end(&s->closure);
    return rx_budget_intern(s->budget, &s->kernels, s->closure.kernel, s->closure.kernel_size);
}

static uint32_t follow_group(subset *s, const group *member)
{
    const rx_nfa_node *nodes = s->nfa->nodes.items;
    rx_kernel_begin(&s->closure);
    for (; member != s->groups.items; member = &s->groups.items[member->parent]) {
        for (uint32_t i = s->labels[member->label].letter; i != RX_NO_ID; i = s->same_label[i])
            rx_kernel_add(&s->closure, nodes[s->closure.letters[i]].next);
    }
    return state_of_kernel(s);
}

static bool add_row(subset *s)
{
    uint32_t width = s->nfa->classes.count;
    if (!RX_RESERVE(&s->next, s->next.count + width))
        return false;
    uint32_t *row = s->next.items + s->next.count;
    s->next.count += width;
    for (uint32_t column = 0; column < width; column++) {
        group *member = &s->groups.items[s->group_of[column]];
        s->group_of[column] = 0;
        if (member->target == RX_NO_ID) {
            member->target = follow_group(s, member);
            if (member->target == RX_NO_ID)
                return false;
        }
        row[column] = member->target;
    }
    return true;
}

static bool add_acceptance(subset *s)
{
    rx_closure *closure = &s->closure;
    if (!RX_PUSH(&s->accept, closure->first_rule))
        return false;
    if (s->acceptance == RX_KEEP_FIRST_RULE)
        return true;
    if (!RX_RESERVE(&s->rules, s->rules.count + closure->rule_count + 1))
        return false;
    rx_sort_numbers(closure->rules, closure->rule_count, closure->spare);
    for (uint32_t i = 0; i < closure->rule_count; i++)
        s->rules.items[s->rules.count++] = closure->rules[i];
    s->budget->spent.members += closure->rule_count;
    return RX_PUSH(&s->rules_from, (uint32_t)s->rules.count);
}

static bool prepare(subset *s)
{
    s->labels = RX_NEW(&s->arena, label_info, s->nfa->labels.keys.count);
    s->same_label = RX_NEW(&s->arena, uint32_t, s->nfa->letter_count);
    return s->labels && s->same_label && list_classes_of_labels(s) &&
           rx_closure_init(&s->closure, s->nfa, &s->arena) && state_of_kernel(s) == RX_DEAD &&
           (s->acceptance == RX_KEEP_FIRST_RULE || RX_PUSH(&s->rules_from, 0));
}

static relex_status explore(subset *s, uint32_t *start)
{
    if (!start || !prepare(s))
        return RELEX_ERROR_MEMORY;
    for (uint32_t entry = 0; entry < s->nfa->entry_count; entry++) {
        rx_kernel_begin(&s->closure);
        rx_kernel_add(&s->closure, s->nfa->start[entry]);
        start[entry] = state_of_kernel(s);
        if (start[entry] == RX_NO_ID)
            return RELEX_ERROR_MEMORY;
    }
    for (uint32_t state = 0; state < s->kernels.keys.count; state++) {
        rx_key kernel = s->kernels.keys.items[state];
        rx_closure_expand(&s->closure, kernel.bytes, kernel.size / sizeof(uint32_t));
        s->budget->spent.steps += s->closure.visited;
        if (!add_acceptance(s) || !group_classes(s, state) || !add_row(s))
            return RELEX_ERROR_MEMORY;
        if (rx_budget_is_overdrawn(s->budget))
            return RELEX_ERROR_LIMIT;
    }
    return RELEX_OK;
}

relex_status rx_subset(rx_dfa *dfa, const rx_nfa *nfa, rx_acceptance acceptance, rx_budget *budget)
{
    subset s = {.nfa = nfa, .budget = budget, .acceptance = acceptance};
    uint32_t *start = calloc(nfa->entry_count, sizeof *start);
    relex_status status = explore(&s, start);
    *dfa = (rx_dfa){.classes = nfa->classes,
                    .state_count = (uint32_t)s.accept.count,
                    .entry_count = nfa->entry_count,
                    .next = s.next.items,
                    .accept = s.accept.items,
                    .start = start,
                    .rules_from = s.rules_from.items,
                    .rules = s.rules.items};
    if (status != RELEX_OK)
        rx_dfa_free(dfa);
    free(s.groups.items);
    rx_interner_free(&s.kernels);
    rx_arena_free(&s.arena);
    return status;
}
