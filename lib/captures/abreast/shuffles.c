#include "captures/abreast/shuffles.h"

#include <stdlib.h>

enum { MOST_VECTORS = 24 };

/* The registers of tag t are t + 1, and each tag_count after that. Counts those that are in use. */
static void count_registers(uint32_t *counts, const rx_tagged *tagged, const uint16_t *lists,
                            uint32_t mark_count)
{
    for (uint32_t tag = 0; tag < tagged->tag_count; tag++)
        counts[tag] = 1;
    for (uint32_t mark = 0; mark < mark_count; mark++) {
        size_t count;
        const rx_move *moves = rx_tagged_moves(tagged, lists[mark], &count);
        for (size_t i = 0; i < count; i++) {
            uint32_t highest = RX_MAX(moves[i].to, moves[i].from) - 1;
            uint32_t *known = &counts[highest % tagged->tag_count];
            *known = RX_MAX(*known, highest / tagged->tag_count + 1);
        }
    }
}

/* Gives each register a place, counted over all the vectors. Returns how many those are, or 0. */
static uint32_t place_registers(uint32_t *places, uint32_t *first_tag, const uint32_t *counts,
                                uint32_t tag_count)
{
    uint32_t vector = 0;
    for (uint32_t first = 0, end = 0; first < tag_count; first = end, vector++) {
        for (uint32_t used = 0; end < tag_count && (used += counts[end]) <= RX_SHUFFLE_WIDTH;)
            end++;
        if (end == first || vector == MOST_VECTORS)
            return 0;
        first_tag[vector] = first;
        uint32_t spare = end - first;
        for (uint32_t tag = first; tag < end; tag++)
            for (uint32_t i = 0; i < counts[tag]; i++)
                places[1 + tag + i * tag_count] =
                    vector * RX_SHUFFLE_WIDTH + (i == 0 ? tag - first : spare++);
    }
    return vector;
}

static const uint16_t *write_sources(const rx_tagged *tagged, const uint16_t *lists,
                                     size_t mark_count, size_t vector_count, const uint32_t *places,
                                     rx_arena *arena)
{
    const size_t size = vector_count * mark_count * RX_SHUFFLE_WIDTH;
    uint16_t *sources = size > 0 ? RX_NEW(arena, uint16_t, size + RX_SHUFFLE_WIDTH) : NULL;
    if (!sources)
        return NULL;
    sources += -(uintptr_t)sources / sizeof *sources % RX_SHUFFLE_WIDTH;
    for (size_t i = 0; i < size; i++)
        sources[i] = i % RX_SHUFFLE_WIDTH;
    for (size_t mark = 0; mark < mark_count; mark++) {
        size_t count;
        const rx_move *moves = rx_tagged_moves(tagged, lists[mark], &count);
        for (const rx_move *move = moves; move < moves + count; move++) {
            size_t vector = places[move->to] / RX_SHUFFLE_WIDTH;
            uint16_t *shuffle = sources + (vector * mark_count + mark) * RX_SHUFFLE_WIDTH;
            shuffle[places[move->to] % RX_SHUFFLE_WIDTH] =
                move->from == RX_HERE ? RX_SHUFFLE_HERE : places[move->from] % RX_SHUFFLE_WIDTH;
        }
    }
    return sources;
}

const rx_shuffles *rx_shuffles_new(const rx_tagged *tagged, const uint16_t *lists,
                                   uint32_t mark_count, rx_arena *arena)
{
    if (tagged->tag_count == 0)
        return NULL;
    uint32_t *places = calloc(tagged->register_count + tagged->tag_count, sizeof *places);
    uint32_t *first_tag = RX_NEW(arena, uint32_t, MOST_VECTORS);
    rx_shuffles *shuffles = RX_NEW(arena, rx_shuffles, 1);
    if (places && first_tag && shuffles) {
        uint32_t *counts = places + tagged->register_count;
        count_registers(counts, tagged, lists, mark_count);
        uint32_t vector_count = place_registers(places, first_tag, counts, tagged->tag_count);
        *shuffles =
            (rx_shuffles){vector_count, first_tag,
                          write_sources(tagged, lists, mark_count, vector_count, places, arena)};
    }
    free(places);
    return shuffles && shuffles->sources ? shuffles : NULL;
}
