#include "logs/records/partial.h"

#include <stdlib.h>

/* CRI has two streams. The parts of any beyond these, which only other rules can give, pass by. */
enum { MOST_STREAMS = 16 };

static void free_line(rx_partial_line *line)
{
    rx_text_free(&line->stream);
    rx_text_free(&line->message);
    rx_text_free(&line->parts);
    relex_scanner_release(line->scanner);
}

void rx_partial_lines_free(rx_partial_lines *lines)
{
    for (size_t i = 0; i < lines->count; i++)
        free_line(&lines->items[i]);
    free(lines->items);
}

static inline rx_value *find_value(const rx_record *record, const char *name)
{
    for (uint32_t i = 0; i < record->count; i++)
        if (rx_name_equals(record->names[i], name, strlen(name)) &&
            record->values[i].type != RX_ABSENT)
            return &record->values[i];
    return NULL;
}

/* tag = ("P" | "F") (":" flags)? */
static bool is_partial(const rx_value *tag)
{
    return tag && tag->size > 0 && *tag->text == 'P' && (tag->size == 1 || tag->text[1] == ':');
}

bool rx_block_has_partial_lines(const rx_block *block)
{
    for (size_t i = 0; i < block->count; i++)
        if (is_partial(find_value(&block->records[i], "tag")))
            return true;
    return false;
}

static rx_partial_line *find_line(const rx_partial_lines *lines, const rx_value *stream)
{
    for (rx_partial_line *line = lines->items; line && line < lines->items + lines->count; line++)
        if (rx_name_equals((rx_name){line->stream.data, line->stream.size}, stream->text,
                           stream->size))
            return line;
    return NULL;
}

static rx_partial_line *begin_line(rx_block *block, rx_partial_lines *lines, const rx_record *first,
                                   const rx_value *stream)
{
    if (!RX_RESERVE(lines, lines->count + 1)) {
        block->failed = true;
        return NULL;
    }
    rx_partial_line *line = &lines->items[lines->count++];
    *line = (rx_partial_line){.scanner = relex_scanner_retain(first->layout->scanner),
                              .rule = first->layout->rule,
                              .first_size = first->size};
    rx_text_append(&line->stream, stream->text, stream->size);
    block->failed |= line->stream.failed;
    return line;
}

static void add_part(rx_partial_line *line, const rx_record *part, const rx_value *message)
{
    if (message)
        rx_text_append(&line->message, message->text, message->size);
    if (line->parts.size > 0 && line->parts.data[line->parts.size - 1] != '\n')
        rx_text_append_string(&line->parts, "\n");
    rx_text_append(&line->parts, part->text, part->size);
}

static bool read_first_part(rx_record_source *source, const rx_partial_line *line,
                            rx_record *record)
{
    rx_block *block = source->block;
    rx_value parts = rx_block_copy(block, line->parts.data, line->parts.size, RX_STRING);
    rx_layout_set *layouts = rx_layouts_of(&source->layouts, line->scanner, RX_OUTERMOST);
    rx_layout *layout = layouts ? rx_layout_of(layouts, line->rule) : NULL;
    const relex_field *list = NULL;
    size_t count = 0;
    return layout && !block->failed && !line->message.failed && !line->parts.failed &&
           relex_fields_extract(source->reader.fields, line->scanner, line->rule, parts.text,
                                line->first_size, &list, &count) == RELEX_OK &&
           rx_record_of_list(block, layout, parts, list, count, record);
}

/* Takes a line off the list, and adds its record. Without `tag`, that stays the first part's. */
static void take_line(rx_record_source *source, rx_partial_lines *lines, rx_partial_line *line,
                      const rx_value *tag)
{
    rx_block *block = source->block;
    rx_record *record = &block->records[block->count];
    if (read_first_part(source, line, record)) {
        rx_value *message = find_value(record, "message");
        rx_value *own_tag = find_value(record, "tag");
        if (message)
            *message = rx_block_copy(block, line->message.data, line->message.size, RX_STRING);
        if (tag && own_tag)
            *own_tag = *tag;
        block->count++;
    } else {
        block->failed = true;
    }
    block->counts[RELEX_COUNT_UNFINISHED_LINES] += !tag;
    free_line(line);
    memmove(line, line + 1, (size_t)(lines->items + --lines->count - line) * sizeof *line);
}

void rx_join_partial_lines(rx_record_source *source, rx_partial_lines *lines, size_t longest)
{
    rx_block *block = source->block;
    size_t count = block->count;
    block->count = 0;
    for (size_t i = 0; i < count; i++) {
        const rx_record record = block->records[i];
        const rx_value *tag = find_value(&record, "tag");
        bool goes_on = is_partial(tag);
        bool may_join = tag && (goes_on || lines->count > 0);
        const rx_value *stream = may_join ? find_value(&record, "stream") : NULL;
        const rx_value *message = may_join ? find_value(&record, "message") : NULL;
        rx_partial_line *line = stream ? find_line(lines, stream) : NULL;
        if (line)
            block->counts[RELEX_COUNT_MATCHED]--; /* It was counted, and is only a later part. */
        else if (stream && message && goes_on && lines->count < MOST_STREAMS)
            line = begin_line(block, lines, &record, stream);
        if (!line) {
            block->counts[RELEX_COUNT_UNFINISHED_LINES] += goes_on;
            block->records[block->count++] = record;
            continue;
        }
        add_part(line, &record, message);
        /* The second bound is for endless parts with hardly any message. */
        if (!goes_on || line->message.size >= longest || line->parts.size >= INT32_MAX / 2)
            take_line(source, lines, line, goes_on ? NULL : tag);
    }
}

void rx_add_unfinished_lines(rx_record_source *source, rx_partial_lines *lines)
{
    while (lines->count > 0)
        take_line(source, lines, lines->items, NULL);
}
