/* Emits the lane kernel's pass over the text:
 *
 *   for (i = 0; i < RX_SLICE; i++)
 *       for each lane, unrolled:
 *           move[lane] = moves[the row of move[lane] + the column of text[lane][i]];
 *           marks[lane][i] = the low byte of move[lane];
 *
 * With AVX2 or AVX-512 a first loop turns the whole block into columns, in the marks' place, and
 * the steps go by a table of plan/lanes/steps.h. Otherwise each step looks its column up. */
#include "emit.h"
#include "plan/lanes/steps.h"

#include <llvm/Config/llvm-config.h>
#include <string.h>

/* Steps of each lane in one turn of the loop. */
enum { UNROLLED = 2 };

typedef struct marker {
    ir *g;
    const rx_fused *fused;
    rx_step_layout layout;
    value moves, moves_in_eights;
    value source;
    value column_table; /* NULL if the source holds columns already */
    variable move[RX_LANES];
} marker;

static value look_up_by_sixteens(ir *g, const uint8_t *table, value bytes)
{
    value found = ir_number(LLVMTypeOf(bytes), 0);
    bytes = ir_op_n(g, LLVMAnd, bytes, 127);
    /* A shuffle looks up 16 entries, and gives 0 for a negative index. Part k therefore answers for
     * every byte from 16 * k on, so it holds its XOR with part k - 1, and the answers are XORed. */
    for (unsigned first = 0; first < 128; first += 16) {
        uint8_t part[16];
        for (unsigned i = 0; i < 16; i++)
            part[i] = table[first + i] ^ (first > 0 ? table[first - 16 + i] : 0);
        found = ir_op(g, LLVMXor, found, ir_shuffle(g, part, ir_op_n(g, LLVMSub, bytes, first)));
    }
    return found;
}

/* Looks up the low seven bits of each byte in a table of 128. */
static value look_up(ir *g, const uint8_t *table, value bytes)
{
    if (memcmp(table, table + 1, 127) == 0)
        return ir_number(LLVMTypeOf(bytes), table[0]);
    if (g->level == LEVEL_AVX2)
        return look_up_by_sixteens(g, table, bytes);
    return ir_call(g, "llvm.x86.avx512.vpermi2var.qi.512", LLVMTypeOf(bytes), 3,
                   (value[]){ir_bytes(g, table, 64), bytes, ir_bytes(g, table + 64, 64)});
}

/* For each two columns, their offset in a row of pairs. */
static value pair_up(const marker *m, value columns, unsigned width)
{
    uint8_t weights[64];
    for (unsigned i = 0; i < width; i++)
        weights[i] = i % 2 == 0 ? (uint8_t)m->fused->column_count : 1;
    const char *multiply_and_add =
        width == 64 ? "llvm.x86.avx512.pmaddubs.w.512" : "llvm.x86.avx2.pmadd.ub.sw";
    value pairs = ir_call(m->g, multiply_and_add, LLVMVectorType(m->g->i16, width / 2), 2,
                          (value[]){columns, ir_bytes(m->g, weights, width)});
    return ir_op_n(m->g, LLVMMul, pairs, sizeof(uint32_t));
}

static void emit_classify(const marker *m, value text)
{
    ir *g = m->g;
    unsigned width = g->level == LEVEL_AVX512 ? 64 : 32;
    uint8_t places[256];
    for (unsigned byte = 0; byte < 256; byte++)
        places[byte] = m->fused->column[byte] * (m->layout.pairs ? 1 : 4 / m->layout.unit);
    loop each = ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_BLOCK), width);
    value bytes = ir_load(g, LLVMVectorType(g->i8, width), ir_at(g, text, each.index, 1));
    value high = look_up(g, places + 128, bytes);
    value low = look_up(g, places, bytes);
    value columns = ir_select(g, ir_is_n(g, bytes, LLVMIntUGE, 128), high, low);
    ir_store(g, ir_at(g, m->source, each.index, 1),
             m->layout.pairs ? pair_up(m, columns, width) : columns);
    ir_end_for(g, each);
}

/* The address of the next move. x86 addressing scales an index by at most 8, so to save an
 * instruction the address of the table of pairs, which is aligned, is counted in units of 8. */
static value address_of_next(const marker *m, value move, value column)
{
    ir *g = m->g;
    if (m->column_table)
        return ir_at(g, ir_at(g, m->moves, column, 4), ir_op_n(g, LLVMLShr, move, 8), 4);
    if (m->layout.pairs) {
        value row = ir_resize(g, ir_op_n(g, LLVMLShr, move, 16), g->i64);
        value eights =
            ir_op(g, LLVMAdd, m->moves_in_eights, ir_op_n(g, LLVMMul, row, m->layout.unit / 8));
        return ir_at(g, ir_pointer(g, ir_op_n(g, LLVMMul, eights, 8)), column, 1);
    }
    value place = ir_op(g, LLVMOr, ir_op_n(g, LLVMAnd, move, ~UINT64_C(0xFF)), column);
    return ir_at(g, m->moves, place, m->layout.unit);
}

/* Emits one step of a lane, and returns the marks that it makes. */
static value emit_step(marker *m, unsigned lane, value address)
{
    ir *g = m->g;
    LLVMTypeRef unit = m->layout.pairs ? g->i16 : g->i8;
    value column = ir_load(g, unit, address);
    if (m->column_table)
        column = ir_load(g, g->i8, ir_at(g, m->column_table, column, 1));
    column = ir_resize(g, column, g->i32);

    value move = ir_load(g, g->i32, address_of_next(m, ir_get(g, m->move[lane]), column));
    ir_set(g, m->move[lane], move);
    return ir_resize(g, move, unit);
}

/* The driver encodes moves as plan/fused.h does, and a step table has another encoding, so they are
 * converted on entry and exit. A loop for that compiles faster than code for each lane. */
static void convert_moves(const marker *m, value array, bool from_driver)
{
    ir *g = m->g;
    if (m->column_table)
        return;
    uint64_t drivers = m->fused->row_size << 8;
    uint64_t ours = m->layout.pairs ? m->layout.row << 16 : m->layout.row;
    loop each = ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_LANES), 1);
    value address = ir_at(g, array, each.index, sizeof(uint32_t));
    value state = ir_op_n(g, LLVMUDiv, ir_load(g, g->i32, address), from_driver ? drivers : ours);
    ir_store(g, address, ir_op_n(g, LLVMMul, state, from_driver ? ours : drivers));
    ir_end_for(g, each);
}

static void load_moves(marker *m, value array)
{
    ir *g = m->g;
    convert_moves(m, array, true);
    for (unsigned lane = 0; lane < RX_LANES; lane++) {
        value move = ir_load(g, g->i32, ir_at_n(g, array, (int64_t)(lane * sizeof(uint32_t))));
        m->move[lane] = ir_variable(g, "move", move);
    }
}

static void store_moves(marker *m, value array)
{
    ir *g = m->g;
    for (unsigned lane = 0; lane < RX_LANES; lane++)
        ir_store(g, ir_at_n(g, array, (int64_t)(lane * sizeof(uint32_t))),
                 ir_get(g, m->move[lane]));
}

/* A prefetch is a hint and never faults, so it may point past the input. */
static void prefetch(ir *g, value address)
{
    value arguments[] = {address, ir_number(g->i32, 0), ir_number(g->i32, 2), ir_number(g->i32, 1)};
    ir_call(g, LLVM_VERSION_MAJOR < 15 ? "llvm.prefetch.p0i8" : "llvm.prefetch.p0", g->void_type, 4,
            arguments);
}

void emit_mark(ir *g, const rx_fused *fused)
{
    value arguments[3];
    ir_function(g, MARK_SYMBOL, g->void_type, (LLVMTypeRef[]){g->pointer, g->pointer, g->pointer},
                3, arguments);
    value block = arguments[0];
    value text = arguments[2];
    value marks = IR_FIELD(g, block, rx_block, marks);
    bool classify = g->level != LEVEL_BASELINE;
    marker m = {.g = g, .fused = fused};
    if (classify)
        m.layout = rx_step_layout_of(fused);
    m.source = classify ? marks : text;
    m.moves = ir_load(g, g->pointer,
                      classify ? ir_zeros(g, STEPS_SYMBOL, sizeof(void *))
                               : IR_FIELD(g, arguments[1], rx_fused, moves));
    if (m.layout.pairs)
        m.moves_in_eights = ir_op_n(g, LLVMLShr, ir_address(g, m.moves), 3);
    if (classify)
        emit_classify(&m, text);
    else
        m.column_table = ir_data(g, "columns", fused->column, sizeof fused->column);
    load_moves(&m, IR_FIELD(g, block, rx_block, first_move));

    unsigned step = m.layout.pairs ? 2 : 1;
    loop warm_up = ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_WARM_UP), step);
    value source = ir_at(g, m.source, warm_up.index, 1);
    for (unsigned lane = 1; lane < RX_LANES; lane++)
        emit_step(&m, lane, ir_at_n(g, source, (int64_t)lane * RX_SLICE - RX_WARM_UP));
    ir_end_for(g, warm_up);
    store_moves(&m, IR_FIELD(g, block, rx_block, first_move));

    value next_block = ir_at_n(g, text, RX_BLOCK);
    loop each =
        ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_SLICE), (uint64_t)UNROLLED * step);
    prefetch(g, ir_at(g, next_block, each.index, RX_LANES));
    source = ir_at(g, m.source, each.index, 1);
    value target = ir_at(g, marks, each.index, 1);
    for (int64_t ahead = 0; ahead < (int64_t)UNROLLED * step; ahead += step) {
        for (unsigned lane = 0; lane < RX_LANES; lane++) {
            int64_t place = (int64_t)lane * RX_SLICE + ahead;
            value written = emit_step(&m, lane, ir_at_n(g, source, place));
            ir_store(g, ir_at_n(g, target, place), written);
        }
    }
    ir_end_for(g, each);
    store_moves(&m, IR_FIELD(g, block, rx_block, last_move));
    convert_moves(&m, IR_FIELD(g, block, rx_block, first_move), false);
    convert_moves(&m, IR_FIELD(g, block, rx_block, last_move), false);
    ir_return(g, NULL);
}
