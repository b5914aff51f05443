/* Emits traces (traces/trace.h) as loops over lines whose bodies have no branch, apart from a rare
 * one for a field that is longer than its window. traces/steps.h has the same steps in C.
 *
 * Each run waits some twenty cycles for the one before it, and a processor looks only a few hundred
 * instructions ahead for other work. So a long trace is cut into stages. Each stage is a loop over
 * a group of lines, short enough for several lines to be under way at once. */
#include "emit.h"

enum { GROUP = 64, RUNS_PER_STAGE = 2 };
enum { CHUNK = 16, MASK_BITS = 64, CACHE_LINE = 64, MOST_PREFETCHES = 8 };

typedef struct emitter {
    ir *g;
    const rx_trace *trace;
    value job, text, pitch, walks; /* the pitch is in bytes */

    /* Of the group in hand. The last two are arrays, which take each line from stage to stage. */
    value rows, count, positions, failures;
    variable left; /* where the next row that fails is listed */

    /* Of the line in hand. The position is `at` + `offset`. */
    value at, end;
    uint32_t offset;
    value cell; /* of `last_tag` */
    uint32_t last_tag;

    /* The line fails if `failed` or `outside` has any bit, or `first_stops` has its lowest.
     * The last two may be NULL. */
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
    e->failed = ir_pin(e->g, ir_op(e->g, LLVMOr, e->failed, ir_resize(e->g, flaw, e->g->i64)));
}

static value gather(const emitter *e, value so_far, value more)
{
    return so_far ? ir_op(e->g, LLVMOr, so_far, more) : more;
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
        e->outside = gather(e, e->outside, excess);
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
    value more = ir_first_one_or_width(
        g, find_stops(e, step, ir_at(g, e->text, reached, 1), MASK_BITS), MASK_BITS);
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
        value here = ir_first_one_or_width(g, *first_mask, width);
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
            e->first_stops = ir_pin(g, gather(e, e->first_stops, first_mask));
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

/* Emits a step with the tags that lie in it. After the last step there are only tags. */
static void emit_step_and_tags(emitter *e, uint32_t index)
{
    ir *g = e->g;
    const rx_trace *trace = e->trace;
    emitter before = *e;
    value is_placeholder = index < trace->step_count ? emit_step(e, &trace->steps[index]) : NULL;
    for (const uint8_t *listed = trace->tag_order; listed < trace->tag_order + trace->tag_count;
         listed++) {
        rx_trace_tag tag = trace->tags[*listed];
        if (tag.step != index || (tag.presence == RX_TAG_UNSET && *listed % 2 != 0))
            continue;
        value place =
            tag.presence == RX_TAG_UNSET ? number(e, RX_UNSET) : position(&before, tag.offset);
        if (tag.presence == RX_TAG_OPTIONAL)
            place = ir_op(g, LLVMOr, place, LLVMBuildSExt(g->builder, is_placeholder, g->i64, ""));
        store_tag(e, *listed, place);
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

/* The job's members are read again for each line, since registers are scarcer than loads. */
#define MEMBER_FOR_ROW(e, member, row)                                                             \
    ir_at((e)->g,                                                                                  \
          ir_load((e)->g, (e)->g->pointer, IR_FIELD((e)->g, (e)->job, rx_trace_job, member)),      \
          (row), sizeof(uint32_t))

static void end_line(emitter *e, value row)
{
    ir *g = e->g;
    fail_on(e, ir_op(g, LLVMXor, position(e, 0), e->end));
    value fails = ir_resize(g, ir_is_n(g, e->failed, LLVMIntNE, 0), g->i64);
    value passed = ir_op_n(g, LLVMAnd, ir_op_n(g, LLVMSub, fails, 1), e->trace->number);
    ir_store(g, MEMBER_FOR_ROW(e, passed, row), ir_resize(g, passed, g->i32));
    ir_store(g, ir_get(g, e->left), ir_resize(g, row, g->i32));
    ir_set(g, e->left, ir_at(g, ir_get(g, e->left), fails, sizeof(uint32_t)));
}

/* Takes a group through the steps from `first` up to `end`, which is past the count for the last.
 */
static void emit_stage(emitter *e, uint32_t first, uint32_t end)
{
    ir *g = e->g;
    loop each = ir_for(g, number(e, 0), e->count, 1);
    value row = load_wide(e, g->i32, ir_at(g, e->rows, each.index, sizeof(uint32_t)));
    value position_slot = ir_at(g, e->positions, each.index, sizeof(uint64_t));
    value failure_slot = ir_at(g, e->failures, each.index, sizeof(uint64_t));
    e->at = first == 0 ? load_wide(e, g->i32, MEMBER_FOR_ROW(e, starts, row))
                       : ir_load(g, g->i64, position_slot);
    e->failed = first == 0 ? number(e, 0) : ir_load(g, g->i64, failure_slot);
    e->end = load_wide(e, g->i32, MEMBER_FOR_ROW(e, ends, row));
    e->cell = MEMBER_FOR_ROW(e, cells, row);
    e->last_tag = 0;
    e->first_stops = e->outside = NULL;
    if (first == 0 && e->trace->number == 1)
        prefetch_next_block(e);

    for (uint32_t index = first; index < end; index++)
        emit_step_and_tags(e, index);
    if (e->first_stops)
        fail_on(e, ir_op_n(g, LLVMAnd, e->first_stops, 1));
    if (e->outside) {
        value bits =
            LLVMBuildBitCast(g->builder, e->outside, LLVMInt128TypeInContext(g->context), "");
        fail_on(e, ir_is_n(g, bits, LLVMIntNE, 0));
    }
    if (end > e->trace->step_count) {
        end_line(e, row);
    } else {
        ir_store(g, position_slot, e->at);
        ir_store(g, failure_slot, e->failed);
    }
    ir_end_for(g, each);
}

static bool is_measured(const rx_trace_step *step)
{
    return step->type == RX_STEP_RUN || step->type == RX_STEP_SEEK;
}

/* Each stage but the first begins with a run or a seek, and all have about as many. */
static void emit_stages(emitter *e)
{
    const rx_trace *trace = e->trace;
    uint32_t runs = 0;
    for (uint32_t index = 0; index < trace->step_count; index++)
        runs += is_measured(&trace->steps[index]);
    uint32_t stages = (runs + RUNS_PER_STAGE - 1) / RUNS_PER_STAGE;
    uint32_t first = 0;
    for (uint32_t index = 0, seen = 0, done = 0; index < trace->step_count; index++) {
        if (is_measured(&trace->steps[index]) && seen++ * stages >= (done + 1) * runs) {
            emit_stage(e, first, index);
            first = index;
            done++;
        }
    }
    emit_stage(e, first, trace->step_count + 1);
}

static void emit_trace(emitter e, value rows, value count)
{
    ir *g = e.g;
    if (e.trace->walks.count > 0)
        e.walks =
            ir_data(g, "walks", e.trace->walks.items, e.trace->walks.count * sizeof(uint16_t));
    e.left = ir_variable(g, "left", rows);
    loop groups = ir_for(g, number(&e, 0), count, GROUP);
    e.rows = ir_at(g, rows, groups.index, sizeof(uint32_t));
    e.count = ir_call(g, "llvm.umin.i64", g->i64, 2,
                      (value[]){ir_op(g, LLVMSub, count, groups.index), number(&e, GROUP)});
    emit_stages(&e);
    ir_end_for(g, groups);
    value bytes_left = ir_distance(g, rows, ir_get(g, e.left));
    ir_return(g, ir_resize(g, ir_op_n(g, LLVMUDiv, bytes_left, sizeof(uint32_t)), g->i32));
}

void emit_traces(ir *g, const rx_trace *traces, uint32_t count)
{
    enum { NUMBER, JOB, ROWS, COUNT, ARGUMENT_COUNT };
    value arguments[ARGUMENT_COUNT];
    ir_function(g, TRACES_SYMBOL, g->i32, (LLVMTypeRef[]){g->i32, g->pointer, g->pointer, g->i32},
                ARGUMENT_COUNT, arguments);
    value job = arguments[JOB];
    emitter shared = {g, .job = job,
                      .text = ir_load(g, g->pointer, IR_FIELD(g, job, rx_trace_job, text)),
                      .positions = ir_room(g, "positions", GROUP * sizeof(uint64_t)),
                      .failures = ir_room(g, "failures", GROUP * sizeof(uint64_t))};
    value pitch = ir_load(g, g->i64, IR_FIELD(g, job, rx_trace_job, pitch));
    shared.pitch = ir_op_n(g, LLVMMul, pitch, sizeof(uint32_t));
    label unknown = ir_label(g, "unknown");
    value choice = ir_switch(g, arguments[NUMBER], unknown);
    for (const rx_trace *trace = traces; trace < traces + count; trace++) {
        label entry = ir_label(g, "trace");
        ir_case(choice, trace->number, entry);
        ir_place(g, entry);
        shared.trace = trace;
        emit_trace(shared, arguments[ROWS], ir_resize(g, arguments[COUNT], g->i64));
    }
    ir_place(g, unknown);
    ir_return(g, arguments[COUNT]);
}
