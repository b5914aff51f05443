/* Traces against PCRE2, through the public interface. They are derived from regular lines, and then
 * get those lines with single bytes changed, against an unreadable page.
 * $RELEX_TEST_SEED moves the seeds, and $RELEX_TEST_SCALE multiplies the number of trials. */
#include "checks.h"
#include "support/simd/cpu.h"

#include <criterion/criterion.h>
#include <string.h>

enum { LINES = 500, DAMAGE_ODDS = 2 };

typedef struct series {
    uint64_t seed;
    size_t trials;
    relex_backend backend;
    const char *cpu;

    /* Of the damaged input, by the way in which it was given. */
    uint64_t bytes, traced_in_batches, traced_in_messages, native;
} series;

/* Each chunk ends where the readable memory does. */
static void scan_in_chunks(trial *t, const relex_scanner *scanner, relex_fields *fields)
{
    size_t longest = test_random_one_in(&t->random, 2) ? t->input.size : 6000;
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_set(stream, RELEX_SETTING_CAPTURES, !test_random_one_in(&t->random, 4));
    size_t seen = 0;
    for (size_t fed = 0, size; fed < t->input.size; fed += size) {
        size = longest - test_random_below(&t->random, longest / 2);
        size = size < t->input.size - fed ? size : t->input.size - fed;
        test_guarded chunk = test_guarded_new(t->input.data + fed, size, (test_edge)(fed % 5 == 1));
        cr_assert_eq(relex_stream_feed(stream, chunk.data, size), RELEX_OK);
        if (fed + size == t->input.size)
            relex_stream_finish(stream);
        const relex_batch *batch;
        while (relex_stream_next_batch(stream, &batch) == RELEX_OK)
            trial_check_batch(t, fields, batch, &seen);
        test_guarded_free(&chunk);
    }
    cr_assert_eq(seen, t->expected.count);
    relex_stream_free(stream);
}

static void parse_messages(const trial *t, const relex_scanner *scanner, relex_fields *fields)
{
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    test_window window = test_window_new(1 << 16);
    for (const expected_record *record = t->expected.items;
         record < t->expected.items + t->expected.count; record++) {
        size_t size = record->size + (t->form == AS_LEX_WITH_NEWLINE);
        char *text = memcpy(window.data + window.size - size, t->input.data + record->offset, size);
        relex_message message;
        if (relex_stream_parse_message(stream, fields, text, size, &message) != RELEX_OK)
            cr_assert_fail("seed %llu: a message fails", (unsigned long long)t->seed);
        uint32_t bounds[2 * MOST_FIELDS];
        memset(bounds, 0xFF, sizeof bounds);
        for (const relex_field *f = message.fields; f && f < message.fields + message.field_count;
             f++) {
            bounds[2 * f->capture] = (uint32_t)(f->text - text);
            bounds[2 * f->capture + 1] = (uint32_t)(f->text + f->size - text);
        }
        trial_check(t, record, message.rule, bounds);

        const uint32_t *located = NULL;
        relex_fields_locate(fields, scanner, message.rule, text, size, &located);
        trial_check(t, record, message.rule, located ? located : bounds);
    }
    test_window_free(&window);
    relex_stream_free(stream);
}

static void run_trial(series *s, uint64_t seed, rule_form form)
{
    trial t;
    trial_open(&t, seed, form);
    relex_scanner *scanner = trial_compile(&t, s->backend, s->cpu);
    relex_fields *fields = relex_fields_new();
    trial_make_input(&t, LINES, 0);
    scan_in_chunks(&t, scanner, fields);
    scan_in_chunks(&t, scanner, fields);
    relex_scanner_wait(scanner, 60000);

    trial_make_input(&t, LINES, DAMAGE_ODDS);
    uint64_t before = traced_bytes(scanner);
    uint64_t native_before = relex_scanner_engine_bytes(scanner, RELEX_ENGINE_NATIVE_TRACES);
    scan_in_chunks(&t, scanner, fields);
    uint64_t between = traced_bytes(scanner);
    s->native += relex_scanner_engine_bytes(scanner, RELEX_ENGINE_NATIVE_TRACES) - native_before;
    parse_messages(&t, scanner, fields);
    s->bytes += t.input.size;
    s->traced_in_batches += between - before;
    s->traced_in_messages += traced_bytes(scanner) - between;
    relex_fields_free(fields);
    relex_scanner_release(scanner);
    trial_close(&t);
}

static void run_series(series s, bool is_lex)
{
    uint64_t first = s.seed + from_environment("RELEX_TEST_SEED", 0);
    size_t trials = s.trials * from_environment("RELEX_TEST_SCALE", 1);
    for (size_t i = 0; i < trials; i++)
        run_trial(&s, first + i,
                  !is_lex ? AS_PATTERNS
                  : i % 2 ? AS_LEX_WITH_NEWLINE
                          : AS_LEX_BEFORE_NEWLINE);
    cr_log_info("%zu trials: traces took %.0f%% of the damaged input", trials,
                100.0 * (double)s.traced_in_batches / (double)s.bytes);
    cr_assert_gt(s.traced_in_batches, s.bytes / 5);
    cr_assert_gt(s.traced_in_messages, s.bytes / 10);
    if (s.backend == RELEX_BACKEND_JIT)
        cr_assert_gt(s.native, s.traced_in_batches / 2);
    else
        cr_assert_eq(s.native, 0);
}

Test(oracle, patterns_in_c)
{
    run_series((series){.seed = 1000000, .trials = 150, .backend = RELEX_BACKEND_TABLE}, false);
}

Test(oracle, patterns_in_c_with_narrow_vectors)
{
    run_series((series){2000000, 40, RELEX_BACKEND_TABLE, .cpu = "baseline"}, false);
}

Test(oracle, lex_rules_in_c)
{
    run_series((series){.seed = 3000000, .trials = 60, .backend = RELEX_BACKEND_TABLE}, true);
}

#ifdef WITH_JIT
Test(oracle, patterns_as_native_code)
{
    const char *const levels[] = {"host", "baseline", "avx2"};
    size_t count = TEST_COUNT_OF(levels) - (rx_cpu_probe("host") < RX_CPU_AVX2);
    for (size_t i = 0; i < count; i++)
        run_series((series){4000000 + 100000 * i, 15, RELEX_BACKEND_JIT, .cpu = levels[i]}, false);
}

Test(oracle, lex_rules_as_native_code)
{
    run_series((series){.seed = 5000000, .trials = 10, .backend = RELEX_BACKEND_JIT}, true);
}
#endif
