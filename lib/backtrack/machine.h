/* The state of an attempt, and its stack. This file, groups.h and repeats.h are parts of attempt.c,
 * and no other file includes them. */
#ifndef RX_BACKTRACK_MACHINE_H
#define RX_BACKTRACK_MACHINE_H

#include "backtrack/state.h"

#define RX_INLINE __attribute__((always_inline)) static inline

/* The bytes that take about as long as a step: one at a time, and by vectors. */
enum { BYTES_PER_STEP = 4, BYTES_PER_VECTOR_STEP = 64 };

enum { LONGEST_CHARACTER = 4, MOST_FRAMES_PER_STEP = 2, RECENT_REPEATS = 4 };

typedef enum frame_kind {
    BOTTOM,  /* the attempt has failed */
    CHOICE,  /* go to `step` */
    SHORTER, /* a greedy repeat has got to `at`, and may go back as far as `count`; it began at
                `from` */
    LONGER,  /* a lazy repeat has got to `at` from `from`, and may take `count` more */
    SCOPE,   /* a group was opened at `at`, within the frame `from`; see try_behind for `count` */
    PATH     /* within a group, the way leads through `from` to `at` of the memo's row `count` */
} frame_kind;

typedef struct rx_frame {
    const rx_operation *step;
    uint32_t at, from, count;
    uint32_t trail; /* its height */
    uint32_t empty_rounds;
    frame_kind kind;
} frame;

/* What follows a repeat has been tried at each place from `from` to `to`. That is a small memo that
 * costs nothing to clear, and spares a gap such as .{0,100} the same work for each of its starts.
 */
typedef struct tried_range {
    const rx_operation *repeat;
    uint32_t from, to;
} tried_range;

typedef struct machine {
    rx_backtracker *owner;
    rx_pattern_search *search;
    const rx_operation *code;
    rx_subject text;
    bool has_memo;

    const rx_operation *step;
    uint32_t at;
    frame *top; /* the newest */
    uint32_t trail;
    uint32_t scope; /* the frame of the innermost open group */
    int64_t steps_left;

    /* So many of the loops around this place began their present round at `round_start`. */
    uint32_t round_start, rounds;

    tried_range *tried; /* [row % RECENT_REPEATS] */
} machine;

/* ---- The stack ---- */

RX_INLINE uint32_t empty_rounds(const machine *m)
{
    return m->round_start == m->at ? m->rounds : 0;
}

RX_INLINE bool has_room(machine *m)
{
    rx_backtracker *b = m->owner;
    size_t height = (size_t)(m->top - b->stack.items);
    if (__builtin_expect(height + MOST_FRAMES_PER_STEP < b->stack.capacity, true))
        return true;
    if (!rx_backtracker_allows(b, height * sizeof(frame)) || height > INT32_MAX ||
        !RX_RESERVE(&b->stack, height + MOST_FRAMES_PER_STEP + 1))
        return false;
    m->top = b->stack.items + height;
    return true;
}

static inline bool grow_trail(rx_backtracker *b)
{
    size_t count = b->trail.capacity;
    return rx_backtracker_allows(b, count * sizeof(rx_tag_value)) && count < INT32_MAX &&
           RX_RESERVE(&b->trail, count + 1);
}

RX_INLINE void push(machine *m, frame_kind kind, const rx_operation *step, uint32_t from,
                    uint32_t count)
{
    *++m->top = (frame){step, m->at, from, count, m->trail, empty_rounds(m), kind};
}

/* Goes back to the state that a frame saved, in which the position was `at`. */
RX_INLINE void restore(machine *m, const frame *saved, uint32_t at)
{
    m->at = m->round_start = at;
    m->rounds = saved->empty_rounds;
    m->trail = saved->trail;
}

RX_INLINE bool go_on(machine *m, bool holds)
{
    m->step = m->code + m->step->next;
    return holds;
}

#endif
