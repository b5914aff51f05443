#include "logs/templates/lines.h"

#include <stdlib.h>

/* ---- Which tokens are variable ---- */

/* NULL when memory runs out. */
static rx_variable_kind *kind_named(rx_kind_list *list, const char *name)
{
    pthread_mutex_lock(&list->lock);
    rx_variable_kind *kind = list->first;
    while (kind && (kind->marked.failed || strcmp(kind->marked.data + 2, name) != 0))
        kind = kind->next;
    if (!kind && (kind = calloc(1, sizeof *kind))) {
        *kind = (rx_variable_kind){list->first, .is_kept = name[0] == '\0'};
        rx_text_printf(&kind->plain, "<%s>", name);
        rx_text_printf(&kind->marked, "%c%c%s%c", RX_MARK, RX_VALUE_ANY, name, RX_MARK);
        list->first = kind;
    }
    pthread_mutex_unlock(&list->lock);
    return kind && !kind->plain.failed && !kind->marked.failed ? kind : NULL;
}

bool rx_kind_list_init(rx_kind_list *list, const relex_templates_settings *settings)
{
    *list = (rx_kind_list){relex_symbols_new(settings->kinds, settings->kind_count),
                           .kept = relex_symbols_new(settings->kept, settings->kept_count)};
    pthread_mutex_init(&list->lock, NULL);
    list->none = kind_named(list, RX_NO_KIND);
    return list->variable && list->kept && list->none;
}

void rx_kind_list_free(rx_kind_list *list)
{
    for (rx_variable_kind *next = NULL; list->first; list->first = next) {
        next = list->first->next;
        rx_text_free(&list->first->plain);
        rx_text_free(&list->first->marked);
        free(list->first);
    }
    relex_symbols_free(list->variable);
    relex_symbols_free(list->kept);
    pthread_mutex_destroy(&list->lock);
}

/* The name of the rule's kind if its tokens are variable, "" if they must be kept from masking, and
 * NULL if they are mere text. */
static const char *kind_name_for(const rx_kind_list *list, const relex_rule *rule)
{
    const char *name = rule->kind_name;
    bool is_text = rule->skipped || rule->kind == 0 || name[0] == '\'' ||
                   strcmp(name, "WORD") == 0 || strcmp(name, "LEVEL") == 0 ||
                   strcmp(name, "PUNCT") == 0;
    bool is_named = relex_symbols_find(list->variable, name, strlen(name)) != RELEX_NOT_FOUND;
    if (relex_symbols_find(list->kept, name, strlen(name)) != RELEX_NOT_FOUND)
        return list->masks ? "" : NULL;
    if (relex_symbols_count(list->variable) > 0 ? is_named : !is_text)
        return name;
    return list->masks && !is_text ? "" : NULL;
}

static bool adopt_scanner(rx_batch_lines *self, rx_kind_list *list, const relex_scanner *scanner)
{
    self->kinds.count = self->is_variable.count = 0;
    for (uint32_t i = 0; i < relex_scanner_rule_count(scanner); i++) {
        const char *name = kind_name_for(list, relex_scanner_rule(scanner, i));
        const rx_variable_kind *kind = name ? kind_named(list, name) : NULL;
        if ((name && !kind) || !RX_PUSH(&self->kinds, kind) ||
            !RX_PUSH(&self->is_variable, kind != NULL))
            return false;
    }
    relex_scanner_release(self->scanner);
    self->scanner = relex_scanner_retain(scanner);
    return true;
}

/* A bit for each variable one of up to 64 tokens. A branch on each would often be mispredicted. */
static uint64_t variables_among(const uint8_t *is_variable, const uint32_t *rules, size_t count)
{
    uint64_t bits = 0;
#pragma GCC unroll 8
    for (size_t i = count; i-- > 0;)
        bits = 2 * bits + is_variable[rules[i]];
    return bits;
}

/* Appends the batch's variables. They begin no sooner than at `first` in the batch's text, and
 * `shift` is added to their offsets. */
static bool find_variables(rx_batch_lines *self, rx_kind_list *list, const relex_batch *batch,
                           uint32_t first, uint32_t shift)
{
    const relex_scanner *scanner = relex_batch_scanner(batch);
    const size_t count = relex_batch_count(batch);
    if ((scanner != self->scanner && !adopt_scanner(self, list, scanner)) ||
        !RX_RESERVE(&self->variables, self->variables.count + count))
        return false;
    const char *text = relex_batch_text(batch);
    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    const rx_variable_kind **kinds = self->kinds.items;
    rx_variable *out = self->variables.items + self->variables.count;
    for (size_t base = 0; base < count; base += 64) {
        uint64_t bits =
            variables_among(self->is_variable.items, rules + base, RX_MIN(count - base, 64));
        for (; bits != 0; bits &= bits - 1) {
            size_t i = base + (size_t)__builtin_ctzll(bits);
            /* Blanks at a token's end stay text: so a record that takes in its newline ends its
             * line, and kinds for spaces and line ends need not be named. */
            uint32_t start = i > 0 ? ends[i - 1] : first;
            uint32_t end = ends[i];
            while (end > start && rx_has_role(text[end - 1], RX_SPACING))
                end--;
            if (end > start)
                *out++ = (rx_variable){start + shift, end + shift, kinds[rules[i]]};
        }
    }
    self->variables.count = (size_t)(out - self->variables.items);
    return true;
}

/* ---- The lines of a batch ---- */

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

bool rx_lines_cut(rx_batch_lines *self, rx_kind_list *kinds, const relex_batch *batch,
                  uint32_t repeated)
{
    const char *text = relex_batch_text(batch);
    const uint32_t end = relex_batch_ends(batch)[relex_batch_count(batch) - 1];
    const uint64_t *numbers = relex_batch_lines(batch);
    uint32_t start = relex_batch_starts(batch)[0] + repeated;
    uint64_t number = numbers ? numbers[0] + count_newlines(text, start - repeated, start) : 0;

    self->lines.count = self->variables.count = 0;
    if (!find_variables(self, kinds, batch, start, 0))
        return false;
    const rx_variable *variable = self->variables.items;
    const rx_variable *last = variable + self->variables.count;
    for (; start <= end; number++) {
        rx_log_line line = {text, start, find_newline(text, start, end), variable,
                            .number = number};
        for (; variable < last && variable->start <= line.end; variable++) {
            if (variable->end > line.end) {
                number += count_newlines(text, line.end, variable->end);
                line.end = find_newline(text, variable->end, end);
            }
        }
        line.variables_end = variable;
        start = line.end + 1;
        if (!RX_PUSH(&self->lines, line))
            return false;
    }
    return true;
}

bool rx_lines_scan(rx_batch_lines *self, rx_kind_list *kinds, relex_stream *stream,
                   rx_log_line *lines, size_t count)
{
    uint32_t start = lines[0].start;
    self->variables.count = 0;
    relex_stream_reset(stream);
    relex_stream_feed(stream, lines[0].text + start, lines[count - 1].end - start);
    relex_stream_finish(stream);
    const relex_batch *batch = NULL;
    relex_status status = RELEX_OK;
    while ((status = relex_stream_next_batch(stream, &batch)) == RELEX_OK)
        if (!find_variables(self, kinds, batch, relex_batch_starts(batch)[0],
                            start + (uint32_t)relex_batch_offset(batch)))
            return false;
    if (status != RELEX_END || !RX_RESERVE(&self->variables, 1))
        return false;

    const rx_variable *variable = self->variables.items;
    for (rx_log_line *line = lines; line < lines + count; line++) {
        line->variables = variable;
        while (variable < self->variables.items + self->variables.count &&
               variable->start < line->end)
            variable++;
        line->variables_end = variable;
    }
    return true;
}

void rx_lines_free(rx_batch_lines *self)
{
    free(self->lines.items);
    free(self->variables.items);
    free((void *)self->kinds.items);
    free(self->is_variable.items);
    relex_scanner_release(self->scanner);
}

/* ---- Lines that span batches ---- */

static void add_text(rx_partial_line *self, const char *text, size_t size, uint32_t room)
{
    size = self->weight < room ? RX_MIN(size, room - self->weight) : 0;
    rx_text_append(&self->text, text, size);
    self->weight += size;
}

bool rx_partial_line_extend(rx_partial_line *self, const rx_log_line *piece, uint32_t room)
{
    if (self->text.size == 0)
        self->number = piece->number;
    uint32_t done = piece->start;
    for (const rx_variable *token = piece->variables; token != piece->variables_end; token++) {
        add_text(self, piece->text + done, token->start - done, room);
        done = token->end;
        if (self->weight >= room)
            break;
        uint32_t start = (uint32_t)self->text.size;
        uint32_t size = RX_MIN(token->end - token->start, start < room ? room - start : 1);
        rx_text_append(&self->text, piece->text + token->start, size);
        self->weight++;
        if (!RX_PUSH(&self->variables, (rx_variable){start, start + size, token->kind}))
            return false;
    }
    add_text(self, piece->text + done, piece->end - done, room);
    return RX_RESERVE(&self->variables, 1) && rx_text_reserve(&self->text, RX_LINE_SLACK) &&
           !self->text.failed;
}

rx_log_line rx_partial_line_take(rx_partial_line *self)
{
    rx_log_line line = {self->text.data,
                        0,
                        (uint32_t)self->text.size,
                        self->variables.items,
                        self->variables.items + self->variables.count,
                        .number = self->number};
    self->text.size = self->variables.count = self->weight = 0;
    return line;
}
