/* The templates of librelex-logs. */
#ifndef RELEX_LOGS_TEMPLATES_H
#define RELEX_LOGS_TEMPLATES_H

#include <relex/relex.h>

#ifdef __cplusplus
extern "C" {
#endif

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

#ifdef __cplusplus
}
#endif

#endif
