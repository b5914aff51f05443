/* A pattern as an NFA whose choices are ordered, as a backtracking matcher would try them.
 *
 * Capture i has two tags, 2 * i and 2 * i + 1: the positions where it starts and ends.
 *
 * Perl leaves a loop after a round that matched nothing, and keeps that round's captures. So what
 * a thread can do depends on its instruction and also on its `idle` count: how many of the loops
 * around it have read no byte in their present round. They are always the innermost ones, and only
 * loops whose body can be empty are counted. Without reading, no path visits a pair of
 * instruction and count twice; each pair has a mark. */
#ifndef RX_CAPTURES_PROGRAM_H
#define RX_CAPTURES_PROGRAM_H

#include "regex/tree.h"
#include "relex/relex.h"
#include "support/array.h"

/* A tag that was never passed. */
#define RX_UNSET UINT32_MAX

typedef enum rx_opcode {
    RX_OP_MATCH,
    RX_OP_BYTE,  /* read one of `bytes` */
    RX_OP_SPLIT, /* go to `next`, or else to `other` */
    RX_OP_TAG,   /* note the position in tag `other` */
    RX_OP_ROUND, /* begin a round of a loop whose body can be empty */
    RX_OP_AGAIN  /* end it: as RX_OP_SPLIT, but after an idle round only to `other` */
} rx_opcode;

typedef struct rx_instruction {
    rx_opcode opcode;
    uint32_t next, other;
    uint32_t first_mark; /* the mark for an idle count of 0 */
    const rx_byteset *bytes;
} rx_instruction;

typedef struct rx_program {
    RX_ARRAY(rx_instruction) code;
    uint32_t entry;
    uint32_t tag_count, mark_count;
    uint32_t stop_count;     /* of RX_OP_BYTE and RX_OP_MATCH, where threads wait */
    uint32_t untagged_below; /* from instructions below this, no tag can be reached */
} rx_program;

/* Takes from `*room` what the program and a run of it need, or returns RELEX_ERROR_LIMIT.
 * Free the program whatever the result. */
relex_status rx_program_build(rx_program *program, const rx_node *tree, uint32_t capture_count,
                              size_t *room);
void rx_program_free(rx_program *program);

#endif
