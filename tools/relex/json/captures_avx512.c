#include "json/captures_avx512.h"

#ifdef __x86_64__

#include "escape_avx512.h"
#include "json/fill.h"

WITH_AVX512 static inline void note_present(const json_keys *keys, const uint32_t *bounds)
{
    const uint32_t starts = 0x5555;
    uint64_t word = 0;
    for (size_t first = 0; first < keys->count; first += 8) {
        size_t left = keys->count - first;
        __mmask16 wanted = (__mmask16)_bzhi_u32(starts, left < 8 ? 2 * (unsigned)left : 16);
        __m512i some = _mm512_maskz_loadu_epi32(wanted, bounds + 2 * first);
        uint32_t found = _mm512_mask_cmpneq_epi32_mask(wanted, some, _mm512_set1_epi32(-1));
        word = (first % 64 == 0 ? 0 : word) | (uint64_t)_pext_u32(found, starts) << first % 64;
        keys->forms->present[first / 64] = word;
    }
}

WITH_AVX512 __attribute__((always_inline)) static inline char *
put_long(char *out, const char *text, size_t size, const char *readable_end)
{
    const char *end = text + size;
    out = put_ascii_in_vectors(out, &text, end);
    return text < end
               ? put_escaped_in_general(out, ESCAPE_JSON, text, (size_t)(end - text), readable_end)
               : out;
}

WITH_AVX512 __attribute__((always_inline)) static inline char *
put_short(char *out, const char *text, size_t size, const char *readable_end)
{
    __mmask64 present = _bzhi_u64(UINT64_MAX, (unsigned)size);
    __m512i bytes = _mm512_maskz_loadu_epi8(present, text);
    _mm512_storeu_si512(out, bytes);
    return are_plain(bytes, present) ? out + size : put_long(out, text, size, readable_end);
}

WITH_AVX512 void add_json_captures_by_avx512(buffer *text, const json_keys *keys,
                                             const uint32_t *bounds, const char *token,
                                             const char *readable_end)
{
    note_present(keys, bounds);
    fill_form(text, keys, bounds, token, readable_end, put_short, put_long);
}

#endif
