/* A zip is read from its start, but only the directory at its end says which members are links.
 * This reads that directory from a regular file, in step with the members. */
#ifndef RX_LOGS_DECODE_ZIP_DIRECTORY_H
#define RX_LOGS_DECODE_ZIP_DIRECTORY_H

#include "logs/decode/libarchive.h"
#include "logs/decode/origin.h"

typedef struct rx_zip_directory rx_zip_directory;

/* NULL if it cannot be read, as when the file is cut off. */
rx_zip_directory *rx_zip_directory_open(const rx_libarchive *api, const rx_origin *origin);
void rx_zip_directory_free(rx_zip_directory *directory);

/* Goes to the next member, and says whether it has this path and is a link. */
bool rx_zip_directory_next_is_link(rx_zip_directory *directory, const char *path);

#endif
