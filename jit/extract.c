/* Emits the lane kernel's passes over the marks. Both first list the marks that concern them, and
 * then go down the list, so that neither has a branch that depends on where tokens end. */
#include "emit.h"

/* Makes a list of the places of some marks. A dense list, for which most marks that are not 0
 * qualify, holds their values too: with AVX-512 in `found`, and otherwise in `packed`, as `place <<
 * 8 | mark`. */
typedef struct lister {
    ir *g;
    value marks, places, found, packed;
    bool dense;
    variable count;
    value picks;
    variable next_places; /* of the next eight marks, as they are packed */
} lister;

/* A sparse list passes over so many marks at once if it wants none of them. */
enum { STRETCH = RX_LANES * 64 };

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

/* Of eight words, moves those whose bits are set to the front. */
static value pick(const lister *l, value words, value bits)
{
    ir *g = l->g;
    value picks = ir_load(g, LLVMVectorType(g->i8, 8), ir_at(g, l->picks, bits, 8));
    return ir_call(g, "llvm.x86.avx2.permd", LLVMTypeOf(words), 2,
                   (value[]){words, ir_resize(g, picks, g->i32)});
}

static value load_words(ir *g, value array, value index, LLVMTypeRef element, unsigned width)
{
    LLVMTypeRef type = width > 1 ? LLVMVectorType(element, width) : element;
    value address = ir_at(g, array, index, LLVMGetIntTypeWidth(element) / 8);
    return ir_resize(g, ir_load(g, type, address), g->i32);
}

static void list_by_picks(lister *l, value base, value mask)
{
    ir *g = l->g;
    for (unsigned first = 0; first < 64; first += 8) {
        value marks = load_words(g, l->marks, ir_op_n(g, LLVMAdd, base, first), g->i8, 8);
        value places = ir_get(g, l->next_places);
        ir_set(g, l->next_places, ir_op_n(g, LLVMAdd, places, 8 << 8));
        value bits = ir_op_n(g, LLVMAnd, ir_op_n(g, LLVMLShr, mask, first), 0xFF);
        value count = ir_get(g, l->count);
        ir_store(g, ir_at(g, l->packed, count, sizeof(uint32_t)),
                 pick(l, ir_op(g, LLVMOr, places, marks), bits));
        ir_set(g, l->count, ir_op(g, LLVMAdd, count, ir_count_ones(g, bits)));
    }
}

static void list_one(const lister *l, value index, value place)
{
    ir *g = l->g;
    if (!l->dense) {
        ir_store(g, ir_at(g, l->places, index, sizeof(uint16_t)), ir_resize(g, place, g->i16));
        return;
    }
    value shifted = ir_op_n(g, LLVMShl, ir_resize(g, place, g->i32), 8);
    ir_store(g, ir_at(g, l->packed, index, sizeof(uint32_t)),
             ir_op(g, LLVMOr, shifted, load_words(g, l->marks, place, g->i8, 1)));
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
        value first = ir_first_one(g, ir_op_n(g, LLVMOr, bits, UINT64_C(1) << 63));
        list_one(l, ir_op_n(g, LLVMAdd, ir_get(g, next), i), ir_op(g, LLVMAdd, base, first));
        bits = ir_op(g, LLVMAnd, bits, ir_op_n(g, LLVMSub, bits, 1));
    }
    ir_set(g, left, bits);
    ir_set(g, next, ir_op_n(g, LLVMAdd, ir_get(g, next), per_turn));
    ir_goto_if(g, ir_is_n(g, bits, LLVMIntNE, 0), turn);
}

static lister lister_of(ir *g, value block, bool dense)
{
    lister l = {.g = g, .dense = dense};
    l.marks = IR_FIELD(g, block, rx_block, marks);
    l.places = IR_FIELD(g, block, rx_block, places);
    l.found = IR_FIELD(g, block, rx_block, found);
    l.packed = IR_FIELD(g, block, rx_block, packed);
    l.count = ir_variable(g, "listed", ir_number(g->i64, 0));
    if (g->level == LEVEL_AVX2 && dense) {
        value places = ir_resize(g, ir_bytes(g, (uint8_t[]){0, 1, 2, 3, 4, 5, 6, 7}, 8), g->i32);
        l.next_places = ir_variable(g, "places", ir_op_n(g, LLVMShl, places, 8));
        l.picks = pick_table(g);
    }
    return l;
}

static value load_marks(const lister *l, value place)
{
    return ir_load(l->g, LLVMVectorType(l->g->i8, 64), ir_at(l->g, l->marks, place, 1));
}

/* Lists the marks from `least` up. */
static void emit_list(lister *l, value from, value to, uint32_t least)
{
    ir *g = l->g;
    loop each = ir_for(g, from, to, 64);
    value marks = load_marks(l, each.index);
    value wanted = ir_is_n(g, marks, LLVMIntUGE, least);
    if (g->level == LEVEL_AVX512)
        list_by_compress(l, each.index, marks, wanted);
    else if (l->picks)
        list_by_picks(l, each.index, ir_mask(g, wanted));
    else
        list_by_bits(l, each.index, ir_mask(g, wanted));
    ir_end_for(g, each);
}

static void emit_sparse_list(lister *l, value size, uint32_t least)
{
    ir *g = l->g;
    loop each = ir_for(g, ir_number(g->i64, 0), size, STRETCH);
    value highest = load_marks(l, each.index);
    for (unsigned ahead = 64; ahead < STRETCH; ahead += 64) {
        value marks = load_marks(l, ir_op_n(g, LLVMAdd, each.index, ahead));
        highest = ir_select(g, ir_is(g, marks, LLVMIntUGT, highest), marks, highest);
    }
    label done = ir_label(g, "");
    ir_goto_if(g, ir_is_n(g, ir_mask(g, ir_is_n(g, highest, LLVMIntUGE, least)), LLVMIntEQ, 0),
               done);
    value end = ir_op_n(g, LLVMAdd, each.index, STRETCH);
    emit_list(l, each.index, ir_select(g, ir_is(g, end, LLVMIntULT, size), end, size), least);
    ir_goto(g, done);
    ir_place(g, done);
    ir_end_for(g, each);
}

/*   for each listed place:
 *       the eight marks that end there ^= patches[its mark];
 *       keep the place if its mark is a repair
 *
 * Stack marks are many, so with those the repairs get a listing of their own. */
void emit_patch(ir *g, const rx_fused *fused)
{
    value arguments[3];
    ir_function(g, PATCH_SYMBOL, g->i32, (LLVMTypeRef[]){g->pointer, g->pointer, g->i32}, 3,
                arguments);
    lister l = lister_of(g, arguments[0], false);
    value size = ir_resize(g, arguments[2], g->i64);
    bool lists_twice = fused->first_stack < fused->first_patch;
    emit_sparse_list(&l, size, lists_twice ? fused->first_patch : fused->first_repair);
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
    if (lists_twice) {
        ir_set(g, l.count, ir_number(g->i64, 0));
        emit_list(&l, ir_number(g->i64, 0), size, fused->first_repair);
    }
    ir_return(g, ir_resize(g, ir_get(g, lists_twice ? l.count : repairs), g->i32));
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

/* Some listed boundaries, with those that end a delivered token moved to the front. */
typedef struct tokens {
    value marks, starts, ends, count;
} tokens;

static tokens load_compressed(const lister *l, value index, uint32_t first_token)
{
    ir *g = l->g;
    const char *name = "llvm.x86.avx512.mask.compress.v16i32";
    value marks = load_words(g, l->found, index, g->i8, 16);
    value starts = load_words(g, ir_at_n(g, l->places, -2), index, g->i16, 16);
    value ends = load_words(g, l->places, index, g->i16, 16);
    value wanted = ir_is_n(g, marks, LLVMIntSGE, first_token);
    tokens front = {.count = ir_count_ones(g, ir_mask(g, wanted))};
    front.marks = compress(g, name, marks, wanted);
    front.starts = compress(g, name, starts, wanted);
    front.ends = compress(g, name, ends, wanted);
    return front;
}

/* The same from the packed list. With a width of 1 there is nothing to move. */
static tokens load_packed(const lister *l, value index, uint32_t first_token, unsigned width)
{
    ir *g = l->g;
    value starts = load_words(g, ir_at_n(g, l->packed, -4), index, g->i32, width);
    value ends = load_words(g, l->packed, index, g->i32, width);
    value wanted = ir_is_n(g, ir_op_n(g, LLVMAnd, ends, 0xFF), LLVMIntSGE, first_token);
    value bits = width > 1 ? ir_mask(g, wanted) : ir_resize(g, wanted, g->i64);
    if (width > 1) {
        starts = pick(l, starts, bits);
        ends = pick(l, ends, bits);
    }
    tokens front = {.count = width > 1 ? ir_count_ones(g, bits) : bits};
    front.marks = ir_op_n(g, LLVMAnd, ends, 0xFF);
    front.starts = ir_op_n(g, LLVMLShr, starts, 8);
    front.ends = ir_op_n(g, LLVMLShr, ends, 8);
    return front;
}

/*   for each listed boundary but the first, a vector at a time:
 *       if it ends a delivered token, store its rule, the place before it and its own */
void emit_extract(ir *g, const rx_fused *fused)
{
    value arguments[4];
    ir_function(g, EXTRACT_SYMBOL, g->void_type,
                (LLVMTypeRef[]){g->pointer, g->pointer, g->i32, g->pointer}, 4, arguments);
    value run = arguments[3];
    unsigned width = g->level == LEVEL_AVX512 ? 16 : g->level == LEVEL_AVX2 ? 8 : 1;
    lister l = lister_of(g, arguments[0], true);
    emit_list(&l, ir_number(g->i64, 0), ir_resize(g, arguments[2], g->i64), 1);
    value listed = ir_get(g, l.count);
    value past_the_last =
        width == 16 ? ir_at(g, l.found, listed, 1) : ir_at(g, l.packed, listed, sizeof(uint32_t));
    ir_store(g, past_the_last, ir_number(LLVMVectorType(g->i8, 32), 0));

    columns to = load_columns(g, run);
    value base = ir_load(g, g->i32, IR_FIELD(g, run, rx_run, at));
    base = width > 1 ? ir_splat(g, base, width) : base;
    value count_field = IR_FIELD(g, run, rx_run, count);
    variable count = ir_variable(g, "count", ir_resize(g, ir_load(g, g->i32, count_field), g->i64));

    loop each = ir_for(g, ir_number(g->i64, 1), listed, width);
    tokens found = width == 16 ? load_compressed(&l, each.index, fused->first_token)
                               : load_packed(&l, each.index, fused->first_token, width);
    value starts = ir_op(g, LLVMAdd, found.starts, base);
    value ends = ir_op(g, LLVMAdd, found.ends, base);
    store_tokens(g, to, ir_get(g, count), codes_of(g, fused, found.marks), starts, ends);
    ir_set(g, count, ir_op(g, LLVMAdd, ir_get(g, count), found.count));
    ir_end_for(g, each);

    ir_store(g, count_field, ir_resize(g, ir_get(g, count), g->i32));
    ir_return(g, NULL);
}
