/* Every pipeline and the lazy cache against the naive matcher, on all short strings. */
#include "fixture.h"
#include "naive.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_RULES = 5, LONGEST = 6, MOST_STATES_TO_COMPARE = 40 };

typedef struct rule {
    const naive *head, *tail;
    unsigned conditions; /* a bit for each */
    bool anchored;
} rule;

typedef struct subject {
    const char *text;
    rule rules[MOST_RULES];
    unsigned rule_count;
    const char *alphabet;
    size_t longest;
} subject;

static bool rule_matches(const rule *r, uint32_t entry, const char *text)
{
    if (!(r->conditions >> (entry / 2) & 1) || (r->anchored && entry % 2 == 0))
        return false;
    naive both = {NAIVE_THEN, .left = r->head, .right = r->tail};
    return naive_matches(r->tail ? &both : r->head, text);
}

static void check_against_naive(const subject *s, const rx_dfa *dfa, uint32_t entry)
{
    char text[LONGEST + 1] = "";
    do {
        uint32_t expected[MOST_RULES] = {0};
        uint32_t expected_count = 0;
        for (unsigned i = 0; i < s->rule_count; i++) {
            if (rule_matches(&s->rules[i], entry, text))
                expected[expected_count++] = i + 1;
        }
        if (!dfa->rules && expected_count > 1)
            expected_count = 1;
        uint32_t state = dfa_run(dfa, entry, text);
        uint32_t count = 0;
        const uint32_t *rules = rx_dfa_rules(dfa, state, &count);
        REQUIRE(dfa->accept[state] == expected[0] && count == expected_count &&
                    memcmp(rules, expected, count * sizeof *rules) == 0,
                "%s\nentry %u, on \"%s\"", s->text, entry, text);
    } while (naive_next_string(text, s->alphabet, s->longest));
}

static bool accept_alike(const rx_dfa *dfa, uint32_t one, uint32_t other)
{
    uint32_t counts[2];
    const uint32_t *rules = rx_dfa_rules(dfa, one, &counts[0]);
    const uint32_t *others = rx_dfa_rules(dfa, other, &counts[1]);
    return counts[0] == counts[1] && memcmp(rules, others, counts[0] * sizeof *rules) == 0;
}

/* By filling in the table of pairs that can be told apart. */
static bool is_minimal(const rx_dfa *dfa)
{
    bool apart[MOST_STATES_TO_COMPARE][MOST_STATES_TO_COMPARE] = {0};
    uint32_t count = dfa->state_count;
    uint32_t found = 0;
    for (uint32_t before = UINT32_MAX; found != before;) {
        before = found;
        for (uint32_t pair = 0; pair < count * count; pair++) {
            uint32_t p = pair / count;
            uint32_t q = pair % count;
            bool differ = !accept_alike(dfa, p, q);
            for (uint32_t c = 0; c < dfa->classes.count; c++)
                differ = differ || apart[rx_dfa_row(dfa, p)[c]][rx_dfa_row(dfa, q)[c]];
            found += differ && !apart[p][q];
            apart[p][q] = differ;
        }
    }
    return found == count * (count - 1);
}

static bool is_breadth_first(const rx_dfa *dfa)
{
    uint32_t newest = RX_DEAD;
    for (size_t i = 0; i < dfa->entry_count + (size_t)dfa->state_count * 256; i++) {
        size_t cell = i - dfa->entry_count;
        uint32_t state = i < dfa->entry_count
                             ? dfa->start[i]
                             : rx_dfa_step(dfa, (uint32_t)(cell / 256), cell % 256);
        if (state > newest + 1)
            return false;
        newest = RX_MAX(newest, state);
    }
    return newest + 1 == dfa->state_count;
}

static bool leads_only_to_dead(const rx_dfa *dfa, uint32_t state)
{
    for (uint32_t column = 0; column < dfa->classes.count; column++) {
        if (rx_dfa_row(dfa, state)[column] != RX_DEAD)
            return false;
    }
    return true;
}

static void check_lazy_entry(const subject *s, const rx_dfa *dfa, rx_lazy *lazy, uint32_t entry)
{
    char text[LONGEST + 1] = "";
    do {
        uint32_t state = rx_lazy_start(lazy, entry);
        for (const char *byte = text; *byte; byte++)
            state = rx_lazy_step(lazy, state, (unsigned char)*byte);
        uint32_t expected = dfa_run(dfa, entry, text);
        REQUIRE(rx_lazy_accept(lazy, state) == dfa->accept[expected] &&
                    (state == RX_DEAD) == (expected == RX_DEAD) &&
                    rx_lazy_is_last(lazy, state) == leads_only_to_dead(dfa, expected),
                "lazy: %s\nentry %u, on \"%s\"", s->text, entry, text);
    } while (naive_next_string(text, s->alphabet, s->longest));
}

static void check_lazy(const subject *s, const rx_dfa *dfa, const setting *settings, size_t bytes)
{
    relex_spec *spec = parse(s->text, settings);
    rx_nfa *nfa = NULL;
    REQUIRE(rx_nfa_build(&nfa, &spec->grammar, NULL, NULL) == RELEX_OK, "%s", s->text);
    rx_lazy *lazy = rx_lazy_new(nfa, bytes);
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++)
        check_lazy_entry(s, dfa, lazy, entry);
    rx_lazy_free(lazy);
    rx_nfa_free(nfa);
    relex_spec_release(spec);
}

static void check_subject(const subject *s, rx_acceptance acceptance, unsigned turn)
{
    rx_dfa dfa = dfa_of(s->text, NULL, acceptance);
    for (uint32_t entry = 0; entry < dfa.entry_count; entry++)
        check_against_naive(s, &dfa, entry);
    REQUIRE(is_breadth_first(&dfa), "numbering: %s", s->text);
    REQUIRE(dfa.state_count > MOST_STATES_TO_COMPARE || is_minimal(&dfa), "size: %s", s->text);
    for (unsigned i = 0; i < PIPELINE_COUNT; i++) {
        rx_dfa other = dfa_of(s->text, pipelines[i], acceptance);
        REQUIRE(dfa_equal(&dfa, &other), "pipeline %u: %s", i, s->text);
        rx_dfa_free(&other);
    }
    /* The smallest cache is emptied every few states. */
    check_lazy(s, &dfa, pipelines[turn % 2], 1);
    check_lazy(s, &dfa, pipelines[(turn + 1) % 2], 4096);
    rx_dfa_free(&dfa);
}

Test(exhaustive, all_small_patterns)
{
    naive_pool pool = naive_all(5);
    cr_assert_eq(pool.count, 14252);
    for (unsigned i = 0; i < pool.count; i++) {
        subject s = {pool.items[i]->text, {{pool.items[i], .conditions = 1}}, 1, "ab", LONGEST};
        check_subject(&s, RX_KEEP_FIRST_RULE, i);
    }
    naive_pool_free(&pool);
}

static rule add_random_rule(test_bytes *text, naive_pool *pool, test_random *random)
{
    static const struct {
        const char *text;
        unsigned conditions;
    } prefixes[] = {{"", 3}, {"", 3}, {"<INITIAL>", 1}, {"<S>", 2}, {"<X>", 4}, {"<*>", 7}};
    size_t prefix = test_random_below(random, TEST_COUNT_OF(prefixes));
    rule r = {.head = naive_random(pool, random, 3), .conditions = prefixes[prefix].conditions};
    r.anchored = test_random_one_in(random, 4);
    r.tail = test_random_one_in(random, 4) ? naive_random(pool, random, 2) : NULL;
    test_bytes_printf(text, "%s%s%s%s%s ;\n", prefixes[prefix].text, r.anchored ? "^" : "",
                      r.head->text, r.tail ? "/" : "", r.tail ? r.tail->text : "");
    return r;
}

Test(exhaustive, random_specs_with_conditions_anchors_and_tails)
{
    test_random random = {1};
    for (unsigned round = 0; round < 1500; round++) {
        naive_pool pool = {0};
        test_bytes text = {0};
        test_bytes_printf(&text, "%%s S\n%%x X\n%%%%\n");
        subject s = {.rule_count = round % (MOST_RULES + 1), .alphabet = "abc", .longest = 4};
        for (unsigned i = 0; i < s.rule_count; i++)
            s.rules[i] = add_random_rule(&text, &pool, &random);
        s.text = text.data;
        check_subject(&s, RX_KEEP_FIRST_RULE, 0);
        check_subject(&s, RX_KEEP_ALL_RULES, 1);
        test_bytes_free(&text);
        naive_pool_free(&pool);
    }
}
