/* The fused automaton: a whole scanner, token ends and all, as one transducer that never stops.
 *
 * Each step reads a byte and writes a one-byte mark for it. Most marks are 0. The others are
 *
 *   skip    a skipped token ended before this byte        one for each entry
 *   token   a delivered token ended before this byte      one for each code and next entry
 *   repair  the scanner must back up, and only an exact   one for each entry that it guesses, and
 *           rescan can tell how; a new token starts here  again for when a long shot is pending
 *   stack   a push or a pop ended before this byte, and   some, if the automaton is tuned
 *           is yet to be checked; else it is a repair
 *   patch   the scanner backed up a few bytes: the patch holds this mark and the seven before it
 *
 * in that order of value. All but patches tell at which entry the next token
 * starts, which is what lets two scans see that they agree. */
#ifndef RX_PLAN_FUSED_H
#define RX_PLAN_FUSED_H

#include "plan/outcome.h"
#include "plan/table.h"

enum { RX_PATCH_BYTES = 8, RX_MOST_AGE = RX_PATCH_BYTES - 1 };
enum { RX_SHARED_CODE = 0, RX_NO_ENTRY = 0xFFFF };

/* What a stack mark stands for. */
typedef struct rx_stack_change {
    uint8_t mark;       /* of the token */
    uint8_t pops;       /* 1, or 0 if it pushes */
    uint16_t condition; /* that it pushes or pops */
} rx_stack_change;

typedef struct rx_fused {
    uint32_t state_count; /* 0 if the spec cannot run on lanes */
    bool is_tuned;        /* to a sample of the input */

    /* A move is `row << 8 | mark`, and the next is moves[row + column[byte]]. */
    const uint32_t *moves;
    uint32_t column_count;
    uint32_t row_size; /* odd, so that one column of many rows spreads over the cache */
    uint8_t column[256];
    uint32_t
        start[256]; /* [entry]: the move to the state that puts a skip mark on its first byte */

    /* The marks since the last of these bytes may rest on a guess that a long shot fails. */
    bool ends_long_shots[256];

    /* A token mark is first_token + variant * code_count + code. A rule's code is its number,
     * unless there are too many: then those with no code of their own have RX_SHARED_CODE. */
    uint32_t first_token, first_repair, first_ghost_repair, first_stack, first_patch, mark_count;
    uint32_t code_count, variant_count;
    bool shares_codes;
    uint32_t rule_of[256];     /* [code], if it does */
    const uint8_t *mark_of;    /* [next entry * rule count + rule]; 0 if there is none */
    uint8_t code_of[256];      /* [token mark] */
    uint16_t entry_after[256]; /* [mark]; RX_NO_ENTRY for 0 */

    rx_stack_change changes[256]; /* [mark]; zeros unless it is a stack mark */

    /* [mark]: to be XORed into the eight marks that end with it. Zeros unless it is a patch. */
    uint8_t patches[256][RX_PATCH_BYTES];
} rx_fused;

static inline uint32_t rx_skip_mark(uint32_t entry, bool line_starts)
{
    return 1 + (line_starts ? entry : entry / 2);
}

/* An entry's mark among the repairs that begin at `first`. */
static inline uint32_t rx_repair_mark(uint32_t first, uint32_t entry, bool line_starts)
{
    return first - 1 + rx_skip_mark(entry, line_starts);
}

/* The number of the state that a move leads to. */
static inline uint32_t rx_fused_target(const rx_fused *fused, uint32_t move)
{
    return (move >> 8) / fused->row_size;
}

static inline uint32_t rx_fused_step(const rx_fused *fused, uint32_t move, unsigned byte)
{
    return (fused->moves + fused->column[byte])[move >> 8];
}

#endif
