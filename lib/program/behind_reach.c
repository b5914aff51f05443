#include "program/behind_reach.h"

#include <stdlib.h>

/* Takes in what lies beyond an edge. `sight` is how many bytes before an instruction some
 * look-behind can see, plus one; 0 if none sees that far. Returns whether anything changed. */
static bool look_along(rx_program *program, uint32_t *sight, uint32_t from, uint32_t to, bool reads)
{
    if (sight[to] <= reads)
        return false;
    rx_reach before = program->reaches[from];
    rx_reach beyond = {reads ? 0 : program->reaches[to].now, program->reaches[to].soon};
    rx_reach after = program->reaches[from] = rx_reach_union(before, beyond);
    bool further = sight[to] - reads > sight[from];
    if (further)
        sight[from] = sight[to] - reads;
    return further || after.now != before.now || after.soon != before.soon;
}

/* Edges lead to earlier instructions but for those of loops, so few passes are needed. */
static bool spread_reaches(rx_program *program, uint32_t *sight)
{
    bool changed = false;
    for (uint32_t at = 0; at < program->code.count; at++) {
        const rx_instruction *step = &program->code.items[at];
        if (step->opcode != RX_OP_MATCH)
            changed |= look_along(program, sight, at, step->next, step->opcode == RX_OP_BYTE);
        if (step->opcode == RX_OP_SPLIT || step->opcode == RX_OP_AGAIN ||
            step->opcode == RX_OP_AHEAD)
            changed |= look_along(program, sight, at, step->other, false);
    }
    return changed;
}

bool rx_find_behind_reach(rx_program *program)
{
    if (program->behinds.count == 0)
        return true;
    program->reaches = calloc(program->code.count, sizeof *program->reaches);
    uint32_t *sight = calloc(program->code.count, sizeof *sight);
    bool fits = program->reaches && sight;
    for (uint32_t at = 0; fits && at < program->code.count; at++) {
        const rx_instruction *step = &program->code.items[at];
        if (step->opcode != RX_OP_BEHIND)
            continue;
        uint32_t bit = rx_behind_bit(step->other);
        program->reaches[at] = (rx_reach){bit, bit};
        sight[at] = RX_MIN(program->behinds.items[step->other].longest, RX_UNBOUNDED - 1) + 1;
    }
    for (bool changed = fits; changed;)
        changed = spread_reaches(program, sight);
    free(sight);
    return fits;
}
