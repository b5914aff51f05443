/* Traces are derived, compiled and replaced while several threads run them and scanners are
 * swapped. This runs under ThreadSanitizer too, and so without Criterion. */
#include "checks.h"

enum { THREADS = 3, ROUNDS = 6 };

typedef struct consumer {
    const trial *t;
    relex_fields *fields[THREADS];
    relex_slot *slot;
    relex_scanner *scanners[2];
    size_t seen, batches;
} consumer;

static bool locate(void *context, unsigned worker, const relex_batch *batch)
{
    consumer *c = context;
    const relex_columns *columns;
    return relex_fields_locate_batch(c->fields[worker], batch, &columns) == RELEX_OK;
}

static bool check_and_swap(void *context, unsigned worker, const relex_batch *batch)
{
    consumer *c = context;
    trial_check_batch(c->t, c->fields[worker], batch, &c->seen);
    if (++c->batches % 4 == 0)
        relex_slot_publish(c->slot, c->scanners[c->batches / 4 % 2]);
    return true;
}

static uint64_t run_trial(uint64_t seed, rule_form form)
{
    trial t;
    trial_open(&t, seed, form);
    trial_make_input(&t, 25000, 5);
    test_guarded input = test_guarded_new(t.input.data, t.input.size, TEST_GUARD_END);
    consumer c = {&t, .scanners = {trial_compile(&t, RELEX_BACKEND_AUTO, NULL),
                                   trial_compile(&t, RELEX_BACKEND_AUTO, NULL)}};
    for (size_t i = 0; i < THREADS; i++)
        c.fields[i] = relex_fields_new();
    TEST_REQUIRE(relex_slot_new(c.scanners[0], &c.slot) == RELEX_OK);
    for (size_t round = 0; round < ROUNDS; round++) {
        relex_stream *stream;
        TEST_REQUIRE(relex_stream_new_on_slot(c.slot, &stream) == RELEX_OK);
        relex_stream_set(stream, RELEX_SETTING_CAPTURES, 1);
        relex_stream_feed(stream, input.data, t.input.size);
        relex_stream_finish(stream);
        c.seen = 0;
        TEST_REQUIRE(relex_stream_drain(stream, THREADS, locate, check_and_swap, &c) == RELEX_END);
        TEST_REQUIRE(c.seen == t.expected.count);
        relex_stream_free(stream);
    }
    uint64_t percent =
        100 * (traced_bytes(c.scanners[0]) + traced_bytes(c.scanners[1])) / (ROUNDS * t.input.size);
    relex_slot_release(c.slot);
    relex_scanner_release(c.scanners[0]);
    relex_scanner_release(c.scanners[1]);
    for (size_t i = 0; i < THREADS; i++)
        relex_fields_free(c.fields[i]);
    test_guarded_free(&input);
    trial_close(&t);
    return percent;
}

int main(void)
{
    uint64_t of_patterns = run_trial(11, AS_PATTERNS) + run_trial(12, AS_PATTERNS);
    TEST_REQUIRE(of_patterns > 40);
    TEST_REQUIRE(run_trial(13, AS_LEX_WITH_NEWLINE) + run_trial(14, AS_LEX_BEFORE_NEWLINE) > 40);
}
