#include "inflater.h"

#include <stdlib.h>
#include <string.h>

#ifdef RELEX_WITH_ISAL

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <sys/param.h>

struct inflater {
    struct inflate_state state, before;
    size_t most_input;    /* for one call */
    enum inflation fault; /* held back until the state's own buffer is empty */
    uint32_t crc;
};

struct inflater *inflater_new(void)
{
    return allocated(calloc(1, sizeof(struct inflater)));
}

void inflater_free(struct inflater *self)
{
    free(self);
}

void inflater_reset(struct inflater *self)
{
    isal_inflate_init(&self->state);
    self->most_input = INTAKE_BYTES;
    self->fault = INFLATION_GOES_ON;
    self->crc = 0;
}

/* After a fault ISA-L cannot be called again, though it may hold good bytes that found no room. */
static enum inflation drain(struct inflater *self, struct room *room)
{
    struct inflate_state *state = &self->state;
    size_t held = (size_t)MAX(0, state->tmp_out_valid - state->tmp_out_processed);
    size_t size = MIN(held, room->capacity - room->size);
    memcpy(room->bytes + room->size, state->tmp_out_buffer + state->tmp_out_processed, size);
    room->size += size;
    state->tmp_out_processed += (int32_t)size;
    return size < held ? INFLATION_GOES_ON : self->fault;
}

static int inflate_some(struct inflate_state *state, unsigned char *bytes, size_t size,
                        struct room *room)
{
    state->next_in = bytes;
    state->avail_in = (uint32_t)size;
    state->next_out = (uint8_t *)room->bytes;
    state->avail_out = (uint32_t)room->capacity;
    return isal_inflate(state);
}

/* A call that meets a bad code or distance counts bytes that it never wrote. So such a call is
 * undone and made again with half the input, until only the byte with the fault is left. */
enum inflation inflater_step(struct inflater *self, struct intake *intake, struct room *room)
{
    struct inflate_state *state = &self->state;
    if (self->fault != INFLATION_GOES_ON)
        return drain(self, room);
    self->before = *state;
    size_t size = MIN(intake_size(intake), self->most_input);
    int result = inflate_some(state, intake->bytes + intake->start, size, room);
    while (result == ISAL_INVALID_SYMBOL || result == ISAL_INVALID_LOOKBACK) {
        *state = self->before;
        if (size <= 1) {
            self->fault =
                result == ISAL_INVALID_SYMBOL ? INFLATION_BAD_CODE : INFLATION_BAD_DISTANCE;
            return drain(self, room);
        }
        self->most_input = size /= 2;
        result = inflate_some(state, intake->bytes + intake->start, size, room);
    }
    intake->start += size - state->avail_in;
    room->size = room->capacity - state->avail_out;
    self->crc = crc32_gzip_refl(self->crc, (const unsigned char *)room->bytes, room->size);
    if (result >= 0)
        return state->block_state == ISAL_BLOCK_FINISH ? INFLATION_DONE : INFLATION_GOES_ON;
    self->fault = INFLATION_BAD_BLOCK;
    return drain(self, room);
}

/* ISA-L reads up to 64 bits ahead. The odd ones pad the data's last byte. */
struct inflated inflater_finish(const struct inflater *self)
{
    size_t bits = (size_t)self->state.read_in_length;
    struct inflated end = {.crc = self->crc, .overread_size = bits / 8};
    for (size_t i = 0; i < end.overread_size; i++)
        end.overread[i] = (unsigned char)(self->state.read_in >> (bits % 8 + 8 * i));
    return end;
}

#else

#include <zlib.h>

struct inflater {
    z_stream stream;
    uint32_t crc;
};

struct inflater *inflater_new(void)
{
    struct inflater *self = allocated(calloc(1, sizeof *self));
    return allocated(inflateInit2(&self->stream, -MAX_WBITS) == Z_OK ? self : NULL);
}

void inflater_free(struct inflater *self)
{
    inflateEnd(&self->stream);
    free(self);
}

void inflater_reset(struct inflater *self)
{
    inflateReset(&self->stream);
    self->crc = 0;
}

/* zlib names a fault in words alone. */
static enum inflation fault_of(const char *message)
{
    if (strcmp(message, "invalid distance too far back") == 0)
        return INFLATION_BAD_DISTANCE;
    bool is_code = strcmp(message, "invalid literal/length code") == 0 ||
                   strcmp(message, "invalid distance code") == 0;
    return is_code ? INFLATION_BAD_CODE : INFLATION_BAD_BLOCK;
}

enum inflation inflater_step(struct inflater *self, struct intake *intake, struct room *room)
{
    z_stream *stream = &self->stream;
    stream->next_in = intake->bytes + intake->start;
    stream->avail_in = (uInt)intake_size(intake);
    stream->next_out = (Bytef *)room->bytes;
    stream->avail_out = (uInt)room->capacity;
    int result = inflate(stream, Z_NO_FLUSH);
    allocated(result == Z_MEM_ERROR ? NULL : self);
    intake->start = intake->end - stream->avail_in;
    room->size = room->capacity - stream->avail_out;
    self->crc = (uint32_t)crc32(self->crc, (const Bytef *)room->bytes, (uInt)room->size);
    if (result == Z_DATA_ERROR)
        return fault_of(stream->msg);
    return result == Z_STREAM_END ? INFLATION_DONE : INFLATION_GOES_ON;
}

struct inflated inflater_finish(const struct inflater *self)
{
    return (struct inflated){.crc = self->crc};
}

#endif
