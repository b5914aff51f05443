/* Tests of membership in a byte set, on one byte or a vector of them. */
#include "ir.h"

#include "traces/trace.h"

#include <string.h>

enum { MOST_SCALAR_RANGES = 1, MOST_VECTOR_RANGES = 5 };

/* The set as ranges, or its complement if that takes fewer. */
typedef struct ranges {
    bool inverted;
    unsigned count;
    uint8_t first[128], last[128];
} ranges;

static ranges ranges_of(const rx_byteset *set)
{
    ranges r = {.inverted = rx_byteset_has(set, 0) && rx_byteset_has(set, 255)};
    bool open = false;
    for (unsigned byte = 0; byte < 256; byte++) {
        bool inside = rx_byteset_has(set, byte) != r.inverted;
        if (inside && !open)
            r.first[r.count++] = (uint8_t)byte;
        if (inside)
            r.last[r.count - 1] = (uint8_t)byte;
        open = inside;
    }
    return r;
}

static value in_ranges(ir *g, value bytes, const ranges *r, bool wanted)
{
    value inside = ir_is_n(g, bytes, LLVMIntULT, 0);
    for (unsigned i = 0; i < r->count; i++) {
        value in_this = r->first[i] == r->last[i]
                            ? ir_is_n(g, bytes, LLVMIntEQ, r->first[i])
                            : ir_is_n(g, ir_op_n(g, LLVMSub, bytes, r->first[i]), LLVMIntULE,
                                      (uint64_t)(r->last[i] - r->first[i]));
        inside = i == 0 ? in_this : ir_op(g, LLVMOr, inside, in_this);
    }
    return wanted != r->inverted ? inside : ir_op_n(g, LLVMXor, inside, 1);
}

/* The bit that stands for the set in g->bitmap, which starts afresh when it is full. */
static unsigned bit_for(ir *g, const rx_byteset *set)
{
    for (unsigned bit = 0; bit < g->bitmap_set_count; bit++)
        if (memcmp(&g->bitmap_sets[bit], set, sizeof *set) == 0)
            return bit;
    unsigned bit = g->bitmap_set_count % 8;
    g->bitmap_sets[bit] = *set;
    g->bitmap_set_count = bit + 1;

    char table[256] = {0};
    for (unsigned i = 0; i <= bit; i++)
        for (unsigned byte = 0; byte < 256; byte++)
            table[byte] = (char)(table[byte] | rx_byteset_has(&g->bitmap_sets[i], byte) << i);
    if (bit == 0)
        g->bitmap = ir_data(g, "sets", table, sizeof table);
    LLVMSetInitializer(LLVMIsAGlobalVariable(g->bitmap) ? g->bitmap : LLVMGetOperand(g->bitmap, 0),
                       LLVMConstStringInContext(g->context, table, sizeof table, true));
    return bit;
}

value ir_in_set(ir *g, value byte, const rx_byteset *set)
{
    ranges r = ranges_of(set);
    if (r.count <= MOST_SCALAR_RANGES)
        return in_ranges(g, byte, &r, true);
    unsigned bit = bit_for(g, set);
    value bits = ir_load(g, g->i8, ir_at(g, g->bitmap, byte, 1));
    return ir_is_n(g, ir_op_n(g, LLVMAnd, bits, 1U << bit), LLVMIntNE, 0);
}

/* Shuffles can tell ASCII bytes apart, and take all others alike. */
static bool suits_shuffles(const ir *g, const rx_byteset *set)
{
    unsigned high = 0;
    for (unsigned byte = 0x80; byte < 256; byte++)
        high += rx_byteset_has(set, byte);
    return ir_has_shuffle(g) && high % 0x80 == 0;
}

bool ir_set_suits_vectors(const ir *g, const rx_byteset *set)
{
    return rx_byteset_count(set) > 2 &&
           (ranges_of(set).count <= MOST_VECTOR_RANGES || suits_shuffles(g, set));
}

static value outside_by_nibbles(ir *g, value bytes, const rx_byteset *set)
{
    static const uint8_t bit_of[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    uint8_t rows[16];
    rx_set_nibbles(set, rows);
    value bits = ir_op(g, LLVMAnd, ir_shuffle(g, rows, bytes),
                       ir_shuffle(g, bit_of, ir_op_n(g, LLVMLShr, bytes, 4)));
    return ir_is_n(g, bits, rx_byteset_has(set, 0x80) ? LLVMIntNE : LLVMIntEQ, 0);
}

/* If the bytes outside the set are ASCII, and differ in their low four bits, a table can give for
 * each byte the one that it must not be. */
static bool list_by_low_bits(const rx_byteset *set, uint8_t *table)
{
    memset(table, 0x80, 16);
    for (unsigned byte = 0; byte < 256; byte++) {
        if (rx_byteset_has(set, byte))
            continue;
        if (byte >= 0x80 || table[byte % 16] != 0x80)
            return false;
        table[byte % 16] = (uint8_t)byte;
    }
    return true;
}

value ir_outside_set(ir *g, value bytes, const rx_byteset *set)
{
    ranges r = ranges_of(set);
    uint8_t table[16];
    if (r.count <= 1 || !ir_has_shuffle(g))
        return in_ranges(g, bytes, &r, false);
    if (list_by_low_bits(set, table))
        return ir_is(g, ir_shuffle(g, table, bytes), LLVMIntEQ, bytes);
    return outside_by_nibbles(g, bytes, set);
}

value ir_vector_misses(ir *g, value bytes, const rx_byteset *set)
{
    ranges r = ranges_of(set);
    return ir_mask(g, r.count <= MOST_VECTOR_RANGES ? in_ranges(g, bytes, &r, false)
                                                    : outside_by_nibbles(g, bytes, set));
}

/* The inside of a string runs long. A name does not, but one short vector finds its end without
 * the misprediction that ends a loop. Runs of digits or blanks are too short or too regular. */
unsigned ir_set_stride(const ir *g, const rx_byteset *set)
{
    if (rx_byteset_count(set) < 20 || !ir_set_suits_vectors(g, set))
        return 0;
    return g->level == LEVEL_BASELINE || rx_byteset_count(set) < 128 ? IR_SHORTEST_STRIDE
                                                                     : IR_LONGEST_STRIDE;
}

value ir_set_misses(ir *g, value address, unsigned stride, const rx_byteset *set)
{
    return ir_vector_misses(g, ir_load(g, LLVMVectorType(g->i8, stride), address), set);
}
