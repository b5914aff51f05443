/* Random log formats: a pattern, and lines that are regular enough to form traces. */
#ifndef TRACES_FORMATS_H
#define TRACES_FORMATS_H

#include "generator.h"

enum { MOST_FIELDS = 8 };

typedef struct log_field {
    const struct field_kind *kind;
    const char *separator; /* before it */
    bool is_captured, is_optional, has_placeholder;
    size_t usual_value; /* of its kind, if it keeps to one; else SIZE_MAX */
} log_field;

typedef struct log_format {
    log_field fields[MOST_FIELDS];
    size_t count;
    const char *ending;
    bool is_anchored_at_start, is_anchored_at_end;
} log_format;

/* With `for_lex` it has only what lex syntax has too, and takes whole lines. */
log_format log_format_make(test_random *random, bool for_lex);

/* Without its anchors, the pattern is the same in both syntaxes. */
void log_format_write(const log_format *format, bool with_anchors, test_bytes *out);

/* Appends a line, without its end. */
void log_format_sample(const log_format *format, test_random *random, test_bytes *out);

/* Changes, drops or doubles one byte from `start` on. */
void damage_line(test_bytes *text, size_t start, test_random *random);

#endif
