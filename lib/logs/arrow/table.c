#include "logs/arrow/table.h"

#include <stdlib.h>
#include <unistr.h>

/* What the rules and the sample tell of one column. */
typedef struct column_facts {
    const rx_known_field *field; /* NULL if the rules and the sample do not have it */
    unsigned declared, seen;     /* a bit for each rx_type */
    bool is_time;
    uint64_t time_faults[RX_TIME_FAULT_COUNT];
} column_facts;

typedef struct table_planner {
    rx_arrow_table *table;
    relex_parser *parser;
    const rx_schema *schema;
    column_facts *facts;
    rx_block block; /* for one record of the sample */
    rx_time_reader time_reader;
    bool failed;
} table_planner;

void rx_arrow_table_free(rx_arrow_table *self)
{
    free(self->fields.items);
    rx_arena_free(&self->arena);
}

size_t rx_text_append_utf8(rx_text *text, const char *bytes, size_t size)
{
    for (size_t replaced = 0;; replaced++) {
        const char *fault = (const char *)u8_check((const uint8_t *)bytes, size);
        size_t valid = fault ? (size_t)(fault - bytes) : size;
        rx_text_append(text, bytes, valid);
        if (!fault)
            return replaced;
        rx_text_append_string(text, "\xef\xbf\xbd");
        bytes += valid + 1;
        size -= valid + 1;
    }
}

/* ---- Types ---- */

static bool names_a_time(const rx_time_plan *times, const rx_known_field *field)
{
    rx_name path = field->path;
    rx_name own = {path.text + field->prefix.size, path.size - field->prefix.size};
    bool is_named =
        times->paths.count == 0 && rx_name_equals(own, "timestamp", strlen("timestamp"));
    for (size_t i = 0; i < times->paths.count; i++)
        is_named |= rx_name_equals(times->paths.items[i], path.text, path.size);
    return is_named;
}

static void read_rules(table_planner *p)
{
    const rx_columns *columns = &p->parser->columns;
    const rx_time_plan *times = &p->parser->times;
    for (size_t i = 0; i < p->schema->fields.count; i++) {
        const rx_known_field *field = &p->schema->fields.items[i];
        uint32_t column = rx_column_of(columns, field->key.text, field->key.size);
        if (column == RELEX_NOT_FOUND)
            continue;
        column_facts *facts = &p->facts[column];
        facts->field = field;
        facts->declared |= field->is_parsed_again ? 1U << RX_JSON : field->types;
        if (field->origin == RX_FROM_UNMATCHED &&
            strcmp(field->path.text + field->prefix.size, rx_unmatched_names[2]) == 0)
            facts->declared |= 1U << RX_INT; /* the offset at which the patterns failed */
        facts->is_time |= (field->types >> RX_TIME & 1) || names_a_time(times, field);
    }
    for (size_t i = 0; i < columns->list.count; i++) {
        const rx_column *column = &columns->list.items[i];
        if (column->is_guessed && column->inner.size == 0)
            p->facts[i].is_time |= names_a_time(times, &(rx_known_field){.path = column->name});
    }
}

static void read_sampled_record(void *context, const rx_record *record)
{
    table_planner *p = context;
    rx_worker *worker = p->parser->workers;
    p->block.records[p->block.count++] = *record;
    p->block.has_inner_records = true;
    rx_pick_columns(&worker->cells, &p->block, rx_absent_value(), &worker->writer,
                    worker->source.reader.fields);
    for (size_t i = 0; p->block.count > 0 && i < p->parser->columns.list.count; i++) {
        rx_value cell = p->block.records[0].values[i];
        column_facts *facts = &p->facts[i];
        if (cell.type == RX_ABSENT || rx_value_is_null(cell))
            continue;
        bool is_boolean = cell.type == RX_JSON && (*cell.text == 't' || *cell.text == 'f');
        facts->seen |= 1U << (is_boolean ? RX_BOOLEAN : cell.type);
        rx_instant instant;
        if (facts->is_time)
            facts->time_faults[rx_read_time(&p->time_reader, &p->table->time_rules, NULL, cell.text,
                                            cell.size, &instant)]++;
    }
    rx_block_clear(&p->block);
}

/* Unless the options ask for times, a column has them only if most in the sample are unambiguous.
 */
static bool holds_times(const table_planner *p, uint32_t column, relex_diagnostics *diagnostics)
{
    const column_facts *facts = &p->facts[column];
    if (!facts->is_time || p->table->flags & RELEX_ARROW_TEXT_TIMES)
        return false;
    if (p->parser->times.is_wanted)
        return true;
    rx_text causes = {0};
    bool are_clear = rx_text_append_time_faults(&causes, facts->time_faults) <=
                     facts->time_faults[RX_TIME_IS_CLEAR];
    if (!are_clear)
        rx_note(diagnostics, rx_no_place(), "%s stays text, as its first values include %s",
                p->parser->columns.list.items[column].title.text, rx_text_string(&causes));
    rx_text_free(&causes);
    return are_clear;
}

static rx_arrow_type type_of(const table_planner *p, uint32_t column,
                             relex_diagnostics *diagnostics)
{
    const column_facts *facts = &p->facts[column];
    if (holds_times(p, column, diagnostics))
        return p->parser->times.as_epoch ? RX_ARROW_DOUBLE : RX_ARROW_TIME;
    switch (facts->declared ? facts->declared : facts->seen) {
    case 1U << RX_INT: return RX_ARROW_INT;
    case 1U << RX_FLOAT:
    case 1U << RX_FLOAT | 1U << RX_INT: return RX_ARROW_DOUBLE;
    case 1U << RX_BOOLEAN: return RX_ARROW_BOOLEAN;
    default: return RX_ARROW_STRING;
    }
}

/* ---- Fields ---- */

static uint32_t find_child(const rx_arrow_table *table, uint32_t parent, const char *name)
{
    for (uint32_t i = parent + 1; i < table->fields.count; i++)
        if (table->fields.items[i].parent == parent &&
            strcmp(table->fields.items[i].name, name) == 0)
            return i;
    return RELEX_NOT_FOUND;
}

/* A name that is taken gains underscores, except that two structs of one name are the same. */
static uint32_t add_field(table_planner *p, uint32_t parent, rx_name name, uint32_t column)
{
    rx_arrow_table *table = p->table;
    const rx_arrow_type type = column == RELEX_NOT_FOUND ? RX_ARROW_STRUCT : table->types[column];
    rx_text text = {0};
    rx_text_append_utf8(&text, name.text, name.size);
    for (char *nul; text.size > 0 && (nul = memchr(text.data, '\0', text.size));)
        *nul = ' '; /* Arrow's names are terminated. */
    uint32_t found;
    while ((found = find_child(table, parent, rx_text_string(&text))) != RELEX_NOT_FOUND &&
           (type != RX_ARROW_STRUCT || table->fields.items[found].type != type) && !text.failed)
        rx_text_append_string(&text, "_");
    if (found == RELEX_NOT_FOUND) {
        rx_arrow_field field = {rx_arena_copy(&table->arena, rx_text_string(&text), text.size),
                                type, parent, .column = column};
        found = (uint32_t)table->fields.count;
        p->failed |= !field.name || !RX_PUSH(&table->fields, field);
        table->fields.items[parent].child_count++;
    }
    p->failed |= text.failed;
    rx_text_free(&text);
    return p->failed ? 0 : found;
}

static const rx_known_field *field_around(const rx_schema *schema, const rx_known_field *inner)
{
    for (size_t i = 0; inner->prefix.size > 0 && i < schema->fields.count; i++)
        if (rx_name_equals(schema->fields.items[i].path, inner->prefix.text,
                           inner->prefix.size - 1))
            return &schema->fields.items[i];
    return NULL;
}

/* Adds a field within the structs of its path, and of the second parses that give it. */
static uint32_t add_nested(table_planner *p, const rx_known_field *field, uint32_t column)
{
    const rx_known_field *outer = field_around(p->schema, field);
    uint32_t parent = outer ? add_nested(p, outer, RELEX_NOT_FOUND) : 0;
    rx_name rest = {field->path.text + field->prefix.size, field->path.size - field->prefix.size};
    const char *dot;
    for (uint32_t i = 1; i < field->depth && (dot = memchr(rest.text, '.', rest.size)); i++) {
        size_t size = (size_t)(dot - rest.text);
        parent = add_field(p, parent, (rx_name){rest.text, size}, RELEX_NOT_FOUND);
        rest = (rx_name){dot + 1, rest.size - size - 1};
    }
    return add_field(p, parent, rest, column);
}

static void add_fields(table_planner *p, bool are_picked)
{
    const rx_columns *columns = &p->parser->columns;
    p->failed |= !RX_PUSH(&p->table->fields, (rx_arrow_field){"", .type = RX_ARROW_STRUCT});
    for (uint32_t i = 0; !p->failed && i < columns->list.count; i++) {
        const rx_known_field *field = p->facts[i].field;
        /* As in JSON, a field that is picked from a second parse has its path for its name. */
        if (field && (field->prefix.size > 0 ? !are_picked : field->depth > 1))
            add_nested(p, field, i);
        else
            add_field(p, 0, columns->list.items[i].name, i);
    }
    if (!p->failed && p->table->column_count > columns->list.count)
        add_field(p, 0, (rx_name){"_other", strlen("_other")}, p->table->other);
}

relex_status rx_arrow_plan(void *context, relex_parser *parser, const rx_schema *schema,
                           rx_sample *sample, relex_diagnostics *diagnostics)
{
    rx_arrow_table *table = context;
    const uint32_t count = (uint32_t)parser->columns.list.count;
    table->time_rules = parser->times.rules;
    table->time_rules.first_year = 0; /* Only the parser's own stage can follow the years. */
    table->types = RX_NEW(&table->arena, rx_arrow_type, count + 1);
    table_planner p = {table, parser, schema, .facts = RX_NEW(&table->arena, column_facts, count)};
    if (!table->types || !p.facts)
        return RELEX_ERROR_MEMORY;
    read_rules(&p);
    relex_status status = rx_sample_visit(sample, parser, read_sampled_record, &p);
    rx_block_free(&p.block);
    if (status != RELEX_OK)
        return status;

    table->other = parser->columns.other;
    for (uint32_t i = 0; i < count; i++) {
        table->types[i] = type_of(&p, i, diagnostics);
        if (table->types[i] != RX_ARROW_STRING && table->other == RELEX_NOT_FOUND)
            table->other = count;
    }
    table->column_count = count + (table->other == count);
    add_fields(&p, sample->options->texts[RELEX_PARSER_FIELD].count > 0);
    return p.failed || p.block.failed ? RELEX_ERROR_MEMORY : RELEX_OK;
}
