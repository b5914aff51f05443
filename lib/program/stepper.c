#include "program/stepper.h"

#include <stdlib.h>
#include <string.h>

/* What a mark holds, if its stamp is that of this step. */
typedef struct rx_visit {
    uint32_t stamp;
    rx_guard_id guard;
} rx_visit;

/* A way that a thread has yet to try. With RESTORE in `at`, a tag and the value to put back. */
typedef struct way {
    uint32_t at, idle;
    rx_guard_id guard;
} way;

#define RESTORE UINT32_C(0x80000000)

enum { WAY_WORDS = sizeof(way) / sizeof(uint32_t), NOT_BEHIND = -1 };

/* One step. All its guards are on the text after the symbol. */
typedef struct pass {
    rx_stepper *stepper;
    const rx_program *program;
    const rx_instruction *code;
    rx_guards *guards;
    unsigned symbol;
    uint32_t here;
    int64_t behind;  /* the look-behind whose threads are moving, or NOT_BEHIND */
    uint32_t width;  /* of those threads */
    bool heeds_tags; /* rather than pass them by */
    bool fits;       /* memory has not run out */
} pass;

static bool reads(const pass *p, const rx_instruction *step)
{
    if (p->symbol == RX_END_OF_TEXT)
        return false;
    bool inside = rx_byteset_has(step->bytes, p->symbol);
    rx_byteset_keep(&p->stepper->alike, step->bytes, inside);
    return inside;
}

/* The two ways on from a choice, the preferred first. Returns false if there is only that one. */
static bool ways_from(const rx_instruction *step, uint32_t *idle, uint32_t *first, uint32_t *second)
{
    if (step->opcode == RX_OP_AGAIN && *idle > 0) {
        --*idle;
        *first = step->other;
        return false;
    }
    *first = step->lazy ? step->other : step->next;
    *second = step->lazy ? step->next : step->other;
    return true;
}

/* ---- Guards ---- */

static rx_guard_id succeeds(const pass *p, uint32_t at, uint32_t idle, uint32_t scope);

static bool ends_scope(const rx_instruction *step, uint32_t scope)
{
    return step->opcode == RX_OP_MATCH || (step->opcode == RX_OP_CLOSE && step->depth == scope);
}

static rx_guard_id look_holds(const pass *p, const rx_instruction *look)
{
    rx_guard_id matches = look->opcode == RX_OP_AHEAD
                              ? succeeds(p, look->other, 0, 0)
                              : p->stepper->behind_values.items[look->other];
    return look->negative ? rx_not(p->guards, matches) : matches;
}

static rx_guard_id choice_succeeds(const pass *p, const rx_instruction *step, uint32_t idle,
                                   uint32_t scope)
{
    uint32_t first;
    uint32_t second;
    if (!ways_from(step, &idle, &first, &second))
        return succeeds(p, first, idle, scope);
    /* In a group inside the scope, a first choice that leaves the group bars the second. */
    rx_guard_id commits = succeeds(p, first, idle, step->depth);
    rx_guard_id by_first = step->depth == scope ? RX_ALWAYS : succeeds(p, first, idle, scope);
    if (commits == RX_ALWAYS)
        return by_first;
    return rx_choose(p->guards, commits, by_first, succeeds(p, second, idle, scope));
}

static rx_guard_id instruction_succeeds(const pass *p, const rx_instruction *step, uint32_t idle,
                                        uint32_t scope)
{
    switch ((rx_opcode)step->opcode) {
    case RX_OP_BYTE:
        if (!reads(p, step))
            return RX_NEVER;
        return ends_scope(&p->code[step->next], scope)
                   ? RX_ALWAYS
                   : rx_ask(p->guards, step->next, scope, rx_reach_at(p->program, step->next));
    case RX_OP_SPLIT:
    case RX_OP_AGAIN: return choice_succeeds(p, step, idle, scope);
    case RX_OP_AHEAD:
    case RX_OP_BEHIND: {
        rx_guard_id holds = look_holds(p, step);
        return holds == RX_NEVER ? RX_NEVER
                                 : rx_both(p->guards, holds, succeeds(p, step->next, idle, scope));
    }
    default: return succeeds(p, step->next, idle + (step->opcode == RX_OP_ROUND), scope);
    }
}

/* The guard under which the text, from the symbol on, takes `at` to the end of a scope. */
static rx_guard_id succeeds(const pass *p, uint32_t at, uint32_t idle, uint32_t scope)
{
    const rx_instruction *step = &p->code[at];
    if (ends_scope(step, scope))
        return RX_ALWAYS;
    rx_visit *answer = &p->stepper->answers.items[rx_mark_of(step, idle, scope)];
    if (answer->stamp == p->stepper->stamp)
        return answer->guard;
    if (!rx_guards_descend(p->guards))
        return RX_NEVER;
    p->stepper->work++;
    *answer = (rx_visit){p->stepper->stamp, instruction_succeeds(p, step, idle, scope)};
    rx_guards_ascend(p->guards);
    return answer->guard;
}

/* What is left of a guard from before the symbol. */
static rx_guard_id derivative(const pass *p, rx_guard_id guard)
{
    rx_guards *all = p->guards;
    if (guard <= RX_ALWAYS)
        return guard;
    rx_decision asked = *rx_decision_of(all, guard);
    if (asked.stamp == all->stamp)
        return asked.result;
    if (!rx_guards_descend(all))
        return RX_NEVER;
    rx_guard_id answer = succeeds(p, asked.instruction, 0, asked.scope);
    rx_guard_id yes = answer == RX_NEVER ? RX_NEVER : derivative(p, asked.yes);
    rx_guard_id no = answer == RX_ALWAYS ? RX_NEVER : derivative(p, asked.no);
    rx_guard_id result = rx_choose(all, answer, yes, no);
    rx_guards_ascend(all);
    rx_decision_of(all, guard)->stamp = all->stamp;
    rx_decision_of(all, guard)->result = result;
    return result;
}

/* ---- Threads ---- */

/* A thread is of use only in a case that the better ones at its place have not covered. */
static inline bool is_uncovered(const pass *p, rx_visit *visit, rx_guard_id guard)
{
    rx_guard_id covered = visit->stamp == p->stepper->stamp ? visit->guard : RX_NEVER;
    *visit = (rx_visit){p->stepper->stamp, rx_either(p->guards, covered, guard)};
    p->stepper->work++;
    return visit->guard != covered;
}

static void stack_way(pass *p, way later)
{
    rx_words *stack = &p->stepper->stack;
    if (!RX_RESERVE(stack, stack->count + WAY_WORDS)) {
        p->fits = false;
        return;
    }
    memcpy(stack->items + stack->count, &later, sizeof later);
    stack->count += WAY_WORDS;
}

static void report(const pass *p, uint32_t at, bool passed, uint32_t *thread)
{
    if (p->stepper->watch && p->behind == NOT_BEHIND)
        p->stepper->watch(p->stepper->watcher, at, passed, thread + RX_THREAD_TAGS);
}

/* Appends the thread in hand to the next configuration. */
static uint32_t *add_thread(pass *p, uint32_t at, rx_guard_id guard)
{
    rx_words *next = &p->stepper->next;
    if (!RX_RESERVE(next, next->count + p->width)) {
        p->fits = false;
        return p->stepper->row.items;
    }
    uint32_t *added =
        memcpy(next->items + next->count, p->stepper->row.items, p->width * sizeof *next->items);
    added[RX_THREAD_AT] = at;
    added[RX_THREAD_GUARD] = guard;
    next->count += p->width;
    p->stepper->work += p->width;
    return added;
}

static void reach_byte(pass *p, way w)
{
    const rx_instruction *step = &p->code[w.at];
    if (!reads(p, step)) {
        report(p, w.at, false, p->stepper->row.items);
        return;
    }
    const rx_instruction *after = &p->code[step->next];
    if (!is_uncovered(p, &p->stepper->arrivals.items[after->first_mark], w.guard))
        return;
    report(p, w.at, true, add_thread(p, step->next, w.guard));
    p->stepper->certain = p->behind == NOT_BEHIND && after->matches_all && w.guard == RX_ALWAYS;
}

static void reach_match(pass *p, way w)
{
    if (p->behind != NOT_BEHIND) {
        uint32_t *value = &p->stepper->behind_values.items[p->behind];
        *value = rx_either(p->guards, *value, w.guard);
    } else if (p->symbol == RX_END_OF_TEXT) {
        add_thread(p, w.at, w.guard);
        p->stepper->certain = true;
    }
}

/* Returns the preferred way, and stacks the other. */
static way pass_choice(pass *p, way w)
{
    const rx_instruction *step = &p->code[w.at];
    way second = w;
    if (!ways_from(step, &w.idle, &w.at, &second.at))
        return w;
    if (step->depth > 0)
        second.guard =
            rx_choose(p->guards, succeeds(p, w.at, w.idle, step->depth), RX_NEVER, w.guard);
    if (second.guard != RX_NEVER)
        stack_way(p, second);
    return w;
}

/* Follows the preferred path as far as the symbol. */
static void follow(pass *p, way w)
{
    uint32_t *tags = p->stepper->row.items + RX_THREAD_TAGS;
    for (;;) {
        const rx_instruction *step = &p->code[w.at];
        if (!is_uncovered(p, &p->stepper->visits.items[rx_mark_of(step, w.idle, 0)], w.guard))
            return;
        switch ((rx_opcode)step->opcode) {
        case RX_OP_MATCH: reach_match(p, w); return;
        case RX_OP_BYTE: reach_byte(p, w); return;
        case RX_OP_SPLIT:
        case RX_OP_AGAIN: w = pass_choice(p, w); continue;
        case RX_OP_TAG:
            if (p->heeds_tags) {
                stack_way(p, (way){RESTORE | step->other, .guard = tags[step->other]});
                tags[step->other] = p->here;
            }
            break;
        case RX_OP_ROUND: w.idle++; break;
        case RX_OP_AHEAD:
        case RX_OP_BEHIND:
            w.guard = rx_both(p->guards, w.guard, look_holds(p, step));
            if (w.guard == RX_NEVER) {
                report(p, w.at, false, p->stepper->row.items);
                return;
            }
            break;
        case RX_OP_CLOSE: break;
        }
        w.at = step->next;
    }
}

/* Takes one thread along all its paths. Once some thread is certain, no later one can win. */
static void move_thread(pass *p, const uint32_t *thread)
{
    rx_stepper *s = p->stepper;
    way w = {thread[RX_THREAD_AT], 0, derivative(p, thread[RX_THREAD_GUARD])};
    if (w.guard == RX_NEVER)
        return;
    memcpy(s->row.items, thread, p->width * sizeof *thread);
    s->stack.count = 0;
    follow(p, w);
    while (s->stack.count > 0 && !s->certain && p->guards->status == RELEX_OK) {
        s->stack.count -= WAY_WORDS;
        memcpy(&w, s->stack.items + s->stack.count, sizeof w);
        if (w.at & RESTORE)
            s->row.items[RX_THREAD_TAGS + (w.at & ~RESTORE)] = w.guard;
        else
            follow(p, w);
    }
}

static int by_instruction(const void *left, const void *right)
{
    uint32_t a = ((const uint32_t *)left)[RX_THREAD_AT];
    uint32_t b = ((const uint32_t *)right)[RX_THREAD_AT];
    return (a > b) - (a < b);
}

/* Gives the threads from `first` on, whose order is of no account, their one canonical form. */
static void sort_threads(const pass *p, size_t first)
{
    rx_words *next = &p->stepper->next;
    uint32_t *kept = next->items + first;
    const uint32_t *end = next->items + next->count;
    if (next->count - first > p->width)
        qsort(kept, (next->count - first) / p->width, p->width * sizeof *kept, by_instruction);
    for (const uint32_t *thread = kept; thread < end; thread += p->width) {
        if (thread + p->width < end && thread[p->width] == thread[RX_THREAD_AT])
            continue;
        memmove(kept, thread, p->width * sizeof *kept);
        kept[RX_THREAD_GUARD] =
            p->stepper->arrivals.items[p->code[kept[RX_THREAD_AT]].first_mark].guard;
        kept += p->width;
    }
    next->count = (size_t)(kept - next->items);
}

/* Drops the threads that one in an absorbing loop makes needless: it can only do so for those after
 * it. Sorted threads begin with those furthest on, so that is most of them. */
static void drop_absorbed(const pass *p, size_t first)
{
    rx_words *next = &p->stepper->next;
    uint32_t *kept = next->items + first;
    uint32_t highest = RX_UNSET;
    for (const uint32_t *thread = kept; thread < next->items + next->count; thread += p->width) {
        const rx_instruction *step = &p->code[thread[RX_THREAD_AT]];
        bool is_last = thread + p->width == next->items + next->count;
        if (thread[RX_THREAD_AT] > highest && !(is_last && p->stepper->certain))
            continue;
        if (step->absorbs && thread[RX_THREAD_GUARD] == RX_ALWAYS)
            highest = RX_MIN(highest, rx_absorbs_above(p->program, step));
        if (kept != thread)
            memcpy(kept, thread, p->width * sizeof *kept);
        kept += p->width;
    }
    next->count = (size_t)(kept - next->items);
}

/* ---- Look-behinds ---- */

static rx_reach reach_of(const rx_machine *machine, const uint32_t *configuration, size_t size)
{
    rx_reach all = {0};
    for (size_t at = configuration[RX_HEADER_FIRST_THREAD]; at < size;
         at += rx_thread_words(machine)) {
        const uint32_t *thread = configuration + at;
        all = rx_reach_union(all, rx_reach_at(machine->program, thread[RX_THREAD_AT]));
        all = rx_reach_union(all, rx_guard_reach(&machine->guards, thread[RX_THREAD_GUARD]));
    }
    return all;
}

/* Finds which look-behinds match up to here. Each that may soon be asked starts a thread here. */
static void move_behinds(pass *p, const uint32_t *from, rx_reach reach)
{
    const uint32_t *thread = from + RX_HEADER_WORDS;
    const uint32_t *end = from + from[RX_HEADER_FIRST_THREAD];
    p->width = RX_BEHIND_WORDS;
    for (uint32_t number = 0; number < p->program->behinds.count; number++) {
        const rx_behind *behind = &p->program->behinds.items[number];
        size_t first = p->stepper->next.count;
        p->behind = number;
        p->stepper->behind_values.items[number] = RX_NEVER;
        for (; thread < end && thread[RX_THREAD_TAGS] == number; thread += RX_BEHIND_WORDS)
            move_thread(p, thread);
        if (behind->nested || (reach.soon & rx_behind_bit(number)))
            move_thread(p, (uint32_t[]){behind->entry, RX_ALWAYS, number});
        sort_threads(p, first);
    }
}

/* Drops the threads of look-behinds that no thread of the pattern can ask about in time. */
static void prune_behinds(const rx_machine *machine, rx_words *next)
{
    uint32_t *first_thread = next->items + next->items[RX_HEADER_FIRST_THREAD];
    uint32_t *kept = next->items + RX_HEADER_WORDS;
    if (kept == first_thread)
        return;
    rx_reach reach = reach_of(machine, next->items, next->count);
    for (const uint32_t *thread = kept; thread < first_thread; thread += RX_BEHIND_WORDS) {
        const rx_behind *behind = &machine->program->behinds.items[thread[RX_THREAD_TAGS]];
        uint32_t asked = thread[RX_THREAD_AT] == behind->match ? reach.now : reach.soon;
        if (behind->nested || (asked & rx_behind_bit(thread[RX_THREAD_TAGS]))) {
            memmove(kept, thread, RX_BEHIND_WORDS * sizeof *kept);
            kept += RX_BEHIND_WORDS;
        }
    }
    size_t rest = next->count - next->items[RX_HEADER_FIRST_THREAD];
    memmove(kept, first_thread, rest * sizeof *kept);
    next->items[RX_HEADER_FIRST_THREAD] = (uint32_t)(kept - next->items);
    next->count = next->items[RX_HEADER_FIRST_THREAD] + rest;
}

/* ---- Steps ---- */

/* Gives the step a stamp that no mark has. */
static bool prepare_marks(rx_stepper *s, const rx_program *program)
{
    if (++s->stamp != 0 && program->mark_count <= s->visits.count)
        return true;
    size_t count = RX_MAX(program->mark_count, s->visits.count);
    s->visits.count = 0;
    if (!RX_RESERVE(&s->visits, count) || !RX_RESERVE(&s->answers, count) ||
        !RX_RESERVE(&s->arrivals, count))
        return false;
    memset(s->visits.items, 0, count * sizeof(rx_visit));
    memset(s->answers.items, 0, count * sizeof(rx_visit));
    memset(s->arrivals.items, 0, count * sizeof(rx_visit));
    s->visits.count = count;
    s->stamp = 1;
    return true;
}

static bool open_configuration(rx_stepper *s, const rx_machine *machine, uint32_t mode)
{
    if (!RX_RESERVE(&s->next, RX_HEADER_WORDS + rx_thread_words(machine)))
        return false;
    s->next.items[RX_HEADER_MODE] = mode;
    s->next.count = s->next.items[RX_HEADER_FIRST_THREAD] = RX_HEADER_WORDS;
    s->certain = false;
    return true;
}

relex_status rx_stepper_start(rx_stepper *stepper, const rx_machine *machine)
{
    if (!open_configuration(stepper, machine, 0))
        return RELEX_ERROR_MEMORY;
    uint32_t *thread = stepper->next.items + RX_HEADER_WORDS;
    thread[RX_THREAD_AT] = machine->program->entry;
    thread[RX_THREAD_GUARD] = RX_ALWAYS;
    for (uint32_t tag = 0; tag < machine->tag_count; tag++)
        thread[RX_THREAD_TAGS + tag] = RX_UNSET;
    stepper->next.count += rx_thread_words(machine);
    return RELEX_OK;
}

relex_status rx_step(rx_stepper *stepper, rx_machine *machine, const uint32_t *from, size_t size,
                     unsigned symbol, uint32_t here)
{
    const rx_program *program = machine->program;
    uint32_t width = rx_thread_words(machine);
    if (!prepare_marks(stepper, program) || !RX_RESERVE(&stepper->row, width + 1) ||
        !RX_RESERVE(&stepper->behind_values, program->behinds.count) ||
        !open_configuration(stepper, machine, from[RX_HEADER_MODE]))
        return RELEX_ERROR_MEMORY;
    pass p = {stepper, program, program->code.items, &machine->guards, symbol, here, .fits = true};
    stepper->alike = rx_all_bytes();
    rx_guards_begin_pass(p.guards);
    if (program->behinds.count > 0)
        move_behinds(&p, from, reach_of(machine, from, size));

    size_t first = stepper->next.items[RX_HEADER_FIRST_THREAD] = (uint32_t)stepper->next.count;
    p.behind = NOT_BEHIND;
    p.width = width;
    p.heeds_tags = machine->tag_count == program->tag_count;
    for (size_t at = from[RX_HEADER_FIRST_THREAD]; at < size && !stepper->certain; at += width)
        move_thread(&p, from + at);
    if (!p.fits)
        return RELEX_ERROR_MEMORY;
    if (machine->tag_count == 0 && !stepper->certain)
        sort_threads(&p, first);
    drop_absorbed(&p, first);
    prune_behinds(machine, &stepper->next);
    return p.guards->status;
}

relex_status rx_machine_compact(rx_machine *machine, rx_words *configuration)
{
    rx_guards old = machine->guards;
    machine->guards = (rx_guards){0};
    rx_guards_begin_pass(&old);
    uint32_t first_thread = configuration->items[RX_HEADER_FIRST_THREAD];
    for (size_t at = RX_HEADER_WORDS; at < configuration->count;
         at += at < first_thread ? RX_BEHIND_WORDS : rx_thread_words(machine)) {
        uint32_t *guard = configuration->items + at + RX_THREAD_GUARD;
        *guard = rx_guard_copy(&machine->guards, &old, *guard);
    }
    rx_guards_free(&old);
    return machine->guards.status;
}

void rx_stepper_free(rx_stepper *stepper)
{
    free(stepper->next.items);
    free(stepper->visits.items);
    free(stepper->answers.items);
    free(stepper->arrivals.items);
    free(stepper->stack.items);
    free(stepper->row.items);
    free(stepper->behind_values.items);
    *stepper = (rx_stepper){0};
}
