/* Takes all the threads of a program over one byte, in the order of their priority, as Pike does.
 * A simulation does that for each byte of a text, and a DFA for each of its edges.
 *
 * A configuration is all that is known between two bytes, as words that can be compared:
 *
 *   a header | the threads inside look-behinds, sorted | the pattern's own threads, best first
 *
 * A thread has just read a byte, or stands at the entry. The values of its tags are only copied, so
 * they may be positions, for a simulation, or registers, for a tagged DFA. The next byte is known
 * before a thread moves, so most looks are settled at once and leave no guard behind. */
#ifndef RX_PROGRAM_STEPPER_H
#define RX_PROGRAM_STEPPER_H

#include "program/guards.h"

/* The symbol that follows the last byte. */
enum { RX_END_OF_TEXT = 256 };

/* The words of a header. The first is the caller's, and is passed on. */
enum { RX_HEADER_MODE, RX_HEADER_FIRST_THREAD, RX_HEADER_WORDS };

/* The words of a thread. One in a look-behind has the number of that in place of tags. */
enum { RX_THREAD_AT, RX_THREAD_GUARD, RX_THREAD_TAGS, RX_BEHIND_WORDS };

typedef RX_ARRAY(uint32_t) rx_words;

/* A program, and how it is to be run. */
typedef struct rx_machine {
    const rx_program *program;
    rx_guards guards;
    /* The program's tags. With 0 the order of threads is of no account, and they are sorted. With
     * any other number, threads carry so many words for a watcher. */
    uint32_t tag_count;
} rx_machine;

static inline uint32_t rx_thread_words(const rx_machine *machine)
{
    return RX_THREAD_TAGS + machine->tag_count;
}

/* Is told of each thread that passes a byte, and of each that fails at a byte or a look. */
typedef void rx_watch_fn(void *context, uint32_t instruction, bool passed, uint32_t *tags);

/* Working memory, good for any program. All zeros is ready. */
typedef struct rx_stepper {
    /* What the last step came to. */
    rx_words next;
    rx_byteset alike; /* the bytes that would have come to the same */
    bool certain;     /* its last thread will match whatever follows; at the end, it has matched */

    uint64_t work; /* words moved and instructions visited, over all steps */
    rx_watch_fn *watch;
    void *watcher;

    RX_ARRAY(struct rx_visit) visits, answers, arrivals; /* [mark] */
    uint32_t stamp;
    rx_words stack, row, behind_values;
} rx_stepper;

/* Leaves in `next` one thread, at the entry, with every tag RX_UNSET. */
relex_status rx_stepper_start(rx_stepper *stepper, const rx_machine *machine);

/* Steps a configuration, which must not be `next` itself. Tags that are passed get `here`. */
relex_status rx_step(rx_stepper *stepper, rx_machine *machine, const uint32_t *from, size_t size,
                     unsigned symbol, uint32_t here);

static inline bool rx_has_threads(const rx_words *configuration)
{
    return configuration->count > configuration->items[RX_HEADER_FIRST_THREAD];
}

/* Drops all guards but those of this configuration, which it renumbers. */
relex_status rx_machine_compact(rx_machine *machine, rx_words *configuration);

void rx_stepper_free(rx_stepper *stepper);

#endif
