#include "commands/parse/partial.h"

#include <stdlib.h>

#include "messages.h"

/* CRI has two streams. The parts of any beyond these, which only other rules can give, pass by. */
enum { MOST_STREAMS = 16 };

bool rules_have_partial_lines(const relex_scanner *scanner)
{
    buffer list = {0};
    survey_captures(scanner, &list);
    log_record captures = {.fields = fields_in(&list), .count = count_fields(&list)};
    bool has_all = find_field(&captures, "stream") && find_field(&captures, "tag") &&
                   find_field(&captures, "message");
    if (!has_all)
        say("--join-partial needs the fields stream, tag and message, as the spec cri has them");
    buffer_free(&list);
    return has_all;
}

line_joiner line_joiner_new(size_t longest)
{
    return (line_joiner){.reader = record_reader_new(), .longest = longest};
}

static void partial_line_free(partial_line *line)
{
    buffer_free(&line->stream);
    buffer_free(&line->message);
    buffer_free(&line->token);
    relex_scanner_release(line->scanner);
}

void line_joiner_free(line_joiner *self)
{
    record_reader_free(&self->reader);
    buffer_free(&self->fields);
    partial_line_free(&self->taken);
}

static partial_line *find_line(const partial_lines *lines, const relex_field *stream)
{
    for (size_t i = 0; i < lines->count; i++) {
        const buffer *name = &lines->list[i].stream;
        if (name->size == stream->size && memcmp(name->bytes, stream->text, name->size) == 0)
            return &lines->list[i];
    }
    return NULL;
}

static partial_line *begin_line(partial_lines *lines, const log_record *first,
                                const relex_field *stream)
{
    lines->list = allocated(reallocarray(lines->list, lines->count + 1, sizeof *lines->list));
    partial_line *line = &lines->list[lines->count++];
    *line = (partial_line){.scanner = relex_scanner_retain(first->scanner), .rule = first->rule};
    buffer_add(&line->stream, stream->text, stream->size);
    buffer_add(&line->token, first->text, first->size);
    return line;
}

static void replace_text(log_record *record, relex_field *fields, const char *name,
                         const char *text, size_t size)
{
    relex_field *field = &fields[find_field(record, name) - record->fields];
    field->text = text;
    field->size = size;
}

/* Takes a line off the list, and makes its record. Without `tag`, that stays the first part's. */
static void take_line(line_joiner *self, partial_lines *lines, partial_line *line,
                      const relex_field *tag, log_record *record)
{
    partial_line_free(&self->taken);
    self->taken = *line;
    memmove(line, line + 1, (size_t)(lines->list + --lines->count - line) * sizeof *line);
    if (lines->count == 0) {
        free(lines->list);
        lines->list = NULL;
    }

    const partial_line *taken = &self->taken;
    *record = (log_record){taken->scanner, taken->rule, taken->token.bytes, taken->token.size,
                           .readable_end = taken->token.bytes + taken->token.size};
    read_record(&self->reader, NULL, record);
    relex_field *fields = copy_fields(record, &self->fields);
    replace_text(record, fields, "message", taken->message.bytes, taken->message.size);
    if (tag)
        replace_text(record, fields, "tag", tag->text, tag->size);
    self->unfinished += !tag;
}

/* tag = ("P" | "F") (":" flags)? */
static bool is_partial(const relex_field *tag)
{
    return tag->size > 0 && *tag->text == 'P' && (tag->size == 1 || tag->text[1] == ':');
}

join_result join_partial(line_joiner *self, partial_lines *lines, log_record *record)
{
    const relex_field *tag = find_field(record, "tag");
    if (!tag || (lines->count == 0 && !is_partial(tag)))
        return RECORD_IS_WHOLE;
    const relex_field *stream = find_field(record, "stream");
    const relex_field *message = find_field(record, "message");
    partial_line *line = stream ? find_line(lines, stream) : NULL;
    if (!line && stream && message && is_partial(tag) && lines->count < MOST_STREAMS)
        line = begin_line(lines, record, stream);
    if (!line) {
        self->unfinished += is_partial(tag);
        return RECORD_IS_WHOLE;
    }
    if (message)
        buffer_add(&line->message, message->text, message->size);
    if (is_partial(tag) && line->message.size < self->longest)
        return RECORD_IS_HELD;
    take_line(self, lines, line, is_partial(tag) ? NULL : tag, record);
    return RECORD_IS_JOINED;
}

bool take_unfinished(line_joiner *self, partial_lines *lines, log_record *record)
{
    if (lines->count == 0)
        return false;
    take_line(self, lines, lines->list, NULL, record);
    return true;
}
