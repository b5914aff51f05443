/* Each operation is a function that moves the machine on, or returns false. After a failure, the
 * newest frame of the stack tells what to try next.
 *
 * The whole is compiled twice, with and without the memo, so that the usual case pays nothing for
 * it. That is why the functions are forced inline. */
#include "backtrack/attempt.h"

#include <stdlib.h>

#define INLINE __attribute__((always_inline)) static inline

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

INLINE uint32_t empty_rounds(const machine *m)
{
    return m->round_start == m->at ? m->rounds : 0;
}

INLINE bool has_room(machine *m)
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

static bool grow_trail(rx_backtracker *b)
{
    size_t count = b->trail.capacity;
    return rx_backtracker_allows(b, count * sizeof(rx_tag_value)) && count < INT32_MAX &&
           RX_RESERVE(&b->trail, count + 1);
}

INLINE void push(machine *m, frame_kind kind, const rx_operation *step, uint32_t from,
                 uint32_t count)
{
    *++m->top = (frame){step, m->at, from, count, m->trail, empty_rounds(m), kind};
}

/* Goes back to the state that a frame saved, in which the position was `at`. */
INLINE void restore(machine *m, const frame *saved, uint32_t at)
{
    m->at = m->round_start = at;
    m->rounds = saved->empty_rounds;
    m->trail = saved->trail;
}

INLINE bool go_on(machine *m, bool holds)
{
    m->step = m->code + m->step->next;
    return holds;
}

/* ---- Atomic groups and look-arounds ---- */

/* Drops the choices within the innermost group, and returns its frame. The memo learns that the
 * places on the way lead out of the group; an enclosing group may have more to tell it. */
INLINE frame close_scope(machine *m)
{
    frame *opening = m->owner->stack.items + m->scope;
    frame scope = *opening;
    uint32_t depth = scope.step->op == RX_DO_ATOMIC ? scope.step->depth + 1U : 1;
    frame *kept = opening - 1;
    for (const frame *f = opening + 1; m->has_memo && f <= m->top; f++) {
        if (f->kind != PATH)
            continue;
        rx_marks_fill(&m->search->memo, f->count + 1 + f->step->depth - depth, f->from,
                      f->at + (size_t)1, true);
        if (depth > 1)
            *++kept = *f;
    }
    m->top = kept;
    m->scope = scope.from;
    return scope;
}

INLINE bool leave_look(machine *m, const frame *scope, bool has_matched)
{
    uint32_t trail = has_matched ? m->trail : scope->trail;
    restore(m, scope, scope->at);
    m->trail = trail;
    m->step = scope->step;
    return go_on(m, has_matched != scope->step->negative);
}

INLINE bool do_close(machine *m)
{
    if (m->step->behind && m->at != m->owner->stack.items[m->scope].at)
        return false;
    frame scope = close_scope(m);
    return scope.step->op == RX_DO_LOOK ? leave_look(m, &scope, true) : go_on(m, true);
}

/* Runs the body of a look-behind from `count` characters back. */
INLINE bool try_behind(machine *m, const frame *scope)
{
    m->at = scope->at;
    m->rounds = 0;
    m->step = m->code + scope->step->other;
    m->steps_left -= scope->count / BYTES_PER_STEP;
    for (uint32_t i = 0; i < scope->count; i++) {
        if (m->at == 0)
            return false;
        m->at = rx_character_start(m->text, m->at - 1);
    }
    return true;
}

/* What the memo knows of a look-behind's body holds only for the place at which that had to end. */
static void forget_behind(const rx_pattern_search *search, const rx_operation *look, uint32_t at)
{
    size_t reach = (size_t)look->most * LONGEST_CHARACTER;
    for (uint32_t row = look->row; row < look->end_row; row++)
        rx_marks_fill(&search->memo, row, at - RX_MIN(at, reach),
                      RX_MIN(at + reach, search->text.size) + 1, false);
}

INLINE bool do_open(machine *m)
{
    const rx_operation *step = m->step;
    push(m, SCOPE, step, m->scope, step->least);
    m->scope = (uint32_t)(m->top - m->owner->stack.items);
    if (step->op == RX_DO_ATOMIC)
        return go_on(m, true);
    if (m->has_memo && step->behind)
        forget_behind(m->search, step, m->at);
    return try_behind(m, m->top);
}

/* Every way through the body of a group has failed. */
INLINE bool resume_scope(machine *m)
{
    frame *scope = m->top;
    if (scope->count < scope->step->most && scope->count++ < scope->at) {
        m->trail = scope->trail;
        return try_behind(m, scope);
    }
    m->top--;
    m->scope = scope->from;
    return scope->step->op == RX_DO_LOOK && leave_look(m, scope, false);
}

/* ---- The memo ---- */

INLINE bool is_memoized(const machine *m, const rx_operation *step)
{
    return m->has_memo && step->row != RX_NO_ROW;
}

/* Whether the way from a place that has been visited left its group. */
INLINE bool has_left_scope(const machine *m, const rx_operation *step, uint32_t row, uint32_t at)
{
    return step->depth > 0 && rx_marks_has(&m->search->memo, row + 1, at);
}

/* Does what was done the first time at a place that has been visited: it leaves the same groups,
 * and then fails, unless the last of them is a look-around. */
INLINE bool replay(machine *m, const rx_operation *step, uint32_t row, uint32_t at)
{
    for (uint32_t k = 1; k <= step->depth && rx_marks_has(&m->search->memo, row + k, at); k++) {
        frame scope = close_scope(m);
        if (scope.step->op == RX_DO_LOOK)
            return leave_look(m, &scope, true);
    }
    return false;
}

INLINE uint32_t row_here(const machine *m)
{
    return m->step->row + empty_rounds(m) * (m->step->depth + 1U);
}

/* Marks this operation at this place. False if it has been here before. */
INLINE bool is_first_visit(machine *m)
{
    if (rx_marks_visit(&m->search->memo, row_here(m), m->at))
        return false;
    if (m->step->depth > 0)
        push(m, PATH, m->step, m->at, row_here(m));
    return true;
}

INLINE bool marks_each_place(const machine *m, const rx_operation *repeat)
{
    return is_memoized(m, repeat) && repeat->most == RX_UNBOUNDED;
}

/* ---- Repeats of a class ---- */

INLINE bool can_follow(const machine *m, const rx_operation *repeat, uint32_t at)
{
    return repeat->ways[rx_symbol_at(m->text, at)];
}

/* NULL where the outcome of a place depends on how it was reached. */
INLINE tried_range *tried_after(const machine *m, const rx_operation *repeat, uint32_t empty_rounds)
{
    return m->has_memo || repeat->depth > 0 || empty_rounds > 0
               ? NULL
               : &m->tried[repeat->row % RECENT_REPEATS];
}

INLINE bool was_tried(const tried_range *tried, const rx_operation *repeat, uint32_t at)
{
    return tried && tried->repeat == repeat && tried->from <= at && at <= tried->to;
}

INLINE void note_tried(tried_range *tried, const rx_operation *repeat, uint32_t from, uint32_t to)
{
    if (tried && tried->repeat == repeat && from <= tried->to && to >= tried->from)
        *tried = (tried_range){repeat, RX_MIN(from, tried->from), RX_MAX(to, tried->to)};
    else if (tried)
        *tried = (tried_range){repeat, from, to};
}

/* Goes on after the repeat of the newest frame, from this place. */
INLINE bool leave_repeat(machine *m, uint32_t at)
{
    frame *f = m->top;
    f->at = at;
    if (marks_each_place(m, f->step) && f->step->depth > 0)
        f[-1].at = at;
    restore(m, f, at);
    m->round_start = f->from;
    m->step = f->step;
    return go_on(m, true);
}

/* Finds the last place before `end` at which a greedy repeat can stop. */
INLINE bool stop_before(machine *m, uint32_t end)
{
    const rx_operation *repeat = m->top->step;
    uint32_t from = m->top->count;
    uint32_t at = end;
    bool found = false;
    while (!found && at > from) {
        if (repeat->ahead && at - from > RX_VECTOR_BYTES) {
            const uint8_t *byte = memrchr(m->text.bytes + from, repeat->ahead->string[0],
                                          RX_MIN(at, m->text.size) - from);
            at = byte ? (uint32_t)(byte - m->text.bytes) : from;
            m->steps_left--;
            found = byte && rx_string_is_at(repeat->ahead, m->text, at);
        } else {
            at--;
            found = can_follow(m, repeat, at) && rx_character_start(m->text, at) == at;
        }
    }
    m->steps_left -= (end - at) / (repeat->ahead ? BYTES_PER_VECTOR_STEP : BYTES_PER_STEP);
    if (found)
        return leave_repeat(m, at);
    m->top--;
    return false;
}

/* The lazy repeat of the newest frame has failed at every place as far as this. */
INLINE bool give_up_lazy(machine *m, uint32_t at)
{
    const frame *f = m->top--;
    note_tried(tried_after(m, f->step, f->empty_rounds), f->step, f->from, at);
    return false;
}

/* Finds the first place from the frame's on at which a lazy repeat can stop. */
INLINE bool stop_after(machine *m, bool must_advance)
{
    frame *f = m->top;
    const rx_operation *repeat = f->step;
    const tried_range *tried = tried_after(m, repeat, f->empty_rounds);
    uint32_t at = f->at;
    bool seeks = !m->has_memo && repeat->ahead && repeat->most == RX_UNBOUNDED &&
                 repeat->class->stop_count < RX_MANY_STOPS;
    for (; must_advance || (!seeks && (!can_follow(m, repeat, at) || was_tried(tried, repeat, at)));
         must_advance = false) {
        uint32_t size = f->count-- > 0 ? rx_character_in(repeat->class, m->text, at) : 0;
        if (size == 0)
            return give_up_lazy(m, at);
        at += size;
        m->steps_left--;
        if (marks_each_place(m, repeat) && rx_marks_visit(&m->search->memo, repeat->row, at)) {
            m->top--;
            if (repeat->depth > 0)
                m->top->at = at;
            return replay(m, repeat, repeat->row, at);
        }
    }
    if (!seeks)
        return leave_repeat(m, at);
    uint32_t searched;
    uint32_t stop = rx_seek_string(repeat->ahead, repeat->class, m->text, at, &searched);
    m->steps_left -= (searched - at) / BYTES_PER_VECTOR_STEP;
    return stop != RX_NO_PLACE ? leave_repeat(m, stop) : give_up_lazy(m, searched);
}

/* The first place that the memo has seen ends the run, and is left in `*seen`. */
INLINE uint32_t pass_and_mark(machine *m, const rx_operation *repeat, uint32_t at, uint32_t *seen)
{
    for (uint32_t size; (size = rx_character_in(repeat->class, m->text, at)) > 0; at += size) {
        if (rx_marks_visit(&m->search->memo, repeat->row, at + size)) {
            *seen = at + size;
            break;
        }
    }
    return at;
}

/* A look-ahead that captures has no rows. It takes the rest of the line, so its last end will do
 * for any later start on that line. */
static uint32_t pass_rest(rx_pattern_search *search, const rx_class *class, uint32_t at)
{
    if (search->rest.class != class || at < search->rest.from || at > search->rest.to)
        search->rest = (rx_known_run){class, at, rx_pass_all(class, search->text, at)};
    return search->rest.to;
}

/* Has a greedy repeat take as many more characters as it can, and at most `count`. */
INLINE bool take_most(machine *m, tried_range *tried, uint32_t count)
{
    const rx_operation *repeat = m->step;
    bool is_bounded = repeat->most != RX_UNBOUNDED;
    uint32_t from = m->at;
    uint32_t seen = RX_NO_PLACE;
    uint32_t end = is_bounded ? rx_pass_some(repeat->class, m->text, from, &count)
                   : marks_each_place(m, repeat) ? pass_and_mark(m, repeat, from, &seen)
                   : m->has_memo                 ? pass_rest(m->search, repeat->class, from)
                                                 : rx_pass_all(repeat->class, m->text, from);
    m->steps_left -=
        (end - from) / (m->has_memo                                 ? 1
                        : repeat->class->stop_count < RX_MANY_STOPS ? BYTES_PER_VECTOR_STEP
                                                                    : BYTES_PER_STEP);
    if (seen != RX_NO_PLACE && has_left_scope(m, repeat, repeat->row, seen)) {
        m->top->at = end;
        return replay(m, repeat, repeat->row, seen);
    }
    if (repeat->possessive && !m->has_memo) {
        m->at = end;
        return go_on(m, true);
    }

    /* While a place is being tried, the repeat can only be reached again further on, where it has
     * failed already. So all its places can be noted at once. */
    push(m, SHORTER, repeat, from, was_tried(tried, repeat, from) ? tried->to + 1 : from);
    uint32_t before = was_tried(tried, repeat, end) ? tried->from : end + 1;
    note_tried(tried, repeat, from, end);
    return stop_before(m, before);
}

INLINE bool do_repeat(machine *m)
{
    const rx_operation *repeat = m->step;
    bool is_bounded = repeat->most != RX_UNBOUNDED;
    if (is_memoized(m, repeat) && is_bounded && !is_first_visit(m))
        return replay(m, repeat, row_here(m), m->at);
    uint32_t count = repeat->least;
    uint32_t from = rx_pass_some(repeat->class, m->text, m->at, &count);
    m->steps_left -= 2 + (from - m->at) / BYTES_PER_STEP;
    if (count > 0)
        return false;
    m->at = from;
    count = repeat->most - repeat->least;
    tried_range *tried = repeat->possessive ? NULL : tried_after(m, repeat, empty_rounds(m));
    if (!is_bounded && was_tried(tried, repeat, from))
        return false;
    if (marks_each_place(m, repeat) && repeat->depth > 0)
        push(m, PATH, repeat, from + 1, repeat->row);
    if (repeat->op == RX_DO_LAZY) {
        push(m, LONGER, repeat, from, count);
        return stop_after(m, false);
    }
    return take_most(m, tried, count);
}

/* ---- The other operations ---- */

INLINE bool do_split(machine *m)
{
    const rx_operation *step = m->step;
    unsigned ways = step->ways[rx_symbol_at(m->text, m->at)];
    if (ways == 0)
        return false;
    if (is_memoized(m, step) && !is_first_visit(m))
        return replay(m, step, row_here(m), m->at);
    if (ways == (RX_WAY_NEXT | RX_WAY_OTHER))
        push(m, CHOICE, m->code + step->other, 0, 0);
    m->step = m->code + (ways & RX_WAY_NEXT ? step->next : step->other);
    return true;
}

INLINE bool do_again(machine *m)
{
    bool was_empty = empty_rounds(m) > 0;
    m->rounds -= was_empty;
    m->step = m->code + (was_empty ? m->step->other : m->step->next);
    return true;
}

INLINE bool is_at(const machine *m, rx_position_test test)
{
    uint32_t left = m->text.size - m->at;
    switch (test) {
    case RX_AT_TEXT_START: return m->at == 0;
    case RX_AT_TEXT_END: return left == 0;
    case RX_AT_LAST_LINE_END: return left == 0 || (left == 1 && m->text.bytes[m->at] == '\n');
    case RX_AT_LINE_START: return m->at == 0 || (left > 0 && m->text.bytes[m->at - 1] == '\n');
    case RX_AT_LINE_END: return left == 0 || m->text.bytes[m->at] == '\n';
    default: return m->at == m->search->origin;
    }
}

INLINE bool do_test(machine *m)
{
    const rx_operation *step = m->step;
    bool is_boundary = step->op == RX_DO_BOUNDARY;
    bool before =
        (is_boundary || step->behind) && rx_character_before_in(step->class, m->text, m->at);
    bool after = !step->behind && rx_character_in(step->class, m->text, m->at) > 0;
    return go_on(m, (before != after) != step->negative);
}

INLINE bool do_read(machine *m, uint32_t size)
{
    m->at += size;
    return go_on(m, size > 0);
}

INLINE bool resume(machine *m)
{
    frame *f = m->top;
    m->steps_left--;
    switch (f->kind) {
    case CHOICE:
        m->top--;
        restore(m, f, f->at);
        m->step = f->step;
        return true;
    case SHORTER: return stop_before(m, f->at);
    case LONGER: return stop_after(m, true);
    case SCOPE: return resume_scope(m);
    default: m->top--; return false;
    }
}

/* If an attempt fails that starts by repeating a class, so does any that starts within that run. */
INLINE uint32_t start_after(machine *m, uint32_t failed)
{
    const rx_bytecode *pattern = m->search->pattern;
    uint32_t at =
        pattern->leading_run ? rx_pass_all(pattern->leading_run, m->text, failed) : failed;
    return rx_next_start(pattern, m->text, at + 1);
}

INLINE rx_attempt_outcome run(machine *m)
{
    rx_backtracker *b = m->owner;
    for (;;) {
        const rx_operation *step = m->step;
        bool goes_on = true;
        m->steps_left--;
        switch ((rx_bytecode_op)step->op) {
        case RX_DO_MATCH:
            if (m->at != m->search->barred_end)
                return RX_ATTEMPT_MATCHED;
            goes_on = false;
            break;
        case RX_DO_STRING:
            goes_on = do_read(m, rx_string_is_at(step, m->text, m->at) ? step->least : 0);
            break;
        case RX_DO_CLASS: goes_on = do_read(m, rx_character_in(step->class, m->text, m->at)); break;
        case RX_DO_GREEDY:
        case RX_DO_LAZY:
            if (!has_room(m))
                return RX_ATTEMPT_HAS_NO_ROOM;
            goes_on = do_repeat(m);
            break;
        case RX_DO_SPLIT:
            if (!has_room(m))
                return RX_ATTEMPT_HAS_NO_ROOM;
            goes_on = do_split(m);
            break;
        case RX_DO_TAG:
            if (m->trail == b->trail.capacity && !grow_trail(b))
                return RX_ATTEMPT_HAS_NO_ROOM;
            b->trail.items[m->trail++] = (rx_tag_value){step->other, m->at};
            go_on(m, true);
            break;
        case RX_DO_ROUND:
            m->rounds = empty_rounds(m) + 1;
            m->round_start = m->at;
            go_on(m, true);
            break;
        case RX_DO_AGAIN: do_again(m); break;
        case RX_DO_ANCHOR: goes_on = go_on(m, is_at(m, (rx_position_test)step->other)); break;
        case RX_DO_BOUNDARY:
        case RX_DO_PEEK: goes_on = do_test(m); break;
        case RX_DO_ATOMIC:
        case RX_DO_LOOK:
            if (!m->has_memo && m->steps_left < 0)
                return RX_ATTEMPT_NEEDS_MEMO;
            if (!has_room(m))
                return RX_ATTEMPT_HAS_NO_ROOM;
            goes_on = do_open(m);
            break;
        case RX_DO_CLOSE: goes_on = do_close(m); break;
        default: __builtin_unreachable();
        }
        for (; !goes_on; goes_on = resume(m)) {
            if (m->top->kind == BOTTOM)
                return RX_ATTEMPT_FAILED;
            if (!m->has_memo && m->steps_left < 0)
                return RX_ATTEMPT_NEEDS_MEMO;
        }
    }
}

INLINE rx_attempt_outcome attempt(rx_backtracker *b, rx_pattern_search *search, uint32_t last_start,
                                  bool has_memo)
{
    machine m = {b,
                 search,
                 search->pattern->code,
                 search->text,
                 has_memo,
                 .top = b->stack.items,
                 .steps_left = search->steps_left};
    tried_range tried[RECENT_REPEATS] = {0};
    m.tried = tried;
    m.top->kind = BOTTOM;
    rx_attempt_outcome outcome = RX_ATTEMPT_FAILED;
    while (outcome == RX_ATTEMPT_FAILED && search->start <= last_start) {
        m.step = m.code + search->pattern->entry;
        m.at = search->start;
        m.trail = m.rounds = 0;
        outcome = --m.steps_left < 0 && !has_memo ? RX_ATTEMPT_NEEDS_MEMO : run(&m);
        if (outcome == RX_ATTEMPT_FAILED)
            search->start = start_after(&m, search->start);
    }
    b->steps += (uint64_t)(search->steps_left - m.steps_left);
    search->steps_left = m.steps_left;
    b->trail.count = m.trail;
    b->match_start = search->start;
    b->match_end = m.at;
    return outcome;
}

rx_attempt_outcome rx_attempt(rx_backtracker *backtracker, rx_pattern_search *search,
                              uint32_t last_start)
{
    if (backtracker->stack.capacity == 0 &&
        !(rx_backtracker_allows(backtracker, 0) && RX_RESERVE(&backtracker->stack, 1)))
        return RX_ATTEMPT_HAS_NO_ROOM;
    last_start = RX_MIN(last_start, search->text.size);
    return search->memo.bits ? attempt(backtracker, search, last_start, true)
                             : attempt(backtracker, search, last_start, false);
}
