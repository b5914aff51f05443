#include "captures/abreast/avx512.h"

#ifdef __x86_64__

#include <immintrin.h>

#define WITH_AVX512 __attribute__((target("avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))

bool rx_abreast_has_wide_vectors(void)
{
    return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
           __builtin_cpu_supports("bmi2");
}

/* The columns of a rule's bytes. */
typedef struct column_table {
    __m512i quarters[4];
} column_table;

WITH_AVX512 static inline column_table load_columns(const rx_rows *rows)
{
    const __m512i *table = (const __m512i *)rows->column_of;
    return (column_table){{table[0], table[1], table[2], table[3]}};
}

/* How many of the next 64 bytes keep a run in its row. */
WITH_AVX512 static inline uint32_t count_looping(const char *row, const uint8_t *text)
{
    const __m512i bit_of = _mm512_set1_epi64((long long)0x8040201008040201);
    __m512i loop = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)rx_loop_of_row(row)));
    __m512i bytes = _mm512_loadu_si512(text);
    __m512i high_bit = _mm512_permutexvar_epi8(_mm512_srli_epi16(bytes, 4), bit_of);
    return (uint32_t)_tzcnt_u64(_mm512_testn_epi8_mask(_mm512_shuffle_epi8(loop, bytes), high_bit));
}

WITH_AVX512 static inline __m256i look_up(column_table table, const rx_walker *walker,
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

WITH_AVX512 void rx_find_columns_by_avx512(rx_abreast *room, const uint8_t *text,
                                           uint32_t count, bool pairs)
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

/* The marks of a run that are not 0, and where they stand. */
typedef struct events {
    uint8_t marks[RX_ABREAST_LONGEST + 3 * RX_STRIDE];
    uint16_t places[RX_ABREAST_LONGEST + 3 * RX_STRIDE];
} events;

WITH_AVX512 static inline size_t list_events(events *list, const rx_abreast *room, const rx_walker *walker)
{
    static const uint16_t numbers[RX_STRIDE] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                                11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                                22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    const __m512i offsets = _mm512_loadu_si512(numbers);
    size_t count = 0;
    for (size_t stride = walker->first, end = walker->next; stride < end; stride++) {
        __m256i some = _mm256_load_si256((const __m256i *)&room->marks[stride]);
        __m512i places = _mm512_add_epi16(offsets, _mm512_set1_epi16((short)room->places[stride]));
        __mmask32 wanted = _mm256_test_epi8_mask(some, some);
        /* Merging with the source avoids a false dependency that zeroing has on some processors. */
        _mm256_storeu_si256((__m256i *)(list->marks + count),
                            _mm256_mask_compress_epi8(some, wanted, some));
        _mm512_storeu_si512(list->places + count,
                            _mm512_mask_compress_epi16(places, wanted, places));
        count += (size_t)__builtin_popcount(wanted);
    }
    return count;
}

/* Replays so many vectors of registers, from the first. A shuffle is slow, but they overlap. */
WITH_AVX512 __attribute__((always_inline)) static inline void
replay_vectors(const rx_shuffles *shuffles, size_t first, size_t vector_count, const events *list,
               size_t count, uint32_t *bounds)
{
    __m512i registers[2 * RX_SHUFFLES_TOGETHER];
#pragma GCC unroll 4
    for (size_t i = 0; i < vector_count; i++)
        registers[i] = _mm512_set1_epi16(-1); /* RX_UNSET */
    const __m256i *sources = (const __m256i *)shuffles->sources + first;
    const size_t per_mark = shuffles->vector_count;
    for (size_t event = 0; event < count; event++) {
        const __m256i *shuffle = sources + list->marks[event] * per_mark;
        __m512i here = _mm512_set1_epi16((short)list->places[event]);
#pragma GCC unroll 4
        for (size_t i = 0; i < vector_count; i++)
            registers[i] = _mm512_permutex2var_epi16(
                registers[i], _mm512_cvtepu8_epi16(_mm256_loadu_si256(shuffle + i)), here);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < vector_count; i++) {
        uint32_t *out = bounds + shuffles->first_tag[first + i];
        _mm512_storeu_si512(out, _mm512_cvtepi16_epi32(_mm512_castsi512_si256(registers[i])));
        _mm512_storeu_si512(out + RX_SHUFFLE_WIDTH / 2,
                            _mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64(registers[i], 1)));
    }
}

WITH_AVX512 void rx_replay_by_avx512(const rx_abreast *room, const rx_walker *walker,
                                     uint8_t last_mark, uint32_t *bounds)
{
    enum { FEW = RX_SHUFFLES_TOGETHER, MANY = 2 * FEW };
    events list;
    size_t count = list_events(&list, room, walker);
    list.marks[count] = last_mark;
    list.places[count++] = walker->size;
    const rx_shuffles *shuffles = walker->rows->shuffles;
    size_t first = 0;
    for (; first + MANY <= shuffles->vector_count; first += MANY)
        replay_vectors(shuffles, first, MANY, &list, count, bounds);
    if (first < shuffles->vector_count)
        replay_vectors(shuffles, first, FEW, &list, count, bounds);
}

#else

bool rx_abreast_has_wide_vectors(void)
{
    return false;
}

#endif
