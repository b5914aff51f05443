/* --range. A byte position stands for a cut: the start of the first record at or after it. A range
 * scans from the cut of its start to the cut of its end, so adjacent ranges meet exactly.
 *
 * The range after a cut starts afresh there, and cannot know whether that is right. The range
 * before it can: it reads on past the cut as the whole run would, and fails unless it is then in
 * the state that its neighbour assumes. So if all ranges succeed, their output is the whole's.
 * Patterns have no state, and their scanner itself says where records begin: no check is needed. */
#include "pass.h"

#include "../buffer.h"
#include "events.h"
#include "signature.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <unistr.h>

/* ---- Syntax -------------------------------------------------------------------------------- */

/* Leaves `value` alone if there is no number. Returns the rest of the text; NULL on overflow. */
static const char *parse_position(const char *text, uint64_t *value)
{
    static const char units[] = "KMGT";
    if (!isdigit((unsigned char)*text))
        return text;
    char *rest;
    errno = 0;
    uint64_t number = strtoull(text, &rest, 10);
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    unsigned shift = unit ? 10 * (unsigned)(unit - units + 1) : 0;
    if (errno != 0 || number > UINT64_MAX >> shift)
        return NULL;
    *value = number << shift;
    return unit ? rest + 1 : rest;
}

bool input_parse_range(const char *text, struct input_range *range)
{
    range->start = 0;
    range->end = UINT64_MAX;
    text = parse_position(text, &range->start);
    text = text && *text == ':' ? parse_position(text + 1, &range->end) : NULL;
    range->given = text && *text == '\0' && range->start <= range->end;
    return range->given;
}

bool input_opens_output(const struct input_settings *settings)
{
    const struct input_range *range = &settings->range;
    return !range->given || (range->start == 0 && range->end > 0);
}

/* ---- Finding cuts -------------------------------------------------------------------------- */

/* Reads the file here and there through a window. Positions are the file's, mark included. */
struct cutter {
    struct pass *pass;
    relex_stream *record_start;
    uint64_t size;
    uint64_t mark_size;
    uint64_t window_start;
    size_t window_size;
    char window[READ_BYTES];
    buffer line;
};

static bool is_well(const struct cutter *cutter)
{
    return cutter->pass->reader.fault.status == STATUS_OK && !stop_requested();
}

/* Some bytes from `position` on, up to `limit`; none at the limit and after a failure. */
static struct chunk view(struct cutter *cutter, uint64_t position, uint64_t limit)
{
    struct reader *reader = &cutter->pass->reader;
    if (position >= limit || !is_well(cutter))
        return (struct chunk){cutter->window, 0};
    if (position - cutter->window_start >= cutter->window_size) {
        ssize_t size = pread(reader->file.fd, cutter->window, READ_BYTES, (off_t)position);
        if (size < 0)
            fault_set_errno(&reader->fault, errno);
        else if (size == 0 && !descriptor_shrank(&reader->file))
            fault_set(&reader->fault, STATUS_TROUBLE, "the file is shorter than its stated size");
        cutter->window_start = position;
        cutter->window_size = size > 0 ? (size_t)size : 0;
    }
    size_t skipped = (size_t)(position - cutter->window_start);
    size_t size = cutter->window_size - skipped;
    return (struct chunk){cutter->window + skipped,
                          size < limit - position ? size : (size_t)(limit - position)};
}

/* The position after the next newline, or `limit`. */
static uint64_t after_newline(struct cutter *cutter, uint64_t position, uint64_t limit)
{
    for (struct chunk seen; (seen = view(cutter, position, limit)).size > 0;) {
        const char *newline = memchr(seen.bytes, '\n', seen.size);
        if (newline)
            return position + (uint64_t)(newline - seen.bytes) + 1;
        position += seen.size;
    }
    return limit;
}

static uint64_t count_newlines(struct cutter *cutter, uint64_t position, uint64_t limit)
{
    uint64_t count = 0;
    for (struct chunk seen; (seen = view(cutter, position, limit)).size > 0;) {
        const char *end = seen.bytes + seen.size;
        for (const char *at = seen.bytes; (at = memchr(at, '\n', (size_t)(end - at))); at++)
            count++;
        position += seen.size;
    }
    return count;
}

/* Reads up to `most` bytes of the line at `position`, and turns a CR LF at its end into LF. */
static buffer *read_line(struct cutter *cutter, uint64_t position, uint64_t most)
{
    buffer *line = &cutter->line;
    uint64_t limit = cutter->size - position < most ? cutter->size : position + most;
    limit = after_newline(cutter, position, limit);
    line->size = 0;
    for (struct chunk seen; (seen = view(cutter, position + line->size, limit)).size > 0;)
        buffer_add(line, seen.bytes, seen.size);
    if (line->size >= 2 && memcmp(line->bytes + line->size - 2, "\r\n", 2) == 0)
        line->bytes[--line->size - 1] = '\n';
    return line;
}

/* The scanner sees all of a line, so it must here too. A longer one fails the scan anyway. */
static bool scanner_starts_record(struct cutter *cutter, uint64_t position)
{
    const struct run *run = cutter->pass->run;
    uint64_t longest = run->settings->max_token_bytes;
    buffer *line = read_line(cutter, position, (longest ? longest : DEFAULT_TOKEN_BYTES) + 2);
    size_t size = line->size - (line->size > 0 && line->bytes[line->size - 1] == '\n');
    bool starts = false;
    if (relex_scanner_starts_record(run->scanner, buffer_string(line), size, &starts) != RELEX_OK)
        fault_set_errno(&cutter->pass->reader.fault, ENOMEM);
    return starts;
}

static bool starts_record(struct cutter *cutter, uint64_t position)
{
    if (!cutter->pass->run->settings->record_start)
        return true;
    if (!cutter->record_start)
        return scanner_starts_record(cutter, position);
    const buffer *line = read_line(cutter, position, RECORD_HEAD_BYTES);
    relex_stream *stream = cutter->record_start;
    relex_stream_reset(stream);
    relex_stream_feed(stream, line->bytes, line->size);
    relex_stream_finish(stream);
    relex_token token;
    relex_status status = relex_stream_next(stream, &token);
    if (status == RELEX_ERROR_MEMORY)
        fault_set_errno(&cutter->pass->reader.fault, ENOMEM);
    return status == RELEX_OK && token.rule != 0;
}

/* The start of the first record at or after `position`, or `limit` if none begins before it.
 * Whatever opens the file is a record, which begins at 0 but whose text follows the mark. */
static uint64_t find_cut(struct cutter *cutter, uint64_t position, uint64_t limit)
{
    if (position == 0)
        return cutter->mark_size;
    uint64_t cut = after_newline(cutter, position - 1, limit);
    while (cut < limit && !starts_record(cutter, cut))
        cut = after_newline(cutter, cut, limit);
    return cut;
}

/* ---- Checking the last cut ----------------------------------------------------------------- */

/* Whether a fresh start at the cut skips the same text as the pass did, up to `end`, and so falls
 * in step with it. A run of blanks over a line end, the usual case, then does no harm. */
static bool neighbour_falls_in_step(struct cutter *cutter, uint64_t cut, uint64_t end)
{
    const struct pass *pass = cutter->pass;
    relex_stream *stream;
    run_new_stream(pass->run, &stream);
    relex_stream_set(allocated(stream), RELEX_SETTING_STOP_OFFSET, end - cut);
    relex_status status = RELEX_NEED_INPUT;
    for (uint64_t position = cut; status == RELEX_NEED_INPUT;) {
        struct chunk seen = view(cutter, position, cutter->size);
        if (seen.size > 0)
            relex_stream_feed(stream, seen.bytes, seen.size);
        else
            relex_stream_finish(stream);
        position += seen.size;
        const relex_batch *batch;
        status = relex_stream_next_batch(stream, &batch);
    }
    bool in_step = status == RELEX_END && relex_stream_offset(stream) == end - cut &&
                   relex_stream_stack_depth(stream) == 0 &&
                   relex_stream_condition(stream) == relex_stream_condition(pass->stream);
    relex_stream_free(stream);
    return in_step;
}

static void check_cut(struct cutter *cutter, uint64_t cut, uint32_t first_condition)
{
    struct pass *pass = cutter->pass;
    uint64_t offset = cut - cutter->mark_size;
    uint64_t reached = relex_stream_offset(pass->stream);
    uint32_t condition = relex_stream_condition(pass->stream);
    const char *what = NULL;
    const char *name = "";
    if (relex_stream_stack_depth(pass->stream) > 0 ||
        (reached == offset && condition != first_condition)) {
        what = "start condition ";
        name = relex_scanner_condition_name(relex_stream_scanner(pass->stream), condition);
    } else if (pass->delivered_end > offset ||
               (reached != offset &&
                !neighbour_falls_in_step(cutter, cut, reached + cutter->mark_size))) {
        what = "a token";
    }
    if (what && is_well(cutter))
        fault_set(&pass->reader.fault, STATUS_TROUBLE,
                  "cannot be split: %s%s crosses the cut at offset %" PRIu64
                  "; if records span lines, give --record-start",
                  what, name, offset);
}

/* ---- Scanning ------------------------------------------------------------------------------ */

static bool can_be_split(struct cutter *cutter)
{
    struct reader *reader = &cutter->pass->reader;
    const struct input_settings *settings = cutter->pass->run->settings;
    if (!descriptor_is_regular(&reader->file)) {
        fault_set(&reader->fault, STATUS_TROUBLE,
                  "cannot be split: --range needs a regular file, not a pipe or a device");
        return false;
    }
    if (descriptor_is_generated(&reader->file) && !descriptor_take_snapshot(&reader->file))
        return false;
    cutter->size = (uint64_t)reader->file.opened.st_size;
    struct chunk head = view(cutter, 0, settings->no_decode ? 0 : cutter->size);
    struct signature found = signature_of((const unsigned char *)head.bytes, head.size);
    bool is_wide = found.content == CONTENT_MARKED_WIDE || found.content == CONTENT_UNMARKED_WIDE;
    if (found.content == CONTENT_MARKED_UTF8)
        cutter->mark_size = found.size;
    else if (found.content != CONTENT_PLAIN &&
             !(found.content == CONTENT_UNMARKED_WIDE && settings->encoding))
        fault_set(&reader->fault, STATUS_TROUBLE, "cannot be split by --range: it is %s %s",
                  is_wide ? "encoded in" : "compressed with", found.name);
    return is_well(cutter);
}

static uint64_t line_at(struct cutter *cutter, uint64_t cut)
{
    const struct input_range *range = &cutter->pass->run->settings->range;
    return range->first_line > 0 ? range->first_line + count_newlines(cutter, range->start, cut)
                                 : 1 + count_newlines(cutter, 0, cut);
}

/* For --encoding UTF-8. A range cannot replace what is invalid, which would move all offsets. */
static void check_utf8(struct cutter *cutter, uint64_t position, uint64_t limit)
{
    for (struct chunk seen; (seen = view(cutter, position, limit)).size > 0;) {
        const uint8_t *bytes = (const uint8_t *)seen.bytes;
        const uint8_t *invalid = u8_check(bytes, seen.size);
        if (invalid == bytes && cutter->window_start == position)
            fault_set(&cutter->pass->reader.fault, STATUS_BAD_DATA,
                      "invalid UTF-8 at byte %" PRIu64 "; --range has scanned it as it is",
                      position);
        position += invalid ? (size_t)(invalid - bytes) : seen.size;
        cutter->window_size = 0; /* its end may have cut a character */
    }
}

static void scan_between_cuts(struct cutter *cutter)
{
    struct pass *pass = cutter->pass;
    const struct input_settings *settings = pass->run->settings;
    uint64_t end = settings->range.end < cutter->size ? settings->range.end : cutter->size;
    uint64_t first = find_cut(cutter, settings->range.start, end);
    if (settings->range.start >= end || (settings->range.start > 0 && first == end)) {
        pass_finish(pass);
        return;
    }
    uint64_t last = find_cut(cutter, end, cutter->size);
    relex_stream_set(pass->stream, RELEX_SETTING_FIRST_OFFSET, first - cutter->mark_size);
    if (last < cutter->size)
        relex_stream_set(pass->stream, RELEX_SETTING_STOP_OFFSET, last - cutter->mark_size);
    if (settings->positions)
        relex_stream_set(pass->stream, RELEX_SETTING_FIRST_LINE, line_at(cutter, first));
    if (!is_well(cutter))
        return;

    uint32_t first_condition = relex_stream_condition(pass->stream);
    reader_seek(&pass->reader, first);
    pass->reader.has_mark = cutter->mark_size > 0 && settings->range.start == 0;
    pass_pump(pass, last - first);
    if (pass->status == RELEX_END && last < cutter->size && !settings->has_patterns)
        check_cut(cutter, last, first_condition);
    if (settings->encoding)
        check_utf8(cutter, first, last);
}

void pass_pump_range(struct pass *pass, const relex_scanner *record_start)
{
    struct cutter *cutter = allocated(calloc(1, sizeof *cutter));
    cutter->pass = pass;
    if (record_start) {
        relex_stream_new(record_start, &cutter->record_start);
        relex_stream_set(allocated(cutter->record_start), RELEX_SETTING_STOP_OFFSET, 1);
    }
    if (can_be_split(cutter))
        scan_between_cuts(cutter);
    relex_stream_free(cutter->record_start);
    buffer_free(&cutter->line);
    free(cutter);
}
