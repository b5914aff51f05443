/* The old file's stream borrows lines from the files after it, and is told to begin no match in
 * them. So it ends just the match that was under way, and the new file's own stream starts where
 * that ends, with offsets and lines of its own. */
#include "input/follow/seam.h"

#include "input/events.h"
#include "input/follow/tail.h"

bool seam_follows(const struct log_file *file)
{
    for (const struct log_file *later = file->next; later; later = later->next)
        if (later->seen.end > 0 || later->is_stream)
            return true;
    return false;
}

/* ---- Whether to join half a line ----------------------------------------------------------- */

/* Whether one rule takes all the line, or --record-start its beginning. */
static bool is_record(const struct run *run, const char *line, size_t size)
{
    relex_stream *stream;
    run_new_stream(run, &stream);
    size_t text_size = size - 1 - (size > 1 && line[size - 2] == '\r');
    bool is_one = false;
    relex_token token;
    if (run->settings->has_patterns && run->settings->record_start) {
        relex_scanner_starts_record(relex_stream_scanner(allocated(stream)), line, text_size,
                                    &is_one);
    } else {
        relex_stream_feed(allocated(stream), line, size);
        relex_stream_finish(stream);
        is_one = relex_stream_next(stream, &token) == RELEX_OK && token.kind != 0 &&
                 token.offset == 0 && token.size >= text_size;
    }
    relex_stream_free(stream);
    return is_one;
}

/* A writer that died may have left half a line that nothing continues. The sign of that is a new
 * file whose first line is a record, under rules that would not take just any part of a line. */
static bool opens_with_record(const struct feeder *next)
{
    const char *line = next->held.data;
    const char *newline = next->whole > 0 ? memchr(line, '\n', next->whole) : NULL;
    size_t size = newline ? (size_t)(newline + 1 - line) : 0;
    return size > 2 && is_record(next->run, line, size) &&
           !is_record(next->run, line + size / 2, size - size / 2);
}

/* ---- Borrowing ----------------------------------------------------------------------------- */

static size_t lendable(const struct log_file *lender, enum haste haste)
{
    const struct feeder *feeder = &lender->tail.feeder;
    bool is_complete = !tail_has_more(lender) && (haste == HASTE_FINAL || seam_follows(lender));
    bool is_endless = feeder->held.size - feeder->whole >= HELD_LINE_BYTES;
    return (is_complete || is_endless ? feeder->held.size : feeder->whole) - lender->tail.lent;
}

/* The first later file that has, or may yet have, more to lend. */
static struct log_file *find_lender(const struct log_file *file)
{
    struct log_file *lender = file->next;
    while (lender->next && !tail_has_more(lender) &&
           lender->tail.lent == lender->tail.feeder.held.size && !lender->ends_in_gap &&
           seam_follows(lender))
        lender = lender->next;
    return lender;
}

/* A file that has been read from before is no continuation of another. */
static bool is_untouched(const struct log_file *file)
{
    const struct feeder *feeder = &file->tail.feeder;
    return !tail_is_skipping(file) && feeder->offset <= file->seen.start && feeder->fed == 0 &&
           !file->is_stream;
}

static void borrow(struct tail *tail, struct tail *lender, size_t size)
{
    struct feeder *feeder = &tail->feeder;
    const char *text = lender->feeder.held.data + lender->lent;
    if (!tail->borrows) {
        tail->borrows = true;
        tail->own_end = feeder->offset + feeder->held.size;
        tail->stop = feeder_has_half_line(feeder) ? UINT64_MAX : tail->own_end;
    }
    const char *newline = tail->stop == UINT64_MAX ? memchr(text, '\n', size) : NULL;
    if (newline)
        tail->stop = feeder->offset + feeder->held.size + (uint64_t)(newline + 1 - text);
    memcpy(feeder_room(feeder, size).bytes, text, size);
    feeder_take(feeder, size);
    lender->lent += size;
}

/* The lenders pass over what has been used, and keep the rest. */
static void settle_up(struct log_file *file)
{
    struct tail *tail = &file->tail;
    struct feeder *feeder = &tail->feeder;
    uint64_t used = feeder->offset > tail->own_end ? feeder->offset - tail->own_end : 0;
    for (struct log_file *lender = file->next; lender; lender = lender->next) {
        size_t size = used < lender->tail.lent ? (size_t)used : lender->tail.lent;
        feeder_skip(&lender->tail.feeder, size, false);
        lender->tail.lent = 0;
        used -= size;
    }
    feeder->newlines = tail->own_newlines;
    feeder->offset = tail->own_end;
    feeder->held.size = feeder->whole = 0;
    tail->borrows = false;
}

void seam_close(struct log_file *file)
{
    if (file->tail.borrows) {
        if (file->tail.feeder.pass)
            feeder_feed_until(&file->tail.feeder, file->tail.stop, true);
        settle_up(file);
    } else if (!tail_is_skipping(file)) {
        feeder_end(&file->tail.feeder);
    }
    file->role = ROLE_LINGERING;
}

static bool leave(struct log_file *file)
{
    seam_close(file);
    return true;
}

/* The rest of half a line may still come to the old file. */
static bool may_yet_be_ended(const struct log_file *file, enum haste haste)
{
    return haste == HASTE_NONE && file->fd >= 0 && clock_ms() < file->changed_at + GRACE_MS;
}

static uint64_t newlines_to_end(const struct feeder *feeder)
{
    uint64_t count = feeder->newlines;
    for (size_t i = 0; i < feeder->whole; i++)
        count += feeder->held.data[i] == '\n';
    return count;
}

bool seam_cross(struct log_file *file)
{
    enum haste haste = file->log->set->haste;
    struct tail *tail = &file->tail;
    struct feeder *feeder = &tail->feeder;
    struct log_file *lender = find_lender(file);
    if (!tail->borrows && (file->ends_in_gap || feeder->has_failed || tail_is_skipping(file) ||
                           (!feeder_has_half_line(feeder) && feeder_is_blank(feeder))))
        return leave(file);
    if (!is_untouched(lender))
        return leave(file);

    size_t size = lendable(lender, haste);
    if (size == 0 && tail_has_more(lender) && (tail_read(lender) > 0 || !tail_has_more(lender)))
        return true;
    if (size == 0) {
        bool is_idle = tail->borrows && !feeder_has_half_line(feeder) &&
                       !feeder_has_half_line(&lender->tail.feeder) &&
                       file->log->looked_at >= feeder->flush_at;
        bool is_hopeless = haste == HASTE_FINAL || lender->ends_in_gap || lender->tail.is_over;
        return (is_idle || is_hopeless) && leave(file);
    }
    if (!tail->borrows && feeder_has_half_line(feeder)) {
        if (may_yet_be_ended(file, haste))
            return false;
        if (opens_with_record(&lender->tail.feeder))
            return leave(file);
    }
    if (!tail->borrows)
        tail->own_newlines = newlines_to_end(feeder);
    borrow(tail, &lender->tail, size);
    return !feeder_feed_until(feeder, tail->stop, false) || leave(file);
}
