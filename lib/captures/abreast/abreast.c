#include "captures/abreast/abreast.h"

#include "captures/abreast/avx512.h"
#include "captures/abreast/shuffles.h"
#include "captures/abreast/walk.h"

#include <stdlib.h>

rx_abreast *rx_abreast_new(void)
{
    return aligned_alloc(_Alignof(rx_abreast), sizeof(rx_abreast));
}

/* There must be room for twice the registers. */
static inline void replay(rx_abreast *room, const rx_walker *walker, const rx_tagged *tagged,
                          uint32_t *registers)
{
#ifdef __x86_64__
    if (room->uses_wide_vectors && walker->rows->shuffles) {
        rx_replay_by_avx512(room, walker, registers + 1);
        return;
    }
#endif
    memset(registers + 1, 0xFF, tagged->tag_count * sizeof *registers); /* RX_UNSET */
    for (size_t event = walker->first; event < walker->next; event++) {
        size_t count;
        const rx_move *moves =
            rx_tagged_moves(tagged, walker->rows->list_of[room->marks[event]], &count);
        rx_make_moves(moves, count, room->places[event], registers,
                      registers + tagged->register_count);
    }
}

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
    for (uint32_t events = 0; count < RX_MIN(task_count, RX_MOST_RUNS); count++) {
        const rx_capture_task *task = &g->tasks[count];
        const rx_rows *rows = task->tagged->rows;
        uint32_t first = events;
        events += task->size + 1 + RX_STRIDE;
        if (events > RX_MOST_EVENTS)
            break;
        rx_walker *walker = g->room->queue[count] = &g->room->walkers[count];
        *walker = (rx_walker){rows,
                              row_at(g, rows, rows->start),
                              row_at(g, rows, rows->first_running),
                              task->start,
                              task->size,
                              .first = (uint16_t)first};
        g->words += 1 + task->tagged->tag_count;
        most_registers = RX_MAX(most_registers, 2 * (size_t)task->tagged->register_count);
    }
    g->count = count;
    g->words += most_registers;
}

/* The mark that a walker has yet to make, where it has stopped. */
static inline int last_mark_of(const group *g, const rx_walker *walker)
{
    const char *first_row = row_at(g, walker->rows, 0);
    uint32_t row_bytes = (uint32_t)(row_at(g, walker->rows, 1) - first_row);
    return walker->rows->last_marks[(uint32_t)(walker->row - first_row) / row_bytes];
}

/* Walks the queue, and again from their second starts those that fail. */
static void walk_twice(const group *g, const uint8_t *text)
{
    rx_abreast *room = g->room;
    rx_walk(room, text, g->count, g->pairs.entries != NULL);
    uint32_t count = 0;
    for (rx_walker *walker = room->walkers; walker < room->walkers + g->count; walker++) {
        const rx_rows *rows = walker->rows;
        if (walker->row == row_at(g, rows, RX_STATE_FAILED) &&
            rows->second_start != RX_STATE_FAILED) {
            walker->row = row_at(g, rows, rows->second_start);
            room->queue[count++] = walker;
        }
    }
    rx_walk(room, text, count, g->pairs.entries != NULL);
}

static void replay_matches(const group *g, rx_words *bounds)
{
    rx_abreast *room = g->room;
    for (uint32_t i = 0; i < g->count; i++) {
        rx_walker *walker = &room->walkers[i];
        rx_capture_task *task = &g->tasks[i];
        int last_mark = last_mark_of(g, walker);
        if (last_mark == RX_NO_RESULT)
            continue;
        room->marks[walker->next] = (uint8_t)last_mark;
        room->places[walker->next++] = walker->size;
        replay(room, walker, task->tagged, bounds->items + bounds->count);
        task->found = (uint32_t)bounds->count + 2; /* the bounds follow RX_HERE */
        bounds->count += 1 + task->tagged->tag_count;
    }
}

void rx_abreast_run(rx_abreast *room, rx_cpu_level level, const uint8_t *text,
                    rx_capture_task *tasks, uint32_t count, bool may_pair, rx_words *bounds)
{
    room->uses_wide_vectors = level == RX_CPU_AVX512;
    rx_row_table pairs = {0};
    if (may_pair && count > 0)
        pairs = rx_rows_pairs(tasks->tagged->rows, tasks[count - 1].start - tasks->start);
    for (uint32_t done = 0; done < count;) {
        group g = {room, tasks + done, .pairs = pairs};
        gather(&g, count - done);
        if (!RX_RESERVE(bounds, bounds->count + g.words))
            return;
        walk_twice(&g, text);
        replay_matches(&g, bounds);
        done += g.count;
    }
}
