#include "commands/templates/field.h"

#include "commands/templates/marks.h"
#include "commands/worker.h"
#include "load.h"
#include "suggest.h"

relex_scanner *load_value_scanner(const run_settings *settings)
{
    library_value values[] = {
        {RELEX_OPTION_KEEP_SKIPPED, 1},
        {RELEX_OPTION_BACKEND, settings_get_library(settings, RELEX_OPTION_BACKEND)}};
    run_settings of_values = {.command = settings->command,
                              .words = settings->words,
                              .spec = "log",
                              .library_values = values,
                              .library_value_count = COUNT_OF(values),
                              .cpu = settings->cpu,
                              .kinds = settings->kinds,
                              .kept = settings->kept};
    return load_scanner(&of_values);
}

bool field_can_exist(const relex_scanner *records, const char *name)
{
    buffer named = {0};
    capture_survey survey = survey_captures(records, &named);
    log_record every = {.fields = fields_in(&named), .count = count_fields(&named)};
    bool can = survey.has_open_names || find_field(&every, name);
    suggestion meant = {.typed = name};
    name_list names = {0};
    for (size_t i = 0; !can && i < every.count; i++) {
        name_list_add(&names, every.fields[i].name, every.fields[i].name_size);
        suggestion_offer(&meant, names.names[i]);
    }
    if (!can)
        say("--field: no rule has a field '%s'%s", name,
            meant.text[0] ? meant.text
            : survey.has_captures
                ? "; 'relex parse' shows the fields"
                : "; give a record spec such as syslog, or a pattern with fields");
    name_list_free(&names);
    buffer_free(&named);
    return can;
}

void field_reader_init(field_reader *self, kind_list *kinds, const relex_scanner *value_scanner)
{
    *self = (field_reader){kinds->settings, kinds, .records = record_reader_new()};
    relex_stream_new(value_scanner, &self->values);
    allocated(self->values);
    relex_stream_set(self->values, RELEX_SETTING_MAX_TOKEN_BYTES, 1 << 30);
}

void field_reader_free(field_reader *self)
{
    record_reader_free(&self->records);
    relex_stream_free(self->values);
    buffer_free(&self->text);
}

/* ---- Variables ---- */

/* Hands each of `count` lines, which follow one another in one text, its variables. */
static void scan_lines(field_reader *self, passage *out, log_line *lines, size_t count)
{
    uint32_t start = lines[0].start;
    out->variables.size = 0;
    relex_stream_reset(self->values);
    relex_stream_feed(self->values, lines[0].text + start, lines[count - 1].end - start);
    relex_stream_finish(self->values);
    const relex_batch *batch = NULL;
    relex_status status = RELEX_OK;
    while ((status = relex_stream_next_batch(self->values, &batch)) == RELEX_OK)
        find_variables(&out->finder, self->kinds, batch, relex_batch_starts(batch)[0],
                       start + (uint32_t)relex_batch_offset(batch), &out->variables);
    if (status != RELEX_END) /* every byte is in a token, so only memory can fail */
        allocated(NULL);

    const variable_token *last = (void *)buffer_reserve(&out->variables, 0);
    const variable_token *variable = (void *)out->variables.bytes;
    for (log_line *line = lines; line < lines + count; line++) {
        line->variables = variable;
        while (variable < last && variable->start < line->end)
            variable++;
        line->variables_end = variable;
    }
}

void field_scan_line(field_reader *self, passage *scratch, log_line *line)
{
    if (line->end > line->start)
        scan_lines(self, scratch, line, 1);
}

/* ---- Lines ---- */

static log_line *last_line(const passage *out)
{
    return &passage_lines(out)[passage_line_count(out) - 1];
}

static void begin_line(field_reader *self, passage *out, uint64_t number)
{
    buffer_add(&self->text, "\n", 1);
    log_line line = {.start = (uint32_t)self->text.size, .number = number};
    line.end = line.start;
    buffer_add(&out->lines, &line, sizeof line);
}

/* Returns where the text's first line ends. */
static const char *extend_line(field_reader *self, passage *out, const char *text, const char *end)
{
    const char *newline = memchr(text, '\n', (size_t)(end - text));
    buffer_add(&self->text, text, (size_t)((newline ? newline : end) - text));
    last_line(out)->end = (uint32_t)self->text.size;
    return newline ? newline : end;
}

static void add_other_text(field_reader *self, passage *out, const char *text, const char *end,
                           uint64_t number)
{
    if (last_line(out)->start == last_line(out)->end)
        last_line(out)->number = number;
    while ((text = extend_line(self, out, text, end)) < end) {
        begin_line(self, out, ++number);
        text++;
    }
}

static void add_record(field_reader *self, passage *out, const char *text, const char *end,
                       uint64_t number, bool is_field)
{
    while (text < end && (*text == '\n' || *text == '\r'))
        text++;
    begin_line(self, out, number);
    extend_line(self, out, text, end);
    last_line(out)->is_field = is_field;
    begin_line(self, out, number);
}

static const relex_field *field_of(field_reader *self, log_record record)
{
    bool is_read = relex_scanner_rule(record.scanner, record.rule)->capture_count > 0 &&
                   read_record(&self->records, self->header, &record);
    return is_read ? find_field(&record, self->settings->field) : NULL;
}

/* A field that was decoded does not lie in the record's text. */
static bool ends_its_line(const relex_field *field, const char *record, const char *end)
{
    uintptr_t offset = (uintptr_t)field->text - (uintptr_t)record;
    if (offset > (uintptr_t)(end - record))
        return false;
    const char *after = record + offset + field->size;
    while (after < end && *after != '\n' && is_blank(*after))
        after++;
    return after == end || *after == '\n';
}

void field_cut(field_reader *self, passage *out, const relex_batch *batch, uint32_t repeated)
{
    const token_columns tokens = columns_of(batch);
    const relex_scanner *scanner = relex_batch_scanner(batch);
    const uint64_t *numbers = relex_batch_lines(batch);
    self->text.size = out->lines.size = 0;
    begin_line(self, out, 0);
    for (size_t i = 0; i < tokens.count; i++) {
        const char *text = tokens.text + tokens.starts[i];
        const char *end = tokens.text + tokens.ends[i];
        uint64_t number = numbers ? numbers[i] : 0;
        const relex_field *field =
            field_of(self, (log_record){scanner, tokens.rules[i], text, (size_t)(end - text),
                                        .readable_end = tokens.text_end});
        if (field) {
            add_record(self, out, field->text, field->text + field->size, number, true);
            self->saw_inner_field |= !ends_its_line(field, text, end);
        } else if (self->settings->input.has_patterns) {
            add_record(self, out, text, end, number, false);
        } else {
            const char *fresh = i > 0 ? tokens.text + tokens.ends[i - 1] : text + repeated;
            add_other_text(self, out, fresh < end ? fresh : end, end, number);
        }
    }

    log_line *lines = passage_lines(out);
    size_t count = passage_line_count(out);
    buffer_reserve(&self->text, LINE_SLACK);
    for (size_t i = 0; i < count; i++)
        lines[i].text = self->text.bytes;
    if (count > 2)
        scan_lines(self, out, lines + 1, count - 2);
}
