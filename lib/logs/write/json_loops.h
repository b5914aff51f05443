/* Writes records as JSON objects; see writer.h.
 *
 * A put function moves a pointer through the text's reserved room, and leaves `room` bytes after
 * its result. It returns NULL if the text has failed. */
#ifndef RX_LOGS_WRITE_JSON_LOOPS_H
#define RX_LOGS_WRITE_JSON_LOOPS_H

#include "logs/records/block.h"
#include "logs/write/members.h"
#include "logs/write/plain.h"

RX_SIMD static void append_objects(rx_writer *self, rx_text *text, const rx_record *records,
                                   size_t count, rx_name ending);

/* ---- Values ---- */

/* The text is valid JSON, so its tabs and line ends lie between tokens, and DEL and all above it
 * within strings, where they can be escaped. */
static char *put_json_text(char *out, rx_escaper *escaper, const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        const char *run = text;
        while (text < end && (unsigned char)*text >= 0x7F)
            text++;
        if (text > run)
            out = rx_put_escaped_in_general(out, escaper, run, (size_t)(text - run), text);
        for (; text < end && (unsigned char)*text < 0x7F; text++) {
            *out = *text;
            out += *text >= ' ';
        }
    }
    return out;
}

/* Puts any value, but not the quotes of a string. */
RX_SIMD __attribute__((noinline)) static char *
put_any_value(rx_writer *self, rx_text *text, char *out, const rx_value *value, size_t room)
{
    static const char brace[RX_STEP] = "}";
    rx_text_commit(text, out);
    if (value->type == RX_RECORD) {
        append_objects(self, text, value->record, 1, (rx_name){brace, 1});
        return rx_text_reserve(text, room);
    }
    out = rx_text_reserve(text, room + RX_ESCAPE_GROWTH * (size_t)value->size);
    if (out && value->type == RX_JSON)
        return put_json_text(out, &self->json, value->text, value->size);
    return out ? rx_put_escaped_in_general(out, &self->json, value->text, value->size,
                                           value->text + value->size + RX_VALUE_SLACK)
               : NULL;
}

/* Puts a usual value into a blank, or returns NULL. A short one is not tested for quotes of its own
 * until it has proved not to be plain. */
RX_SIMD_INLINE char *put_usual_value(char *out, const char *text, size_t size)
{
    if (__builtin_expect(size <= RX_STEP && rx_copy_plain(out, text, size), 1))
        return out + size;
    if (!rx_is_in_quotes(text, size))
        return size > RX_STEP && rx_copy_plain(out, text, size) ? out + size : NULL;
    out = RX_PUT_LITERAL(out, "\\\"");
    return rx_copy_plain(out, text + 1, size - 2) ? RX_PUT_LITERAL(out + size - 2, "\\\"") : NULL;
}

/* Needs RX_BLANK_ROOM more than `room`. */
RX_SIMD_INLINE char *put_quoted_value(rx_writer *self, rx_text *text, char *out,
                                      const rx_value *value, size_t room)
{
    bool is_quoted = rx_type_is_quoted(value->type);
    *out = '"';
    out += is_quoted;
    if (rx_copy_plain(out, value->text, value->size))
        out += value->size;
    else if (!(out = put_any_value(self, text, out, value, room + 1)))
        return NULL;
    *out = '"';
    return out + is_quoted;
}

RX_SIMD static void append_json_value(rx_writer *self, rx_text *text, const rx_value *value)
{
    char *out = rx_text_reserve(text, RX_BLANK_ROOM + 2);
    if (out && (out = put_quoted_value(self, text, out, value, 0)))
        rx_text_commit(text, out);
}

/* ---- Fixed names ---- */

RX_SIMD_INLINE void append_by_form(rx_writer *self, rx_text *text, const rx_form *form,
                                   const rx_record *record, rx_name ending)
{
    /* Picked columns have _file among them, if it is wanted. */
    static const char bare_ending[RX_STEP] = "}\n";
    ending = form->is_of_columns ? (rx_name){bare_ending, 2} : ending;
    char *out = rx_text_reserve(text, form->room + ending.size);
    if (!out)
        return;
    const rx_value *values = record->values;
    const char *lead = form->text;
    for (const rx_blank *blank = form->blanks, *end = blank + form->blank_count; blank < end;
         blank++) {
        const rx_value *value = &values[blank->field];
        const char *value_text = value->text;
        size_t size = value->size, lead_size = blank->lead_size;
        out = rx_put_constant(out, lead, lead_size);
        lead += lead_size;
        char *after = put_usual_value(out, value_text, size);
        if (!after && !(after = put_any_value(self, text, out, value, form->room + ending.size)))
            return;
        out = after;
    }
    out = rx_put_constant(out, lead, form->tail_size);
    rx_text_commit(text, rx_put_constant(out, ending.text, ending.size));
}

/* ---- Open names ---- */

/* Up to here, comparing names with each other is quicker than sorting them. */
enum { FEW_NAMES = 64 };

/* One bit of 64, chosen by a hash of the name's ends. */
static inline uint64_t bit_of_name(rx_name name)
{
    const unsigned char *bytes = (const unsigned char *)name.text;
    uint64_t mixed = name.size << 24 | (size_t)bytes[0] << 16 | (size_t)bytes[name.size / 2] << 8 |
                     bytes[name.size - 1];
    return UINT64_C(1) << (mixed * UINT64_C(0x9E3779B97F4A7C15) >> 58);
}

static bool repeats_a_name(const rx_name *names, size_t last)
{
    for (size_t i = 0; i < last; i++)
        if (rx_name_equals(names[i], names[last].text, names[last].size))
            return true;
    return false;
}

/* For names that are few, plain and all different. If they are not, it returns false, and what it
 * has appended must be taken back. */
RX_SIMD_INLINE bool append_plain_members(rx_writer *self, rx_text *text, const rx_record *record)
{
    const size_t room = (size_t)record->count * 2 * (RX_BLANK_ROOM + strlen(",\"\":"));
    char *out = record->count <= FEW_NAMES ? rx_text_reserve(text, room) : NULL;
    uint64_t seen = 0;
    for (size_t i = 0; out && i < record->count; i++) {
        rx_name name = record->names[i];
        out = RX_PUT_LITERAL(out, ",\"");
        if (name.size == 0 || !rx_copy_plain(out, name.text, name.size) ||
            (name.text[0] == '_' && rx_looks_reserved(name)))
            return false;
        uint64_t bit = bit_of_name(name);
        if ((seen & bit) && repeats_a_name(record->names, i))
            return false;
        seen |= bit;
        out = put_quoted_value(self, text, RX_PUT_LITERAL(out + name.size, "\":"),
                               &record->values[i], room);
    }
    if (out)
        rx_text_commit(text, out);
    return out != NULL;
}

RX_SIMD static void append_any_members(rx_writer *self, rx_text *text, const rx_record *record)
{
    rx_members members;
    text->failed |= !rx_members_of(record, &members);
    self->json.replaced += members.replaced;
    for (size_t i = 0; !text->failed && i < record->count; i++) {
        const rx_member *first = &members.list[i];
        if (first->repeats)
            continue;
        rx_text_append_string(text, ",");
        rx_text_append_string(text, members.keys.data + first->key);
        for (const rx_member *each = first; each; each = each->next) {
            if (first->next)
                rx_text_append_string(text, each == first ? "[" : ",");
            append_json_value(self, text, &record->values[each - members.list]);
        }
        if (first->next)
            rx_text_append_string(text, "]");
    }
    rx_members_free(&members);
}

/* A record without a kind must have a field. */
RX_SIMD __attribute__((noinline)) static void
append_by_names(rx_writer *self, rx_text *text, const rx_record *record, rx_name ending)
{
    const size_t start = text->size;
    char *out = rx_text_reserve(text, 2 * RX_BLANK_ROOM);
    if (out && record->layout->kind.type != RX_ABSENT)
        out = put_quoted_value(self, text, RX_PUT_LITERAL(out, "{\"_kind\":"),
                               &record->layout->kind, 0);
    if (!out)
        return;
    rx_text_commit(text, out);
    const size_t members_start = text->size, replaced = self->json.replaced;
    if (!append_plain_members(self, text, record)) {
        text->size = members_start;
        self->json.replaced = replaced;
        append_any_members(self, text, record);
    }
    out = rx_text_reserve(text, ending.size);
    if (out) {
        rx_text_commit(text, rx_put_constant(out, ending.text, ending.size));
        text->data[start] = '{'; /* Without a kind, the first comma is here. */
    }
}

/* ---- Records ---- */

/* The pieces of a long run of unmatched text make one object. */
RX_SIMD static void append_piece(rx_writer *self, rx_text *text, const rx_record *piece,
                                 rx_name ending)
{
    rx_text_append_string(text, piece->continues ? "" : "{\"_kind\":\"unmatched\",\"text\":\"");
    self->json.replaced += rx_text_append_escaped(text, RX_ESCAPE_JSON, piece->text, piece->size);
    if (!piece->is_continued) {
        rx_text_append_string(text, "\"");
        rx_text_append(text, ending.text, ending.size);
    }
}

/* The forms of all records are looked up first. With hundreds of rules they are seldom in the
 * cache, and this way the processor waits for many at once. */
RX_SIMD static void append_objects(rx_writer *self, rx_text *text, const rx_record *records,
                                   size_t count, rx_name ending)
{
    const rx_form *forms[RX_BLOCK_CAPACITY];
    for (size_t i = 0; i < count; i++) {
        const rx_record *record = &records[i];
        forms[i] = NULL;
        if (record->layout->has_open_names || record->continues || record->is_continued)
            continue;
        if (!(forms[i] = rx_form_of(&self->forms, record))) {
            text->failed = true;
            return;
        }
        __builtin_prefetch(forms[i]->text);
        __builtin_prefetch(forms[i]->text + 64);
    }
    for (size_t i = 0; i < count; i++) {
        if (forms[i])
            append_by_form(self, text, forms[i], &records[i], ending);
        else if (records[i].layout->has_open_names)
            append_by_names(self, text, &records[i], ending);
        else
            append_piece(self, text, &records[i], ending);
    }
}

#endif
