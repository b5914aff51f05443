/* A worker takes the next piece and speculates on it. On its turn with the true stream it settles
 * the piece, then works on the tokens, and waits for its turn to commit them. If the first turn has
 * not come, it speculates on one more piece meanwhile, so that a slow core does not set everyone's
 * pace. */
#include "parallel/parallel.h"

#include "parallel/turnstile.h"
#include "support/thread.h"

#include <semaphore.h>
#include <stdlib.h>

enum {
    LEAST_SHARED_BYTES = 512 << 10,
    LEAST_SHARE_FOR_LARGE_PIECES = 32 << 20,
    LONGEST_PAUSE_BYTES = 64 << 20,
    MOST_THREADS = 64, /* more would only queue for their turns */
    PIECES_PER_WORKER = 2
};

typedef struct job {
    rx_turnstile scanning, committing;
    relex_stream *stream;
    const rx_supply *supply;
    rx_consumer consumer;
    rx_assumptions assumptions;
    uint64_t from, to, piece_bytes;
    uint64_t counted_to; /* the tier knows of the bytes before this */
    unsigned threads;
    unsigned cores; /* 0 until the last worker needs to know */
    _Atomic size_t next_piece;
    atomic_bool scanned_all; /* that the stream can before its caller steps in */
    atomic_bool stopped;     /* by a callback */
    atomic_bool has_sleeper; /* who has made way for a compile */
    sem_t wake_up;
} job;

typedef struct worker {
    _Alignas(64) job *job;
    unsigned number;
    rx_piece pieces[PIECES_PER_WORKER];
    pthread_t thread;
} worker;

static uint64_t start_of(const job *j, size_t piece)
{
    return j->from + piece * j->piece_bytes;
}

static bool is_over(const job *j)
{
    return j->scanned_all || j->stopped || start_of(j, j->next_piece) >= j->to;
}

/* Counts the input since the last call. Only on the caller's thread, since it may start a compile.
 */
static void count_bytes(job *j)
{
    uint64_t at = RX_MAX(j->stream->place.at, j->counted_to);
    rx_runner_count_input(&j->stream->runner, j->stream->scanner, at - j->counted_to);
    j->counted_to = at;
}

static size_t number_of(const job *j, const rx_piece *piece)
{
    return (size_t)((piece->start - j->from) / j->piece_bytes);
}

/* Opens the next piece. Returns false if none is left. */
static bool take_piece(job *j, rx_piece *piece)
{
    if (is_over(j))
        return false;
    size_t number = j->next_piece++;
    if (start_of(j, number) >= j->to)
        return false;
    rx_piece_open(piece, start_of(j, number), RX_MIN(j->to, start_of(j, number + 1)),
                  number > 0 ? &j->assumptions : NULL);
    return true;
}

static void finish_piece(const worker *w, rx_piece *piece)
{
    job *j = w->job;
    const rx_consumer *c = &j->consumer;
    relex_batch *batch = &piece->speculative->batch;
    size_t number = number_of(j, piece);
    rx_turnstile_enter(&j->scanning, number);
    if (j->scanned_all || j->stopped)
        batch->count = 0;
    else if (!rx_piece_settle(piece, j->stream) ||
             rx_subscription_is_behind(&j->stream->subscription))
        j->scanned_all = true;
    if (w->number == 0)
        count_bytes(j);
    rx_turnstile_leave(&j->scanning);

    bool fine = batch->count == 0 || !c->work || c->work(c->context, w->number, batch);
    if (!c->commit) {
        if (!fine)
            j->stopped = true;
        return;
    }
    rx_turnstile_enter(&j->committing, number);
    if (batch->count > 0 && !j->stopped)
        j->stopped = !fine || !c->commit(c->context, w->number, batch);
    rx_turnstile_leave(&j->committing);
}

/* A worker that shared a core with LLVM would hold up the compile, and all the others' turns. So
 * the last one sleeps, and the first, which never does, wakes it. */
static void make_way_for_compile(const worker *w)
{
    job *j = w->job;
    const rx_tier *tier = w->pieces[0].speculative->scanner->tier;
    if (w->number == 0 && j->has_sleeper && !rx_tier_is_compiling(tier)) {
        j->has_sleeper = false;
        sem_post(&j->wake_up);
    }
    if (w->number == 0 || w->number + 1 < j->threads || !rx_tier_is_compiling(tier))
        return;
    if (j->cores == 0)
        j->cores = relex_available_cores();
    if (j->threads < j->cores)
        return;
    while (rx_tier_is_compiling(tier) && !is_over(j)) {
        j->has_sleeper = true;
        sem_wait(&j->wake_up);
    }
}

static void *do_pieces(void *argument)
{
    worker *w = argument;
    job *j = w->job;
    rx_piece *older = &w->pieces[0];
    rx_piece *newer = &w->pieces[1];
    for (bool holding = false;;) {
        if (!holding || w->number == 0)
            make_way_for_compile(w);
        if (!holding && !take_piece(j, older))
            return NULL;
        holding = !rx_turnstile_is_open(&j->scanning, number_of(j, older)) && take_piece(j, newer);
        finish_piece(w, older);
        if (holding) {
            rx_piece *spare = older;
            older = newer;
            newer = spare;
        }
    }
}

static void dismiss(worker *w)
{
    for (unsigned i = 0; i < PIECES_PER_WORKER; i++)
        rx_piece_free(&w->pieces[i]);
}

/* False when memory runs out. */
static bool hire(worker *w, job *j, unsigned number)
{
    *w = (worker){.job = j, .number = number};
    size_t window_bytes = j->supply->read ? rx_window_bytes(j->piece_bytes) : 0;
    bool ready = true;
    for (unsigned i = 0; ready && i < PIECES_PER_WORKER; i++)
        ready = rx_piece_init(&w->pieces[i], j->stream, j->supply, window_bytes);
    if (!ready)
        dismiss(w);
    return ready;
}

/* The first is the caller's thread. Its timings are kept for the next job. */
static void run_workers(worker *workers, unsigned count)
{
    job *j = workers->job;
    unsigned running = 1;
    while (running < count &&
           rx_thread_start(&workers[running].thread, do_pieces, &workers[running]))
        running++;
    do_pieces(workers);
    sem_post(&j->wake_up);
    for (unsigned i = 1; i < running; i++)
        pthread_join(workers[i].thread, NULL);
    rx_runner_share_timings(&j->stream->runner, &workers->pieces[0].speculative->runner);
}

static bool can_share(const relex_stream *stream)
{
    const relex_scanner *scanner = stream->scanner;
    return stream->place.at >= stream->workers.idle_before && !stream->subscription.incoming &&
           stream->failure.error.status == RELEX_OK && !stream->skipping.active &&
           !scanner->kinds.any_aside && !scanner->spec->options->value[RELEX_OPTION_STOP_FOR_HOST];
}

/* A job that ends at once has wasted its speculation, so one thread goes on alone for ever
 * longer stretches. */
static void pause_if_cut_short(relex_stream *stream, const job *j)
{
    uint64_t worthwhile = (uint64_t)PIECES_PER_WORKER * j->threads * j->piece_bytes;
    bool wasted = j->scanned_all && stream->place.at < RX_MIN(j->from + worthwhile, j->to);
    stream->workers.pause =
        wasted ? RX_MIN(2 * stream->workers.pause + RX_PIECE, LONGEST_PAUSE_BYTES) : 0;
    stream->workers.idle_before = stream->place.at + stream->workers.pause;
}

/* Large pieces have fewer seams. But their buffers take a long input to repay, and the output that
 * a worker holds until it commits would outgrow the cache. */
static uint64_t piece_bytes_for(rx_consumer consumer, uint64_t bytes_for_each_thread)
{
    return !consumer.commit && bytes_for_each_thread >= LEAST_SHARE_FOR_LARGE_PIECES
               ? RX_LARGE_PIECE
               : RX_PIECE;
}

/* Threads that cannot be had only make it slower. */
bool rx_scan_in_parallel(relex_stream *stream, const rx_supply *supply, unsigned threads,
                         rx_consumer consumer)
{
    uint64_t from = stream->place.at;
    uint64_t to = RX_MIN(supply->whole.to, stream->setting[RELEX_SETTING_STOP_OFFSET]);
    if (threads < 2 || to < from + LEAST_SHARED_BYTES || !can_share(stream))
        return true;
    threads = (unsigned)RX_MIN(RX_MIN(threads, MOST_THREADS), (to - from) / RX_PIECE);
    uint64_t piece_bytes = piece_bytes_for(consumer, (to - from) / threads);
    worker *workers = rx_stream_borrow(stream)
                          ? aligned_alloc(_Alignof(worker), threads * sizeof *workers)
                          : NULL;
    if (!workers)
        return true;

    job j = {.scanning = RX_TURNSTILE_INIT,
             .committing = RX_TURNSTILE_INIT,
             .stream = stream,
             .supply = supply,
             .consumer = consumer,
             .assumptions = {stream->place.home_condition,
                             stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES],
                             stream->setting[RELEX_SETTING_MAX_STACK_DEPTH]},
             .from = from,
             .to = to,
             .piece_bytes = piece_bytes,
             .counted_to = from,
             .threads = threads};
    sem_init(&j.wake_up, 0, 0);
    unsigned hired = 0;
    while (hired < threads && hire(&workers[hired], &j, hired))
        hired++;
    if (hired > 0)
        run_workers(workers, hired);
    for (unsigned i = 0; i < hired; i++)
        dismiss(&workers[i]);
    free(workers);
    sem_destroy(&j.wake_up);
    count_bytes(&j);
    pause_if_cut_short(stream, &j);
    return !j.stopped;
}
