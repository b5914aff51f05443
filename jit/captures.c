/* Emits the run of captures/interpreter.c for the visited states of lex rules' tagged DFAs. It
 * serves the tokens that come one at a time, and the rules that traces do not suit.
 *
 *   a state:  if it jumps, at = just after the token's last byte of its jump set;
 *             else while (token[at] is in its loop set) at++;          by vectors, where they pay
 *             if (at >= size) make the final moves and return true, or return false;
 *             choose the edge by token[at];  make its moves;  pass its bytes;  go on
 *
 * A state with one edge, which leads forward, neither reads nor looks for the end. Every cycle has
 * a state that does. The first register of each tag is its place in `bounds`, and the others, which
 * hold guesses, are variables. A run that needs a state which was left out fails. */
#include "captures/tagged.h"
#include "emit.h"

/* Past these, a rule is left to the interpreter. Size counts edges and moves, over all rules of
 * one compile, since LLVM's time grows much faster than they do. */
enum { MOST_STATES = 1024, MOST_REGISTERS = 512, MOST_SIZE = 4096 };

enum { MOST_TESTS = 6 };

typedef struct way {
    rx_tagged_edge edge;
    rx_byteset bytes;
} way;

/* A state's distinct edges, the one with most bytes first. */
typedef struct ways {
    way items[256];
    uint32_t count;
} ways;

typedef struct emitter {
    ir *g;
    value token, size, bounds;
    variable at, landing;
    variable window, window_at; /* some bytes of the token, as a vector, and where they start */
    const rx_tagged *tagged;
    bool left_out[MOST_STATES];
    label states[MOST_STATES];
    variable guesses[MOST_REGISTERS];
} emitter;

static void find_ways(ways *found, const emitter *e, uint32_t state)
{
    const rx_tagged *tagged = e->tagged;
    found->count = 0;
    for (unsigned byte = 0; byte < 256; byte++) {
        rx_tagged_edge edge = rx_tagged_row(tagged, state)[tagged->classes.of[byte]];
        if (e->left_out[edge.target])
            edge = (rx_tagged_edge){RX_STATE_UNKNOWN, RX_NO_MOVES, 0};
        uint32_t i = 0;
        while (i < found->count && !rx_tagged_same_edge(found->items[i].edge, edge))
            i++;
        if (i == found->count)
            found->items[found->count++] = (way){.edge = edge};
        rx_byteset_add(&found->items[i].bytes, byte);
    }
    for (uint32_t i = 1; i < found->count; i++) {
        way moved = found->items[i];
        uint32_t place = i;
        for (; place > 0 &&
               rx_byteset_count(&found->items[place - 1].bytes) < rx_byteset_count(&moved.bytes);
             place--)
            found->items[place] = found->items[place - 1];
        found->items[place] = moved;
    }
}

/* Takes out the way that only stays in the state. False if there is none, or nothing else. */
static bool take_loop(ways *from, uint32_t state, rx_byteset *bytes)
{
    rx_tagged_edge stay = {(uint16_t)state, RX_NO_MOVES, 0};
    uint32_t i = 0;
    while (i < from->count && !rx_tagged_same_edge(from->items[i].edge, stay))
        i++;
    if (i == from->count || from->count == 1)
        return false;
    *bytes = from->items[i].bytes;
    for (from->count--; i < from->count; i++)
        from->items[i] = from->items[i + 1];
    return true;
}

/* ---- Registers ---- */

static value tag_address(emitter *e, uint32_t tag)
{
    return ir_at_n(e->g, e->bounds, (int64_t)(tag * sizeof(uint32_t)));
}

static value get_register(emitter *e, uint32_t number)
{
    if (number == RX_HERE)
        return ir_resize(e->g, ir_get(e->g, e->at), e->g->i32);
    return number <= e->tagged->tag_count ? ir_load(e->g, e->g->i32, tag_address(e, number - 1))
                                          : ir_get(e->g, e->guesses[number]);
}

static void emit_moves(emitter *e, uint32_t list)
{
    size_t count;
    const rx_move *moves = rx_tagged_moves(e->tagged, list, &count);
    value values[MOST_REGISTERS];
    for (size_t i = 0; i < count; i++)
        values[i] = get_register(e, moves[i].from);
    for (size_t i = 0; i < count; i++) {
        if (moves[i].to <= e->tagged->tag_count)
            ir_store(e->g, tag_address(e, moves[i].to - 1), values[i]);
        else
            ir_set(e->g, e->guesses[moves[i].to], values[i]);
    }
}

/* ---- Moving through the token ---- */

static value byte_at(emitter *e, value position)
{
    return ir_load(e->g, e->g->i8, ir_at(e->g, e->token, position, 1));
}

static label begin_block(ir *g, const char *name)
{
    label begun = ir_label(g, name);
    ir_goto(g, begun);
    ir_place(g, begun);
    return begun;
}

/* The position, where it is inside the token. */
static value position_or(emitter *e, label at_end)
{
    value at = ir_get(e->g, e->at);
    ir_goto_if_rare(e->g, ir_is(e->g, at, LLVMIntUGE, e->size), at_end);
    return at;
}

static void emit_jump(emitter *e, const rx_byteset *set)
{
    ir *g = e->g;
    label landed = ir_label(g, "landed");
    label done = ir_label(g, "");
    label again = begin_block(g, "jump");
    value landing = ir_get(g, e->landing);
    ir_goto_if_rare(g, ir_is(g, landing, LLVMIntULE, ir_get(g, e->at)), done);
    value before = ir_op_n(g, LLVMSub, landing, 1);
    ir_goto_if(g, ir_in_set(g, byte_at(e, before), set), landed);
    ir_set(g, e->landing, before);
    ir_goto(g, again);

    ir_place(g, landed);
    ir_set(g, e->at, landing);
    ir_goto(g, done);
    ir_place(g, done);
}

static unsigned window_bytes(const ir *g)
{
    return g->level == LEVEL_BASELINE ? RX_CAPTURE_REACH / 2 : RX_CAPTURE_REACH;
}

/* The window starts at the position, or ends with the token if that is sooner. */
static void move_window(emitter *e)
{
    ir *g = e->g;
    value at = ir_get(g, e->at);
    value last = ir_op_n(g, LLVMSub, e->size, window_bytes(g));
    value from = ir_select(g, ir_is(g, at, LLVMIntSLT, last), at, last);
    ir_set(g, e->window_at, from);
    ir_set(g, e->window, ir_load(g, e->window.type, ir_at(g, e->token, from, 1)));
}

/* The window's bytes are tested before the position is known, so a field waits on the one before
 * it for just a shift and a count. */
static void emit_vector_loop(emitter *e, const rx_byteset *set, label at_end, label done)
{
    ir *g = e->g;
    label beyond = ir_label(g, "beyond");
    label passed = ir_label(g, "");
    label again = begin_block(g, "window");
    value at = ir_get(g, e->at);
    value offset = ir_op(g, LLVMSub, at, ir_get(g, e->window_at));
    ir_goto_if_rare(g, ir_is_n(g, offset, LLVMIntUGE, window_bytes(g)), beyond);
    value misses = ir_op(g, LLVMLShr, ir_vector_misses(g, ir_get(g, e->window), set), offset);
    ir_goto_if_rare(g, ir_is_n(g, misses, LLVMIntEQ, 0), passed);
    ir_set(g, e->at, ir_op(g, LLVMAdd, at, ir_first_one(g, misses)));
    ir_goto(g, done);

    ir_place(g, passed);
    ir_set(g, e->at, ir_op_n(g, LLVMAdd, ir_get(g, e->window_at), window_bytes(g)));
    ir_goto(g, beyond);
    ir_place(g, beyond);
    position_or(e, at_end);
    move_window(e);
    ir_goto(g, again);
}

static void emit_byte_loop(emitter *e, const rx_byteset *set, label at_end, label done)
{
    ir *g = e->g;
    label again = begin_block(g, "bytes");
    value at = position_or(e, at_end);
    ir_goto_if(g, ir_op_n(g, LLVMXor, ir_in_set(g, byte_at(e, at), set), 1), done);
    ir_set(g, e->at, ir_op_n(g, LLVMAdd, at, 1));
    ir_goto(g, again);
}

/* Goes on at the first byte outside the set, if the token has one. */
static void emit_loop(emitter *e, const rx_byteset *set, label at_end)
{
    label done = ir_label(e->g, "");
    if (ir_set_suits_vectors(e->g, set))
        emit_vector_loop(e, set, at_end, done);
    else
        emit_byte_loop(e, set, at_end, done);
    ir_place(e->g, done);
}

/* ---- States ---- */

static void emit_edge(emitter *e, rx_tagged_edge edge)
{
    emit_moves(e, edge.moves);
    ir_set(e->g, e->at, ir_op_n(e->g, LLVMAdd, ir_get(e->g, e->at), 1 + edge.skip));
    ir_goto(e->g, e->states[edge.target]);
}

static void emit_choice(emitter *e, const ways *out)
{
    ir *g = e->g;
    label edges[256] = {0};
    for (uint32_t i = 0; i < out->count; i++)
        edges[i] = ir_label(g, "edge");

    value byte = byte_at(e, ir_get(g, e->at));
    if (out->count > MOST_TESTS) {
        value choice = ir_switch(g, byte, edges[0]);
        for (uint32_t i = 1; i < out->count; i++)
            for (unsigned b = 0; b < 256; b++)
                if (rx_byteset_has(&out->items[i].bytes, b))
                    ir_case(choice, b, edges[i]);
    } else {
        uint32_t last = RX_MAX(out->count, 1) - 1;
        for (uint32_t i = 0; i < last; i++)
            ir_goto_if(g, ir_in_set(g, byte, &out->items[i].bytes), edges[i]);
        ir_goto(g, edges[last]);
    }

    for (uint32_t i = 0; i < out->count; i++) {
        ir_place(g, edges[i]);
        emit_edge(e, out->items[i].edge);
    }
}

static label emit_end(emitter *e, uint32_t final_moves)
{
    ir *g = e->g;
    label failed = e->states[RX_STATE_FAILED];
    if (final_moves == RX_NOT_FINAL)
        return failed;
    label end = ir_label(g, "end");
    ir_place(g, end);
    ir_goto_if_rare(g, ir_is(g, ir_get(g, e->at), LLVMIntNE, e->size), failed);
    emit_moves(e, final_moves);
    ir_goto(g, e->states[RX_STATE_DONE]);
    return end;
}

static void emit_state(emitter *e, uint32_t number)
{
    const rx_tagged_state *state = &e->tagged->states.items[number];
    ways out;
    find_ways(&out, e, number);
    label at_end = emit_end(e, state->final_moves);
    ir_place(e->g, e->states[number]);
    if (out.count == 1 && out.items[0].edge.target > number && state->final_moves == RX_NOT_FINAL) {
        emit_edge(e, out.items[0].edge);
        return;
    }

    if (state->jumps)
        emit_jump(e, &state->jump_set);
    rx_byteset stay;
    if (!state->jumps && take_loop(&out, number, &stay))
        emit_loop(e, &stay, at_end);
    else
        position_or(e, at_end);
    emit_choice(e, &out);
}

/* ---- Rules ---- */

static bool is_worth_emitting(const rx_tagged *tagged, uint32_t state)
{
    return state >= RX_STATE_FIRST && rx_tagged_was_visited(tagged, state);
}

/* Takes in the states that can be reached from one. Other threads may still be visiting them. */
static void take_in(emitter *e, uint32_t state)
{
    if (!e->left_out[state] || !is_worth_emitting(e->tagged, state))
        return;
    e->left_out[state] = false;
    for (uint32_t i = 0; i < e->tagged->classes.count; i++)
        take_in(e, rx_tagged_row(e->tagged, state)[i].target);
}

/* Notes which states of a rule to leave out. Returns false if the rule is not to be compiled. */
static bool choose_states(emitter *e, const rx_tagged *tagged, bool second_run)
{
    if (tagged->states.count > MOST_STATES || tagged->register_count > MOST_REGISTERS)
        return false;
    e->tagged = tagged;
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++)
        e->left_out[state] = true;
    take_in(e, tagged->start);
    if (second_run)
        take_in(e, tagged->second_start);
    return !e->left_out[tagged->start];
}

static size_t size_of(const emitter *e)
{
    const rx_tagged *tagged = e->tagged;
    size_t size = tagged->register_count;
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++) {
        if (e->left_out[state])
            continue;
        ways out;
        size_t moves = 0;
        uint32_t final_moves = tagged->states.items[state].final_moves;
        if (final_moves != RX_NOT_FINAL)
            rx_tagged_moves(tagged, final_moves, &moves);
        size += moves;
        find_ways(&out, e, state);
        for (uint32_t i = 0; i < out.count; i++) {
            rx_tagged_moves(tagged, out.items[i].edge.moves, &moves);
            size += 1 + moves;
        }
    }
    return size;
}

static label emit_return(ir *g, bool result)
{
    label leave = ir_label(g, result ? "done" : "failed");
    ir_place(g, leave);
    ir_return(g, ir_number(g->i32, result));
    return leave;
}

static void begin_run(emitter *e, uint32_t start)
{
    ir *g = e->g;
    for (uint32_t tag = 0; tag < e->tagged->tag_count; tag++)
        ir_store(g, tag_address(e, tag), ir_number(g->i32, RX_UNSET));
    ir_goto(g, e->states[start]);
}

/* A speculation that fails is followed by one run with every thread. */
static void emit_second_run(emitter *e, variable is_second)
{
    ir *g = e->g;
    ir_place(g, e->states[RX_STATE_FAILED]);
    ir_goto_if_rare(g, ir_get(g, is_second), e->states[RX_STATE_UNKNOWN]);
    ir_set(g, is_second, ir_number(g->i1, true));
    ir_set(g, e->at, ir_number(g->i64, 0));
    ir_set(g, e->landing, e->size);
    move_window(e);
    begin_run(e, e->tagged->second_start);
}

/* The emitter stands in the rule's first block. */
static void emit_rule(emitter *e)
{
    ir *g = e->g;
    const rx_tagged *tagged = e->tagged;
    for (uint32_t number = tagged->tag_count + 1; number < tagged->register_count; number++)
        e->guesses[number] = ir_variable(g, "guess", LLVMGetUndef(g->i32));
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++)
        e->states[state] = e->left_out[state] ? NULL : ir_label(g, "state");
    bool retries = tagged->second_start >= RX_STATE_FIRST && !e->left_out[tagged->second_start];
    e->states[RX_STATE_FAILED] = retries ? ir_label(g, "retry") : e->states[RX_STATE_UNKNOWN];
    variable is_second = ir_variable(g, "is_second", ir_number(g->i1, false));
    begin_run(e, tagged->start);
    if (retries)
        emit_second_run(e, is_second);
    for (uint32_t state = RX_STATE_FIRST; state < tagged->states.count; state++)
        if (!e->left_out[state])
            emit_state(e, state);
}

void emit_captures(ir *g, const rx_request *request, rx_compiled_rules *compiled)
{
    value arguments[4];
    ir_function(g, CAPTURES_SYMBOL, g->i32, (LLVMTypeRef[]){g->i32, g->pointer, g->i32, g->pointer},
                4, arguments);
    emitter e = {.g = g, .token = arguments[1], .bounds = arguments[3]};
    e.size = ir_resize(g, arguments[2], g->i64);
    e.at = ir_variable(g, "at", ir_number(g->i64, 0));
    e.landing = ir_variable(g, "landing", e.size);
    e.window = ir_variable(g, "window", LLVMGetUndef(LLVMVectorType(g->i8, window_bytes(g))));
    e.window_at = ir_variable(g, "window_at", LLVMGetUndef(g->i64));
    move_window(&e);
    label dispatch = begin_block(g, "dispatch");
    e.states[RX_STATE_UNKNOWN] = emit_return(g, false);
    e.states[RX_STATE_DONE] = emit_return(g, true);
    ir_place(g, dispatch);
    value choice = ir_switch(g, arguments[0], e.states[RX_STATE_UNKNOWN]);

    size_t room = MOST_SIZE;
    for (const rx_hot_rule *hot = request->rules; hot < request->rules + request->rule_count;
         hot++) {
        if (!choose_states(&e, hot->tagged, true))
            continue;
        size_t size = size_of(&e);
        if (size > room && choose_states(&e, hot->tagged, false))
            size = size_of(&e);
        if (size > room || compiled->count == RX_MOST_RULES_IN_IMAGE) {
            compiled->is_full |= size <= MOST_SIZE;
            continue;
        }
        compiled->rules[compiled->count++] = hot->rule;
        room -= size;
        label entry = ir_label(g, "rule");
        ir_case(choice, hot->rule, entry);
        ir_place(g, entry);
        emit_rule(&e);
    }
}
