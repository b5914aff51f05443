/* Converts to UTF-8 through iconv. What is not valid in the encoding becomes U+FFFD, so that the
 * rest of the input is not lost, and the first such place is reported at the end. */
#include "source.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char replacement[] = "\xef\xbf\xbd";
enum { REPLACEMENT_SIZE = sizeof replacement - 1 };

struct transcoder {
    struct source source;
    struct intake *intake;
    const char *encoding;
    iconv_t converter;
    size_t unit_size;
    uint64_t offset; /* of the intake's first byte */
    uint64_t invalid_count, first_invalid;
    bool starved; /* the intake holds no whole character */
    bool ended;
};

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

bool encoding_is_known(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (is_open(converter))
        iconv_close(converter);
    return is_open(converter) && encoding[0] != '\0';
}

bool encoding_needs_conversion(const char *encoding)
{
    return encoding && strcasecmp(encoding, "UTF-8") != 0 && strcasecmp(encoding, "UTF8") != 0;
}

/* The size of a newline, which is how far to skip to stay in step after an invalid sequence.
 * The first newline is not measured, since a mark may come before it. */
static size_t unit_size_of(const char *encoding)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    if (!is_open(converter))
        return 1;
    size_t size = 0;
    for (int round = 0; round < 2; round++) {
        char newline = '\n';
        char encoded[16];
        char *in = &newline;
        char *out = encoded;
        size_t in_left = 1;
        size_t out_left = sizeof encoded;
        iconv(converter, &in, &in_left, &out, &out_left);
        size = sizeof encoded - out_left;
    }
    iconv_close(converter);
    return size > 0 ? size : 1;
}

static void take(struct transcoder *self, size_t size)
{
    self->intake->start += size;
    self->offset += size;
}

static void replace(struct transcoder *self, struct room *room, size_t size)
{
    if (self->invalid_count++ == 0)
        self->first_invalid = self->offset;
    take(self, size < intake_size(self->intake) ? size : intake_size(self->intake));
    memcpy(room->bytes + room->size, replacement, REPLACEMENT_SIZE);
    room->size += REPLACEMENT_SIZE;
}

/* Converts what the intake holds; with `last`, what iconv itself has kept back. Room is left for
 * a replacement. */
static void convert(struct transcoder *self, struct room *room, bool last)
{
    char *in = (char *)self->intake->bytes + self->intake->start;
    size_t in_left = intake_size(self->intake);
    char *out = room->bytes;
    size_t out_left = room->capacity - REPLACEMENT_SIZE;
    bool done = iconv(self->converter, last ? NULL : &in, &in_left, &out, &out_left) != (size_t)-1;
    int error = done ? 0 : errno;
    take(self, intake_size(self->intake) - in_left);
    room->size = (size_t)(out - room->bytes);
    if (error == EILSEQ)
        replace(self, room, self->unit_size);
    self->starved = error == EINVAL || intake_size(self->intake) == 0;
}

static void conclude(struct transcoder *self, struct room *room)
{
    convert(self, room, true);
    if (intake_size(self->intake) > 0)
        replace(self, room, intake_size(self->intake));
    if (self->invalid_count > 0)
        fault_set(self->source.fault, STATUS_BAD_DATA,
                  "invalid %s at byte %" PRIu64 "; sequences replaced with U+FFFD: %" PRIu64,
                  self->encoding, self->first_invalid, self->invalid_count);
    self->ended = true;
}

static enum flow read_transcoded(struct source *source, struct room *room)
{
    struct transcoder *self = (struct transcoder *)source;
    room->size = 0;
    while (room->size == 0) {
        if (self->ended)
            return FLOW_END;
        enum flow flow = self->starved ? intake_fill(self->intake) : FLOW_DATA;
        if (flow == FLOW_DATA)
            convert(self, room, false);
        else if (flow == FLOW_END)
            conclude(self, room);
        else
            return flow;
    }
    return FLOW_DATA;
}

static void free_transcoder(struct source *source)
{
    iconv_close(((struct transcoder *)source)->converter);
    free(source);
}

struct source *iconv_source_new(struct intake *intake, const char *encoding, uint64_t offset)
{
    struct source model = {.read = read_transcoded, .free = free_transcoder};
    struct transcoder *self = source_new(sizeof *self, model, &intake->source);
    self->converter = iconv_open("UTF-8", encoding);
    if (!is_open(self->converter)) {
        fault_set(self->source.fault, STATUS_TROUBLE, "cannot convert from %s: %s", encoding,
                  strerror(errno));
        free(self);
        return NULL;
    }
    self->intake = intake;
    self->encoding = encoding;
    self->unit_size = unit_size_of(encoding);
    self->offset = offset;
    return &self->source;
}
