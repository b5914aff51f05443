/* The section of logs.h that redacts. */
#ifndef RELEX_LOGS_REDACT_H
#define RELEX_LOGS_REDACT_H

#include <relex/relex.h>

#ifdef __cplusplus
extern "C" {
#endif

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

#ifdef __cplusplus
}
#endif

#endif
