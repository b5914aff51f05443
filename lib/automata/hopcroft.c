/* Hopcroft's minimisation.
 *
 * Each block of the partition is used as a splitter: for each byte class, the states that lead into
 * it are split from the others of their own blocks. When a block that has been used is itself
 * split, only one half needs to be used again. Taking the smaller bounds the time by O(edges * log
 * states).
 *
 * For the same reason, one of the initial blocks never needs to be used. Here that is the block of
 * the state with the most incoming edges, usually the dead state or an identifier's. Any part that
 * is split from that block is used, whatever its size, which costs each state one more turn. In
 * return, the edges into that state are never visited. */
#include "automata/incoming.h"
#include "automata/passes.h"

/* Its states are members[begin] up to members[end], the marked ones first. */
typedef struct block {
    uint32_t begin, end;
    uint32_t marked;
    bool waiting; /* to be used as a splitter */
} block;

typedef struct hopcroft {
    rx_partition *partition;
    rx_incoming incoming;
    block *blocks;
    uint32_t *members, *place; /* inverse to each other */
    uint32_t *waiting, *touched;
    uint32_t waiting_count, touched_count;

    /* The splitter's edges, in a list for each class. */
    uint32_t first_edge[256];
    uint32_t *next_edge;
} hopcroft;

static uint32_t omitted_block(const hopcroft *h)
{
    return h->partition->block_of[h->incoming.omitted];
}

static void enlist(hopcroft *h, uint32_t index)
{
    h->blocks[index].waiting = true;
    h->waiting[h->waiting_count++] = index;
}

static void lay_out_blocks(hopcroft *h, uint32_t state_count)
{
    const uint32_t *block_of = h->partition->block_of;
    for (uint32_t state = 0; state < state_count; state++)
        h->blocks[block_of[state]].end++;
    for (uint32_t index = 0, begin = 0; index < h->partition->block_count; index++) {
        uint32_t size = h->blocks[index].end;
        h->blocks[index] = (block){.begin = begin, .end = begin};
        begin += size;
        if (index != omitted_block(h))
            enlist(h, index);
    }
    for (uint32_t state = 0; state < state_count; state++) {
        h->place[state] = h->blocks[block_of[state]].end++;
        h->members[h->place[state]] = state;
    }
}

static void mark(hopcroft *h, uint32_t state)
{
    uint32_t index = h->partition->block_of[state];
    block *home = &h->blocks[index];
    if (home->end - home->begin == 1)
        return;
    if (home->marked == 0)
        h->touched[h->touched_count++] = index;
    uint32_t front = home->begin + home->marked++;
    uint32_t displaced = h->members[front];
    h->place[displaced] = h->place[state];
    h->members[h->place[state]] = displaced;
    h->place[state] = front;
    h->members[front] = state;
}

static void split_off_marked(hopcroft *h, uint32_t old)
{
    block *rest = &h->blocks[old];
    uint32_t marked = rest->marked;
    rest->marked = 0;
    if (marked == rest->end - rest->begin)
        return;
    uint32_t fresh = h->partition->block_count++;
    h->blocks[fresh] = (block){.begin = rest->begin, .end = rest->begin + marked};
    for (uint32_t i = 0; i < marked; i++)
        h->partition->block_of[h->members[rest->begin++]] = fresh;

    bool smaller = marked <= rest->end - rest->begin;
    if (rest->waiting || old == omitted_block(h))
        enlist(h, fresh);
    else
        enlist(h, smaller && fresh != omitted_block(h) ? fresh : old);
}

/* Returns how many classes lead into the block, and lists them. */
static uint32_t gather_edges(hopcroft *h, const block *splitter, uint8_t *classes)
{
    const rx_incoming *incoming = &h->incoming;
    uint32_t count = 0;
    for (uint32_t i = splitter->begin; i < splitter->end; i++) {
        uint32_t state = h->members[i];
        for (uint32_t edge = incoming->from[state]; edge < incoming->from[state + 1]; edge++) {
            uint32_t column = rx_edge_class(incoming->edges[edge]);
            if (h->first_edge[column] == RX_NO_ID)
                classes[count++] = (uint8_t)column;
            h->next_edge[edge] = h->first_edge[column];
            h->first_edge[column] = edge;
        }
    }
    return count;
}

static void serve(hopcroft *h, block *splitter)
{
    uint8_t classes[256];
    uint32_t count = gather_edges(h, splitter, classes);
    splitter->waiting = false;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t edge = h->first_edge[classes[i]]; edge != RX_NO_ID; edge = h->next_edge[edge])
            mark(h, rx_edge_source(h->incoming.edges[edge]));
        h->first_edge[classes[i]] = RX_NO_ID;
        while (h->touched_count > 0)
            split_off_marked(h, h->touched[--h->touched_count]);
    }
}

static bool prepare(hopcroft *h, const rx_dfa *dfa, rx_arena *arena)
{
    uint32_t count = dfa->state_count;
    if (!rx_incoming_init(&h->incoming, dfa, RX_OMIT_BUSIEST, arena))
        return false;
    for (unsigned column = 0; column < 256; column++)
        h->first_edge[column] = RX_NO_ID;
    h->next_edge = RX_NEW(arena, uint32_t, h->incoming.from[count]);
    h->blocks = RX_NEW(arena, block, count);
    h->members = RX_NEW(arena, uint32_t, count);
    h->place = RX_NEW(arena, uint32_t, count);
    h->waiting = RX_NEW(arena, uint32_t, count);
    h->touched = RX_NEW(arena, uint32_t, count);
    return h->next_edge && h->blocks && h->members && h->place && h->waiting && h->touched;
}

relex_status rx_hopcroft(rx_partition *partition, const rx_dfa *dfa)
{
    rx_arena arena = {0};
    hopcroft h = {.partition = partition};
    bool ready = prepare(&h, dfa, &arena);
    if (ready)
        lay_out_blocks(&h, dfa->state_count);
    while (h.waiting_count > 0 && partition->block_count < dfa->state_count)
        serve(&h, &h.blocks[h.waiting[--h.waiting_count]]);
    rx_arena_free(&arena);
    return ready ? RELEX_OK : RELEX_ERROR_MEMORY;
}
