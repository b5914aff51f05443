/* Emits the lane kernel's passes over the marks. Both first list the marks that concern them, and
 * then go down the list, so that neither has a branch that depends on where tokens end. */
#include "emit.h"

/* The list: where each mark is, and what it is. */
typedef struct lister {
    ir *g;
    value marks, places, found;
    bool dense; /* many are expected, and `found` is wanted */
    variable count;
    value picks;
} lister;

/* For each mask of eight bits, the numbers of those that are set. */
static value pick_table(ir *g)
{
    uint8_t picks[256][8] = {{0}};
    for (unsigned mask = 0; mask < 256; mask++)
        for (unsigned bit = 0, count = 0; bit < 8; bit++)
            if (mask >> bit & 1)
                picks[mask][count++] = (uint8_t)bit;
    return ir_data(g, "picks", picks, sizeof picks);
}

static value compress(ir *g, const char *name, value elements, value wanted)
{
    /* Merging with the source avoids a false dependency that zeroing has on some processors. */
    return ir_call(g, name, LLVMTypeOf(elements), 3, (value[]){elements, elements, wanted});
}

static void store_places(lister *l, value index, value base, value offsets)
{
    ir *g = l->g;
    value bases = ir_splat(g, ir_resize(g, base, g->i16), LLVMGetVectorSize(LLVMTypeOf(offsets)));
    ir_store(g, ir_at(g, l->places, index, sizeof(uint16_t)),
             ir_op(g, LLVMAdd, ir_resize(g, offsets, g->i16), bases));
}

static void list_by_compress(lister *l, value base, value marks, value wanted)
{
    ir *g = l->g;
    const char *compress_bytes = "llvm.x86.avx512.mask.compress.v64i8";
    uint8_t numbers[64];
    for (unsigned i = 0; i < 64; i++)
        numbers[i] = (uint8_t)i;
    value count = ir_get(g, l->count);
    value added = ir_count_ones(g, ir_mask(g, wanted));
    ir_set(g, l->count, ir_op(g, LLVMAdd, count, added));
    value offsets = compress(g, compress_bytes, ir_bytes(g, numbers, 64), wanted);
    store_places(l, count, base, ir_slice(g, offsets, 0, 32));

    label done = ir_label(g, "");
    if (l->dense)
        ir_store(g, ir_at(g, l->found, count, 1), compress(g, compress_bytes, marks, wanted));
    else
        ir_goto_if(g, ir_is_n(g, added, LLVMIntULE, 32), done);
    store_places(l, ir_op_n(g, LLVMAdd, count, 32), base, ir_slice(g, offsets, 32, 32));
    ir_goto(g, done);
    ir_place(g, done);
}

static void list_by_shuffle(lister *l, value base, value mask)
{
    ir *g = l->g;
    LLVMTypeRef bytes = LLVMVectorType(g->i8, 16);
    for (unsigned first = 0; first < 64; first += 8) {
        value at = ir_op_n(g, LLVMAdd, base, first);
        value bits = ir_op_n(g, LLVMAnd, ir_op_n(g, LLVMLShr, mask, first), 0xFF);
        value picks =
            ir_slice(g, ir_load(g, LLVMVectorType(g->i8, 8), ir_at(g, l->picks, bits, 8)), 0, 16);
        value picked = ir_call(g, "llvm.x86.ssse3.pshuf.b.128", bytes, 2,
                               (value[]){ir_load(g, bytes, ir_at(g, l->marks, at, 1)), picks});
        value count = ir_get(g, l->count);
        ir_store(g, ir_at(g, l->found, count, 1), ir_slice(g, picked, 0, 8));
        store_places(l, count, at, ir_slice(g, picks, 0, 8));
        ir_set(g, l->count, ir_op(g, LLVMAdd, count, ir_count_ones(g, bits)));
    }
}

/* Takes several bits on each turn, set or not, so that the number of turns is easy to predict. */
static void list_by_bits(lister *l, value base, value mask)
{
    ir *g = l->g;
    unsigned per_turn = l->dense ? 8 : 2;
    variable left = ir_variable(g, "left", mask);
    variable next = ir_variable(g, "next", ir_get(g, l->count));
    ir_set(g, l->count, ir_op(g, LLVMAdd, ir_get(g, l->count), ir_count_ones(g, mask)));
    label turn = ir_label(g, "bits");
    ir_goto(g, turn);
    ir_place(g, turn);
    value bits = ir_get(g, left);
    for (unsigned i = 0; i < per_turn; i++) {
        value index = ir_op_n(g, LLVMAdd, ir_get(g, next), i);
        value first = ir_first_one(g, ir_op_n(g, LLVMOr, bits, UINT64_C(1) << 63));
        value place = ir_op(g, LLVMAdd, base, first);
        ir_store(g, ir_at(g, l->places, index, sizeof(uint16_t)), ir_resize(g, place, g->i16));
        if (l->dense)
            ir_store(g, ir_at(g, l->found, index, 1),
                     ir_load(g, g->i8, ir_at(g, l->marks, place, 1)));
        bits = ir_op(g, LLVMAnd, bits, ir_op_n(g, LLVMSub, bits, 1));
    }
    ir_set(g, left, bits);
    ir_set(g, next, ir_op_n(g, LLVMAdd, ir_get(g, next), per_turn));
    ir_goto_if(g, ir_is_n(g, bits, LLVMIntNE, 0), turn);
}

/* Lists the marks from `least` up. */
static lister emit_list(ir *g, value block, value size, uint32_t least, bool dense)
{
    lister l = {.g = g, .dense = dense};
    l.marks = IR_FIELD(g, block, rx_block, marks);
    l.places = IR_FIELD(g, block, rx_block, places);
    l.found = IR_FIELD(g, block, rx_block, found);
    l.count = ir_variable(g, "listed", ir_number(g->i64, 0));
    l.picks = g->level == LEVEL_AVX2 && dense ? pick_table(g) : NULL;

    loop each = ir_for(g, ir_number(g->i64, 0), ir_resize(g, size, g->i64), 64);
    value marks = ir_load(g, LLVMVectorType(g->i8, 64), ir_at(g, l.marks, each.index, 1));
    value wanted = ir_is_n(g, marks, LLVMIntUGE, least);
    if (g->level == LEVEL_AVX512)
        list_by_compress(&l, each.index, marks, wanted);
    else if (l.picks)
        list_by_shuffle(&l, each.index, ir_mask(g, wanted));
    else
        list_by_bits(&l, each.index, ir_mask(g, wanted));
    ir_end_for(g, each);
    return l;
}

/*   for each listed place:
 *       the eight marks that end there ^= patches[its mark];
 *       keep the place if its mark is a repair */
void emit_patch(ir *g, const rx_fused *fused)
{
    value arguments[3];
    ir_function(g, PATCH_SYMBOL, g->i32, (LLVMTypeRef[]){g->pointer, g->pointer, g->i32}, 3,
                arguments);
    lister l = emit_list(g, arguments[0], arguments[2], fused->first_repair, false);
    value patches = IR_FIELD(g, arguments[1], rx_fused, patches);
    variable repairs = ir_variable(g, "repairs", ir_number(g->i64, 0));

    loop each = ir_for(g, ir_number(g->i64, 0), ir_get(g, l.count), 1);
    value place = ir_load(g, g->i16, ir_at(g, l.places, each.index, sizeof(uint16_t)));
    value address = ir_at(g, l.marks, place, 1);
    value mark = ir_load(g, g->i8, address);
    value behind = ir_at_n(g, address, 1 - RX_PATCH_BYTES);
    value patch = ir_load(g, g->i64, ir_at(g, patches, mark, RX_PATCH_BYTES));
    ir_store(g, behind, ir_op(g, LLVMXor, ir_load(g, g->i64, behind), patch));
    value kept = ir_get(g, repairs);
    ir_store(g, ir_at(g, l.places, kept, sizeof(uint16_t)), place);
    value is_repair = ir_is_n(g, mark, LLVMIntULT, fused->first_patch);
    ir_set(g, repairs, ir_op(g, LLVMAdd, kept, ir_resize(g, is_repair, g->i64)));
    ir_end_for(g, each);
    ir_return(g, ir_resize(g, ir_get(g, repairs), g->i32));
}

static value load_words(ir *g, value array, value index, LLVMTypeRef element, unsigned width)
{
    LLVMTypeRef type = width > 1 ? LLVMVectorType(element, width) : element;
    value address = ir_at(g, array, index, LLVMGetIntTypeWidth(element) / 8);
    return ir_resize(g, ir_load(g, type, address), g->i32);
}

/* Takes off first_token, and then code_count once for each variant that there may be. */
static value codes_of(ir *g, const rx_fused *fused, value marks)
{
    value codes = ir_op_n(g, LLVMSub, marks, fused->first_token);
    for (uint32_t variant = 1; variant < fused->variant_count; variant++) {
        value lower = ir_op_n(g, LLVMSub, codes, fused->code_count);
        codes = ir_select(g, ir_is(g, lower, LLVMIntULT, codes), lower, codes);
    }
    return codes;
}

/* Moves the wanted elements to the front. One token alone needs no moving. */
static value gather_front(const lister *l, value elements, value wanted)
{
    ir *g = l->g;
    if (g->level == LEVEL_AVX512)
        return compress(g, "llvm.x86.avx512.mask.compress.v16i32", elements, wanted);
    if (g->level == LEVEL_BASELINE)
        return elements;
    value picks = ir_load(g, LLVMVectorType(g->i8, 8), ir_at(g, l->picks, ir_mask(g, wanted), 8));
    return ir_call(g, "llvm.x86.avx2.permd", LLVMTypeOf(elements), 2,
                   (value[]){elements, ir_resize(g, picks, g->i32)});
}

/*   for each listed boundary but the first, a vector at a time:
 *       if it ends a delivered token, store its rule, the place before it and its own */
void emit_extract(ir *g, const rx_plan *plan)
{
    value arguments[4];
    ir_function(g, EXTRACT_SYMBOL, g->void_type,
                (LLVMTypeRef[]){g->pointer, g->pointer, g->i32, g->pointer}, 4, arguments);
    value run = arguments[3];
    unsigned width = g->level == LEVEL_AVX512 ? 16 : g->level == LEVEL_AVX2 ? 8 : 1;
    lister l = emit_list(g, arguments[0], arguments[2], 1, true);
    value listed = ir_get(g, l.count);
    ir_store(g, ir_at(g, l.found, listed, 1), ir_number(LLVMVectorType(g->i8, 16), 0));

    columns to = load_columns(g, run);
    value base = ir_load(g, g->i32, IR_FIELD(g, run, rx_run, at));
    base = width > 1 ? ir_splat(g, base, width) : base;
    value count_field = IR_FIELD(g, run, rx_run, count);
    variable count = ir_variable(g, "count", ir_resize(g, ir_load(g, g->i32, count_field), g->i64));

    loop each = ir_for(g, ir_number(g->i64, 1), listed, width);
    value marks = load_words(g, l.found, each.index, g->i8, width);
    value starts = load_words(g, ir_at_n(g, l.places, -2), each.index, g->i16, width);
    value ends = load_words(g, l.places, each.index, g->i16, width);
    value wanted = ir_is_n(g, marks, LLVMIntSGE, plan->fused.first_token);
    value rules = gather_front(&l, codes_of(g, &plan->fused, marks), wanted);
    starts = gather_front(&l, ir_op(g, LLVMAdd, starts, base), wanted);
    ends = gather_front(&l, ir_op(g, LLVMAdd, ends, base), wanted);
    store_tokens(g, to, ir_get(g, count), rules, starts, ends);
    value added = width > 1 ? ir_count_ones(g, ir_mask(g, wanted)) : ir_resize(g, wanted, g->i64);
    ir_set(g, count, ir_op(g, LLVMAdd, ir_get(g, count), added));
    ir_end_for(g, each);

    ir_store(g, count_field, ir_resize(g, ir_get(g, count), g->i32));
    ir_return(g, NULL);
}
