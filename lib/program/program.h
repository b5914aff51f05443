/* A pattern as an NFA whose choices are ordered, as a backtracking matcher would try them.
 *
 * Capture i has two tags, 2 * i and 2 * i + 1: the positions where it starts and ends.
 *
 * Perl leaves a loop after a round that matched nothing, and keeps that round's captures. So what
 * a thread can do depends on its instruction and also on its `idle` count: how many of the loops
 * around it have read no byte in their present round. They are always the innermost ones, and only
 * loops whose body can be empty are counted. Without reading, no path visits a pair of
 * instruction and count twice.
 *
 * The body of a look is a program of its own within the same code, with its own RX_OP_MATCH. A
 * scope is a look's body or the whole pattern (0), or else an atomic group (its depth). */
#ifndef RX_PROGRAM_PROGRAM_H
#define RX_PROGRAM_PROGRAM_H

#include "regex/grammar.h"

/* A tag that was never passed. */
#define RX_UNSET UINT32_MAX

typedef enum rx_opcode {
    RX_OP_MATCH,
    RX_OP_BYTE,   /* read one of `bytes` */
    RX_OP_SPLIT,  /* go to `next`, or else to `other` */
    RX_OP_TAG,    /* note the position in tag `other` */
    RX_OP_ROUND,  /* begin a round of a loop whose body can be empty */
    RX_OP_AGAIN,  /* end it: as RX_OP_SPLIT, but after an idle round only to `other` */
    RX_OP_AHEAD,  /* go on if the body at `other` matches from here */
    RX_OP_BEHIND, /* go on if look-behind number `other` matches up to here */
    RX_OP_CLOSE   /* leave an atomic group */
} rx_opcode;

typedef struct rx_instruction {
    uint8_t opcode;
    bool negative : 1;    /* a look goes on if its body does not match */
    bool ends_round : 1;  /* of a loop: `next` goes round again, and `other` leaves */
    bool lazy : 1;        /* and `other` is preferred */
    bool counts : 1;      /* it lies between two rounds of a long, greedy counted repeat */
    bool matches_end : 1; /* from here, the end of the text is known to match */
    bool matches_all : 1; /* and so is any text */
    bool absorbs : 1;     /* it ends a round of a loop over any byte; see rx_absorbs_above */
    uint16_t depth;       /* the atomic groups around it */
    uint32_t next, other;
    uint32_t first_mark;
    const rx_byteset *bytes;
    const rx_origin *origin; /* or NULL */
} rx_instruction;

/* Numbers each way to stand at an instruction, so that a search can visit each once. */
static inline uint32_t rx_mark_of(const rx_instruction *instruction, uint32_t idle, uint32_t scope)
{
    bool stops = instruction->opcode <= RX_OP_BYTE;
    return instruction->first_mark + (stops ? 0 : idle * (instruction->depth + 1U)) + scope;
}

/* Those inside another come before it. */
typedef struct rx_behind {
    uint32_t entry, match; /* of its body */
    uint32_t longest;
    bool nested; /* in another look-behind, so that it may be needed anywhere */
} rx_behind;

/* Two sets of look-behinds, as bits. The 32nd stands for all the later ones too. */
typedef struct rx_reach {
    uint32_t now;  /* that may be asked about before another byte is read */
    uint32_t soon; /* that may be asked about while they can still see the present position */
} rx_reach;

static inline uint32_t rx_behind_bit(uint32_t number)
{
    return UINT32_C(1) << RX_MIN(number, 31);
}

static inline rx_reach rx_reach_union(rx_reach a, rx_reach b)
{
    return (rx_reach){a.now | b.now, a.soon | b.soon};
}

typedef struct rx_program {
    RX_ARRAY(rx_instruction) code; /* empty if the rule needs no program */
    uint32_t entry;
    uint32_t tag_count, mark_count;
    uint32_t untagged_below; /* from instructions below this, no tag can be reached */
    bool needs_guards;       /* it has looks or atomic groups */
    bool has_lazy_loops;
    bool within_line; /* its texts hold no newline */

    RX_ARRAY(rx_behind) behinds;
    rx_reach *reaches; /* [instruction], if there are look-behinds */
} rx_program;

/* A thread in a loop over any byte can leave it at any later position. If every path from the
 * instructions above some place goes through that place, and the loop leaves to it, then threads up
 * there can match nothing that this one cannot. This is the place, for a loop that `absorbs`. */
static inline uint32_t rx_absorbs_above(const rx_program *program, const rx_instruction *loop)
{
    uint32_t at = loop->other;
    while (program->code.items[at].opcode == RX_OP_TAG)
        at = program->code.items[at].next;
    return at;
}

/* The size of a record without its LF or CR LF. */
static inline size_t rx_without_line_end(const uint8_t *text, size_t size)
{
    if (size == 0 || text[size - 1] != '\n')
        return size;
    return size - 1 - (size > 1 && text[size - 2] == '\r');
}

static inline rx_reach rx_reach_at(const rx_program *program, uint32_t instruction)
{
    return program->reaches ? program->reaches[instruction] : (rx_reach){0};
}

#endif
