#include "gzip.h"

#include "inflater.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    FIRST_BYTE = 0x1f,
    GZIP_WRAPPER = 16, /* added to zlib's window bits */
    BEFORE_BLOCK = 128 /* in zlib's data_type */
};

struct gzip {
    enum { BETWEEN_MEMBERS, IN_HEADER, IN_DATA, IN_TRAILER } place;
    z_stream header;
    struct inflater *inflater;
    uint32_t crc, size; /* of the member's content; the size wraps round, as the trailer's does */
    uint32_t trailer[2];
    size_t trailer_size;
};

struct gzip *gzip_new(void)
{
    struct gzip *self = allocated(calloc(1, sizeof *self));
    self->inflater = inflater_new();
    return allocated(inflateInit2(&self->header, GZIP_WRAPPER + MAX_WBITS) == Z_OK ? self : NULL);
}

void gzip_free(struct gzip *self)
{
    inflateEnd(&self->header);
    inflater_free(self->inflater);
    free(self);
}

static const char *find_member(struct gzip *self, struct intake *intake)
{
    /* Block devices and tapes pad an archive with zeros. */
    while (intake->start < intake->end && intake->bytes[intake->start] == 0)
        intake->start++;
    if (intake_size(intake) == 0)
        return NULL;
    if (intake->bytes[intake->start] != FIRST_BYTE)
        return "trailing garbage follows the last member";
    inflateReset(&self->header);
    inflater_reset(self->inflater);
    self->size = 0;
    self->place = IN_HEADER;
    return NULL;
}

/* With Z_BLOCK, zlib stops where the header ends. */
static const char *read_header(struct gzip *self, struct intake *intake)
{
    z_stream *header = &self->header;
    header->next_in = intake->bytes + intake->start;
    header->avail_in = (uInt)intake_size(intake);
    header->next_out = intake->bytes; /* must not be NULL, though there is no room */
    int result = inflate(header, Z_BLOCK);
    intake->start = intake->end - header->avail_in;
    if (result != Z_OK && result != Z_BUF_ERROR)
        return header->msg ? header->msg : zError(result);
    if (header->data_type & BEFORE_BLOCK)
        self->place = IN_DATA;
    return NULL;
}

static const char *read_data(struct gzip *self, struct intake *intake, struct room *room)
{
    enum inflation result = inflater_step(self->inflater, intake, room);
    self->size += (uint32_t)room->size;
    switch (result) {
    case INFLATION_GOES_ON: return NULL;
    case INFLATION_BAD_BLOCK: return "invalid block header";
    case INFLATION_BAD_CODE: return "invalid code";
    case INFLATION_BAD_DISTANCE: return "invalid distance too far back";
    case INFLATION_DONE: break;
    }
    struct inflated end = inflater_finish(self->inflater);
    self->crc = end.crc;
    memcpy(self->trailer, end.overread, sizeof self->trailer);
    self->trailer_size = end.overread_size;
    self->place = IN_TRAILER;
    return NULL;
}

static const char *read_trailer(struct gzip *self, struct intake *intake)
{
    while (self->trailer_size < GZIP_TRAILER_BYTES && intake->start < intake->end)
        ((unsigned char *)self->trailer)[self->trailer_size++] = intake->bytes[intake->start++];
    if (self->trailer_size >= sizeof self->crc && le32toh(self->trailer[0]) != self->crc)
        return "incorrect data check";
    if (self->trailer_size < GZIP_TRAILER_BYTES)
        return NULL;
    if (le32toh(self->trailer[1]) != self->size)
        return "incorrect length check";
    self->place = BETWEEN_MEMBERS;
    return NULL;
}

const char *gzip_step(struct gzip *self, struct intake *intake, struct room *room)
{
    const char *cause = self->place == BETWEEN_MEMBERS ? find_member(self, intake) : NULL;
    if (!cause && self->place == IN_HEADER)
        cause = read_header(self, intake);
    if (!cause && self->place == IN_DATA)
        cause = read_data(self, intake, room);
    if (!cause && self->place == IN_TRAILER)
        cause = read_trailer(self, intake);
    return cause;
}

bool gzip_is_in_member(const struct gzip *self)
{
    return self->place != BETWEEN_MEMBERS;
}
