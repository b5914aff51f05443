/* Each operation is a function that moves the machine on, or returns false. After a failure, the
 * newest frame of the stack tells what to try next.
 *
 * The whole is compiled twice, with and without the memo, so that the usual case pays nothing for
 * it. That is why the functions are forced inline. */
#include "backtrack/attempt.h"

#include "backtrack/repeats.h"

RX_INLINE bool do_split(machine *m)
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

RX_INLINE bool do_again(machine *m)
{
    bool was_empty = empty_rounds(m) > 0;
    m->rounds -= was_empty;
    m->step = m->code + (was_empty ? m->step->other : m->step->next);
    return true;
}

RX_INLINE bool is_at(const machine *m, rx_position_test test)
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

RX_INLINE bool do_test(machine *m)
{
    const rx_operation *step = m->step;
    bool is_boundary = step->op == RX_DO_BOUNDARY;
    bool before =
        (is_boundary || step->behind) && rx_character_before_in(step->class, m->text, m->at);
    bool after = !step->behind && rx_character_in(step->class, m->text, m->at) > 0;
    return go_on(m, (before != after) != step->negative);
}

RX_INLINE bool do_read(machine *m, uint32_t size)
{
    m->at += size;
    return go_on(m, size > 0);
}

RX_INLINE bool resume(machine *m)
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
RX_INLINE uint32_t start_after(machine *m, uint32_t failed)
{
    const rx_bytecode *pattern = m->search->pattern;
    uint32_t at =
        pattern->leading_run ? rx_pass_all(pattern->leading_run, m->text, failed) : failed;
    return rx_next_start(pattern, m->text, at + 1);
}

RX_INLINE rx_attempt_outcome run(machine *m)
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

RX_INLINE rx_attempt_outcome attempt(rx_backtracker *b, rx_pattern_search *search,
                                     uint32_t last_start, bool has_memo)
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
