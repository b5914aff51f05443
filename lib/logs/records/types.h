/* Checks the text of a number or a boolean against its type, once, before any stage uses it. Text
 * that fits is respelled as JSON demands, and any other makes the value a string. */
#ifndef RX_LOGS_RECORDS_TYPES_H
#define RX_LOGS_RECORDS_TYPES_H

#include "logs/records/block.h"
#include "support/simd/masks.h"

/* The slow path of rx_check_type. */
void rx_check_type_in_general(rx_block *block, rx_value *value);

/* A whole number of up to one vector of digits, without a leading zero, takes one branch; and that
 * goes the same way if the value is absent. */
static inline void rx_check_type(rx_block *block, rx_value *value)
{
    _Static_assert(RX_VECTOR_BYTES <= 18, "so many digits fit 64 bits");
    const uint32_t size = value->size, type = value->type;
    uint64_t digits = rx_vector_bits(rx_vector_in_range(rx_vector_load(value->text), '0', '9'));
    uint32_t longest = (uint32_t)__builtin_ctzll(~digits | (uint64_t)(*value->text == '0') << 1);
    bool is_number = (type <= RX_FLOAT) & (size - 1 < longest);
    if (!(is_number | (type < RX_INT)))
        rx_check_type_in_general(block, value);
}

#endif
