/* Compiles a tree back to front: each function is told where to go on, and returns its entry. */
#include "captures/program.h"

#include <stdlib.h>

typedef struct compiler {
    rx_program *program;
    size_t room;
    relex_status status;  /* after a failure, entries mean nothing */
    bool *open;           /* [capture]: a group of that name encloses this place */
    uint32_t idle_loops;  /* the loops around this place whose body can be empty */
    uint32_t oldest_loop; /* the first instruction of the loops around this place, or RX_UNSET */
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

static uint32_t emit(compiler *c, rx_instruction instruction)
{
    rx_program *program = c->program;
    bool stops = instruction.opcode == RX_OP_BYTE || instruction.opcode == RX_OP_MATCH;
    uint32_t marks = stops ? 1 : c->idle_loops + 1;
    if (!take_room(c, stops ? marks + program->tag_count : marks))
        return 0;
    instruction.first_mark = program->mark_count;
    if (!RX_PUSH(&program->code, instruction)) {
        c->status = RELEX_ERROR_MEMORY;
        return 0;
    }
    program->mark_count += marks;
    program->stop_count += stops;
    return (uint32_t)program->code.count - 1;
}

static uint32_t emit_split(compiler *c, uint32_t preferred, uint32_t other)
{
    return emit(c, (rx_instruction){.opcode = RX_OP_SPLIT, .next = preferred, .other = other});
}

static uint32_t emit_tag(compiler *c, uint32_t tag, uint32_t next)
{
    uint32_t at = emit(c, (rx_instruction){.opcode = RX_OP_TAG, .next = next, .other = tag});
    c->program->untagged_below = RX_MIN(c->program->untagged_below, RX_MIN(at, c->oldest_loop));
    return at;
}

/* A group inside another of its name never counts, since the outer one ends later. */
static uint32_t compile_capture(compiler *c, const rx_node *node, uint32_t next)
{
    if (c->open[node->capture])
        return compile(c, node->children[0], next);
    c->open[node->capture] = true;
    uint32_t body = compile(c, node->children[0], emit_tag(c, 2 * node->capture + 1, next));
    c->open[node->capture] = false;
    return emit_tag(c, 2 * node->capture, body);
}

static uint32_t compile_choice(compiler *c, const rx_node *node, uint32_t next)
{
    uint32_t entry = compile(c, node->children[node->child_count - 1], next);
    for (uint32_t i = node->child_count - 1; i-- > 0;)
        entry = emit_split(c, compile(c, node->children[i], next), entry);
    return entry;
}

/* body+ */
static uint32_t compile_loop(compiler *c, const rx_node *body, uint32_t next)
{
    bool may_idle = body->shortest == 0;
    uint32_t oldest_loop = c->oldest_loop;
    c->idle_loops += may_idle;
    rx_opcode closing = may_idle ? RX_OP_AGAIN : RX_OP_SPLIT;
    uint32_t end = emit(c, (rx_instruction){.opcode = closing, .other = next});
    c->oldest_loop = RX_MIN(oldest_loop, end);
    uint32_t entry = compile(c, body, end);
    c->oldest_loop = oldest_loop;
    c->idle_loops -= may_idle;

    if (may_idle)
        entry = emit(c, (rx_instruction){.opcode = RX_OP_ROUND, .next = entry});
    if (c->status == RELEX_OK)
        c->program->code.items[end].next = entry;
    return entry;
}

/* x{2,} is x x+, and x{1,3} is x (x x?)?. Rounds that cannot read are all alike, so one will do. */
static uint32_t compile_repeat(compiler *c, const rx_node *node, uint32_t next)
{
    const rx_node *body = node->children[0];
    uint32_t most = body->longest == 0 ? RX_MIN(node->most, 1) : node->most;
    uint32_t copies = RX_MIN(node->least, most);
    uint32_t entry = next;
    if (most == RX_UNBOUNDED) {
        entry = compile_loop(c, body, next);
        if (copies == 0)
            return emit_split(c, entry, next);
        copies--;
    } else {
        for (uint32_t i = copies; i < most && c->status == RELEX_OK; i++)
            entry = emit_split(c, compile(c, body, entry), next);
    }
    for (uint32_t i = 0; i < copies && c->status == RELEX_OK; i++)
        entry = compile(c, body, entry);
    return entry;
}

static uint32_t compile(compiler *c, const rx_node *node, uint32_t next)
{
    if (!take_room(c, 1))
        return 0;
    switch (node->type) {
    case RX_NODE_EMPTY: break;
    case RX_NODE_BYTES:
        return emit(c, (rx_instruction){.opcode = RX_OP_BYTE, .next = next, .bytes = node->bytes});
    case RX_NODE_SEQUENCE:
        for (uint32_t i = node->child_count; i-- > 0;)
            next = compile(c, node->children[i], next);
        break;
    case RX_NODE_CHOICE: return compile_choice(c, node, next);
    case RX_NODE_REPEAT: return compile_repeat(c, node, next);
    case RX_NODE_CAPTURE: return compile_capture(c, node, next);
    default: break;
    }
    return next;
}

relex_status rx_program_build(rx_program *program, const rx_node *tree, uint32_t capture_count,
                              size_t *room)
{
    *program = (rx_program){.tag_count = 2 * capture_count, .untagged_below = RX_UNSET};
    compiler c = {.program = program, .room = *room, .oldest_loop = RX_UNSET};
    c.open = calloc(capture_count, sizeof *c.open);
    if (!c.open)
        return RELEX_ERROR_MEMORY;
    program->entry = compile(&c, tree, emit(&c, (rx_instruction){.opcode = RX_OP_MATCH}));
    *room = c.room;
    free(c.open);
    return c.status;
}

void rx_program_free(rx_program *program)
{
    free(program->code.items);
}
