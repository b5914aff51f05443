/* Threads on one input: the lanes' idea at a larger size.
 *
 * The chunk is cut into pieces, and a piece owns the matches that start in it. A worker takes the
 * next piece and sends a scout, a stream of its own, which sets out a little before the piece,
 * after a newline, and notes its place at the first boundary inside. Then the worker waits for its
 * turn with the true stream. If that stands at the very same place, the scout's tokens are right
 * and the stream leaps to where the scout ended. If not, the stream itself scans the piece.
 *
 * A scout may not look far past its piece, so a wrong guess wastes a bounded amount of work, and
 * all that is hard, errors among it, is left to the one true stream. */
#include "scan/stream.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE = 256 << 10, RUN_UP = 2 << 10, MOST_THREADS = 1024, SPINS = 2000 };

/* Lets workers through in the order of their pieces. */
typedef struct turnstile {
    _Atomic size_t piece;
    pthread_mutex_t lock;
    pthread_cond_t turned;
} turnstile;

typedef struct consumer {
    relex_batch_fn *work, *commit;
    void *context;
} consumer;

typedef struct job {
    relex_stream *stream;
    consumer consumer;
    rx_view view;
    uint64_t from, to;
    uint32_t guess; /* the condition in which scouts set out */
    uint64_t most_token_bytes, most_depth;
    _Atomic size_t next_piece;
    turnstile scanning, committing;
    atomic_bool scanned_all; /* that the stream can before its caller steps in */
    atomic_bool stopped;     /* by a callback */
} job;

typedef struct worker {
    job *job;
    unsigned number;
    relex_stream *scout;
    rx_place set_out; /* the scout's first place within the piece */
    pthread_t thread;
} worker;

static void wait_for_turn(turnstile *gate, size_t piece)
{
    /* Most waits are shorter than it takes to wake a sleeper. */
    for (unsigned spin = 0; spin < SPINS; spin++) {
        if (gate->piece == piece)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&gate->lock);
    while (gate->piece != piece)
        pthread_cond_wait(&gate->turned, &gate->lock);
    pthread_mutex_unlock(&gate->lock);
}

static void end_turn(turnstile *gate)
{
    pthread_mutex_lock(&gate->lock);
    gate->piece++;
    pthread_cond_broadcast(&gate->turned);
    pthread_mutex_unlock(&gate->lock);
}

static bool copy_place(rx_place *to, const rx_place *from)
{
    if (!RX_RESERVE(&to->stack, from->stack.count))
        return false;
    rx_place copy = *from;
    copy.stack.items = to->stack.items;
    copy.stack.capacity = to->stack.capacity;
    if (copy.stack.count > 0)
        memcpy(copy.stack.items, from->stack.items, copy.stack.count * sizeof(uint32_t));
    *to = copy;
    return true;
}

static bool same_place(const rx_place *a, const rx_place *b)
{
    return a->at == b->at && a->from == b->from && a->from == a->at &&
           a->condition == b->condition && a->at_line_start == b->at_line_start &&
           a->stack.count == b->stack.count &&
           (a->stack.count == 0 ||
            memcmp(a->stack.items, b->stack.items, a->stack.count * sizeof(uint32_t)) == 0);
}

static bool scan_to(relex_stream *stream, relex_batch *batch, uint64_t end)
{
    rx_stream_open_batch(stream, batch);
    return rx_stream_scan(stream, batch, end, end) == RELEX_OK;
}

/* False if the scout did not get through. */
static bool send_scout(worker *w, uint64_t start, uint64_t end)
{
    const job *j = w->job;
    const uint8_t *run_up = rx_view_at(&j->view, start - RUN_UP);
    const uint8_t *newline = memchr(run_up, '\n', RUN_UP);
    uint64_t from = start - RUN_UP + (newline ? (uint64_t)(newline - run_up) + 1 : 0);

    relex_stream *scout = w->scout;
    scout->setting[RELEX_SETTING_FIRST_OFFSET] = from;
    scout->setting[RELEX_SETTING_POSITIONS] = false;
    scout->setting[RELEX_SETTING_MAX_TOKEN_BYTES] = j->most_token_bytes;
    scout->setting[RELEX_SETTING_MAX_STACK_DEPTH] = j->most_depth;
    relex_stream_reset(scout);
    scout->place.condition = j->guess;
    relex_stream_feed(scout, rx_view_at(&j->view, from),
                      (size_t)(RX_MIN(j->view.to, end + PIECE) - from));
    return scan_to(scout, &scout->batch, start) && copy_place(&w->set_out, &scout->place) &&
           scan_to(scout, &scout->batch, end);
}

/* On its turn: leaves the piece's true tokens in the scout's batch. */
static void settle_piece(worker *w, bool scouted, uint64_t end)
{
    relex_stream *stream = w->job->stream;
    relex_batch *batch = &w->scout->batch;
    size_t count = batch->count;
    if (w->job->scanned_all || w->job->stopped) {
        batch->count = 0;
        return;
    }
    if (scouted && !stream->attempt.begun && same_place(&stream->place, &w->set_out)) {
        rx_stream_open_batch(stream, batch); /* for the true line and version */
        batch->count = count;
        if (rx_batch_reserve(batch, 0) && copy_place(&stream->place, &w->scout->place)) {
            if (stream->memo.on && stream->place.at >= stream->memo.horizon)
                rx_stream_forget(stream);
            return;
        }
    }
    w->job->scanned_all = !scan_to(stream, batch, end);
}

static void do_piece(worker *w, size_t piece)
{
    job *j = w->job;
    const consumer *c = &j->consumer;
    const relex_batch *batch = &w->scout->batch;
    uint64_t start = j->from + (uint64_t)piece * PIECE;
    uint64_t end = RX_MIN(j->to, start + PIECE);
    bool scouted = piece > 0 && send_scout(w, start, end);

    wait_for_turn(&j->scanning, piece);
    settle_piece(w, scouted, end);
    if (rx_stream_slot_has_moved(j->stream))
        j->scanned_all = true;
    end_turn(&j->scanning);

    bool fine = batch->count == 0 || !c->work || c->work(c->context, w->number, batch);
    wait_for_turn(&j->committing, piece);
    if (batch->count > 0 && !j->stopped)
        j->stopped = !fine || (c->commit && !c->commit(c->context, w->number, batch));
    end_turn(&j->committing);
}

static void *do_pieces(void *argument)
{
    worker *w = argument;
    job *j = w->job;
    while (!j->scanned_all && !j->stopped) {
        size_t piece = j->next_piece++;
        if (j->from + (uint64_t)piece * PIECE >= j->to)
            break;
        do_piece(w, piece);
    }
    free(w->set_out.stack.items);
    return NULL;
}

/* As many as memory allows. */
static unsigned hire_scouts(relex_stream *stream, unsigned wanted)
{
    while (stream->scouts.count < wanted) {
        relex_stream *scout;
        if (relex_stream_new(stream->scanner, &scout) != RELEX_OK)
            break;
        if (!RX_PUSH(&stream->scouts, scout)) {
            relex_stream_free(scout);
            break;
        }
    }
    return (unsigned)RX_MIN(stream->scouts.count, wanted);
}

static uint64_t end_of_job(const relex_stream *stream)
{
    return RX_MIN(stream->input.view.to, stream->setting[RELEX_SETTING_STOP_OFFSET]);
}

/* Threads that cannot be had only make it slower. False if a callback stopped it. */
static bool run_job(relex_stream *stream, unsigned threads, consumer consumer)
{
    job j = {.stream = stream,
             .consumer = consumer,
             .view = stream->input.view,
             .from = stream->place.at,
             .to = end_of_job(stream),
             .guess = stream->home_condition,
             .most_token_bytes = stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES],
             .most_depth = stream->setting[RELEX_SETTING_MAX_STACK_DEPTH],
             .scanning = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
             .committing = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER}};
    uint64_t pieces = (j.to - j.from) / PIECE;
    threads = hire_scouts(stream, (unsigned)RX_MIN(RX_MIN(threads, MOST_THREADS), pieces));
    worker *workers = threads > 0 ? calloc(threads, sizeof *workers) : NULL;
    if (!workers)
        return true;
    unsigned running = 0;
    for (; running < threads; running++) {
        worker *w = &workers[running];
        *w = (worker){.job = &j, .number = running, .scout = stream->scouts.items[running]};
        if (running > 0 && pthread_create(&w->thread, NULL, do_pieces, w) != 0)
            break;
    }
    do_pieces(&workers[0]);
    for (unsigned i = 1; i < running; i++)
        pthread_join(workers[i].thread, NULL);
    free(workers);
    rx_stream_count_bytes(stream, stream->place.at - RX_MIN(j.from, stream->place.at));
    return !j.stopped;
}

static bool can_share(const relex_stream *stream)
{
    const relex_scanner *scanner = stream->scanner;
    return !stream->input.in_seam && !stream->incoming && stream->error.status == RELEX_OK &&
           !scanner->kinds.any_aside &&
           !scanner->spec->options->value[RELEX_OPTION_STOP_FOR_HOST] &&
           end_of_job(stream) >= stream->place.at + 2 * (uint64_t)PIECE;
}

relex_status relex_stream_drain(relex_stream *stream, unsigned threads, relex_batch_fn *work,
                                relex_batch_fn *commit, void *context)
{
    /* Each job ends near a token that takes one thread, as seams and swaps do. */
    for (;;) {
        const relex_batch *batch;
        relex_status status = relex_stream_next_batch(stream, &batch);
        if (status != RELEX_OK)
            return status;
        if ((work && !work(context, 0, batch)) || (commit && !commit(context, 0, batch)))
            return RELEX_STOPPED;
        if (threads > 1 && can_share(stream) &&
            !run_job(stream, threads, (consumer){work, commit, context}))
            return RELEX_STOPPED;
    }
}
