/* Why a record does not match: where each pattern got furthest, and what failed there.
 *
 * A simulation tells of every place at which a thread dies. The best of those is the deepest in the
 * pattern, as a person would find it by cutting the pattern short until it matches. The best
 * pattern is the one that had matched most of the text by then. */
#include "program/simulation.h"
#include "scanner/scanner.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct failure {
    const rx_origin *origin; /* NULL until there is one */
    uint32_t instruction;
    size_t start, offset; /* of the attempt, and of its end */
} failure;

typedef struct watcher {
    const rx_program *program;
    const rx_simulation *simulation;
    const uint32_t *depth; /* [instruction] */
    failure best;
} watcher;

/* The most bytes and looks that can come before each instruction, with loops taken once. Edges lead
 * to earlier instructions, but for those that go round a loop. */
static void find_depths(const rx_program *program, uint32_t *depth)
{
    for (uint32_t at = (uint32_t)program->code.count; at-- > 0;) {
        const rx_instruction *step = &program->code.items[at];
        bool chooses = step->opcode == RX_OP_SPLIT || step->opcode == RX_OP_AGAIN;
        bool tests = step->opcode == RX_OP_BYTE || step->opcode == RX_OP_AHEAD ||
                     step->opcode == RX_OP_BEHIND;
        if (step->opcode != RX_OP_MATCH && !step->ends_round)
            depth[step->next] = RX_MAX(depth[step->next], depth[at] + tests);
        if (chooses)
            depth[step->other] = RX_MAX(depth[step->other], depth[at]);
    }
}

/* A thread's one word is where it began to match the pattern itself, which has origins. */
static void watch(void *context, uint32_t instruction, bool passed, uint32_t *start)
{
    watcher *w = context;
    const rx_origin *origin = w->program->code.items[instruction].origin;
    size_t here = w->simulation->position;
    if (origin && passed && *start == RX_UNSET)
        *start = (uint32_t)here;
    if (!origin || passed)
        return;
    failure found = {origin, instruction, *start == RX_UNSET ? here : *start, here};
    const failure *best = &w->best;
    /* After a repeat, a part fails at one byte after another: the last of those tells most. */
    bool is_later_try =
        instruction == best->instruction && found.start == best->start && here == best->offset + 1;
    if (!best->origin || w->depth[instruction] > w->depth[best->instruction] || is_later_try)
        w->best = found;
}

static relex_status try_rule(rx_simulation *simulation, const rx_program *program,
                             const uint8_t *text, size_t size, failure *found)
{
    uint32_t *depth = calloc(program->code.count, sizeof *depth);
    if (!depth)
        return RELEX_ERROR_MEMORY;
    find_depths(program, depth);
    watcher w = {.program = program, .simulation = simulation, .depth = depth};
    simulation->stepper.watch = watch;
    simulation->stepper.watcher = &w;
    const uint32_t *tags;
    relex_status status = rx_simulate(simulation, program, 1, text, size, &tags);
    simulation->stepper.watcher = NULL;
    *found = w.best;
    free(depth);
    return status;
}

static void spell_path(rx_text *out, const rx_origin *origin)
{
    if (origin->via) {
        spell_path(out, origin->via);
        rx_text_printf(out, " > ");
    }
    rx_text_append(out, rx_span_text(origin->span), rx_span_size(origin->span));
}

static relex_status describe(const failure *best, relex_mismatch *mismatch,
                             relex_diagnostics *diagnostics)
{
    rx_text path = {0};
    spell_path(&path, best->origin);
    const char *text = rx_text_string(&path);
    size_t size = RX_MIN(path.size, sizeof mismatch->part - 1);
    while (size > 0 && (text[size] & 0xC0) == 0x80) /* not inside a character */
        size--;
    snprintf(mismatch->part, sizeof mismatch->part, "%.*s", (int)size, text);
    relex_status status = path.failed ? RELEX_ERROR_MEMORY : RELEX_OK;
    rx_text_free(&path);

    rx_note(diagnostics, best->origin->span, "this part does not match at byte %zu", best->offset);
    for (const rx_origin *via = best->origin->via; via; via = via->via)
        rx_note(diagnostics, via->span, "it is part of %.*s", RX_QUOTED(via->span));
    return status;
}

relex_status relex_scanner_explain(const relex_scanner *scanner, const char *text, size_t size,
                                   relex_mismatch *mismatch, relex_diagnostics *diagnostics)
{
    *mismatch = (relex_mismatch){0};
    if (!scanner->recognizer || (!text && size > 0))
        return RELEX_ERROR_USAGE;
    if (size > INT32_MAX)
        return RELEX_ERROR_LIMIT;
    const rx_programs *programs = &scanner->plan->programs;
    rx_simulation simulation = {0};
    uint32_t matching_rule;
    relex_status status = relex_spec_match(scanner->spec, text, size, &matching_rule, diagnostics);
    bool matches = matching_rule != 0;
    failure best = {0};
    uint32_t best_rule = 1;
    for (uint32_t rule = 1; status == RELEX_OK && !matches && rule < programs->count; rule++) {
        failure found = {0};
        status =
            try_rule(&simulation, &programs->of_rule[rule], (const uint8_t *)text, size, &found);
        if (found.origin &&
            (!best.origin || found.offset - found.start > best.offset - best.start)) {
            best = found;
            best_rule = rule;
        }
    }
    rx_simulation_free(&simulation);
    if (status != RELEX_OK || matches)
        return status;
    mismatch->rule = best_rule;
    mismatch->offset = best.offset;
    return best.origin ? describe(&best, mismatch, diagnostics) : RELEX_OK;
}
