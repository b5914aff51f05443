/* Finds the captures of lines while they are read, for a user who will ask for them all. What is
 * not found here is found when it is asked for.
 *
 * Where most lines match the first rule, finding the rule and then its captures would read each
 * twice. So that rule's captures are first run on a guess, and only its failures go on.
 *
 * Lines go abreast or through native code, whichever the stream finds faster on its input: the
 * first never mispredicts, and the second passes a long field by vectors. */
#ifndef RX_STREAM_LINE_CAPTURES_H
#define RX_STREAM_LINE_CAPTURES_H

#include "stream/workspace.h"

/* How guesses have fared. All zeros is ready. */
typedef struct rx_guess_record {
    uint32_t debt, pause; /* of wrong ones; the lines that are to go without */
} rx_guess_record;

typedef struct rx_line_capturer {
    const relex_scanner *scanner;
    rx_guess_record *guesses;
    rx_timings *timings;
    rx_workspace *workspace;
    rx_words *bounds; /* the batch's */

    /* Of the block in hand. */
    const uint8_t *text;
    rx_judged_lines lines;
    relex_kernel kernel; /* lanes stand for going abreast, and direct for native code */
    bool may_go_abreast, has_guessed;
    uint64_t began; /* by rx_clock_ns, if it is timed */
} rx_line_capturer;

static inline size_t rx_without_line_end(const uint8_t *text, size_t size)
{
    if (size == 0 || text[size - 1] != '\n')
        return size;
    return size - 1 - (size > 1 && text[size - 2] == '\r');
}

/* These two take a block of lines, after which RX_ABREAST_REACH bytes can be read. They fill
 * `found` as a batch has it, from all zeros. The first is for before the lines' rules are known. */
void rx_guess_at_lines(rx_line_capturer *c, const uint8_t *text, rx_judged_lines lines,
                       uint32_t *found);
void rx_capture_lines(rx_line_capturer *c, const uint32_t *rules, uint32_t count, uint32_t *found);

/* Guesses at one record, and returns its entry of `found`. */
uint32_t rx_guess_at_record(rx_line_capturer *c, const uint8_t *text, size_t size);

#endif
