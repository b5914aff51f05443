#include "captures/threads.h"

#include <string.h>

/* The stack holds pairs of words, at most one for each mark: an instruction to try and its idle
 * count, or else a tag with this bit set and the value to put back. */
#define RESTORE UINT32_C(0x80000000)

static size_t list_words(const rx_program *program)
{
    return (size_t)program->stop_count * (program->tag_count + 1);
}

size_t rx_threads_scratch_words(const rx_program *program)
{
    return 2 * list_words(program) + program->tag_count + 1 + 3 * (size_t)program->mark_count;
}

void rx_stepper_init(rx_stepper *stepper, const rx_program *program, uint32_t *scratch)
{
    *stepper = (rx_stepper){.program = program, .width = program->tag_count + 1};
    stepper->moved = (rx_threads){scratch, 1};
    stepper->waiting.rows = scratch + list_words(program);
    stepper->row = stepper->waiting.rows + list_words(program);
    stepper->marks = stepper->row + stepper->width;
    stepper->stack = stepper->marks + program->mark_count;
    memset(stepper->marks, 0, program->mark_count * sizeof *scratch);

    scratch[0] = program->entry;
    for (uint32_t i = 1; i < stepper->width; i++)
        scratch[i] = RX_UNSET;
}

static bool first_visit(rx_stepper *stepper, uint32_t mark)
{
    bool first = stepper->marks[mark] != stepper->stamp;
    stepper->marks[mark] = stepper->stamp;
    stepper->work++;
    return first;
}

static void add_thread(rx_stepper *stepper, rx_threads *list, uint32_t at, const uint32_t *row)
{
    uint32_t *added = list->rows + (size_t)list->count++ * stepper->width;
    memcpy(added, row, stepper->width * sizeof *row);
    added[0] = at;
    stepper->work += stepper->width;
}

static uint32_t *push(uint32_t *top, uint32_t first, uint32_t second)
{
    top[0] = first;
    top[1] = second;
    return top + 2;
}

/* Follows the preferred path, and stacks the other ways. Returns the new top of the stack. */
static uint32_t *follow(rx_stepper *stepper, uint32_t at, uint32_t idle, uint32_t here,
                        uint32_t *top)
{
    uint32_t *tags = stepper->row + 1;
    for (;;) {
        const rx_instruction *step = &stepper->program->code.items[at];
        if (step->opcode == RX_OP_BYTE || step->opcode == RX_OP_MATCH) {
            if (first_visit(stepper, step->first_mark))
                add_thread(stepper, &stepper->waiting, at, stepper->row);
            return top;
        }
        if (!first_visit(stepper, step->first_mark + idle))
            return top;

        at = step->next;
        if (step->opcode == RX_OP_TAG) {
            top = push(top, RESTORE | step->other, tags[step->other]);
            tags[step->other] = here;
        } else if (step->opcode == RX_OP_ROUND) {
            idle++;
        } else if (step->opcode == RX_OP_AGAIN && idle > 0) {
            idle--;
            at = step->other;
        } else {
            top = push(top, step->other, idle);
        }
    }
}

void rx_stepper_spread(rx_stepper *stepper, const uint32_t *rows, uint32_t count, uint32_t here)
{
    stepper->stamp++;
    stepper->waiting.count = 0;
    for (; count > 0; count--, rows += stepper->width) {
        memcpy(stepper->row, rows, stepper->width * sizeof *rows);
        uint32_t *top = follow(stepper, rows[0], 0, here, stepper->stack);
        while (top > stepper->stack) {
            top -= 2;
            if (top[0] & RESTORE)
                stepper->row[1 + (top[0] & ~RESTORE)] = top[1];
            else
                top = follow(stepper, top[0], top[1], here, top);
        }
    }
}

void rx_stepper_read(rx_stepper *stepper, unsigned byte)
{
    const rx_instruction *code = stepper->program->code.items;
    const uint32_t *row = stepper->waiting.rows;
    stepper->stamp++;
    stepper->moved.count = 0;
    stepper->work += stepper->waiting.count + 1;
    for (uint32_t i = 0; i < stepper->waiting.count; i++, row += stepper->width) {
        const rx_instruction *step = &code[row[0]];
        if (step->opcode == RX_OP_BYTE && rx_byteset_has(step->bytes, byte) &&
            first_visit(stepper, code[step->next].first_mark))
            add_thread(stepper, &stepper->moved, step->next, row);
    }
}

const uint32_t *rx_stepper_match(const rx_stepper *stepper)
{
    const uint32_t *row = stepper->waiting.rows;
    for (uint32_t i = 0; i < stepper->waiting.count; i++, row += stepper->width)
        if (stepper->program->code.items[row[0]].opcode == RX_OP_MATCH)
            return row + 1;
    return NULL;
}

const uint32_t *rx_threads_run(const rx_program *program, const uint8_t *text, uint32_t size,
                               uint32_t *scratch)
{
    rx_stepper stepper;
    rx_stepper_init(&stepper, program, scratch);
    for (uint32_t at = 0;; at++) {
        rx_stepper_spread(&stepper, stepper.moved.rows, stepper.moved.count, at);
        if (at == size || stepper.waiting.count == 0)
            return rx_stepper_match(&stepper);
        rx_stepper_read(&stepper, text[at]);
    }
}
