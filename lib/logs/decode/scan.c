/* Brings a file's text to a stream by the cheapest way. Every file starts with plain reads, which
 * is all that a short one needs. Once it is known to be long, the scanning threads read a plain
 * file for themselves, each into its own cache; other input is read ahead by one more thread. */
#include "logs/decode/reader.h"

enum {
    LONG_FILE_BYTES = 1 << 20, /* anything shorter is worth no threads */
    AHEAD_BYTES_PER_THREAD = 2 << 20,
    MOST_AHEAD_BYTES = 16 << 20
};

/* The arguments of one relex_reader_scan. */
typedef struct step {
    relex_reader *reader;
    relex_stream *stream;
    unsigned threads;
    relex_batch_fn *work, *commit;
    void *context;
} step;

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    const step *self = context;
    return !self->work || self->work(self->context, worker, batch);
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    const step *self = context;
    self->reader->scan.delivered_end =
        relex_batch_offset(batch) + relex_batch_ends(batch)[relex_batch_count(batch) - 1];
    return !self->commit || self->commit(self->context, worker, batch);
}

/* Without a commit the threads need not wait for each other. */
static relex_batch_fn *commit_if_needed(const step *self)
{
    return self->commit || self->reader->range ? commit : NULL;
}

/* Takes what the stream has said, and returns the result of the step. */
static relex_status conclude(const step *self, relex_status status)
{
    relex_reader *reader = self->reader;
    if (status == RELEX_NEED_INPUT || status == RELEX_STOPPED)
        return status == RELEX_STOPPED ? status : RELEX_OK;
    if (status < 0) {
        const relex_stream_error *error = relex_stream_get_error(self->stream);
        reader->error.status = RELEX_OK;
        rx_fault_set(&reader->error, status, "%s",
                     error ? error->message : relex_status_text(status));
        return status;
    }
    if (reader->range)
        rx_range_check(reader->range, self->stream, reader->scan.delivered_end,
                       reader->converts && reader->encoding);
    /* A stream that ends at its stop offset leaves the rest of the file unread. */
    rx_readahead_stop(reader->scan.ahead, !reader->file.member);
    reader->scan.ahead = NULL;
    return rx_reader_conclude(reader, status);
}

static relex_status drain(step *self)
{
    return conclude(
        self, relex_stream_drain(self->stream, self->threads, work, commit_if_needed(self), self));
}

static size_t read_at(void *context, uint64_t offset, void *bytes, size_t size)
{
    const rx_origin *origin = ((const step *)context)->reader->origin;
    return rx_origin_read_at(origin, origin->position + offset, bytes, size);
}

static relex_status pull(step *self)
{
    relex_reader *reader = self->reader;
    uint64_t wanted = RX_MIN(rx_origin_remaining(reader->origin), reader->step_bytes);
    uint64_t size = wanted;
    relex_status status = relex_stream_pull(self->stream, read_at, &size, self->threads, work,
                                            commit_if_needed(self), self);
    rx_origin_seek(reader->origin, reader->origin->position + size);
    reader->offset += size;
    /* Plain reads take over where a pull falls short, and meet whatever ended it. */
    reader->scan.pulls = size == wanted && rx_origin_remaining(reader->origin) > 0;
    return conclude(self, status);
}

static relex_status take_chunk(relex_reader *reader, const char **bytes, size_t *size)
{
    rx_layer *top = reader->top;
    if (reader->scan.ahead)
        return rx_readahead_next(reader->scan.ahead, bytes, size);
    if (reader->is_paused)
        rx_origin_wait(reader->origin);
    relex_status status = rx_layer_size(top) > 0 ? RELEX_OK : rx_layer_fill(top, RX_READ_BYTES);
    if (status == RELEX_OK) {
        *bytes = rx_layer_bytes(top);
        *size = rx_layer_size(top);
        top->taken += *size;
    }
    return status;
}

static void speed_up(const step *self)
{
    relex_reader *reader = self->reader;
    bool is_decoded = reader->top->below != NULL;
    size_t ahead = RX_MIN((size_t)self->threads * AHEAD_BYTES_PER_THREAD, MOST_AHEAD_BYTES);
    reader->scan.is_long = true;
    if (!is_decoded && reader->origin->is_regular)
        reader->scan.pulls = true;
    else if (is_decoded || self->threads > 1)
        reader->scan.ahead = rx_readahead_start(reader->top, reader->origin, ahead);
}

/* The stored bytes of the file, if they are known. */
static uint64_t expected_size(const relex_reader *reader)
{
    return !reader->file.member && reader->last > reader->first ? reader->last - reader->first : 0;
}

/* False if there is nothing to read. */
static bool begin(const step *self)
{
    relex_reader *reader = self->reader;
    reader->scan.has_begun = true;
    if (reader->range && !rx_range_enter(reader->range, self->stream, reader->file.has_mark,
                                         &reader->first, &reader->last))
        return false;
    if (expected_size(reader) > 0)
        relex_scanner_expect(relex_stream_scanner(self->stream), expected_size(reader));
    return true;
}

relex_status relex_reader_scan(relex_reader *reader, relex_stream *stream, unsigned threads,
                               relex_batch_fn *work, relex_batch_fn *commit, void *context)
{
    step self = {reader, stream, threads, work, commit, context};
    if (reader->place != RX_IN_FILE || !stream || threads == 0)
        return RELEX_ERROR_USAGE;
    if (reader->scan.pulls)
        return pull(&self);

    const char *bytes = NULL;
    size_t size = 0;
    relex_status status =
        reader->scan.has_begun || begin(&self) ? take_chunk(reader, &bytes, &size) : RELEX_END;
    reader->is_paused = status == RELEX_NEED_INPUT;
    if (status == RELEX_END && reader->fault.status != RELEX_STOPPED) {
        relex_stream_finish(stream);
        return drain(&self);
    }
    if (status != RELEX_OK)
        return rx_reader_conclude(reader, status);

    reader->offset += size;
    status = relex_stream_feed(stream, bytes, size);
    status = status == RELEX_OK ? drain(&self) : conclude(&self, status);
    if (status == RELEX_OK && !reader->scan.is_long &&
        RX_MAX(reader->offset, expected_size(reader)) >= LONG_FILE_BYTES)
        speed_up(&self);
    return status;
}
