/* A walk goes through the pattern in order, and keeps the strings that the text just before this
 * place must end with. A character, a small set or a choice of strings extends them. Anything else
 * ends them, and they become a clause. A choice between larger things needs one clause of each. */
#include "regex/perl/literals.h"

#include "support/ascii.h"

#include <stdlib.h>
#include <string.h>
#include <unistr.h>

enum {
    MOST_SET_MEMBERS = 4,
    MOST_COMBINATIONS = 16, /* that come of multiplying strings out */
    MOST_STRINGS = 1 << 18, /* of a clause */
    LEAST_RARITY = 3,
    SURE_RARITY = 40 /* a literal that is rarer than this is no better */
};

/* Two ASCII letters have a third case beyond ASCII. */
enum { LONG_S = 0x17F, KELVIN_SIGN = 0x212A };

typedef RX_ARRAY(rx_literal) strings;

typedef struct clause {
    strings literals;
    int rarity;
    uint32_t reach;
} clause;

/* All zeros is ready. */
typedef struct walk {
    strings open;   /* none stands for the empty string */
    uint32_t reach; /* the most bytes that a match can have before this place */
    clause best[RX_MOST_CLAUSES];
    uint32_t count;
} walk;

static void visit(rx_report *report, walk *w, const rx_syntax *node);

static rx_literal empty_literal(void)
{
    rx_literal literal = {.size = 0};
    memset(literal.bytes, 0xFF, sizeof literal.bytes);
    memset(literal.fold, 0xFF, sizeof literal.fold);
    return literal;
}

static rx_literal literal_of(uint32_t character, bool caseless)
{
    rx_literal literal = empty_literal();
    literal.size = (uint32_t)RX_MAX(u8_uctomb(literal.bytes, character, RX_LONGEST_LITERAL), 0);
    memset(literal.fold, caseless ? 0x20 : 0, literal.size);
    return literal;
}

/* What does not fit is left out. */
static rx_literal joined(rx_literal first, const rx_literal *second)
{
    uint32_t added = RX_MIN(second->size, RX_LONGEST_LITERAL - first.size);
    memcpy(first.bytes + first.size, second->bytes, added);
    memcpy(first.fold + first.size, second->fold, added);
    first.size += added;
    return first;
}

/* The chances of the literals add up. */
static int rarity_of(const strings *literals)
{
    uint64_t chance = 0;
    for (size_t i = 0; i < literals->count; i++) {
        int rarity = 0;
        for (uint32_t at = 0; at < literals->items[i].size; at++)
            rarity += rx_byte_rarity(literals->items[i].bytes[at]);
        chance += UINT64_C(1) << (SURE_RARITY - RX_MIN(rarity, SURE_RARITY));
    }
    return chance > 0 ? SURE_RARITY - (63 - __builtin_clzll(chance)) : 0;
}

static uint32_t sum(uint64_t a, uint64_t b)
{
    return (uint32_t)RX_MIN(a + b, RX_UNBOUNDED);
}

/* The most bytes that a node can match. */
static uint32_t longest(const rx_syntax *node)
{
    if (node->type == RX_SYNTAX_SET) {
        size_t count = node->set->range_count;
        return count > 0 && node->set->ranges[count - 1].last > RX_LAST_ASCII ? 4 : 1;
    }
    uint32_t most = 0;
    for (uint32_t i = 0; node->type != RX_SYNTAX_LOOK && i < node->child_count; i++) {
        uint32_t one = longest(node->children[i]);
        most = node->type == RX_SYNTAX_CHOICE ? RX_MAX(most, one) : sum(most, one);
    }
    return node->type == RX_SYNTAX_REPEAT ? sum((uint64_t)most * node->repeat.most, 0) : most;
}

static bool same_strings(const strings *a, const strings *b)
{
    return a->count == b->count && memcmp(a->items, b->items, a->count * sizeof *a->items) == 0;
}

/* Takes the strings over, and keeps them if they are among the rarest. Of two that are equally rare
 * the later is preferred, since patterns tend to start with what all the lines of a log share. */
static void add_clause(walk *w, strings *literals, uint32_t reach)
{
    clause new = {*literals, rarity_of(literals), reach};
    *literals = (strings){0};
    bool is_wanted = new.rarity >= LEAST_RARITY;
    for (uint32_t i = 0; is_wanted && i < w->count; i++)
        is_wanted = !same_strings(&w->best[i].literals, &new.literals);
    for (uint32_t i = 0; is_wanted && i < w->count; i++) {
        if (new.rarity < w->best[i].rarity)
            continue;
        clause displaced = w->best[i];
        w->best[i] = new;
        new = displaced;
    }
    if (is_wanted && w->count < RX_MOST_CLAUSES)
        w->best[w->count++] = new;
    else
        free(new.literals.items);
}

static void end_strings(walk *w)
{
    add_clause(w, &w->open, w->reach);
}

static void free_walk(walk *w)
{
    for (uint32_t i = 0; i < w->count; i++)
        free(w->best[i].literals.items);
    free(w->open.items);
}

/* Replaces the strings by each of them followed by each of the endings. */
static void multiply(rx_report *report, strings *starts, const strings *endings)
{
    if (starts->count == 0 && !RX_APPEND(report, starts, empty_literal()))
        return;
    size_t count = starts->count;
    if (!rx_report_allocated(report, RX_RESERVE(starts, count * endings->count)))
        return;
    for (size_t e = endings->count; e-- > 0;)
        for (size_t s = 0; s < count; s++)
            starts->items[e * count + s] = joined(starts->items[s], &endings->items[e]);
    starts->count = count * endings->count;
}

static bool are_full(const strings *literals)
{
    for (size_t i = 0; i < literals->count; i++)
        if (literals->items[i].size < RX_LONGEST_LITERAL)
            return false;
    return true;
}

static bool may_multiply(const strings *starts, const strings *endings)
{
    return starts->count <= 1 || endings->count == 1 ||
           starts->count * endings->count <= MOST_COMBINATIONS;
}

/* ---- Parts that are a few strings ---- */

static bool is_third_case(const rx_characters *set, uint32_t character)
{
    char letter = character == LONG_S ? 's' : 'k';
    return (character == LONG_S || character == KELVIN_SIGN) &&
           rx_characters_hold(set, letter, letter) &&
           rx_characters_hold(set, letter ^ 0x20, letter ^ 0x20);
}

/* The third cases are left out here, and rx_find_literals makes up for that. */
static bool spell_set(rx_report *report, const rx_characters *set, strings *out)
{
    size_t members = 0;
    for (const rx_range *range = set->ranges; range < set->ranges + set->range_count; range++) {
        for (uint32_t c = range->first; c <= range->last; c++) {
            bool caseless = rx_is_letter((int)c) && rx_characters_hold(set, c ^ 0x20, c ^ 0x20);
            if ((caseless && rx_is_upper((int)c)) || is_third_case(set, c))
                continue;
            if (++members > MOST_SET_MEMBERS || !RX_APPEND(report, out, literal_of(c, caseless)))
                return false;
        }
    }
    return members > 0 && !set->holds_invalid;
}

static bool spell(rx_report *report, const rx_syntax *node, strings *out);

static bool spell_sequence(rx_report *report, const rx_syntax *node, strings *out)
{
    strings all = {0};
    strings one = {0};
    bool is_few = RX_APPEND(report, &all, empty_literal());
    for (uint32_t i = 0; is_few && i < node->child_count; i++) {
        one.count = 0;
        is_few = spell(report, node->children[i], &one) && may_multiply(&all, &one);
        if (is_few && !are_full(&all))
            multiply(report, &all, &one);
    }
    for (size_t i = 0; is_few && i < all.count; i++)
        is_few = RX_APPEND(report, out, all.items[i]);
    free(all.items);
    free(one.items);
    return is_few && !report->stopped;
}

/* Appends the strings that a node matches, unless they are too many. One that has been cut short is
 * full, so nothing is ever joined to it. */
static bool spell(rx_report *report, const rx_syntax *node, strings *out)
{
    switch (node->type) {
    case RX_SYNTAX_SET: return spell_set(report, node->set, out);
    case RX_SYNTAX_ANCHOR:
    case RX_SYNTAX_KEEP:
    case RX_SYNTAX_LOOK: return RX_APPEND(report, out, empty_literal());
    case RX_SYNTAX_SEQUENCE: return spell_sequence(report, node, out);
    case RX_SYNTAX_REPEAT:
        if (node->repeat.most != 1 ||
            (node->repeat.least == 0 && !RX_APPEND(report, out, empty_literal())))
            return false;
        break;
    default: break;
    }
    for (uint32_t i = 0; i < node->child_count; i++)
        if (!spell(report, node->children[i], out) || out->count > MOST_STRINGS)
            return false;
    return true;
}

/* False if the node is not a few strings. */
static bool extend(rx_report *report, walk *w, const rx_syntax *node)
{
    strings endings = {0};
    bool is_few = spell(report, node, &endings);
    /* Strings that are rare already gain nothing by becoming more. */
    if (is_few && (!may_multiply(&w->open, &endings) || are_full(&w->open) ||
                   (endings.count > 1 && rarity_of(&w->open) >= SURE_RARITY)))
        end_strings(w);
    if (is_few) {
        multiply(report, &w->open, &endings);
        w->reach = sum(w->reach, longest(node));
    }
    free(endings.items);
    return is_few;
}

/* ---- Other parts ---- */

/* Adds a clause that holds the best one of each alternative, if each has one. */
static void visit_alternatives(rx_report *report, walk *w, rx_syntax *const *choices,
                               uint32_t count)
{
    strings all = {0};
    uint32_t reach = 0;
    bool each_has_one = true;
    for (uint32_t i = 0; each_has_one && i < count; i++) {
        walk own = {0};
        visit(report, &own, choices[i]);
        end_strings(&own);
        const strings *best = &own.best[0].literals;
        each_has_one = own.count > 0 && all.count + best->count <= MOST_STRINGS;
        for (size_t at = 0; each_has_one && at < best->count; at++)
            each_has_one = RX_APPEND(report, &all, best->items[at]);
        reach = RX_MAX(reach, own.best[0].reach);
        free_walk(&own);
    }
    all.count = each_has_one ? all.count : 0;
    add_clause(w, &all, sum(w->reach, reach));
}

/* The first rounds continue the strings before the repeat, and its last begins those after it. */
static void visit_repeat(rx_report *report, walk *w, const rx_syntax *node)
{
    const rx_syntax *body = node->children[0];
    uint32_t rounds = RX_MIN(node->repeat.least, RX_LONGEST_LITERAL);
    uint32_t spelt = 0;
    while (spelt < rounds && extend(report, w, body))
        spelt++;
    if (spelt == node->repeat.most)
        return;
    if (spelt < rounds)
        visit(report, w, body);
    end_strings(w);
    w->reach = sum(w->reach, longest(node));
    if (spelt > 0)
        extend(report, w, body);
}

static void visit(rx_report *report, walk *w, const rx_syntax *node)
{
    if (report->stopped)
        return;
    switch (node->type) {
    case RX_SYNTAX_SEQUENCE:
    case RX_SYNTAX_CAPTURE:
    case RX_SYNTAX_ATOMIC:
        for (uint32_t i = 0; i < node->child_count; i++)
            visit(report, w, node->children[i]);
        return;
    case RX_SYNTAX_LOOK:
        if (!node->look.negative)
            visit_alternatives(report, w, node->children, 1);
        return;
    default: break;
    }
    if (extend(report, w, node))
        return;
    if (node->type == RX_SYNTAX_REPEAT) {
        visit_repeat(report, w, node);
        return;
    }
    end_strings(w);
    if (node->type == RX_SYNTAX_CHOICE)
        visit_alternatives(report, w, node->children, node->child_count);
    w->reach = sum(w->reach, longest(node));
}

static bool has_caseless(const strings *literals, uint8_t letter)
{
    for (size_t i = 0; i < literals->count; i++)
        for (uint32_t at = 0; at < literals->items[i].size; at++)
            if (literals->items[i].bytes[at] == letter && literals->items[i].fold[at] != 0)
                return true;
    return false;
}

rx_clauses rx_find_literals(rx_report *report, const rx_syntax *pattern)
{
    walk w = {0};
    visit(report, &w, pattern);
    end_strings(&w);
    rx_clause *clauses = RX_MAKE(report, rx_clause, w.count);
    for (uint32_t i = 0; clauses && i < w.count; i++) {
        /* A text that spells a literal with a third case passes the clause by that character. */
        strings *literals = &w.best[i].literals;
        if (has_caseless(literals, 's'))
            RX_APPEND(report, literals, literal_of(LONG_S, false));
        if (has_caseless(literals, 'k'))
            RX_APPEND(report, literals, literal_of(KELVIN_SIGN, false));
        clauses[i] = (rx_clause){RX_KEEP(report, literals), (uint32_t)literals->count,
                                 w.best[i].rarity, w.best[i].reach};
    }
    rx_clauses needs = {clauses, report->stopped ? 0 : w.count};
    free_walk(&w);
    return needs;
}
