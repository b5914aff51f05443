/* relex with one message a call. Each line of the input, without its newline, is a message. */
#include "entrants.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct receiver {
    relex_stream *stream;
    relex_fields *fields;
    const char *input;
    size_t held;
    ring ring;
} receiver;

typedef relex_status message_fn(receiver *self, const char *text, size_t size);

static inline void note_fields(receiver *self, const relex_field *field, size_t count)
{
    size_t held = self->held;
    for (const relex_field *last = field + count; field < last; field++) {
        size_t start = (size_t)(field->text - self->input);
        held = ring_put(&self->ring, held, field_code(field->name, field->name_size), start,
                        start + field->size);
    }
    self->held = held;
}

static inline void begin(receiver *self, const char *text, size_t size)
{
    relex_stream_reset(self->stream);
    relex_stream_feed(self->stream, text, size);
    relex_stream_finish(self->stream);
}

static relex_status take_tokens(receiver *self, const char *text, size_t size)
{
    begin(self, text, size);
    const relex_batch *batch = NULL;
    relex_status status = RELEX_OK;
    while ((status = relex_stream_next_batch(self->stream, &batch)) == RELEX_OK)
        tally_add(self->ring.context, (size_t)(text - self->input) + relex_batch_offset(batch),
                  relex_batch_rules(batch), relex_batch_starts(batch), relex_batch_ends(batch),
                  relex_batch_count(batch));
    return status == RELEX_END ? RELEX_OK : status;
}

static relex_status take_fields(receiver *self, const char *text, size_t size)
{
    begin(self, text, size);
    relex_token token;
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && (status = relex_stream_next(self->stream, &token)) == RELEX_OK) {
        const relex_field *list = NULL;
        size_t count = 0;
        status = relex_fields_extract(self->fields, relex_stream_scanner(self->stream), token.rule,
                                      token.text, token.size, &list, &count);
        note_fields(self, list, count);
    }
    return status == RELEX_END ? RELEX_OK : status;
}

static relex_status take_in_one_call(receiver *self, const char *text, size_t size)
{
    relex_message message;
    relex_status status =
        relex_stream_parse_message(self->stream, self->fields, text, size, &message);
    note_fields(self, message.fields, message.field_count);
    return status;
}

static relex_status take_record(receiver *self, const char *text, size_t size)
{
    relex_message message;
    relex_status status =
        relex_stream_parse_message(self->stream, self->fields, text, size, &message);
    size_t start = (size_t)(text - self->input);
    size_t held = ring_put(&self->ring, self->held, message.rule, start, start + size);
    for (size_t i = 0; i < message.field_count; i++) {
        start = (size_t)(message.fields[i].text - self->input);
        held = ring_put(&self->ring, held, capture_code(0), start, start + message.fields[i].size);
    }
    self->held = held;
    return status;
}

static inline const char *receive(receiver *self, const input *input, tally *tally,
                                  message_fn *take)
{
    self->input = input->text;
    self->held = 0;
    ring_open(&self->ring, tally);
    for (size_t start = 0, size = 0; start < input->size; start += size + 1) {
        size = line_size(input->text + start, input->size - start);
        relex_status status = take(self, input->text + start, size);
        if (status != RELEX_OK)
            return relex_status_text(status);
    }
    self->ring.drain(&self->ring, self->held);
    return NULL;
}

static const char *run_tokens(void *state, const input *input, tally *tally)
{
    return receive(state, input, tally, take_tokens);
}

static const char *run_fields(void *state, const input *input, tally *tally)
{
    return receive(state, input, tally, take_fields);
}

static const char *run_one_call(void *state, const input *input, tally *tally)
{
    return receive(state, input, tally, take_in_one_call);
}

static const char *run_records(void *state, const input *input, tally *tally)
{
    return receive(state, input, tally, take_record);
}

static void release_receiver(void *state)
{
    receiver *self = state;
    relex_stream_free(self->stream);
    relex_fields_free(self->fields);
    free(self);
}

const char *enter_relex_message_tokens(runner *runner, entry *entry)
{
    relex_scanner *scanner = NULL;
    const char *failure = compile_entry(entry, &scanner);
    if (failure)
        return failure;
    receiver *self = calloc(1, sizeof *self);
    bool ready = self && (self->fields = relex_fields_new()) &&
                 relex_stream_new(scanner, &self->stream) == RELEX_OK;
    relex_scanner_release(scanner);
    if (self && !ready)
        release_receiver(self);
    if (ready)
        *runner = (struct runner){
            .run = run_tokens, .release = release_receiver, .state = self, .warming = scanner};
    return ready ? NULL : strerror(ENOMEM);
}

const char *enter_relex_message_fields(runner *runner, entry *entry)
{
    const char *failure = enter_relex_message_tokens(runner, entry);
    runner->run = run_fields;
    return failure;
}

const char *enter_relex_message_records(runner *runner, entry *entry)
{
    const char *failure = enter_relex_message_tokens(runner, entry);
    runner->run = run_records;
    return failure;
}

const char *enter_relex_one_call(runner *runner, entry *entry)
{
    const char *failure = enter_relex_message_tokens(runner, entry);
    runner->run = run_one_call;
    return failure;
}
