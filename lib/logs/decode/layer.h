/* A reader is a stack of layers. The bottom one yields the stored bytes, and each of the others
 * decodes what the one below it yields. For a log in UTF-16 inside logs.tar.gz:
 *
 *   origin -> gzip -> archive (one member at a time) -> transcode
 *
 * A layer returns RELEX_OK with some bytes, RELEX_NEED_INPUT for a pause, RELEX_END, or
 * RELEX_STOPPED when the input is cut off at an arbitrary byte. One that fails records the fault
 * and returns RELEX_END, so that the layers above it still deliver what they hold. */
#ifndef RX_LOGS_DECODE_LAYER_H
#define RX_LOGS_DECODE_LAYER_H

#include "relex/logs.h"
#include "support/text.h"

enum {
    RX_READ_BYTES = 256 << 10, /* one read; it is still in the L2 cache when it is scanned */
    RX_FILL_BYTES = 64 << 10,  /* what a decoder takes in at a time */
    RX_HEAD_BYTES = 512,       /* enough to tell any format: the size of a tar header */
    RX_LEAST_ROOM = 64         /* enough for any character that a decoder makes */
};

/* The first thing that went wrong with a file. */
typedef struct rx_fault {
    relex_status status;
    bool is_stopping; /* the caller has ended the input, so an early end is no fault */
    bool is_truncation;
    char text[512];
} rx_fault;

/* Each returns RELEX_END, for a layer to pass on. */
relex_status rx_fault_set(rx_fault *fault, relex_status status, const char *format, ...)
    RX_PRINTF(3, 4);
relex_status rx_fault_set_errno(rx_fault *fault, int error);

typedef struct rx_layer rx_layer;

typedef struct rx_layer_kind {
    /* `*size` is the room, at least RX_LEAST_ROOM, and becomes the number of bytes. */
    relex_status (*read)(rx_layer *layer, char *bytes, size_t *size);
    void (*close)(rx_layer *layer); /* may be NULL */
} rx_layer_kind;

/* The first member of each kind of layer. */
struct rx_layer {
    const rx_layer_kind *kind;
    rx_layer *below;
    rx_fault *fault;
    relex_status ended; /* RELEX_END or RELEX_STOPPED, once `read` has said so */
    uint64_t yielded;
    rx_text held; /* output that has been looked at; */
    size_t taken; /* so much of it is used up */
};

/* Zeroed memory of `size` bytes for a layer on top of another; or NULL, with the fault set. */
void *rx_layer_new(size_t size, const rx_layer_kind *kind, rx_layer *below);

/* Returns the layer below. */
rx_layer *rx_layer_free(rx_layer *layer);

static inline char *rx_layer_bytes(const rx_layer *layer)
{
    return (char *)rx_text_string(&layer->held) + layer->taken;
}

static inline size_t rx_layer_size(const rx_layer *layer)
{
    return layer->held.size - layer->taken;
}

/* Reads once more, up to `most` bytes, and adds them to those that the layer holds. */
relex_status rx_layer_fill(rx_layer *layer, size_t most);

/* Takes the bytes that are held, or else reads straight into `bytes`. */
relex_status rx_layer_read(rx_layer *layer, char *bytes, size_t *size);

/* Skips the zeros with which tapes and block devices pad a file. RELEX_OK if more follows. */
relex_status rx_layer_skip_padding(rx_layer *layer);

/* Records that the compressed data or archive which `layer` reads ends early, or is corrupt. */
relex_status rx_layer_truncated(rx_layer *layer, const char *format_name);
relex_status rx_layer_corrupt(rx_layer *layer, const char *format_name, const char *cause);

/* The decoders. Each returns NULL with the fault set if it cannot be made. */
rx_layer *rx_gzip_new(rx_layer *below);
rx_layer *rx_zstd_new(rx_layer *below);
rx_layer *rx_transcoder_new(rx_layer *below, const char *encoding);

#endif
