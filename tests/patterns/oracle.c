/* Each back end against PCRE2, on random patterns, through the public interface.
 * $RELEX_TEST_SEED moves the seeds, and $RELEX_TEST_SCALE multiplies the number of trials. */
#include "expected.h"
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { MOST_PATTERNS = 5, LINES = 48 };

typedef struct series {
    uint64_t seed;
    size_t trials;
    size_t bytes; /* a scanner changes tiers as it sees more, so the input is scanned many times */
    relex_backend backend;
    relex_option option; /* one more to set, if `value` is not 0 */
    int64_t value;
    relex_use filter, backtracker;
    const char *cpu;
    size_t longest_run; /* of one byte, that is put into most lines */
    size_t records, matched, given_up;
    relex_engine must_run; /* and take a hundredth of the input, unless it is 0 */
    uint64_t input_bytes, filtered_bytes, backtracked_bytes, recognized_bytes, required_bytes;
} series;

typedef struct trial {
    uint64_t seed;
    test_random random;
    random_pattern patterns[MOST_PATTERNS];
    size_t pattern_count;
    bool multiline, caseless;
    test_bytes input;
    expected_records expected;
    relex_scanner *scanner;
    relex_fields *fields;
    size_t pass;
} trial;

/* Repeats one of the line's bytes, so that loops have long fields to pass. */
static void stretch_line(trial *t, size_t line_start, size_t longest_run)
{
    size_t size = t->input.size - line_start;
    if (longest_run == 0 || size == 0)
        return;
    size_t place = line_start + test_random_below(&t->random, size);
    char byte = t->input.data[place];
    bool is_long = test_random_one_in(&t->random, 8);
    size_t run = byte < ' ' || byte > '~'
                     ? 0
                     : test_random_below(&t->random, is_long ? longest_run : longest_run / 16);
    test_bytes_printf(&t->input, "%*s", (int)run, "");
    memmove(t->input.data + place + run, t->input.data + place, line_start + size - place);
    memset(t->input.data + place, byte, run);
}

static void make_input(trial *t, const series *s)
{
    for (size_t i = 0; i < LINES; i++) {
        bool starts = t->multiline && !test_random_one_in(&t->random, 3);
        test_bytes_printf(&t->input, "%s", starts ? RECORD_START : "");
        size_t line_start = t->input.size;
        if (!test_random_one_in(&t->random, 20))
            random_pattern_sample(&t->patterns[i % t->pattern_count], &t->random, &t->input);
        stretch_line(t, line_start, s->longest_run);
        if (i + 1 < LINES || test_random_one_in(&t->random, 2))
            test_bytes_printf(&t->input, test_random_one_in(&t->random, 5) ? "\r\n" : "\n");
    }
}

static relex_scanner *compile_trial(const trial *t, const series *s)
{
    relex_patterns *patterns = relex_patterns_new();
    for (size_t i = 0; i < t->pattern_count; i++)
        add_pattern(patterns, PCRE, t->patterns[i].text.data);
    if (t->multiline)
        set_record_start(patterns, PCRE, RECORD_START);
    relex_options *options = options_with(RELEX_OPTION_BACKEND, s->backend);
    relex_options_set(options, RELEX_OPTION_CASELESS, t->caseless);
    relex_options_set_text(options, RELEX_TEXT_CPU, s->cpu);
    relex_options_set(options, RELEX_OPTION_FILTER, s->filter);
    relex_options_set(options, RELEX_OPTION_BACKTRACKER, s->backtracker);
    if (s->value != 0)
        relex_options_set(options, s->option, s->value);
    return compile_patterns(patterns, options);
}

static void fail(const trial *t, const expected_record *record, const char *what, uint32_t found,
                 uint32_t wanted)
{
    test_bytes report = {0};
    test_bytes_printf(&report, "seed %llu, pass %zu%s%s: %s is %d, not %d, on \"",
                      (unsigned long long)t->seed, t->pass, t->multiline ? ", multiline" : "",
                      t->caseless ? ", caseless" : "", what, (int)found, (int)wanted);
    for (size_t i = 0; i < record->size; i++) {
        uint8_t byte = (uint8_t)t->input.data[record->offset + i];
        test_bytes_printf(&report, byte < ' ' || byte > '~' ? "\\x%02X" : "%c", byte);
    }
    test_bytes_printf(&report, "\", which is for rule %u of", record->rule);
    for (size_t i = 0; i < t->pattern_count; i++)
        test_bytes_printf(&report, "\n%s", t->patterns[i].text.data);
    cr_assert_fail("%s", report.data);
}

/* Criterion's assertions are too slow to make millions of. */
static void compare(const trial *t, const expected_record *record, const char *what, uint64_t found,
                    uint64_t wanted)
{
    if (found != wanted)
        fail(t, record, what, (uint32_t)found, (uint32_t)wanted);
}

static void check_token(const trial *t, const relex_batch *batch, size_t index,
                        const expected_record *record)
{
    relex_token token = relex_batch_token(batch, index);
    compare(t, record, "the offset", token.offset, record->offset);
    compare(t, record, "the size", token.size, record->size);
    if (!record->known)
        return;
    compare(t, record, "the rule", token.rule, record->rule);
    if (record->rule == 0)
        return;
    compare(t, record, "the number of captures",
            relex_scanner_rule(t->scanner, token.rule)->capture_count, record->capture_count);
    const uint32_t *bounds = NULL;
    relex_status status = relex_fields_locate_token(t->fields, batch, index, &bounds);
    compare(t, record, "the status", (uint64_t)status, RELEX_OK);
    for (uint32_t i = 0; i < 2 * record->capture_count; i += 2) {
        compare(t, record, "a capture's start", bounds[i], record->bounds[i]);
        if (bounds[i] != RELEX_NOT_FOUND)
            compare(t, record, "a capture's end", bounds[i + 1], record->bounds[i + 1]);
    }
}

static void scan_once(trial *t)
{
    static const size_t longest_chunks[] = {1, 7, 100, 1 << 20, 1 << 20, 1 << 20};
    size_t longest = TEST_PICK(&t->random, longest_chunks);
    relex_stream *stream = NULL;
    cr_assert_eq(relex_stream_new(t->scanner, &stream), RELEX_OK);
    size_t fed = 0;
    size_t seen = 0;
    relex_stream_set(stream, RELEX_SETTING_CAPTURES, !test_random_one_in(&t->random, 3));
    const relex_batch *batch = NULL;
    for (relex_status status; (status = relex_stream_next_batch(stream, &batch)) != RELEX_END;) {
        if (status == RELEX_OK && seen + relex_batch_count(batch) <= t->expected.count) {
            for (size_t i = 0; i < relex_batch_count(batch); i++)
                check_token(t, batch, i, &t->expected.items[seen++]);
        } else if (status != RELEX_NEED_INPUT) {
            cr_assert_fail("seed %llu: \"%s\" after %zu records", (unsigned long long)t->seed,
                           relex_status_text(status), seen);
        } else if (fed == t->input.size) {
            relex_stream_finish(stream);
        } else {
            size_t size = 1 + test_random_below(&t->random, longest);
            size = size < t->input.size - fed ? size : t->input.size - fed;
            relex_stream_feed(stream, t->input.data + fed, size);
            fed += size;
        }
    }
    compare(t, &t->expected.items[0], "the number of records", seen, t->expected.count);
    relex_stream_free(stream);
}

/* Gives each record to a scanner that has no record start, as a message with its newlines. */
static void parse_messages(trial *t, const series *s)
{
    bool multiline = t->multiline;
    t->multiline = false;
    relex_scanner *scanner = compile_trial(t, s);
    t->multiline = multiline;
    relex_stream *stream = NULL;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    for (size_t i = 0; i < t->expected.count; i++) {
        const expected_record *record = &t->expected.items[i];
        size_t end = i + 1 < t->expected.count ? record[1].offset : t->input.size;
        const char *text = t->input.data + record->offset;
        relex_message message;
        relex_status status =
            relex_stream_parse_message(stream, t->fields, text, end - record->offset, &message);
        compare(t, record, "a message's status", (uint64_t)status, RELEX_OK);
        if (!record->known)
            continue;
        compare(t, record, "a message's rule", message.rule, record->rule);
        size_t taking_part = 0;
        for (uint32_t capture = 0; capture < record->capture_count; capture++)
            taking_part += record->bounds[2 * capture] != RELEX_NOT_FOUND;
        compare(t, record, "a message's number of fields", message.field_count, taking_part);
        for (const relex_field *f = message.fields; taking_part-- > 0; f++) {
            const uint32_t *bounds = record->bounds + 2 * f->capture;
            compare(t, record, "a field's start", (uint64_t)(f->text - text), bounds[0]);
            compare(t, record, "a field's size", f->size, bounds[1] - bounds[0]);
        }
    }
    relex_stream_free(stream);
    relex_scanner_release(scanner);
}

static void run_trial(series *s, uint64_t seed)
{
    trial t = {.seed = seed, .random = {seed}, .fields = relex_fields_new()};
    t.pattern_count =
        test_random_one_in(&t.random, 2) ? 1 : 1 + test_random_below(&t.random, MOST_PATTERNS);
    t.multiline = test_random_one_in(&t.random, 4);
    t.caseless = test_random_one_in(&t.random, 10);
    for (size_t i = 0; i < t.pattern_count; i++)
        t.patterns[i] = random_pattern_make(&t.random);
    make_input(&t, s);
    t.expected = expect_of_pcre2(t.patterns, t.pattern_count, &t.input, t.multiline, t.caseless);
    t.scanner = compile_trial(&t, s);
    for (; t.pass * t.input.size < s->bytes; t.pass++)
        scan_once(&t);
    if (s->bytes == 1)
        parse_messages(&t, s);

    s->filtered_bytes += relex_scanner_engine_bytes(t.scanner, RELEX_ENGINE_FILTER);
    s->backtracked_bytes += relex_scanner_engine_bytes(t.scanner, RELEX_ENGINE_BACKTRACKER);
    s->recognized_bytes += relex_scanner_engine_bytes(t.scanner, RELEX_ENGINE_RECOGNIZER);
    s->required_bytes += relex_scanner_engine_bytes(t.scanner, s->must_run);
    s->input_bytes += t.pass * t.input.size;
    s->records += t.expected.count;
    for (size_t i = 0; i < t.expected.count; i++) {
        s->matched += t.expected.items[i].rule != 0;
        s->given_up += !t.expected.items[i].known;
    }
    relex_scanner_release(t.scanner);
    relex_fields_free(t.fields);
    expected_records_free(&t.expected);
    test_bytes_free(&t.input);
    for (size_t i = 0; i < t.pattern_count; i++)
        random_pattern_free(&t.patterns[i]);
}

static void run_series(series s)
{
    uint64_t first = s.seed + from_environment("RELEX_TEST_SEED", 0);
    size_t trials = s.trials * from_environment("RELEX_TEST_SCALE", 1);
    for (size_t i = 0; i < trials; i++)
        run_trial(&s, first + i);
    cr_log_info("%zu trials, %zu records, %zu match, %zu are too much for PCRE2", trials, s.records,
                s.matched, s.given_up);
    cr_assert_gt(s.matched, s.records / 4);
    cr_assert_lt(s.matched, s.records);
    cr_assert_lt(s.given_up, s.records / 20);
    if (s.must_run != 0)
        cr_assert_gt(s.required_bytes, s.input_bytes / 100);
    if (s.filter != RELEX_USE_AUTO)
        cr_assert_eq(s.filtered_bytes > 0, s.filter == RELEX_USE_ALWAYS);
    cr_assert_eq(s.backtracked_bytes > 0, s.backtracker != RELEX_USE_NEVER);
    cr_assert_eq(s.recognized_bytes > 0, s.backtracker != RELEX_USE_ALWAYS);
}

Test(oracle, many_patterns_on_little_input)
{
    run_series((series){.seed = 1000000, .trials = 300, .bytes = 1});
}

Test(oracle, many_patterns_by_states_alone)
{
    run_series((series){.seed = 1101000,
                        .trials = 500,
                        .bytes = 1,
                        .filter = RELEX_USE_NEVER,
                        .backtracker = RELEX_USE_NEVER});
}

Test(oracle, the_backtracker_alone)
{
    run_series((series){.seed = 1200000,
                        .trials = 400,
                        .bytes = 1,
                        .filter = RELEX_USE_NEVER,
                        .backtracker = RELEX_USE_ALWAYS,
                        .longest_run = 400});
}

Test(oracle, the_backtracker_with_its_memo_from_the_start)
{
    run_series((series){.seed = 1300000,
                        .trials = 400,
                        .bytes = 1,
                        .backend = RELEX_BACKEND_LAZY,
                        .backtracker = RELEX_USE_ALWAYS});
}

Test(oracle, the_filter_at_each_width_of_vectors)
{
    const char *const levels[] = {"host", "avx2", "baseline"};
    for (size_t i = 0; i < TEST_COUNT_OF(levels); i++)
        run_series((series){.seed = 1400000 + 100000 * i,
                            .trials = 150,
                            .bytes = 4000,
                            .filter = RELEX_USE_ALWAYS,
                            .cpu = levels[i],
                            .longest_run = 400});
}

Test(oracle, engines_change_as_the_input_goes_on)
{
    run_series((series){.seed = 1900000, .trials = 60, .bytes = 300000});
}

Test(oracle, tables)
{
    run_series((series){.seed = 2000000,
                        .trials = 100,
                        .bytes = 100000,
                        .backend = RELEX_BACKEND_TABLE,
                        .backtracker = RELEX_USE_NEVER});
}

static void run_abreast(uint64_t seed, const char *cpu)
{
    run_series((series){.seed = seed,
                        .trials = 60,
                        .bytes = 600000,
                        .backend = RELEX_BACKEND_TABLE,
                        .backtracker = RELEX_USE_NEVER,
                        .cpu = cpu,
                        .must_run = RELEX_ENGINE_ABREAST,
                        .longest_run = 2200});
}

Test(oracle, long_lines_abreast)
{
    run_abreast(8000000, "host");
}

Test(oracle, long_lines_abreast_without_wide_vectors)
{
    run_abreast(9000000, "baseline");
}

Test(oracle, lazy)
{
    run_series((series){.seed = 3000000,
                        .trials = 100,
                        .bytes = 100000,
                        .backend = RELEX_BACKEND_LAZY,
                        .backtracker = RELEX_USE_NEVER});
}

Test(oracle, a_cache_that_is_always_full)
{
    run_series((series){.seed = 4000000,
                        .trials = 40,
                        .bytes = 30000,
                        .backend = RELEX_BACKEND_LAZY,
                        .backtracker = RELEX_USE_NEVER,
                        .option = RELEX_OPTION_LAZY_CACHE_BYTES,
                        .value = 1});
}

Test(oracle, a_cache_that_fills_now_and_then)
{
    run_series((series){.seed = 5000000,
                        .trials = 40,
                        .bytes = 100000,
                        .backend = RELEX_BACKEND_TABLE,
                        .backtracker = RELEX_USE_NEVER,
                        .option = RELEX_OPTION_LAZY_CACHE_BYTES,
                        .value = 20000});
}

Test(oracle, compiling_in_the_background)
{
    run_series((series){.seed = 6000000,
                        .trials = 20,
                        .bytes = 300000,
                        .option = RELEX_OPTION_JIT_THRESHOLD,
                        .value = 10000});
}

#ifdef WITH_JIT
Test(oracle, native_code)
{
    run_series((series){.seed = 7000000,
                        .trials = 20,
                        .bytes = 100000,
                        .backend = RELEX_BACKEND_JIT,
                        .must_run = RELEX_ENGINE_NATIVE_TRACES,
                        .backtracker = RELEX_USE_NEVER});
}
#endif
