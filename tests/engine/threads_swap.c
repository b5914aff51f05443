/* Scanners that change under running streams: by a publishing thread, and by `auto`. */
#include "checks.h"
#include "threads_suite.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum { READERS = 3, SWAPS_TO_SEE = 25 };

/* Neither skips anything, and they cut the same text differently. Odd versions are the first. */
static const char *const specs[] = {
    "%%\n[a-z]+ return ODD_WORD;\n[0-9]+ return ODD_NUMBER;\n.|\\n return ODD_OTHER;\n",
    "%%\n[ \\n] return EVEN_BLANK;\n[^ \\n]+ return EVEN_FIELD;\n",
};

typedef struct reader {
    relex_slot *slot;
    relex_swap_point point;
    unsigned threads;
    test_bytes input;
    atomic_uint *finished;

    uint64_t offset, version, swaps;
    char last_byte;
    const char *flaw;
} reader;

static bool check_batch(void *context, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    reader *self = context;
    uint64_t version = relex_batch_version(batch);
    if (version < self->version)
        self->flaw = "the version went back";
    if (version != self->version && self->point == RELEX_SWAP_AT_LINE && self->last_byte != '\n')
        self->flaw = "a swap fell inside a line";
    self->swaps += version != self->version;
    self->version = version;

    for (size_t i = 0; i < relex_batch_count(batch); i++) {
        relex_token token = relex_batch_token(batch, i);
        if (token.offset != self->offset)
            self->flaw = "a byte was lost or repeated";
        if (token.kind_name[0] != (version % 2 ? 'O' : 'E'))
            self->flaw = "a kind is not of the batch's version";
        self->offset += token.size;
        self->last_byte = token.text[token.size - 1];
    }
    return !self->flaw;
}

/* Feeds the input over and over, in two chunks that part in the middle of a word. */
static void *read_until_swapped(void *context)
{
    reader *self = context;
    relex_stream *stream = NULL;
    relex_status status = relex_stream_new_on_slot(self->slot, &stream);
    if (status == RELEX_OK)
        status = relex_stream_set(stream, RELEX_SETTING_SWAP_POINT, self->point);
    uint64_t fed = 0;
    for (bool first = true; status >= 0 && !self->flaw && self->swaps < SWAPS_TO_SEE;
         first = !first) {
        size_t size = first ? 2 : self->input.size - 2;
        status = relex_stream_feed(stream, self->input.data + (first ? 0 : 2), size);
        if (status == RELEX_OK)
            status = relex_stream_drain(stream, self->threads, NULL, check_batch, self);
        fed += size;
    }
    relex_stream_finish(stream);
    status = relex_stream_drain(stream, 1, NULL, check_batch, self);
    if (!self->flaw && (status != RELEX_END || self->offset != fed))
        self->flaw = "the tokens do not reach the end";
    relex_stream_free(stream);
    ++*self->finished;
    return NULL;
}

/* Odd versions are compiled afresh, so that each must be freed while streams run. */
static void check_swaps(const variant *even_way)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, "disk7 at 93% of 2tb\n", 30000);
    relex_scanner *even = variant_compile(even_way, specs[1], NULL);
    relex_scanner *odd = variant_compile(&table_variant, specs[0], NULL);
    relex_slot *slot = NULL;
    ASSERT_OK(relex_slot_new(odd, &slot));

    atomic_uint finished = 0;
    reader readers[READERS];
    pthread_t threads[READERS];
    for (unsigned i = 0; i < READERS; i++) {
        readers[i] = (reader){.slot = slot,
                              .point = i == 0 ? RELEX_SWAP_AT_TOKEN : RELEX_SWAP_AT_LINE,
                              .threads = i == 1 ? 2 : 1,
                              .input = input,
                              .finished = &finished,
                              .last_byte = '\n'};
        REQUIRE(pthread_create(&threads[i], NULL, read_until_swapped, &readers[i]) == 0);
    }
    for (uint64_t version = 2; finished < READERS; version++) {
        if (version % 2) {
            relex_scanner_release(odd);
            odd = variant_compile(&table_variant, specs[0], NULL);
        }
        REQUIRE(relex_slot_publish(slot, version % 2 ? odd : even) == version);
        usleep(200);
    }
    for (unsigned i = 0; i < READERS; i++) {
        pthread_join(threads[i], NULL);
        CHECK(!readers[i].flaw, "%s, reader %u: %s", even_way->name, i, readers[i].flaw);
    }
    relex_slot_release(slot);
    relex_scanner_release(odd);
    relex_scanner_release(even);
    test_bytes_free(&input);
}

void every_byte_is_in_one_token_of_one_version(void)
{
    EACH_HOST_VARIANT (way)
        check_swaps(way);
}

#if WITH_JIT
/* Each chunk ends inside a token, inside a pushed condition, so the move must carry both. */
void auto_moves_to_native_code_in_mid_stream(void)
{
    static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
    static const char spec[] = "%option stack\n%x IN\n%%\n\\( yy_push_state(IN);\n"
                               "<IN>\\) yy_pop_state();\n<IN>[a-z]+ return INNER;\n"
                               "[a-z]+ return OUTER;\n";
    relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, 100);
    relex_stream *stream = open_stream(&automatic, spec, options);
    const relex_scanner *scanner = relex_stream_scanner(stream);
    expect_answer(stream, "(ab", "");
    REQUIRE(relex_scanner_backend(scanner) == RELEX_BACKEND_TABLE);
    for (int native_chunks = 0; native_chunks < 3; usleep(500)) {
        native_chunks += relex_scanner_backend(scanner) == RELEX_BACKEND_JIT;
        const char *reason = relex_scanner_fallback_reason(scanner);
        CHECK(!reason, "%s", reason);
        expect_answer(stream, "cd)ef(ab", "INNER\"abcd\" OUTER\"ef\"");
    }
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES) > 0);
    relex_stream_free(stream);
    relex_options_free(options);
}

void auto_moves_to_native_code_under_many_threads(void)
{
    static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
    test_bytes input = {0};
    test_bytes_repeat(&input, "disk7 at 93% of 2tb\n", THREAD_INPUT_BYTES / 20);
    relex_scanner *scanner = variant_compile(&table_variant, specs[0], NULL);
    transcript expected = transcript_of(scanner, input, (scan_setup){0}, (feeding){0});
    relex_scanner_release(scanner);

    relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, THREAD_INPUT_BYTES / 2);
    scanner = variant_compile(&automatic, specs[0], options);
    for (bool native = false; !native;) {
        native = relex_scanner_backend(scanner) == RELEX_BACKEND_JIT;
        REQUIRE(!relex_scanner_fallback_reason(scanner));
        expect_on_threads(&expected, scanner, input, (scan_setup){0}, specs[0], &automatic);
    }
    relex_scanner_release(scanner);
    relex_options_free(options);
    transcript_free(&expected);
    test_bytes_free(&input);
}

/* Scans short chunks, and takes the fields of the token if there is one, until code is added. */
static void use_until_code_grows(relex_stream *stream, relex_fields *fields, const char *token)
{
    const relex_scanner *scanner = relex_stream_scanner(stream);
    uint64_t before = relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES);
    for (bool grown = false; !grown; usleep(100)) {
        grown = relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES) > before;
        REQUIRE(!relex_scanner_fallback_reason(scanner));
        expect_answer(stream, "key=12\n", "PAIR\"key=12\"");
        const relex_field *list = NULL;
        size_t count = 0;
        if (token) {
            ASSERT_OK(
                relex_fields_extract(fields, scanner, 1, token, strlen(token), &list, &count));
            REQUIRE(count == 1 && list[0].size == 2 && list[0].text[0] == '1');
        }
    }
}

void auto_compiles_each_part_when_it_is_used(void)
{
    static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
    relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, 1000);
    relex_stream *stream = open_stream(
        &automatic, "%%\n[a-z]+=((?<value>[0-9]+)|'(?<value>[^']*)') return PAIR;\n\\n\n", options);
    const relex_scanner *scanner = relex_stream_scanner(stream);
    relex_scanner_expect(scanner, 1000);
    while (relex_scanner_backend(scanner) != RELEX_BACKEND_JIT) {
        REQUIRE(!relex_scanner_fallback_reason(scanner));
        usleep(500);
    }
    relex_fields *fields = relex_fields_new();
    use_until_code_grows(stream, fields, NULL);       /* the direct kernel */
    use_until_code_grows(stream, fields, "key=12");   /* the captures that this takes */
    use_until_code_grows(stream, fields, "key='1 '"); /* and all the others */
    relex_fields_free(fields);
    relex_stream_free(stream);
    relex_options_free(options);
}

/* No line of this input is one token. It stays below the threshold, which the direct kernel's bytes
 * would have to reach, so only the line kernel's showing can bring native code. */
void auto_compiles_lanes_when_lines_do_not_suit(void)
{
    enum { THRESHOLD = 8 << 20 };
    static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
    relex_options *options = options_with(RELEX_OPTION_JIT_THRESHOLD, THRESHOLD);
    relex_scanner *scanner =
        variant_compile(&automatic, "%%\n#.*\\n return NOTE;\n[a-z]+|[ \\n]\n", options);
    relex_scanner_expect(scanner, THRESHOLD);
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_LINE_STATES) > 0);
    test_bytes input = {0};
    test_bytes_repeat(&input, "a few words of any length\n", THRESHOLD / 32);
    transcript got = transcript_of(scanner, input, (scan_setup){0}, (feeding){0});
    REQUIRE(got.status == RELEX_END && got.tokens.count == 0);
    while (relex_scanner_backend(scanner) != RELEX_BACKEND_JIT) {
        REQUIRE(!relex_scanner_fallback_reason(scanner));
        usleep(500);
    }
    transcript_free(&got);
    test_bytes_free(&input);
    relex_scanner_release(scanner);
    relex_options_free(options);
}
#endif
