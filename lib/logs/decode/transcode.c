/* Converts to UTF-8 through iconv. What is not valid in the encoding becomes U+FFFD, so that the
 * rest of the file is not lost, and the first such place is reported at the end. */
#include "logs/decode/layer.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>

#define REPLACEMENT "\xef\xbf\xbd"

typedef struct transcoder {
    rx_layer layer;
    const char *encoding;
    iconv_t converter;
    size_t unit_size; /* 2 in UTF-16, 4 in UTF-32 and otherwise 1: what an invalid unit takes */
    uint64_t invalid_count, first_invalid;
    bool is_starved; /* the layer below holds no whole character */
    bool is_done;
} transcoder;

static char *replace(transcoder *self, char *out, size_t size)
{
    rx_layer *in = self->layer.below;
    if (self->invalid_count++ == 0)
        self->first_invalid = in->yielded - rx_layer_size(in);
    in->taken += RX_MIN(size, rx_layer_size(in));
    return RX_PUT_LITERAL(out, REPLACEMENT);
}

/* Converts what the layer below holds; at its end, what iconv itself has kept back. */
static size_t convert(transcoder *self, char *bytes, size_t room)
{
    rx_layer *in = self->layer.below;
    char *at = rx_layer_bytes(in);
    size_t left = rx_layer_size(in);
    char *out = bytes;
    room -= sizeof REPLACEMENT;
    errno = 0;
    int error = iconv(self->converter, self->is_done ? NULL : &at, &left, &out, &room) ? errno : 0;
    in->taken = in->held.size - left;
    if (left > 0 && (error == EILSEQ || self->is_done))
        out = replace(self, out, self->is_done ? left : self->unit_size);
    self->is_starved = error == EINVAL || rx_layer_size(in) == 0;
    return (size_t)(out - bytes);
}

static relex_status read_transcoded(rx_layer *layer, char *bytes, size_t *size)
{
    transcoder *self = (transcoder *)layer;
    relex_status status = RELEX_END;
    for (size_t room = *size; !self->is_done;) {
        status = self->is_starved ? rx_layer_fill(layer->below, RX_FILL_BYTES) : RELEX_OK;
        self->is_done = status == RELEX_END;
        if (status == RELEX_NEED_INPUT || status == RELEX_STOPPED)
            break;
        if ((*size = convert(self, bytes, room)) > 0)
            return RELEX_OK;
    }
    if (status != RELEX_NEED_INPUT && self->invalid_count > 0)
        rx_fault_set(layer->fault, RELEX_ERROR_DATA,
                     "invalid %s at byte %" PRIu64 "; sequences replaced with U+FFFD: %" PRIu64,
                     self->encoding, self->first_invalid, self->invalid_count);
    return status;
}

static void close_transcoder(rx_layer *layer)
{
    iconv_close(((transcoder *)layer)->converter);
}

/* The bytes that one NUL takes. */
static size_t measure_unit(iconv_t converter)
{
    char zeros[4] = {0};
    char nul;
    char *in = zeros;
    char *out = &nul;
    size_t left = sizeof zeros;
    iconv(converter, &in, &left, &out, &(size_t){1});
    iconv(converter, NULL, NULL, NULL, NULL);
    return RX_MAX(sizeof zeros - left, 1);
}

rx_layer *rx_transcoder_new(rx_layer *below, const char *encoding)
{
    static const rx_layer_kind kind = {read_transcoded, close_transcoder};
    transcoder *self = rx_layer_new(sizeof *self, &kind, below);
    if (!self)
        return NULL;
    self->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)self->converter == -1) {
        rx_fault_set(below->fault, RELEX_ERROR_IO, "cannot convert from %s: %m", encoding);
        free(self);
        return NULL;
    }
    self->encoding = encoding;
    self->unit_size = measure_unit(self->converter);
    return &self->layer;
}
