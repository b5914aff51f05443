/* A line with escapes is searched as it stands, and again after each layer is taken off, since
 * either reading may be the true one: \f47ac10b-... is a UUID in a path, and \n192.0.2.7 an address
 * after a newline. Where two readings overlap, the one with fewer escapes left wins. */
#include "commands/redact/anywhere.h"

#include "messages.h"

/* One search of one line, for one kind. */
typedef struct search {
    searcher *memory;
    const relex_scanner *scanner;
    const sought_kind *kind;
    findings *found;
} search;

static relex_stream *stream_in(searcher *self, const relex_scanner *scanner, uint32_t condition)
{
    if (!self->stream || relex_stream_scanner(self->stream) != scanner) {
        relex_stream_free(self->stream);
        relex_stream_new(scanner, &self->stream);
    }
    relex_stream_reset(allocated(self->stream));
    relex_stream_begin(self->stream, condition);
    return self->stream;
}

static void run_rules(const search *job, span line)
{
    searcher *self = job->memory;
    relex_stream *stream = stream_in(self, job->scanner, job->kind->condition);
    relex_stream_feed(stream, line.start, span_size(line));
    relex_stream_finish(stream);
    const relex_batch *batch;
    relex_status status;
    while ((status = relex_stream_next_batch(stream, &batch)) == RELEX_OK) {
        const char *text = line.start + relex_batch_offset(batch);
        const uint32_t *rules = relex_batch_rules(batch);
        const uint32_t *starts = relex_batch_starts(batch);
        const uint32_t *ends = relex_batch_ends(batch);
        for (size_t i = 0, count = relex_batch_count(batch); i < count; i++)
            if (rules[i] != 0 && starts[i] < ends[i])
                add_span(&self->spans, (span){text + starts[i], text + ends[i]});
    }
    if (status != RELEX_END && !self->failed)
        say("cannot search for a kind of %%option anywhere: %s", relex_status_text(status));
    self->failed |= status != RELEX_END;
}

/* Leaves what it finds in `spans`. */
static void find(const search *job, span text)
{
    job->memory->spans.size = 0;
    if (job->kind->find) {
        job->kind->find(text, &job->memory->spans);
        return;
    }
    while (text.start < text.end) {
        span line = line_at(text, text.start);
        run_rules(job, line);
        text.start = line.end;
    }
}

static void search_plain(const search *job, span text)
{
    find(job, text);
    const buffer *spans = &job->memory->spans;
    for (size_t i = 0; i < span_count(spans); i++)
        findings_add(job->found, job->kind->reason, spans_in(spans)[i], spans_in(spans)[i]);
}

/* A reading of a line: the text after `depth` layers, and perhaps a last step of another sort. */
typedef struct reading {
    span text;
    size_t depth;
    const unescaped *last_step;
    const unescaped *next_layer; /* NULL if the text has no more escapes */
} reading;

/* Where a value stands in the line. After a quote it may be in JSON, whose escapes must stay whole.
 */
static span place_in_line(const searcher *self, reading from, span value, const char *first_quote)
{
    if (from.next_layer && first_quote && first_quote < value.start)
        value = unescaped_widen(from.next_layer, value);
    if (from.last_step)
        value = unescaped_origin(from.last_step, value);
    for (size_t depth = from.depth; depth-- > 0;)
        value = unescaped_origin(&self->layers[depth], value);
    return value;
}

/* Takes what overlaps nothing that has been taken from the line before. */
static void search_reading(const search *job, reading from)
{
    searcher *self = job->memory;
    find(job, from.text);
    if (self->spans.size == 0)
        return;
    const char *first_quote = memchr(from.text.start, '"', span_size(from.text));
    size_t taken_count = span_count(&self->taken);
    size_t next = 0;
    self->merged.size = 0;
    for (size_t i = 0; i < span_count(&self->spans); i++) {
        span value = spans_in(&self->spans)[i];
        span piece = place_in_line(self, from, value, first_quote);
        for (; next < taken_count && spans_in(&self->taken)[next].end <= piece.start; next++)
            add_span(&self->merged, spans_in(&self->taken)[next]);
        if (next == taken_count || spans_in(&self->taken)[next].start >= piece.end) {
            add_span(&self->merged, piece);
            findings_add(job->found, job->kind->reason, piece, value);
        }
    }
    for (; next < taken_count; next++)
        add_span(&self->merged, spans_in(&self->taken)[next]);
    buffer swapped = self->taken;
    self->taken = self->merged;
    self->merged = swapped;
}

/* Lists the readings of a line, the best first, and returns how many: 1 if it has no escape. */
static size_t read_line(searcher *self, span line, reading readings[MOST_LAYERS + 2])
{
    size_t depth = 0;
    reading joined = {0};
    unescaping how = {.letters = true};
    for (span text = line; depth < MOST_LAYERS && unescape(&self->layers[depth], text, how);
         depth++) {
        /* A colour may also change inside an address, as where grep has marked a part of it. */
        if (self->layers[depth].had_colour &&
            unescape(&self->uncoloured, text, (unescaping){how.letters, .joins_colours = true}))
            joined = (reading){self->uncoloured.text, depth, .last_step = &self->uncoloured};
        how.letters = self->layers[depth].had_quote; /* so the text may be JSON */
        text = self->layers[depth].text;
    }
    size_t count = 0;
    for (size_t i = depth + 1; i-- > 0;) {
        readings[count++] = (reading){i > 0 ? self->layers[i - 1].text : line, i,
                                      .next_layer = i < depth ? &self->layers[i] : NULL};
        if (joined.last_step && joined.depth + 1 == i)
            readings[count++] = joined;
    }
    return count;
}

void search_anywhere(searcher *self, const relex_scanner *scanner, const sought_kind *kinds,
                     size_t kind_count, span text, findings *found)
{
    search job = {self, scanner, .found = found};
    const char *plain = text.start;
    for (const char *at = plain; (at = next_escape((span){at, text.end})) < text.end;) {
        span line = line_at(text, at);
        reading readings[MOST_LAYERS + 2];
        size_t count = read_line(self, line, readings);
        at = line.end;
        if (count == 1)
            continue;
        for (job.kind = kinds; job.kind < kinds + kind_count; job.kind++) {
            if (plain < line.start)
                search_plain(&job, (span){plain, line.start});
            self->taken.size = 0;
            for (size_t i = 0; i < count; i++)
                search_reading(&job, readings[i]);
        }
        plain = line.end;
    }
    for (job.kind = kinds; job.kind < kinds + kind_count; job.kind++)
        search_plain(&job, (span){plain, text.end});
}

void searcher_free(searcher *self)
{
    for (size_t i = 0; i < MOST_LAYERS; i++)
        unescaped_free(&self->layers[i]);
    unescaped_free(&self->uncoloured);
    buffer_free(&self->spans);
    buffer_free(&self->taken);
    buffer_free(&self->merged);
    relex_stream_free(self->stream);
}
