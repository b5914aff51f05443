/* Brings chunks to a stream by the cheapest way. Every input starts with plain reads, which is all
 * that a short one needs. Once it is known to be long, the scanning threads read a plain file for
 * themselves, each into its own cache; other input is read ahead by one more thread, if that pays.
 * Files are never mapped: that is no faster than a read into the cache, and faults if they shrink.
 */
#include "pass.h"

#include "events.h"

#include <stdlib.h>

struct pump {
    struct pass *pass;
    char *buffer;
    struct readahead *ahead;
    size_t chunk_size;
    bool idle; /* the last read gave nothing */
};

static enum flow read_chunk(struct pump *pump, struct chunk *chunk)
{
    struct reader *reader = &pump->pass->reader;
    if (pump->idle)
        reader_wait(reader, -1);
    struct room room = {.bytes = pump->buffer, .capacity = READ_BYTES};
    enum flow flow = reader_read(reader, &room);
    pump->idle = flow == FLOW_IDLE;
    *chunk = (struct chunk){room.bytes, room.size};
    return flow;
}

/* Plain reads take over where this ends, and meet whatever ended it. */
static void pull_all(struct pass *pass)
{
    const struct descriptor *file = &pass->reader.file;
    uint64_t step = (uint64_t)pass->run->threads * PULL_BYTES_PER_THREAD;
    if (step > MAX_PULL_BYTES || !pass->run->progress.enabled)
        step = MAX_PULL_BYTES;
    for (uint64_t pulled = step; pulled == step;) {
        uint64_t left = descriptor_remaining(file);
        pulled = pass_pull(pass, left < step ? left : step);
        progress_advance(&pass->run->progress, (size_t)pulled, file->position);
    }
}

static void speed_up(struct pump *pump)
{
    struct pass *pass = pump->pass;
    if (reader_is_plain_file(&pass->reader))
        pull_all(pass);
    else if (pass->run->threads > 1 || pass->reader.decoders > 0)
        pump->ahead = readahead_start(&pass->reader, pump->chunk_size); /* or plain reads go on */
}

static enum flow feed_all(struct pump *pump, uint64_t expected)
{
    struct pass *pass = pump->pass;
    const struct descriptor *file = &pass->reader.file;
    uint64_t fed = 0;
    bool is_long = false;
    while (pass_wants_input(pass)) {
        struct chunk chunk;
        enum flow flow =
            pump->ahead ? readahead_next(pump->ahead, &chunk) : read_chunk(pump, &chunk);
        if (flow == FLOW_IDLE) {
            run_flush(pass->run);
            continue;
        }
        if (flow != FLOW_DATA)
            return flow;
        pass_feed(pass, chunk);
        progress_advance(&pass->run->progress, chunk.size, file->position);
        fed += chunk.size;
        if (!is_long && (fed >= LONG_INPUT_BYTES || expected >= LONG_INPUT_BYTES)) {
            is_long = true;
            speed_up(pump);
        }
    }
    return FLOW_CUT;
}

void pass_pump(struct pass *pass, uint64_t expected)
{
    size_t chunk_size = (size_t)pass->run->threads * CHUNK_BYTES_PER_THREAD;
    struct pump pump = {.pass = pass,
                        .buffer = allocated(malloc(READ_BYTES)),
                        .chunk_size = chunk_size < MAX_CHUNK_BYTES ? chunk_size : MAX_CHUNK_BYTES};
    if (expected > 0)
        relex_scanner_expect(relex_stream_scanner(pass->stream), expected);
    progress_begin_file(&pass->run->progress, pass->reader.file.position, expected);
    enum flow flow = feed_all(&pump, expected);
    readahead_stop(pump.ahead);
    if (flow == FLOW_END)
        pass_finish(pass);
    free(pump.buffer);
}
