/* How an attempt runs a repeat of one class, which takes one frame however long the run is. */
#ifndef RX_BACKTRACK_REPEATS_H
#define RX_BACKTRACK_REPEATS_H

#include "backtrack/groups.h"

RX_INLINE bool can_follow(const machine *m, const rx_operation *repeat, uint32_t at)
{
    return repeat->ways[rx_symbol_at(m->text, at)];
}

/* NULL where the outcome of a place depends on how it was reached. */
RX_INLINE tried_range *tried_after(const machine *m, const rx_operation *repeat,
                                   uint32_t empty_rounds)
{
    return m->has_memo || repeat->depth > 0 || empty_rounds > 0
               ? NULL
               : &m->tried[repeat->row % RECENT_REPEATS];
}

RX_INLINE bool was_tried(const tried_range *tried, const rx_operation *repeat, uint32_t at)
{
    return tried && tried->repeat == repeat && tried->from <= at && at <= tried->to;
}

RX_INLINE void note_tried(tried_range *tried, const rx_operation *repeat, uint32_t from,
                          uint32_t to)
{
    if (tried && tried->repeat == repeat && from <= tried->to && to >= tried->from)
        *tried = (tried_range){repeat, RX_MIN(from, tried->from), RX_MAX(to, tried->to)};
    else if (tried)
        *tried = (tried_range){repeat, from, to};
}

/* Goes on after the repeat of the newest frame, from this place. */
RX_INLINE bool leave_repeat(machine *m, uint32_t at)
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
RX_INLINE bool stop_before(machine *m, uint32_t end)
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
RX_INLINE bool give_up_lazy(machine *m, uint32_t at)
{
    const frame *f = m->top--;
    note_tried(tried_after(m, f->step, f->empty_rounds), f->step, f->from, at);
    return false;
}

/* Finds the first place from the frame's on at which a lazy repeat can stop. */
RX_INLINE bool stop_after(machine *m, bool must_advance)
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
RX_INLINE uint32_t pass_and_mark(machine *m, const rx_operation *repeat, uint32_t at,
                                 uint32_t *seen)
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
static inline uint32_t pass_rest(rx_pattern_search *search, const rx_class *class, uint32_t at)
{
    if (search->rest.class != class || at < search->rest.from || at > search->rest.to)
        search->rest = (rx_known_run){class, at, rx_pass_all(class, search->text, at)};
    return search->rest.to;
}

/* Has a greedy repeat take as many more characters as it can, and at most `count`. */
RX_INLINE bool take_most(machine *m, tried_range *tried, uint32_t count)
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

RX_INLINE bool do_repeat(machine *m)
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

#endif
