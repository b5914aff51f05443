/* A depth-first search, which visits each choice once at each position. */
#include "program/history.h"

#include <stdlib.h>

typedef struct path {
    uint32_t instruction, at, idle;
    uint32_t trail; /* its height */
} path;

typedef RX_ARRAY(path) paths;

static relex_status follow(rx_backtracker *result, const rx_program *program, rx_subject text,
                           const rx_marks *memo, paths *later)
{
    path p = later->items[--later->count];
    result->trail.count = p.trail;
    for (;;) {
        const rx_instruction *step = &program->code.items[p.instruction];
        p.instruction = step->next;
        if (step->opcode == RX_OP_MATCH)
            return p.at == text.size ? RELEX_OK : RELEX_END;
        if (step->opcode == RX_OP_BYTE) {
            if (p.at == text.size || !rx_byteset_has(step->bytes, text.bytes[p.at++]))
                return RELEX_END;
            p.idle = 0;
        } else if (step->opcode == RX_OP_TAG) {
            if (!RX_PUSH(&result->trail, (rx_tag_value){step->other, p.at}))
                return RELEX_ERROR_MEMORY;
        } else if (step->opcode == RX_OP_ROUND) {
            p.idle++;
        } else if (step->opcode == RX_OP_AGAIN && p.idle > 0) {
            p.idle--;
            p.instruction = step->other;
        } else if (rx_marks_visit(memo, rx_mark_of(step, p.idle, 0), p.at)) {
            return RELEX_END;
        } else {
            p.instruction = step->lazy ? step->other : step->next;
            if (!RX_PUSH(later, (path){step->lazy ? step->next : step->other, p.at, p.idle,
                                       (uint32_t)result->trail.count}))
                return RELEX_ERROR_MEMORY;
        }
    }
}

relex_status rx_find_history(rx_backtracker *result, const rx_program *program, rx_subject text)
{
    rx_marks memo = {.words_per_row = text.size / 64 + 1};
    memo.bits = calloc(program->mark_count, memo.words_per_row * sizeof *memo.bits);
    paths later = {0};
    relex_status status = memo.bits && RX_PUSH(&later, (path){.instruction = program->entry})
                              ? RELEX_END
                              : RELEX_ERROR_MEMORY;
    while (status == RELEX_END && later.count > 0)
        status = follow(result, program, text, &memo, &later);
    result->match_start = 0;
    result->match_end = text.size;
    free(later.items);
    free(memo.bits);
    return status;
}
