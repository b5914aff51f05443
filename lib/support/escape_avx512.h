/* The commonest case of escape.h, JSON in printable ASCII, with no branch on where the quotes are.
 * This is for x86-64 only, in a file that defines RX_SIMD_AVX512 (see simd/masks.h). */
#ifndef RX_SUPPORT_ESCAPE_AVX512_H
#define RX_SUPPORT_ESCAPE_AVX512_H

#include "support/escape.h"

/* Whether JSON takes them as they are. */
RX_SIMD_INLINE bool rx_json_is_plain(__m512i bytes, __mmask64 present)
{
    /* A quote, a backslash and DEL differ in their low four bits, and so can be looked up. */
    const __m512i by_low_bits = _mm512_broadcast_i32x4(
        _mm_setr_epi8(0, 0, '"', 0, 0, 0, 0, 0, 0, 0, 0, 0, '\\', 0, 0, 0x7F));
    return _kortestz_mask64_u8(
        _mm512_mask_cmplt_epi8_mask(present, bytes, _mm512_set1_epi8(' ')),
        _mm512_mask_cmpeq_epi8_mask(present, bytes, _mm512_shuffle_epi8(by_low_bits, bytes)));
}

/* Gives every byte a backslash, and squeezes out those that are not wanted. */
RX_SIMD_INLINE char *rx_put_json_half(char *out, __m256i bytes, uint32_t present, uint32_t escaped)
{
    const uint64_t firsts = UINT64_C(0x5555555555555555);
    __m512i pairs = _mm512_slli_epi16(_mm512_cvtepu8_epi16(bytes), 8);
    pairs = _mm512_or_si512(pairs, _mm512_set1_epi16('\\'));
    uint64_t kept = _pdep_u64(escaped, firsts) | _pdep_u64(present, firsts << 1);
    _mm512_storeu_si512(out, _mm512_mask_compress_epi8(pairs, kept, pairs));
    return out + __builtin_popcountll(kept);
}

/* Puts printable ASCII, with a backslash before each quote and backslash, and moves `*text` past
 * it. It stops at `end`, or somewhere before the first other byte. It reads nothing from `end` on.
 */
RX_SIMD_INLINE char *rx_put_json_ascii(char *out, const char **text, const char *end)
{
    const char *at = *text;
    do {
        size_t size = end - at < 64 ? (size_t)(end - at) : 64;
        uint64_t present = _bzhi_u64(UINT64_MAX, (unsigned)size);
        __m512i bytes = _mm512_maskz_loadu_epi8(present, at);
        if (rx_json_is_plain(bytes, present)) {
            _mm512_storeu_si512(out, bytes);
            out += size;
            at += size;
            continue;
        }
        if (_mm512_mask_cmpgt_epu8_mask(present, _mm512_sub_epi8(bytes, _mm512_set1_epi8(' ')),
                                        _mm512_set1_epi8('~' - ' ')))
            break;
        uint64_t escaped = _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('"')) |
                           _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('\\'));
        out = rx_put_json_half(out, _mm512_castsi512_si256(bytes), (uint32_t)present,
                               (uint32_t)escaped);
        out = rx_put_json_half(out, _mm512_extracti64x4_epi64(bytes, 1), present >> 32,
                               escaped >> 32);
        at += size;
    } while (at < end);
    *text = at;
    return out;
}

/* As rx_put_escaped, for an escaper whose style is RX_ESCAPE_JSON. */
RX_SIMD_INLINE char *rx_put_json(char *out, rx_escaper *escaper, const char *text, size_t size,
                                 const char *readable_end)
{
    const char *end = text + size;
    out = rx_put_json_ascii(out, &text, end);
    return text < end
               ? rx_put_escaped_in_general(out, escaper, text, (size_t)(end - text), readable_end)
               : out;
}

/* The same for a text of at most 64 bytes, which takes one branch if it is plain. */
RX_SIMD_INLINE char *rx_put_short_json(char *out, rx_escaper *escaper, const char *text,
                                       size_t size, const char *readable_end)
{
    __mmask64 present = _bzhi_u64(UINT64_MAX, (unsigned)size);
    __m512i bytes = _mm512_maskz_loadu_epi8(present, text);
    _mm512_storeu_si512(out, bytes);
    return rx_json_is_plain(bytes, present) ? out + size
                                            : rx_put_json(out, escaper, text, size, readable_end);
}

#endif
