/* Fails each allocation of a parser in turn. The run must then give all its output or
 * RELEX_ERROR_MEMORY, and leak nothing. */
#include <criterion/criterion.h>
#include <relex/logs.h>
#include <string.h>

#include "../engine/failing_allocator.h"

static const char input[] = "2024-03-05T09:12:44Z stdout P {\"a\":\"\\n\",\"a\":1,\n"
                            "2024-03-05T09:12:44Z stdout F \"o\":{\"n\":2},\"g\":\"x 01 y\"}\n"
                            "not a record\n"
                            "2024-03-05T09:12:44Z stderr P {\"late\":0.5}\n";

typedef struct run {
    relex_scanner *outer;
    relex_slot *json, *grok;
    relex_format format;
    char out[2048];
    size_t size;
} run;

static bool collect(void *context, const char *text, size_t size)
{
    run *self = context;
    memcpy(self->out + self->size, text, size);
    self->size += size;
    return true;
}

static bool give_sample(void *context, const char **text, size_t *size)
{
    (void)context;
    *text = input;
    *size = (size_t)(strstr(input, "not") - input);
    return true;
}

static relex_status make_parser(run *self, relex_parser **parser)
{
    relex_parser_options *options = relex_parser_options_new(NULL);
    bool is_set =
        options && relex_parser_options_set(options, RELEX_PARSER_FORMAT, self->format) == 0 &&
        relex_parser_options_set(options, RELEX_PARSER_JOIN_PARTIAL, 1) == 0 &&
        relex_parser_options_set_text(options, RELEX_PARSER_TIME, "epoch") == 0 &&
        relex_parser_options_set_text(options, RELEX_PARSER_WHERE, "message.o.n!=3") == 0 &&
        relex_parser_options_then(options, "message", self->json) == 0 &&
        relex_parser_options_then(options, "message.g", self->grok) == 0;
    if (is_set)
        relex_parser_options_sample(options, give_sample, NULL);
    relex_status status = is_set
                              ? relex_parser_new(options, self->outer, collect, self, parser, NULL)
                              : RELEX_ERROR_MEMORY;
    relex_parser_options_free(options);
    return status;
}

static relex_status parse(run *self)
{
    relex_parser *parser = NULL;
    relex_stream *stream = NULL;
    self->size = 0;
    relex_status status = make_parser(self, &parser);
    if (status == RELEX_OK)
        status = relex_stream_new(self->outer, &stream);
    if (status == RELEX_OK)
        status = relex_parser_begin_input(parser, "name");
    if (status == RELEX_OK) {
        relex_stream_feed(stream, input, strlen(input));
        relex_stream_finish(stream);
        status = relex_stream_drain(stream, 1, relex_parser_work, relex_parser_commit, parser);
    }
    if (status == RELEX_END || status == RELEX_STOPPED)
        status = relex_parser_end_input(parser, NULL);
    relex_stream_free(stream);
    relex_parser_free(parser);
    return status;
}

static relex_scanner *compile_bundled(const char *name)
{
    const relex_bundled *spec = relex_bundled_find(name);
    relex_scanner *scanner = NULL;
    cr_assert_eq(relex_compile(spec->text, spec->size, name, NULL, &scanner, NULL), RELEX_OK);
    return scanner;
}

static void fail_each_allocation(relex_format format)
{
    relex_scanner *json = compile_bundled("jsonl"), *grok = NULL;
    relex_pattern pattern = {RELEX_DIALECT_GROK, "%{WORD:[w][x]} %{INT:n:int} %{WORD:n}", NULL};
    cr_assert_eq(relex_compile_patterns(&pattern, 1, NULL, NULL, &grok, NULL), RELEX_OK);
    run good = {compile_bundled("cri"), .format = format};
    cr_assert(relex_slot_new(json, &good.json) == 0 && relex_slot_new(grok, &good.grok) == 0);
    for (int i = 0; i < 2; i++) /* The scanners keep buffers and states from their first runs. */
        cr_assert_eq(parse(&good), RELEX_OK);
    cr_assert(memmem(good.out, good.size, "late", 4));

    size_t failures = 0;
    for (size_t doomed = 1;; doomed++) {
        run tried = good;
        allocator_start(doomed);
        relex_status status = parse(&tried);
        allocator_report report = allocator_stop();
        cr_assert(status == RELEX_ERROR_MEMORY || (status == RELEX_OK && tried.size == good.size),
                  "allocation %zu gave the status %d and %.*s", doomed, status, (int)tried.size,
                  tried.out);
        cr_assert(memcmp(tried.out, good.out, tried.size) == 0, "allocation %zu gave %.*s", doomed,
                  (int)tried.size, tried.out);
        cr_assert_eq(report.live_blocks, 0, "allocation %zu leaks", doomed);
        failures += status == RELEX_ERROR_MEMORY;
        if (!report.refused)
            break;
    }
    cr_assert_gt(failures, 50);
    relex_slot_release(good.json);
    relex_slot_release(good.grok);
    relex_scanner_release(good.outer);
    relex_scanner_release(json);
    relex_scanner_release(grok);
}

Test(memory, json)
{
    fail_each_allocation(RELEX_FORMAT_JSONL);
}

Test(memory, csv)
{
    fail_each_allocation(RELEX_FORMAT_CSV);
}
