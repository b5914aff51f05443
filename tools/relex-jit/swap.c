#include "swap.h"

#include "output.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum { PUBLISH_EVERY_NS = 10000000, SECOND_NS = 1000000000 };

/* Long enough for twenty swaps. */
static const double TURN_SECONDS = 0.2;

/* One stream on one slot, and two ready scanners of the user's spec to publish by turns. */
typedef struct stage {
    const request *request;
    relex_scanner *ready[2];
    relex_slot *slot;
    relex_stream *stream;
    atomic_bool publishing, over;
} stage;

static int fail(const char *subject, const char *cause, int status)
{
    clear_progress();
    complain(subject, cause);
    return status;
}

static bool compile_for(const request *request, const char *engine, relex_scanner **scanner)
{
    char reason[REASON_SIZE];
    relex_status status = request_compile(request, engine_find(engine), scanner, reason);
    if (status == RELEX_ERROR_BACKEND)
        complain(engine, reason);
    return status == RELEX_OK;
}

static int open_stage(stage *stage)
{
    if (!compile_for(stage->request, "jit", &stage->ready[0]) ||
        !compile_for(stage->request, "jit", &stage->ready[1]))
        return EXIT_TROUBLE;
    relex_status status = relex_slot_new(stage->ready[0], &stage->slot);
    if (status == RELEX_OK)
        status = relex_stream_new_on_slot(stage->slot, &stage->stream);
    return status == RELEX_OK ? EXIT_SUCCESS
                              : fail("--swap", relex_status_text(status), EXIT_TROUBLE);
}

/* Reads the spec again, compiles it to tables, publishes it and waits for its first token. */
static int reload(stage *stage)
{
    const input *input = &stage->request->inputs[0];
    relex_scanner *scanner = NULL;
    if (!compile_for(stage->request, "table", &scanner))
        return EXIT_TROUBLE;
    uint64_t version = relex_slot_publish(stage->slot, scanner);
    relex_scanner_release(scanner);
    relex_stream_reset(stage->stream);
    relex_stream_feed(stage->stream, input->text, input->size);
    relex_stream_finish(stage->stream);
    const relex_batch *batch = NULL;
    while (relex_stream_next_batch(stage->stream, &batch) == RELEX_OK)
        if (relex_batch_version(batch) == version)
            return EXIT_SUCCESS;
    const relex_stream_error *error = relex_stream_get_error(stage->stream);
    return fail(input->name, error ? error->message : "gives no token", EXIT_BAD_DATA);
}

static int time_reloads(stage *stage, swap_report *report)
{
    const request *request = stage->request;
    double reloads[MAX_ROUNDS];
    double rebuilds[MAX_ROUNDS];
    double ratios[MAX_ROUNDS];
    for (unsigned round = 0; round < request->rounds; round++) {
        show_progress("first token", "round", round + 1, request->rounds);
        double start = seconds_now();
        int status = reload(stage);
        double middle = seconds_now();
        if (status != EXIT_SUCCESS)
            return status;
        if (request->rebuild && !run_shell(request->rebuild))
            return fail("--rebuild", "the command failed", EXIT_TROUBLE);
        reloads[round] = (middle - start) * 1e3;
        rebuilds[round] = (seconds_now() - middle) * 1e3;
        ratios[round] = request->rebuild ? reloads[round] / rebuilds[round] : 0;
    }
    report->first_token_ms = spread_of(reloads, request->rounds);
    report->rebuild_ms = spread_of(rebuilds, request->rounds);
    report->over_rebuild = spread_of(ratios, request->rounds);
    return EXIT_SUCCESS;
}

static void *publish_steadily(void *context)
{
    stage *stage = context;
    struct timespec next;
    clock_gettime(CLOCK_MONOTONIC, &next);
    for (unsigned turn = 0; !atomic_load(&stage->over); turn++) {
        next.tv_nsec += PUBLISH_EVERY_NS;
        next.tv_sec += next.tv_nsec / SECOND_NS;
        next.tv_nsec %= SECOND_NS;
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &next, NULL);
        if (atomic_load(&stage->publishing))
            relex_slot_publish(stage->slot, stage->ready[turn % 2]);
    }
    return NULL;
}

static const char *run_undisturbed(void *state, const input *input, tally *tally)
{
    stage *stage = state;
    atomic_store(&stage->publishing, false);
    return scan_batches(stage->stream, input, tally_batch, NULL, tally);
}

static const char *run_publishing(void *state, const input *input, tally *tally)
{
    stage *stage = state;
    atomic_store(&stage->publishing, true);
    return scan_batches(stage->stream, input, tally_batch, NULL, tally);
}

static int time_publishing(stage *stage, swap_report *report)
{
    const input *input = &stage->request->inputs[0];
    race race = {.count = 2, .rounds = stage->request->rounds, .turn = TURN_SECONDS};
    race.runners[0] = (runner){.name = "undisturbed", .run = run_undisturbed, .state = stage};
    race.runners[1] = (runner){.name = "publishing", .run = run_publishing, .state = stage};
    if (stage->request->rules.are_patterns)
        race.runners[0].warming = race.runners[1].warming = stage->ready[0];
    relex_slot_publish(stage->slot, stage->ready[0]);
    pthread_t thread;
    if (pthread_create(&thread, NULL, publish_steadily, stage) != 0)
        return fail("--swap", "cannot start a thread", EXIT_TROUBLE);
    bool ran = race_run(&race, input);
    atomic_store(&stage->over, true);
    pthread_join(thread, NULL);
    if (!ran)
        return fail(input->name, race.failure, EXIT_BAD_DATA);
    double ratios[MAX_ROUNDS];
    for (unsigned round = 0; round < race.rounds; round++)
        ratios[round] = race.runners[0].seconds[round] / race.runners[1].seconds[round];
    report->undisturbed = runner_rate(&race.runners[0], race.rounds, (double)input->size / 1e6);
    report->publishing = runner_rate(&race.runners[1], race.rounds, (double)input->size / 1e6);
    report->over_undisturbed = spread_of(ratios, race.rounds);
    return EXIT_SUCCESS;
}

static int time_swaps(const request *request, swap_report *report)
{
    stage stage = {.request = request};
    int status = open_stage(&stage);
    if (status == EXIT_SUCCESS)
        status = time_reloads(&stage, report);
    if (status == EXIT_SUCCESS)
        status = time_publishing(&stage, report);
    relex_stream_free(stage.stream);
    relex_slot_release(stage.slot);
    relex_scanner_release(stage.ready[0]);
    relex_scanner_release(stage.ready[1]);
    return status;
}

int measure_swaps(const request *request)
{
    swap_report report = {0};
    int status = time_swaps(request, &report);
    if (status != EXIT_SUCCESS)
        return status;
    const char *failure = NULL;
    for (size_t i = 0; !failure && i < PACE_COUNT; i++)
        failure = editions_run(&report.native_share[i], &PACES[i], request);
    if (!failure)
        failure = churn_run(&report.churn, request);
    if (failure)
        return fail("--swap", failure, EXIT_TROUBLE);
    (request->json ? swap_print_json : swap_print_text)(&report, request);
    return report.churn.lost || report.churn.repeated ? EXIT_BAD_DATA : EXIT_SUCCESS;
}
