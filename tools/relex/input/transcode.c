/* Converts to UTF-8 through iconv. What is not valid in the encoding becomes U+FFFD, so that the
 * rest of the input is not lost, and the first such place is reported at the end. */
#include "source.h"

#include "resync.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistr.h>

static const char replacement[] = "\xef\xbf\xbd";
enum { REPLACEMENT_SIZE = sizeof replacement - 1 };

struct transcoder {
    struct source source;
    struct intake *intake;
    const char *encoding;
    iconv_t converter;
    struct resync resync;
    bool is_utf8;
    uint64_t offset; /* of the intake's first byte */
    uint64_t invalid_count, first_invalid;
    bool starved; /* the intake holds no whole character */
    bool has_all; /* no more will come into it */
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

bool encoding_is_utf8(const char *encoding)
{
    return strcasecmp(encoding, "UTF-8") == 0 || strcasecmp(encoding, "UTF8") == 0;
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

/* iconv is slow at this, and lets through numbers beyond Unicode. */
static void copy_utf8(struct transcoder *self, struct room *room)
{
    const uint8_t *in = self->intake->bytes + self->intake->start;
    size_t size = intake_size(self->intake);
    if (size > room->capacity - REPLACEMENT_SIZE)
        size = room->capacity - REPLACEMENT_SIZE;
    const uint8_t *stop = u8_check(in, size);
    room->size = stop ? (size_t)(stop - in) : size;
    memcpy(room->bytes, in, room->size);
    take(self, room->size);

    enum { INVALID = -1, INCOMPLETE = -2 };
    ucs4_t character;
    int verdict = stop ? u8_mbtoucr(&character, stop, intake_size(self->intake)) : 0;
    if (verdict == INVALID)
        replace(self, room, (size_t)u8_mbtouc(&character, stop, intake_size(self->intake)));
    self->starved = verdict == INCOMPLETE || intake_size(self->intake) == 0;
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
    size_t invalid = error == EILSEQ
                         ? resync_skip(&self->resync, self->converter, in, in_left, self->has_all)
                         : 0;
    if (invalid > 0)
        replace(self, room, invalid);
    self->starved =
        error == EINVAL || (error == EILSEQ && invalid == 0) || intake_size(self->intake) == 0;
}

static void tell_of_replacements(const struct transcoder *self)
{
    if (self->invalid_count > 0)
        fault_set(self->source.fault, STATUS_BAD_DATA,
                  "invalid %s at byte %" PRIu64 "; sequences replaced with U+FFFD: %" PRIu64,
                  self->encoding, self->first_invalid, self->invalid_count);
}

static void conclude(struct transcoder *self, struct room *room)
{
    convert(self, room, true);
    if (intake_size(self->intake) > 0)
        replace(self, room, intake_size(self->intake));
    tell_of_replacements(self);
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
        if (flow == FLOW_END && !self->has_all) {
            self->has_all = true;
            flow = FLOW_DATA;
        }
        if (flow == FLOW_DATA && self->is_utf8)
            copy_utf8(self, room);
        else if (flow == FLOW_DATA)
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
    struct transcoder *self = (struct transcoder *)source;
    tell_of_replacements(self); /* a followed file has no end at which to do so */
    resync_close(&self->resync);
    iconv_close(self->converter);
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
    self->is_utf8 = encoding_is_utf8(encoding);
    self->resync.encoding = encoding;
    self->offset = offset;
    return &self->source;
}
