#include "commands/templates/lines.h"

#include "commands/worker.h"

static uint32_t find_newline(const char *text, uint32_t from, uint32_t end)
{
    const char *newline = memchr(text + from, '\n', end - from);
    return newline ? (uint32_t)(newline - text) : end;
}

static uint32_t count_newlines(const char *text, uint32_t from, uint32_t end)
{
    uint32_t count = 0;
    for (; from < end; from++)
        count += text[from] == '\n';
    return count;
}

/* Nothing past a batch may be read, so the whole lines that end near its end are copied. */
static void move_last_lines(passage *self, uint32_t end)
{
    log_line *unfinished = passage_lines(self) + passage_line_count(self) - 1;
    log_line *first = unfinished;
    while (first - passage_lines(self) > 1 && end - first[-1].end < LINE_SLACK)
        first--;
    if (first == unfinished)
        return;
    uint32_t shift = first->start;
    self->last_bytes.size = 0;
    buffer_add(&self->last_bytes, first->text + shift, unfinished->start - shift);
    buffer_reserve(&self->last_bytes, LINE_SLACK);
    for (log_line *line = first; line < unfinished; line++) {
        line->text = self->last_bytes.bytes;
        line->start -= shift;
        line->end -= shift;
    }
    for (variable_token *token = (variable_token *)first->variables; token < unfinished->variables;
         token++) {
        token->start -= shift;
        token->end -= shift;
    }
}

void passage_cut(passage *self, kind_list *kinds, const relex_batch *batch, uint32_t repeated)
{
    const token_columns tokens = columns_of(batch);
    const char *text = tokens.text;
    const uint32_t end = tokens.ends[tokens.count - 1];
    const uint64_t *numbers = relex_batch_lines(batch);
    uint32_t start = tokens.starts[0] + repeated;
    uint64_t number = numbers ? numbers[0] + count_newlines(text, tokens.starts[0], start) : 0;

    self->lines.size = self->variables.size = 0;
    find_variables(&self->finder, kinds, batch, start, 0, &self->variables);
    const variable_token *variable = (void *)self->variables.bytes;
    const variable_token *last = (void *)(self->variables.bytes + self->variables.size);
    for (; start <= end; number++) {
        log_line *line = (void *)buffer_reserve(&self->lines, sizeof *line);
        self->lines.size += sizeof *line;
        *line = (log_line){text, start, .variables = variable, .number = number};
        uint32_t newline = find_newline(text, start, end);
        for (; variable < last && variable->start <= newline; variable++) {
            if (variable->end > newline) {
                number += count_newlines(text, newline, variable->end);
                newline = find_newline(text, variable->end, end);
            }
        }
        line->end = newline;
        line->variables_end = variable;
        start = newline + 1;
    }
    move_last_lines(self, end);
}

void passage_free(passage *self)
{
    buffer_free(&self->lines);
    buffer_free(&self->last_bytes);
    buffer_free(&self->variables);
    variable_finder_free(&self->finder);
}

static void add_text(open_line *self, const char *text, size_t size)
{
    size_t left = self->weight < self->room ? self->room - self->weight : 0;
    size = size < left ? size : left;
    buffer_add(&self->text, text, size);
    self->weight += size;
}

static void add_variable(open_line *self, const char *text, const variable_token *token)
{
    if (self->weight >= self->room)
        return;
    uint32_t start = (uint32_t)self->text.size;
    uint32_t left = start < self->room ? self->room - start : 1;
    uint32_t size = token->end - token->start < left ? token->end - token->start : left;
    variable_token moved = {start, start + size, token->kind};
    buffer_add(&self->text, text + token->start, size);
    buffer_add(&self->variables, &moved, sizeof moved);
    self->weight++;
}

void open_line_extend(open_line *self, const log_line *piece)
{
    if (self->text.size == 0)
        self->number = piece->number;
    uint32_t done = piece->start;
    for (const variable_token *token = piece->variables; token != piece->variables_end; token++) {
        add_text(self, piece->text + done, token->start - done);
        add_variable(self, piece->text, token);
        done = token->end;
    }
    add_text(self, piece->text + done, piece->end - done);
}

log_line open_line_close(open_line *self)
{
    buffer_reserve(&self->text, LINE_SLACK);
    const void *variables_end = buffer_reserve(&self->variables, 0);
    log_line line = {self->text.bytes, .end = (uint32_t)self->text.size,
                     .variables = (void *)self->variables.bytes, .variables_end = variables_end,
                     .number = self->number};
    self->text.size = self->variables.size = self->weight = 0;
    return line;
}

void open_line_free(open_line *self)
{
    buffer_free(&self->text);
    buffer_free(&self->variables);
}
