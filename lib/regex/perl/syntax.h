/* A grok or Perl pattern as a tree over characters, with its definitions written out.
 *
 * It stands between the parser and the trees over bytes, because how a repeat is best spelled in
 * bytes depends on what follows it. No node is shared, and all are gone once the pattern has been
 * lowered. */
#ifndef RX_REGEX_PERL_SYNTAX_H
#define RX_REGEX_PERL_SYNTAX_H

#include "regex/perl/alphabet.h"
#include "regex/perl/anchors.h"

typedef enum rx_syntax_type {
    RX_SYNTAX_SET,
    RX_SYNTAX_ANCHOR,
    RX_SYNTAX_KEEP,     /* \K */
    RX_SYNTAX_SEQUENCE, /* of none, it is the empty string */
    RX_SYNTAX_CHOICE,
    RX_SYNTAX_REPEAT,
    RX_SYNTAX_CAPTURE,
    RX_SYNTAX_ATOMIC,
    RX_SYNTAX_LOOK
} rx_syntax_type;

typedef struct rx_syntax {
    rx_syntax_type type;
    uint32_t height;
    rx_origin origin; /* without a source if nobody wrote it */
    struct rx_syntax **children;
    uint32_t child_count;
    union {
        rx_characters *set;
        rx_anchor anchor;
        uint32_t capture;
        struct {
            uint32_t least, most;
            bool lazy;
        } repeat;
        struct {
            bool behind, negative;
            unsigned flags; /* with the look's text, they settle what it means */
        } look;
    };
} rx_syntax;

/* Notes each reference that led to an error. */
void rx_note_references(const rx_report *report, const rx_origin *via);

#endif
