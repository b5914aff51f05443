/* Emits a compiled writer (relex/writer.h): one loop over rows, with straight code for each form.
 *
 * A value is tested and copied a whole window at a time, whatever its size, and what was copied in
 * excess is overwritten by the next piece. So only the choice of a form and a value that is longer
 * than its window take a branch. A row counts only once all its tests have passed. */
#include "emit.h"

enum { NARROWEST = 16, WIDEST = 64, ENDING_STEP = 32, MOST_DIGITS = 18, MOST_GROWTH = 6 };

typedef struct emitter {
    ir *g;
    value job, text, starts, ends, pitch; /* the pitch is in bytes */
    label stop;

    /* Of the row in hand. `room_end` leaves room for all of its form but long values. */
    value row, out, room_end, failed;
} emitter;

/* One value on its way into a blank. */
typedef struct piece {
    value from, size;
    unsigned window;
} piece;

static value number(const emitter *e, uint64_t n)
{
    return ir_number(e->g->i64, n);
}

static value load_member(const emitter *e, LLVMTypeRef type, size_t offset_in_writing)
{
    ir *g = e->g;
    value writing = ir_load(g, g->pointer, IR_FIELD(g, e->job, rx_writer_job, writing));
    return ir_load(g, type, ir_at_n(g, writing, (int64_t)offset_in_writing));
}

static value load_cell(const emitter *e, value cells, uint32_t capture)
{
    ir *g = e->g;
    value column = ir_at(g, cells, ir_op_n(g, LLVMMul, e->pitch, capture), 1);
    return ir_load(g, g->i32, ir_at(g, column, e->row, sizeof(uint32_t)));
}

static void fail_on(emitter *e, value condition)
{
    value flaw = ir_resize(e->g, condition, e->g->i64);
    e->failed = ir_pin(e->g, ir_op(e->g, LLVMOr, e->failed, flaw));
}

static rx_byteset set_of(const char *bytes)
{
    rx_byteset set = {{0}};
    for (; *bytes; bytes++)
        rx_byteset_add(&set, (uint8_t)*bytes);
    return set;
}

static rx_byteset printable_but(const char *bytes)
{
    rx_byteset set = {{0}}, left_out = set_of(bytes);
    rx_byteset_add_range(&set, ' ', '~');
    rx_byteset_keep(&set, &left_out, false);
    return set;
}

/* ---- Values ---- */

static value load_bytes(const emitter *e, value from, unsigned width)
{
    return ir_load(e->g, LLVMVectorType(e->g->i8, width), from);
}

/* Runs `each` on the piece's window, and on further vectors if that is wide and the piece longer.
 * Each call gets the offset of its bytes. The result is the union of theirs. */
typedef value vector_fn(emitter *e, const piece *p, value offset, unsigned width, const void *what);

static value for_vectors(emitter *e, const piece *p, vector_fn *each, const void *what)
{
    ir *g = e->g;
    const unsigned width = RX_MIN(p->window, WIDEST);
    value found = ir_number(g->i1, false);
    for (unsigned offset = 0; offset < p->window; offset += width)
        found = ir_op(g, LLVMOr, found, each(e, p, number(e, offset), width, what));
    if (width < WIDEST)
        return found;
    variable result = ir_variable(g, "found", found);
    label longer = ir_label(g, "long_value");
    label done = ir_label(g, "");
    ir_goto_if_rare(g, ir_is_n(g, p->size, LLVMIntUGT, p->window), longer);
    ir_goto(g, done);

    ir_place(g, longer);
    ir_goto_if_rare(g, ir_is(g, p->size, LLVMIntSGT, ir_distance(g, e->out, e->room_end)), e->stop);
    loop rest = ir_for(g, number(e, p->window), p->size, WIDEST);
    ir_set(g, result, ir_op(g, LLVMOr, ir_get(g, result), each(e, p, rest.index, WIDEST, what)));
    ir_end_for(g, rest);
    ir_goto(g, done);
    ir_place(g, done);
    return ir_get(g, result);
}

/* Whether a byte of the piece among these lies outside the set. */
static value has_other_byte(emitter *e, const piece *p, value offset, unsigned width,
                            const void *set)
{
    ir *g = e->g;
    value bytes = load_bytes(e, ir_at(g, p->from, offset, 1), width);
    value first = ir_first_one_or_width(g, ir_mask(g, ir_outside_set(g, bytes, set)), width);
    value left = ir_op(g, LLVMSub, p->size, offset);
    value is_within = ir_is(g, first, LLVMIntSLT, left);
    return width < WIDEST ? is_within
                          : ir_op(g, LLVMAnd, is_within, ir_is_n(g, first, LLVMIntNE, WIDEST));
}

/* The same, and it copies them. */
static value copy_and_test(emitter *e, const piece *p, value offset, unsigned width,
                           const void *set)
{
    ir *g = e->g;
    value has_other = has_other_byte(e, p, offset, width, set);
    ir_store(g, ir_at(g, e->out, offset, 1), load_bytes(e, ir_at(g, p->from, offset, 1), width));
    return has_other;
}

static void put_text(emitter *e, const piece *p)
{
    rx_byteset plain = printable_but("\"\\");
    fail_on(e, for_vectors(e, p, copy_and_test, &plain));
    e->out = ir_at(e->g, e->out, p->size, 1);
}

static value byte_is(const emitter *e, value address, char byte)
{
    return ir_is_n(e->g, ir_load(e->g, e->g->i8, address), LLVMIntEQ, (uint8_t)byte);
}

static void put_text_within_quotes(emitter *e, piece p)
{
    ir *g = e->g;
    ir_goto_if_rare(g, ir_is_n(g, p.size, LLVMIntULT, 2), e->stop);
    p.size = ir_op_n(g, LLVMSub, p.size, 2);
    p.from = ir_at_n(g, p.from, 1);
    value has_both = ir_op(g, LLVMAnd, byte_is(e, ir_at_n(g, p.from, -1), '"'),
                           byte_is(e, ir_at(g, p.from, p.size, 1), '"'));
    fail_on(e, ir_op_n(g, LLVMXor, has_both, 1));
    put_text(e, &p);
}

static void put_csv_cell(emitter *e, const piece *p)
{
    ir *g = e->g;
    rx_byteset signs = set_of("=@+- "), unquoted = printable_but(",;");
    value is_dash = ir_op(g, LLVMAnd, byte_is(e, p->from, '-'), ir_is_n(g, p->size, LLVMIntEQ, 1));
    fail_on(e, ir_op(g, LLVMXor, ir_in_set(g, ir_load(g, g->i8, p->from), &signs), is_dash));
    fail_on(e, ir_is_n(g, p->size, LLVMIntEQ, 0));
    value quotes = ir_resize(g, for_vectors(e, p, has_other_byte, &unquoted), g->i64);
    for (int side = 0; side < 2; side++) {
        ir_store(g, e->out, ir_number(g->i8, '"'));
        e->out = ir_at(g, e->out, quotes, 1);
        if (side == 0)
            put_text(e, p);
    }
}

static void put_number(emitter *e, const piece *p, bool may_have_point)
{
    ir *g = e->g;
    enum { WIDTH = 32 };
    rx_byteset digits = set_of("0123456789");
    value bytes = load_bytes(e, p->from, WIDTH);
    ir_goto_if_rare(g, ir_is_n(g, ir_op_n(g, LLVMSub, p->size, 1), LLVMIntUGE, MOST_DIGITS),
                    e->stop);
    value others = ir_mask(g, ir_outside_set(g, bytes, &digits));
    value whole = ir_first_one_or_width(g, others, WIDTH);
    value end = whole;
    if (may_have_point) {
        value later = ir_op(g, LLVMAnd, others, ir_op_n(g, LLVMSub, others, 1));
        value has_point = ir_op(g, LLVMAnd, byte_is(e, ir_at(g, p->from, whole, 1), '.'),
                                ir_is(g, ir_op_n(g, LLVMAdd, whole, 1), LLVMIntULT, p->size));
        end = ir_select(g, has_point, ir_first_one_or_width(g, later, WIDTH), whole);
        fail_on(e, ir_is_n(g, whole, LLVMIntEQ, 0));
    }
    fail_on(e, ir_is(g, end, LLVMIntULT, p->size));
    value has_more =
        ir_op(g, LLVMAnd, ir_is_n(g, whole, LLVMIntUGT, 1), ir_is_n(g, p->size, LLVMIntUGT, 1));
    fail_on(e, ir_op(g, LLVMAnd, byte_is(e, p->from, '0'), has_more));
    ir_store(g, e->out, bytes);
    e->out = ir_at(g, e->out, p->size, 1);
}

static unsigned window_for(const relex_blank *blank)
{
    unsigned window = NARROWEST;
    while (window < RX_MIN(blank->usual_size, RX_LARGEST_BLANK_WINDOW))
        window += RX_MIN(window, WIDEST);
    return window;
}

static piece piece_for(const emitter *e, const relex_blank *blank)
{
    ir *g = e->g;
    value start = load_cell(e, e->starts, blank->capture);
    value size = ir_op(g, LLVMSub, load_cell(e, e->ends, blank->capture), start);
    return (piece){ir_at(g, e->text, ir_resize(g, start, g->i64), 1), ir_resize(g, size, g->i64),
                   window_for(blank)};
}

static void put_value(emitter *e, const relex_blank *blank, piece p)
{
    ir *g = e->g;
    /* Few values outgrow a narrow window, and a loop for each would double the time to compile. */
    if (p.window < WIDEST && blank->type != RELEX_BLANK_INT && blank->type != RELEX_BLANK_FLOAT)
        ir_goto_if_rare(g, ir_is_n(g, p.size, LLVMIntUGT, p.window), e->stop);
    switch (blank->type) {
    case RELEX_BLANK_TEXT: put_text(e, &p); break;
    case RELEX_BLANK_CSV_CELL: put_csv_cell(e, &p); break;
    case RELEX_BLANK_WITHIN_QUOTES: put_text_within_quotes(e, p); break;
    default: put_number(e, &p, blank->type == RELEX_BLANK_FLOAT); break;
    }
}

/* The last value is mostly a message, and the likeliest to need an escape. The caller's function
 * may count what it does, so it is called only once nothing else can fail the row. */
static void put_last_value(emitter *e, const relex_blank *blank, piece p)
{
    ir *g = e->g;
    ir_goto_if_rare(g, ir_is_n(g, e->failed, LLVMIntNE, 0), e->stop);
    e->failed = number(e, 0);
    value start = e->out;
    label unusual = ir_label(g, "unusual_value");
    label done = ir_label(g, "");
    put_value(e, blank, p);
    variable end = ir_variable(g, "end", e->out);
    ir_goto_if_rare(g, ir_is_n(g, e->failed, LLVMIntNE, 0), unusual);
    ir_goto(g, done);

    ir_place(g, unusual);
    value function = load_member(e, g->pointer, offsetof(relex_writing, put_value));
    ir_goto_if(g, ir_is_n(g, ir_address(g, function), LLVMIntEQ, 0), e->stop);
    ir_goto_if(g,
               ir_is(g, ir_op_n(g, LLVMMul, p.size, MOST_GROWTH), LLVMIntSGT,
                     ir_distance(g, start, e->room_end)),
               e->stop);
    value arguments[] = {load_member(e, g->pointer, offsetof(relex_writing, context)), start,
                         p.from, p.size};
    ir_set(g, end, ir_call_pointer(g, function, g->pointer, RX_COUNT_OF(arguments), arguments));
    ir_goto(g, done);
    ir_place(g, done);
    e->out = ir_get(g, end);
    e->failed = number(e, 0);
}

/* ---- Rows ---- */

static void put_constant(emitter *e, const char *text, size_t size)
{
    for (size_t done = 0; done < size; done += 2 * NARROWEST) {
        uint8_t bytes[2 * NARROWEST] = {0};
        size_t count = RX_MIN(size - done, sizeof bytes);
        memcpy(bytes, text + done, count);
        ir_store(e->g, ir_at_n(e->g, e->out, (int64_t)done),
                 ir_bytes(e->g, bytes, count > NARROWEST ? 2 * NARROWEST : NARROWEST));
    }
    e->out = ir_at_n(e->g, e->out, (int64_t)size);
}

static void put_ending(emitter *e)
{
    ir *g = e->g;
    value ending = load_member(e, g->pointer, offsetof(relex_writing, ending));
    value size = load_member(e, g->i64, offsetof(relex_writing, ending_size));
    loop each = ir_for(g, number(e, 0), size, ENDING_STEP);
    ir_store(g, ir_at(g, e->out, each.index, 1),
             load_bytes(e, ir_at(g, ending, each.index, 1), ENDING_STEP));
    ir_end_for(g, each);
    e->out = ir_at(g, e->out, size, 1);
}

/* The start of a capture that took no part has all bits set, and that of no other has the top one.
 */
static void go_elsewhere_unless_it_fits(const emitter *e, const relex_form *form, value rule,
                                        label elsewhere)
{
    ir *g = e->g;
    ir_goto_if(g, ir_is_n(g, rule, LLVMIntNE, form->rule), elsewhere);
    value misfits = ir_number(g->i32, 0);
    for (uint32_t capture = 0; capture < RELEX_MOST_FORM_CAPTURES; capture++) {
        if (form->present >> capture & 1)
            misfits = ir_op(g, LLVMOr, misfits, load_cell(e, e->starts, capture));
        if (form->absent >> capture & 1)
            misfits = ir_op(g, LLVMOr, misfits,
                            ir_op_n(g, LLVMXor, load_cell(e, e->starts, capture), UINT32_MAX));
    }
    ir_goto_if(g, ir_is_n(g, misfits, LLVMIntSLT, 0), elsewhere);
}

/* Returns where the row ends. */
static value fill_form(emitter e, const relex_form *form)
{
    e.failed = number(&e, 0);
    uint32_t done = 0;
    for (const relex_blank *blank = form->blanks; blank < form->blanks + form->blank_count;
         blank++) {
        put_constant(&e, form->text + done, blank->at - done);
        bool is_last = blank + 1 == form->blanks + form->blank_count;
        bool is_text = blank->type == RELEX_BLANK_TEXT || blank->type == RELEX_BLANK_CSV_CELL;
        (is_last && is_text ? put_last_value : put_value)(&e, blank, piece_for(&e, blank));
        done = blank->at;
    }
    put_constant(&e, form->text + done, form->size - done);
    ir_goto_if_rare(e.g, ir_is_n(e.g, e.failed, LLVMIntNE, 0), e.stop);
    return e.out;
}

/* The most that any form writes, with its excess, if no value is longer than its window. */
static size_t usual_room(const relex_form *forms, uint32_t count)
{
    size_t most = 0;
    for (const relex_form *form = forms; form < forms + count; form++) {
        size_t room = form->size;
        for (size_t i = 0; i < form->blank_count; i++)
            room += window_for(&form->blanks[i]) + MOST_DIGITS;
        most = RX_MAX(most, room);
    }
    return most + 2 * WIDEST;
}

void emit_writer(ir *g, const relex_form *forms, uint32_t count)
{
    emitter e = {.g = g};
    ir_function(g, WRITER_SYMBOL, g->void_type, &g->pointer, 1, &e.job);
    e.text = ir_load(g, g->pointer, IR_FIELD(g, e.job, rx_writer_job, text));
    e.starts = ir_load(g, g->pointer, IR_FIELD(g, e.job, rx_writer_job, columns.starts));
    e.ends = ir_load(g, g->pointer, IR_FIELD(g, e.job, rx_writer_job, columns.ends));
    value stride = ir_load(g, g->i64, IR_FIELD(g, e.job, rx_writer_job, columns.stride));
    e.pitch = ir_op_n(g, LLVMMul, stride, sizeof(uint32_t));
    value room = ir_op_n(g, LLVMAdd, load_member(&e, g->i64, offsetof(relex_writing, ending_size)),
                         usual_room(forms, count));
    e.room_end = ir_at(g, load_member(&e, g->pointer, offsetof(relex_writing, out_end)),
                       ir_op(g, LLVMSub, number(&e, 0), room), 1);
    variable row = ir_variable(g, "row", load_member(&e, g->i64, offsetof(relex_writing, row)));
    variable out = ir_variable(g, "out", load_member(&e, g->pointer, offsetof(relex_writing, out)));
    variable filled = ir_variable(g, "filled", ir_get(g, out));
    label next_row = ir_label(g, "next_row");
    label end_row = ir_label(g, "end_row");
    e.stop = ir_label(g, "stop");
    ir_goto(g, next_row);

    ir_place(g, next_row);
    e.row = ir_get(g, row);
    e.out = ir_get(g, out);
    value last = ir_load(g, g->i64, IR_FIELD(g, e.job, rx_writer_job, end_row));
    ir_goto_if_rare(g, ir_is(g, e.row, LLVMIntUGE, last), e.stop);
    ir_goto_if_rare(g, ir_is(g, e.out, LLVMIntUGT, e.room_end), e.stop);
    value rules = ir_load(g, g->pointer, IR_FIELD(g, e.job, rx_writer_job, rules));
    value rule = ir_load(g, g->i32, ir_at(g, rules, e.row, sizeof(uint32_t)));
    for (const relex_form *form = forms; form < forms + count; form++) {
        label next_form = ir_label(g, "next_form");
        go_elsewhere_unless_it_fits(&e, form, rule, next_form);
        ir_set(g, filled, fill_form(e, form));
        ir_goto(g, end_row);
        ir_place(g, next_form);
    }
    ir_goto(g, e.stop);

    ir_place(g, end_row);
    e.out = ir_get(g, filled);
    put_ending(&e);
    ir_set(g, out, e.out);
    ir_set(g, row, ir_op_n(g, LLVMAdd, e.row, 1));
    ir_goto(g, next_row);

    ir_place(g, e.stop);
    value writing = ir_load(g, g->pointer, IR_FIELD(g, e.job, rx_writer_job, writing));
    ir_store(g, IR_FIELD(g, writing, relex_writing, row), ir_get(g, row));
    ir_store(g, IR_FIELD(g, writing, relex_writing, out), ir_get(g, out));
    ir_return(g, NULL);
}
