/* Byte masks, against a loop over the bytes. This is built once for each instruction set. */
#include "support/simd/masks.h"
#include "support/ascii.h"
#include "test_support.h"

#include <criterion/criterion.h>

RX_SIMD static bool masks_are_right(const uint8_t *bytes, uint8_t first, uint8_t last)
{
    const uint64_t equal = rx_bytes_equal(bytes, first);
    const uint64_t in_range = rx_bytes_in_range(bytes, first, last);
    const uint64_t at_least = rx_bytes_at_least(bytes, first | 1U);
    const uint64_t word = rx_bytes_passing(bytes, RX_MASK_BYTES, rx_vector_is_word);
    bool right = rx_mask_first(0, RX_MASK_BYTES) == RX_MASK_BYTES;
    for (unsigned i = 0; i < RX_MASK_BYTES; i++) {
        bool inside = first <= last ? bytes[i] >= first && bytes[i] <= last
                                    : bytes[i] >= first || bytes[i] <= last;
        right = right && (equal >> i & 1) == (bytes[i] == first) && (in_range >> i & 1) == inside &&
                (at_least >> i & 1) == (bytes[i] >= (first | 1)) &&
                (word >> i & 1) == rx_is_word(bytes[i]);
    }
#if RX_VECTOR_HAS_LOOK_UP
    const rx_vector found = rx_vector_look_up(bytes, rx_vector_load(bytes) >> 4);
    for (unsigned i = 0; i < RX_VECTOR_BYTES; i++)
        right = right && found[i] == bytes[bytes[i] >> 4];
#endif
    return right;
}

Test(SUITE, agree_with_a_loop)
{
    test_random random = {1};
    for (unsigned ends = 0; ends < 1U << 16; ends++) {
        const uint8_t first = (uint8_t)(ends >> 8);
        const uint8_t last = (uint8_t)ends;
        uint8_t bytes[RX_MASK_BYTES];
        for (unsigned i = 0; i < RX_MASK_BYTES; i++)
            bytes[i] = (uint8_t)test_random_next(&random);
        if ((uint8_t)(last + 1) != first && !masks_are_right(bytes, first, last))
            cr_assert_fail("a mask is wrong for the range from %u to %u", first, last);
    }
}
