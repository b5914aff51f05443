/* The state of parsing the patterns of one spec.
 *
 * The parser reads from a stack of frames: the rule's pattern at the bottom, and above it the
 * definitions that it is inside. Most definitions act as a group, so each is parsed once for each
 * set of flags and its tree is shared. A few are spliced in as text instead, as lex did: their
 * frame is simply left when it runs out. No quote, class or escape crosses the edge of a frame.
 *
 * A function that fails has reported why, and returns NULL or false. That ends the rule. */
#ifndef RX_REGEX_PARSER_H
#define RX_REGEX_PARSER_H

#include "regex/encoder.h"
#include "regex/grammar.h"
#include "regex/unicode.h"
#include "spec/ascii.h"

enum { RX_FLAG_CASELESS = 1, RX_FLAG_DOT_ALL = 2, RX_FLAG_SKIP_BLANKS = 4, RX_FLAG_SETS = 8 };
enum { RX_END_OF_FRAME = -1 };

/* A definition as parsed under one set of flags. */
typedef struct rx_expansion {
    const rx_node *node;
    uint32_t nesting;
    uint32_t rule; /* captures are numbered by rule, so with any it serves this one alone; else 0 */
} rx_expansion;

typedef struct rx_definition_state {
    const rx_definition *definition;
    rx_expansion *expansions; /* by flags; NULL until it is used as a group */
    bool active;              /* a frame is reading it */
    bool used;                /* a frame has read it */
    bool broken;              /* its error has been reported */
} rx_definition_state;

typedef struct rx_frame {
    rx_span rest;
    rx_definition_state *state; /* NULL for the rule's own pattern */
    bool spliced;
    bool quiet; /* its text is not the user's, or has already given its warnings */
} rx_frame;

typedef struct rx_capture_use {
    uint32_t rule, number; /* the last rule that had a capture of this name, and its number there */
} rx_capture_use;

typedef struct rx_parser {
    rx_report *report;
    const rx_spec *spec;
    bool lone; /* the pattern is no part of a spec, so blanks and newlines stand for themselves */

    rx_frame frame;
    RX_ARRAY(rx_frame) outer_frames;
    rx_interner definition_names;
    rx_definition_state *definitions;
    uint64_t written_out; /* work beyond one reading of the spec, in bytes or ranges */

    uint32_t rule;
    unsigned flags;
    uint32_t groups;                    /* open ones, definitions that act as groups among them */
    uint32_t nesting;                   /* those, and spliced definitions too */
    uint32_t deepest;                   /* the most nesting reached in the current definition */
    RX_ARRAY(const rx_node *) operands; /* of the sequences and choices that are open */
    uint64_t letters, nodes;            /* of all patterns so far */

    RX_ARRAY(rx_capture) captures; /* of this rule */
    rx_interner capture_names;
    RX_ARRAY(rx_capture_use) capture_uses; /* by name */
    uint32_t capture_groups;               /* grows with each use of one, however indirect */

    rx_encoder encoder;
    rx_unicode unicode;
    const rx_node *literals[2][RX_LAST_BYTE + 1]; /* by caselessness and character */
} rx_parser;

/* ---- input.c: frames, and the definitions behind them ---- */

/* The byte so far ahead in this frame, or RX_END_OF_FRAME. */
static inline int rx_parser_peek(const rx_parser *parser, uint32_t ahead)
{
    rx_span rest = parser->frame.rest;
    return ahead < rx_span_size(rest) ? (uint8_t)rx_span_text(rest)[ahead] : RX_END_OF_FRAME;
}

static inline void rx_parser_skip(rx_parser *parser, uint32_t size)
{
    parser->frame.rest.start += size;
}

/* From the start of `opening` to where the parser stands, in the same frame. */
static inline rx_span rx_parser_since(const rx_parser *parser, rx_span opening)
{
    opening.end = parser->frame.rest.start;
    return opening;
}

bool rx_parser_sees(const rx_parser *parser, const char *text);
bool rx_parser_accept(rx_parser *parser, const char *text);

/* Where this frame's warnings go. */
static inline relex_diagnostics *rx_parser_warnings(const rx_parser *parser)
{
    return parser->frame.quiet ? NULL : parser->report->diagnostics;
}

/* Moves to the next thing that counts: past comments, ignored blanks and the ends of spliced
 * definitions, and into those that start here. Only a rule's start may splice one with "^". */
bool rx_parser_settle(rx_parser *parser, bool at_rule_start);

/* Whether the parser stands at a "$" that ends the rule. */
bool rx_parser_sees_anchor(const rx_parser *parser);

/* Whether `extra` more levels of nesting are within the limit. */
bool rx_parser_check_nesting(rx_parser *parser, uint32_t extra, rx_span at);

/* Counts work that the size of the spec does not bound, against the limit on that size. */
bool rx_parser_charge(rx_parser *parser, size_t work, rx_span at);

/* reference = "{" name "}", for a definition that acts as a group */
bool rx_parser_sees_reference(const rx_parser *parser);
const rx_node *rx_parse_reference(rx_parser *parser);

/* Leaves the frames of a rule that failed. */
void rx_parser_abandon(rx_parser *parser);

/* ---- pattern.c: operators and groups ---- */

bool rx_parse_rule(rx_parser *parser, rx_pattern *pattern);

/* All that is left of the frame, as a group. */
const rx_node *rx_parse_definition(rx_parser *parser);

/* ---- capture.c ---- */

/* Reads what follows "(?<", and gives the capture's number in the rule. */
bool rx_parse_capture_head(rx_parser *parser, uint32_t *number);

/* ---- class.c: whatever matches one character ---- */

const rx_node *rx_parse_literal(rx_parser *parser);
const rx_node *rx_parse_dot(rx_parser *parser);
bool rx_parser_sees_class(const rx_parser *parser);
const rx_node *rx_parse_class(rx_parser *parser);
const rx_node *rx_parser_literal(rx_parser *parser, uint32_t character);

/* ---- escape.c ---- */

/* character = escape | byte, or a whole UTF-8 character under %option unicode */
bool rx_parse_character(rx_parser *parser, uint32_t *character);

#endif
