/* relex_reader, as a daemon or a binding uses it. */
#include "shell.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <relex/logs.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINES = 400000 /* enough to be pulled, or read ahead */ };

typedef struct sum {
    uint64_t tokens, end;
} sum;

static bool add_batch(void *context, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    sum *total = context;
    total->tokens += relex_batch_count(batch);
    total->end = relex_batch_offset(batch) + relex_batch_ends(batch)[relex_batch_count(batch) - 1];
    return true;
}

/* Returns the number of pauses. */
static unsigned scan_next(relex_reader *reader, const relex_file **file, sum *total)
{
    static const char spec[] = "%%\n[0-9]+\\n return LINE;\n";
    relex_scanner *scanner;
    relex_stream *stream;
    cr_assert_eq(relex_compile(spec, strlen(spec), "spec", NULL, &scanner, NULL), RELEX_OK);
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    unsigned pauses = 0;
    relex_status status;
    while ((status = relex_reader_next(reader, file)) == RELEX_NEED_INPUT)
        pauses++;
    while (status == RELEX_OK || status == RELEX_NEED_INPUT) {
        status = relex_reader_scan(reader, stream, 2, NULL, add_batch, total);
        pauses += status == RELEX_NEED_INPUT;
    }
    cr_assert_eq(status, RELEX_END, "%s", relex_reader_error(reader));
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    return pauses;
}

/* Opens the file `in` that the script writes, in a directory where `a` has lines of 7 bytes. */
static int open_made(const char *script)
{
    char *directory = test_directory_new();
    char *whole = test_format("seq 100001 %d >a; %s", 100000 + LINES, script);
    char *path = test_format("%s/in", directory);
    test_outcome outcome = run_script(directory, whole);
    int fd = open(path, O_RDONLY);
    cr_assert(outcome.status == 0 && fd >= 0, "%s", script);
    test_outcome_free(&outcome);
    free(path);
    free(whole);
    test_directory_remove(directory);
    return fd;
}

Test(reader, scans_one_member_and_copies_another)
{
    int fd = open_made("printf '\\357\\273\\277hello' >b; tar czf in a b");
    relex_reader *reader;
    const relex_file *file;
    sum total = {0};
    cr_assert_eq(relex_reader_new(fd, &reader), RELEX_OK);
    scan_next(reader, &file, &total);
    cr_expect(total.tokens == LINES && relex_reader_offset(reader) == (uint64_t)7 * LINES);
    cr_expect(strcmp(file->member, "a") == 0 && file->is_compressed && !file->has_mark);

    char text[64];
    size_t size = sizeof text;
    cr_assert_eq(relex_reader_next(reader, &file), RELEX_OK);
    cr_expect(strcmp(file->member, "b") == 0 && file->has_mark);
    cr_assert_eq(relex_reader_read(reader, text, &size), RELEX_OK);
    cr_expect(size == 5 && memcmp(text, "hello", 5) == 0);
    cr_expect_eq(relex_reader_next(reader, &file), RELEX_END);
    relex_reader_free(reader);
    close(fd);
}

Test(reader, adjacent_ranges_meet)
{
    static const uint64_t bounds[] = {0, 1500003, UINT64_MAX};
    static const uint64_t ends[] = {1500009, (uint64_t)7 * LINES};
    int fd = open_made("mv a in");
    sum total = {0};
    for (size_t i = 0; i < 2; i++) {
        relex_reader *reader;
        const relex_file *file;
        cr_assert_eq(relex_reader_new(fd, &reader), RELEX_OK);
        cr_assert_eq(relex_reader_set(reader, RELEX_READER_STEP_BYTES, 500000), RELEX_OK);
        cr_assert_eq(relex_reader_set_range(reader, bounds[i], bounds[i + 1], 0, NULL), RELEX_OK);
        scan_next(reader, &file, &total);
        cr_expect(total.end == ends[i] && total.tokens == ends[i] / 7);
        relex_reader_free(reader);
    }
    close(fd);
}

typedef struct halting_source {
    int fd;
    unsigned calls;
} halting_source;

static relex_status read_haltingly(void *context, void *buffer, size_t *size)
{
    halting_source *source = context;
    if (source->calls++ % 2 == 0)
        return RELEX_NEED_INPUT;
    *size = (size_t)read(source->fd, buffer, *size < 10000 ? *size : 10000);
    return *size > 0 ? RELEX_OK : RELEX_END;
}

Test(reader, tells_of_every_pause_of_a_source)
{
    halting_source source = {open_made("iconv -t UTF-16 a | gzip -1 >in"), 0};
    relex_reader *reader;
    const relex_file *file;
    sum total = {0};
    cr_assert_eq(relex_reader_new_on_source(read_haltingly, &source, &reader), RELEX_OK);
    unsigned pauses = scan_next(reader, &file, &total);
    cr_expect(total.tokens == LINES && file->is_converted && !file->member);
    cr_expect_geq(pauses + 1, source.calls / 2); /* one may fall while it looks at the head */
    relex_reader_free(reader);
    close(source.fd);
}

Test(reader, refuses_calls_out_of_order)
{
    int fd = open("/dev/null", O_RDONLY);
    relex_reader *reader;
    const relex_file *file;
    char text[64];
    cr_expect(relex_reader_new(-1, &reader) == RELEX_ERROR_IO && !reader);
    cr_assert_eq(relex_reader_new(fd, &reader), RELEX_OK);
    cr_expect_eq(relex_reader_read(reader, text, &(size_t){sizeof text}), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_reader_set_encoding(reader, "klingon"), RELEX_ERROR_USAGE);
    cr_assert_eq(relex_reader_next(reader, &file), RELEX_OK);
    cr_expect_eq(relex_reader_set_range(reader, 0, 1, 0, NULL), RELEX_ERROR_USAGE);
    cr_expect_eq(relex_reader_read(reader, text, &(size_t){sizeof text}), RELEX_END);
    relex_reader_free(reader);
    close(fd);
}
