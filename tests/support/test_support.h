/* What the test suites share. Nothing here uses relex, so it can stand as a witness against it.
 * No function returns a failure of its own: it says what went wrong and aborts the test. */
#ifndef RELEX_TEST_SUPPORT_H
#define RELEX_TEST_SUPPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEST_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define TEST_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void test_die(const char *format, ...) TEST_PRINTF(1);

/* For the tests that run under ThreadSanitizer, which have to do without Criterion: its runner maps
 * memory at random addresses, where the sanitizer does not allow it. */
#define TEST_REQUIRE(condition)                                                                    \
    ((condition) ? (void)0 : test_die("%s:%d: %s", __FILE__, __LINE__, #condition))

/* realloc that does not fail. */
void *test_resize(void *memory, size_t size);

/* A new string, which the caller frees. */
char *test_format(const char *format, ...) TEST_PRINTF(1);

/* ---- Bytes that grow. All zeros is empty; after any append, a NUL follows the data. -------- */

typedef struct test_bytes {
    char *data;
    size_t size, capacity;
} test_bytes;

void test_bytes_append(test_bytes *bytes, const void *data, size_t size);
void test_bytes_printf(test_bytes *bytes, const char *format, ...) TEST_PRINTF(2);
void test_bytes_repeat(test_bytes *bytes, const char *text, size_t times);
void test_bytes_free(test_bytes *bytes);

/* ---- Files --------------------------------------------------------------------------------- */

/* Makes an empty directory under $TMPDIR. Removing it frees the path and deletes all inside. */
char *test_directory_new(void);
void test_directory_remove(char *directory);

/* Returns the file's path, which the caller frees. */
char *test_file_write(const char *directory, const char *name, const void *data, size_t size);
test_bytes test_file_read(const char *path);

/* ---- Programs ------------------------------------------------------------------------------ */

typedef struct test_outcome {
    int status; /* the exit status, or 128 plus the signal */
    test_bytes out, err;
} test_outcome;

/* Runs argv[0], found on PATH, to its end. `argv` ends with NULL. Standard input is a pipe that
 * holds `input`. `directory` is where it runs, or NULL for here. A program that writes past 1 GiB
 * of output, or of any file, ends with SIGXFSZ. */
test_outcome test_run(const char *directory, const char *const *argv, const void *input,
                      size_t size);
void test_outcome_free(test_outcome *outcome);

#define TEST_ARGV(...) ((const char *const[]){__VA_ARGS__, NULL})

/* ---- Random numbers: `test_random random = {seed};` gives the same ones everywhere --------- */

typedef struct test_random {
    uint64_t state;
} test_random;

uint64_t test_random_next(test_random *random);
size_t test_random_below(test_random *random, size_t bound);
bool test_random_one_in(test_random *random, size_t odds);

#define TEST_PICK(random, array) ((array)[test_random_below((random), TEST_COUNT_OF(array))])

/* ---- Memory beside unreadable pages, which catch what sanitizers cannot see ---------------- */

/* Writable pages between two unreadable ones. */
typedef struct test_window {
    char *data;
    size_t size; /* at least what was asked for */
} test_window;

test_window test_window_new(size_t size);
void test_window_free(test_window *window);

typedef enum test_edge { TEST_GUARD_END, TEST_GUARD_START } test_edge;

/* A read-only copy, with an unreadable page at one edge. */
typedef struct test_guarded {
    const char *data;
    test_window window;
} test_guarded;

test_guarded test_guarded_new(const void *data, size_t size, test_edge edge);
void test_guarded_free(test_guarded *guarded);

/* ---- flex as an oracle --------------------------------------------------------------------- */

typedef struct test_flex test_flex;

typedef struct test_span {
    uint64_t offset, size; /* as the action left yytext */
    uint32_t rule;         /* 0 for the default rule */
    bool returned;         /* the action returned */
} test_span;

typedef struct test_spans {
    test_span *items; /* every match, skipped ones too; the caller frees them */
    size_t count;
    bool jammed; /* flex stopped early: a fatal error, or empty tokens without end */
} test_spans;

/* Builds a scanner with flex and cc. The spec needs no code: each NAME of a `return NAME;` is
 * declared for it. It must not have a main, use %array or lex-compat, or change yylex's form. */
test_flex *test_flex_new(const char *spec, size_t size, bool run_actions);
void test_flex_free(test_flex *flex);

/* `condition` counts from INITIAL, 0, in the order of declaration. */
test_spans test_flex_scan(const test_flex *flex, unsigned condition, const void *input,
                          size_t size);

#endif
