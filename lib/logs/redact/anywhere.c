#include "logs/redact/anywhere.h"

#include <stdlib.h>

/* Leaves what it finds in `spans`. */
static void find(kind_finder *self, const sought_kind *kind, const sieves *next, span text,
                 findings *found)
{
    self->spans.count = 0;
    if (kind->find) {
        kind->find(next, text, &self->spans);
        return;
    }
    while (text.start < text.end) {
        span line = line_at(text, text.start);
        rx_run_rules(&self->rules, kind->scanner, kind->condition,
                     (span){line.start, line.end - (line.end[-1] == '\n')}, false, found);
        for (size_t i = 0; i < self->rules.tokens.count; i++)
            add_span(&self->spans, self->rules.tokens.items[i].text);
        text.start = line.end;
    }
}

/* Takes those of `spans` that overlap nothing that has been taken from a better reading. */
static void take_spans(kind_finder *self, uint32_t reason, readings *lines, const reading *from,
                       findings *found)
{
    const span_list taken = self->taken;
    const bool is_exact = from->depth == 0 && !from->last_step && !from->next_layer;
    size_t next = 0;
    self->merged.count = 0;
    for (size_t i = 0; i < self->spans.count; i++) {
        span value = self->spans.items[i];
        span piece = is_exact ? value : rx_readings_place(lines, from, value);
        for (; next < taken.count && taken.items[next].end <= piece.start; next++)
            add_span(&self->merged, taken.items[next]);
        if (next == taken.count || taken.items[next].start >= piece.end) {
            add_span(&self->merged, piece);
            rx_findings_add(found, reason, piece, value);
        }
    }
    for (; next < taken.count; next++)
        add_span(&self->merged, taken.items[next]);
    self->taken = self->merged;
    self->merged = taken;
}

void rx_find_anywhere(kind_finder *self, const sought_kind *kind, readings *lines, findings *found)
{
    self->taken.count = 0;
    for (const reading *from = lines->items; from < lines->items + lines->count; from++) {
        find(self, kind, lines->sieves, from->text, found);
        if (self->spans.count > 0)
            take_spans(self, kind->reason, lines, from, found);
        note_memory(found, self->spans.failed || self->taken.failed);
    }
}

void rx_kind_finder_free(kind_finder *self)
{
    free(self->spans.items);
    free(self->taken.items);
    free(self->merged.items);
    rx_rule_runner_free(&self->rules);
}
