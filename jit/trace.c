/* Emits traces (traces/trace.h), each as one loop over lines whose body has no branch, apart from a
 * rare one for a field that is longer than its window. traces/steps.h has the same steps in C.
 *
 * Only a run's length lies on the path from one step to the next. All checks are gathered beside
 * that path, and looked at once, at the end of the line. */
#include "emit.h"

enum { CHUNK = 16, MASK_BITS = 64, CACHE_LINE = 64, MOST_PREFETCHES = 8 };

typedef struct emitter {
    ir *g;
    const rx_trace *trace;
    value text, pitch, walks; /* the pitch is in bytes */

    /* Of the line in hand. The position is `at` + `offset`. */
    value at, end;
    uint32_t offset;
    value cell; /* of `last_tag` */
    uint32_t last_tag;

    /* The line fails if `failed` or `outside` has any bit, or `first_stops` has its lowest. */
    value failed, outside, first_stops;
} emitter;

static value number(const emitter *e, uint64_t n)
{
    return ir_number(e->g->i64, n);
}

static value position(const emitter *e, uint32_t further)
{
    return e->offset + further == 0 ? e->at : ir_op_n(e->g, LLVMAdd, e->at, e->offset + further);
}

static value address(const emitter *e, uint32_t further)
{
    return ir_at_n(e->g, ir_at(e->g, e->text, e->at, 1), e->offset + further);
}

static value load_wide(const emitter *e, LLVMTypeRef type, value from)
{
    return ir_resize(e->g, ir_load(e->g, type, from), e->g->i64);
}

/* `flaw` is a condition, or a number that should be 0. */
static void fail_on(emitter *e, value flaw)
{
    e->failed = ir_op(e->g, LLVMOr, e->failed, ir_resize(e->g, flaw, e->g->i64));
}

static void advance(emitter *e, value length)
{
    e->at = ir_op(e->g, LLVMAdd, e->at, length);
}

/* ---- Boxes and walks ---- */

/* A short literal is one comparison of a word. */
static bool emit_literal(emitter *e, const rx_trace_step *step)
{
    ir *g = e->g;
    uint32_t size = step->longest;
    if (size > sizeof(uint32_t) || memcmp(step->least, step->most, size) != 0)
        return false;
    uint32_t wanted = 0;
    for (uint32_t i = 0; i < size; i++)
        wanted |= (uint32_t)step->least[i] << 8 * i;
    value found = load_wide(e, size == 1 ? g->i8 : size == 2 ? g->i16 : g->i32, address(e, 0));
    if (size == 3)
        found = ir_op_n(g, LLVMAnd, found, 0xFFFFFF);
    fail_on(e, ir_op_n(g, LLVMXor, found, wanted));
    return true;
}

static void emit_box(emitter *e, const rx_trace_step *step)
{
    ir *g = e->g;
    bool is_done = emit_literal(e, step);
    for (uint32_t first = 0; !is_done && first < step->longest; first += CHUNK) {
        uint8_t spans[CHUNK];
        for (uint32_t i = 0; i < CHUNK; i++)
            spans[i] = first + i < step->longest ? step->most[first + i] - step->least[first + i]
                                                 : UINT8_MAX;
        value bytes = ir_load(g, LLVMVectorType(g->i8, CHUNK), address(e, first));
        value above_least = ir_op(g, LLVMSub, bytes, ir_bytes(g, step->least + first, CHUNK));
        value excess = ir_call(g, "llvm.usub.sat.v16i8", LLVMTypeOf(bytes), 2,
                               (value[]){above_least, ir_bytes(g, spans, CHUNK)});
        e->outside = ir_op(g, LLVMOr, e->outside, excess);
    }
    e->offset += step->longest;
}

/* Returns a number that is 0 if the walk accepts. */
static value emit_walk(const emitter *e, const rx_trace_step *step)
{
    ir *g = e->g;
    value state = number(e, step->walk_start);
    for (uint32_t place = 0; place < RX_MOST_WALKED; place++) {
        if (!(step->walked >> place & 1))
            continue;
        value index = ir_op(g, LLVMAdd, state, load_wide(e, g->i8, address(e, place)));
        state = load_wide(e, g->i16, ir_at(g, e->walks, index, sizeof(uint16_t)));
    }
    return ir_op_n(g, LLVMXor, state, RX_WALK_ACCEPTS);
}

/* ---- Runs, seeks and rests ---- */

/* A mask of the bytes at which the step stops, among `width` from an address. */
static value find_stops(const emitter *e, const rx_trace_step *step, value from, unsigned width)
{
    ir *g = e->g;
    LLVMTypeRef type = LLVMVectorType(g->i8, width);
    value bytes = ir_load(g, type, from);
    value stops = ir_outside_set(g, bytes, &step->bytes);
    if (step->type == RX_STEP_SEEK) {
        value later = ir_load(g, type, ir_at_n(g, from, step->gap));
        stops = ir_op(g, LLVMOr, stops,
                      ir_op(g, LLVMAnd, ir_is_n(g, bytes, LLVMIntEQ, step->pair[0]),
                            ir_is_n(g, later, LLVMIntEQ, step->pair[1])));
    }
    return ir_mask(g, stops);
}

/* The index of a mask's first bit, or else its width. */
static value first_stop(const emitter *e, value mask, unsigned width)
{
    ir *g = e->g;
    bool is_wide = width == MASK_BITS;
    LLVMTypeRef type = is_wide ? g->i64 : g->i32;
    value index = ir_call(g, is_wide ? "llvm.cttz.i64" : "llvm.cttz.i32", type, 2,
                          (value[]){ir_resize(g, mask, type), ir_number(g->i1, false)});
    return ir_resize(g, index, g->i64);
}

/* Goes on past a window that had no stop, but not much past the end of the line. */
static value measure_past_window(const emitter *e, const rx_trace_step *step, value in_window)
{
    ir *g = e->g;
    variable length = ir_variable(g, "length", in_window);
    label again = ir_label(g, "long_field");
    label done = ir_label(g, "");
    ir_goto_if_rare(g, ir_is_n(g, in_window, LLVMIntEQ, step->window), again);
    ir_goto(g, done);

    ir_place(g, again);
    value reached = ir_op(g, LLVMAdd, position(e, 0), ir_get(g, length));
    ir_goto_if(g, ir_is(g, reached, LLVMIntUGT, e->end), done);
    value more =
        first_stop(e, find_stops(e, step, ir_at(g, e->text, reached, 1), MASK_BITS), MASK_BITS);
    ir_set(g, length, ir_op(g, LLVMAdd, ir_get(g, length), more));
    ir_branch(g, ir_is_n(g, more, LLVMIntEQ, MASK_BITS), again, done);
    ir_place(g, done);
    return ir_get(g, length);
}

/* The distance to the first stop. It also gives the mask of the first bytes. */
static value measure(const emitter *e, const rx_trace_step *step, value *first_mask)
{
    ir *g = e->g;
    unsigned width = RX_MIN(step->window, MASK_BITS);
    value length = NULL;
    for (uint32_t from = step->window; from > 0;) {
        from -= width;
        *first_mask = find_stops(e, step, address(e, from), width);
        value here = first_stop(e, *first_mask, width);
        if (length) {
            /* The later bytes count if these have no stop, which is when bit 6 is set. */
            value counts = ir_op_n(g, LLVMAShr, ir_op_n(g, LLVMShl, here, 57), 63);
            here = ir_op(g, LLVMAdd, here, ir_op(g, LLVMAnd, length, counts));
        }
        length = here;
    }
    return step->longest == RX_UNBOUNDED ? measure_past_window(e, step, length) : length;
}

static void check_length(emitter *e, const rx_trace_step *step, value length)
{
    value over_least = ir_op_n(e->g, LLVMSub, length, step->shortest);
    fail_on(e, ir_is_n(e->g, over_least, LLVMIntUGT, step->longest - step->shortest));
}

/* Returns whether it was the placeholder, as a condition, if the step has one. */
static value emit_run(emitter *e, const rx_trace_step *step)
{
    ir *g = e->g;
    value first_mask = NULL;
    value length = measure(e, step, &first_mask);
    value is_placeholder = NULL;
    bool adds_placeholder = step->placeholder && !rx_byteset_has(&step->bytes, step->placeholder);
    if (step->placeholder)
        is_placeholder = ir_is_n(g, ir_load(g, g->i8, address(e, 0)), LLVMIntEQ, step->placeholder);
    if (adds_placeholder)
        length = ir_op(g, LLVMAdd, length, ir_resize(g, is_placeholder, g->i64));
    else if (step->placeholder)
        is_placeholder = ir_op(g, LLVMAnd, is_placeholder, ir_is_n(g, length, LLVMIntEQ, 1));

    /* The usual bounds have cheaper tests than a comparison. */
    bool fills_window = step->longest + 1 == step->window && step->window <= MASK_BITS;
    if (adds_placeholder || step->shortest > 1 ||
        !(fills_window || step->longest == RX_UNBOUNDED)) {
        check_length(e, step, length);
    } else {
        if (step->shortest == 1)
            e->first_stops = ir_op(g, LLVMOr, e->first_stops, first_mask);
        if (fills_window)
            fail_on(e, ir_op_n(g, LLVMAnd, length, step->window));
    }
    advance(e, length);
    return is_placeholder;
}

static void emit_seek_or_rest(emitter *e, const rx_trace_step *step)
{
    ir *g = e->g;
    value unused;
    value length = step->type == RX_STEP_SEEK ? measure(e, step, &unused)
                                              : ir_op(g, LLVMSub, e->end, position(e, 0));
    length = ir_op_n(g, LLVMSub, length, step->back);
    check_length(e, step, length);
    /* A line that has failed must not move backwards, out of the text. */
    advance(e, ir_call(g, "llvm.smax.i64", g->i64, 2, (value[]){length, number(e, 0)}));
}

/* Returns what emit_run does. */
static value emit_step(emitter *e, const rx_trace_step *step)
{
    ir *g = e->g;
    value rejected = step->walked ? emit_walk(e, step) : NULL;
    value is_placeholder = NULL;
    if (step->type == RX_STEP_BOX)
        emit_box(e, step);
    else if (step->type == RX_STEP_RUN)
        is_placeholder = emit_run(e, step);
    else
        emit_seek_or_rest(e, step);
    if (rejected && is_placeholder)
        rejected = ir_op(g, LLVMAnd, rejected,
                         ir_op_n(g, LLVMSub, ir_resize(g, is_placeholder, g->i64), 1));
    if (rejected)
        fail_on(e, rejected);
    return is_placeholder;
}

/* ---- Lines ---- */

/* Tags come nearly in the order of their numbers, so one pointer steps from column to column. */
static void store_tag(emitter *e, uint32_t tag, value contents)
{
    ir *g = e->g;
    int64_t columns = (int64_t)tag - e->last_tag;
    e->cell = ir_at(g, e->cell, ir_op_n(g, LLVMMul, e->pitch, (uint64_t)columns), 1);
    e->last_tag = tag;
    ir_store(g, e->cell, ir_resize(g, contents, g->i32));
}

static void emit_steps(emitter *e)
{
    ir *g = e->g;
    const rx_trace *trace = e->trace;
    const uint8_t *listed = trace->tag_order;
    for (uint32_t index = 0; index <= trace->step_count; index++) {
        emitter before = *e;
        value is_placeholder =
            index < trace->step_count ? emit_step(e, &trace->steps[index]) : NULL;
        for (; listed < trace->tag_order + trace->tag_count && trace->tags[*listed].step == index;
             listed++) {
            rx_trace_tag tag = trace->tags[*listed];
            value place = position(&before, tag.offset);
            if (tag.presence == RX_TAG_OPTIONAL)
                place =
                    ir_op(g, LLVMOr, place, LLVMBuildSExt(g->builder, is_placeholder, g->i64, ""));
            if (tag.presence != RX_TAG_UNSET)
                store_tag(e, *listed, place);
            else if (*listed % 2 == 0)
                store_tag(e, *listed, number(e, RX_UNSET));
        }
    }
}

/* The next block's lines are found before any trace runs on them, which would else wait for memory.
 */
static void prefetch_next_block(const emitter *e)
{
    uint32_t count = RX_MIN(e->trace->mean_size / CACHE_LINE + 1, MOST_PREFETCHES);
    for (uint32_t i = 0; i < count; i++)
        ir_prefetch(e->g, address(e, RX_BLOCK + i * CACHE_LINE));
}

/* Returns whether the line fails, as a condition. */
static value emit_line(emitter *e)
{
    ir *g = e->g;
    e->failed = e->first_stops = number(e, 0);
    e->outside = ir_number(LLVMVectorType(g->i8, CHUNK), 0);
    if (e->trace->number == 1)
        prefetch_next_block(e);
    emit_steps(e);
    fail_on(e, ir_op(g, LLVMXor, position(e, 0), e->end));
    fail_on(e, ir_op_n(g, LLVMAnd, e->first_stops, 1));
    value outside =
        LLVMBuildBitCast(g->builder, e->outside, LLVMInt128TypeInContext(g->context), "");
    fail_on(e, ir_is_n(g, outside, LLVMIntNE, 0));
    return ir_is_n(g, e->failed, LLVMIntNE, 0);
}

/* The job's members are read again for each line, since registers are scarcer than loads. */
static value member_for_row(ir *g, value member, value row)
{
    return ir_at(g, ir_load(g, g->pointer, member), row, sizeof(uint32_t));
}

static void emit_trace(ir *g, const rx_trace *trace, value job, value rows, value count)
{
    emitter e = {g, trace, .text = ir_load(g, g->pointer, IR_FIELD(g, job, rx_trace_job, text))};
    e.pitch = ir_op_n(g, LLVMMul, ir_load(g, g->i64, IR_FIELD(g, job, rx_trace_job, pitch)),
                      sizeof(uint32_t));
    if (trace->walks.count > 0)
        e.walks = ir_data(g, "walks", trace->walks.items, trace->walks.count * sizeof(uint16_t));
    variable left = ir_variable(g, "left", number(&e, 0));

    loop each = ir_for(g, number(&e, 0), ir_resize(g, count, g->i64), 1);
    value row = load_wide(&e, g->i32, ir_at(g, rows, each.index, sizeof(uint32_t)));
    e.at = load_wide(&e, g->i32, member_for_row(g, IR_FIELD(g, job, rx_trace_job, starts), row));
    e.end = load_wide(&e, g->i32, member_for_row(g, IR_FIELD(g, job, rx_trace_job, ends), row));
    e.cell = member_for_row(g, IR_FIELD(g, job, rx_trace_job, cells), row);
    value fails = ir_resize(g, emit_line(&e), g->i64);
    value passed = ir_op_n(g, LLVMAnd, ir_op_n(g, LLVMSub, fails, 1), trace->number);
    ir_store(g, member_for_row(g, IR_FIELD(g, job, rx_trace_job, passed), row),
             ir_resize(g, passed, g->i32));
    ir_store(g, ir_at(g, rows, ir_get(g, left), sizeof(uint32_t)), ir_resize(g, row, g->i32));
    ir_set(g, left, ir_op(g, LLVMAdd, ir_get(g, left), fails));
    ir_end_for(g, each);
    ir_return(g, ir_resize(g, ir_get(g, left), g->i32));
}

void emit_traces(ir *g, const rx_trace *traces, uint32_t count)
{
    enum { NUMBER, JOB, ROWS, COUNT, ARGUMENT_COUNT };
    value arguments[ARGUMENT_COUNT];
    ir_function(g, TRACES_SYMBOL, g->i32, (LLVMTypeRef[]){g->i32, g->pointer, g->pointer, g->i32},
                ARGUMENT_COUNT, arguments);
    label unknown = ir_label(g, "unknown");
    value choice = ir_switch(g, arguments[NUMBER], unknown);
    for (const rx_trace *trace = traces; trace < traces + count; trace++) {
        label entry = ir_label(g, "trace");
        ir_case(choice, trace->number, entry);
        ir_place(g, entry);
        emit_trace(g, trace, arguments[JOB], arguments[ROWS], arguments[COUNT]);
    }
    ir_place(g, unknown);
    ir_return(g, arguments[COUNT]);
}
