/* Fails each allocation in turn, from the list of patterns to the fields of a record. */
#include "../engine/failing_allocator.h"
#include "relex/relex.h"

#include <criterion/criterion.h>
#include <string.h>

static const char definitions[] = "PAIR %{KEY:key}=(?>[^ ]*).\nKEY (?i)[[a-f]&&[^c]\\h]+é?\n";
static const char grok[] = "(?a)^%{INT:n:int}\\b(?<![^1]é)\\R%{PAIR}\\Z";
static const char pcre[] = "(?<a>\\Qx\\E|[^\\h]{2,}?)$";
static const char record[] = "12\nAb=c ";

static relex_status parse(const char *pattern, relex_spec **spec, relex_diagnostics *diagnostics)
{
    relex_patterns *patterns = relex_patterns_new();
    relex_status status = patterns ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = relex_patterns_define(patterns, definitions, sizeof definitions - 1, "defs");
    if (status == RELEX_OK)
        status = relex_patterns_add(patterns, RELEX_DIALECT_GROK, pattern, strlen(pattern));
    if (status == RELEX_OK)
        status = relex_patterns_add(patterns, RELEX_DIALECT_PCRE, pcre, sizeof pcre - 1);
    if (status == RELEX_OK)
        status = relex_patterns_set_record_start(patterns, RELEX_DIALECT_PCRE, "\\d+$", 4);
    if (status == RELEX_OK)
        status = relex_spec_parse_patterns(patterns, NULL, spec, diagnostics);
    relex_patterns_free(patterns);
    return status;
}

static relex_status first_record(const relex_scanner *scanner, uint32_t *rule, size_t *field_count)
{
    relex_stream *stream = NULL;
    relex_fields *fields = relex_fields_new();
    relex_status status = fields ? relex_stream_new(scanner, &stream) : RELEX_ERROR_MEMORY;
    relex_token token = {0};
    if (status == RELEX_OK)
        status = relex_stream_feed(stream, record, sizeof record - 1);
    if (status == RELEX_OK) {
        relex_stream_finish(stream);
        status = relex_stream_next(stream, &token);
    }
    const relex_field *list = NULL;
    if (status == RELEX_OK)
        status = relex_fields_extract(fields, scanner, token.rule, token.text, token.size, &list,
                                      field_count);
    *rule = token.rule;
    relex_fields_free(fields);
    relex_stream_free(stream);
    return status;
}

/* RELEX_OK if the record has the fields that it should. */
static relex_status scan(void)
{
    relex_spec *spec = NULL;
    relex_scanner *scanner = NULL;
    uint32_t rule = 0;
    size_t field_count = 0;
    relex_status status = parse(grok, &spec, NULL);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, &scanner, NULL);
    if (status == RELEX_OK)
        status = first_record(scanner, &rule, &field_count);
    relex_scanner_release(scanner);
    relex_spec_release(spec);
    return status != RELEX_OK || (rule == 1 && field_count == 2) ? status : RELEX_STOPPED;
}

/* Enough lines to go abreast, and by pairs. RELEX_STOPPED if a field is wrong. */
static relex_status read_lines(relex_stream *stream, relex_fields *fields)
{
    enum { LINE_SIZE = 8 };
    static char text[(64 << 10) * LINE_SIZE];
    for (size_t at = 0; at < sizeof text; at += LINE_SIZE)
        memcpy(text + at, "ab=1234\n", LINE_SIZE);
    relex_stream_set(stream, RELEX_SETTING_CAPTURES, 1);
    relex_status status = relex_stream_feed(stream, text, sizeof text);
    relex_stream_finish(stream);
    const relex_batch *batch;
    while (status == RELEX_OK && (status = relex_stream_next_batch(stream, &batch)) == RELEX_OK) {
        for (size_t i = 0; status == RELEX_OK && i < relex_batch_count(batch); i++) {
            const relex_field *list = NULL;
            size_t count = 0;
            status = relex_fields_extract_token(fields, batch, i, &list, &count);
            if (status == RELEX_OK && (count != 2 || list[0].size != 2 || list[1].size != 4))
                status = RELEX_STOPPED;
        }
    }
    return status == RELEX_END ? RELEX_OK : status;
}

static relex_status scan_many_lines(void)
{
    static const char pattern[] = "(?<key>[a-z]+)=(?<value>[0-9]+)";
    relex_patterns *patterns = relex_patterns_new();
    relex_fields *fields = relex_fields_new();
    relex_spec *spec = NULL;
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    relex_status status = patterns && fields ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = relex_patterns_add(patterns, RELEX_DIALECT_PCRE, pattern, sizeof pattern - 1);
    if (status == RELEX_OK)
        status = relex_spec_parse_patterns(patterns, NULL, &spec, NULL);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, &scanner, NULL);
    if (status == RELEX_OK)
        status = relex_stream_new(scanner, &stream);
    if (status == RELEX_OK)
        status = read_lines(stream, fields);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_spec_release(spec);
    relex_fields_free(fields);
    relex_patterns_free(patterns);
    return status;
}

static relex_status refuse(void)
{
    relex_spec *spec = NULL;
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_status status = parse("%{PAIR:p:long}[a&&[\\d%{KEY}]]", &spec, diagnostics);
    relex_diagnostics_free(diagnostics);
    return status;
}

static void fail_each_allocation(relex_status (*run)(void), relex_status expected)
{
    size_t doomed = 0;
    allocator_report report;
    do {
        allocator_start(++doomed);
        relex_status status = run();
        report = allocator_stop();
        cr_assert(status == expected || (report.refused && status == RELEX_ERROR_MEMORY),
                  "allocation %zu: %s", doomed, relex_status_text(status));
        cr_assert_eq(report.live_blocks, 0, "allocation %zu: a leak", doomed);
    } while (report.refused);
    cr_assert_gt(doomed, 1, "the allocator is not in the way");
}

Test(memory, every_failure_is_returned_and_leaks_nothing)
{
    fail_each_allocation(scan, RELEX_OK);
}

Test(memory, nor_does_one_among_lines_that_go_abreast)
{
    fail_each_allocation(scan_many_lines, RELEX_OK);
}

Test(memory, nor_does_one_on_the_way_to_an_error)
{
    fail_each_allocation(refuse, RELEX_ERROR_SPEC);
}
