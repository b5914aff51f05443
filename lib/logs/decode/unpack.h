/* The layers that libarchive decodes: compression other than gzip and zstd, and tar and zip
 * archives. libarchive cannot go on after a pause, so these layers wait for the origin by
 * themselves. */
#ifndef RX_LOGS_DECODE_UNPACK_H
#define RX_LOGS_DECODE_UNPACK_H

#include "logs/decode/libarchive.h"
#include "logs/decode/origin.h"

typedef struct rx_packing {
    const char *name; /* for messages; NULL if the bytes are not packed */
    enum { RX_COMPRESSED, RX_ARCHIVE, RX_UNREADABLE } kind;
    int filter; /* libarchive's code for the compression */
} rx_packing;

/* Asks libarchive what the bytes that a layer holds are the start of. */
rx_packing rx_find_packing(const rx_libarchive *api, const rx_layer *layer);

/* NULL with the fault set. An archive yields nothing until rx_archive_next. */
rx_layer *rx_unpacker_new(const rx_libarchive *api, rx_packing packing, rx_layer *below,
                          const rx_origin *origin);

bool rx_is_archive(const rx_layer *layer);

/* Makes the layer yield the archive's next regular file, and returns its path. At the end it
 * returns NULL, with the fault set if the archive is damaged. */
const char *rx_archive_next(rx_layer *layer);

/* The path of the current member, or NULL. */
const char *rx_archive_member(const rx_layer *layer);

/* When that was last written, in seconds from 1970. */
int64_t rx_archive_member_time(const rx_layer *layer);

#endif
