#include "program/explorer.h"

#include <stdlib.h>
#include <string.h>

static void count_memory(rx_explorer *x, rx_workbench *bench)
{
    bench->bytes -= x->bytes;
    x->bytes = rx_interner_bytes(&x->configurations) + rx_interner_bytes(&x->move_lists) +
               x->states.capacity * sizeof *x->states.items +
               x->edges.capacity * sizeof *x->edges.items + rx_guards_bytes(&x->machine.guards);
    bench->bytes += x->bytes;
}

/* Whether the text is known to match, the threads agree on every tag, and none has a tag ahead. */
static bool is_settled(const rx_machine *machine, const rx_words *next)
{
    uint32_t mode = next->items[RX_HEADER_MODE];
    const uint32_t *first = next->items + next->items[RX_HEADER_FIRST_THREAD];
    for (const uint32_t *thread = first; thread < next->items + next->count;
         thread += rx_thread_words(machine))
        if (thread[RX_THREAD_AT] >= machine->program->untagged_below ||
            memcmp(thread + RX_THREAD_TAGS, first + RX_THREAD_TAGS,
                   machine->tag_count * sizeof *thread) != 0)
            return false;
    return mode == RX_RUN_TRUSTING || mode == RX_RUN_MAY_CUT;
}

/* The state of the stepper's configuration. */
static relex_status find_state(rx_explorer *x, rx_workbench *bench, bool may_add, uint32_t *state)
{
    const rx_words *next = &bench->stepper.next;
    size_t size = next->count * sizeof *next->items;
    if (may_add && !RX_RESERVE(&x->states, x->states.count + 1))
        return RELEX_ERROR_MEMORY;
    uint32_t id = may_add ? rx_intern(&x->configurations, next->items, size)
                          : rx_interner_find(&x->configurations, next->items, size);
    if (id == x->states.count) {
        x->states.items[x->states.count++] =
            (rx_explored_state){.settled = is_settled(&x->machine, next)};
        bench->states_made++;
    }
    *state = id == RX_NO_ID ? RX_STATE_UNKNOWN : RX_STATE_FIRST + id;
    return id == RX_NO_ID && may_add ? RELEX_ERROR_MEMORY : RELEX_OK;
}

relex_status rx_explorer_start(rx_explorer *explorer, rx_workbench *bench, rx_run_mode mode,
                               uint32_t *state)
{
    *state = explorer->start[mode];
    if (*state != 0)
        return RELEX_OK;
    relex_status status = rx_stepper_start(&bench->stepper, &explorer->machine);
    if (status != RELEX_OK)
        return status;
    uint32_t *words = bench->stepper.next.items;
    words[RX_HEADER_MODE] = mode;
    for (uint32_t tag = 0; tag < explorer->machine.tag_count; tag++)
        words[RX_HEADER_WORDS + RX_THREAD_TAGS + tag] = tag + 1;
    explorer->register_count = RX_MAX(explorer->register_count, explorer->machine.tag_count + 1);
    status = find_state(explorer, bench, true, state);
    if (status == RELEX_OK)
        explorer->start[mode] = *state;
    count_memory(explorer, bench);
    return status;
}

/* ---- Tags ---- */

/* Cuts the first thread in a lazy loop that comes after one in another loop, and all the rest. */
static void speculate(const rx_machine *machine, rx_words *next)
{
    uint32_t looping = RX_UNSET;
    for (size_t at = next->items[RX_HEADER_FIRST_THREAD]; at < next->count;
         at += rx_thread_words(machine)) {
        uint32_t instruction = next->items[at + RX_THREAD_AT];
        const rx_instruction *step = &machine->program->code.items[instruction];
        if (step->lazy && looping != RX_UNSET && looping != instruction) {
            next->count = at;
            next->items[RX_HEADER_MODE] = RX_RUN_HAS_CUT;
        }
        if (step->ends_round || step->counts)
            looping = instruction;
    }
}

static void update_mode(const rx_machine *machine, rx_stepper *stepper)
{
    uint32_t *mode = &stepper->next.items[RX_HEADER_MODE];
    if (stepper->certain)
        *mode = RX_RUN_TRUSTING;
    else if (*mode == RX_RUN_MAY_CUT || *mode == RX_RUN_HAS_CUT)
        speculate(machine, &stepper->next);
}

/* Gives one tag of the threads its canonical registers, and lists the moves that fill them. */
static bool assign_registers(rx_explorer *x, rx_workbench *bench, uint32_t tag)
{
    rx_words *next = &bench->stepper.next;
    uint32_t *renamed = bench->renamed.items;
    size_t first_move = bench->moves.count;
    uint32_t fresh = 1 + tag;
    bool fits = true;
    for (size_t at = next->items[RX_HEADER_FIRST_THREAD]; fits && at < next->count;
         at += rx_thread_words(&x->machine)) {
        uint32_t *value = &next->items[at + RX_THREAD_TAGS + tag];
        if (renamed[*value] == 0 && (fits = RX_PUSH(&bench->moves, (rx_move){fresh, *value}))) {
            renamed[*value] = fresh + 1;
            fresh += x->machine.tag_count;
        }
        *value = renamed[*value] - 1;
    }
    size_t kept = first_move;
    for (size_t i = first_move; i < bench->moves.count; i++) {
        rx_move move = bench->moves.items[i];
        renamed[move.from] = 0;
        x->register_count = RX_MAX(x->register_count, move.to + 1);
        if (move.to != move.from)
            bench->moves.items[kept++] = move;
    }
    bench->moves.count = kept;
    return fits;
}

static bool assign_all_registers(rx_explorer *x, rx_workbench *bench)
{
    if (!RX_RESERVE(&bench->renamed, x->register_count))
        return false;
    while (bench->renamed.count < x->register_count)
        bench->renamed.items[bench->renamed.count++] = 0;
    for (uint32_t tag = 0; tag < x->machine.tag_count; tag++)
        if (!assign_registers(x, bench, tag))
            return false;
    return true;
}

/* ---- Edges ---- */

/* Where the stepper's last step leads. It leaves the moves on the bench. */
static relex_status find_target(rx_explorer *x, rx_workbench *bench, bool at_end, bool may_add,
                                uint32_t *target)
{
    rx_stepper *stepper = &bench->stepper;
    bench->moves.count = 0;
    *target = rx_has_threads(&stepper->next) ? RX_STATE_DONE : RX_STATE_FAILED;
    if (*target == RX_STATE_FAILED)
        return RELEX_OK;
    if (x->machine.tag_count == 0)
        return stepper->certain ? RELEX_OK : find_state(x, bench, may_add, target);
    update_mode(&x->machine, stepper);
    if (!assign_all_registers(x, bench))
        return RELEX_ERROR_MEMORY;
    return at_end ? RELEX_OK : find_state(x, bench, may_add, target);
}

static relex_status keep_edge(rx_explorer *x, rx_workbench *bench, uint32_t state,
                              rx_explored_edge *edge)
{
    if (bench->moves.count > 0) {
        uint32_t list =
            rx_intern(&x->move_lists, bench->moves.items, bench->moves.count * sizeof(rx_move));
        if (list == RX_NO_ID)
            return RELEX_ERROR_MEMORY;
        edge->moves = list + 1;
    }
    if (edge->bytes) {
        uint32_t set = rx_intern(&bench->byte_sets, edge->bytes, sizeof *edge->bytes);
        if (set == RX_NO_ID)
            return RELEX_ERROR_MEMORY;
        edge->bytes = bench->byte_sets.keys.items[set].bytes;
    }
    if (!RX_PUSH(&x->edges, *edge))
        return RELEX_ERROR_MEMORY;

    /* It goes last, since the edges that are met first tend to be the busiest. */
    rx_explored_state *owner = &x->states.items[state - RX_STATE_FIRST];
    uint32_t *link = edge->bytes ? &owner->first_edge : &owner->end_edge;
    while (*link != 0)
        link = &x->edges.items[*link - 1].sibling;
    *link = (uint32_t)x->edges.count;
    return RELEX_OK;
}

relex_status rx_explorer_make(rx_explorer *explorer, rx_workbench *bench, uint32_t state,
                              unsigned symbol, bool may_add, rx_explored_edge *edge)
{
    bool at_end = symbol == RX_END_OF_TEXT;
    *edge = (rx_explored_edge){.bytes = at_end ? NULL : &bench->stepper.alike};
    size_t size;
    const uint32_t *from = rx_explorer_configuration(explorer, state, &size);
    relex_status status = rx_step(&bench->stepper, &explorer->machine, from, size, symbol, RX_HERE);
    if (status == RELEX_OK)
        status = find_target(explorer, bench, at_end, may_add, &edge->target);
    if (status == RELEX_OK && edge->target != RX_STATE_UNKNOWN)
        status = keep_edge(explorer, bench, state, edge);
    count_memory(explorer, bench);
    return status;
}

/* ---- Forgetting ---- */

static void forget_states(rx_explorer *x)
{
    rx_interner_free(&x->configurations);
    rx_interner_free(&x->move_lists);
    free(x->states.items);
    free(x->edges.items);
    *x = (rx_explorer){.machine = x->machine, .bytes = x->bytes};
}

void rx_explorer_clear(rx_explorer *explorer, rx_workbench *bench)
{
    forget_states(explorer);
    rx_guards_free(&explorer->machine.guards);
    count_memory(explorer, bench);
}

relex_status rx_explorer_keep_only(rx_explorer *explorer, rx_workbench *bench, uint32_t *state)
{
    rx_words *kept = &bench->stepper.next;
    size_t size;
    const uint32_t *words = rx_explorer_configuration(explorer, *state, &size);
    relex_status status = RELEX_ERROR_MEMORY;
    if (RX_RESERVE(kept, size)) {
        memcpy(kept->items, words, size * sizeof *words);
        kept->count = size;
        forget_states(explorer);
        status = rx_machine_compact(&explorer->machine, kept);
    }
    if (status == RELEX_OK)
        status = find_state(explorer, bench, true, state);
    if (status != RELEX_OK)
        rx_explorer_clear(explorer, bench);
    count_memory(explorer, bench);
    return status;
}

void rx_workbench_clear(rx_workbench *bench)
{
    rx_interner_free(&bench->byte_sets);
}

void rx_workbench_free(rx_workbench *bench)
{
    rx_workbench_clear(bench);
    rx_stepper_free(&bench->stepper);
    free(bench->moves.items);
    free(bench->renamed.items);
}
