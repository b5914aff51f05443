/* How an attempt enters and leaves atomic groups and look-arounds, and what it does at a place that
 * the memo has seen. */
#ifndef RX_BACKTRACK_GROUPS_H
#define RX_BACKTRACK_GROUPS_H

#include "backtrack/machine.h"

/* ---- Atomic groups and look-arounds ---- */

/* Drops the choices within the innermost group, and returns its frame. The memo learns that the
 * places on the way lead out of the group; an enclosing group may have more to tell it. */
RX_INLINE frame close_scope(machine *m)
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

RX_INLINE bool leave_look(machine *m, const frame *scope, bool has_matched)
{
    uint32_t trail = has_matched ? m->trail : scope->trail;
    restore(m, scope, scope->at);
    m->trail = trail;
    m->step = scope->step;
    return go_on(m, has_matched != scope->step->negative);
}

RX_INLINE bool do_close(machine *m)
{
    if (m->step->behind && m->at != m->owner->stack.items[m->scope].at)
        return false;
    frame scope = close_scope(m);
    return scope.step->op == RX_DO_LOOK ? leave_look(m, &scope, true) : go_on(m, true);
}

/* Runs the body of a look-behind from `count` characters back. */
RX_INLINE bool try_behind(machine *m, const frame *scope)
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
static inline void forget_behind(const rx_pattern_search *search, const rx_operation *look,
                                 uint32_t at)
{
    size_t reach = (size_t)look->most * LONGEST_CHARACTER;
    for (uint32_t row = look->row; row < look->end_row; row++)
        rx_marks_fill(&search->memo, row, at - RX_MIN(at, reach),
                      RX_MIN(at + reach, search->text.size) + 1, false);
}

RX_INLINE bool do_open(machine *m)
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
RX_INLINE bool resume_scope(machine *m)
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

RX_INLINE bool is_memoized(const machine *m, const rx_operation *step)
{
    return m->has_memo && step->row != RX_NO_ROW;
}

/* Whether the way from a place that has been visited left its group. */
RX_INLINE bool has_left_scope(const machine *m, const rx_operation *step, uint32_t row, uint32_t at)
{
    return step->depth > 0 && rx_marks_has(&m->search->memo, row + 1, at);
}

/* Does what was done the first time at a place that has been visited: it leaves the same groups,
 * and then fails, unless the last of them is a look-around. */
RX_INLINE bool replay(machine *m, const rx_operation *step, uint32_t row, uint32_t at)
{
    for (uint32_t k = 1; k <= step->depth && rx_marks_has(&m->search->memo, row + k, at); k++) {
        frame scope = close_scope(m);
        if (scope.step->op == RX_DO_LOOK)
            return leave_look(m, &scope, true);
    }
    return false;
}

RX_INLINE uint32_t row_here(const machine *m)
{
    return m->step->row + empty_rounds(m) * (m->step->depth + 1U);
}

/* Marks this operation at this place. False if it has been here before. */
RX_INLINE bool is_first_visit(machine *m)
{
    if (rx_marks_visit(&m->search->memo, row_here(m), m->at))
        return false;
    if (m->step->depth > 0)
        push(m, PATH, m->step, m->at, row_here(m));
    return true;
}

RX_INLINE bool marks_each_place(const machine *m, const rx_operation *repeat)
{
    return is_memoized(m, repeat) && repeat->most == RX_UNBOUNDED;
}

#endif
