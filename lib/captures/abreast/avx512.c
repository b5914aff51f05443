#define RX_SIMD_AVX512
#include "captures/abreast/avx512.h"

#include "captures/abreast/shuffles.h"
#include "support/simd/masks.h"

#ifdef __x86_64__

/* The columns of a rule's bytes. */
typedef struct column_table {
    __m512i quarters[4];
} column_table;

RX_SIMD static inline column_table load_columns(const rx_rows *rows)
{
    const __m512i *table = (const __m512i *)rows->column_of;
    return (column_table){{table[0], table[1], table[2], table[3]}};
}

/* How many of the next 64 bytes keep a run in its row. */
RX_SIMD static inline uint32_t count_looping(const char *row, const uint8_t *text)
{
    const __m512i bit_of = _mm512_set1_epi64((long long)0x8040201008040201);
    __m512i loop = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)rx_loop_of_row(row)));
    __m512i bytes = _mm512_loadu_si512(text);
    __m512i high_bit = _mm512_permutexvar_epi8(_mm512_srli_epi16(bytes, 4), bit_of);
    return (uint32_t)_tzcnt_u64(_mm512_testn_epi8_mask(_mm512_shuffle_epi8(loop, bytes), high_bit));
}

RX_SIMD static inline __m256i look_up(column_table table, const rx_walker *walker,
                                      const uint8_t *text)
{
    __mmask32 inside = _bzhi_u32(UINT32_MAX, RX_MIN(walker->size - walker->at, RX_STRIDE));
    __m256i some =
        _mm256_mask_loadu_epi8(_mm256_set1_epi8('\n'), inside, text + walker->start + walker->at);
    __m512i bytes = _mm512_castsi256_si512(some);
    __m512i low = _mm512_permutex2var_epi8(table.quarters[0], bytes, table.quarters[1]);
    __m512i high = _mm512_permutex2var_epi8(table.quarters[2], bytes, table.quarters[3]);
    return _mm256_blendv_epi8(_mm512_castsi512_si256(low), _mm512_castsi512_si256(high), some);
}

RX_SIMD void rx_find_columns_by_avx512(rx_abreast *room, const uint8_t *text, uint32_t count,
                                       bool pairs)
{
    for (uint32_t i = 0; i < count && room->queue[0]->at > 0; i++) {
        rx_walker *walker = room->queue[i];
        uint32_t at = walker->at + count_looping(room->rows[i], text + walker->start + walker->at);
        walker->at = (uint16_t)RX_MIN(at, walker->size);
    }
    __m256i *strides = (__m256i *)room->strides;
    if (!pairs) {
        for (uint32_t i = 0; i < count; i++)
            strides[i] = look_up(load_columns(room->queue[i]->rows), room->queue[i], text);
        return;
    }
    const rx_rows *rows = room->queue[0]->rows;
    const column_table table = load_columns(rows);
    const __m256i weights = _mm256_set1_epi16((short)(1 << 8 | rows->column_count));
    for (uint32_t i = 0; i < count; i++) {
        __m256i columns = look_up(table, room->queue[i], text);
        strides[i] = _mm256_slli_epi16(_mm256_maddubs_epi16(columns, weights), 2);
    }
}

RX_SIMD uint32_t rx_end_round_by_avx512(rx_abreast *room, uint32_t count)
{
    const __m512i offsets =
        _mm512_set_epi16(31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 13,
                         12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        rx_walker *walker = room->queue[i];
        size_t next = walker->next;
        __m256i marks = _mm256_load_si256((const __m256i *)&room->strides[i]);
        __m512i places = _mm512_add_epi16(offsets, _mm512_set1_epi16((short)walker->at));
        __mmask32 wanted = _mm256_test_epi8_mask(marks, marks);
        walker->next = (uint16_t)(next + (size_t)__builtin_popcount(wanted));
        kept = rx_end_stride(room, i, kept);
        /* Merging with the source avoids a false dependency that zeroing has on some processors. */
        _mm256_storeu_si256((__m256i *)(room->marks + next),
                            _mm256_mask_compress_epi8(marks, wanted, marks));
        _mm512_storeu_si512(room->places + next,
                            _mm512_mask_compress_epi16(places, wanted, places));
    }
    return kept;
}

enum { MOST_TOGETHER = 4 };

/* A value that stands for what a register held before, by its number in the low bits. */
enum { EARLIER = 1 << 14 };

RX_SIMD static inline __m512i shuffle(const rx_abreast *room, size_t event, const __m512i *sources,
                                      __m512i registers)
{
    return _mm512_permutex2var_epi16(registers, sources[room->marks[event]],
                                     _mm512_set1_epi16((short)room->places[event]));
}

/* Replays so many vectors of registers, from the first. A shuffle is slow, so the later half of the
 * events goes alongside the earlier, and what it has only copied is filled in afterwards. */
RX_SIMD __attribute__((always_inline)) static inline void
replay_vectors(const rx_abreast *room, const rx_walker *walker, size_t first, size_t vector_count,
               uint32_t *bounds)
{
    const rx_shuffles *shuffles = walker->rows->shuffles;
    const __m512i unset = _mm512_set1_epi16(-1);
    const __m512i earlier = _mm512_set1_epi16(EARLIER);
    __m512i early[MOST_TOGETHER];
    __m512i late[MOST_TOGETHER];
    const __m512i *sources[MOST_TOGETHER];
#pragma GCC unroll 4
    for (size_t i = 0; i < vector_count; i++) {
        sources[i] = (const __m512i *)shuffles->sources + (first + i) * walker->rows->mark_count;
        early[i] = unset;
        late[i] = _mm512_or_si512(sources[i][0], earlier); /* mark 0 moves nothing */
    }
    const size_t half = (walker->next - walker->first + 1U) / 2;
    for (size_t event = walker->first, end = event + half; event < end; event++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < vector_count; i++) {
            early[i] = shuffle(room, event, sources[i], early[i]);
            late[i] = shuffle(room, event + half, sources[i], late[i]);
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < vector_count; i++) {
        __m512i found = _mm512_mask_permutexvar_epi16(
            late[i], _mm512_test_epi16_mask(late[i], earlier), late[i], early[i]);
        uint32_t *out = bounds + shuffles->first_tag[first + i];
        _mm512_storeu_si512(out, _mm512_cvtepi16_epi32(_mm512_castsi512_si256(found)));
        _mm512_storeu_si512(out + RX_SHUFFLE_WIDTH / 2,
                            _mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64(found, 1)));
    }
}

RX_SIMD void rx_replay_by_avx512(rx_abreast *room, const rx_walker *walker, uint32_t *bounds)
{
    room->marks[walker->next] = 0; /* for an odd number of events */
    const size_t count = walker->rows->shuffles->vector_count;
    for (size_t first = 0; first < count; first += MOST_TOGETHER) {
        switch (count - first) {
        case 1: replay_vectors(room, walker, first, 1, bounds); break;
        case 2: replay_vectors(room, walker, first, 2, bounds); break;
        case 3: replay_vectors(room, walker, first, 3, bounds); break;
        default: replay_vectors(room, walker, first, MOST_TOGETHER, bounds); break;
        }
    }
}

#endif
