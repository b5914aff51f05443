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
    relex_slot *json, *words;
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
        relex_parser_options_then(options, "message.g", self->words) == 0;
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

static relex_status compile_into_slot(const char *spec, relex_slot **slot)
{
    relex_scanner *scanner = NULL;
    relex_pattern pattern = {RELEX_DIALECT_PCRE, .text = spec};
    relex_status status = *spec == '%'
                              ? relex_compile(spec, strlen(spec), "spec", NULL, &scanner, NULL)
                              : relex_compile_patterns(&pattern, 1, NULL, NULL, &scanner, NULL);
    if (status == RELEX_OK)
        status = relex_slot_new(scanner, slot);
    relex_scanner_release(scanner);
    return status;
}

/* Scanners keep buffers for their streams, so each run has its own, and can then leave nothing. */
static relex_status compile_and_parse(run *self)
{
    static const char cri[] =
        "%%\n(?<timestamp>[0-9T:Z-]+)\" \"(?<stream>[a-z]+)\" \"(?<tag>.)\" \""
        "(?<message>.*) return CRI;\n\\n ;\n";
    relex_status status = relex_compile(cri, strlen(cri), "cri", NULL, &self->outer, NULL);
    if (status == RELEX_OK)
        status = compile_into_slot("%%\n(?<object:json>.+) return JSON;\n\\n ;\n", &self->json);
    if (status == RELEX_OK)
        status = compile_into_slot("(?<word>x) (?<n>[0-9]+)", &self->words);
    if (status == RELEX_OK)
        status = parse(self);
    relex_slot_release(self->json);
    relex_slot_release(self->words);
    relex_scanner_release(self->outer);
    return status;
}

static void fail_each_allocation(relex_format format)
{
    run good = {.format = format};
    cr_assert_eq(compile_and_parse(&good), RELEX_OK);
    cr_assert(strstr(good.out, "late") && strstr(good.out, "rule_1"));

    size_t failures_while_writing = 0;
    for (size_t doomed = 1;; doomed++) {
        run tried = {.format = format};
        allocator_start(doomed);
        relex_status status = compile_and_parse(&tried);
        allocator_report report = allocator_stop();
        cr_assert(status == RELEX_ERROR_MEMORY || (status == RELEX_OK && tried.size == good.size),
                  "allocation %zu gave the status %d and %s", doomed, status, tried.out);
        cr_assert(memcmp(tried.out, good.out, tried.size) == 0, "allocation %zu gave %s", doomed,
                  tried.out);
        cr_assert_eq(report.live_blocks, 0, "allocation %zu leaks", doomed);
        failures_while_writing += status == RELEX_ERROR_MEMORY && tried.size > 0;
        if (!report.refused)
            break;
    }
    cr_assert_gt(failures_while_writing, 0);
}

Test(memory, json)
{
    fail_each_allocation(RELEX_FORMAT_JSONL);
}

Test(memory, csv)
{
    fail_each_allocation(RELEX_FORMAT_CSV);
}
