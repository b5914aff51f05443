/* Shows that the other suites test what they are built for: NEON, in C and as native code. */
#include "relex/writer.h"
#include "support/simd/masks.h"

#include <criterion/criterion.h>
#include <string.h>

#ifndef RX_SUPPORT_SIMD_NEON_H
#error "masks.h has not chosen neon.h"
#endif

static const char SPEC[] = "%%\n(?<key>[a-z]+)=(?<value>[0-9]+)\\n return PAIR;\n";

/* A writer has no twin in C, so any row that it takes has gone through native code. */
static void expect_written(const relex_batch *batch, const relex_columns *columns)
{
    static const char ROW[] = "seconds:1234567\n";
    static const char ENDING[64] = "\n";
    static const relex_blank BLANKS[] = {{0, 0, RELEX_BLANK_TEXT, 8}, {1, 1, RELEX_BLANK_INT, 8}};
    const relex_form form = {1, .present = 3, .text = ":", .size = 1, BLANKS, 2};
    relex_writer *writer;
    cr_assert_eq(relex_writer_new(relex_batch_scanner(batch), &form, 1, &writer), RELEX_OK);
    static char out[1 << 14];
    relex_writing writing = {batch, columns, 0, 2, out, out + sizeof out, ENDING, .ending_size = 1};
    relex_writer_write(writer, &writing);
    cr_expect_eq(writing.out, out + 2 * strlen(ROW), "the writer did not take two rows");
    cr_expect_arr_eq(out + strlen(ROW), ROW, strlen(ROW));
    relex_writer_free(writer);
}

/* Scans a megabyte of lines twice, and fails unless native code has taken half a megabyte. */
static void expect_native(relex_kernel kernel, relex_engine engine)
{
    static const char LINE[] = "seconds=1234567\n";
    static char text[1 << 20];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = LINE[i % strlen(LINE)];

    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT);
    relex_options_set(options, RELEX_OPTION_KERNEL, kernel);
    relex_scanner *scanner;
    relex_stream *stream;
    cr_assert_eq(relex_compile(SPEC, strlen(SPEC), "pairs", options, &scanner, NULL), RELEX_OK);
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_set(stream, RELEX_SETTING_CAPTURES, engine == RELEX_ENGINE_NATIVE_TRACES);
    relex_fields *fields = relex_fields_new();
    for (int pass = 0; pass < 2; pass++) {
        relex_scanner_wait(scanner, 60000);
        relex_stream_reset(stream);
        relex_stream_feed(stream, text, sizeof text);
        relex_stream_finish(stream);
        const relex_batch *batch;
        const relex_columns *columns;
        while (relex_stream_next_batch(stream, &batch) == RELEX_OK) {
            cr_assert_eq(relex_batch_ends(batch)[0], relex_batch_starts(batch)[0] + strlen(LINE));
            if (engine != RELEX_ENGINE_NATIVE_TRACES)
                continue;
            cr_assert_eq(relex_fields_locate_batch(fields, batch, &columns), RELEX_OK);
            cr_assert_eq(columns->ends[0], relex_batch_starts(batch)[0] + strlen("seconds"));
            if (relex_batch_token(batch, 0).offset == 0)
                expect_written(batch, columns);
        }
    }
    cr_expect_geq(relex_scanner_engine_bytes(scanner, engine), sizeof text / 2, "%s did not run",
                  relex_engine_name(engine));
    relex_fields_free(fields);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_options_free(options);
}

Test(neon, each_kind_of_native_code_runs)
{
    expect_native(RELEX_KERNEL_DIRECT, RELEX_ENGINE_NATIVE_DIRECT);
    expect_native(RELEX_KERNEL_LANES, RELEX_ENGINE_NATIVE_LANES);
    expect_native(RELEX_KERNEL_LINES, RELEX_ENGINE_NATIVE_TRACES);
}
