/* The range after a cut starts afresh there, and cannot know whether that is right. The range
 * before it can: it reads on past the cut as the whole run would, and fails unless it is then in
 * the state that its neighbour assumes. So if all ranges succeed, their output is the whole's.
 * Patterns have no state, and their scanner itself says where records begin: no check is needed. */
#include "logs/decode/range.h"

#include "support/encoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistr.h>

/* How much of a line is shown to the record start of a lex spec, and to that of patterns. */
enum { LEX_LINE_BYTES = 64 << 10, PATTERN_LINE_BYTES = 256 << 20 };

/* Positions are the file's, mark included. The stream's offsets leave the mark out. */
struct rx_range {
    rx_origin *origin;
    rx_fault *fault;
    uint64_t start, end, first_line;
    relex_stream *record_start;    /* of a lex spec */
    const relex_scanner *patterns; /* the stream's scanner, if it is one of patterns */
    uint64_t mark_size;
    uint64_t first, last; /* the cuts */
    uint32_t first_condition;
    rx_text line;
    uint64_t window_start;
    size_t window_size;
    char window[RX_READ_BYTES];
};

typedef struct view {
    const char *bytes;
    size_t size;
} view;

rx_range *rx_range_new(rx_origin *origin, uint64_t start, uint64_t end, uint64_t first_line,
                       const relex_scanner *record_start)
{
    rx_range *self = calloc(1, sizeof *self);
    if (!self || (record_start && relex_stream_new(record_start, &self->record_start))) {
        free(self);
        return NULL;
    }
    if (record_start)
        relex_stream_set(self->record_start, RELEX_SETTING_STOP_OFFSET, 1);
    self->origin = origin;
    self->fault = origin->layer.fault;
    self->start = start;
    self->end = end;
    self->first_line = first_line;
    return self;
}

void rx_range_free(rx_range *range)
{
    if (!range)
        return;
    relex_stream_free(range->record_start);
    rx_text_free(&range->line);
    free(range);
}

void rx_range_open(rx_range *range)
{
    if (!range->origin->is_regular) {
        rx_fault_set(range->fault, RELEX_ERROR_USAGE,
                     "cannot be split: a range needs a regular file, not a pipe or a device");
        return;
    }
    rx_origin_pin(range->origin);
    rx_origin_seek(range->origin, 0);
}

/* ---- Finding cuts -------------------------------------------------------------------------- */

/* Some bytes from `position` on, up to `limit`; none at the limit and after a failure. */
static view look(rx_range *self, uint64_t position, uint64_t limit)
{
    if (position >= limit || self->fault->status != RELEX_OK)
        return (view){self->window, 0};
    if (position - self->window_start >= self->window_size) {
        self->window_start = position;
        self->window_size = rx_origin_read_at(self->origin, position, self->window, RX_READ_BYTES);
        if (self->window_size == 0)
            rx_origin_explain_end(self->origin);
    }
    size_t skipped = (size_t)(position - self->window_start);
    return (view){self->window + skipped, RX_MIN(self->window_size - skipped, limit - position)};
}

/* The position after the next newline, or `limit`. */
static uint64_t after_newline(rx_range *self, uint64_t position, uint64_t limit)
{
    for (view seen; (seen = look(self, position, limit)).size > 0; position += seen.size) {
        const char *newline = memchr(seen.bytes, '\n', seen.size);
        if (newline)
            return position + (uint64_t)(newline - seen.bytes) + 1;
    }
    return limit;
}

static uint64_t count_newlines(rx_range *self, uint64_t position, uint64_t limit)
{
    uint64_t count = 0;
    for (view seen; (seen = look(self, position, limit)).size > 0; position += seen.size) {
        const char *end = seen.bytes + seen.size;
        for (const char *at = seen.bytes; (at = memchr(at, '\n', (size_t)(end - at))); at++)
            count++;
    }
    return count;
}

/* Reads up to `most` bytes of the line at `position`, and turns a CR LF at its end into LF. */
static view read_line(rx_range *self, uint64_t position, uint64_t most)
{
    rx_text *line = &self->line;
    uint64_t limit = after_newline(self, position, RX_MIN(self->origin->size, position + most));
    rx_text_truncate(line, 0);
    for (view seen; (seen = look(self, position, limit)).size > 0; position += seen.size)
        rx_text_append(line, seen.bytes, seen.size);
    if (line->size >= 2 && memcmp(line->data + line->size - 2, "\r\n", 2) == 0)
        line->data[--line->size - 1] = '\n';
    return (view){rx_text_string(line), line->size};
}

static bool starts_record(rx_range *self, uint64_t position)
{
    bool starts = true;
    relex_status status = RELEX_OK;
    if (self->patterns) {
        view line = read_line(self, position, PATTERN_LINE_BYTES);
        line.size -= line.size > 0 && line.bytes[line.size - 1] == '\n';
        status = relex_scanner_starts_record(self->patterns, line.bytes, line.size, &starts);
    } else if (self->record_start) {
        view line = read_line(self, position, LEX_LINE_BYTES);
        relex_token token;
        relex_stream_reset(self->record_start);
        relex_stream_feed(self->record_start, line.bytes, line.size);
        relex_stream_finish(self->record_start);
        status = relex_stream_next(self->record_start, &token);
        starts = status == RELEX_OK && token.rule != 0;
    }
    if (status == RELEX_ERROR_MEMORY || self->line.failed)
        rx_fault_set_errno(self->fault, ENOMEM);
    return starts;
}

/* The start of the first record at or after `position`, or `limit` if none begins before it.
 * Whatever opens the file is a record, which begins at 0 but whose text follows the mark. */
static uint64_t find_cut(rx_range *self, uint64_t position, uint64_t limit)
{
    if (position == 0)
        return self->mark_size;
    uint64_t cut = after_newline(self, position - 1, limit);
    while (cut < limit && !starts_record(self, cut))
        cut = after_newline(self, cut, limit);
    return cut;
}

bool rx_range_enter(rx_range *range, relex_stream *stream, bool has_mark, uint64_t *first,
                    uint64_t *last)
{
    const relex_scanner *scanner = relex_stream_scanner(stream);
    bool starts;
    if (relex_scanner_starts_record(scanner, "", 0, &starts) != RELEX_ERROR_USAGE)
        range->patterns = scanner;
    range->mark_size = has_mark ? RX_UTF8_MARK_BYTES : 0;
    range->first_condition = relex_stream_condition(stream);

    uint64_t size = range->origin->size;
    uint64_t end = RX_MIN(range->end, size);
    uint64_t cut = find_cut(range, range->start, end);
    if (range->start >= end || (range->start > 0 && cut == end))
        return false;
    *first = range->first = cut;
    *last = range->last = find_cut(range, end, size);
    relex_stream_set(stream, RELEX_SETTING_FIRST_OFFSET, cut - range->mark_size);
    if (range->last < size)
        relex_stream_set(stream, RELEX_SETTING_STOP_OFFSET, range->last - range->mark_size);
    relex_stream_set(stream, RELEX_SETTING_FIRST_LINE,
                     range->first_line > 0
                         ? range->first_line + count_newlines(range, range->start, cut)
                         : 1 + count_newlines(range, 0, cut));
    rx_origin_seek(range->origin, cut);
    return range->fault->status == RELEX_OK;
}

/* ---- Checking ------------------------------------------------------------------------------ */

/* Whether a fresh start at the last cut skips the same `size` bytes as the scan did, and so falls
 * in step with it. A run of blanks over a line end, the usual case, then does no harm. */
static bool neighbour_falls_in_step(rx_range *self, const relex_stream *scanned, uint64_t size)
{
    relex_stream *stream;
    if (relex_stream_new(relex_stream_scanner(scanned), &stream) != RELEX_OK) {
        rx_fault_set_errno(self->fault, ENOMEM);
        return false;
    }
    relex_stream_begin(stream, self->first_condition);
    relex_stream_set(stream, RELEX_SETTING_STOP_OFFSET, size);
    relex_status status = RELEX_NEED_INPUT;
    for (uint64_t position = self->last; status == RELEX_NEED_INPUT;) {
        view seen = look(self, position, self->origin->size);
        if (seen.size > 0)
            relex_stream_feed(stream, seen.bytes, seen.size);
        else
            relex_stream_finish(stream);
        position += seen.size;
        const relex_batch *batch;
        status = relex_stream_next_batch(stream, &batch);
    }
    bool in_step = status == RELEX_END && relex_stream_offset(stream) == size &&
                   relex_stream_stack_depth(stream) == 0 &&
                   relex_stream_condition(stream) == relex_stream_condition(scanned);
    relex_stream_free(stream);
    return in_step;
}

static void check_last_cut(rx_range *self, const relex_stream *stream, uint64_t delivered_end)
{
    uint64_t offset = self->last - self->mark_size;
    uint64_t reached = relex_stream_offset(stream);
    uint32_t condition = relex_stream_condition(stream);
    const char *what = NULL;
    const char *name = "";
    if (relex_stream_stack_depth(stream) > 0 ||
        (reached == offset && condition != self->first_condition)) {
        what = "start condition ";
        name = relex_scanner_condition_name(relex_stream_scanner(stream), condition);
    } else if (delivered_end > offset ||
               (reached != offset && !neighbour_falls_in_step(self, stream, reached - offset))) {
        what = "a token";
    }
    if (what)
        rx_fault_set(self->fault, RELEX_ERROR_USAGE,
                     "cannot be split: %s%s crosses the cut at offset %" PRIu64, what, name,
                     offset);
}

static void check_utf8(rx_range *self)
{
    uint64_t position = self->first;
    for (view seen; (seen = look(self, position, self->last)).size > 0;) {
        const uint8_t *bytes = (const uint8_t *)seen.bytes;
        const uint8_t *invalid = u8_check(bytes, seen.size);
        if (invalid == bytes && self->window_start == position)
            rx_fault_set(self->fault, RELEX_ERROR_DATA,
                         "invalid UTF-8 at byte %" PRIu64 ", which a range leaves as it is",
                         position);
        position += invalid ? (size_t)(invalid - bytes) : seen.size;
        self->window_size = 0; /* its end may have cut a character */
    }
}

void rx_range_check(rx_range *range, const relex_stream *stream, uint64_t delivered_end,
                    bool checks_utf8)
{
    if (range->last > 0 && range->last < range->origin->size && !range->patterns)
        check_last_cut(range, stream, delivered_end);
    if (checks_utf8)
        check_utf8(range);
}
