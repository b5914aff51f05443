/* One input, with the library's reader on it, set up as the options say. */
#ifndef RELEX_TOOL_READER_H
#define RELEX_TOOL_READER_H

#include "descriptor.h"
#include "input.h"

#include <relex/logs.h>

struct reader {
    struct descriptor file;
    struct fault fault;
    const struct input_settings *settings;
    relex_reader *library;
    const relex_file *current; /* NULL until the first file has been entered */
    relex_status status;       /* of entering it */

    /* The rest is for --follow. */
    bool is_borrowed, is_closing;
    bool has_mark;
    unsigned decoders;  /* 0 if the text is the stored bytes */
    bool is_paused;     /* the last read gave nothing */
    bool is_at_bound;   /* the library has asked for more stored bytes than there are */
    uint64_t start;     /* where the library began to read */
    uint64_t delivered; /* bytes of text */
};

/* As descriptor_open. After a failure only the fault is of use. */
int reader_open(struct reader *reader, const char *name, const struct input_settings *settings);
void reader_close(struct reader *reader);

/* Closes a reader that has only been peeked at, so that the next reader_open of the name yields the
 * same text again, even from a pipe. */
void reader_put_back(struct reader *reader, const char *name);

/* Goes to the next file of the input, and sets `current` and `status`. */
relex_status reader_next(struct reader *reader);

/* Sets the fault if the status, which the library has just returned, is an error. */
void reader_note(struct reader *reader, relex_status status);

/* ---- For --follow, which serves many inputs on one thread and so cannot wait for one ------- */

enum flow {
    FLOW_DATA, /* at least one byte */
    FLOW_IDLE, /* none yet */
    FLOW_END,  /* no more; the fault says whether that is an error */
    FLOW_CUT   /* no more, at an arbitrary byte: a pending token may be only part of one */
};

/* The caller sets `bytes` and `capacity`, 64 or more. A read that gives FLOW_DATA sets `size`. */
struct room {
    char *bytes;
    size_t capacity;
    size_t size;
};

/* Reads another's regular file from `position`, as far as `file.bound` allows, which is 0 at first.
 * It takes no notice of stop signals, and does not close the file. The reader cannot be moved. */
void reader_borrow(struct reader *reader, int fd, uint64_t position,
                   const struct input_settings *settings);

enum packing { PACKING_NONE, PACKING_READABLE, PACKING_UNREADABLE };

/* Borrows a whole file, to read it unpacked but in its own encoding. */
enum packing reader_unpack(struct reader *reader, int fd);

/* Goes on from a position of a borrowed file, with no decoding. */
void reader_seek(struct reader *reader, uint64_t position);

/* Decides how to decode, as the first read would. False if that must wait for more bytes. */
bool reader_settle(struct reader *reader);

enum flow reader_read(struct reader *reader, struct room *room);

#endif
