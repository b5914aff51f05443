#include "filter/filter.h"

#include "support/interner.h"

#include <stdlib.h>

/* Besides a key, a clause is worth searching for only if it is rare, and quick to check. */
enum { LEAST_FURTHER_RARITY = 12, MOST_FURTHER_LITERALS = 64 };

/* A key that twice as many rules share counts as so much less rare. */
enum { RARITY_PER_DOUBLING = 4 };

typedef struct numbered_clause {
    const uint32_t *literals;
    uint32_t count;
} numbered_clause;

typedef struct rx_filter_rule {
    numbered_clause clauses[RX_MOST_CLAUSES]; /* the key first */
    uint32_t count;
    uint32_t key_reach;
} filter_rule;

/* Distinct literals, numbered. All zeros is empty. */
typedef struct literal_list {
    rx_interner numbers;
    RX_ARRAY(rx_literal) literals;
    RX_ARRAY(uint32_t) uses;
} literal_list;

typedef struct builder {
    const rx_grammar *grammar;
    rx_arena *arena;
    rx_cpu_level cpu;
    literal_list all; /* of every clause */
    literal_list searched;
    literal_list keys[RX_MOST_CLAUSES];
} builder;

/* Writes the literals' numbers, unless `numbers` is NULL. */
static bool add_clause(literal_list *list, const rx_clause *clause, uint32_t *numbers)
{
    for (uint32_t i = 0; i < clause->count; i++) {
        uint32_t id = rx_intern(&list->numbers, &clause->literals[i], sizeof(rx_literal));
        if (id == RX_NO_ID ||
            (id == list->literals.count &&
             (!RX_PUSH(&list->literals, clause->literals[i]) || !RX_PUSH(&list->uses, 0))))
            return false;
        list->uses.items[id]++;
        if (numbers)
            numbers[i] = id;
    }
    return true;
}

static void free_list(literal_list *list)
{
    rx_interner_free(&list->numbers);
    free(list->literals.items);
    free(list->uses.items);
}

static bool build_set(const builder *b, rx_literal_set *set, const literal_list *list)
{
    return rx_literal_set_build(set, list->literals.items, (uint32_t)list->literals.count, b->cpu,
                                b->arena);
}

static int worth_as_key(const builder *b, const rx_clause *clause)
{
    int worth = clause->rarity;
    uint32_t first = rx_interner_find(&b->all.numbers, clause->literals, sizeof(rx_literal));
    for (uint32_t uses = b->all.uses.items[first]; uses > 1; uses /= 2)
        worth -= RARITY_PER_DOUBLING;
    return worth;
}

static bool add_rule(builder *b, filter_rule *rule, rx_clauses needs)
{
    uint32_t key = 0;
    for (uint32_t i = 1; i < needs.count; i++)
        if (worth_as_key(b, &needs.clauses[i]) > worth_as_key(b, &needs.clauses[key]))
            key = i;
    for (uint32_t i = 0; i < RX_MOST_CLAUSES && needs.count > 0; i++) {
        const rx_clause *clause = &needs.clauses[(key + i) % needs.count];
        if (!add_clause(&b->keys[i], clause, NULL))
            return false;
        if (i > 0 && (i >= needs.count || clause->rarity < LEAST_FURTHER_RARITY ||
                      clause->count > MOST_FURTHER_LITERALS))
            continue;
        uint32_t *numbers = RX_NEW(b->arena, uint32_t, clause->count);
        if (!numbers || !add_clause(&b->searched, clause, numbers))
            return false;
        rule->key_reach = needs.clauses[key].reach;
        rule->clauses[rule->count++] = (numbered_clause){numbers, clause->count};
    }
    return true;
}

/* Lists for each literal the rules whose key has it, by counting them first. */
static bool index_keys(const builder *b, rx_filter *filter)
{
    size_t literal_count = b->searched.literals.count;
    uint32_t *first = RX_NEW(b->arena, uint32_t, literal_count + 1);
    if (!first)
        return false;
    for (uint32_t rule = 0; rule < filter->rule_count; rule++)
        for (uint32_t i = 0; i < filter->rules[rule].clauses[0].count; i++)
            first[filter->rules[rule].clauses[0].literals[i]]++;
    for (size_t literal = 1; literal <= literal_count; literal++)
        first[literal] += first[literal - 1];
    uint32_t *rules = RX_NEW(b->arena, uint32_t, first[literal_count]);
    for (uint32_t rule = 0; rules && rule < filter->rule_count; rule++)
        for (uint32_t i = 0; i < filter->rules[rule].clauses[0].count; i++)
            rules[--first[filter->rules[rule].clauses[0].literals[i]]] = rule;
    filter->first_keyed = first;
    filter->keyed_rules = rules;
    return rules != NULL;
}

static rx_clauses needs_of(const rx_grammar *grammar, uint32_t index)
{
    bool is_off = grammar->options->value[RELEX_OPTION_FILTER] == RELEX_USE_NEVER;
    return is_off ? (rx_clauses){0} : grammar->patterns[index].needs;
}

static bool build(builder *b, rx_filter *filter)
{
    uint32_t count = filter->rule_count = b->grammar->spec.rule_count;
    filter_rule *rules = RX_NEW(b->arena, filter_rule, count);
    uint64_t *unfiltered = RX_NEW(b->arena, uint64_t, count / 64 + 1);
    bool fits = rules && unfiltered;
    uint32_t fewest_clauses = RX_MOST_CLAUSES;
    uint32_t most_clauses = 0;
    for (uint32_t rule = 0; fits && rule < count; rule++) {
        rx_clauses needs = needs_of(b->grammar, rule);
        for (uint32_t i = 0; fits && i < needs.count; i++)
            fits = add_clause(&b->all, &needs.clauses[i], NULL);
        unfiltered[rule / 64] |= (uint64_t)(needs.count == 0) << (rule % 64);
        fewest_clauses = RX_MIN(fewest_clauses, needs.count);
        most_clauses = RX_MAX(most_clauses, needs.count);
    }
    for (uint32_t rule = 0; fits && rule < count; rule++)
        fits = add_rule(b, &rules[rule], needs_of(b->grammar, rule));
    filter->rules = rules;
    filter->unfiltered = unfiltered;
    filter->keys_tell_all = fits && count == 1 && rules[0].count == 1;
    for (uint32_t i = 0; fits && fewest_clauses > 0 && i < most_clauses; i++)
        if (i == 0 || b->keys[i].literals.count <= RX_FEW_LITERALS)
            fits = build_set(b, &filter->keys[filter->key_set_count++], &b->keys[i]);
    return fits && build_set(b, &filter->literals, &b->searched) && index_keys(b, filter);
}

const rx_filter *rx_filter_build(const rx_grammar *grammar, rx_arena *arena)
{
    builder b = {.grammar = grammar, .arena = arena, .cpu = rx_options_cpu_level(grammar->options)};
    rx_filter *filter = RX_NEW(arena, rx_filter, 1);
    bool fits = filter && build(&b, filter);
    free_list(&b.all);
    free_list(&b.searched);
    for (size_t i = 0; i < RX_MOST_CLAUSES; i++)
        free_list(&b.keys[i]);
    return fits ? filter : NULL;
}

/* ---- Candidates ---- */

static bool has_further_clauses(const filter_rule *rule, const uint32_t *seen)
{
    for (uint32_t i = 1; i < rule->count; i++) {
        bool has_one = false;
        for (uint32_t at = 0; at < rule->clauses[i].count; at++)
            has_one |= seen[rule->clauses[i].literals[at]] != 0;
        if (!has_one)
            return false;
    }
    return true;
}

static bool make_room(const rx_filter *filter, rx_candidates *c)
{
    size_t literal_count = filter->literals.count + (size_t)1;
    if (!RX_RESERVE(&c->rules, filter->rule_count) || !RX_RESERVE(&c->starts, filter->rule_count) ||
        !RX_RESERVE(&c->found, literal_count) ||
        !RX_RESERVE(&c->bits, filter->rule_count / 64 + 1) || !RX_RESERVE(&c->seen, literal_count))
        return false;
    while (c->seen.count < literal_count)
        c->seen.items[c->seen.count++] = 0;
    return true;
}

bool rx_filter_list(const rx_filter *filter, rx_candidates *candidates, const uint8_t *text,
                    uint32_t size)
{
    if (!make_room(filter, candidates))
        return false;
    uint32_t *seen = candidates->seen.items;
    uint32_t *found = candidates->found.items;
    uint64_t *bits = candidates->bits.items;
    uint32_t word_count = filter->rule_count / 64 + 1;
    for (uint32_t word = 0; word < word_count; word++)
        bits[word] = filter->unfiltered[word];
    uint32_t found_count = filter->literals.count > 0
                               ? rx_literal_set_find_all(&filter->literals, text, size, seen, found)
                               : 0;
    for (uint32_t i = 0; i < found_count; i++) {
        for (uint32_t at = filter->first_keyed[found[i]]; at < filter->first_keyed[found[i] + 1];
             at++) {
            uint32_t rule = filter->keyed_rules[at];
            uint64_t bit = UINT64_C(1) << (rule % 64);
            if ((bits[rule / 64] & bit) || !has_further_clauses(&filter->rules[rule], seen))
                continue;
            bits[rule / 64] |= bit;
            uint32_t place = seen[found[i]];
            candidates->starts.items[rule] = place - RX_MIN(place, filter->rules[rule].key_reach);
        }
    }
    for (uint32_t i = 0; i < found_count; i++)
        seen[found[i]] = 0;
    size_t count = 0;
    for (uint32_t word = 0; word < word_count; word++) {
        for (uint64_t rest = filter->unfiltered[word]; rest != 0; rest &= rest - 1)
            candidates->starts.items[64 * word + (uint32_t)__builtin_ctzll(rest)] = 0;
        for (uint64_t rest = bits[word]; rest != 0; rest &= rest - 1)
            candidates->rules.items[count++] = 64 * word + (uint32_t)__builtin_ctzll(rest) + 1;
    }
    candidates->rules.count = count;
    return true;
}

void rx_candidates_free(rx_candidates *candidates)
{
    free(candidates->rules.items);
    free(candidates->starts.items);
    free(candidates->seen.items);
    free(candidates->found.items);
    free(candidates->bits.items);
    *candidates = (rx_candidates){0};
}
