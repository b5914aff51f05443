#include "logs/redact/findings.h"

#include <stdlib.h>

static void hash_value(findings *self, finding *item, span value)
{
    value_speller *spell = self->marks->of_reason[item->reason].spell;
    if (spell) {
        rx_text_truncate(&self->spelling, 0);
        spell(value, &self->spelling);
        note_memory(self, self->spelling.failed);
        value.start = rx_text_string(&self->spelling);
        value.end = value.start + self->spelling.size;
    }
    crypto_auth_hmacsha256_state state = *self->marks->key;
    unsigned char digest[crypto_auth_hmacsha256_BYTES];
    crypto_auth_hmacsha256_update(&state, (const unsigned char *)value.start, span_size(value));
    crypto_auth_hmacsha256_final(&state, digest);
    memcpy(item->hash, digest, HASH_BYTES);
}

/* Returns the place for one more. */
static finding *push(findings *self)
{
    bool fits = RX_RESERVE(self, self->count + 1);
    note_memory(self, !fits);
    return fits ? &self->items[self->count++] : &self->lost;
}

finding *rx_findings_add(findings *self, uint32_t reason, span piece, span value)
{
    finding *added = push(self);
    size_t start = (size_t)(piece.start - self->text);
    *added = (finding){start, start + span_size(piece), reason, .order = (uint32_t)self->count};
    if (self->marks->key && reason >= FIRST_MARKED)
        hash_value(self, added, value);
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
    if (a->reason != b->reason)
        return a->reason < b->reason ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

void rx_findings_sort(findings *self)
{
    finding *items = self->items;
    for (size_t i = 1; i < self->count; i++) {
        if (compare(&items[i - 1], &items[i]) > 0) {
            qsort(items, self->count, sizeof *items, compare);
            return;
        }
    }
}

static span piece_of(const findings *self, size_t index)
{
    const finding *item = &self->items[index];
    return (span){self->text + item->start, self->text + item->end};
}

void rx_findings_copy(findings *self, size_t offset, const findings *other, span part)
{
    for (size_t i = 0; i < other->count; i++) {
        span piece = piece_of(other, i);
        if (piece.start < part.start || piece.start >= part.end)
            continue;
        finding moved = other->items[i];
        moved.start = offset + (size_t)(piece.start - part.start);
        moved.end = moved.start + span_size(piece);
        moved.order = (uint32_t)self->count + 1;
        *push(self) = moved;
    }
}

span rx_findings_inner_lines(const findings *self, span text)
{
    const char *last_newline = memrchr(text.start, '\n', span_size(text));
    if (!last_newline)
        return (span){0};
    span inner = {line_at(text, text.start).end, last_newline + 1};
    for (size_t i = 0; i < self->count && piece_of(self, i).start < inner.start; i++)
        if (piece_of(self, i).end > inner.start)
            inner.start = lines_around(text, piece_of(self, i)).end;
    for (size_t i = self->count; i-- > 0;)
        if (piece_of(self, i).start < inner.end && piece_of(self, i).end > inner.end)
            inner.end = line_at(text, piece_of(self, i).start).start;
    return inner.start <= inner.end ? inner : (span){0};
}

/* Gives each finding that withholds all of its lines. They come in order, mostly many to a line. */
static void widen_to_lines(findings *self, span text)
{
    span lines = {text.start, text.start};
    for (size_t i = 0; i < self->count; i++) {
        finding *item = &self->items[i];
        if (item->reason >= FIRST_MARKED)
            continue;
        span piece = piece_of(self, i);
        if (piece.start < lines.start || piece.end > lines.end)
            lines = lines_around(text, piece);
        item->start = (size_t)(lines.start - self->text);
        item->end = (size_t)(lines.end - self->text);
    }
}

/* Of two findings that overlap, whether one is only a worse reading of the other. A token knows
 * nothing of escapes, and may start inside one, as in %20192.0.2.7. And what looks like an e-mail
 * address may be a password and a host, as in ftp://kim:pw@example.org. */
static bool gives_way(const findings *self, const finding *item, const finding *other)
{
    if (item->reason == other->reason)
        return item->is_token && !other->is_token;
    return item->reason >= FIRST_MARKED && item->reason == self->marks->email_reason &&
           other->precedes_host && other->start <= item->start && item->start < other->end;
}

/* The findings must be sorted. Those that are dropped become empty. */
static void drop_worse_readings(findings *self)
{
    for (size_t i = 0; i < self->count; i++) {
        finding *first = &self->items[i];
        finding *end = self->items + self->count;
        for (finding *next = first + 1; next < end && next->start < first->end; next++) {
            if (gives_way(self, next, first))
                next->end = next->start;
            else if (gives_way(self, first, next))
                first->end = first->start;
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

/* A quote of `size` bytes is one within strings of JSON, with its backslashes. */
static char *put_quote(char *at, size_t size)
{
    if (size == 0)
        return at;
    memset(at, '\\', size - 1);
    at[size - 1] = '"';
    return at + size;
}

static void add_marker(const markers *marks, const finding *item, rx_text *out)
{
    const rx_text *text = &marks->of_reason[item->reason].text;
    char hex[2 * HASH_BYTES + 1];
    char *at = rx_text_reserve(out, text->size + sizeof hex + 2 * (size_t)item->quotes);
    if (!at)
        return;
    at = rx_put_text(put_quote(at, item->quotes), text);
    if (marks->key) {
        sodium_bin2hex(hex, sizeof hex, item->hash, HASH_BYTES);
        at = RX_PUT_LITERAL(rx_put_bytes(at, hex, sizeof hex - 1), "]");
    }
    rx_text_commit(out, put_quote(at, item->quotes));
}

void rx_findings_apply(findings *self, span text, rx_text *out, uint64_t *counts)
{
    rx_findings_sort(self);
    drop_worse_readings(self);
    widen_to_lines(self, text);
    rx_findings_sort(self);
    const char *done = text.start;
    for (size_t i = 0; i < self->count; i++) {
        const finding *item = &self->items[i];
        span piece = piece_of(self, i);
        if (piece.start == piece.end)
            continue;
        if (piece.start > done)
            rx_text_append(out, done, (size_t)(piece.start - done));
        if (item->reason < FIRST_MARKED) {
            counts[item->reason] +=
                count_lines((span){piece.start > done ? piece.start : done, piece.end});
        } else if (piece.start >= done) {
            add_marker(self->marks, item, out);
            counts[item->reason]++;
        }
        done = piece.end > done ? piece.end : done;
    }
    rx_text_append(out, done, (size_t)(text.end - done));
    note_memory(self, out->failed);
}

void rx_findings_free(findings *self)
{
    free(self->items);
    rx_text_free(&self->spelling);
}
