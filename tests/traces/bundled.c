/* The bundled specs give the same records with traces as on the lazy back end without, which
 * tests/specs checks. Each line of their cases is the usual one in turn, among the others. */
#include "checks.h"
#include "scanner/scanner.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CASE_LINES = 400, MOST_TURNS = 12, LINES = 150 };

static relex_scanner *compile_bundled(const relex_bundled *spec, relex_backend backend,
                                      int64_t threshold)
{
    relex_options *options = options_with(RELEX_OPTION_BACKEND, backend);
    relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD, threshold);
    relex_options_set(options, RELEX_OPTION_KERNEL, RELEX_KERNEL_DIRECT);
    relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 1);
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(spec->text, spec->size, spec->name, options, &scanner, NULL),
                 RELEX_OK);
    relex_options_free(options);
    return scanner;
}

/* Every token's rule, place and captures. */
static test_bytes transcribe(const relex_scanner *scanner, const test_bytes *input)
{
    test_bytes out = {0};
    relex_fields *fields = relex_fields_new();
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_feed(stream, input->data, input->size);
    relex_stream_finish(stream);
    for (const relex_batch *batch; relex_stream_next_batch(stream, &batch) == RELEX_OK;) {
        for (size_t row = 0; row < relex_batch_count(batch); row++) {
            relex_token token = relex_batch_token(batch, row);
            const uint32_t *bounds;
            relex_fields_locate_token(fields, batch, row, &bounds);
            test_bytes_append(&out, (uint64_t[]){token.rule, token.offset, token.size},
                              3 * sizeof(uint64_t));
            test_bytes_append(&out, bounds ? bounds : &token.rule,
                              2 * sizeof *bounds *
                                  relex_scanner_rule(scanner, token.rule)->capture_count);
        }
    }
    relex_stream_free(stream);
    relex_fields_free(fields);
    return out;
}

static size_t list_input_lines(char *cases, const char **lines)
{
    size_t count = 0;
    for (char *line; count < MOST_CASE_LINES && (line = strsep(&cases, "\n"));)
        if (strncmp(line, "< ", 2) == 0)
            lines[count++] = line + 2;
    return count;
}

static test_bytes make_input(const char **lines, size_t count, size_t usual, test_random *random)
{
    test_bytes input = {0};
    for (size_t i = 0; i < LINES; i++) {
        size_t start = input.size;
        size_t way = test_random_below(random, 10);
        test_bytes_printf(&input, "%s", lines[way == 0 ? test_random_below(random, count) : usual]);
        if (way == 1)
            damage_line(&input, start, random);
        test_bytes_printf(&input, way == 2 ? "\n%*sa further line\n" : "\n", 31, "");
    }
    return input;
}

/* So that the next input gets traces of its own at once. */
static void forget_sample(const relex_scanner *scanner)
{
    rx_tracer *tracer = &scanner->tier->tracer;
    rx_trace_sample_free(&tracer->sample);
    tracer->stats = (rx_trace_stats){0};
    tracer->sampling = 1;
}

/* Returns whether traces ran. */
static bool check_spec(const relex_bundled *spec, test_random *random)
{
    char *path = test_format("../specs/cases/%s.txt", spec->name);
    test_bytes cases = test_file_read(path);
    const char *lines[MOST_CASE_LINES];
    size_t count = list_input_lines(cases.data, lines);
    relex_scanner *traced = compile_bundled(spec, RELEX_BACKEND_TABLE, 0);
    relex_scanner *plain = compile_bundled(spec, RELEX_BACKEND_LAZY, INT64_MAX);
    for (size_t usual = 0; usual < count; usual += 1 + count / MOST_TURNS) {
        test_bytes input = make_input(lines, count, usual, random);
        test_bytes wanted = transcribe(plain, &input);
        forget_sample(traced);
        for (size_t pass = 0; pass < 2; pass++) {
            test_bytes found = transcribe(traced, &input);
            cr_assert(found.size == wanted.size && memcmp(found.data, wanted.data, found.size) == 0,
                      "%s, on lines like: %s", spec->name, lines[usual]);
            test_bytes_free(&found);
        }
        test_bytes_free(&wanted);
        test_bytes_free(&input);
    }
    bool has_traced = traced_bytes(traced) > 0;
    cr_assert_eq(traced_bytes(plain), 0);
    relex_scanner_release(traced);
    relex_scanner_release(plain);
    test_bytes_free(&cases);
    free(path);
    return has_traced;
}

Test(bundled, traces_change_no_record)
{
    test_random random = {1};
    for (size_t i = 0; relex_bundled_get(i); i++) {
        const relex_bundled *spec = relex_bundled_get(i);
        if (strstr(spec->text, "(?<timestamp"))
            cr_expect(check_spec(spec, &random), "%s has had no trace", spec->name);
    }
}
