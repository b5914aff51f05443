#include "commands/redact/findings.h"

#include <stdlib.h>

finding *findings_add(findings *self, uint32_t reason, span piece, span value)
{
    finding *added = (finding *)(void *)buffer_reserve(&self->list, sizeof *added);
    self->list.size += sizeof *added;
    *added = (finding){(size_t)(piece.start - self->text), (size_t)(piece.end - self->text),
                       .reason = reason};
    if (self->key && reason >= FIRST_MARKED)
        key_hash(self->key, value, added->hash);
    return added;
}

static int compare(const void *left, const void *right)
{
    const finding *a = left;
    const finding *b = right;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    if (a->end != b->end)
        return a->end > b->end ? -1 : 1;
    return (a->reason > b->reason) - (a->reason < b->reason);
}

void findings_sort(findings *self)
{
    finding *items = findings_items(self);
    for (size_t i = 1; i < findings_count(self); i++) {
        if (compare(&items[i - 1], &items[i]) > 0) {
            qsort(items, findings_count(self), sizeof *items, compare);
            return;
        }
    }
}

static span piece_of(const findings *self, size_t index)
{
    const finding *item = &findings_items(self)[index];
    return (span){self->text + item->start, self->text + item->end};
}

void findings_copy(findings *self, size_t offset, const findings *other, span part)
{
    for (size_t i = 0; i < findings_count(other); i++) {
        span piece = piece_of(other, i);
        if (piece.start < part.start || piece.start >= part.end)
            continue;
        finding moved = findings_items(other)[i];
        moved.start = offset + (size_t)(piece.start - part.start);
        moved.end = moved.start + span_size(piece);
        buffer_add(&self->list, &moved, sizeof moved);
    }
}

span findings_inner_lines(const findings *self, span text)
{
    const char *last_newline = memrchr(text.start, '\n', span_size(text));
    if (!last_newline)
        return (span){0};
    span inner = {line_at(text, text.start).end, last_newline + 1};
    for (size_t i = 0; i < findings_count(self) && piece_of(self, i).start < inner.start; i++)
        if (piece_of(self, i).end > inner.start)
            inner.start = lines_around(text, piece_of(self, i)).end;
    for (size_t i = findings_count(self); i-- > 0;)
        if (piece_of(self, i).start < inner.end && piece_of(self, i).end > inner.end)
            inner.end = line_at(text, piece_of(self, i).start).start;
    return inner.start <= inner.end ? inner : (span){0};
}

/* Gives each finding that withholds all of its lines. They come in order, mostly many to a line. */
static void widen_to_lines(findings *self, span text)
{
    span lines = {text.start, text.start};
    for (size_t i = 0; i < findings_count(self); i++) {
        finding *item = &findings_items(self)[i];
        if (item->reason >= FIRST_MARKED)
            continue;
        span piece = piece_of(self, i);
        if (piece.start < lines.start || piece.end > lines.end)
            lines = lines_around(text, piece);
        item->start = (size_t)(lines.start - self->text);
        item->end = (size_t)(lines.end - self->text);
    }
}

/* A token knows nothing of escapes, and may start inside one, as in %20192.0.2.7. The findings must
 * be sorted; those that are dropped become empty. */
static void drop_tokens_found_again(findings *self)
{
    for (size_t i = 0; i < findings_count(self); i++) {
        finding *first = &findings_items(self)[i];
        finding *end = findings_items(self) + findings_count(self);
        for (finding *next = first + 1; next < end && next->start < first->end; next++) {
            finding *token = first->is_token ? first : next;
            if (first->reason == next->reason && first->is_token != next->is_token)
                token->end = token->start;
        }
    }
}

static uint64_t count_lines(span lines)
{
    uint64_t count = 0;
    for (; lines.start < lines.end; count++)
        lines.start = line_at(lines, lines.start).end;
    return count;
}

static void add_marker(const findings *self, const finding *item, const markers *marks, buffer *out)
{
    const buffer *marker = &marks->of_reason[item->reason];
    char hex[2 * HASH_BYTES + 1];
    char *at = buffer_reserve(out, marker->size + sizeof hex + strlen("\"\""));
    if (item->needs_quotes)
        *at++ = '"';
    at = put_buffer(at, marker);
    if (self->key) {
        at = put_bytes(at, sodium_bin2hex(hex, sizeof hex, item->hash, HASH_BYTES), sizeof hex - 1);
        *at++ = ']';
    }
    if (item->needs_quotes)
        *at++ = '"';
    buffer_end_at(out, at);
}

void findings_apply(findings *self, span text, const markers *marks, buffer *out, uint64_t *counts)
{
    findings_sort(self);
    drop_tokens_found_again(self);
    widen_to_lines(self, text);
    findings_sort(self);
    const char *done = text.start;
    for (size_t i = 0; i < findings_count(self); i++) {
        const finding *item = &findings_items(self)[i];
        span piece = piece_of(self, i);
        if (piece.start == piece.end)
            continue;
        if (piece.start > done)
            buffer_add(out, done, (size_t)(piece.start - done));
        if (item->reason < FIRST_MARKED) {
            counts[item->reason] +=
                count_lines((span){piece.start > done ? piece.start : done, piece.end});
        } else if (piece.start >= done) {
            add_marker(self, item, marks, out);
            counts[item->reason]++;
        }
        done = piece.end > done ? piece.end : done;
    }
    buffer_add(out, done, (size_t)(text.end - done));
}
