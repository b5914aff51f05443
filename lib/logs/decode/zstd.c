/* zstd, by libzstd. Unlike libarchive it can go on after a pause, and gives every block that comes
 * before a fault. */
#include "logs/decode/layer.h"

#include <errno.h>
#include <zstd.h>

enum { BLOCK_HEADER_BYTES = 3 };

typedef struct zstd {
    rx_layer layer;
    ZSTD_DStream *stream;
    bool in_frame;
    bool holds_output; /* the last call filled its room, so there may be more without more input */
    size_t wanted;     /* input, for the next block */
} zstd;

static relex_status refill(zstd *self)
{
    rx_layer *in = self->layer.below;
    if (!self->in_frame)
        return rx_layer_skip_padding(in);
    if (rx_layer_size(in) > 0 || self->holds_output)
        return RELEX_OK;
    relex_status status = rx_layer_fill(in, RX_FILL_BYTES);
    return status == RELEX_END ? rx_layer_truncated(&self->layer, "zstd") : status;
}

/* A call that fails does not count what it wrote. So none is given more than one block. */
static relex_status read_zstd(rx_layer *layer, char *bytes, size_t *size)
{
    zstd *self = (zstd *)layer;
    rx_layer *in = layer->below;
    ZSTD_outBuffer output = {.size = *size};
    output.dst = bytes;
    while (output.pos == 0) {
        relex_status status = refill(self);
        if (status != RELEX_OK)
            return status;
        size_t most = self->holds_output ? 0 : RX_MAX(self->wanted, 1);
        ZSTD_inBuffer input = {rx_layer_bytes(in), RX_MIN(rx_layer_size(in), most), 0};
        size_t hint = ZSTD_decompressStream(self->stream, &output, &input);
        if (ZSTD_isError(hint))
            return rx_layer_corrupt(layer, "zstd", ZSTD_getErrorName(hint));
        in->taken += input.pos;
        self->in_frame = hint > 0;
        self->holds_output = self->in_frame && output.pos == output.size;
        /* The hint takes in the header of the block after the next. */
        self->wanted = hint > BLOCK_HEADER_BYTES ? hint - BLOCK_HEADER_BYTES : hint;
    }
    *size = output.pos;
    return RELEX_OK;
}

static void close_zstd(rx_layer *layer)
{
    ZSTD_freeDStream(((zstd *)layer)->stream);
}

rx_layer *rx_zstd_new(rx_layer *below)
{
    static const rx_layer_kind kind = {read_zstd, close_zstd};
    zstd *self = rx_layer_new(sizeof *self, &kind, below);
    if (self && !(self->stream = ZSTD_createDStream())) {
        rx_fault_set_errno(below->fault, ENOMEM);
        rx_layer_free(&self->layer);
        return NULL;
    }
    return self ? &self->layer : NULL;
}
