/* Fails each allocation of a job in turn. The job must report it or do without, and leak nothing.
 * No assertion runs while the allocator is on, since they allocate too. */
#include "failing_allocator.h"
#include "suite.h"

#include <string.h>

TestSuite(memory, .timeout = GENEROUS_TIMEOUT);

static const char every_feature[] = "%option stack unicode\n"
                                    "%x INNER\n"
                                    "NAME [a-z\\u{E9}]+\n"
                                    "%%\n"
                                    "^#.*$             return PRAGMA;\n"
                                    "{NAME}/\" \"*\\(  return CALL;\n"
                                    "(?<key>{NAME})=(?<value:int>[0-9]+) return PAIR;\n"
                                    "{NAME}            return WORD;\n"
                                    "<*>\\(            yy_push_state(INNER);\n"
                                    "<INNER>\\)        { yy_pop_state(); return GROUP; }\n"
                                    "<INNER>[^()]      yymore();\n"
                                    "[<][^>]*>         { yyless(1); return TAG; }\n"
                                    "[ \\n]            count();\n";

static const char for_lanes[] = "%%\n#.* return PRAGMA;\n[a-z]+ return WORD;\n"
                                "[<][^>]*> return TAG;\n[0-9]+(\\.[0-9]+)? return NUMBER;\n";

typedef struct job {
    const variant *way;
    const char *spec;
    bool is_compiled; /* beforehand, and anew for each run, since a scanner keeps buffers */
    relex_scanner *scanner;
    test_bytes input;
    size_t chunk;
    unsigned threads;
    uint64_t digest; /* of what came out */
} job;

typedef relex_status job_fn(job *self);

static relex_status run_once(job_fn *run, job *self, size_t doomed, allocator_report *report)
{
    self->digest = 0;
    if (self->is_compiled)
        self->scanner = variant_compile(self->way, self->spec, NULL);
    allocator_start(doomed);
    relex_status status = run(self);
    if (self->is_compiled)
        relex_scanner_release(self->scanner);
    *report = allocator_stop();
    return status;
}

static void fail_each_allocation(job_fn *run, job *self)
{
    allocator_report report;
    ASSERT_OK(run_once(run, self, 0, &report));
    uint64_t expected = self->digest;
    for (size_t doomed = 1;; doomed++) {
        relex_status status = run_once(run, self, doomed, &report);
        cr_assert(status == RELEX_OK ? self->digest == expected
                                     : report.refused && status == RELEX_ERROR_MEMORY,
                  "%s, allocation %zu: \"%s\"", self->way->name, doomed, relex_status_text(status));
        cr_assert_eq(report.live_blocks, 0, "%s, allocation %zu: a leak", self->way->name, doomed);
        if (!report.refused) {
            cr_assert_gt(doomed, 1, "the allocator is not in the way");
            return;
        }
    }
}

static void mix(job *self, uint64_t value)
{
    self->digest = self->digest * 1000003 + value;
}

static bool mix_batch(void *context, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    for (size_t i = 0; i < relex_batch_count(batch); i++) {
        relex_token token = relex_batch_token(batch, i);
        mix(context, token.rule + (token.offset << 8) + (token.line << 32) + (token.column << 48));
    }
    return true;
}

static void ignore_token(void *context, const relex_token *token)
{
    (void)context, (void)token;
}

static relex_status scan_stream(job *self, relex_stream *stream)
{
    relex_stream_on_side(stream, ignore_token, NULL);
    relex_status status = relex_stream_set(stream, RELEX_SETTING_POSITIONS, 1);
    for (size_t at = 0; status >= 0 && at < self->input.size; at += self->chunk) {
        size_t rest = self->input.size - at;
        status = relex_stream_feed(stream, self->input.data + at,
                                   rest < self->chunk ? rest : self->chunk);
        if (status == RELEX_OK && rest <= self->chunk)
            relex_stream_finish(stream);
        if (status == RELEX_OK)
            status = relex_stream_drain(stream, self->threads, NULL, mix_batch, self);
    }
    return status == RELEX_END ? RELEX_OK : status;
}

static relex_status scan(job *self)
{
    relex_slot *slot = NULL;
    relex_stream *stream = NULL;
    relex_status status = relex_slot_new(self->scanner, &slot);
    if (status == RELEX_OK)
        status = relex_stream_new_on_slot(slot, &stream);
    if (status == RELEX_OK) {
        relex_slot_publish(slot, self->scanner);
        status = scan_stream(self, stream);
    }
    relex_stream_free(stream);
    relex_slot_release(slot);
    return status;
}

static relex_status compile_and_scan(job *self)
{
    relex_options *options = relex_options_new();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_status status = options && diagnostics ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK) {
        variant_apply(self->way, options);
        status = relex_options_route(options, "PRAGMA", RELEX_ROUTE_SIDE);
    }
    self->scanner = NULL;
    if (status == RELEX_OK)
        status = relex_compile(self->spec, strlen(self->spec), "spec", options, &self->scanner,
                               diagnostics);
    /* Lack of memory is one of the reasons that the JIT gives for not running. */
    if (status == RELEX_ERROR_BACKEND && relex_diagnostics_count(diagnostics) > 0 &&
        strstr(relex_diagnostics_get(diagnostics, 0)->message, "memory ran out"))
        status = RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = scan(self);
    relex_scanner_release(self->scanner);
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
    return status;
}

/* A deep stack, a long pending token, and then enough backing up to be worth remembering. */
static test_bytes demanding_input(size_t lines)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, "#pragma\nf (a(b)c) k=1 <t> 1.5.\n", lines);
    test_bytes_repeat(&input, "(", 200);
    test_bytes_repeat(&input, ")", 200);
    test_bytes_repeat(&input, "w", 5000);
    test_bytes_repeat(&input, "<", 3000);
    return input;
}

Test(memory, compiling)
{
    test_bytes input = {0};
    test_bytes_printf(&input, "#pragma\nf (a(b)c) k=1 <t> 1.5.\n");
    EACH_HOST_VARIANT (way) {
        job self = {.way = way, .input = input, .chunk = 7, .threads = 1};
        if (way->backend == RELEX_BACKEND_JIT
                ? way->kernel != RELEX_KERNEL_LANES
                : way->kernel != RELEX_KERNEL_AUTO && way->kernel != RELEX_KERNEL_LINES)
            continue;
        self.spec = for_lanes;
        fail_each_allocation(compile_and_scan, &self);
        self.spec = every_feature;
        if (way->backend != RELEX_BACKEND_JIT)
            fail_each_allocation(compile_and_scan, &self);
    }
    test_bytes_free(&input);
}

static void fail_while_scanning(job self)
{
    const char *const specs[] = {every_feature, for_lanes};
    for (size_t i = 0; i < TEST_COUNT_OF(specs); i++) {
        self.spec = specs[i];
        self.is_compiled = true;
        fail_each_allocation(scan, &self);
    }
    test_bytes_free(&self.input);
}

Test(memory, scanning)
{
    EACH_HOST_VARIANT (way)
        fail_while_scanning(
            (job){.way = way, .input = demanding_input(1200), .chunk = 40000, .threads = 1});
}

Test(memory, scanning_on_threads)
{
    fail_while_scanning((job){.way = &table_variant,
                              .input = demanding_input(20000),
                              .chunk = SIZE_MAX / 2,
                              .threads = 2});
}

static relex_status intern_names(job *self)
{
    relex_symbols *symbols = relex_symbols_new((const char *[]){"if", "else"}, 2);
    relex_status status = symbols ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (uint32_t name = 0; status == RELEX_OK && name < 1000; name++) {
        uint32_t index = 0;
        status = relex_symbols_intern(symbols, (const char *)&name, sizeof name, &index);
        mix(self, index);
    }
    relex_symbols_free(symbols);
    return status;
}

Test(memory, interning)
{
    fail_each_allocation(intern_names, &(job){.way = &table_variant});
}

Test(memory, old_scanners_go_when_their_last_stream_moves_on)
{
    allocator_report after[30];
    relex_slot *slot = NULL;
    relex_stream *streams[2] = {NULL}; /* the second stays idle */
    relex_token token;
    allocator_start(0);
    for (size_t i = 0; i < TEST_COUNT_OF(after); i++) {
        relex_scanner *scanner = variant_compile(&table_variant, for_lanes, NULL);
        if (i == 0 &&
            (relex_slot_new(scanner, &slot) || relex_stream_new_on_slot(slot, &streams[0]) ||
             relex_stream_new_on_slot(slot, &streams[1])))
            test_die("cannot open the streams");
        relex_slot_publish(slot, scanner);
        relex_scanner_release(scanner);
        relex_stream_feed(streams[0], "word\n", 5);
        while (relex_stream_next(streams[0], &token) == RELEX_OK)
            continue;
        after[i] = allocator_peek();
    }
    relex_slot_release(slot);
    relex_stream_free(streams[0]);
    relex_stream_free(streams[1]);
    cr_expect_eq(allocator_stop().live_blocks, 0);
    cr_expect_eq(after[29].live_bytes, after[3].live_bytes);
}

static size_t peak_of_scanning(job self, size_t lines)
{
    test_bytes_repeat(&self.input, "#pragma\nf (a(b)c) k=1 <t> 1.5.\n", lines);
    allocator_start(0);
    relex_status status = scan(&self);
    size_t peak = allocator_stop().peak_bytes;
    test_bytes_free(&self.input);
    ASSERT_OK(status);
    return peak;
}

Test(memory, does_not_grow_with_the_input)
{
    EACH_HOST_VARIANT (way) {
        job self = {.way = way, .chunk = 65537, .threads = 1};
        self.scanner = variant_compile(way, for_lanes, NULL);
        size_t small = peak_of_scanning(self, 10000);
        cr_expect_lt(peak_of_scanning(self, 100000), small + 500000, "%s", way->name);
        relex_scanner_release(self.scanner);
    }
}

/* Returns the heap that one more stream has added when it waits for input. */
static size_t add_idle_stream(job *self, relex_stream **stream, bool *waits)
{
    size_t before = allocator_peek().live_bytes;
    *waits = relex_stream_new(self->scanner, stream) == RELEX_OK &&
             relex_stream_set(*stream, RELEX_SETTING_POSITIONS, 1) == RELEX_OK;
    for (size_t at = 0; *waits && at < self->input.size; at += self->chunk) {
        size_t rest = self->input.size - at;
        relex_stream_feed(*stream, self->input.data + at, rest < self->chunk ? rest : self->chunk);
        *waits =
            relex_stream_drain(*stream, self->threads, NULL, mix_batch, self) == RELEX_NEED_INPUT;
    }
    return allocator_peek().live_bytes - before;
}

enum { MOST_IDLE_BYTES = 16 << 10 };

/* The scanner's workspaces grow too, in an order that depends on how threads are scheduled. But two
 * threads use five, and each grows a few times at most, whereas a stream that keeps something does
 * so every time. So streams are added until one has come cheap. */
static size_t heap_of_an_idle_stream(job self)
{
    enum { MOST_STREAMS = 60 };
    relex_stream *streams[MOST_STREAMS];
    size_t count = 0, heap = SIZE_MAX;
    bool waits = true;
    allocator_start(0);
    while (waits && heap > MOST_IDLE_BYTES && count < MOST_STREAMS)
        heap = add_idle_stream(&self, &streams[count++], &waits);
    allocator_stop();
    while (count > 0)
        relex_stream_free(streams[--count]);
    cr_assert(waits);
    return heap;
}

Test(memory, an_idle_stream_keeps_little_whatever_it_has_scanned)
{
    test_bytes input = demanding_input(20000);
    test_bytes_repeat(&input, ">\n(", 1);
    test_bytes_repeat(&input, "(", 20000);
    test_bytes_repeat(&input, ")", 20001);
    test_bytes_repeat(&input, "w", 100000);
    test_bytes_repeat(&input, " (\n)\npending", 1);
    EACH_HOST_VARIANT (way) {
        job self = {.input = input, .chunk = 50000, .threads = 1};
        if (way->kernel == RELEX_KERNEL_AUTO && way->backend == RELEX_BACKEND_TABLE)
            self = (job){.input = input, .chunk = input.size - 20, .threads = 2};
        self.scanner = variant_compile(
            way, way->kernel == RELEX_KERNEL_LANES ? for_lanes : every_feature, NULL);
        size_t heap = heap_of_an_idle_stream(self);
        cr_expect_leq(heap, MOST_IDLE_BYTES, "%s keeps %zu bytes", way->name, heap);
        relex_scanner_release(self.scanner);
    }
    test_bytes_free(&input);
}
