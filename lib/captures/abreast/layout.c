#include "captures/abreast/layout.h"

#include "captures/abreast/shuffles.h"

#include <stdlib.h>

enum { MOST_SINGLE_BYTES = 1 << 20 };

/* What a row stands for: a state that comes after so many more bytes, which pass unseen. */
typedef struct meaning {
    uint32_t state, skip;
} meaning;

typedef struct builder {
    const rx_tagged *tagged;
    rx_rows *rows;
    rx_interner meanings; /* of row n */
    int16_t *mark_of;     /* [list of moves], or RX_NO_RESULT */
    RX_ARRAY(int32_t) entries;
} builder;

/* Whether the rest of the token cannot matter, but for its length. */
static bool ends_run(const rx_tagged *tagged, uint32_t state)
{
    const rx_tagged_state *facts = &tagged->states.items[state];
    return state < RX_STATE_FIRST || (facts->jumps && rx_byteset_count(&facts->jump_set) == 256);
}

static uint32_t row_of(builder *b, uint32_t state, uint32_t skip)
{
    return rx_intern(&b->meanings, &(meaning){state, skip}, sizeof(meaning));
}

static meaning meaning_of(const builder *b, size_t row)
{
    return *(const meaning *)b->meanings.keys.items[row].bytes;
}

/* Lists are numbered as they were met, so those that texts take most come before marks run out. */
static void give_out_marks(builder *b)
{
    const rx_tagged *tagged = b->tagged;
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++) {
        if (tagged->states.items[state].final_moves != RX_NOT_FINAL)
            b->mark_of[tagged->states.items[state].final_moves] = 1;
        for (uint32_t i = 0; i < tagged->classes.count; i++)
            b->mark_of[rx_tagged_row(tagged, state)[i].moves] = 1;
    }
    b->mark_of[RX_NO_MOVES] = 1;
    for (size_t list = RX_NO_MOVES; list < tagged->moves_end.count; list++) {
        bool gets_one = b->mark_of[list] != 0 && b->rows->mark_count < RX_MOST_MARKS;
        b->mark_of[list] = (int16_t)(gets_one ? (int)b->rows->mark_count : RX_NO_RESULT);
        if (gets_one)
            b->rows->list_of[b->rows->mark_count++] = (uint16_t)list;
    }
}

static uint16_t final_moves_of(const rx_tagged *tagged, uint32_t state)
{
    return state == RX_STATE_DONE ? RX_NO_MOVES : tagged->states.items[state].final_moves;
}

/* The last column is that of the token's end. */
static rx_tagged_edge edge_of(const builder *b, size_t row, uint32_t column)
{
    const rx_tagged *tagged = b->tagged;
    meaning from = meaning_of(b, row);
    if (row < b->rows->first_running)
        return (rx_tagged_edge){(uint16_t)from.state, RX_NO_MOVES, 0};
    if (column < tagged->classes.count)
        return from.skip > 0 ? (rx_tagged_edge){(uint16_t)from.state, RX_NO_MOVES, from.skip - 1}
                             : rx_tagged_row(tagged, from.state)[column];
    uint16_t moves = final_moves_of(tagged, from.state);
    if ((from.skip > 0 && from.state != RX_STATE_DONE) || moves == RX_NOT_FINAL)
        return (rx_tagged_edge){RX_STATE_FAILED, RX_NO_MOVES, 0};
    return (rx_tagged_edge){RX_STATE_DONE, moves, 0};
}

static rx_row_loop loop_of(const rx_rows *rows, const int32_t *entries)
{
    rx_row_loop loop = {{0}};
    for (unsigned byte = 0; byte < 0x80; byte++)
        loop.high_bits[byte % 16] |= (uint8_t)((entries[rows->column_of[byte]] == 0) << byte / 16);
    return loop;
}

static bool fill_row(builder *b, size_t row)
{
    const uint32_t row_size = b->rows->singles.row_size;
    if (!RX_RESERVE(&b->entries, b->entries.count + row_size))
        return false;
    int32_t *entries = b->entries.items + b->entries.count + RX_LOOP_ENTRIES;
    b->entries.count += row_size;
    bool loops = false;
    rx_tagged_edge last = {0};
    int32_t entry = 0;
    for (uint32_t column = 0; column < b->rows->column_count; column++) {
        rx_tagged_edge edge = edge_of(b, row, column);
        if (column == 0 || !rx_tagged_same_edge(edge, last)) {
            int mark = b->mark_of[edge.moves];
            uint32_t next = mark < 0 ? RX_STATE_UNKNOWN : row_of(b, edge.target, edge.skip);
            if (next == RX_NO_ID || (size_t)next * row_size * sizeof entry > MOST_SINGLE_BYTES)
                return false;
            int32_t distance = ((int32_t)next - (int32_t)row) * (int32_t)(row_size * sizeof entry);
            entry = distance * 256 + RX_MAX(mark, 0);
        }
        last = edge;
        entries[column] = entry;
        loops |= entry == 0;
    }
    rx_row_loop loop = loops ? loop_of(b->rows, entries) : (rx_row_loop){{0}};
    memcpy(entries - RX_LOOP_ENTRIES, &loop, sizeof loop);
    return true;
}

/* They come first, so those that explorer.h names keep their numbers. */
static bool add_last_rows(builder *b)
{
    const rx_tagged *tagged = b->tagged;
    int16_t *marks = RX_NEW(&b->rows->arena, int16_t, tagged->states.count);
    for (uint32_t state = 0; marks && state < tagged->states.count; state++) {
        if (!ends_run(tagged, state))
            continue;
        if (row_of(b, state, 0) == RX_NO_ID)
            return false;
        uint16_t moves = final_moves_of(tagged, state);
        marks[b->rows->first_running++] =
            (int16_t)(moves == RX_NOT_FINAL ? RX_NO_RESULT : b->mark_of[moves]);
    }
    b->rows->last_marks = marks;
    return marks != NULL;
}

static bool build(builder *b)
{
    const rx_tagged *tagged = b->tagged;
    rx_rows *rows = b->rows;
    memcpy(rows->column_of, tagged->classes.of, sizeof rows->column_of);
    rows->column_of['\n'] = (uint8_t)tagged->classes.count;
    rows->column_count = tagged->classes.count + 1;
    rows->singles.row_size = RX_LOOP_ENTRIES + rows->column_count;
    give_out_marks(b);
    if (rows->column_count > 256 || !add_last_rows(b) ||
        (rows->start = row_of(b, tagged->start, 0)) == RX_NO_ID ||
        (rows->second_start = row_of(b, tagged->second_start, 0)) == RX_NO_ID)
        return false;
    for (size_t row = 0; row < b->meanings.keys.count; row++)
        if (!fill_row(b, row))
            return false;

    rows->row_count = (uint32_t)b->meanings.keys.count;
    size_t bytes = b->entries.count * sizeof(int32_t);
    rows->shuffles = rx_shuffles_new(tagged, rows->list_of, rows->mark_count, &rows->arena);
    const int32_t *table = rx_arena_copy(&rows->arena, b->entries.items, bytes);
    rows->singles.entries = table ? table + RX_LOOP_ENTRIES : NULL;
    rows->bytes = sizeof *rows + rows->arena.total;
    return table != NULL;
}

rx_rows *rx_rows_new(const rx_tagged *tagged)
{
    builder b = {tagged, aligned_alloc(_Alignof(rx_rows), sizeof(rx_rows)),
                 .mark_of = calloc(tagged->moves_end.count, sizeof(int16_t))};
    if (b.rows)
        *b.rows = (rx_rows){0};
    if (!b.rows || !b.mark_of || !build(&b)) {
        rx_rows_free(b.rows);
        b.rows = NULL;
    }
    rx_interner_free(&b.meanings);
    free(b.mark_of);
    free(b.entries.items);
    return b.rows;
}
