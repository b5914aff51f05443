#include "captures/abreast/avx512.h"

#ifdef __x86_64__

#include <immintrin.h>

#define WITH_AVX512 __attribute__((target("avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi2,popcnt")))

bool rx_abreast_has_wide_vectors(void)
{
    return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
           __builtin_cpu_supports("bmi2");
}

WITH_AVX512 static inline __m256i look_up(const uint8_t *table, __m256i bytes)
{
    return _mm512_castsi512_si256(_mm512_permutex2var_epi8(
        _mm512_loadu_si512(table), _mm512_castsi256_si512(bytes), _mm512_loadu_si512(table + 64)));
}

WITH_AVX512 __attribute__((always_inline)) static inline void
find_columns(rx_stride *columns, const rx_rows *rows, const uint8_t *text, uint32_t left,
             bool pairs)
{
    __m256i bytes = _mm256_mask_loadu_epi8(_mm256_set1_epi8('\n'),
                                           _bzhi_u32(UINT32_MAX, RX_MIN(left, RX_STRIDE)), text);
    __m256i found = look_up(rows->column_of, bytes);
    __mmask32 high = _mm256_movepi8_mask(bytes);
    found = _mm256_mask_mov_epi8(found, high, look_up(rows->column_of + 128, bytes));
    if (pairs) {
        __m256i weights = _mm256_set1_epi16((short)(1 << 8 | rows->column_count));
        found = _mm256_slli_epi16(_mm256_maddubs_epi16(found, weights), 2);
    }
    _mm256_store_si256((__m256i *)columns, found);
}

WITH_AVX512 void rx_walk_by_avx512(rx_abreast *room, const uint8_t *text, uint32_t count,
                                   bool pairs)
{
    if (pairs)
        rx_walk(room, text, count, true, find_columns);
    else
        rx_walk(room, text, count, false, find_columns);
}

/* The marks of a run that are not 0, and where they stand. */
typedef struct events {
    uint8_t marks[RX_ABREAST_LONGEST + 3 * RX_STRIDE];
    uint16_t places[RX_ABREAST_LONGEST + 3 * RX_STRIDE];
} events;

WITH_AVX512 static inline size_t list_events(events *list, const uint8_t *marks, uint32_t size)
{
    static const uint16_t numbers[RX_STRIDE] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                                11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                                22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    __m512i places = _mm512_loadu_si512(numbers);
    size_t count = 0;
    for (uint32_t at = 0; at < size; at += RX_STRIDE) {
        __m256i some = _mm256_load_si256((const __m256i *)(marks + at));
        __mmask32 wanted = _mm256_test_epi8_mask(some, some);
        /* Merging with the source avoids a false dependency that zeroing has on some processors. */
        _mm256_storeu_si256((__m256i *)(list->marks + count),
                            _mm256_mask_compress_epi8(some, wanted, some));
        _mm512_storeu_si512(list->places + count,
                            _mm512_mask_compress_epi16(places, wanted, places));
        places = _mm512_add_epi16(places, _mm512_set1_epi16(RX_STRIDE));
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
    size_t count = list_events(&list, room->marks + walker->marks, walker->walked);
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
