/* Reading a whole file. */
#ifndef RX_SUPPORT_FILE_H
#define RX_SUPPORT_FILE_H

#include "support/diagnostics.h"

/* Appends the file to `contents`, but stops once past `most` bytes. */
relex_status rx_read_file(const char *path, size_t most, rx_text *contents,
                          relex_diagnostics *diagnostics);

/* Reports an errno about a file, and returns the status for it. */
relex_status rx_fail_on_file(relex_diagnostics *diagnostics, const char *path, int error);

#endif
