#include "captures/abreast/abreast.h"

#include "captures/abreast/avx512.h"
#include "support/byte_masks.h"

#include <stdlib.h>

rx_abreast *rx_abreast_new(bool uses_wide_vectors)
{
    rx_abreast *room = aligned_alloc(_Alignof(rx_abreast), sizeof *room);
    if (room) {
        memset(room, 0, sizeof *room);
        room->uses_wide_vectors = uses_wide_vectors;
    }
    return room;
}

/* ---- Replaying ---- */

static inline void make_moves(const rx_tagged *tagged, uint8_t mark, uint32_t at,
                              uint32_t *registers)
{
    size_t count;
    const rx_move *moves = rx_tagged_moves(tagged, tagged->rows->list_of[mark], &count);
    rx_make_moves(moves, count, at, registers, registers + tagged->register_count);
}

/* There must be room for twice the registers. */
static void replay(const rx_abreast *room, const rx_walker *walker, const rx_tagged *tagged,
                   uint8_t last_mark, uint32_t *registers)
{
#ifdef __x86_64__
    if (room->uses_wide_vectors && walker->rows->shuffles) {
        rx_replay_by_avx512(room, walker, last_mark, registers + 1);
        return;
    }
#endif
    memset(registers + 1, 0xFF, tagged->tag_count * sizeof *registers); /* RX_UNSET */
    const uint8_t *marks = (const uint8_t *)&room->marks[walker->first];
    const uint32_t count = (walker->next - walker->first) * RX_STRIDE;
    for (uint32_t base = 0; base < count; base += RX_MASK_BYTES) {
        uint64_t events = rx_bytes_at_least(marks + base, 1);
        events &= UINT64_MAX >> (RX_MASK_BYTES - RX_MIN(count - base, RX_MASK_BYTES));
        for (; events != 0; events &= events - 1) {
            uint32_t i = base + (uint32_t)__builtin_ctzll(events);
            make_moves(tagged, marks[i], room->places[walker->first + i / RX_STRIDE] + i % RX_STRIDE,
                       registers);
        }
    }
    make_moves(tagged, last_mark, walker->size, registers);
}

/* ---- Groups of runs ---- */

/* Tasks that walk together. The walker of task i is room->walkers[i]. */
typedef struct group {
    rx_abreast *room;
    rx_capture_task *tasks;
    rx_row_table pairs; /* of them all, if it has entries */
    uint32_t count;
    size_t words; /* that their bounds may take, with the registers of the last */
} group;

static inline const char *row_at(const group *g, const rx_rows *rows, uint32_t row)
{
    const rx_row_table *table = g->pairs.entries ? &g->pairs : &rows->singles;
    return (const char *)(table->entries + (size_t)row * table->row_size);
}

/* Takes in as many of the tasks as have room. */
static void gather(group *g, uint32_t task_count)
{
    size_t most_registers = RX_SHUFFLE_WIDTH;
    uint32_t count = 0;
    for (uint32_t strides = 0; count < RX_MIN(task_count, RX_MOST_RUNS); count++) {
        const rx_capture_task *task = &g->tasks[count];
        const rx_rows *rows = task->tagged->rows;
        uint32_t first = strides;
        strides += task->size / RX_STRIDE + 1;
        if (strides > RX_MOST_STRIDES)
            break;
        rx_walker *walker = g->room->queue[count] = &g->room->walkers[count];
        *walker = (rx_walker){rows,
                              row_at(g, rows, rows->start),
                              row_at(g, rows, rows->first_running),
task->start, task->size,
                              .first = (uint16_t)first};
        g->words += 1 + task->tagged->tag_count;
        most_registers = RX_MAX(most_registers, 2 * (size_t)task->tagged->register_count);
    }
    g->count = count;
    g->words += most_registers;
}

/* Replays a run if it has matched. Returns false if it has failed. */
static inline bool finish(const group *g, const rx_walker *walker, rx_words *bounds)
{
    rx_capture_task *task = &g->tasks[walker - g->room->walkers];
    const rx_rows *rows = walker->rows;
    const char *first_row = row_at(g, rows, 0);
    uint32_t row =
        (uint32_t)(walker->row - first_row) / (uint32_t)(row_at(g, rows, 1) - first_row);
    int last_mark = rows->last_marks[row];
    if (last_mark < 0)
        return last_mark != RX_NO_MATCH;
    replay(g->room, walker, task->tagged, (uint8_t)last_mark, bounds->items + bounds->count);
    task->found = (uint32_t)bounds->count + 2; /* the bounds follow RX_HERE */
    bounds->count += 1 + task->tagged->tag_count;
    return true;
}

static void run_group(const group *g, const uint8_t *text, rx_words *bounds)
{
    rx_abreast *room = g->room;
    rx_walk(room, text, g->count, g->pairs.entries != NULL);
    rx_walker *again[RX_MOST_RUNS];
    uint32_t count = 0;
    for (rx_walker *walker = room->walkers; walker < room->walkers + g->count; walker++) {
        if (!finish(g, walker, bounds) && walker->rows->second_start != RX_STATE_FAILED) {
            walker->row = row_at(g, walker->rows, walker->rows->second_start);
            room->queue[count] = again[count] = walker;
            count++;
        }
    }
    rx_walk(room, text, count, g->pairs.entries != NULL);
    for (uint32_t i = 0; i < count; i++)
        finish(g, again[i], bounds);
}

void rx_abreast_run(rx_abreast *room, const uint8_t *text, rx_capture_task *tasks, uint32_t count,
                    bool may_pair, rx_words *bounds)
{
    rx_row_table pairs = {0};
    if (may_pair && count > 0)
        pairs = rx_rows_pairs(tasks->tagged->rows, tasks[count - 1].start - tasks->start);
    for (uint32_t done = 0; done < count;) {
        group g = {room, tasks + done, .pairs = pairs};
        gather(&g, count - done);
        if (!RX_RESERVE(bounds, bounds->count + g.words))
            return;
        run_group(&g, text, bounds);
        done += g.count;
    }
}
