/* Text with escapes is searched as it stands, and again after each layer is taken off, since
 * either reading may be the true one: \f47ac10b-... is a UUID in a path, and \n192.0.2.7 an address
 * after a newline. Where two readings overlap, the one with fewer escapes left wins. */
#include "commands/redact/anywhere.h"

#include "messages.h"

enum { MOST_READINGS = 2 * MOST_LAYERS + 1 };

/* One search of some lines, for one kind. */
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
        run_rules(job, (span){line.start, line.end - (line.end[-1] == '\n')});
        text.start = line.end;
    }
}

/* A reading of the lines: the text after `depth` layers, and perhaps a last step of another sort.
 */
typedef struct reading {
    span text;
    size_t depth;
    unescaped *last_step;
    unescaped *next_layer; /* NULL if the text has no more escapes */
} reading;

static bool may_be_in_json(span text, const char *at)
{
    enum { FURTHEST = 1024 };
    const char *first = at - text.start > FURTHEST ? at - FURTHEST : text.start;
    while (at > first && at[-1] != '"' && at[-1] != '\n')
        at--;
    return at > text.start && at[-1] != '\n';
}

/* Where a value stands in the input. The escapes of JSON must stay whole. */
static span place_in_input(searcher *self, reading from, span value)
{
    span wide = from.next_layer ? unescaped_widen(from.next_layer, value) : value;
    if (span_size(wide) > span_size(value) && may_be_in_json(from.text, value.start))
        value = wide;
    if (from.last_step)
        value = unescaped_origin(from.last_step, value);
    for (size_t depth = from.depth; depth-- > 0;)
        value = unescaped_origin(&self->layers[depth], value);
    return value;
}

/* Takes what overlaps nothing that has been taken from a better reading. */
static void search_reading(const search *job, reading from)
{
    searcher *self = job->memory;
    find(job, from.text);
    if (self->spans.size == 0)
        return;
    size_t taken_count = span_count(&self->taken);
    size_t next = 0;
    self->merged.size = 0;
    for (size_t i = 0; i < span_count(&self->spans); i++) {
        span value = spans_in(&self->spans)[i];
        span piece = place_in_input(self, from, value);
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

/* Lists the readings, the best first, and returns how many. */
static size_t list_readings(searcher *self, span lines, bool whole_lines,
                            reading readings[MOST_READINGS])
{
    size_t depth = 0;
    unescaping how = {.whole_lines = whole_lines};
    for (span text = lines; depth < MOST_LAYERS && unescape(&self->layers[depth], text, how);
         depth++) {
        /* A colour may also change inside an address, as where grep has marked a part of it. */
        if (self->layers[depth].had_colour)
            unescape(&self->uncoloured[depth], text, (unescaping){how.outer, whole_lines, true});
        how.outer = &self->layers[depth];
        text = how.outer->text;
    }
    size_t count = 0;
    for (size_t i = depth + 1; i-- > 0;) {
        readings[count++] = (reading){i > 0 ? self->layers[i - 1].text : lines, i,
                                      .next_layer = i < depth ? &self->layers[i] : NULL};
        if (i > 0 && self->layers[i - 1].had_colour)
            readings[count++] = (reading){self->uncoloured[i - 1].text, i - 1,
                                          .last_step = &self->uncoloured[i - 1]};
    }
    return count;
}

void search_anywhere(searcher *self, const relex_scanner *scanner, const sought_kind *kinds,
                     size_t kind_count, span text, findings *found)
{
    bool has_rules = false; /* whose matches may hold blanks */
    for (size_t i = 0; i < kind_count; i++)
        has_rules |= !kinds[i].find;
    reading readings[MOST_READINGS];
    size_t count = list_readings(self, text, has_rules, readings);
    for (search job = {self, scanner, kinds, found}; job.kind < kinds + kind_count; job.kind++) {
        self->taken.size = 0;
        for (size_t i = 0; i < count; i++)
            search_reading(&job, readings[i]);
    }
}

void searcher_free(searcher *self)
{
    for (size_t i = 0; i < MOST_LAYERS; i++) {
        unescaped_free(&self->layers[i]);
        unescaped_free(&self->uncoloured[i]);
    }
    buffer_free(&self->spans);
    buffer_free(&self->taken);
    buffer_free(&self->merged);
    relex_stream_free(self->stream);
}
