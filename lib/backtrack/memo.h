/* What the backtracker has tried already: a table of bits, with a column for each position.
 *
 * Each operation that has a choice has a row. A set bit means that it has been there before, and
 * since the search is still going on, that failed. So no choice is explored twice at a position,
 * and the time is at most the size of the table.
 *
 * Three things need more:
 *  - A repeat without bound marks each position that it reaches, as the head of its loop would.
 *  - Where a loop's round has been empty so far, the loop must end with it, which changes what can
 *    follow. So an operation has its rows once more for each loop around it that can be empty.
 *  - Within an atomic group or a look-around, "failed" is not the only outcome. The way may have
 *    reached the group's end, which forbids the other ways through the group (Fujinami and Hasuo,
 *    2024). The k-th row after an operation's own tells that it left k such groups. */
#ifndef RX_BACKTRACK_MEMO_H
#define RX_BACKTRACK_MEMO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct rx_marks {
    uint64_t *bits; /* NULL until it is needed */
    size_t words_per_row;
} rx_marks;

static inline bool rx_marks_has(const rx_marks *memo, uint32_t row, uint32_t at)
{
    return memo->bits[row * memo->words_per_row + at / 64] >> (at % 64) & 1;
}

/* Returns whether the bit was set already. */
static inline bool rx_marks_visit(const rx_marks *memo, uint32_t row, uint32_t at)
{
    bool was_set = rx_marks_has(memo, row, at);
    memo->bits[row * memo->words_per_row + at / 64] |= UINT64_C(1) << (at % 64);
    return was_set;
}

/* Sets or clears the columns from `from` up to `to` of a row. */
static inline void rx_marks_fill(const rx_marks *memo, uint32_t row, size_t from, size_t to,
                                 bool value)
{
    uint64_t *words = memo->bits + row * memo->words_per_row;
    for (; from < to; from = (from | 63) + 1) {
        uint64_t mask = UINT64_MAX << (from % 64);
        if (to / 64 == from / 64)
            mask &= ~(UINT64_MAX << (to % 64));
        words[from / 64] = value ? words[from / 64] | mask : words[from / 64] & ~mask;
    }
}

#endif
