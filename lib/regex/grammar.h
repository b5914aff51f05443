/* A spec with its patterns parsed: what every later pass starts from. */
#ifndef RX_REGEX_GRAMMAR_H
#define RX_REGEX_GRAMMAR_H

#include "regex/literals.h"
#include "regex/tree.h"
#include "spec/spec.h"

typedef enum rx_capture_type {
    RX_CAPTURE_STRING,
    RX_CAPTURE_INT,
    RX_CAPTURE_FLOAT,
    RX_CAPTURE_LOGFMT, /* key=value pairs, each of which becomes a field */
    RX_CAPTURE_LINES,  /* several lines, given with LF endings and without blank ones */
    RX_CAPTURE_JSON,   /* an object, each member of which becomes a field */
    RX_CAPTURE_TIME,
    RX_CAPTURE_W3C,
    RX_CAPTURE_AUDIT, /* like the next, pairs whose values may hold blanks (fields/pairs.h) */
    RX_CAPTURE_CEF,
    RX_CAPTURE_CEF_HEADER,
    RX_CAPTURE_BOOLEAN
} rx_capture_type;

/* In a lex rule, groups of one name are one capture: the last to match gives its text. */
typedef struct rx_capture {
    const char *name;
    rx_capture_type type;
    rx_span at;
} rx_capture;

/* True if its text names fields of its own. */
static inline bool rx_capture_expands(const rx_capture *capture)
{
    return capture->type == RX_CAPTURE_LOGFMT || capture->type == RX_CAPTURE_JSON ||
           capture->type == RX_CAPTURE_AUDIT || capture->type == RX_CAPTURE_CEF;
}

/* True if its fields are not just pieces of the token. */
static inline bool rx_capture_is_decoded(const rx_capture *capture)
{
    return rx_capture_expands(capture) || capture->type == RX_CAPTURE_LINES ||
           capture->type == RX_CAPTURE_CEF_HEADER;
}

typedef struct rx_pattern {
    const rx_node *head;
    const rx_node *tail; /* trailing context, or NULL; `$` is a tail of one newline */
    bool at_line_start;
    bool is_grok;
    const rx_capture *captures; /* all in the head */
    uint32_t capture_count;

    /* Only of grok and Perl patterns. */
    const struct rx_bytecode *bytecode;
    rx_clauses needs;
} rx_pattern;

typedef struct rx_grammar {
    const relex_options *options;
    rx_spec spec;
    const rx_pattern *patterns; /* of rule n at [n - 1] */

    /* The input is cut into records first, and a rule's head must match the whole of one. */
    bool reads_records;
    const rx_node *record_start; /* matches the whole of a record's first line; NULL: any line */
} rx_grammar;

#endif
