/* librelex-logs: what the relex command does with logs, as a library on the engine of relex.h.
 *
 * The rules at the top of relex.h hold here too. Nothing is printed: output goes to a function of
 * the caller's, and messages to a relex_diagnostics. Messages name an option as the command spells
 * it, such as --year for RELEX_PARSER_YEAR.
 */
#ifndef RELEX_LOGS_H
#define RELEX_LOGS_H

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

/* ---- Picking a spec: any thread ------------------------------------------------------------- */

typedef struct relex_detection {
    const relex_bundled *spec; /* NULL if none fits */
    bool is_last_resort;       /* the spec finds only times, levels and messages */
    size_t lines;              /* of the sample, without blank ones */
    size_t read_lines;         /* those that are in the spec's records */
} relex_detection;

/* Finds the bundled spec that a log is written in, given whole lines from its start; 64 KiB are
 * plenty. A spec fits if it reads most of them. Fails only when memory runs out. */
RELEX_API relex_status relex_detect_spec(const char *sample, size_t size,
                                         relex_detection *detection);

/* ---- Parsers: from tokens to records, as `relex parse` writes them -------------------------- */

/* A parser takes each batch of tokens through these stages, of which only the first and the last
 * always run:
 *
 *   read the captures -> join partial lines -> parse fields again -> convert times -> filter
 *                     -> pick columns -> write JSON, CSV, TSV or the records' own text
 *
 * One thread at a time uses a parser, except that calls of relex_parser_work may overlap. */
typedef struct relex_parser relex_parser;
typedef struct relex_parser_options relex_parser_options;

typedef enum relex_format {
    RELEX_FORMAT_JSONL = 0,
    RELEX_FORMAT_CSV = 1,
    RELEX_FORMAT_TSV = 2,
    RELEX_FORMAT_RAW = 3 /* each record as it was written, or the value of the one field picked */
} relex_format;

/* Switches are 0 or 1, and start at 0. */
typedef enum relex_parser_option {
    RELEX_PARSER_FORMAT = 0,  /* a relex_format */
    RELEX_PARSER_THREADS = 1, /* as many as the stream is drained with; 1, at most 1,024 */
    RELEX_PARSER_NO_HEADER = 2,
    RELEX_PARSER_WITH_FILENAME = 3,  /* every record gets the field _file */
    RELEX_PARSER_SEVERAL_INPUTS = 4, /* the same, unless fields are picked */
    RELEX_PARSER_RULES_CHANGE = 5,   /* scanners will be swapped, so a table needs _other */
    RELEX_PARSER_DROP_UNMATCHED = 6,
    RELEX_PARSER_EXPLAIN = 7, /* say where the patterns failed on each unmatched record */
    RELEX_PARSER_JOIN_PARTIAL = 8,
    RELEX_PARSER_MAX_JOINED_BYTES = 9, /* at which a line comes out unfinished; 256 MiB */
    RELEX_PARSER_YEAR = 10,            /* of the first time that has none; 0 if unknown */
    RELEX_PARSER_TERMINAL = 11         /* RELEX_FORMAT_RAW escapes control characters */
} relex_parser_option;

/* Each of the last three is a list, to which setting it adds one item. */
typedef enum relex_parser_text {
    RELEX_PARSER_TIME = 0,       /* "rfc3339" or "epoch": convert times into this form */
    RELEX_PARSER_ZONE = 1,       /* for times that have none: "UTC", "+02:00", "Europe/Paris" */
    RELEX_PARSER_DATE_ORDER = 2, /* "ymd", "dmy" or "mdy" */
    RELEX_PARSER_FIELD = 3,      /* write only these fields, in this order */
    RELEX_PARSER_TIME_FIELD = 4, /* convert these fields, in place of "timestamp" */
    RELEX_PARSER_WHERE = 5       /* keep the records that pass all these, such as "status>=500" */
} relex_parser_text;

/* `engine`, which may be NULL, is what the scanners were compiled with. The parser follows its
 * vector level, its back end and RELEX_OPTION_NO_ACTIONS. NULL when memory runs out. */
RELEX_API relex_parser_options *relex_parser_options_new(const relex_options *engine);
RELEX_API void relex_parser_options_free(relex_parser_options *options);
RELEX_API relex_status relex_parser_options_set(relex_parser_options *options,
                                                relex_parser_option option, int64_t value);
RELEX_API relex_status relex_parser_options_set_text(relex_parser_options *options,
                                                     relex_parser_text option, const char *text);

/* Adds a second parse: the field's value is a message for the slot's scanner, and the record that
 * it gives takes its place. Without a slot, the bundled spec that fits the sample's values is used.
 * The slot must last until the parser has been made. */
RELEX_API relex_status relex_parser_options_then(relex_parser_options *options, const char *field,
                                                 relex_slot *slot);

/* Gives whole lines from the start of the input, which last until relex_parser_new returns.
 * Returning false ends that call with RELEX_STOPPED. */
typedef bool relex_sample_fn(void *context, const char **text, size_t *size);

/* The function is called only if the input must decide something: the spec of a second parse, or
 * the columns of a table where the input names the fields. Without it, those fields share the
 * column _other. */
RELEX_API void relex_parser_options_sample(relex_parser_options *options, relex_sample_fn *sample,
                                           void *context);

/* Checks the options, which may be NULL, against the fields of the scanner. Batches and messages
 * may later come from other scanners. A spec that reads W3C directives must be compiled with
 * RELEX_OPTION_KEEP_SKIPPED. Whole records go to `write`, in input order. */
RELEX_API relex_status relex_parser_new(const relex_parser_options *options,
                                        const relex_scanner *scanner, relex_write_fn *write,
                                        void *context, relex_parser **parser,
                                        relex_diagnostics *diagnostics);
RELEX_API void relex_parser_free(relex_parser *parser);

/* Writes the record of one message, which it scans as relex_stream_parse_message does. */
RELEX_API relex_status relex_parser_message(relex_parser *parser, relex_stream *stream,
                                            const char *text, size_t size);

/* The scanner to make batches with; it lasts as long as the parser. It is the one that was given,
 * unless the filter needs a certain text in each line. It is then a scanner that passes over the
 * other lines far faster, and those are not counted. */
RELEX_API const relex_scanner *relex_parser_scanner(const relex_parser *parser);

/* The `work` and `commit` of relex_stream_drain and relex_stream_pull, with the parser for their
 * context. They are fastest with RELEX_SETTING_CAPTURES. Once one has returned false,
 * relex_parser_end_input tells why. */
RELEX_API bool relex_parser_work(void *parser, unsigned worker, const relex_batch *batch);
RELEX_API bool relex_parser_commit(void *parser, unsigned worker, const relex_batch *batch);

/* Says which input the next batches or messages are from; at first it is "-". Inputs may take
 * turns, and each keeps its own W3C header, partial lines and year. */
RELEX_API relex_status relex_parser_begin_input(relex_parser *parser, const char *name);

/* Says when that input was last written, as relex_file does. This helps to give years to dates
 * that have none, in files that lie far apart. */
RELEX_API void relex_parser_set_modified(relex_parser *parser, int64_t modified);

/* Writes the unmatched text at the end of the last batch, which more might have continued. */
RELEX_API relex_status relex_parser_flush(relex_parser *parser);

/* Writes all that is held of the named input, or with NULL of all inputs, and forgets it. Like each
 * call that writes, it returns the first error that the parser has met: RELEX_ERROR_MEMORY, or
 * RELEX_STOPPED if `write` returned false. */
RELEX_API relex_status relex_parser_end_input(relex_parser *parser, const char *name);

/* For a run that begins within the current input: takes whole lines from before that place, and
 * notes the W3C directives among them. Only needed if relex_parser_needs_recall. */
RELEX_API bool relex_parser_needs_recall(const relex_parser *parser);
RELEX_API void relex_parser_recall(relex_parser *parser, const char *lines, size_t size);

/* For a run that saves its position in an input, to resume there. No position is safe while partial
 * lines are held. The memo is what the next run must know; the caller frees it with free(), and it
 * is NULL if there is nothing to know. */
RELEX_API bool relex_parser_holds_lines(const relex_parser *parser, const char *name);
RELEX_API char *relex_parser_save_memo(const relex_parser *parser, const char *name);
RELEX_API void relex_parser_restore_memo(relex_parser *parser, const char *name, const char *memo);

typedef enum relex_count {
    RELEX_COUNT_MATCHED = 0, /* records, before the filter */
    RELEX_COUNT_UNMATCHED = 1,
    RELEX_COUNT_UNMATCHED_BYTES = 2,
    RELEX_COUNT_UNMATCHED_VALUES = 3, /* in a second parse */
    RELEX_COUNT_UNFINISHED_LINES = 4, /* partial lines that had no end */
    RELEX_COUNT_UNCONVERTED_TIMES = 5,
    RELEX_COUNT_INCOMPARABLE = 6,   /* records left out, as a value could not be compared */
    RELEX_COUNT_GUARDED_CELLS = 7,  /* of CSV, which gained a ' so as to be no formula */
    RELEX_COUNT_REPLACED_BYTES = 8, /* that are not UTF-8, and became U+FFFD in JSON */
    RELEX_COUNT_COMPILED = 9,       /* records that a compiled writer took (relex/writer.h) */
} relex_count;

RELEX_API uint64_t relex_parser_count(const relex_parser *parser, relex_count count);

/* Appends notes on the records that were unmatched, unfinished, unconverted or incomparable, each
 * with its cure, and warnings of options that had no effect. */
RELEX_API void relex_parser_report(const relex_parser *parser, relex_diagnostics *diagnostics);

/* ---- Redaction: a copy of a text with some parts replaced; one thread at a time ------------ */

typedef struct relex_redact_options relex_redact_options;
typedef struct relex_redactor relex_redactor;

/* What a redactor replaces. */
typedef enum relex_redact_part {
    /* Tokens of a kind. IPV4, IPV6, MAC, EMAIL, UUID, SECRET and CARD need no rules: unless the
     * scanner has a kind of that name, they are found anywhere in a line, and under escapes. */
    RELEX_REDACT_KIND = 0,
    /* A field of the scanner's records, and any text in which its value may have been left. */
    RELEX_REDACT_FIELD = 1
} relex_redact_part;

/* Lines that are not copied at all. */
typedef enum relex_withheld {
    RELEX_WITHHELD_UNMATCHED = 0, /* fields are chosen, and no rule reads the line */
    RELEX_WITHHELD_BINARY = 1,    /* it looks binary or compressed */
    RELEX_WITHHELD_INPUTS = 2     /* whole inputs, because their first line looks so */
} relex_withheld;

/* The kinds that need no rules. NULL past the last. */
RELEX_API const char *relex_redact_builtin_kind(size_t index);

/* Whether some rule could give a field: a capture, an object around one, or a name in the input. */
RELEX_API bool relex_redact_has_field(const relex_scanner *scanner, const char *name);

/* NULL when memory runs out. The setters copy what they are given. */
RELEX_API relex_redact_options *relex_redact_options_new(void);
RELEX_API void relex_redact_options_free(relex_redact_options *options);
RELEX_API relex_status relex_redact_options_add(relex_redact_options *options,
                                                relex_redact_part part, const char *name);

/* Also replaces every match of a scanner of patterns, as Perl's s///g does. If that is the
 * redactor's own scanner, each record is searched, and otherwise each line. */
RELEX_API void relex_redact_options_set_patterns(relex_redact_options *options,
                                                 const relex_scanner *patterns);

/* A part becomes [NAME]. With a key it becomes [NAME:HASH], where equal values have equal hashes;
 * with a marker, that text. The later of the two calls holds. An empty key is RELEX_ERROR_USAGE. */
RELEX_API relex_status relex_redact_options_set_key(relex_redact_options *options, const void *key,
                                                    size_t size);
RELEX_API relex_status relex_redact_options_set_marker(relex_redact_options *options,
                                                       const char *marker);

/* Has unmatched or binary lines copied, though they may hold what was to be replaced. */
RELEX_API void relex_redact_options_keep(relex_redact_options *options, relex_withheld lines);

/* `options` may be NULL. If they choose nothing, every built-in kind is replaced. `write` receives
 * the copy. `workers` is 1, or the number of threads that will drain a stream into the redactor.
 *
 * `scanner` has the rules of the other kinds and of the fields, and may be NULL if there are none.
 * It must be compiled with RELEX_OPTION_KEEP_SKIPPED, RELEX_OPTION_KEEP_LINE_ENDS and
 * RELEX_OPTION_SEARCH_CONDITIONS. */
RELEX_API relex_status relex_redactor_new(const relex_scanner *scanner,
                                          const relex_redact_options *options, unsigned workers,
                                          relex_write_fn *write, void *context,
                                          relex_redactor **redactor,
                                          relex_diagnostics *diagnostics);
RELEX_API void relex_redactor_free(relex_redactor *redactor);

/* Takes the next bytes of the input, which may end anywhere, and writes the lines that they
 * complete. An error repeats from then on, and nothing more is written. */
RELEX_API relex_status relex_redactor_feed(relex_redactor *redactor, const char *text, size_t size);

/* Writes what is held, and readies the redactor for another input. For one message, feed it and
 * finish. */
RELEX_API relex_status relex_redactor_finish(relex_redactor *redactor);

/* In place of feeding, these two are the `work` and `commit` of relex_stream_drain, with the
 * redactor as their context. A stream on a slot may bring other scanners. When one of the two
 * returns false, relex_redactor_finish says why. */
RELEX_API bool relex_redactor_work(void *redactor, unsigned worker, const relex_batch *batch);
RELEX_API bool relex_redactor_commit(void *redactor, unsigned worker, const relex_batch *batch);

/* For inputs that take turns, numbered from 0: writes what is held, and goes on with that input.
 * Each remembers its W3C header, and whether it is within a private key, until it is finished. */
RELEX_API relex_status relex_redactor_select(relex_redactor *redactor, uint32_t input);

/* Learns those two things from whole lines that come before the input, and are not to be copied. */
RELEX_API relex_status relex_redactor_recall(relex_redactor *redactor, const char *lines,
                                             size_t size);

/* Whether the last line that was written lies within a secret of several lines. */
RELEX_API bool relex_redactor_is_within_secret(const relex_redactor *redactor);

/* The name of each chosen kind and field, and then "MATCH" for patterns; NULL past the last.
 * `count` receives the number of its markers so far. */
RELEX_API const char *relex_redactor_replaced(const relex_redactor *redactor, size_t index,
                                              uint64_t *count);
RELEX_API uint64_t relex_redactor_withheld(const relex_redactor *redactor, relex_withheld what);

/* ---- Templates: a log summed up by its messages; one thread at a time, but for `work` ------- */

typedef struct relex_templates relex_templates;

enum {
    /* Without either of these two, shapes are merged unless those that are loaded are exact. */
    RELEX_TEMPLATES_MERGE = 1,
    RELEX_TEMPLATES_EXACT = 2,
    RELEX_TEMPLATES_PER_LINE = 4,   /* write a row for each line, in place of the counts */
    RELEX_TEMPLATES_WITH_NAMES = 8, /* each such row names its input */
    RELEX_TEMPLATES_NO_HEADER = 16,
    RELEX_TEMPLATES_BARS = 32, /* the text format draws each template's share */
    RELEX_TEMPLATES_COLOR = 64,
    RELEX_TEMPLATES_PATTERNS = 128 /* the records of a field come from a scanner of patterns */
};

typedef enum relex_templates_format {
    RELEX_TEMPLATES_TEXT = 0,
    RELEX_TEMPLATES_TSV = 1,
    RELEX_TEMPLATES_CSV = 2,
    RELEX_TEMPLATES_JSONL = 3,
    RELEX_TEMPLATES_GROK = 4,
    RELEX_TEMPLATES_SHAPES = 5 /* the counts before they are merged, for relex_templates_load */
} relex_templates_format;

/* All zeros gives what `relex templates log` does, without output. Everything is copied. */
typedef struct relex_templates_settings {
    unsigned flags;
    unsigned workers; /* the threads that will bring batches */
    uint64_t max_memory;

    /* Rows for each line need TSV, CSV or JSONL, and may be written as soon as input comes. */
    relex_templates_format format;
    relex_write_fn *write;
    void *context;

    /* The only kinds of token that are variable, if any are named, and those that stay text. */
    const char *const *kinds, *const *kept;
    size_t kind_count, kept_count;

    /* The field to group in place of whole lines, and the scanner whose batches will bring it. */
    const char *field;
    const relex_scanner *records;
    const relex_scanner *tokens; /* scans its values, and messages; NULL for the spec `log` */
} relex_templates_settings;

RELEX_API relex_status relex_templates_new(const relex_templates_settings *settings,
                                           relex_templates **templates);
RELEX_API void relex_templates_free(relex_templates *templates);

/* Counts one message, by its first line. */
RELEX_API relex_status relex_templates_add(relex_templates *templates, const char *text,
                                           size_t size);

/* Counts the lines of an input. `work` and `commit` are for relex_stream_drain, with the templates
 * as its context. The scanner needs RELEX_OPTION_KEEP_SKIPPED unless it is one of patterns, and
 * rows for each line need RELEX_SETTING_POSITIONS. */
RELEX_API relex_status relex_templates_begin_input(relex_templates *templates, const char *name);
RELEX_API bool relex_templates_work(void *templates, unsigned worker, const relex_batch *batch);
RELEX_API bool relex_templates_commit(void *templates, unsigned worker, const relex_batch *batch);
RELEX_API relex_status relex_templates_end_input(relex_templates *templates);

/* Shows whole lines of the current input that lie before those to be counted, for the sake of the
 * directives of a W3C log. */
RELEX_API void relex_templates_recall(void *templates, const char *lines, size_t size);

/* Adds the counts of RELEX_TEMPLATES_SHAPES, in one or more pieces of whole lines. With
 * RELEX_TEMPLATES_PER_LINE, later input is not counted, but given these templates. */
RELEX_API relex_status relex_templates_load(relex_templates *templates, const char *lines,
                                            size_t size);

typedef struct relex_template {
    const char *text, *example; /* not terminated; the example is the first line */
    size_t size, example_size;
    uint64_t count;
} relex_template;

/* The templates of all input so far, the most frequent first; NULL past the last, or after an
 * error. They last until more is counted. The first call after that merges all shapes anew. */
RELEX_API const relex_template *relex_templates_get(relex_templates *templates, size_t index);

/* The template that a message belongs to, or NULL. The message is not counted. */
RELEX_API const relex_template *relex_templates_find(relex_templates *templates, const char *text,
                                                     size_t size);

/* Writes the `top` most frequent templates, or with 0 all; or the rows that had to wait for the
 * templates, in an unnamed file in $TMPDIR. */
RELEX_API relex_status relex_templates_write(relex_templates *templates, size_t top);

typedef struct relex_templates_report {
    relex_status status;   /* the first failure, which every later call repeats */
    const char *message;   /* its cause */
    uint64_t loaded_lines; /* of saved shapes, up to and including one that is at fault */
    uint64_t lines;        /* that were counted, the forgotten ones among them */
    uint64_t forgotten_lines, max_memory;
    uint64_t lines_without_field; /* which were taken whole */
    uint64_t replaced_bytes;      /* that were not UTF-8, in JSON */
    uint64_t guarded_cells;       /* that looked like formulas, in CSV */
    bool merges;
} relex_templates_report;

/* It is kept up to date, and lasts as long as the templates. */
RELEX_API const relex_templates_report *
relex_templates_get_report(const relex_templates *templates);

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

/* Exports the records of the inputs. The format among the options is ignored. The stream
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
