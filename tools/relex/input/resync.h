/* How much to skip where iconv meets an invalid sequence, so that the text after it is read in
 * step. iconv does not say. */
#ifndef RELEX_TOOL_RESYNC_H
#define RELEX_TOOL_RESYNC_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>

/* Set `encoding` and zero the rest, which is learnt at the first invalid sequence. */
struct resync {
    const char *encoding;
    size_t unit_size;
    bool has_lead_bytes; /* some bytes above ASCII are only the first of a character */
    iconv_t trial;       /* open if so */
};

/* `converter` has just refused `bytes`. Returns 0 if it takes more bytes to tell, and there may be
 * more. */
size_t resync_skip(struct resync *self, iconv_t converter, const char *bytes, size_t size,
                   bool is_all);
void resync_close(struct resync *self);

#endif
