/* The Arrow export, read by a consumer that is written from the specification of the format.
 * tests/python has pyarrow validate it too, and compares every bundled spec with the command. */
#include "../engine/failing_allocator.h"
#include "support/text.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <inttypes.h>
#include <relex/logs.h>
#include <stdio.h>
#include <stdlib.h>

/* ---- The consumer ---- */

static bool bit_at(const void *bits, int64_t row)
{
    return ((const uint8_t *)bits)[row / 8] >> row % 8 & 1;
}

static bool is_null(const struct ArrowArray *array, int64_t row)
{
    return array->buffers[0] && !bit_at(array->buffers[0], row);
}

static void print_view(FILE *out, const struct ArrowArray *array, int64_t row)
{
    const int32_t *view = (const int32_t *)array->buffers[1] + 4 * row;
    const char *text = (const char *)&view[1];
    if (view[0] > 12) {
        const int64_t *sizes = array->buffers[array->n_buffers - 1];
        text = (const char *)array->buffers[2 + view[2]] + view[3];
        cr_assert(view[3] + view[0] <= sizes[view[2]] && memcmp(text, &view[1], 4) == 0);
    }
    for (int32_t at = view[0]; at < 12; at++)
        cr_assert_eq(text[at], 0);
    fprintf(out, "%.*s", view[0], text);
}

/* A struct is printed as {name=value|...}, without its nulls. */
static void print_value(FILE *out, const struct ArrowSchema *schema, const struct ArrowArray *array,
                        int64_t row)
{
    const char *format = schema->format;
    if (strcmp(format, "u") == 0) {
        const int32_t *offsets = (const int32_t *)array->buffers[1] + row;
        fprintf(out, "%.*s", offsets[1] - offsets[0], (const char *)array->buffers[2] + offsets[0]);
    } else if (strcmp(format, "vu") == 0) {
        print_view(out, array, row);
    } else if (strcmp(format, "l") == 0 || strcmp(format, "tsn:UTC") == 0) {
        fprintf(out, "%c:%" PRId64, *format, ((const int64_t *)array->buffers[1])[row]);
    } else if (strcmp(format, "g") == 0) {
        fprintf(out, "g:%g", ((const double *)array->buffers[1])[row]);
    } else if (strcmp(format, "b") == 0) {
        fprintf(out, "b:%d", bit_at(array->buffers[1], row));
    } else {
        cr_assert(strcmp(format, "+s") == 0 && array->n_children == schema->n_children);
        fputc('{', out);
        for (int64_t i = 0, shown = 0; i < array->n_children; i++) {
            if (is_null(array->children[i], row))
                continue;
            fprintf(out, "%s%s=", shown++ > 0 ? "|" : "", schema->children[i]->name);
            print_value(out, schema->children[i], array->children[i], row);
        }
        fputc('}', out);
    }
}

static void check_null_counts(const struct ArrowArray *array)
{
    int64_t nulls = 0;
    for (int64_t row = 0; row < array->length; row++)
        nulls += is_null(array, row);
    cr_assert_eq(nulls, array->null_count);
    for (int64_t i = 0; i < array->n_children; i++)
        check_null_counts(array->children[i]);
}

typedef struct printed {
    char *text; /* a line for each row */
    size_t size, batches;
    int error;
} printed;

static printed print_stream(struct ArrowArrayStream *stream)
{
    printed result = {0};
    FILE *out = open_memstream(&result.text, &result.size);
    struct ArrowSchema schema = {0};
    struct ArrowArray batch;
    result.error = stream->get_schema(stream, &schema);
    while (!result.error && !(result.error = stream->get_next(stream, &batch)) && batch.release) {
        check_null_counts(&batch);
        for (int64_t row = 0; row < batch.length; row++) {
            print_value(out, &schema, &batch, row);
            fputc('\n', out);
        }
        batch.release(&batch);
        result.batches++;
    }
    if (schema.release)
        schema.release(&schema);
    fclose(out);
    return result;
}

static void assert_rows(struct ArrowArrayStream *stream, const char *expected)
{
    printed rows = print_stream(stream);
    cr_assert_eq(rows.error, 0);
    cr_assert_str_eq(rows.text, expected);
    free(rows.text);
}

/* ---- Opening ---- */

/* The rules are a lex spec if they begin with %%, and otherwise a grok pattern. */
static relex_status compile(const char *rules, relex_scanner **scanner)
{
    relex_options *options = relex_options_new();
    relex_status status =
        options ? relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE)
                : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK && strncmp(rules, "%%", 2) == 0)
        status = relex_compile(rules, strlen(rules), "spec", options, scanner, NULL);
    else if (status == RELEX_OK)
        status = relex_compile_patterns(&(relex_pattern){RELEX_DIALECT_GROK, rules, "R"}, 1, NULL,
                                        options, scanner, NULL);
    relex_options_free(options);
    return status;
}

/* With a `column` the stream extracts from that, and otherwise it reads the text. */
static relex_status open_stream(const char *rules, const char *text,
                                struct ArrowArrayStream *column, unsigned threads, unsigned flags,
                                struct ArrowArrayStream *stream)
{
    relex_scanner *scanner = NULL;
    relex_inputs *inputs = NULL;
    relex_parser_options *options = relex_parser_options_new(NULL);
    relex_status status = options ? compile(rules, &scanner) : RELEX_ERROR_MEMORY;
    relex_parser_options_set(options, RELEX_PARSER_THREADS, threads);
    if (status == RELEX_OK && !column)
        status = relex_inputs_new(&(relex_input){"text", NULL, text, strlen(text)}, 1, NULL,
                                  &inputs, NULL);
    if (status == RELEX_OK)
        status = column ? relex_arrow_extract(options, scanner, column, flags, stream, NULL)
                        : relex_arrow_read(options, scanner, inputs, flags, stream, NULL);
    else if (column)
        column->release(column);
    relex_parser_options_free(options);
    relex_scanner_release(scanner);
    return status;
}

static struct ArrowArrayStream read_text(const char *rules, const char *text, unsigned threads,
                                         unsigned flags)
{
    struct ArrowArrayStream stream;
    cr_assert_eq(open_stream(rules, text, NULL, threads, flags, &stream), RELEX_OK);
    return stream;
}

/* A column of "k=1", a null, "other" and "k=22". */
static void release_schema(struct ArrowSchema *schema)
{
    schema->release = NULL;
}

static void release_array(struct ArrowArray *array)
{
    array->release = NULL;
}

static void release_column(struct ArrowArrayStream *column)
{
    column->release = NULL;
}

static int give_schema(struct ArrowArrayStream *column, struct ArrowSchema *schema)
{
    (void)column;
    *schema = (struct ArrowSchema){"u", .release = release_schema};
    return 0;
}

static int give_values(struct ArrowArrayStream *column, struct ArrowArray *array)
{
    static const int32_t offsets[] = {0, 1, 4, 4, 9, 13};
    static const void *buffers[] = {"\x1b", offsets, "-k=1otherk=22"};
    *array = (struct ArrowArray){4,
                                 1,
                                 .offset = 1,
                                 .n_buffers = 3,
                                 .buffers = buffers,
                                 .release = column->private_data ? NULL : release_array};
    column->private_data = column;
    return 0;
}

static struct ArrowArrayStream new_column(void)
{
    return (struct ArrowArrayStream){give_schema, give_values, .release = release_column};
}

/* ---- Tests ---- */

static const char typed_rule[] =
    "^(?<timestamp>\\S+) %{NOTSPACE:[a][n]:int} %{NOTSPACE:[a][x]:float} "
    "%{NOTSPACE:on:boolean} (?<s>.*)";

Test(arrow, types_structs_and_what_does_not_fit)
{
    for (unsigned flags = 0; flags <= RELEX_ARROW_STRING_VIEWS; flags += RELEX_ARROW_STRING_VIEWS) {
        struct ArrowArrayStream stream =
            read_text(typed_rule,
                      "1970-01-01T01:00:01.5+01:00 -7 .5 TRUE twelve bytes\n"
                      "short\xff\n"
                      "1969-12-31T23:59:59Z 123456789 2 false thirteen byt\xe9\n"
                      "9999-01-01T00:00:00Z 1x y maybe \n",
                      1, flags);
        assert_rows(&stream,
                    "{_kind=R|timestamp=t:1500000000|a={n=l:-7|x=g:0.5}|on=b:1|s=twelve bytes}\n"
                    "{_kind=unmatched|text=short\xef\xbf\xbd}\n"
                    "{_kind=R|timestamp=t:-1000000000|a={n=l:123456789|x=g:2}|on=b:0|"
                    "s=thirteen byt\xef\xbf\xbd}\n"
                    "{_kind=R|s=|_other={\"timestamp\":\"9999-01-01T00:00:00Z\",\"[a][n]\":\"1x\","
                    "\"[a][x]\":\"y\",\"on\":\"maybe\"}}\n");
        cr_assert_eq(relex_arrow_unfit_values(&stream), 4);
        cr_assert_eq(relex_parser_count(relex_arrow_parser(&stream), RELEX_COUNT_REPLACED_BYTES),
                     2);
        relex_diagnostics *report = relex_diagnostics_new();
        relex_arrow_report(&stream, report);
        cr_assert(strstr(relex_diagnostics_get(report, 1)->message, "4 values do not fit"));
        relex_diagnostics_free(report);
        stream.release(&stream);
    }
}

Test(arrow, ambiguous_times_stay_text)
{
    struct ArrowArrayStream stream = read_text("(?<timestamp>.*)", "2024-03-05 09:12:44\n", 1, 0);
    assert_rows(&stream, "{_kind=R|timestamp=2024-03-05 09:12:44}\n");
    stream.release(&stream);
}

static const char json_rule[] = "%%\n(?<object:json>.+) return J;\n\\n ;\n";

Test(arrow, the_sample_gives_open_names_their_types)
{
    struct ArrowArrayStream stream = read_text(
        json_rule, "{\"a\":1,\"b\":true,\"c\":[1]}\n{\"a\":2.5,\"b\":null,\"c\":null}\n", 1, 0);
    assert_rows(&stream, "{_kind=J|a=g:1|b=b:1|c=[1]}\n{_kind=J|a=g:2.5}\n");
    stream.release(&stream);
}

Test(arrow, many_batches_on_threads_keep_their_order)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                  "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    rx_text text = {0}, expected = {0};
    for (int i = 0; i < 200000; i++) {
        rx_text_printf(&text, "%d %.*s\n", i, i % 103, letters);
        rx_text_printf(&expected, "{_kind=R|n=l:%d|s=%.*s}\n", i, i % 103, letters);
    }
    for (unsigned flags = 0; flags <= RELEX_ARROW_STRING_VIEWS; flags += RELEX_ARROW_STRING_VIEWS) {
        struct ArrowArrayStream stream = read_text("%{INT:n:int} (?<s>.*)", text.data, 3, flags);
        printed rows = print_stream(&stream);
        cr_assert(rows.error == 0 && rows.batches > 1 && strcmp(rows.text, expected.data) == 0);
        free(rows.text);
        stream.release(&stream);
    }
    rx_text_free(&text);
    rx_text_free(&expected);
}

Test(arrow, a_child_outlives_its_batch_and_its_stream)
{
    allocator_start(0);
    struct ArrowArrayStream stream = read_text("%%\n(?<n:int>[0-9]+) return N;\n", "42", 1, 0);
    struct ArrowSchema schema;
    struct ArrowArray batch;
    cr_assert(stream.get_schema(&stream, &schema) == 0 && stream.get_next(&stream, &batch) == 0);
    stream.release(&stream);
    struct ArrowSchema field = *schema.children[1];
    struct ArrowArray child = *batch.children[1];
    schema.children[1]->release = NULL;
    batch.children[1]->release = NULL;
    schema.release(&schema);
    batch.release(&batch);
    cr_assert_str_eq(field.name, "n");
    cr_assert_eq(*(const int64_t *)child.buffers[1], 42);
    field.release(&field);
    child.release(&child);
    cr_assert_eq(allocator_stop().live_blocks, 0);
}

Test(arrow, an_abandoned_stream_leaks_nothing)
{
    rx_text text = {0};
    while (text.size < 24 << 20)
        rx_text_printf(&text, "{\"a\":\"%0200zu\"}\n", text.size);
    for (int batches = 0; batches < 2; batches++) {
        allocator_start(0);
        struct ArrowArrayStream stream = read_text(json_rule, text.data, 2, 0);
        struct ArrowArray batch;
        if (batches > 0) {
            cr_assert(stream.get_next(&stream, &batch) == 0 && batch.length < 100000);
            batch.release(&batch);
        }
        stream.release(&stream);
        cr_assert_eq(allocator_stop().live_blocks, 0);
    }
    rx_text_free(&text);
}

Test(arrow, an_error_comes_after_the_rows_before_it)
{
    struct ArrowArrayStream stream =
        read_text("%%\n(?<s>a) return A;\n\\n yy_pop_state();\n", "a\na", 1, 0);
    printed rows = print_stream(&stream);
    cr_assert_str_eq(rows.text, "{_kind=A|s=a}\n");
    cr_assert(rows.error == EINVAL && strncmp(stream.get_last_error(&stream), "text: ", 6) == 0);
    free(rows.text);
    stream.release(&stream);
}

Test(arrow, extract_gives_a_row_for_each_value)
{
    struct ArrowArrayStream column = new_column(), stream;
    cr_assert_eq(open_stream("k=%{INT:n:int}", NULL, &column, 2, 0, &stream), RELEX_OK);
    assert_rows(&stream, "{_kind=R|n=l:1}\n{}\n{_kind=unmatched|text=other}\n{_kind=R|n=l:22}\n");
    stream.release(&stream);
}

static void fail_each_allocation(const char *rules, const char *text)
{
    char *good = NULL;
    for (size_t doomed = 0;; doomed++) {
        struct ArrowArrayStream column = new_column(), stream;
        printed rows = {0};
        allocator_start(doomed);
        relex_status status = open_stream(rules, text, text ? NULL : &column, 1, 0, &stream);
        if (status == RELEX_OK) {
            rows = print_stream(&stream);
            stream.release(&stream);
        }
        allocator_report report = allocator_stop();
        good = good ? good : strdup(rows.text ? rows.text : "");
        cr_assert(
            status == RELEX_ERROR_MEMORY ||
                (status == RELEX_OK && (rows.error == ENOMEM || strcmp(rows.text, good) == 0)),
            "allocation %zu gave %d, %d and %s", doomed, status, rows.error, rows.text);
        cr_assert_eq(report.live_blocks, 0, "allocation %zu leaks", doomed);
        free(rows.text);
        if (doomed > 0 && !report.refused)
            break;
    }
    free(good);
}

Test(arrow, reading_survives_each_failed_allocation)
{
    fail_each_allocation("%%\n(?<n:int>[0-9x]+)\" \"(?<s>.*) return N;\n\\n ;\n",
                         "1 a\nx \xff\n?\n");
}

Test(arrow, extracting_survives_each_failed_allocation)
{
    fail_each_allocation("%%\nk=(?<n:int>[0-9]+) return N;\n", NULL);
}
