/* Each engine against PCRE2, on random patterns. */
#include "captures/captures.h"
#include "pattern.h"
#include "scanner/scanner.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <criterion/criterion.h>
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

enum { RULES_PER_SPEC = 25, TEXTS_PER_RULE = 24, BACKTRACK_LIMIT = 20000 };

typedef struct trial {
    test_random random;
    relex_backend backend;
    size_t texts, compared, tagged, jumping, rules;
    rx_engine_bytes bytes;

    const pattern *pattern;
    uint32_t number;
    const rx_rule_captures *rule;
    pcre2_code *oracle;
    pcre2_match_data *match;
    pcre2_match_context *limits;
    rx_captures *captures;
    rx_finder finder;
    rx_simulation simulation;
} trial;

/* Of the groups of one name, the last to match is the one that ends last, and then starts last. */
static void expect_bounds(const trial *t, char name, uint32_t *bounds)
{
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(t->match) + 2;
    bounds[0] = bounds[1] = RX_UNSET;
    for (size_t i = 0; i < t->pattern->group_count; i++, found += 2) {
        const pattern_group *group = &t->pattern->groups[i];
        if (group->name != name || group->inside_namesake || found[0] == PCRE2_UNSET)
            continue;
        if (bounds[0] == RX_UNSET || found[1] > bounds[1] ||
            (found[1] == bounds[1] && found[0] > bounds[0])) {
            bounds[0] = (uint32_t)found[0];
            bounds[1] = (uint32_t)found[1];
        }
    }
}

static void compare(const trial *t, const char *engine, const test_bytes *text,
                    const uint32_t *expected, const uint32_t *found)
{
    const char *source = t->pattern->text.data;
    if (!expected != !found)
        cr_assert_fail("%s: %s on \"%s\": matched is %d", engine, source, text->data, !!found);
    for (uint32_t tag = 0; found && expected && tag < 2 * t->rule->count; tag++)
        if (expected[tag] != found[tag])
            cr_assert_fail("%s: %s on \"%s\": tag %u is %d, not %d", engine, source, text->data,
                           tag, (int)found[tag], (int)expected[tag]);
}

static void check_ordered(const trial *t, const test_bytes *text, const uint32_t *bounds)
{
    for (uint32_t i = 0; bounds && i < t->rule->count; i++, bounds += 2)
        if (bounds[0] > bounds[1] || (bounds[0] != RX_UNSET && bounds[1] > text->size))
            cr_assert_fail("%s on \"%s\": wild bounds", t->pattern->text.data, text->data);
}

/* `expected` is NULL for a text that does not match, on which the tagged DFA need only stay inside
 * it. */
static void check_engines(trial *t, const test_bytes *text, const uint32_t *expected)
{
    test_guarded copy = test_guarded_new(text->data, text->size, (test_edge)(t->texts % 2));
    const uint8_t *token = (const uint8_t *)copy.data;
    uint32_t size = (uint32_t)text->size;
    const rx_program *program = &t->captures->programs->of_rule[t->number];
    const uint32_t *found;
    cr_assert_eq(rx_simulate(&t->simulation, program, program->tag_count, token, size, &found),
                 RELEX_OK);
    compare(t, "simulation", text, expected, found);

    const rx_tagged *snapshot = t->rule->snapshot;
    cr_assert_eq(rx_captures_find(t->captures, &t->finder, t->number, token, size, &found),
                 RELEX_OK);
    check_ordered(t, text, found);
    if (expected)
        compare(t, "tagged", text, expected, found);
    t->tagged += expected && snapshot;
    t->compared += expected != NULL;
    test_guarded_free(&copy);
}

static void check_text(trial *t, const test_bytes *text)
{
    t->texts++;
    int result =
        pcre2_match(t->oracle, (PCRE2_SPTR)text->data, text->size, 0, 0, t->match, t->limits);
    if (result == PCRE2_ERROR_MATCHLIMIT)
        return;
    if (result <= 0 && result != PCRE2_ERROR_NOMATCH)
        cr_assert_fail("PCRE2 gives %d", result);
    uint32_t expected[2 * PATTERN_NAMES] = {0};
    for (size_t i = 0; result > 0 && i < t->rule->count; i++)
        expect_bounds(t, t->rule->list[i].name[0], &expected[2 * i]);
    check_engines(t, text, result > 0 ? expected : NULL);
}

static void damage(test_bytes *text, test_random *random)
{
    size_t at = test_random_below(random, text->size);
    if (test_random_one_in(random, 2))
        text->data[at] = TEST_PICK(random, "abc\n");
    else
        text->data[text->size = at] = '\0';
}

static bool jumps(const rx_tagged *tagged)
{
    for (size_t i = 0; tagged && i < tagged->states.count; i++)
        if (tagged->states.items[i].jumps)
            return true;
    return false;
}

static void check_rule(trial *t)
{
    int error;
    PCRE2_SIZE offset;
    t->oracle =
        pcre2_compile((PCRE2_SPTR)t->pattern->text.data, t->pattern->text.size,
                      PCRE2_ANCHORED | PCRE2_ENDANCHORED | PCRE2_DUPNAMES | PCRE2_NO_AUTO_POSSESS,
                      &error, &offset, NULL);
    cr_assert_not_null(t->oracle, "PCRE2 refuses %s", t->pattern->text.data);
    t->match = pcre2_match_data_create_from_pattern(t->oracle, NULL);
    t->rules++;
    t->jumping += jumps(t->rule->snapshot);

    for (int i = 0; i < TEXTS_PER_RULE; i++) {
        test_bytes text = pattern_sample(t->pattern, &t->random);
        if (i % 4 == 0 && text.size > 0)
            damage(&text, &t->random);
        check_text(t, &text);
        test_bytes_free(&text);
    }
    pcre2_match_data_free(t->match);
    pcre2_code_free(t->oracle);
}

/* Each rule has a start condition of its own, so that the DFA is their sum and not their product.
 */
static relex_scanner *compile_rules(const pattern *patterns, relex_backend backend)
{
    test_bytes spec = {0};
    for (int i = 0; i < RULES_PER_SPEC; i++)
        test_bytes_printf(&spec, "%%x C%d\n", i);
    test_bytes_printf(&spec, "%%%%\n");
    for (int i = 0; i < RULES_PER_SPEC; i++)
        test_bytes_printf(&spec, "<C%d>%s return R;\n", i, patterns[i].text.data);

    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, backend);
    relex_scanner *scanner;
    relex_status status = relex_compile(spec.data, spec.size, "random", options, &scanner, NULL);
    cr_assert_eq(status, RELEX_OK, "%s:\n%s", relex_status_text(status), spec.data);
    relex_options_free(options);
    test_bytes_free(&spec);
    return scanner;
}

/* Only the states that tokens have visited are compiled, so this says that all have been. */
static void compile_captures(const relex_scanner *scanner)
{
    const rx_captures *captures = scanner->plan->captures;
    for (uint32_t rule = 1; rule < captures->rule_count; rule++) {
        const rx_tagged *tagged = captures->rules[rule].snapshot;
        for (size_t state = 0; tagged && tagged->visited && state < tagged->states.count; state++)
            tagged->visited[state] = true;
    }
    rx_tier_count(scanner->tier, RX_DEMAND_CAPTURES, 1);
    cr_assert(relex_scanner_wait(scanner, 60000));
}

static void check_specs(trial *t, int count)
{
    pattern *patterns = test_resize(NULL, RULES_PER_SPEC * sizeof *patterns);
    t->limits = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(t->limits, BACKTRACK_LIMIT);
    while (count-- > 0) {
        for (int i = 0; i < RULES_PER_SPEC; i++)
            pattern_make(&patterns[i], &t->random);
        relex_scanner *scanner = compile_rules(patterns, t->backend);
        t->captures = scanner->plan->captures;
        if (t->backend == RELEX_BACKEND_JIT)
            compile_captures(scanner);
        for (t->number = 1; t->number <= RULES_PER_SPEC; t->number++) {
            t->pattern = &patterns[t->number - 1];
            t->rule = &scanner->plan->captures->rules[t->number];
            check_rule(t);
            test_bytes_free(&patterns[t->number - 1].text);
        }
        relex_scanner_release(scanner);
    }
    pcre2_match_context_free(t->limits);
    t->bytes = t->finder.counts;
    rx_finder_free(&t->finder);
    rx_simulation_free(&t->simulation);
    free(patterns);
    cr_log_info("%zu rules, %zu jump; %zu texts, %zu match, %zu tagged", t->rules, t->jumping,
                t->texts, t->compared, t->tagged);
    cr_assert_gt(t->compared, t->texts * 3 / 4);
    cr_assert_gt(t->tagged, t->compared * 9 / 10);
    cr_assert_gt(t->jumping, t->rules / 20);
}

Test(oracle, interpreters_agree_with_pcre2)
{
    check_specs(&(trial){.random = {1}, .backend = RELEX_BACKEND_TABLE}, 120);
}

#ifdef WITH_JIT
Test(oracle, native_code_agrees_with_pcre2)
{
    trial t = {.random = {2}, .backend = RELEX_BACKEND_JIT};
    check_specs(&t, 6);
    cr_assert_gt(t.bytes.of[RELEX_ENGINE_NATIVE_TAGGED_DFA], t.bytes.of[RELEX_ENGINE_TAGGED_DFA]);
}
#endif
