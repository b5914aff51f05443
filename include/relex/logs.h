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

#ifdef __cplusplus
}
#endif

#endif
