#include "rule_shares.h"

#include "engine.h"
#include "support/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 15 };

typedef struct pile {
    uint64_t tokens, bytes;
    rx_text lines;
    double seconds[ROUNDS];
} pile;

typedef struct sorting {
    const input *input;
    pile *piles; /* for each rule */
    uint32_t pile_count;
    bool has_lines; /* every token so far has begun a line */
} sorting;

static const char *sort_batch(void *context, const relex_batch *batch, tally *tally)
{
    (void)tally;
    sorting *s = context;
    for (size_t i = 0; i < relex_batch_count(batch); i++) {
        relex_token token = relex_batch_token(batch, i);
        pile *pile = &s->piles[token.rule];
        pile->tokens++;
        pile->bytes += token.size;
        const char *text = s->input->text + token.offset;
        s->has_lines = s->has_lines && (token.offset == 0 || text[-1] == '\n');
        if (!s->has_lines)
            continue;
        /* The line's end may or may not be a part of the token. */
        const char *end = s->input->text + s->input->size;
        const char *last = text + token.size - (token.size > 0);
        const char *newline = memchr(last, '\n', (size_t)(end - last));
        rx_text_append(&pile->lines, text, (size_t)((newline ? newline + 1 : end) - text));
        if (pile->lines.failed)
            return relex_status_text(RELEX_ERROR_MEMORY);
    }
    return NULL;
}

/* Each round scans every pile once. So the scanner sees the rules in their true proportions, and
 * has no cause to make new traces for a rare one. Returns whether all the scans succeeded. */
static bool time_piles(const sorting *s, const race *race, const runner *runner)
{
    for (size_t round = 0; round < ROUNDS; round++) {
        for (pile *pile = s->piles; pile < s->piles + s->pile_count; pile++) {
            input lines = {.text = pile->lines.data, .size = pile->lines.size};
            if (lines.size == 0)
                continue;
            double start = race_clock(race);
            if (runner->run(runner->state, &lines, &(tally){0}))
                return false;
            pile->seconds[round] = race_clock(race) - start;
        }
    }
    return true;
}

static void take_shares(rule_share *shares, const sorting *s, bool is_timed)
{
    rule_share total = {0};
    for (uint32_t rule = 0; rule < s->pile_count; rule++) {
        const pile *pile = &s->piles[rule];
        shares[rule] = (rule_share){(double)pile->tokens, (double)pile->bytes,
                                    is_timed ? spread_of(pile->seconds, ROUNDS).median : NAN};
        total.tokens += shares[rule].tokens;
        total.bytes += shares[rule].bytes;
        total.time += shares[rule].time;
    }
    for (rule_share *share = shares; share < shares + s->pile_count; share++)
        *share = (rule_share){share->tokens / fmax(total.tokens, 1),
                              share->bytes / fmax(total.bytes, 1), share->time / total.time};
}

rule_share *rule_shares_measure(const relex_scanner *scanner, race *race, const runner *runner,
                                const input *input)
{
    uint32_t count = relex_scanner_rule_count(scanner);
    sorting s = {input, calloc(count, sizeof *s.piles), count, .has_lines = true};
    rule_share *shares = calloc(count, sizeof *shares);
    relex_stream *stream = NULL;
    const char *failure = relex_status_text(RELEX_ERROR_MEMORY);
    if (s.piles && shares && relex_stream_new(scanner, &stream) == RELEX_OK) {
        failure = scan_batches(stream, input, sort_batch, &s, &(tally){0});
        take_shares(shares, &s, !failure && s.has_lines && time_piles(&s, race, runner));
    }
    if (failure) {
        snprintf(race->failure, sizeof race->failure, "%s", failure);
        free(shares);
        shares = NULL;
    }
    relex_stream_free(stream);
    for (uint32_t rule = 0; s.piles && rule < count; rule++)
        rx_text_free(&s.piles[rule].lines);
    free(s.piles);
    return shares;
}
