/* The states of the fused automaton (plan/fused.h), and its transition function.
 *
 * A longest-match scanner that has passed an accepting state may still fail, back up to that point
 * and start the next token there. With the rules `[0-9]+`, `[0-9]+"."[0-9]+` and `"."`, after `12.`
 * it cannot yet tell whether the dot is a token. The fused automaton never backs up. Instead it
 * runs the attempt to match the next token alongside the first, and the one after that alongside
 * both. A fused state is such a chain of attempts, oldest first:
 *
 *   - Each attempt but the first began where the one before it last accepted.
 *   - When an attempt accepts, all younger ones are dropped, and a new one begins.
 *   - When the oldest fails, its last match is a token, and the next attempt takes its place.
 *
 * That token ended some bytes back, so its mark is written by a patch. A chain that has grown too
 * old for a patch, or would cost too many states, is cut down to its first attempt. If that one
 * fails before it accepts again, nothing knows where the token ended, and the mark is a repair.
 *
 * A rule with trailing context or yyless also ends its token some bytes back. Usually another rule
 * accepted there, so the next attempt is under way already, and only its mark has to change.
 *
 * A push or a pop is a repair, because repairs are the only step that goes through a block in
 * order. If the automaton guessed the next start condition rightly, only that token is rescanned.
 * Tuning avoids even that (stack.h).
 *
 * If the oldest attempt enters look-ahead that is predicted to fail (lookahead.h), it leaves the
 * chain, and the marks go on as if it had failed. Its DFA state is carried along as pending
 * look-ahead. If that reaches a state which is not predicted to fail, the marks written meanwhile
 * may be wrong. The mark is then a far repair, which rescans from before the look-ahead began. */
#ifndef RX_PLAN_LANES_CHAIN_H
#define RX_PLAN_LANES_CHAIN_H

#include "plan/lanes/lookahead.h"

/* The DFA may have no more states either, so that 14 bits hold one. */
enum { RX_MOST_FUSED_STATES = 16384, RX_MOST_PENDING = 2 };

typedef struct rx_attempt {
    uint16_t state; /* of the DFA */
    uint16_t after; /* the size of the token before it, if a rule keeps a head of that size */
    uint16_t condition;
    uint8_t mark; /* that ends the token before it */
    uint8_t age;  /* the bytes it has read */
} rx_attempt;

/* The first attempt's `after`, mark and age are zero, since its start is already written. */
typedef struct rx_chain {
    uint16_t pending[RX_MOST_PENDING]; /* distinct DFA states, and then RX_DEAD */
    rx_attempt attempts[RX_MOST_AGE + 3];
    uint32_t count;
} rx_chain;

/* All that the transition function depends on. Of the fused automaton it reads only the marks. */
typedef struct rx_chainer {
    const rx_plan *plan;
    const rx_fused *fused;
    rx_lookahead *lookahead;    /* [DFA state] */
    uint16_t *kept_size;        /* [DFA state]: the `after` of an attempt that follows one there */
    uint8_t likely_pusher[128]; /* [condition]; more would not have marks */
} rx_chainer;

static inline rx_chain rx_chain_first_only(const rx_chain *c)
{
    rx_chain alone = *c;
    alone.count = 1;
    return alone;
}

static inline uint32_t rx_chain_age(const rx_chain *c)
{
    return c->count > 1 ? c->attempts[1].age : 0;
}

/* Also sets the automaton's `ends_lookahead`. `sample` may be NULL. False when memory runs out. */
bool rx_chainer_prepare(rx_chainer *chainer, rx_fused *fused, const rx_plan *plan,
                        const rx_sample *sample, rx_arena *arena);

/* The chain between two tokens. */
rx_chain rx_chain_after(const rx_chainer *chainer, uint32_t mark);

/* The chain after one byte, and the marks that became certain. */
rx_chain rx_chain_step(const rx_chainer *chainer, const rx_chain *from, unsigned byte,
                       uint8_t written[RX_PATCH_BYTES]);

/* A key for the transition on a byte. Bytes with equal keys have equal transitions from this
 * chain. */
uint64_t rx_chain_effect(const rx_chainer *chainer, const rx_chain *c, unsigned byte);

#endif
