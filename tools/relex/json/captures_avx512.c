#include "json/captures_avx512.h"

#ifdef __x86_64__

#include "escape_avx512.h"
#include "json/fill.h"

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
    fill_form(text, keys, bounds, token, readable_end, put_short, put_long);
}

#endif
