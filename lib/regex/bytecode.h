/* A grok or Perl pattern as code for the backtracker (lib/backtrack).
 *
 * A program (program/program.h) reads bytes and matches a whole record, which suits a DFA. This
 * code reads characters and matches from wherever it is started, as Perl does. A literal string, or
 * a repeat of one set, is a single instruction. It holds for any text, with or without newlines. */
#ifndef RX_REGEX_BYTECODE_H
#define RX_REGEX_BYTECODE_H

#include "regex/charset.h"
#include "regex/tree.h"

/* What a class makes of a character, as far as its first byte tells. */
enum { RX_OUTSIDE, RX_INSIDE, RX_MUST_DECODE };

enum { RX_MOST_CLASS_STOPS = 3, RX_MANY_STOPS = RX_MOST_CLASS_STOPS + 1 };

/* A set of characters. */
typedef struct rx_class {
    uint8_t by_first_byte[256];
    rx_byteset first_bytes;        /* those that are not RX_OUTSIDE */
    uint64_t two_byte_members[32]; /* a bit for each character below U+0800, where it must decode */
    const rx_range *ranges;
    uint32_t range_count;
    bool is_dot;      /* it lacks at most the newline */
    bool must_decode; /* for some byte */

    /* A class such as [^"] is passed by a search for the few bytes that it lacks. */
    uint8_t stop_count; /* or RX_MANY_STOPS */
    uint8_t stops[RX_MOST_CLASS_STOPS];
} rx_class;

/* A table of ways has an entry for each byte, and a last one for the end of the text. The entry
 * tells which ways on from an instruction can succeed before that symbol. */
enum { RX_WAYS_AT_END = 256, RX_WAY_NEXT = 1, RX_WAY_OTHER = 2 };

typedef enum rx_bytecode_op {
    RX_DO_MATCH,
    RX_DO_STRING,   /* read the `least` bytes of `string` */
    RX_DO_CLASS,    /* read one character */
    RX_DO_GREEDY,   /* read `least` to `most` characters, as many as will do */
    RX_DO_LAZY,     /* the same, as few as will do */
    RX_DO_SPLIT,    /* go to `next`, or else to `other` */
    RX_DO_TAG,      /* note the position as tag `other` */
    RX_DO_ROUND,    /* begin a round of a loop whose body can be empty */
    RX_DO_AGAIN,    /* end it: go to `other` if the round was empty, and else to `next` */
    RX_DO_ANCHOR,   /* go on at the rx_position_test `other` */
    RX_DO_BOUNDARY, /* go on if just one of the characters on either side is in the class */
    RX_DO_PEEK,     /* go on if the character ahead, or behind, is in the class */
    RX_DO_ATOMIC,   /* open an atomic group, whose body is at `next` */
    RX_DO_LOOK,     /* open a look-around, whose body is at `other` */
    RX_DO_CLOSE     /* end the body of either */
} rx_bytecode_op;

typedef enum rx_position_test {
    RX_AT_TEXT_START,
    RX_AT_TEXT_END,
    RX_AT_LAST_LINE_END,
    RX_AT_LINE_START,
    RX_AT_LINE_END,
    RX_AT_SEARCH_START
} rx_position_test;

#define RX_NO_ROW UINT32_MAX

typedef struct rx_operation {
    uint8_t op;
    bool negative : 1;   /* a test goes on where it does not hold */
    bool behind : 1;     /* a look-behind's body is `least` to `most` characters long */
    bool possessive : 1; /* nothing that follows a greedy repeat can use what it gives back */
    uint16_t depth;      /* the atomic groups around it, up to and with the nearest look-around */
    uint32_t next, other;
    uint32_t least, most;

    /* Its first row in the memo, or RX_NO_ROW. The body of a look-around has those up to `end_row`.
     */
    uint32_t row, end_row;
    union {
        const rx_class *class;
        const uint8_t *string;
    };
    const uint8_t *ways;              /* of a split or a repeat */
    const struct rx_operation *ahead; /* the string that a repeat is followed by, or NULL */
} rx_operation;

/* Capture i has the tags 2 * i and 2 * i + 1. \K has the one after the last capture's. */
typedef struct rx_bytecode {
    const rx_operation *code;
    uint32_t entry;
    uint32_t capture_count;
    uint32_t row_count;
    uint32_t
        position_count; /* its operations and literal bytes: roughly the states of a tame DFA */
    bool has_gap;       /* a long counted repeat of most characters, such as .{0,100} */

    /* Where a match can start. */
    bool anchored;                   /* only at the start of the text */
    const uint8_t *starts;           /* a table of ways */
    uint8_t least_start, most_start; /* a narrow range that holds all of those, or 0 and 255 */
    const rx_operation *prefix;      /* the string that every match starts with, or NULL */
    const rx_class *leading_run; /* that the pattern starts by repeating without bound, or NULL */

    bool sees_search_start; /* it has a \G */
    uint32_t reach_behind;  /* the most bytes before its start that a match can depend on */
} rx_bytecode;

#endif
