/* Where a stream stands. Between two matches, this is all that decides the tokens to come.
 * Offsets are those of the whole input. */
#ifndef RX_STREAM_PLACE_H
#define RX_STREAM_PLACE_H

#include "plan/kernel.h"

typedef struct rx_place {
    uint64_t at;        /* where the next match starts */
    uint64_t from;      /* where its token starts: earlier than `at` after yymore */
    uint32_t more_rule; /* that called yymore */
    uint32_t condition;
    uint32_t home_condition; /* in which the stream began to scan */
    bool at_line_start;      /* for ^, which takes no notice of yyless */
    uint64_t line_start;     /* equals `from` if a line truly starts there */
    RX_ARRAY(uint32_t) stack;
} rx_place;

/* To the start of an input, in INITIAL. */
void rx_place_reset(rx_place *place, uint64_t offset);

/* Before any scanning: the input starts at this offset, or in the present condition. */
void rx_place_set_first_offset(rx_place *place, uint64_t offset);
void rx_place_set_home(rx_place *place);

/* The next match starts `at`, and its token `from`. `text` is the input from `start` on. */
static inline void rx_place_move(rx_place *place, uint64_t at, uint64_t from, uint64_t start,
                                 const uint8_t *text)
{
    place->at = at;
    place->from = from;
    if (from > start && text[from - start - 1] == '\n')
        place->line_start = from;
}

/* Notes the rule of a match, and for ^ whether its text ended a line. */
static inline void rx_place_note_match(rx_place *place, uint32_t rule, const uint8_t *text,
                                       size_t size)
{
    place->more_rule = rule;
    if (size > 0)
        place->at_line_start = text[size - 1] == '\n';
}

/* Goes to where a kernel stopped. `base` is the offset of its text. */
void rx_place_follow_run(rx_place *place, const rx_run *run, uint64_t base);

void rx_place_begin(rx_place *place, uint32_t condition);
relex_status rx_place_push(rx_place *place, uint32_t condition, uint64_t most_depth);
relex_status rx_place_pop(rx_place *place);

/* Gives each condition that the place holds a new number. */
typedef uint32_t rx_renumber_fn(const void *context, uint32_t condition);
void rx_place_renumber(rx_place *place, rx_renumber_fn *renumber, const void *context);

/* All but the home condition. False when memory runs out. */
bool rx_place_copy(rx_place *to, const rx_place *from);

/* Whether both lie between tokens, and the same tokens follow from them. */
bool rx_place_equals(const rx_place *a, const rx_place *b);

/* After input was passed over: to the home condition, with an empty stack, at a line's start. */
void rx_place_start_over(rx_place *place);

/* Gives back the memory that a deep stack took. */
void rx_place_trim(rx_place *place);

void rx_place_free(rx_place *place);

#endif
