/* Emits the lane kernel's pass over the text:
 *
 *   for (i = 0; i < RX_SLICE; i++)
 *       for each lane, unrolled:
 *           move[lane] = moves[move[lane] with the column of text[lane][i] as its low byte];
 *           marks[lane][i] = the low byte of move[lane];
 *
 * With AVX-512 a first loop turns the whole block into columns, in the marks' place, and a step is
 * then three instructions. Otherwise each step looks its column up. */
#include "emit.h"

#include <llvm/Config/llvm-config.h>
#include <string.h>

typedef struct marker {
    ir *g;
    const rx_fused *fused;
    value moves;
    value source;
    value column_table; /* NULL if the source holds columns already */
    variable move[RX_LANES];
} marker;

/* Looks up the low seven bits of 64 bytes in a table of 128. */
static value look_up(ir *g, const uint8_t *table, value bytes)
{
    if (memcmp(table, table + 1, 127) == 0)
        return ir_number(LLVMTypeOf(bytes), table[0]);
    return ir_call(g, "llvm.x86.avx512.vpermi2var.qi.512", LLVMTypeOf(bytes), 3,
                   (value[]){ir_bytes(g, table, 64), bytes, ir_bytes(g, table + 64, 64)});
}

static void emit_classify(ir *g, const rx_fused *fused, value text, value columns)
{
    loop each = ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_BLOCK), 64);
    value bytes = ir_load(g, LLVMVectorType(g->i8, 64), ir_at(g, text, each.index, 1));
    value high = look_up(g, fused->column + 128, bytes);
    value low = look_up(g, fused->column, bytes);
    ir_store(g, ir_at(g, columns, each.index, 1),
             ir_select(g, ir_is_n(g, bytes, LLVMIntUGE, 128), high, low));
    ir_end_for(g, each);
}

static value emit_step(marker *m, unsigned lane, value address)
{
    ir *g = m->g;
    value column = ir_load(g, g->i8, address);
    if (m->column_table)
        column = ir_load(g, g->i8, ir_at(g, m->column_table, column, 1));
    value row = ir_op_n(g, LLVMAnd, ir_get(g, m->move[lane]), ~UINT64_C(0xFF));
    value offset = ir_op(g, LLVMOr, row, ir_resize(g, column, g->i64));
    value move = ir_load(g, g->i32, ir_at(g, m->moves, offset, m->fused->scale));
    ir_set(g, m->move[lane], ir_resize(g, move, g->i64));
    return move;
}

static void store_moves(marker *m, value array)
{
    for (unsigned lane = 0; lane < RX_LANES; lane++)
        ir_store(m->g, ir_at_n(m->g, array, (int64_t)(lane * sizeof(uint32_t))),
                 ir_resize(m->g, ir_get(m->g, m->move[lane]), m->g->i32));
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
    value arguments[4];
    ir_function(g, MARK_SYMBOL, g->void_type,
                (LLVMTypeRef[]){g->pointer, g->pointer, g->pointer, g->i32}, 4, arguments);
    value block = arguments[0];
    value text = arguments[2];
    value marks = IR_FIELD(g, block, rx_block, marks);
    marker m = {.g = g, .fused = fused, .source = text};
    m.moves = ir_load(g, g->pointer, IR_FIELD(g, arguments[1], rx_fused, moves));
    if (g->level == LEVEL_AVX512) {
        emit_classify(g, fused, text, marks);
        m.source = marks;
    } else {
        m.column_table = ir_data(g, "columns", fused->column, sizeof fused->column);
    }
    for (unsigned lane = 0; lane < RX_LANES; lane++)
        m.move[lane] = ir_variable(g, "move", ir_resize(g, arguments[3], g->i64));

    loop run_up = ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_RUN_UP), 1);
    value source = ir_at(g, m.source, run_up.index, 1);
    for (unsigned lane = 1; lane < RX_LANES; lane++)
        emit_step(&m, lane, ir_at_n(g, source, (int64_t)lane * RX_SLICE - RX_RUN_UP));
    ir_end_for(g, run_up);
    store_moves(&m, IR_FIELD(g, block, rx_block, first_move));

    value next_block = ir_at_n(g, text, RX_BLOCK);
    loop each = ir_for(g, ir_number(g->i64, 0), ir_number(g->i64, RX_SLICE), 1);
    prefetch(g, ir_at(g, next_block, each.index, RX_LANES));
    source = ir_at(g, m.source, each.index, 1);
    value target = ir_at(g, marks, each.index, 1);
    for (unsigned lane = 0; lane < RX_LANES; lane++) {
        value move = emit_step(&m, lane, ir_at_n(g, source, (int64_t)lane * RX_SLICE));
        ir_store(g, ir_at_n(g, target, (int64_t)lane * RX_SLICE), ir_resize(g, move, g->i8));
    }
    ir_end_for(g, each);
    store_moves(&m, IR_FIELD(g, block, rx_block, last_move));
    ir_return(g, NULL);
}
