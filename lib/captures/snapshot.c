/* Texts show only some edges of a state, so a snapshot first completes each row. It then numbers
 * the states breadth first, finds the classes of bytes, and takes the shortcuts. */
#include "captures/snapshot.h"

#include "captures/interpreter.h"
#include "captures/shortcuts.h"

#include <stdlib.h>

enum { MOST_WHOLE_STATES = 4096, FIRST_NON_ASCII = 0x80 };

typedef struct builder {
    rx_tagged *tagged;
    rx_explorer *explorer;
    rx_workbench *bench;
    uint64_t last_work;  /* that the stepper may reach */
    rx_words explored;   /* [state]: its number in the explorer */
    rx_words number_of;  /* [explorer's state]: its number here, or 0 */
    rx_interner columns; /* the sets of bytes that have split the classes */
} builder;

/* Gives an explorer's state the next number, unless it has one. */
static relex_status meet(builder *b, uint32_t explored)
{
    while (b->number_of.count <= explored)
        if (!RX_PUSH(&b->number_of, 0))
            return RELEX_ERROR_MEMORY;
    if (explored < RX_STATE_FIRST || b->number_of.items[explored] != 0)
        return RELEX_OK;
    if (b->explored.count > (b->tagged->whole ? MOST_WHOLE_STATES : RX_MOST_TAGGED_STATES))
        return RELEX_ERROR_LIMIT;
    b->number_of.items[explored] = (uint32_t)b->explored.count;
    return RX_PUSH(&b->explored, explored) ? RELEX_OK : RELEX_ERROR_MEMORY;
}

static uint32_t number_of(const builder *b, uint32_t explored)
{
    return explored < RX_STATE_FIRST ? explored : b->number_of.items[explored];
}

/* Makes every edge that leads to a known state. Near a Unicode class, each first byte of UTF-8 has
 * a state of its own, so once one of those is unknown the others are not tried. */
static relex_status complete_row(builder *b, uint32_t state)
{
    rx_explored_edge edge;
    relex_status status =
        rx_explorer_follow(b->explorer, b->bench, state, RX_END_OF_TEXT, false, &edge);
    rx_byteset left = rx_all_bytes();
    for (unsigned byte = 0; status == RELEX_OK && byte < 256; byte = rx_byteset_next(&left, byte)) {
        status = rx_explorer_follow(b->explorer, b->bench, state, byte, b->tagged->whole, &edge);
        if (status != RELEX_OK || (edge.target == RX_STATE_UNKNOWN && byte >= FIRST_NON_ASCII))
            break;
        rx_byteset_keep(&left, edge.bytes, false);
    }
    return status == RELEX_OK && b->bench->stepper.work > b->last_work ? RELEX_ERROR_LIMIT : status;
}

static const rx_explored_edge *edge_after(const builder *b, uint32_t state,
                                          const rx_explored_edge *edge)
{
    uint32_t next =
        edge ? edge->sibling : b->explorer->states.items[state - RX_STATE_FIRST].first_edge;
    return next != 0 ? &b->explorer->edges.items[next - 1] : NULL;
}

static relex_status explore(builder *b)
{
    relex_status status = RELEX_OK;
    for (size_t i = RX_STATE_FIRST; status == RELEX_OK && i < b->explored.count; i++) {
        uint32_t state = b->explored.items[i];
        status = complete_row(b, state);
        for (const rx_explored_edge *edge = NULL;
             status == RELEX_OK && (edge = edge_after(b, state, edge));) {
            size_t known = b->columns.keys.count;
            uint32_t id = rx_intern(&b->columns, (const void *)&edge->bytes, sizeof(rx_byteset *));
            if (id == known)
                rx_classes_split(&b->tagged->classes, edge->bytes);
            status = id == RX_NO_ID ? RELEX_ERROR_MEMORY : meet(b, edge->target);
        }
    }
    return status;
}

static relex_status copy_moves(builder *b)
{
    rx_tagged *tagged = b->tagged;
    size_t lists = b->explorer->move_lists.keys.count;
    if (lists > RX_MOST_TAGGED_NUMBER)
        return RELEX_ERROR_LIMIT;
    for (uint32_t list = RX_NO_MOVES; list <= lists; list++) {
        size_t count;
        const rx_move *moves = rx_explorer_moves(b->explorer, list, &count);
        if (!RX_RESERVE(&tagged->moves, tagged->moves.count + count + 1) ||
            !RX_PUSH(&tagged->moves_end, (uint32_t)(tagged->moves.count + count)))
            return RELEX_ERROR_MEMORY;
        for (size_t i = 0; i < count; i++)
            tagged->moves.items[tagged->moves.count++] = moves[i];
    }
    return RELEX_OK;
}

static void copy_state(builder *b, uint32_t state, const uint8_t *sample_of_class)
{
    rx_tagged *tagged = b->tagged;
    uint32_t explored = b->explored.items[state];
    const rx_explored_edge *end = rx_explorer_find(b->explorer, explored, RX_END_OF_TEXT);
    if (end->target == RX_STATE_DONE)
        tagged->states.items[state].final_moves = (uint16_t)end->moves;
    for (uint32_t i = 0; i < tagged->classes.count; i++) {
        const rx_explored_edge *edge = rx_explorer_find(b->explorer, explored, sample_of_class[i]);
        rx_tagged_row(tagged, state)[i] =
            edge ? (rx_tagged_edge){(uint16_t)number_of(b, edge->target), (uint16_t)edge->moves, 0}
                 : (rx_tagged_edge){RX_STATE_UNKNOWN, RX_NO_MOVES, 0};
    }
}

static bool copy_states(builder *b)
{
    rx_tagged *tagged = b->tagged;
    uint8_t sample_of_class[256] = {0};
    for (unsigned byte = 0; byte < 256; byte++)
        sample_of_class[tagged->classes.of[byte]] = (uint8_t)byte;
    /* Where no newline can come, it may as well be a vertical tab, on which `.*` loops too. */
    if (b->explorer->machine.program->within_line) {
        uint8_t own_class = tagged->classes.of['\n'];
        tagged->classes.of['\n'] = tagged->classes.of['\v'];
        const uint8_t *other = memchr(tagged->classes.of, own_class, sizeof tagged->classes.of);
        sample_of_class[own_class] = other ? (uint8_t)(other - tagged->classes.of) : '\v';
    }

    size_t count = b->explored.count;
    if (!RX_RESERVE(&tagged->states, count) ||
        !RX_RESERVE(&tagged->edges, count * tagged->classes.count))
        return false;
    tagged->states.count = count;
    memset(tagged->edges.items, 0, RX_STATE_FIRST * tagged->classes.count * sizeof(rx_tagged_edge));
    for (uint32_t state = 0; state < count; state++) {
        tagged->states.items[state] = (rx_tagged_state){.final_moves = RX_NOT_FINAL};
        if (state >= RX_STATE_FIRST)
            copy_state(b, state, sample_of_class);
    }
    return true;
}

static relex_status find_start(builder *b, rx_run_mode mode, uint32_t *start)
{
    uint32_t explored = RX_STATE_UNKNOWN;
    relex_status status = RELEX_OK;
    if (b->tagged->whole || b->explorer->start[mode] != 0)
        status = rx_explorer_start(b->explorer, b->bench, mode, &explored);
    if (status == RELEX_OK)
        status = meet(b, explored);
    if (status == RELEX_OK)
        *start = number_of(b, explored);
    return status;
}

static relex_status fill(builder *b, rx_run_mode mode)
{
    rx_tagged *tagged = b->tagged;
    for (uint32_t state = 0; state < RX_STATE_FIRST; state++)
        if (!RX_PUSH(&b->explored, state))
            return RELEX_ERROR_MEMORY;
    relex_status status = find_start(b, mode, &tagged->start);
    if (status == RELEX_OK && rx_without_speculation(mode) != mode)
        status = find_start(b, rx_without_speculation(mode), &tagged->second_start);
    if (status == RELEX_OK)
        status = explore(b);
    if (status == RELEX_OK)
        status = copy_moves(b);
    if (status != RELEX_OK)
        return status;
    tagged->tag_count = b->explorer->machine.tag_count;
    tagged->register_count = RX_MAX(b->explorer->register_count, tagged->tag_count + 1);
    return copy_states(b) && rx_take_shortcuts(tagged, b->explorer, b->explored.items)
               ? rx_tagged_lay_out(tagged)
               : RELEX_ERROR_MEMORY;
}

static relex_status build(rx_tagged **result, builder *b, rx_run_mode mode, bool whole)
{
    *result = NULL;
    b->tagged = calloc(1, sizeof *b->tagged);
    if (!b->tagged)
        return RELEX_ERROR_MEMORY;
    atomic_init(&b->tagged->references, 1);
    b->tagged->whole = whole;
    b->tagged->classes.count = 1;
    relex_status status = fill(b, mode);
    if (status == RELEX_OK)
        *result = b->tagged;
    else
        rx_tagged_release(b->tagged);
    free(b->explored.items);
    free(b->number_of.items);
    rx_interner_free(&b->columns);
    return status;
}

relex_status rx_snapshot_visited(rx_tagged **tagged, rx_explorer *explorer, rx_workbench *bench,
                                 rx_run_mode mode)
{
    builder b = {.explorer = explorer, .bench = bench, .last_work = UINT64_MAX};
    return build(tagged, &b, mode, false);
}

relex_status rx_snapshot_whole(rx_tagged **tagged, const rx_program *program, rx_workbench *bench,
                               rx_run_mode mode, uint64_t most_work)
{
    rx_explorer explorer = {.machine = {.program = program, .tag_count = program->tag_count}};
    builder b = {
        .explorer = &explorer, .bench = bench, .last_work = bench->stepper.work + most_work};
    relex_status status = build(tagged, &b, mode, true);
    rx_explorer_clear(&explorer, bench);
    return status;
}
