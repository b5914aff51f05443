/* gzip and zstd. Both are a series of members, which one loop reads; each library gives a step. */
#include "source.h"

#include "events.h"
#include "gzip.h"

#include <inttypes.h>
#include <stdlib.h>
#include <zstd.h>

struct decompressor {
    struct source source;
    struct intake *intake;
    const char *format;
    /* Takes from the intake, sets the room's size and `in_member`; returns why it cannot go on. */
    const char *(*step)(struct decompressor *self, struct room *room);
    uint64_t produced;
    bool in_member;
    bool holds_output; /* the last step filled its room, so there may be more without more input */
    bool failed;
    union {
        struct gzip *gzip;
        struct {
            ZSTD_DStream *context;
            size_t wanted;
        } zstd;
    };
};

static enum flow refill(struct decompressor *self)
{
    enum flow flow = intake_fill(self->intake);
    if (flow == FLOW_END && self->in_member && !stop_requested())
        fault_set(self->source.fault, STATUS_BAD_DATA,
                  "truncated %s data: it ends early, after %" PRIu64 " decoded bytes", self->format,
                  self->produced);
    return flow;
}

static enum flow read_decompressed(struct source *source, struct room *room)
{
    struct decompressor *self = (struct decompressor *)source;
    while (!self->failed) {
        if (intake_size(self->intake) == 0 && !self->holds_output) {
            enum flow flow = refill(self);
            if (flow != FLOW_DATA)
                return flow;
        }
        room->size = 0;
        const char *cause = self->step(self, room);
        self->produced += room->size;
        self->holds_output = self->in_member && room->size == room->capacity;
        self->failed = cause != NULL;
        if (cause)
            fault_set(source->fault, STATUS_BAD_DATA,
                      "corrupt or unreadable %s data after %" PRIu64 " decoded bytes: %s",
                      self->format, self->produced, cause);
        if (room->size > 0)
            return FLOW_DATA;
    }
    return FLOW_END;
}

static struct decompressor *decompressor_new(struct intake *intake, const char *format,
                                             void (*release)(struct source *))
{
    struct source model = {.read = read_decompressed, .free = release};
    struct decompressor *self = source_new(sizeof *self, model, &intake->source);
    self->intake = intake;
    self->format = format;
    return self;
}

/* ---- gzip ---------------------------------------------------------------------------------- */

static const char *step_gzip(struct decompressor *self, struct room *room)
{
    const char *cause = gzip_step(self->gzip, self->intake, room);
    self->in_member = gzip_is_in_member(self->gzip);
    return cause;
}

static void free_gzip(struct source *source)
{
    gzip_free(((struct decompressor *)source)->gzip);
    free(source);
}

struct source *gzip_source_new(struct intake *intake)
{
    struct decompressor *self = decompressor_new(intake, "gzip", free_gzip);
    self->step = step_gzip;
    self->gzip = gzip_new();
    return &self->source;
}

/* ---- zstd ---------------------------------------------------------------------------------- */

/* A call that fails does not say what it wrote before. So that no good block is lost with a bad
 * one, a call either empties the library's buffer or gets the one block that it asked for. */
static const char *step_zstd(struct decompressor *self, struct room *room)
{
    struct intake *intake = self->intake;
    size_t wanted = self->in_member ? self->zstd.wanted : 1;
    size_t offered = wanted < intake_size(intake) ? wanted : intake_size(intake);
    ZSTD_inBuffer in = {intake->bytes + intake->start, self->holds_output ? 0 : offered, 0};
    ZSTD_outBuffer out = {room->bytes, room->capacity, 0};
    size_t result = ZSTD_decompressStream(self->zstd.context, &out, &in);
    if (ZSTD_isError(result))
        return ZSTD_getErrorName(result);
    intake->start += in.pos;
    room->size = out.pos;
    self->zstd.wanted = result;
    self->in_member = result != 0;
    return NULL;
}

static void free_zstd(struct source *source)
{
    ZSTD_freeDStream(((struct decompressor *)source)->zstd.context);
    free(source);
}

struct source *zstd_source_new(struct intake *intake)
{
    struct decompressor *self = decompressor_new(intake, "zstd", free_zstd);
    self->step = step_zstd;
    self->zstd.context = allocated(ZSTD_createDStream());
    return &self->source;
}
