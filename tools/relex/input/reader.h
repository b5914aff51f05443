/* One input, as the text that it holds. The reader looks at the first bytes and stacks decoders
 * on the descriptor, until what comes out is neither compressed nor in another encoding. */
#ifndef RELEX_TOOL_READER_H
#define RELEX_TOOL_READER_H

#include "descriptor.h"
#include "input.h"

/* It points into itself, so it cannot be moved. */
struct reader {
    struct descriptor file;
    struct fault fault;
    const char *encoding;
    struct source *top;    /* NULL once the input is refused */
    struct intake *unread; /* the top, while its content is not known */
    uint64_t patience_end; /* when to take a possible magic number for text; 0 if not waiting */
    unsigned decoders;
    bool has_mark;
};

/* As descriptor_open. After a failure only the fault is of use. */
int reader_open(struct reader *reader, const char *name, const struct input_settings *settings);

/* As descriptor_borrow. */
void reader_borrow(struct reader *reader, int fd, uint64_t position,
                   const struct input_settings *settings);
void reader_close(struct reader *reader);

/* Goes on from a position of a regular file, with no decoding. */
void reader_seek(struct reader *reader, uint64_t position);

/* Decides how to decode, as the first read would. False if that must wait for more bytes. */
bool reader_settle(struct reader *reader);

enum flow reader_read(struct reader *reader, struct room *room);

/* True if all that is left to read is the rest of a regular file, as it lies there. */
bool reader_is_plain_file(const struct reader *reader);

/* After FLOW_IDLE: waits until a read may give more, or the bell rings. -1 is no bell. */
void reader_wait(const struct reader *reader, int bell);

#endif
