#include "program/simulation.h"

#include <stdlib.h>

enum { LEAST_DECISIONS_TO_DROP = 1 << 14 };

static relex_status run(rx_simulation *simulation, rx_machine *machine, const uint8_t *text,
                        size_t size)
{
    rx_stepper *stepper = &simulation->stepper;
    size_t most_decisions = LEAST_DECISIONS_TO_DROP;
    relex_status status = rx_stepper_start(stepper, machine);
    for (size_t at = 0; status == RELEX_OK && at <= size && rx_has_threads(&stepper->next); at++) {
        rx_words current = stepper->next;
        stepper->next = simulation->current;
        simulation->current = current;
        simulation->position = at;
        status = rx_step(stepper, machine, current.items, current.count,
                         at < size ? text[at] : RX_END_OF_TEXT, (uint32_t)at);
        if (stepper->certain && machine->tag_count == 0)
            break;
        if (status == RELEX_OK && machine->guards.decisions.count > most_decisions) {
            status = rx_machine_compact(machine, &stepper->next);
            most_decisions = 2 * machine->guards.decisions.count + LEAST_DECISIONS_TO_DROP;
        }
    }
    return status;
}

relex_status rx_simulate(rx_simulation *simulation, const rx_program *program, uint32_t tag_count,
                         const uint8_t *text, size_t size, const uint32_t **tags)
{
    const rx_stepper *stepper = &simulation->stepper;
    rx_machine machine = {.program = program, .tag_count = tag_count};
    relex_status status = run(simulation, &machine, text, size);
    rx_guards_free(&machine.guards);
    bool matched = status == RELEX_OK && stepper->certain;
    *tags = matched ? stepper->next.items + stepper->next.count - tag_count : NULL;
    return status;
}

void rx_simulation_free(rx_simulation *simulation)
{
    rx_stepper_free(&simulation->stepper);
    free(simulation->current.items);
}
