/* relex in a race of records. */
#include "entrants.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
    relex_stream *stream;
    relex_fields *fields;
    uint32_t *capture_counts; /* by rule */
    ring ring;
} reader;

static const char *read_batch(void *context, const relex_batch *batch, tally *tally)
{
    reader *reader = context;
    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    uint64_t offset = relex_batch_offset(batch);
    const relex_columns *found = NULL;
    relex_status status = relex_fields_locate_batch(reader->fields, batch, &found);
    if (status != RELEX_OK)
        return relex_status_text(status);
    const relex_columns columns = *found;
    size_t held = 0;
    ring_open(&reader->ring, tally);
    for (size_t i = 0, records = relex_batch_count(batch); i < records; i++) {
        held = ring_put(&reader->ring, held, rules[i], offset + starts[i], offset + ends[i]);
        for (size_t capture = 0, at = i, count = reader->capture_counts[rules[i]]; capture < count;
             capture++, at += columns.stride)
            if (columns.starts[at] != RELEX_NOT_FOUND)
                held = ring_put(&reader->ring, held, capture_code(capture),
                                offset + columns.starts[at], offset + columns.ends[at]);
    }
    reader->ring.drain(&reader->ring, held);
    return NULL;
}

static const char *run_reader(void *state, const input *input, tally *tally)
{
    return scan_batches(((reader *)state)->stream, input, read_batch, state, tally);
}

static void release_reader(void *state)
{
    reader *reader = state;
    relex_stream_free(reader->stream);
    relex_fields_free(reader->fields);
    free(reader->capture_counts);
    free(reader);
}

static reader *new_reader(const relex_scanner *scanner)
{
    reader *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->fields = relex_fields_new();
    self->capture_counts = calloc(relex_scanner_rule_count(scanner), sizeof *self->capture_counts);
    if (!self->fields || !self->capture_counts ||
        relex_stream_new(scanner, &self->stream) != RELEX_OK) {
        release_reader(self);
        return NULL;
    }
    relex_stream_set(self->stream, RELEX_SETTING_CAPTURES, 1);
    for (uint32_t rule = 0; rule < relex_scanner_rule_count(scanner); rule++)
        self->capture_counts[rule] = relex_scanner_rule(scanner, rule)->capture_count;
    return self;
}

const char *enter_relex_records(runner *runner, entry *entry)
{
    relex_scanner *scanner = NULL;
    const char *failure = compile_entry(entry, &scanner);
    if (failure)
        return failure;
    *runner = (struct runner){.run = run_reader, .release = release_reader, .warming = scanner};
    runner->state = new_reader(scanner);
    relex_scanner_release(scanner);
    return runner->state ? NULL : strerror(ENOMEM);
}
