#ifndef RELEX_LOGS_DECODE_H
#define RELEX_LOGS_DECODE_H

#include <relex/relex.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Reading files: one thread at a time --------------------------------------------------- */

/* A reader turns one input into the text of the files that it holds. It undoes compression, goes
 * through the members of a tar or zip archive, and converts other encodings to UTF-8. It goes by
 * the content, never by a name. Any input but an archive holds one file.
 *
 *   while ((status = relex_reader_next(reader, &file)) != RELEX_END) {
 *       relex_stream_reset(stream);
 *       if (status == RELEX_OK)
 *           do status = relex_reader_scan(reader, stream, threads, work, commit, context);
 *           while (status == RELEX_OK || status == RELEX_NEED_INPUT);
 *       if (status < 0)
 *           report(relex_reader_error(reader));
 *   }
 *
 * A call returns RELEX_NEED_INPUT when a pipe or a source has nothing more for now. That is the
 * moment to flush output. If the input is a descriptor, the next call waits for it. Within archives
 * and compression other than gzip, a call waits for a descriptor without returning first.
 *
 * An error comes after the text that could be read. RELEX_ERROR_DATA means that the input is
 * damaged or in a form that cannot be read, and RELEX_ERROR_IO that the system failed. */
typedef struct relex_reader relex_reader;

typedef struct relex_file {
    const char *member; /* its path in an archive, with ':' between nested ones; or NULL */
    bool is_compressed;
    bool is_converted; /* from another encoding */
    bool has_mark;     /* a UTF-8 byte-order mark has been skipped */
    bool is_truncated; /* the error that was returned is only that the data ends early */
    const char *suspected_encoding; /* if it is refused for lack of a mark; else NULL */
    int64_t modified; /* when it was last written, in seconds from 1970; 0 if that is unknown */
} relex_file;

/* Reads a file, pipe or socket from its current position. The descriptor stays the caller's. */
RELEX_API relex_status relex_reader_new(int fd, relex_reader **reader);

/* Puts up to `*size` bytes into `buffer`, sets `*size` to their number and returns RELEX_OK. Or it
 * returns RELEX_END, RELEX_NEED_INPUT, RELEX_STOPPED, or RELEX_ERROR_IO with errno set. */
typedef relex_status relex_source_fn(void *context, void *buffer, size_t *size);

/* Reads what a function gives. relex_reader_scan may call it from another thread. Only plain and
 * gzip data can go on after RELEX_NEED_INPUT; for other formats it ends the input. */
RELEX_API relex_status relex_reader_new_on_source(relex_source_fn *read, void *context,
                                                  relex_reader **reader);
RELEX_API void relex_reader_free(relex_reader *reader);

typedef enum relex_reader_setting {
    RELEX_READER_UNPACK = 0,  /* 1 at first; 0 leaves compression and archives as they are */
    RELEX_READER_CONVERT = 1, /* 1 at first; 0 leaves byte-order marks and encodings as they are */
    /* A descriptor that becomes readable when reading is to stop. A regular file then gives
     * RELEX_STOPPED at once. A pipe ends after what has arrived, or is stopped after 2 MiB. */
    RELEX_READER_STOP_FD = 2,
    RELEX_READER_STEP_BYTES = 3 /* the most of a plain file in one relex_reader_scan; 64 MiB */
} relex_reader_setting;

RELEX_API relex_status relex_reader_set(relex_reader *reader, relex_reader_setting setting,
                                        int64_t value);

/* Names the encoding of files that have no byte-order mark. Without it their bytes are left as they
 * are. RELEX_ERROR_USAGE if iconv does not know the name. */
RELEX_API relex_status relex_reader_set_encoding(relex_reader *reader, const char *name);

/* Goes to the next file, or returns RELEX_END. `*file` is set whatever the result, and lasts until
 * the next call. After an error, a further call goes on with whatever can still be read. */
RELEX_API relex_status relex_reader_next(relex_reader *reader, const relex_file **file);

/* Copies up to `*size` bytes of the file's text, which must be at least 64, and sets `*size`.
 * Returns RELEX_END at the end of the file. */
RELEX_API relex_status relex_reader_read(relex_reader *reader, void *buffer, size_t *size);

/* Shows the text that comes next without taking it, until the reader is next called. Returns
 * RELEX_OK with `wanted` bytes or more, and otherwise why there are fewer. It never waits for a
 * pipe that has paused. */
RELEX_API relex_status relex_reader_peek(relex_reader *reader, size_t wanted, const char **bytes,
                                         size_t *size);

/* Feeds the next part of the file to a stream and drains it, as relex_stream_drain does, by the
 * quickest way: the threads read a plain file for themselves, and other input is decoded on one
 * more thread. Returns RELEX_OK if there may be more, and RELEX_END once it has finished the
 * stream. A file that is being scanned can no longer be read or peeked at. */
RELEX_API relex_status relex_reader_scan(relex_reader *reader, relex_stream *stream,
                                         unsigned threads, relex_batch_fn *work,
                                         relex_batch_fn *commit, void *context);

/* Has relex_reader_scan deliver only the records that begin from byte `start` up to byte `end` of a
 * plain regular file, so that adjacent ranges together give the tokens of the whole. If they would
 * not, the scan ends with RELEX_ERROR_USAGE. Call this before relex_reader_next.
 *
 * `first_line` is the number of the line that holds byte `start`, or 0 to have the lines before it
 * counted. Every line begins a record, unless the patterns have a record start. For a lex spec,
 * `record_start` may be a scanner that matches at the start of a record's first line. It must
 * outlast the reader. */
RELEX_API relex_status relex_reader_set_range(relex_reader *reader, uint64_t start, uint64_t end,
                                              uint64_t first_line,
                                              const relex_scanner *record_start);

/* The share of the stored bytes that has been read, from 0 to 1; or -1 if their size is unknown. */
RELEX_API double relex_reader_progress(const relex_reader *reader);

/* The number of bytes of the file's text that have been read or scanned. */
RELEX_API uint64_t relex_reader_offset(const relex_reader *reader);

/* The cause and place of the last error. It may quote the input. */
RELEX_API const char *relex_reader_error(const relex_reader *reader);

#ifdef __cplusplus
}
#endif

#endif
