#include "logs/records/filter.h"

#include "logs/records/layouts.h"
#include "logs/records/paths.h"
#include "support/ascii.h"

#include <math.h>

static bool read_number(const char *text, size_t size, rx_number *number)
{
    number->is_whole = relex_parse_int(text, size, 10, &number->whole) == RELEX_OK;
    number->real = (double)number->whole;
    return number->is_whole ||
           (size > 0 && !memchr(text, 'x', size) && !memchr(text, 'X', size) &&
            relex_parse_float(text, size, &number->real) == RELEX_OK && isfinite(number->real));
}

/* ---- Reading a comparison ---- */

static rx_name trimmed(const char *start, const char *end)
{
    while (start < end && rx_is_blank(*start))
        start++;
    while (start < end && rx_is_blank(end[-1]))
        end--;
    return (rx_name){start, (size_t)(end - start)};
}

/* Returns what follows the operator, or NULL if there is none at `at`. */
static const char *read_operator(rx_comparison *self, const char *at, bool *is_pattern)
{
    static const struct {
        const char *text;
        unsigned passing;
    } operators[] = {{"!=", RX_EQUAL},
                     {"!~", 0},
                     {"<=", RX_LESS | RX_EQUAL},
                     {">=", RX_GREATER | RX_EQUAL},
                     {"==", RX_EQUAL},
                     {"=~", 0},
                     {"=", RX_EQUAL},
                     {"<", RX_LESS},
                     {">", RX_GREATER},
                     {"~", 0}};
    for (size_t i = 0; i < RX_COUNT_OF(operators); i++) {
        if (strncmp(at, operators[i].text, strlen(operators[i].text)) == 0) {
            self->passing = operators[i].passing;
            self->is_negated = *at == '!';
            *is_pattern = self->passing == 0;
            return at + strlen(operators[i].text);
        }
    }
    return NULL;
}

/* A date alone stands for its midnight. */
static rx_time_fault read_operand_time(rx_comparison *self, const rx_time_rules *rules,
                                       rx_arena *arena)
{
    rx_time_reader reader = {0};
    rx_year_trail trail = {0};
    rx_name text = self->operand;
    rx_time_fault fault = rx_read_time(&reader, rules, &trail, text.text, text.size, &self->time);
    char *longer = rx_arena_alloc(arena, text.size + sizeof " 00:00", 1);
    if (fault != RX_TIME_IS_NO_DATE || self->is_number || !longer)
        return fault;
    size_t size =
        (size_t)(RX_PUT_LITERAL(rx_put_bytes(longer, text.text, text.size), " 00:00") - longer);
    return rx_read_time(&reader, rules, &trail, longer, size, &self->time);
}

static relex_status read_operand(rx_comparison *self, const rx_time_rules *rules, rx_arena *arena,
                                 relex_diagnostics *diagnostics)
{
    self->is_number = read_number(self->operand.text, self->operand.size, &self->number);
    rx_time_fault fault = read_operand_time(self, rules, arena);
    self->is_time = fault == RX_TIME_IS_CLEAR;
    if (self->passing == RX_EQUAL || self->is_number || self->is_time)
        return RELEX_OK;
    const char *cure = fault == RX_TIME_LACKS_ZONE
                           ? "has no zone; write one, as in 2024-03-05T09:00Z, or give --zone"
                       : fault == RX_TIME_IS_NO_DATE
                           ? "is neither a number nor a time such as 2024-03-05T09:00Z"
                           : "is not clear as a time; write it as in 2024-03-05T09:00Z";
    return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_no_place(), "--where %s: '%s' %s", self->text,
                   self->operand.text, cure);
}

relex_status rx_comparison_parse(rx_comparison *self, const char *text, const rx_schema *schema,
                                 const rx_time_rules *rules, const relex_options *engine,
                                 rx_arena *arena, relex_diagnostics *diagnostics)
{
    *self = (rx_comparison){.text = rx_arena_copy(arena, text, strlen(text))};
    const char *sign = text + strcspn(text, "=!<>~");
    bool is_pattern = false;
    const char *rest = read_operator(self, sign, &is_pattern);
    rx_name field = trimmed(text, sign);
    if (!rest || field.size == 0)
        return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_no_place(),
                       "--where takes a field, one of = != < <= > >= ~ !~, and a value, not '%s'; "
                       "in a shell, put quotes around it",
                       text);
    /* Blanks in the value count, unless the operator has them on both sides. */
    rest += rx_is_blank(sign[-1]) ? strspn(rest, " \t") : 0;
    self->operand = rx_arena_copy_name(arena, rest, strlen(rest));
    field = rx_arena_copy_name(arena, field.text, field.size);
    if (!self->text || !self->operand.text || !field.text)
        return RELEX_ERROR_MEMORY;
    relex_status status = rx_schema_find_path(schema, field.text, arena, &self->path, diagnostics);
    if (status != RELEX_OK)
        return status;
    self->is_guessed = rx_schema_is_open_at(schema, self->path);
    if (!is_pattern)
        return read_operand(self, rules, arena, diagnostics);
    relex_pattern pattern = {RELEX_DIALECT_PCRE, .text = self->operand.text};
    return relex_compile_patterns(&pattern, 1, NULL, engine, &self->pattern, diagnostics);
}

rx_screen rx_screen_of(const rx_comparison *comparisons, size_t count)
{
    rx_screen screen = {.least = INT64_MIN, .most = INT64_MAX};
    for (const rx_comparison *test = comparisons; test < comparisons + count; test++) {
        if (!test->is_number || !test->number.is_whole || test->is_negated ||
            rx_looks_reserved(test->path) ||
            (screen.path.size > 0 &&
             !rx_name_equals(screen.path, test->path.text, test->path.size)))
            continue;
        screen.path = test->path;
        if (!(test->passing & RX_LESS))
            screen.least = RX_MAX(screen.least, test->number.whole);
        if (!(test->passing & RX_GREATER))
            screen.most = RX_MIN(screen.most, test->number.whole);
    }
    return screen;
}

/* ---- Comparing ---- */

/* One comparison of one record. */
typedef struct trial {
    rx_filter *filter;
    rx_comparer *comparer;
    rx_block *block;
    rx_year_trail *trail;
    relex_fields *fields;
    uint64_t *fault; /* the count to raise, if a value could not be compared */
} trial;

#define OUTCOME(a, b) ((a) < (b) ? RX_LESS : (a) > (b) ? RX_GREATER : RX_EQUAL)

static unsigned compare_numbers(const rx_number *a, const rx_number *b)
{
    return a->is_whole && b->is_whole ? OUTCOME(a->whole, b->whole) : OUTCOME(a->real, b->real);
}

static unsigned compare_times(const rx_instant *a, const rx_instant *b)
{
    if (a->seconds != b->seconds)
        return OUTCOME(a->seconds, b->seconds);
    uint32_t a_part = rx_instant_nanoseconds(a), b_part = rx_instant_nanoseconds(b);
    return OUTCOME(a_part, b_part);
}

static bool matches_pattern(const trial *self, rx_value value)
{
    relex_message message;
    relex_status status = relex_stream_parse_message(self->comparer->stream, self->fields,
                                                     value.text, value.size, &message);
    self->block->failed |= status != RELEX_OK;
    return message.rule != 0;
}

/* Text is equal only to the same text, so that version 1.10 is not 1.1. But it is ordered as the
 * number or the time that it spells. */
static bool passes(void *context, rx_value *found)
{
    trial *self = context;
    const rx_comparison *wanted = self->comparer->comparison;
    const rx_value value = rx_value_as_text(*found);
    const bool is_equality = wanted->passing == RX_EQUAL;
    self->comparer->has_found_field = true;
    if (wanted->pattern)
        return matches_pattern(self, value);
    if (is_equality && rx_name_equals(wanted->operand, value.text, value.size))
        return true;
    if (rx_value_is_null(value))
        return false;

    rx_number number;
    bool is_typed = value.type == RX_INT || value.type == RX_FLOAT;
    if (wanted->is_number && (is_typed || !is_equality) &&
        read_number(value.text, value.size, &number))
        return wanted->passing & compare_numbers(&number, &wanted->number);
    if (is_equality && (!wanted->is_time || wanted->is_number))
        return false;
    if (!wanted->is_time) {
        self->fault = &self->filter->faults.numbers;
        return false;
    }
    rx_instant time;
    rx_time_fault fault = rx_read_time(&self->filter->times, self->filter->rules, self->trail,
                                       value.text, value.size, &time);
    if (fault == RX_TIME_IS_CLEAR)
        return wanted->passing & compare_times(&time, &wanted->time);
    self->fault = &self->filter->faults.times[fault];
    return false;
}

/* Every comparison is made even after one has failed, since years follow from all the dates. */
static bool keeps(trial *self, const rx_record *record, rx_value file)
{
    const rx_path_search search = {self->block, self->fields, passes, self};
    rx_filter *filter = self->filter;
    bool has_failed = false;
    uint64_t *fault = NULL;
    for (size_t i = 0; i < filter->count && (!has_failed || filter->rules->first_year != 0); i++) {
        self->comparer = &filter->comparers[i];
        self->fault = NULL;
        const rx_comparison *comparison = self->comparer->comparison;
        bool holds = rx_name_equals(comparison->path, "_file", strlen("_file"))
                         ? passes(self, &file)
                         : rx_visit_path(&search, record, comparison->path);
        if (!holds && self->fault)
            fault = self->fault;
        else
            has_failed |= holds == comparison->is_negated;
        self->comparer->has_passed |= !has_failed && !fault;
    }
    if (fault && !has_failed) {
        ++*fault;
        self->block->counts[RELEX_COUNT_INCOMPARABLE]++;
    }
    return !fault && !has_failed;
}

void rx_filter_records(rx_filter *self, rx_block *block, rx_value file, rx_year_trail *trail,
                       relex_fields *fields)
{
    trial one = {self, .block = block, .trail = trail, .fields = fields};
    size_t kept = 0;
    for (rx_record *record = block->records; record < block->records + block->count; record++) {
        /* Each piece of a long run is judged by itself, so it must stand by itself. */
        record->continues = record->is_continued = false;
        if ((!record->layout->is_unmatched || self->admits_unmatched) && keeps(&one, record, file))
            block->records[kept++] = *record;
    }
    block->count = kept;
}
