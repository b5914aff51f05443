/* Compiles a tree back to front: each function is told where to go on, and returns its entry. */
#include "program/compile.h"

#include "program/behind_reach.h"
#include "support/interner.h"

#include <stdlib.h>

enum { LONG_COUNT = 8 };

/* What encloses the place that is being compiled. A look's body starts afresh. */
typedef struct surroundings {
    uint32_t idle_loops;  /* the loops whose body can be empty */
    uint32_t oldest_loop; /* the first instruction of any loop, or RX_UNSET */
    uint16_t depth;       /* the atomic groups */
    const rx_origin *origin;
} surroundings;

typedef struct look_body {
    uint32_t entry, match;
    uint32_t behind; /* its number as a look-behind, or RX_UNSET */
} look_body;

typedef struct compiler {
    rx_program *program;
    size_t room;
    relex_status status; /* after a failure, entries mean nothing */
    bool *open;          /* [capture]: a group of that name encloses this place */
    size_t stop_count;   /* of the instructions at which threads wait */
    surroundings around;
    rx_interner look_trees;
    RX_ARRAY(look_body) look_bodies; /* [look tree] */
} compiler;

static uint32_t compile(compiler *c, const rx_node *node, uint32_t next);

static bool take_room(compiler *c, size_t amount)
{
    if (c->status == RELEX_OK && amount > c->room)
        c->status = RELEX_ERROR_LIMIT;
    if (c->status == RELEX_OK)
        c->room -= amount;
    return c->status == RELEX_OK;
}

static bool check_memory(compiler *c, bool allocated)
{
    if (!allocated)
        c->status = RELEX_ERROR_MEMORY;
    return allocated;
}

/* Works out what is sure to match from an instruction, by those after it. It may miss some. */
static void foresee_matches(const rx_instruction *code, rx_instruction *step)
{
    if (step->opcode == RX_OP_MATCH)
        step->matches_end = true;
    if (step->depth > 0 || step->opcode <= RX_OP_BYTE || step->opcode == RX_OP_BEHIND)
        return;
    const rx_instruction *next = &code[step->ends_round ? step->other : step->next];
    if (step->opcode == RX_OP_AHEAD) {
        const rx_instruction *body = &code[step->other];
        bool holds_at_end = step->negative ? body->opcode == RX_OP_BYTE : body->matches_end;
        step->matches_end = holds_at_end && next->matches_end;
        return;
    }
    const rx_instruction *other = step->opcode == RX_OP_SPLIT ? &code[step->other] : next;
    step->matches_end = next->matches_end || other->matches_end;
    step->matches_all = next->matches_all || other->matches_all;
}

static uint32_t emit(compiler *c, rx_instruction instruction)
{
    rx_program *program = c->program;
    bool stops = instruction.opcode <= RX_OP_BYTE;
    uint32_t marks = (stops ? 1 : c->around.idle_loops + 1) * (c->around.depth + 1U);
    if (!take_room(c, marks))
        return 0;
    instruction.first_mark = program->mark_count;
    instruction.depth = c->around.depth;
    instruction.origin = c->around.origin;
    foresee_matches(program->code.items, &instruction);
    if (!check_memory(c, RX_PUSH(&program->code, instruction)))
        return 0;
    program->mark_count += marks;
    c->stop_count += stops;
    return (uint32_t)program->code.count - 1;
}

static uint32_t emit_split(compiler *c, uint32_t preferred, uint32_t other)
{
    return emit(c, (rx_instruction){.opcode = RX_OP_SPLIT, .next = preferred, .other = other});
}

static uint32_t emit_tag(compiler *c, uint32_t tag, uint32_t next)
{
    uint32_t at = emit(c, (rx_instruction){.opcode = RX_OP_TAG, .next = next, .other = tag});
    c->program->untagged_below =
        RX_MIN(c->program->untagged_below, RX_MIN(at, c->around.oldest_loop));
    return at;
}

/* A group inside another of its name never counts, since the outer one ends later. Nor does any
 * group in a program that is built without its captures. */
static uint32_t compile_capture(compiler *c, const rx_node *node, uint32_t next)
{
    if (c->program->tag_count == 0 || c->open[node->capture])
        return compile(c, node->children[0], next);
    c->open[node->capture] = true;
    uint32_t body = compile(c, node->children[0], emit_tag(c, 2 * node->capture + 1, next));
    c->open[node->capture] = false;
    return emit_tag(c, 2 * node->capture, body);
}

/* As a balanced tree of splits, so that a search which recurses does not go deep. */
static uint32_t compile_choice(compiler *c, const rx_node *const *choices, uint32_t count,
                               uint32_t next)
{
    if (count == 1)
        return compile(c, choices[0], next);
    uint32_t later = compile_choice(c, choices + count / 2, count - count / 2, next);
    return emit_split(c, compile_choice(c, choices, count / 2, next), later);
}

static bool reads_any_byte(const compiler *c, const rx_node *node)
{
    if (node->type != RX_NODE_BYTES)
        return false;
    rx_byteset bytes = *node->bytes;
    if (c->program->within_line)
        rx_byteset_add(&bytes, '\n');
    return rx_byteset_count(&bytes) == 256;
}

/* body+ */
static uint32_t compile_loop(compiler *c, const rx_node *body, bool lazy, uint32_t next)
{
    bool may_idle = body->shortest == 0;
    surroundings outside = c->around;
    c->around.idle_loops += may_idle;
    c->program->has_lazy_loops |= lazy;
    uint32_t end = emit(c, (rx_instruction){.opcode = may_idle ? RX_OP_AGAIN : RX_OP_SPLIT,
                                            .ends_round = true,
                                            .lazy = lazy,
                                            .other = next});
    if (c->status == RELEX_OK && outside.depth == 0 && reads_any_byte(c, body)) {
        c->program->code.items[end].matches_all = c->program->code.items[end].matches_end;
        c->program->code.items[end].absorbs = true; /* until find_absorbing_loops knows better */
    }
    c->around.oldest_loop = RX_MIN(outside.oldest_loop, end);
    uint32_t entry = compile(c, body, end);
    c->around = outside;

    if (may_idle)
        entry = emit(c, (rx_instruction){.opcode = RX_OP_ROUND, .next = entry});
    if (c->status == RELEX_OK)
        c->program->code.items[end].next = entry;
    return entry;
}

static uint32_t emit_option(compiler *c, uint32_t taken, uint32_t skipped, bool lazy)
{
    return lazy ? emit_split(c, skipped, taken) : emit_split(c, taken, skipped);
}

/* x{2,} is x x+, and x{1,3} is x (x x?)?. Rounds that cannot read are all alike, so one will do. */
static uint32_t compile_repeat(compiler *c, const rx_node *node, uint32_t next)
{
    const rx_node *body = node->children[0];
    uint32_t most = body->longest == 0 ? RX_MIN(node->most, 1) : node->most;
    uint32_t copies = RX_MIN(node->least, most);
    uint32_t entry = next;
    if (most == RX_UNBOUNDED) {
        entry = compile_loop(c, body, node->lazy, next);
        if (copies == 0)
            return emit_option(c, entry, next, node->lazy);
        copies--;
    } else {
        for (uint32_t i = copies; i < most && c->status == RELEX_OK; i++) {
            entry = emit_option(c, compile(c, body, entry), next, node->lazy);
            if (c->status == RELEX_OK)
                c->program->code.items[entry].counts = !node->lazy && most - copies >= LONG_COUNT;
        }
    }
    for (uint32_t i = 0; i < copies && c->status == RELEX_OK; i++)
        entry = compile(c, body, entry);
    return entry;
}

static uint32_t compile_atomic(compiler *c, const rx_node *body, uint32_t next)
{
    c->around.depth++;
    uint32_t entry =
        compile(c, body, emit(c, (rx_instruction){.opcode = RX_OP_CLOSE, .next = next}));
    c->around.depth--;
    return entry;
}

/* Compiles a look's body, unless another look has had the same. Returns its number. */
static uint32_t look_body_of(compiler *c, const rx_node *tree)
{
    uint32_t id = rx_intern(&c->look_trees, (const void *)&tree, sizeof(const rx_node *));
    if (!check_memory(c, id != RX_NO_ID) || id < c->look_bodies.count ||
        !check_memory(c, RX_PUSH(&c->look_bodies, (look_body){0})))
        return id;
    surroundings outside = c->around;
    c->around = (surroundings){.oldest_loop = RX_UNSET};
    uint32_t match = emit(c, (rx_instruction){.opcode = RX_OP_MATCH});
    uint32_t entry = compile(c, tree, match);
    c->look_bodies.items[id] = (look_body){entry, match, RX_UNSET};
    c->around = outside;
    return id;
}

static void note_nested_behinds(compiler *c, const rx_node *tree)
{
    if (!tree->needs_guards || !take_room(c, 1))
        return;
    if (tree->type == RX_NODE_LOOK && tree->behind) {
        uint32_t id =
            rx_interner_find(&c->look_trees, (const void *)tree->children, sizeof(const rx_node *));
        c->program->behinds.items[c->look_bodies.items[id].behind].nested = true;
        return;
    }
    for (uint32_t i = 0; i < tree->child_count; i++)
        note_nested_behinds(c, tree->children[i]);
}

static uint32_t compile_look(compiler *c, const rx_node *node, uint32_t next)
{
    const rx_node *tree = node->children[0];
    uint32_t id = look_body_of(c, tree);
    if (c->status != RELEX_OK)
        return 0;
    look_body *body = &c->look_bodies.items[id];
    if (node->behind && body->behind == RX_UNSET) {
        body->behind = (uint32_t)c->program->behinds.count;
        check_memory(c, RX_PUSH(&c->program->behinds,
                                (rx_behind){body->entry, body->match, tree->longest, false}));
        note_nested_behinds(c, tree);
    }
    return emit(c, (rx_instruction){.opcode = node->behind ? RX_OP_BEHIND : RX_OP_AHEAD,
                                    .negative = node->negative,
                                    .next = next,
                                    .other = node->behind ? body->behind : body->entry});
}

static uint32_t compile_by_type(compiler *c, const rx_node *node, uint32_t next)
{
    switch (node->type) {
    case RX_NODE_EMPTY: break;
    case RX_NODE_BYTES:
        return emit(c, (rx_instruction){.opcode = RX_OP_BYTE, .next = next, .bytes = node->bytes});
    case RX_NODE_SEQUENCE:
        for (uint32_t i = node->child_count; i-- > 0;)
            next = compile(c, node->children[i], next);
        break;
    case RX_NODE_CHOICE: return compile_choice(c, node->children, node->child_count, next);
    case RX_NODE_REPEAT: return compile_repeat(c, node, next);
    case RX_NODE_CAPTURE: return compile_capture(c, node, next);
    case RX_NODE_ATOMIC: return compile_atomic(c, node->children[0], next);
    case RX_NODE_LOOK: return compile_look(c, node, next);
    }
    return next;
}

static uint32_t compile(compiler *c, const rx_node *node, uint32_t next)
{
    if (!take_room(c, 1))
        return 0;
    const rx_origin *outer = c->around.origin;
    if (node->origin)
        c->around.origin = node->origin;
    uint32_t entry = compile_by_type(c, node, next);
    c->around.origin = outer;
    return entry;
}

/* Keeps `absorbs` only where no edge from above leads past the loop's way out. */
static bool find_absorbing_loops(rx_program *program)
{
    rx_instruction *code = program->code.items;
    bool *bypassed = calloc(program->code.count, sizeof *bypassed);
    if (!bypassed)
        return false;
    uint32_t lowest_target = RX_UNSET;
    for (uint32_t at = (uint32_t)program->code.count; at-- > 0;) {
        bypassed[at] = lowest_target < at;
        if (code[at].opcode != RX_OP_MATCH)
            lowest_target = RX_MIN(lowest_target, code[at].next);
        if (code[at].opcode == RX_OP_SPLIT || code[at].opcode == RX_OP_AGAIN)
            lowest_target = RX_MIN(lowest_target, code[at].other);
    }
    for (uint32_t at = 0; at < program->code.count; at++)
        if (code[at].absorbs && bypassed[rx_absorbs_above(program, &code[at])])
            code[at].absorbs = false;
    free(bypassed);
    return true;
}

/* Growth by doubling can leave half of a large array unused. If it cannot shrink, it stays. */
static void release_spare_code(rx_program *program)
{
    rx_instruction *smaller = realloc(program->code.items, program->code.count * sizeof *smaller);
    if (!smaller)
        return;
    program->code.items = smaller;
    program->code.capacity = program->code.count;
}

relex_status rx_program_build(rx_program *program, const rx_node *tree, uint32_t capture_count,
                              bool within_line, size_t *room)
{
    *program = (rx_program){.tag_count = 2 * capture_count,
                            .untagged_below = RX_UNSET,
                            .needs_guards = tree->needs_guards,
                            .within_line = within_line};
    compiler c = {.program = program, .room = *room, .around.oldest_loop = RX_UNSET};
    c.open = calloc(capture_count + 1, sizeof *c.open);
    if (!c.open)
        return RELEX_ERROR_MEMORY;
    program->entry = compile(&c, tree, emit(&c, (rx_instruction){.opcode = RX_OP_MATCH}));
    /* A simulation may have a thread at every stop, each with all the tags. */
    if (c.status == RELEX_OK && c.stop_count * program->tag_count > c.room)
        c.status = RELEX_ERROR_LIMIT;
    if (c.status == RELEX_OK) {
        release_spare_code(program);
        check_memory(&c, find_absorbing_loops(program) && rx_find_behind_reach(program));
    }
    *room = c.room;
    free(c.open);
    rx_interner_free(&c.look_trees);
    free(c.look_bodies.items);
    return c.status;
}

void rx_program_free(rx_program *program)
{
    free(program->code.items);
    free(program->behinds.items);
    free(program->reaches);
}
