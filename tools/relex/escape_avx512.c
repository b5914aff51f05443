#include "escape_avx512.h"

#ifdef __x86_64__

#include <immintrin.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define WITH_AVX512 __attribute__((target("avx512bw,avx512vbmi2,bmi2,popcnt")))

bool escape_avx512_is_usable(void)
{
    const char *level = getenv("RELEX_CPU");
    bool held_back = level && (strcmp(level, "avx2") == 0 || strcmp(level, "baseline") == 0);
    return !held_back && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("bmi2");
}

/* Gives every byte a backslash, and squeezes out those that are not wanted. */
WITH_AVX512 static inline char *put_half(char *out, __m256i bytes, uint32_t present,
                                         uint32_t escaped)
{
    const uint64_t firsts = UINT64_C(0x5555555555555555);
    __m512i pairs = _mm512_slli_epi16(_mm512_cvtepu8_epi16(bytes), 8);
    pairs = _mm512_or_si512(pairs, _mm512_set1_epi16('\\'));
    uint64_t kept = _pdep_u64(escaped, firsts) | _pdep_u64(present, firsts << 1);
    _mm512_storeu_si512(out, _mm512_mask_compress_epi8(pairs, kept, pairs));
    return out + __builtin_popcountll(kept);
}

WITH_AVX512 char *put_ascii_by_avx512(char *out, const char **text, const char *end)
{
    const char *at = *text;
    do {
        size_t size = end - at < 64 ? (size_t)(end - at) : 64;
        uint64_t present = _bzhi_u64(UINT64_MAX, (unsigned)size);
        __m512i bytes = _mm512_maskz_loadu_epi8(present, at);
        if (_mm512_mask_cmpgt_epu8_mask(present, _mm512_sub_epi8(bytes, _mm512_set1_epi8(' ')),
                                        _mm512_set1_epi8('~' - ' ')))
            break;
        uint64_t escaped = _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('"')) |
                           _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('\\'));
        out = put_half(out, _mm512_castsi512_si256(bytes), (uint32_t)present, (uint32_t)escaped);
        out = put_half(out, _mm512_extracti64x4_epi64(bytes, 1), present >> 32, escaped >> 32);
        at += size;
    } while (at < end);
    *text = at;
    return out;
}

#else

bool escape_avx512_is_usable(void)
{
    return false;
}

char *put_ascii_by_avx512(char *out, const char **text, const char *end)
{
    (void)text;
    (void)end;
    return out;
}

#endif
