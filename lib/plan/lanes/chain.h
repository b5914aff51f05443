/* The states of the fused automaton, and its steps.
 *
 * A longest-match scanner that has passed an accepting state may yet fail, back up to it and start
 * another token there. Rather than back up, run that next attempt alongside the first, and the
 * one after it alongside both. A fused state is such a chain of attempts, oldest first:
 *
 *   - each attempt but the first began where the one before it last accepted;
 *   - when an attempt accepts, all younger ones are void, and a new one begins;
 *   - when the oldest dies, its token is certain, and the next takes its place.
 *
 * The token that becomes certain ended some bytes back, so its mark is written by a patch. A chain
 * that grows too old for a patch, or too costly in states, is cut down to its first attempt. That
 * one is then blind: should it die before it accepts again, the mark is a repair.
 *
 * A rule with trailing context or yyless ends its token some bytes back. Mostly another rule
 * accepted there, so the next attempt is under way already, and only its mark has to change.
 *
 * A push or a pop is a repair, since only repairs are made in order. If its guess at the next
 * condition is right, it rescans just that token. Tuning does better (stack.h).
 *
 * An oldest attempt that becomes a long shot (long_shots.h) is taken to fail, and the marks go on
 * as if it had. Its state is carried along as a ghost. Should a ghost live to be no long shot,
 * the mark is a repair of a second kind, which must reach back to before the ghost began. */
#ifndef RX_PLAN_LANES_CHAIN_H
#define RX_PLAN_LANES_CHAIN_H

#include "plan/lanes/long_shots.h"

/* The DFA may have no more states either, so that 14 bits hold one. */
enum { RX_MOST_FUSED_STATES = 16384, RX_MOST_GHOSTS = 2 };

typedef struct rx_attempt {
    uint16_t state; /* of the DFA */
    uint16_t
        after; /* the size of the token before it, if that is known and some rule keeps as much */
    uint16_t condition;
    uint8_t mark; /* that ends the token before it */
    uint8_t age;  /* the bytes it has read */
} rx_attempt;

/* The first attempt's `after`, mark and age are zero, since its start is already written. */
typedef struct rx_chain {
    uint16_t ghosts[RX_MOST_GHOSTS]; /* long shots, each once, and then RX_DEAD */
    rx_attempt attempts[RX_MOST_AGE + 3];
    uint32_t count;
} rx_chain;

/* All that a step depends on. Of the fused automaton that is only its marks. */
typedef struct rx_chainer {
    const rx_plan *plan;
    const rx_fused *fused;
    rx_prospect *prospects;     /* [DFA state] */
    uint16_t *kept_size;        /* [DFA state]: the `after` of an attempt that follows one there */
    uint8_t likely_pusher[128]; /* [condition]; more would not have marks */
} rx_chainer;

static inline rx_chain rx_chain_blinded(const rx_chain *c)
{
    rx_chain blind = *c;
    blind.count = 1;
    return blind;
}

static inline uint32_t rx_chain_age(const rx_chain *c)
{
    return c->count > 1 ? c->attempts[1].age : 0;
}

/* Also sets the automaton's `ends_long_shots`. `sample` may be NULL. False when memory runs out. */
bool rx_chainer_prepare(rx_chainer *chainer, rx_fused *fused, const rx_plan *plan,
                        const rx_sample *sample, rx_arena *arena);

/* The chain between two tokens. */
rx_chain rx_chain_after(const rx_chainer *chainer, uint32_t mark);

/* The chain after one byte, and the marks that became certain. */
rx_chain rx_chain_step(const rx_chainer *chainer, const rx_chain *from, unsigned byte,
                       uint8_t written[RX_PATCH_BYTES]);

/* A number that is the same for two bytes only if they take the chain the same step. */
uint64_t rx_chain_effect(const rx_chainer *chainer, const rx_chain *c, unsigned byte);

#endif
