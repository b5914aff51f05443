/* gzip, by ISA-L, which inflates several times as fast as the zlib inside libarchive. Unlike
 * libarchive it can also go on after a pause, and gives every byte that comes before a fault. */
#include "logs/decode/layer.h"

#include <isa-l/igzip_lib.h>

enum { MOST_HEADER_BYTES = 1 << 20, FLAGS_AT = 3, RESERVED_FLAGS = 0xe0 };

typedef struct gzip {
    rx_layer layer;
    struct inflate_state state, before;
    bool in_member;
    bool holds_output; /* the last call filled its room, so there may be more without more input */
    size_t most_input; /* for one call */
    int error;         /* held back until the state's own buffer is empty */
} gzip;

static const char *describe(int error)
{
    switch (error) {
    case ISAL_INVALID_SYMBOL: return "invalid code";
    case ISAL_INVALID_LOOKBACK: return "invalid distance too far back";
    case ISAL_INVALID_WRAPPER: return "invalid header";
    case ISAL_UNSUPPORTED_METHOD: return "unknown compression method";
    case ISAL_INCORRECT_CHECKSUM: return "incorrect checksum";
    default: return "invalid block header";
    }
}

static relex_status refill(gzip *self)
{
    relex_status status = rx_layer_fill(self->layer.below, RX_FILL_BYTES);
    return status == RELEX_END ? rx_layer_truncated(&self->layer, "gzip") : status;
}

/* ISA-L 2.30 misreads some headers that come in pieces, so it is shown each from its start. */
static int read_header(gzip *self, rx_layer *in)
{
    struct isal_gzip_header header = {0};
    isal_inflate_init(&self->state);
    self->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    self->state.next_in = (uint8_t *)rx_layer_bytes(in);
    self->state.avail_in = (uint32_t)RX_MIN(rx_layer_size(in), MOST_HEADER_BYTES);
    if (rx_layer_size(in) > FLAGS_AT && (rx_layer_bytes(in)[FLAGS_AT] & RESERVED_FLAGS))
        return ISAL_INVALID_WRAPPER;
    int result = isal_read_gzip_header(&self->state, &header);
    if (result == ISAL_DECOMP_OK)
        in->taken = (size_t)((char *)self->state.next_in - in->held.data);
    return result == ISAL_END_INPUT && rx_layer_size(in) >= MOST_HEADER_BYTES ? ISAL_INVALID_WRAPPER
                                                                              : result;
}

static relex_status begin_member(gzip *self)
{
    rx_layer *in = self->layer.below;
    relex_status status = rx_layer_skip_padding(in);
    if (status == RELEX_OK && *rx_layer_bytes(in) != '\x1f')
        return rx_layer_corrupt(&self->layer, "gzip", "trailing garbage follows it");
    int result = ISAL_DECOMP_OK;
    while (status == RELEX_OK && (result = read_header(self, in)) == ISAL_END_INPUT)
        status = refill(self);
    if (result < 0)
        return rx_layer_corrupt(&self->layer, "gzip", describe(result));
    self->in_member = status == RELEX_OK;
    self->most_input = RX_FILL_BYTES;
    return status;
}

/* A call that meets a bad code or distance counts bytes that it never wrote. So such a call is
 * undone and made again with half the input, until only the byte with the fault is left. */
static size_t inflate_some(gzip *self, char *bytes, size_t room)
{
    struct inflate_state *state = &self->state;
    rx_layer *in = self->layer.below;
    size_t offered = RX_MIN(rx_layer_size(in), self->most_input);
    self->before = *state;
    state->next_in = (uint8_t *)rx_layer_bytes(in);
    state->avail_in = (uint32_t)offered;
    state->next_out = (uint8_t *)bytes;
    state->avail_out = (uint32_t)room;
    int result = isal_inflate(state);
    if (result == ISAL_INVALID_SYMBOL || result == ISAL_INVALID_LOOKBACK) {
        *state = self->before;
        self->most_input = offered / 2;
        self->error = offered <= 1 ? result : 0;
        return 0;
    }
    in->taken += offered - state->avail_in;
    self->error = RX_MIN(result, 0);
    self->in_member = state->block_state != ISAL_BLOCK_FINISH;
    self->holds_output = self->in_member && state->avail_out == 0;
    return room - state->avail_out;
}

/* After a fault ISA-L cannot be called again, though it may hold good bytes that found no room. */
static relex_status read_after_fault(gzip *self, char *bytes, size_t *size)
{
    struct inflate_state *state = &self->state;
    if (state->tmp_out_valid <= state->tmp_out_processed)
        return rx_layer_corrupt(&self->layer, "gzip", describe(self->error));
    *size = RX_MIN(*size, (size_t)(state->tmp_out_valid - state->tmp_out_processed));
    memcpy(bytes, state->tmp_out_buffer + state->tmp_out_processed, *size);
    state->tmp_out_processed += (int32_t)*size;
    return RELEX_OK;
}

static relex_status read_gzip(rx_layer *layer, char *bytes, size_t *size)
{
    gzip *self = (gzip *)layer;
    size_t room = RX_MIN(*size, INT32_MAX);
    while (self->error == 0) {
        relex_status status = self->in_member ? RELEX_OK : begin_member(self);
        if (status == RELEX_OK && rx_layer_size(layer->below) == 0 && !self->holds_output)
            status = refill(self);
        if (status != RELEX_OK || (*size = inflate_some(self, bytes, room)) > 0)
            return status;
    }
    *size = room;
    return read_after_fault(self, bytes, size);
}

rx_layer *rx_gzip_new(rx_layer *below)
{
    static const rx_layer_kind kind = {read_gzip, NULL};
    return rx_layer_new(sizeof(gzip), &kind, below);
}
