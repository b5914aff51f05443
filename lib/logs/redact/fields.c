#include "logs/redact/fields.h"

#include <stdlib.h>

#include "logs/records/reader.h"

/* ---- Which captures are meant -------------------------------------------------------------- */

/* Whether the path is that of the capture, or of an object around it. */
static bool is_called(void *path_text, const relex_field *capture)
{
    const char *path = path_text;
    if (capture->name[0] != '[')
        return rx_field_is_named(capture, path);
    rx_name parts[RX_MAX_PATH_PARTS];
    uint32_t count = rx_split_name((rx_name){capture->name, capture->name_size}, parts);
    for (uint32_t i = 0; path && *path && i < count; i++)
        path = rx_path_after(path, parts[i]);
    return path && !*path;
}

bool relex_redact_has_field(const relex_scanner *scanner, const char *name)
{
    const relex_field *capture;
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++)
        for (uint32_t i = 0; (capture = relex_scanner_capture(scanner, rule, i)); i++)
            if (is_called((char *)name, capture) || rx_capture_has_open_names(scanner, rule, i))
                return true;
    return false;
}

static relex_status choose(const field_finder *self, chosen_field *field, char *name)
{
    const relex_scanner *scanner = self->scanner;
    uint32_t rules = relex_scanner_rule_count(scanner);
    *field =
        (chosen_field){name, .is_capture = calloc(self->first_capture[rules] + 1, sizeof(bool)),
                       .rule_has_it = calloc(rules, sizeof(bool))};
    if (!field->is_capture || !field->rule_has_it)
        return RELEX_ERROR_MEMORY;
    if (!relex_redact_has_field(scanner, name))
        return RELEX_ERROR_SPEC;
    const relex_field *capture;
    for (uint32_t rule = 1; rule < rules; rule++)
        for (uint32_t i = 0; (capture = relex_scanner_capture(scanner, rule, i)); i++)
            if (is_called(name, capture) && !relex_scanner_capture_expands(scanner, rule, i))
                field->rule_has_it[rule] = field->is_capture[self->first_capture[rule] + i] = true;
    return relex_cover_new(scanner, is_called, name, &field->cover);
}

relex_status rx_field_finder_init(field_finder *self, char *const *names, uint32_t count)
{
    uint32_t rules = relex_scanner_rule_count(self->scanner);
    self->first_capture = calloc(rules + 1, sizeof *self->first_capture);
    self->fields = calloc(count, sizeof *self->fields);
    self->memory = relex_fields_new();
    self->search = relex_search_new();
    self->memory_for_rest = relex_fields_new();
    if (!self->first_capture || !self->fields || !self->memory || !self->search ||
        !self->memory_for_rest || relex_stream_new(self->scanner, &self->stream) != RELEX_OK)
        return RELEX_ERROR_MEMORY;
    for (uint32_t rule = 0; rule < rules; rule++)
        self->first_capture[rule + 1] =
            self->first_capture[rule] + relex_scanner_rule(self->scanner, rule)->capture_count;
    rx_capture_survey survey = rx_survey_captures(self->scanner);
    self->has_keys = survey.has_open_names && !survey.has_w3c;
    relex_status status = RELEX_OK;
    for (; status == RELEX_OK && self->count < count; self->count++)
        status = choose(self, &self->fields[self->count], names[self->count]);
    return status;
}

void rx_field_finder_free(field_finder *self)
{
    for (uint32_t i = 0; i < self->count; i++) {
        relex_cover_free(self->fields[i].cover);
        free(self->fields[i].is_capture);
        free(self->fields[i].rule_has_it);
    }
    free(self->fields);
    free(self->first_capture);
    free(self->columns.items);
    relex_fields_free(self->memory);
    relex_search_free(self->search);
    relex_stream_free(self->stream);
    relex_fields_free(self->memory_for_rest);
    rx_member_finder_free(&self->members);
    *self = (field_finder){0};
}

/* ---- Fields that the rules name ------------------------------------------------------------ */

/* A record whose captures have been located. */
typedef struct located {
    field_finder *finder;
    uint32_t rule;
    span text;
    const uint32_t *bounds;
    size_t capture_count;
    const char *captured_end; /* of the capture that ends last */
    findings *found;
} located;

static span part_of(const located *record, uint32_t start, uint32_t end)
{
    return (span){record->text.start + start, record->text.start + end};
}

/* Both ends are NULL if it took no part. */
static span capture_of(const located *record, size_t capture)
{
    const uint32_t *bounds = &record->bounds[2 * capture];
    return bounds[0] == RELEX_NOT_FOUND ? (span){0} : part_of(record, bounds[0], bounds[1]);
}

static bool is_line_break(int byte)
{
    return byte == '\r' || byte == '\n';
}

/* A capture of several lines may take in the breaks around them, which must stay. */
static void add_value(const located *record, uint32_t field, span value)
{
    value.start = skip(value, value.start, is_line_break);
    value.end = skip_back(value, value.end, is_line_break);
    if (value.start < value.end)
        rx_findings_add(record->found, record->finder->first_reason + field, value, value);
}

static bool is_not_alphanumeric(int byte)
{
    return byte >= 0 && !rx_is_alphanumeric(byte);
}

static bool continues_character(int byte)
{
    return (byte & 0xC0) == 0x80;
}

static bool is_not_space(int byte)
{
    return !rx_is_space(byte);
}

/* Whether a line opens or continues the trace of an exception. */
static bool is_of_trace(span line)
{
    static const char *const openings[] = {"at ", "File \"", "Traceback ", "Caused by: "};
    line.start = skip(line, line.start, rx_is_blank);
    for (size_t i = 0; i < RX_COUNT_OF(openings); i++)
        if (starts_with(line, openings[i]))
            return true;
    size_t size = (size_t)(skip(line, line.start, is_not_space) - line.start);
    return memmem(line.start, size, "Exception", strlen("Exception")) ||
           memmem(line.start, size, "Error", strlen("Error"));
}

/* A value that ends its line goes on over the lines that the rule does not read, and over those
 * that a spec gives to `stack` or `traceback` before the trace itself begins. */
static span with_further_lines(const located *record, span value)
{
    const char *at = skip(record->text, value.end, rx_is_space);
    if (at == record->text.end || !memchr(value.end, '\n', (size_t)(at - value.end)))
        return value;
    bool has_trace = false;
    for (uint32_t i = 0; i < record->capture_count; i++) {
        const relex_field *name = relex_scanner_capture(record->finder->scanner, record->rule, i);
        span other = capture_of(record, i);
        if (!other.start || other.end <= at)
            continue;
        if (!rx_field_is_named(name, "stack") && !rx_field_is_named(name, "traceback"))
            return value;
        has_trace = true;
    }
    while (at < record->text.end) {
        span line = line_at(record->text, at);
        if (has_trace && is_of_trace(line))
            break;
        value.end = skip_back(record->text, line.end, rx_is_space);
        at = line.end;
    }
    return value;
}

/* Adds each value that the field takes in any round of any match of a rule. */
static void add_every_value(const located *record, uint32_t field, uint32_t rule)
{
    const field_finder *self = record->finder;
    const bool *is_chosen = self->fields[field].is_capture + self->first_capture[rule];
    const relex_match *match;
    relex_status status = relex_search_begin(self->search, self->scanner, rule, record->text.start,
                                             span_size(record->text));
    while (status == RELEX_OK && (status = relex_search_next(self->search, &match)) == RELEX_OK)
        for (size_t i = 0; i < match->history_count; i++)
            if (is_chosen[match->history[i].capture])
                add_value(record, field,
                          part_of(record, match->history[i].start, match->history[i].end));
    note_status(record->found, status);
}

static void add_catch_alls(const located *record, uint32_t field)
{
    const relex_captured *places;
    size_t count;
    note_status(record->found,
                relex_cover_find(record->finder->fields[field].cover, record->rule,
                                 record->text.start, span_size(record->text), &places, &count));
    for (size_t i = 0; i < count; i++) {
        span place = part_of(record, places[i].start, places[i].end);
        place.end = skip_back(place, place.end, rx_is_space);
        add_value(record, field, place);
    }
}

/* Whether a pattern may match again after its captures. A search would tell, but an automaton tells
 * many times faster. That sees one character before the rest, which may be too few for a
 * look-behind. */
static bool may_match_again(const located *record)
{
    const field_finder *self = record->finder;
    const relex_rule *rule = relex_scanner_rule(self->scanner, record->rule);
    span rest = {record->captured_end, record->text.end};
    if (skip(rest, rest.start, is_not_alphanumeric) == rest.end)
        return false;
    if (rest.start == record->text.start ||
        memmem(rule->pattern, rule->pattern_size, "(?<=", strlen("(?<=")))
        return true;
    rest.start = skip_back(record->text, rest.start, continues_character);
    rest.start -= rest.start > record->text.start;
    relex_message message = {0};
    note_status(record->found, relex_stream_parse_message(self->stream, self->memory_for_rest,
                                                          rest.start, span_size(rest), &message));
    return message.rule != 0;
}

static void find_field(const located *record, uint32_t field)
{
    const field_finder *self = record->finder;
    const chosen_field *chosen = &self->fields[field];
    const bool *is_chosen = chosen->is_capture + self->first_capture[record->rule];
    bool took_part = false;
    for (size_t i = 0; i < record->capture_count; i++) {
        if (is_chosen[i] && capture_of(record, i).start) {
            add_value(record, field, with_further_lines(record, capture_of(record, i)));
            took_part = true;
        }
    }
    if (!took_part)
        add_catch_alls(record, field);

    if (chosen->rule_has_it[record->rule]) {
        if ((self->has_patterns && may_match_again(record)) ||
            relex_cover_repeats(chosen->cover, record->rule))
            add_every_value(record, field, record->rule);
    } else if (self->has_patterns) { /* a later pattern may match too, and have the field */
        for (uint32_t rule = record->rule; rule < relex_scanner_rule_count(self->scanner); rule++)
            if (chosen->rule_has_it[rule])
                add_every_value(record, field, rule);
    }
}

/* A pattern may read only one line of a record. The others could hold the fields anywhere. */
static void withhold_unread_lines(const located *record, size_t first_finding)
{
    const findings *found = record->found;
    const char *read_end = record->captured_end;
    for (size_t i = first_finding; i < found->count; i++)
        read_end = RX_MAX(read_end, found->text + found->items[i].end);
    const char *newline = memchr(read_end, '\n', (size_t)(record->text.end - read_end));
    span rest = {newline ? newline + 1 : record->text.end, record->text.end};
    if (skip(rest, rest.start, rx_is_space) < rest.end)
        rx_findings_add(record->found, UNMATCHED_LINES, rest, rest);
}

/* In a file whose lines end in CR alone, the later lines are read as the first one's free text. */
static void withhold_records_after_cr(const located *record, size_t first_finding)
{
    const field_finder *self = record->finder;
    findings *found = record->found;
    span text = record->text;
    const char *cr = memchr(text.start, '\r', span_size(text));
    for (const char *next; cr && cr + 1 < text.end; cr = next) {
        next = memchr(cr + 1, '\r', (size_t)(text.end - cr - 1));
        span line = {cr + 1, next ? next : text.end};
        if (*line.start == '\n' || line.start == line.end)
            continue;
        relex_message message = {0};
        relex_stream_parse_message(self->stream, self->memory_for_rest, line.start, span_size(line),
                                   &message);
        if (message.kind == 0)
            continue;
        span rest = {line.start, text.end};
        for (size_t i = first_finding; i < found->count; i++)
            if (found->text + found->items[i].start <= cr)
                rest.start = RX_MAX(rest.start, found->text + found->items[i].end);
        if (skip(rest, rest.start, rx_is_space) < rest.end)
            rx_findings_add(found, UNMATCHED_LINES, rest, rest);
        return;
    }
}

/* ---- Fields that the input names ----------------------------------------------------------- */

static bool find_columns(const located *record, span line)
{
    field_finder *self = record->finder;
    bool is_directive = rx_w3c_note_directive(self->header, line.start, span_size(line));
    note_memory(record->found, self->header->names.failed);
    if (is_directive)
        return true;
    self->columns.count = 0;
    relex_status status =
        rx_w3c_split_entry(self->header, line.start, span_size(line), &self->columns, NULL);
    note_memory(record->found, status == RELEX_ERROR_MEMORY);
    for (size_t i = 0; status == RELEX_OK && i < self->columns.count; i++) {
        const relex_field *column = &self->columns.items[i];
        bool is_time = rx_field_is_named(column, "date") || rx_field_is_named(column, "time");
        for (uint32_t field = 0; field < self->count; field++)
            if (rx_field_is_named(column, self->fields[field].name) ||
                (is_time && strcmp(self->fields[field].name, "timestamp") == 0))
                add_value(record, field, (span){column->text, column->text + column->size});
    }
    return status == RELEX_OK;
}

static bool find_members(const located *record)
{
    field_finder *self = record->finder;
    const relex_field *list;
    size_t count;
    note_status(record->found,
                relex_fields_extract(self->memory, self->scanner, record->rule, record->text.start,
                                     span_size(record->text), &list, &count));
    for (uint32_t i = 0; i < self->count; i++)
        rx_find_members(&self->members, list, count, self->fields[i].name, self->first_reason + i,
                        record->text, record->found);
    for (size_t i = 0; i < count; i++)
        if (list[i].capture != RELEX_NOT_FOUND &&
            relex_scanner_capture_expands(self->scanner, record->rule, list[i].capture))
            return false;
    return true;
}

/* For a record whose keys were not read as such: whether one of the fields is among them. */
static bool holds_unread_key(const field_finder *self, uint32_t rule, span record)
{
    for (uint32_t i = 0; i < self->count; i++) {
        const char *name = self->fields[i].name;
        if (self->fields[i].rule_has_it[rule])
            continue;
        for (const char *at = record.start;
             at < record.end && (at = memmem(at, (size_t)(record.end - at), name, strlen(name)));
             at++)
            if (byte_at(record, at + strlen(name)) == '=' && !rx_is_word(byte_before(record, at)))
                return true;
    }
    return false;
}

bool rx_find_fields(field_finder *self, uint32_t rule, span text, findings *found)
{
    static const uint32_t no_bounds[] = {RELEX_NOT_FOUND, RELEX_NOT_FOUND};
    located record = {self, rule, text, .captured_end = text.start, .found = found};
    size_t first_finding = found->count;
    note_status(found, relex_fields_locate(self->memory, self->scanner, rule, text.start,
                                           span_size(text), &record.bounds));
    if (!record.bounds) /* the rule has no captures */
        record.bounds = no_bounds;
    else
        record.capture_count = self->first_capture[rule + 1] - self->first_capture[rule];
    bool expands = false;
    bool fits = true;
    for (uint32_t i = 0; i < record.capture_count; i++) {
        span value = capture_of(&record, i);
        if (value.start == value.end)
            continue;
        record.captured_end = RX_MAX(record.captured_end, value.end);
        if (self->has_patterns)
            continue;
        if (relex_scanner_capture(self->scanner, rule, i)->type == RELEX_FIELD_W3C)
            fits &= find_columns(&record, value);
        expands |= relex_scanner_capture_expands(self->scanner, rule, i);
    }
    for (uint32_t field = 0; field < self->count; field++)
        find_field(&record, field);
    if (self->has_patterns && self->withholds)
        withhold_unread_lines(&record, first_finding);
    if (self->withholds)
        withhold_records_after_cr(&record, first_finding);
    if (expands)
        return find_members(&record) && fits;
    return fits && !(self->has_keys && holds_unread_key(self, rule, text));
}
