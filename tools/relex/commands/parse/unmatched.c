#include "commands/parse/unmatched.h"

#include "escape.h"
#include "records/sample.h"

/* A longer run is printed in pieces. */
enum { LONG_RUN = 1 << 20 };

void unmatched_text_free(unmatched_text *self)
{
    buffer_free(&self->held);
    buffer_free(&self->sample);
}

static void add_to_sample(buffer *sample, const char *text, size_t size)
{
    size_t room = SAMPLE_BYTES - sample->size;
    if (room > 0)
        buffer_add(sample, text, size < room ? size : room);
}

static void print_piece(unmatched_text *self, const char *text, size_t size, bool is_last)
{
    print_unmatched(self->printer,
                    &(unmatched_piece){self->scanner, text, size, !self->is_open, is_last});
    add_to_sample(&self->sample, text, size);
    add_to_sample(&self->sample, "\n", is_last);
    self->is_open = !is_last;
    self->record_count += is_last;
    self->byte_count += size;
}

void print_rest_of_run(unmatched_text *self)
{
    print_piece(self, self->held.bytes, self->held.size, true);
    self->held.size = 0;
}

void extend_run(unmatched_text *self, const token_columns *tokens, size_t index)
{
    const char *text = tokens->text + tokens->starts[index];
    size_t size = tokens->ends[index] - tokens->starts[index];
    if (tokens->offset + tokens->starts[index] != self->end) /* a dropped token lay between */
        end_run(self);
    buffer *held = &self->held;
    buffer_add(held, text, size);
    self->end = tokens->offset + tokens->ends[index];
    if (size > 0 && text[size - 1] == '\n') {
        end_run(self);
    } else if (held->size >= LONG_RUN) {
        size_t whole = whole_characters(held->bytes, held->size);
        print_piece(self, held->bytes, whole, false);
        held->size -= whole;
        memmove(held->bytes, held->bytes + whole, held->size);
    }
}

void reject_record(unmatched_text *self, const char *text, size_t size)
{
    print_piece(self, text, size, true);
}

void take_over_unmatched(unmatched_text *self, unmatched_text *later)
{
    add_to_sample(&self->sample, later->sample.bytes, later->sample.size);
    self->record_count += later->record_count;
    self->byte_count += later->byte_count;
    later->record_count = later->byte_count = later->sample.size = 0;
}
