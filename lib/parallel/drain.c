/* Hands all of a stream's batches to callbacks. One thread does what threads cannot share. */
#include "parallel/parallel.h"

#include <stdlib.h>

enum { FIRST_CHUNK = 2 << 10 }; /* of a pull: it need only finish the token that was pending */

/* How much input at a time keeps the threads busy, where colour codes have it come in parts. */
static size_t shared_bytes(unsigned threads)
{
    return (size_t)RX_MIN(threads, 16) * RX_COLOUR_STEP_PER_THREAD;
}

static relex_status drain(relex_stream *stream, unsigned threads, rx_consumer to)
{
    stream->colours.step_bytes = threads > 1 ? shared_bytes(threads) : RX_COLOUR_STEP;
    for (;;) {
        const relex_batch *batch;
        relex_status status = relex_stream_next_batch(stream, &batch);
        if (status != RELEX_OK)
            return status;
        if ((to.work && !to.work(to.context, 0, batch)) ||
            (to.commit && !to.commit(to.context, 0, batch)))
            return RELEX_STOPPED;
        rx_supply fed = {.whole = stream->input.view};
        if (!stream->input.in_seam && !rx_scan_in_parallel(stream, &fed, threads, to))
            return RELEX_STOPPED;
    }
}

relex_status relex_stream_drain(relex_stream *stream, unsigned threads, relex_batch_fn *work,
                                relex_batch_fn *commit, void *context)
{
    return drain(stream, threads, (rx_consumer){work, commit, context});
}

/* The first piece is read from where the stream stands, and must hold all that it has seen. */
static bool can_reread(const relex_stream *stream, const rx_supply *supply)
{
    const rx_place *place = &stream->place;
    return place->from == place->at && place->at >= supply->whole.from &&
           stream->input.chunk.to - place->at <= RX_PIECE;
}

/* The offset of the next byte to be fed. */
static uint64_t fed_to(const relex_stream *stream)
{
    return stream->input.chunk.to + stream->colours.held;
}

static bool is_among_colours(const relex_stream *stream)
{
    return stream->colours.held > 0 || stream->place.from < stream->colours.copied_to;
}

/* Threads cannot read text with colour codes for themselves. The caller's thread then reads enough
 * for all, and they share what the stream makes of it. */
static relex_status pull(relex_stream *stream, const rx_supply *supply, uint8_t *window,
                         unsigned threads, rx_consumer to)
{
    for (size_t most = FIRST_CHUNK; fed_to(stream) < supply->whole.to;) {
        uint64_t at = fed_to(stream);
        size_t wanted = (size_t)RX_MIN(most, supply->whole.to - at);
        size_t size = supply->read(supply->context, at - supply->whole.from, window, wanted);
        relex_stream_feed(stream, window, size <= wanted ? size : 0);
        relex_status status = drain(stream, most > RX_PIECE ? threads : 1, to);
        most = threads > 1 && stream->colours.copied_to > at ? shared_bytes(threads) : RX_PIECE;
        if (status == RELEX_NEED_INPUT && size == wanted && most == RX_PIECE &&
            !is_among_colours(stream) && can_reread(stream, supply))
            status = rx_scan_in_parallel(stream, supply, threads, to) ? drain(stream, 1, to)
                                                                      : RELEX_STOPPED;
        if (status != RELEX_NEED_INPUT || size != wanted)
            return status;
    }
    return RELEX_NEED_INPUT;
}

relex_status relex_stream_pull(relex_stream *stream, relex_read_fn *read, uint64_t *size,
                               unsigned threads, relex_batch_fn *work, relex_batch_fn *commit,
                               void *context)
{
    uint64_t from = fed_to(stream);
    rx_supply supply = {{NULL, from, from + RX_MIN(*size, INT64_MAX)}, read, context};
    relex_status status = read ? relex_stream_feed(stream, NULL, 0) : RELEX_ERROR_USAGE;
    size_t window_bytes = threads > 1 ? shared_bytes(threads) : RX_PIECE;
    uint8_t *window = status == RELEX_OK ? malloc(window_bytes) : NULL;
    if (status == RELEX_OK)
        status = window
                     ? pull(stream, &supply, window, threads, (rx_consumer){work, commit, context})
                     : RELEX_ERROR_MEMORY;
    free(window);
    *size = fed_to(stream) - from;
    return status;
}
