/* The fused automaton is the scanner's DFA with the ends of tokens folded in, so that it is one
 * transducer that never stops. Each step reads a byte and writes a one-byte mark for it. With the
 * rules `[a-z]+` for a word and `" "` to skip, it gives:
 *
 *   text    a     b  (space)  c     d
 *   marks   skip  0  word     skip  0
 *
 * Most marks are 0, which means that a token goes on. The others are, in order of value:
 *
 *   skip    A skipped token ended before this byte. There is one for each entry (dfa.h).
 *   token   A delivered token ended before this byte. There is one for each rule and next entry.
 *   repair  The scanner must back up, and only a rescan with the plain DFA can tell how far. The
 *           automaton guesses that a token starts here, and has a mark for each entry that it may
 *           guess. A far repair also covers pending look-ahead (lanes/chain.h).
 *   stack   A push or a pop ended before this byte. It is checked later against the real stack,
 *           and treated as a repair if it was predicted wrongly (lanes/stack.h).
 *   patch   The scanner backed up a few bytes. The mark stands for a fixed change to itself and the
 *           seven marks before it.
 *
 * Every mark but a patch says at which entry the next token starts. That is how two scans of the
 * same text can tell that they have come into step. */
#ifndef RX_PLAN_FUSED_H
#define RX_PLAN_FUSED_H

#include "plan/outcome.h"
#include "plan/table.h"

enum { RX_PATCH_BYTES = 8, RX_MOST_AGE = RX_PATCH_BYTES - 1 };
enum { RX_SHARED_CODE = 0, RX_NO_ENTRY = 0xFFFF };

/* The push or pop that a stack mark stands for. */
typedef struct rx_stack_change {
    uint8_t mark;       /* the token's ordinary mark */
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
    uint32_t start[256]; /* [entry]: the move to the state whose first mark is a skip */

    /* [byte]: no pending look-ahead can go on past it, so the marks before it are final. */
    bool ends_lookahead[256];

    /* A token mark is first_token + variant * code_count + code, where the variant tells the next
     * entry. A rule's code is its number. If rules outnumber the marks, those with the longest
     * tokens share RX_SHARED_CODE, and are told apart by matching the token again. */
    uint32_t first_token, first_repair, first_far_repair, first_stack, first_patch, mark_count;
    uint32_t code_count, variant_count;
    bool shares_codes;
    uint32_t rule_of[256];     /* [code], if codes are shared */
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
