#include "churn.h"

#include "output.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

/* A prime, so that seams between chunks fall all over the input. */
enum { CHUNK_BYTES = 16381 };

typedef struct session {
    churn *churn;
    const request *request;
    relex_options *options;
    relex_slot *slot;
    relex_stream *stream;
    uint64_t covered, version; /* the end of the last token, and the version that gave it */
    const char *publisher_failure;
    atomic_bool over;
} session;

/* Neighbours differ in their code, and in where their tokens end. */
static relex_status compile_variant(const session *session, unsigned number,
                                    relex_scanner **scanner)
{
    char text[160];
    int size = snprintf(text, sizeof text,
                        "%%%%\n[a-%c]+ return WORD;\n[0-%c]+ return NUMBER;\n.|\\n return OTHER;\n",
                        'b' + number % 25, '1' + number % 9);
    return relex_compile(text, (size_t)size, "churn", session->options, scanner, NULL);
}

static bool take_footprint(footprint *footprint)
{
    input pages = {0};
    input maps = {0};
    bool read = input_read(&pages, "/proc/self/statm") && input_read(&maps, "/proc/self/maps");
    if (read) {
        char *resident = NULL;
        (void)strtoull(pages.text, &resident, 10);
        footprint->resident_bytes = strtoull(resident, NULL, 10) * (uint64_t)getpagesize();
        for (size_t i = 0; i < maps.size; i++)
            footprint->mappings += maps.text[i] == '\n';
    }
    free(pages.text);
    free(maps.text);
    return read;
}

static const char *publish_all(session *session)
{
    unsigned swaps = session->request->swaps;
    for (unsigned swap = 0; swap < swaps && !atomic_load(&session->over); swap++) {
        show_progress("memory", "swap", swap + 1, swaps);
        relex_scanner *scanner = NULL;
        relex_status status = compile_variant(session, swap + 1, &scanner);
        if (status != RELEX_OK)
            return relex_status_text(status);
        relex_slot_publish(session->slot, scanner);
        relex_scanner_release(scanner);
        if ((swap == swaps / 5 && !take_footprint(&session->churn->warm)) ||
            (swap == swaps - 1 && !take_footprint(&session->churn->last)))
            return "cannot read this process's memory from /proc";
    }
    return NULL;
}

static void *publisher(void *context)
{
    session *session = context;
    session->publisher_failure = publish_all(session);
    atomic_store(&session->over, true);
    return NULL;
}

static void cover(session *session, uint64_t start, uint64_t end)
{
    if (start > session->covered)
        session->churn->lost += start - session->covered;
    else
        session->churn->repeated += session->covered - start;
    session->covered = end;
}

static relex_status account_for_batches(session *session)
{
    const relex_batch *batch = NULL;
    relex_status status = RELEX_OK;
    while ((status = relex_stream_next_batch(session->stream, &batch)) == RELEX_OK) {
        uint64_t offset = relex_batch_offset(batch);
        const uint32_t *starts = relex_batch_starts(batch);
        const uint32_t *ends = relex_batch_ends(batch);
        for (size_t i = 0, count = relex_batch_count(batch); i < count; i++)
            cover(session, offset + starts[i], offset + ends[i]);
        session->churn->adopted += relex_batch_version(batch) != session->version;
        session->version = relex_batch_version(batch);
    }
    return status;
}

/* Feeds the input round and round, as one stream, until the publisher is done. */
static const char *scan_until_over(session *session)
{
    const input *input = &session->request->inputs[0];
    uint64_t *scanned = &session->churn->scanned;
    relex_status status = RELEX_NEED_INPUT;
    while (status == RELEX_NEED_INPUT) {
        bool over = atomic_load(&session->over);
        size_t start = *scanned % input->size;
        size_t size = input->size - start < CHUNK_BYTES ? input->size - start : CHUNK_BYTES;
        relex_stream_feed(session->stream, input->text + start, size);
        *scanned += size;
        if (over)
            relex_stream_finish(session->stream);
        status = account_for_batches(session);
    }
    atomic_store(&session->over, true);
    cover(session, *scanned, *scanned);
    return status == RELEX_END ? NULL : relex_status_text(status);
}

static relex_status open_session(session *session)
{
    relex_scanner *first = NULL;
    relex_status status =
        engine_options(engine_find("jit"), session->request->cpu, &session->options);
    if (status == RELEX_OK)
        status = compile_variant(session, 0, &first);
    if (status == RELEX_OK)
        status = relex_slot_new(first, &session->slot);
    if (status == RELEX_OK)
        status = relex_stream_new_on_slot(session->slot, &session->stream);
    if (status == RELEX_OK)
        status = relex_stream_set(session->stream, RELEX_SETTING_SWAP_POINT, RELEX_SWAP_AT_TOKEN);
    relex_scanner_release(first);
    return status;
}

static const char *run_session(session *session)
{
    relex_status status = open_session(session);
    if (status != RELEX_OK)
        return relex_status_text(status);
    pthread_t thread;
    if (pthread_create(&thread, NULL, publisher, session) != 0)
        return "cannot start a thread";
    const char *failure = scan_until_over(session);
    pthread_join(thread, NULL);
    clear_progress();
    return failure ? failure : session->publisher_failure;
}

const char *churn_run(churn *churn, const request *request)
{
    *churn = (struct churn){0};
    session session = {.churn = churn, .request = request, .version = 1};
    const char *failure = run_session(&session);
    relex_stream_free(session.stream);
    relex_slot_release(session.slot);
    relex_options_free(session.options);
    return failure;
}
