/* The prover, on traces that have been spoilt on purpose. */
#include "checks.h"
#include "scanner/scanner.h"
#include "traces/prove.h"
#include "traces/run.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

/* The first trace that a scanner derives from this input, or NULL. It lasts as the scanner does. */
static const rx_trace *first_trace(const relex_scanner *scanner, const char *input)
{
    relex_fields *fields = relex_fields_new();
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_feed(stream, input, strlen(input));
    relex_stream_finish(stream);
    const relex_columns *columns;
    for (const relex_batch *batch; relex_stream_next_batch(stream, &batch) == RELEX_OK;)
        cr_assert_eq(relex_fields_locate_batch(fields, batch, &columns), RELEX_OK);
    relex_stream_free(stream);
    relex_fields_free(fields);
    rx_tracer_hurry(&scanner->tier->tracer, scanner->plan);
    const rx_trace_set *set = scanner->tier->tracer.set;
    return set ? set->list.traces[0] : NULL;
}

static bool proves(const relex_scanner *scanner, const rx_trace *trace)
{
    int64_t budget = RX_MOST_TRACE_WORK;
    rx_proof_product product;
    rx_proof_open(&product, scanner->plan, trace->rule, trace->claims & RX_CLAIMS_OF_RULE, &budget);
    bool is_proved = rx_trace_prove(trace, &product);
    rx_proof_close(&product);
    return is_proved;
}

static void add_to_set(rx_trace_step *step, unsigned byte)
{
    rx_byteset_add(&step->bytes, byte);
    rx_set_nibbles(&step->bytes, step->nibbles);
}

Test(prover, rejects_each_kind_of_flaw)
{
    enum { CLIENT, BLANK, NAME, TOOK, TIME };
    relex_scanner *scanner = compile_patterns(
        patterns_of(GROK, "^%{IPV4:client} %{DATA:name} took %{INT:time}$", NULL), NULL);
    const rx_trace *good = first_trace(scanner, "192.0.2.7 a task took 12\n10.0.0.200 job took 7\n"
                                                "192.0.2.71 two more took 3400\n");
    cr_assert(good && good->step_count == TIME + 1 && good->steps[NAME].type == RX_STEP_SEEK);
    cr_assert(proves(scanner, good));

    rx_trace bad = *good;
    bad.steps[CLIENT].walked = 0;
    cr_expect_not(proves(scanner, &bad), "999.1 is no address");
    bad = *good;
    add_to_set(&bad.steps[TIME], 'x');
    cr_expect_not(proves(scanner, &bad), "1x is no number");
    bad = *good;
    bad.steps[TIME].shortest = 0;
    cr_expect_not(proves(scanner, &bad), "nor is nothing");
    bad = *good;
    bad.steps[TOOK].most[1] = 'u';
    cr_expect_not(proves(scanner, &bad), "uook is not took");
    bad = *good;
    bad.tags[3].offset++;
    cr_expect_not(proves(scanner, &bad), "the name ends a byte late");
    bad = *good;
    bad.tags[4].presence = bad.tags[5].presence = RX_TAG_UNSET;
    cr_expect_not(proves(scanner, &bad), "the time does take part");
    bad = *good;
    bad.steps[TIME].window = 64 * 1000;
    cr_expect_not(proves(scanner, &bad), "it would read too far");
    relex_scanner_release(scanner);
}

Test(prover, a_lazy_field_ends_at_the_first_literal)
{
    relex_scanner *scanner =
        compile_patterns(patterns_of(GROK, "^%{DATA:name} took %{GREEDYDATA:rest}", NULL), NULL);
    const rx_trace *good =
        first_trace(scanner, "a task took 1 s\njob took long\ntwo more took 3\n");
    cr_assert(good && good->steps[0].type == RX_STEP_SEEK && proves(scanner, good));
    rx_trace bad = *good;
    bad.steps[0].pair[0] = '#';
    cr_expect_not(proves(scanner, &bad));
    relex_scanner_release(scanner);
}

Test(prover, an_earlier_lex_rule_keeps_its_lines)
{
    static const char spec[] = "%%\nroot:[0-9]+\\n return ROOT;\n"
                               "(?<name>[a-z]+):(?<id>[0-9]+)\\n return USER;\n";
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(spec, sizeof spec - 1, "spec", NULL, &scanner, NULL), RELEX_OK);
    const rx_trace *good = first_trace(scanner, "kim:7\nrobin:12\nlee:300\n");
    cr_assert(good && (good->claims & RX_CLAIM_LINE_AND_NEWLINE) && good->steps[0].walked);
    rx_trace bad = *good;
    bad.steps[0].walked = 0;
    cr_expect_not(proves(scanner, &bad));
    bad.claims = RX_CLAIM_TOKEN_AND_NEWLINE;
    cr_expect(proves(scanner, &bad), "once the rule is known, any name will do");
    relex_scanner_release(scanner);
}

/* ---- Random flaws: whatever the prover still accepts must agree with PCRE2 ---- */

static void spoil(rx_trace *trace, test_random *random)
{
    rx_trace_step *step = &trace->steps[test_random_below(random, trace->step_count)];
    rx_trace_tag *tag = &trace->tags[test_random_below(random, trace->tag_count)];
    size_t place = test_random_below(random, step->type == RX_STEP_BOX ? step->longest : 1);
    switch (test_random_below(random, 9)) {
    case 0: step->walked = 0; break;
    case 1: step->shortest = step->type == RX_STEP_BOX ? step->shortest : 0; break;
    case 2: step->least[place] = ' '; break;
    case 3: step->most[place] = '~'; break;
    case 4: tag->offset ^= 1; break;
    case 5: step->pair[test_random_below(random, 2)] = '#'; break;
    case 6: step->placeholder = step->placeholder ? 0 : '-'; break;
    default: add_to_set(step, ' ' + (unsigned)test_random_below(random, 95));
    }
}

/* Returns how many lines passed. */
static size_t check_lines(const trial *t, const rx_trace *trace)
{
    uint8_t *text = calloc(t->input.size + RX_MOST_REACH, 1);
    memcpy(text, t->input.data, t->input.size);
    size_t count = 0;
    for (const expected_record *record = t->expected.items;
         record < t->expected.items + t->expected.count; record++) {
        uint32_t bounds[2 * MOST_FIELDS] = {0};
        uint32_t passed = 0;
        rx_trace_job job = {text + record->offset,
                            &(uint32_t){0},
                            &(uint32_t){(uint32_t)record->size},
                            bounds,
                            1,
                            &passed};
        rx_trace_run(trace, &job, &(uint32_t){0}, 1, RX_CPU_BASELINE);
        if (passed)
            trial_check(t, record, trace->rule, bounds);
        count += passed != 0;
    }
    free(text);
    return count;
}

Test(prover, accepts_no_random_flaw_that_matters)
{
    enum { TRIALS = 60, FLAWS = 16 };
    size_t accepted = 0, rejected = 0, lines = 0;
    uint64_t first = 7000000 + from_environment("RELEX_TEST_SEED", 0);
    for (uint64_t i = 0; i < TRIALS * from_environment("RELEX_TEST_SCALE", 1); i++) {
        trial t;
        trial_open(&t, first + i, i % 3 ? AS_PATTERNS : AS_LEX_WITH_NEWLINE);
        relex_scanner *scanner = trial_compile(&t, RELEX_BACKEND_TABLE, NULL);
        trial_make_input(&t, 100, 0);
        const rx_trace *good = first_trace(scanner, t.input.data);
        trial_make_input(&t, 300, 1);
        for (size_t flaw = 0;
             good && good->step_count > 0 && (good->claims & RX_CLAIMS_OF_LINES) && flaw < FLAWS;
             flaw++) {
            rx_trace bad = *good;
            spoil(&bad, &t.random);
            bool is_proved = proves(scanner, &bad);
            lines += is_proved ? check_lines(&t, &bad) : 0;
            *(is_proved ? &accepted : &rejected) += 1;
        }
        relex_scanner_release(scanner);
        trial_close(&t);
    }
    cr_log_info("%zu accepted, which passed %zu lines; %zu rejected", accepted, lines, rejected);
    cr_assert(rejected > TRIALS && accepted > TRIALS && lines > 20 * accepted);
}
