/* %option ignore-ansi, by every way of giving a stream its input. */
#include "relex/relex.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

static const char spec[] = "%option ignore-ansi\n%%\n"
                           "^\"id \"(?<id>[0-9]+)\" end\"\\r*\\n?  return LINE;\n"
                           "[^\\n]+|\\n  return OTHER;\n";

static relex_stream *open_stream(void)
{
    relex_scanner *scanner;
    relex_stream *stream;
    cr_assert_eq(relex_compile(spec, strlen(spec), "own", NULL, &scanner, NULL), RELEX_OK);
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_scanner_release(scanner);
    return stream;
}

/* Numbered lines, of which every so many have codes. */
static test_bytes make_log(size_t lines, size_t coloured_one_in)
{
    test_bytes log = {0};
    for (size_t i = 0; i < lines; i++)
        test_bytes_printf(&log,
                          i % coloured_one_in == coloured_one_in - 1
                              ? "\033[1;32mi\033[md %zu\033[K end\033[0m\n"
                              : "id %zu end\n",
                          i);
    return log;
}

typedef struct checker {
    const test_bytes *log;
    size_t lines, next_offset, faults;
} checker;

/* Each token must be the next line without its codes, at the offset that the line has in the log.
 */
static bool check_batch(void *context, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    checker *c = context;
    for (size_t i = 0; i < relex_batch_count(batch); i++) {
        relex_token token = relex_batch_token(batch, i);
        char plain[32];
        size_t size = (size_t)snprintf(plain, sizeof plain, "id %zu end", c->lines++);
        c->faults += token.rule != 1 || token.offset != c->next_offset || token.size < size ||
                     memcmp(token.text, plain, size) != 0;
        c->next_offset += strcspn(c->log->data + c->next_offset, "\n") + 1;
    }
    return true;
}

static void expect_all(const checker *c, relex_stream *stream, size_t lines)
{
    cr_expect_eq(c->faults, 0);
    cr_expect_eq(c->lines, lines);
    cr_expect_eq(relex_stream_offset(stream), c->log->size);
    relex_stream_free(stream);
}

Test(colours, a_chunk_may_end_anywhere)
{
    test_bytes log = make_log(12, 2);
    log.size--; /* no last newline */
    for (size_t step = 1; step <= log.size; step++) {
        relex_stream *stream = open_stream();
        checker c = {.log = &log};
        for (size_t at = 0; at < log.size; at += step) {
            bool is_last = at + step >= log.size;
            cr_assert_eq(relex_stream_feed(stream, log.data + at, is_last ? log.size - at : step),
                         RELEX_OK);
            if (is_last)
                relex_stream_finish(stream);
            cr_assert_eq(relex_stream_drain(stream, 1, NULL, check_batch, &c),
                         is_last ? RELEX_END : RELEX_NEED_INPUT);
        }
        expect_all(&c, stream, 12);
    }
    test_bytes_free(&log);
}

static size_t read_log(void *context, uint64_t offset, void *buffer, size_t size)
{
    memcpy(buffer, ((const checker *)context)->log->data + offset, size);
    return size;
}

Test(colours, threads_agree_whether_codes_are_rare_or_not)
{
    enum { LINES = 400000 };
    static const size_t one_in[] = {1, 1000, 150001};
    for (size_t i = 0; i < TEST_COUNT_OF(one_in); i++) {
        test_bytes log = make_log(LINES, one_in[i]);
        for (unsigned way = 0; way < 4; way++) {
            unsigned threads = way % 2 ? 3 : 1;
            relex_stream *stream = open_stream();
            checker c = {.log = &log};
            uint64_t size = log.size;
            if (way < 2)
                cr_assert_eq(relex_stream_feed(stream, log.data, log.size), RELEX_OK);
            else
                relex_stream_pull(stream, read_log, &size, threads, NULL, check_batch, &c);
            cr_expect_eq(size, log.size);
            relex_stream_finish(stream);
            cr_expect_eq(relex_stream_drain(stream, threads, NULL, check_batch, &c), RELEX_END);
            expect_all(&c, stream, LINES);
        }
        test_bytes_free(&log);
    }
}

Test(colours, a_flush_gives_the_line_that_has_not_ended)
{
    static const char text[] = "id \033[1m0\033[0m end";
    relex_stream *stream = open_stream();
    relex_token token;
    relex_stream_feed(stream, text, strlen(text));
    cr_expect_eq(relex_stream_next(stream, &token), RELEX_NEED_INPUT);
    relex_stream_flush(stream);
    cr_assert_eq(relex_stream_next(stream, &token), RELEX_OK);
    cr_expect_eq(token.rule, 1);
    cr_expect_eq(relex_stream_next(stream, &token), RELEX_NEED_INPUT);
    relex_stream_free(stream);
}

Test(colours, a_message_loses_its_codes_and_no_other_escape)
{
    static const char coloured[] = "\033[31mid 4\033[0m2 end";
    static const char moved[] = "id 4\033[2J2 end";
    relex_stream *stream = open_stream();
    relex_fields *fields = relex_fields_new();
    relex_message message;
    relex_stream_parse_message(stream, fields, coloured, strlen(coloured), &message);
    cr_assert_eq(message.field_count, 1);
    cr_expect_eq(message.fields[0].size, 2);
    cr_expect_arr_eq(message.fields[0].text, "42", 2);
    relex_stream_parse_message(stream, fields, moved, strlen(moved), &message);
    cr_expect_str_eq(message.kind_name, "OTHER");
    relex_fields_free(fields);
    relex_stream_free(stream);
}
