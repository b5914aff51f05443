#include "stream/batch.h"

#include "scanner/scanner.h"

#include <stdlib.h>
#include <string.h>

bool rx_batch_grow(relex_batch *batch, size_t wanted)
{
    size_t least = wanted <= batch->capacity ? batch->capacity : 2 * batch->capacity;
    size_t capacity = RX_MAX(wanted, RX_MAX(least, RX_LEAST_COLUMN));
    uint32_t *tokens = malloc(4 * capacity * sizeof *tokens);
    uint64_t *positions = batch->with_positions ? malloc(2 * capacity * sizeof *positions) : NULL;
    if (!tokens || (batch->with_positions && !positions)) {
        free(tokens);
        free(positions);
        return false;
    }
    if (batch->count > 0) {
        memcpy(tokens, batch->rules, batch->count * sizeof *tokens);
        memcpy(tokens + capacity, batch->starts, batch->count * sizeof *tokens);
        memcpy(tokens + 2 * capacity, batch->ends, batch->count * sizeof *tokens);
        memcpy(tokens + 3 * capacity, batch->located, batch->count * sizeof *tokens);
    }
    free(batch->rules);
    free(batch->lines);
    batch->capacity = capacity;
    batch->rules = tokens;
    batch->starts = tokens + capacity;
    batch->ends = tokens + 2 * capacity;
    batch->located = tokens + 3 * capacity;
    batch->lines = positions;
    batch->columns = positions ? positions + capacity : NULL;
    return true;
}

void rx_batch_extend_located(relex_batch *batch, size_t count)
{
    if (count > batch->located_count)
        memset(batch->located + batch->located_count, 0,
               (count - batch->located_count) * sizeof *batch->located);
    batch->located_count = count;
}

static void take_columns(relex_batch *to, const relex_batch *from)
{
    to->capacity = from->capacity;
    to->rules = from->rules;
    to->starts = from->starts;
    to->ends = from->ends;
    to->located = from->located;
    to->cells = from->cells;
    to->lines = from->lines;
    to->columns = from->columns;
}

void rx_batch_swap_columns(relex_batch *a, relex_batch *b)
{
    relex_batch old = *a;
    take_columns(a, b);
    take_columns(b, &old);
}

/* A fixed stretch is what compilers vectorise, and both columns have slack for the last one. */
static void copy_shifted(uint32_t *restrict to, const uint32_t *restrict from, size_t count,
                         uint32_t shift)
{
    enum { STRETCH = 16 };
    for (size_t done = 0; done < count; done += STRETCH)
        for (size_t i = 0; i < STRETCH; i++)
            to[done + i] = from[done + i] + shift;
}

void rx_batch_append(relex_batch *batch, const relex_batch *other, size_t first)
{
    uint32_t shift = (uint32_t)(other->origin.offset - batch->origin.offset);
    size_t count = other->count - first;
    if (count == 0)
        return;
    memcpy(batch->rules + batch->count, other->rules + first, count * sizeof *batch->rules);
    copy_shifted(batch->starts + batch->count, other->starts + first, count, shift);
    copy_shifted(batch->ends + batch->count, other->ends + first, count, shift);
    batch->count += count;
}

void rx_batch_move_token(relex_batch *batch, size_t from, size_t to)
{
    batch->rules[to] = batch->rules[from];
    batch->starts[to] = batch->starts[from];
    batch->ends[to] = batch->ends[from];
    if (batch->positions_known) {
        batch->lines[to] = batch->lines[from];
        batch->columns[to] = batch->columns[from];
    }
}

void rx_batch_free(relex_batch *batch)
{
    free(batch->rules);
    free(batch->lines);
    rx_cells_free(&batch->cells);
    take_columns(batch, &(relex_batch){0});
}

/* Where the next line starts, or past `limit` if that is further on. */
static uint32_t next_line(const uint8_t *text, uint32_t from, uint32_t limit)
{
    const uint8_t *newline = memchr(text + from, '\n', limit - from);
    return newline ? (uint32_t)(newline - text) + 1 : UINT32_MAX;
}

/* A batch belongs to one thread, so filling in its positions is invisible to the caller. */
static void find_positions(const relex_batch *shown)
{
    relex_batch *batch = (relex_batch *)shown;
    if (batch->positions_known || batch->count == 0)
        return;
    uint32_t last_start = batch->starts[batch->count - 1];
    uint64_t line = batch->origin.line;
    uint64_t first_column = rx_position_column(batch->origin);
    uint32_t line_end = next_line(batch->text, 0, last_start);
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t start = batch->starts[i];
        for (; start >= line_end; line_end = next_line(batch->text, line_end, last_start)) {
            line++;
            first_column = 1 - (uint64_t)line_end;
        }
        batch->lines[i] = line;
        batch->columns[i] = first_column + start;
    }
    batch->positions_known = true;
}

const uint64_t *relex_batch_lines(const relex_batch *batch)
{
    if (!batch->with_positions)
        return NULL;
    find_positions(batch);
    return batch->lines;
}

const uint64_t *relex_batch_columns(const relex_batch *batch)
{
    return relex_batch_lines(batch) ? batch->columns : NULL;
}

void rx_batch_describe(const relex_batch *batch, size_t index, relex_token *token)
{
    const relex_rule *rule = &batch->scanner->kinds.rules[batch->rules[index]];
    *token = (relex_token){.rule = batch->rules[index],
                           .kind = rule->kind,
                           .kind_name = rule->kind_name,
                           .text = (const char *)batch->text + batch->starts[index],
                           .size = batch->ends[index] - batch->starts[index],
                           .offset = batch->origin.offset + batch->starts[index]};
    if (index == 0 && batch->with_positions && !batch->positions_known) {
        /* A caller that counts lines itself asks for no other token. */
        rx_position first = rx_position_after(batch->origin, batch->text, batch->starts[0]);
        token->line = first.line;
        token->column = rx_position_column(first);
    } else if (relex_batch_lines(batch)) {
        token->line = batch->lines[index];
        token->column = batch->columns[index];
    }
}

relex_token relex_batch_token(const relex_batch *batch, size_t index)
{
    relex_token token;
    rx_batch_describe(batch, index, &token);
    return token;
}

size_t relex_batch_count(const relex_batch *batch)
{
    return batch->count;
}

const uint32_t *relex_batch_rules(const relex_batch *batch)
{
    return batch->rules;
}

const uint32_t *relex_batch_starts(const relex_batch *batch)
{
    return batch->starts;
}

const uint32_t *relex_batch_ends(const relex_batch *batch)
{
    return batch->ends;
}

const char *relex_batch_text(const relex_batch *batch)
{
    return (const char *)batch->text;
}

uint64_t relex_batch_offset(const relex_batch *batch)
{
    return batch->origin.offset;
}

const relex_scanner *relex_batch_scanner(const relex_batch *batch)
{
    return batch->scanner;
}

uint64_t relex_batch_version(const relex_batch *batch)
{
    return batch->version;
}
