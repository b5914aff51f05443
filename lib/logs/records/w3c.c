#include "logs/records/w3c.h"

#include "support/ascii.h"

#include <stdlib.h>
#include <strings.h>

void rx_w3c_header_free(rx_w3c_header *self)
{
    rx_text_free(&self->names);
    free(self->columns.items);
    *self = (rx_w3c_header){0};
}

/* Blanks part the values of the standard. A tab or a comma parts just two, which may be empty. */
typedef struct splitter {
    const char *at, *end;
    char separator;
    bool is_done;
} splitter;

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r';
}

static splitter splitter_of(const char *text, size_t size, char separator)
{
    splitter self = {text, text + size, separator, false};
    while (separator == ' ' && self.at < self.end && is_blank(*self.at))
        self.at++;
    while (separator == ' ' && self.at < self.end && is_blank(self.end[-1]))
        self.end--;
    self.is_done = self.at == self.end;
    return self;
}

static bool ends_value(const splitter *self, const char *at)
{
    return at == self->end || *at == self->separator || (self->separator == ' ' && is_blank(*at));
}

/* string = '"' ([^"] | '""')* '"'. Returns its end, or NULL if the value is no such string. */
static const char *end_of_string(const splitter *self)
{
    if (self->at == self->end || *self->at != '"')
        return NULL;
    for (const char *at = self->at + 1; at < self->end; at++)
        if (*at == '"' && (++at == self->end || *at != '"'))
            return ends_value(self, at) ? at : NULL;
    return NULL;
}

/* Sets the value's text, which for a string lies between its quotes. Returns whether it is one. */
static bool take_value(splitter *self, relex_field *value)
{
    const char *after = end_of_string(self);
    bool is_string = after != NULL;
    if (!is_string)
        for (after = self->at; !ends_value(self, after);)
            after++;
    value->text = self->at + is_string;
    value->size = (size_t)(after - is_string - value->text);
    self->is_done = after == self->end;
    self->at = after + !self->is_done;
    while (self->separator == ' ' && self->at < self->end && is_blank(*self->at))
        self->at++;
    return is_string;
}

static void undouble_quotes(relex_field *value, rx_text *texts)
{
    char *start = texts->data + texts->size;
    char *out = start;
    for (size_t i = 0; i < value->size; i += value->text[i] == '"' ? 2 : 1)
        *out++ = value->text[i];
    rx_text_commit(texts, out);
    value->text = start;
    value->size = (size_t)(out - start);
}

/* ---- Directives ---- */

static relex_field_type type_of_column(const relex_field *column)
{
    static const char *const counts[] = {"sc-status", "sc-substatus", "sc-win32-status", "sc-bytes",
                                         "cs-bytes",  "bytes",        "s-port",          "c-port"};
    for (size_t i = 0; i < RX_COUNT_OF(counts); i++)
        if (rx_field_is_named(column, counts[i]))
            return RELEX_FIELD_INT;
    return rx_field_is_named(column, "time-taken") ? RELEX_FIELD_FLOAT : RELEX_FIELD_STRING;
}

static void note_columns(rx_w3c_header *self, const char *text, size_t size)
{
    self->columns.count = 0;
    rx_text_truncate(&self->names, 0);
    rx_text_append(&self->names, text, size);
    splitter names = splitter_of(rx_text_string(&self->names), self->names.size, ' ');
    size_t trimmed = (size_t)(names.end - names.at);
    /* Exchange parts both names and values with commas. */
    self->has_commas = memchr(names.at, ',', trimmed) && !memchr(names.at, ' ', trimmed);
    names.separator = self->has_commas ? ',' : ' ';
    while (!names.is_done) {
        relex_field name;
        take_value(&names, &name);
        relex_field column = {name.text, name.size, .capture = RELEX_NOT_FOUND};
        column.type = type_of_column(&column);
        self->names.failed |= !RX_PUSH(&self->columns, column);
    }
}

/* If the line opens with the words, returns their size. */
static size_t opening(const char *line, size_t size, const char *words)
{
    return size >= strlen(words) && strncasecmp(line, words, strlen(words)) == 0 ? strlen(words)
                                                                                 : 0;
}

bool rx_w3c_note_directive(rx_w3c_header *self, const char *line, size_t size)
{
    if (size == 0 || *line != '#')
        return false;
    size_t skipped = opening(line, size, "#Fields:");
    if (skipped > 0)
        note_columns(self, line + skipped, size - skipped);
    else if (opening(line, size, "#Time Format:")) /* of the Windows firewall */
        self->is_local = opening(line, size, "#Time Format: Local") > 0;
    return true;
}

void rx_w3c_recall(rx_w3c_header *self, const char *lines, size_t size)
{
    for (const char *end = lines + size, *newline;
         (newline = memchr(lines, '\n', (size_t)(end - lines))); lines = newline + 1)
        rx_w3c_note_directive(self, lines, strcspn(lines, "\r\n"));
}

/* ---- Entries ---- */

/* Whether the value opens with a digit, and has no other bytes than digits and these. */
static bool is_made_of_digits(const relex_field *value, const char *others)
{
    for (size_t i = 0; i < value->size; i++) {
        char c = value->text[i];
        if (!rx_is_digit(c) && (i == 0 || c == '\0' || !strchr(others, c)))
            return false;
    }
    return true;
}

/* A line may have as many words as there are columns, and still be of another sort. */
static bool suits_its_column(const relex_field *value)
{
    if (rx_field_is_named(value, "date"))
        return is_made_of_digits(value, "-/");
    if (rx_field_is_named(value, "time"))
        return is_made_of_digits(value, ":.,");
    return !rx_field_is_named(value, "sc-status") || is_made_of_digits(value, ".");
}

/* Puts it before the entry's values, which are the fields from `first` on. There is room for it. */
static void add_timestamp(const rx_w3c_header *self, rx_field_array *fields, size_t first,
                          rx_text *texts)
{
    relex_field *values = fields->items + first;
    size_t count = fields->count - first;
    const relex_field *date = rx_find_field(values, count, "date");
    const relex_field *time = rx_find_field(values, count, "time");
    if (!date || !time || rx_find_field(values, count, "timestamp") ||
        date->size + time->size + 2 > RX_W3C_TIMESTAMP_BYTES)
        return;
    char *start = texts->data + texts->size;
    char *out = RX_PUT_LITERAL(rx_put_bytes(start, date->text, date->size), "T");
    out = rx_put_bytes(out, time->text, time->size);
    if (!self->is_local)
        *out++ = 'Z';
    rx_text_commit(texts, out);
    memmove(values + 1, values, count * sizeof *values);
    values[0] = rx_named_field("timestamp", start, (size_t)(out - start));
    fields->count++;
}

relex_status rx_w3c_split_entry(const rx_w3c_header *self, const char *line, size_t size,
                                rx_field_array *fields, rx_text *texts)
{
    size_t first = fields->count;
    if (self->names.failed || !RX_RESERVE(fields, first + self->columns.count + 1))
        return RELEX_ERROR_MEMORY;
    /* Where tabs part the values, as CloudFront has it, a value may hold blanks. */
    char separator = (char)(self->has_commas ? ',' : memchr(line, '\t', size) ? '\t' : ' ');
    splitter values = splitter_of(line, size, separator);
    for (size_t i = 0; i < self->columns.count; i++) {
        if (values.is_done)
            return RELEX_ERROR_UNMATCHED;
        relex_field value = self->columns.items[i];
        if (take_value(&values, &value) && texts)
            undouble_quotes(&value, texts);
        if (value.size == 0 || (value.size == 1 && *value.text == '-'))
            continue;
        if (!suits_its_column(&value))
            return RELEX_ERROR_UNMATCHED;
        fields->items[fields->count++] = value;
    }
    if (values.at < values.end || self->columns.count == 0)
        return RELEX_ERROR_UNMATCHED;
    if (texts)
        add_timestamp(self, fields, first, texts);
    return RELEX_OK;
}
