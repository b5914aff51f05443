#include "checks.h"

void trial_open(trial *t, uint64_t seed, rule_form form)
{
    *t = (trial){seed, {seed}, .form = form};
    t->format_count = test_random_one_in(&t->random, 3) ? MOST_FORMATS : 1;
    for (size_t i = 0; i < t->format_count; i++) {
        t->formats[i] = log_format_make(&t->random, form != AS_PATTERNS);
        log_format_write(&t->formats[i], true, &t->patterns[i].text);
    }
}

void trial_make_input(trial *t, size_t lines, size_t damage_odds)
{
    bool has_returns = t->form == AS_PATTERNS && test_random_one_in(&t->random, 4);
    test_bytes_free(&t->input);
    expected_records_free(&t->expected);
    t->input = (test_bytes){0};
    while (lines-- > 0) {
        size_t start = t->input.size;
        log_format_sample(&t->formats[test_random_below(&t->random, t->format_count)], &t->random,
                          &t->input);
        if (damage_odds > 0 && test_random_one_in(&t->random, damage_odds))
            damage_line(&t->input, start, &t->random);
        /* No lex rule makes an empty token. */
        test_bytes_printf(&t->input, "%s%s\n", t->input.size == start ? "?" : "",
                          has_returns ? "\r" : "");
    }
    t->expected = expect_of_pcre2(t->patterns, t->format_count, &t->input, false, false);
}

static relex_scanner *compile_lex(const trial *t, relex_options *options)
{
    const char *newline = t->form == AS_LEX_WITH_NEWLINE ? "\\n" : "";
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%%%\n");
    for (size_t i = 0; i < t->format_count; i++) {
        test_bytes_printf(&spec, "^");
        log_format_write(&t->formats[i], false, &spec);
        test_bytes_printf(&spec, "%s return R%zu;\n", newline, i);
    }
    test_bytes_printf(&spec, ".+%s return OTHER;\n\\n ;\n", newline);
    relex_scanner *scanner;
    relex_status status = relex_compile(spec.data, spec.size, "random", options, &scanner, NULL);
    /* Rules with several .* may have too many states for a table. */
    if (status == RELEX_ERROR_LIMIT) {
        relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY);
        status = relex_compile(spec.data, spec.size, "random", options, &scanner, NULL);
    }
    if (status != RELEX_OK)
        test_die("%s:\n%s", relex_status_text(status), spec.data);
    test_bytes_free(&spec);
    return scanner;
}

static relex_scanner *compile_list(const trial *t, const relex_options *options)
{
    relex_pattern list[MOST_FORMATS];
    for (size_t i = 0; i < t->format_count; i++)
        list[i] = (relex_pattern){RELEX_DIALECT_PCRE, t->patterns[i].text.data, NULL};
    relex_scanner *scanner;
    relex_status status =
        relex_compile_patterns(list, t->format_count, NULL, options, &scanner, NULL);
    if (status != RELEX_OK)
        test_die("seed %llu: %s", (unsigned long long)t->seed, relex_status_text(status));
    return scanner;
}

relex_scanner *trial_compile(const trial *t, relex_backend backend, const char *cpu)
{
    enum { THRESHOLD = 64 << 10, EAGER = 16 };
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, backend);
    relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD,
                      backend == RELEX_BACKEND_JIT ? EAGER * THRESHOLD : THRESHOLD);
    relex_options_set(options, RELEX_OPTION_KERNEL, RELEX_KERNEL_LINES);
    relex_options_set_text(options, RELEX_TEXT_CPU, cpu);
    relex_scanner *scanner =
        t->form == AS_PATTERNS ? compile_list(t, options) : compile_lex(t, options);
    relex_options_free(options);
    return scanner;
}

static void fail(const trial *t, const expected_record *record, const char *what, uint64_t found,
                 uint64_t wanted)
{
    test_bytes report = {0};
    test_bytes_printf(&report, "seed %llu, form %d: %s is %d, not %d, on <%.*s> by",
                      (unsigned long long)t->seed, t->form, what, (int)found, (int)wanted,
                      (int)record->size, t->input.data + record->offset);
    for (size_t i = 0; i < t->format_count; i++)
        test_bytes_printf(&report, "\n%s", t->patterns[i].text.data);
    test_die("%s", report.data);
}

static void compare(const trial *t, const expected_record *record, const char *what, uint64_t found,
                    uint64_t wanted)
{
    if (found != wanted)
        fail(t, record, what, found, wanted);
}

void trial_check(const trial *t, const expected_record *record, uint32_t rule,
                 const uint32_t *bounds)
{
    if (!record->known)
        return;
    compare(t, record, "the rule", rule > t->format_count ? 0 : rule, record->rule);
    for (uint32_t tag = 0; record->rule != 0 && tag < 2 * record->capture_count; tag += 2) {
        compare(t, record, "a capture's start", bounds[tag], record->bounds[tag]);
        if (bounds[tag] != RELEX_NOT_FOUND)
            compare(t, record, "a capture's end", bounds[tag + 1], record->bounds[tag + 1]);
    }
}

void trial_check_batch(const trial *t, relex_fields *fields, const relex_batch *batch, size_t *seen)
{
    const relex_columns *columns;
    TEST_REQUIRE(relex_fields_locate_batch(fields, batch, &columns) == RELEX_OK);
    TEST_REQUIRE(*seen + relex_batch_count(batch) <= t->expected.count);
    for (size_t row = 0; row < relex_batch_count(batch); row++) {
        const expected_record *record = &t->expected.items[(*seen)++];
        relex_token token = relex_batch_token(batch, row);
        compare(t, record, "the offset", token.offset, record->offset);
        compare(t, record, "the size", token.size - (t->form == AS_LEX_WITH_NEWLINE), record->size);
        uint32_t bounds[2 * MOST_FIELDS] = {0};
        uint32_t start = relex_batch_starts(batch)[row];
        size_t count = relex_scanner_rule(relex_batch_scanner(batch), token.rule)->capture_count;
        for (size_t c = 0; c < count; c++) {
            uint32_t cell = columns->starts[c * columns->stride + row];
            bounds[2 * c] = cell == RELEX_NOT_FOUND ? cell : cell - start;
            bounds[2 * c + 1] = columns->ends[c * columns->stride + row] - start;
        }
        trial_check(t, record, token.rule, bounds);
    }
}

void trial_close(trial *t)
{
    for (size_t i = 0; i < t->format_count; i++)
        test_bytes_free(&t->patterns[i].text);
    test_bytes_free(&t->input);
    expected_records_free(&t->expected);
}

uint64_t traced_bytes(const relex_scanner *scanner)
{
    return relex_scanner_engine_bytes(scanner, RELEX_ENGINE_TRACES) +
           relex_scanner_engine_bytes(scanner, RELEX_ENGINE_NATIVE_TRACES);
}
