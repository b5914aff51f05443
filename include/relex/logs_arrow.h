/* The sections of logs.h that read lists of inputs, and export records to Arrow. */
#ifndef RELEX_LOGS_ARROW_H
#define RELEX_LOGS_ARROW_H

#include <relex/logs.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Lists of inputs: one pass over files and buffers; one thread at a time ----------------- */

typedef struct relex_inputs relex_inputs;

typedef struct relex_input {
    const char *name; /* in messages, and in the field _file */
    const char *path; /* of a regular file; or NULL, and then these are the input: */
    const void *bytes;
    size_t size;
} relex_input;

/* Each input is decoded as a relex_reader decodes it, and `encoding`, which may be NULL, is as for
 * relex_reader_set_encoding. Names and paths are copied, but the bytes must outlast the list. It
 * fails at once if a file cannot be opened. */
RELEX_API relex_status relex_inputs_new(const relex_input *list, size_t count, const char *encoding,
                                        relex_inputs **inputs, relex_diagnostics *diagnostics);
RELEX_API void relex_inputs_free(relex_inputs *inputs);

/* Whole lines from the start of the first file that has any. They last as long as the list. */
RELEX_API relex_status relex_inputs_sample(relex_inputs *inputs, const char **text, size_t *size,
                                           relex_diagnostics *diagnostics);

/* Takes a copy of this text for the sample. Passes that are given the same sample get the same
 * columns, even if a file has changed between them. */
RELEX_API relex_status relex_inputs_set_sample(relex_inputs *inputs, const char *text, size_t size);

/* The bundled spec that fits the sample. Appends a note that names it. */
RELEX_API relex_status relex_inputs_pick_spec(relex_inputs *inputs, const relex_bundled **spec,
                                              relex_diagnostics *diagnostics);

/* Whether there are several inputs, or the only one is an archive. */
RELEX_API bool relex_inputs_are_several(relex_inputs *inputs);

/* Whether the list is one plain file, whose records by this scanner need no earlier lines. */
RELEX_API bool relex_inputs_can_split(relex_inputs *inputs, const relex_scanner *scanner);

/* Limits the pass over such a list as relex_reader_set_range does, and retains `record_start`. The
 * sample is still from the start of the file, so all its ranges get the same columns. */
RELEX_API relex_status relex_inputs_set_range(relex_inputs *inputs, uint64_t start, uint64_t end,
                                              const relex_scanner *record_start);

/* What receives the files of a pass. A parser fits it, and so do templates. */
typedef struct relex_sink {
    void *context;
    relex_status (*begin)(void *context, const char *name);
    relex_batch_fn *work, *commit;
    relex_status (*end)(void *context); /* also called when `work` or `commit` has stopped */
} relex_sink;

/* Scans the next few megabytes, and returns RELEX_OK, RELEX_END after the last file, or an error,
 * which ends the pass. Every call must bring the same stream and sink. */
RELEX_API relex_status relex_inputs_scan(relex_inputs *inputs, relex_stream *stream,
                                         unsigned threads, const relex_sink *sink,
                                         relex_diagnostics *diagnostics);

/* ---- Arrow: records as a stream of record batches; one thread at a time --------------------- */

/* The structures of Arrow's C data and stream interfaces. Every library that declares them uses
 * these two guards, so its headers can be included with this one. */
#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};
#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *out);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *out);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};
#endif

enum {
    RELEX_ARROW_TEXT_TIMES = 1,  /* times stay as they were written */
    RELEX_ARROW_STRING_VIEWS = 2 /* strings have the type utf8_view, in place of utf8 */
};

/* Exports the records of the inputs. `options` may be NULL, and their format is ignored. The stream
 * takes over the inputs, which are freed if the call fails.
 *
 * Each call of `get_next` reads some megabytes, so a filter may leave its batch empty. An error
 * comes after the records before it. Schemas and batches may outlive the stream. */
RELEX_API relex_status relex_arrow_read(const relex_parser_options *options,
                                        const relex_scanner *scanner, relex_inputs *inputs,
                                        unsigned flags, struct ArrowArrayStream *stream,
                                        relex_diagnostics *diagnostics);

/* Exports one record for each value of a column of strings or binaries, and a row of nulls for a
 * null. The scanner must be compiled without RELEX_OPTION_KEEP_SKIPPED. The stream takes over
 * `column`, which is released if the call fails. */
RELEX_API relex_status relex_arrow_extract(const relex_parser_options *options,
                                           const relex_scanner *scanner,
                                           struct ArrowArrayStream *column, unsigned flags,
                                           struct ArrowArrayStream *stream,
                                           relex_diagnostics *diagnostics);

/* These take a stream that one of those two has made, and tell of the batches so far. The parser is
 * for relex_parser_count. The report adds to the parser's a warning of values that did not fit
 * their columns, and one of bytes that were not UTF-8. */
RELEX_API const relex_parser *relex_arrow_parser(const struct ArrowArrayStream *stream);
RELEX_API uint64_t relex_arrow_unfit_values(const struct ArrowArrayStream *stream);
RELEX_API void relex_arrow_report(const struct ArrowArrayStream *stream,
                                  relex_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
