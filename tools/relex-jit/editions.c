#include "editions.h"

#include "output.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

const pace PACES[PACE_COUNT] = {{1000, 0.9}, {200, 0.6}};

enum { CHUNK_BYTES = 256 << 10 };

typedef struct run {
    const request *request;
    const pace *pace;
    relex_options *options;
    relex_slot *slot;
    relex_stream *stream;
    relex_fields *fields;
    uint64_t bytes, native_bytes; /* on the editions after the first */
    relex_status publisher_status;
    atomic_bool over;
} run;

static relex_status compile_edition(const run *run, unsigned number, relex_scanner **scanner)
{
    rules edition = run->request->rules;
    edition.edition = number;
    return rules_compile(&edition, run->options, scanner, NULL);
}

static void sleep_until(double moment)
{
    double left = moment - seconds_now();
    if (left > 0)
        usleep((useconds_t)(left * 1e6));
}

/* Each edition is made while the one before it runs, as a daemon would do it. */
static void *publish_editions(void *context)
{
    run *run = context;
    double next = 0;
    for (unsigned round = 1; round <= run->request->rounds && !run->over; round++) {
        show_progress("native share", "round", round, run->request->rounds);
        relex_scanner *scanner = NULL;
        run->publisher_status = compile_edition(run, round + 1, &scanner);
        if (run->publisher_status != RELEX_OK)
            break;
        sleep_until(next);
        next = seconds_now() + run->pace->period_ms / 1e3;
        relex_slot_publish(run->slot, scanner);
        relex_scanner_release(scanner);
    }
    sleep_until(next);
    run->over = true;
    return NULL;
}

/* For a spec of whole lines, captures are all that native code is made for. */
static relex_status locate_fields(relex_fields *fields, const relex_batch *batch)
{
    const relex_scanner *scanner = relex_batch_scanner(batch);
    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    const char *text = relex_batch_text(batch);
    relex_status status = RELEX_OK;
    for (size_t i = 0, count = relex_batch_count(batch); i < count && status == RELEX_OK; i++) {
        const uint32_t *bounds;
        status = relex_fields_locate(fields, scanner, rules[i], text + starts[i],
                                     ends[i] - starts[i], &bounds);
    }
    return status;
}

static bool has_captures(const relex_scanner *scanner)
{
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++)
        if (relex_scanner_rule(scanner, rule)->capture_count > 0)
            return true;
    return false;
}

/* A chunk counts as native only if one scanner took all of it, and had native code before it. */
static relex_status scan_chunk(run *run, const char *text, size_t size, bool with_fields)
{
    uint64_t version;
    relex_scanner *current = relex_slot_acquire(run->slot, &version);
    bool is_native = relex_scanner_backend(current) == RELEX_BACKEND_JIT &&
                     relex_stream_scanner(run->stream) == current;
    const relex_batch *batch = NULL;
    relex_status status = relex_stream_feed(run->stream, text, size);
    while (status == RELEX_OK &&
           (status = relex_stream_next_batch(run->stream, &batch)) == RELEX_OK)
        status = with_fields ? locate_fields(run->fields, batch) : RELEX_OK;
    is_native = is_native && relex_stream_scanner(run->stream) == current;
    relex_scanner_release(current);
    run->bytes += version > 1 ? size : 0;
    run->native_bytes += version > 1 && is_native ? size : 0;
    return status;
}

/* Goes through the input again and again, until the publisher is done. */
static relex_status scan_until_over(run *run)
{
    const input *input = &run->request->inputs[0];
    bool with_fields = has_captures(relex_stream_scanner(run->stream));
    relex_status status = RELEX_NEED_INPUT;
    for (size_t at = 0; status == RELEX_NEED_INPUT && !run->over;) {
        size_t size = input->size - at < CHUNK_BYTES ? input->size - at : CHUNK_BYTES;
        status = scan_chunk(run, input->text + at, size, with_fields);
        at = (at + size) % input->size;
        if (at == 0)
            relex_stream_reset(run->stream);
    }
    run->over = true;
    return status == RELEX_NEED_INPUT ? RELEX_OK : status;
}

/* The first edition stands for a daemon that has been at work for a while. */
static relex_status open_run(run *run)
{
    static const engine automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, false};
    relex_scanner *first = NULL;
    run->fields = relex_fields_new();
    relex_status status = run->fields ? engine_options(&automatic, run->request->cpu, &run->options)
                                      : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = compile_edition(run, 1, &first);
    if (status == RELEX_OK)
        status = relex_slot_new(first, &run->slot);
    if (status == RELEX_OK) {
        relex_scanner_expect(first, (uint64_t)relex_options_get(NULL, RELEX_OPTION_JIT_THRESHOLD));
        while (relex_scanner_is_compiling(first))
            usleep(1000);
        status = relex_stream_new_on_slot(run->slot, &run->stream);
    }
    relex_scanner_release(first);
    return status;
}

static const char *scan_while_publishing(run *run)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, publish_editions, run) != 0)
        return "cannot start a thread";
    relex_status status = scan_until_over(run);
    pthread_join(thread, NULL);
    clear_progress();
    status = status == RELEX_OK ? run->publisher_status : status;
    return status == RELEX_OK ? NULL : relex_status_text(status);
}

const char *editions_run(double *native_share, const pace *pace, const request *request)
{
    run run = {.request = request, .pace = pace};
    relex_status status = open_run(&run);
    const char *failure =
        status == RELEX_OK ? scan_while_publishing(&run) : relex_status_text(status);
    *native_share = run.bytes > 0 ? (double)run.native_bytes / (double)run.bytes : 0;
    relex_stream_free(run.stream);
    relex_slot_release(run.slot);
    relex_options_free(run.options);
    relex_fields_free(run.fields);
    return failure;
}
