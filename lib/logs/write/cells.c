#include "logs/write/cells.h"

#include "logs/records/paths.h"

#include <stdlib.h>

/* Where the fields of a layout with fixed names go. */
typedef struct rx_routes {
    bool is_direct;     /* no two fields share a column, and none goes to _other */
    uint32_t columns[]; /* for a field without one, the spare cell after the last */
} rx_routes;

/* One record on its way into a row. */
typedef struct row_maker {
    rx_cell_sorter *sorter;
    rx_block *block;
    rx_writer *writer;
    rx_value *cells;
    bool has_arrays;
} row_maker;

bool rx_cell_sorter_init(rx_cell_sorter *self, const rx_columns *columns, relex_format format)
{
    size_t count = columns->list.count;
    *self = (rx_cell_sorter){columns, .format = format};
    rx_name *names = RX_NEW(&self->arena, rx_name, count);
    self->empty_row = RX_NEW(&self->arena, rx_value, count);
    self->was_filled = RX_NEW(&self->arena, bool, count);
    self->arrays = RX_NEW(&self->arena, rx_text, count);
    if (!names || !self->empty_row || !self->was_filled || !self->arrays)
        return false;
    for (size_t i = 0; i < count; i++) {
        names[i] = columns->list.items[i].name;
        self->empty_row[i] = rx_absent_value();
    }
    self->layout = (rx_layout){.count = (uint32_t)count,
                               .names = names,
                               .has_paths = columns->has_paths,
                               .arena = &self->arena};
    return true;
}

void rx_cell_sorter_free(rx_cell_sorter *self)
{
    for (size_t i = 0; i < self->layout.count; i++)
        rx_text_free(&self->arrays[i]);
    free(self->other_names.items);
    free(self->other_values.items);
    rx_text_free(&self->key);
    rx_text_free(&self->json);
    rx_arena_free(&self->arena);
}

/* ---- Routes ---- */

static rx_name key_of(rx_cell_sorter *self, const rx_layout *layout, rx_name name)
{
    if (layout->prefix.size == 0)
        return name;
    rx_text_truncate(&self->key, 0);
    rx_text_append_key(&self->key, layout->prefix, name, !layout->has_open_names);
    return (rx_name){rx_text_string(&self->key), self->key.size};
}

/* Records with open names mostly have those of the record before, which saves hashing them. */
static uint32_t column_of_key(rx_cell_sorter *self, rx_name key, size_t place)
{
    const rx_interner *keys = &self->columns->keys;
    uint32_t *recent = &self->recent_keys[place % RX_REMEMBERED_KEYS];
    if (*recent >= keys->keys.count ||
        !rx_name_equals(key, keys->keys.items[*recent].bytes, keys->keys.items[*recent].size))
        *recent = rx_interner_find(keys, key.text, key.size);
    return *recent == RX_NO_ID ? self->layout.count : self->columns->column_of_key.items[*recent];
}

static const rx_routes *plan_routes(rx_cell_sorter *self, rx_layout *layout)
{
    const uint32_t spare = self->layout.count;
    rx_routes *routes =
        rx_arena_alloc(layout->arena, 1, sizeof *routes + layout->count * sizeof(uint32_t));
    bool *is_taken = calloc(spare + 1, sizeof *is_taken);
    if (routes && is_taken) {
        routes->is_direct = true;
        for (uint32_t i = 0; i < layout->count; i++) {
            uint32_t column = column_of_key(self, key_of(self, layout, layout->names[i]), i);
            routes->columns[i] = column;
            routes->is_direct &=
                column == spare ? self->columns->other == RELEX_NOT_FOUND : !is_taken[column];
            is_taken[column] = true;
        }
        layout->routes = routes;
    }
    free(is_taken);
    return layout->routes;
}

static inline const rx_routes *routes_of(row_maker *row, rx_layout *layout)
{
    const rx_routes *routes = layout->routes ? layout->routes : plan_routes(row->sorter, layout);
    row->block->failed |= !routes;
    return routes;
}

/* ---- Any record ---- */

static rx_value take_json(row_maker *row, rx_text *json)
{
    row->block->failed |= json->failed;
    rx_value value = rx_block_copy(row->block, json->data, json->size, RX_JSON);
    rx_text_truncate(json, 0);
    return value;
}

static rx_value json_of(row_maker *row, rx_value value)
{
    row->writer->loops->append_json_value(row->writer, &row->sorter->json, &value);
    return take_json(row, &row->sorter->json);
}

static void gather(row_maker *row, uint32_t column, const rx_value *value)
{
    rx_text *array = &row->sorter->arrays[column];
    if (array->size == 0) {
        rx_text_append_string(array, "[");
        row->writer->loops->append_json_value(row->writer, array, &row->cells[column]);
    }
    rx_text_append_string(array, ",");
    row->writer->loops->append_json_value(row->writer, array, value);
    row->has_arrays = true;
    row->block->failed |= array->failed;
}

static void add_other(row_maker *row, const rx_layout *layout, rx_name name, rx_value value)
{
    rx_cell_sorter *sorter = row->sorter;
    if (layout->prefix.size > 0) {
        rx_name key = key_of(sorter, layout, name);
        rx_value kept = rx_block_copy(row->block, key.text, key.size, RX_STRING);
        name = (rx_name){kept.text, kept.size};
    }
    row->block->failed |=
        !RX_PUSH(&sorter->other_names, name) || !RX_PUSH(&sorter->other_values, value);
}

/* False if the field has no column. */
static inline bool place(row_maker *row, uint32_t column, const rx_value *value, bool gathers)
{
    if (column == row->sorter->layout.count)
        return false;
    if (row->cells[column].type == RX_ABSENT)
        row->cells[column] = *value;
    else if (gathers) /* But in Perl, the first group of a name wins. */
        gather(row, column, value);
    row->sorter->was_filled[column] = true;
    return true;
}

/* `first_place` is where this record's fields begin among the recent keys. */
static void place_fields(row_maker *row, const rx_record *record, size_t first_place)
{
    rx_cell_sorter *sorter = row->sorter;
    rx_layout *layout = record->layout;
    const rx_routes *routes = layout->has_open_names ? NULL : routes_of(row, layout);
    if (layout->prefix.size > 0) {
        rx_text_truncate(&sorter->key, 0);
        rx_text_append(&sorter->key, layout->prefix.text, layout->prefix.size);
        rx_text_append_string(&sorter->key, "_kind");
        rx_name key = {rx_text_string(&sorter->key), sorter->key.size};
        place(row, column_of_key(sorter, key, first_place++), &layout->kind, true);
    }
    for (uint32_t i = 0; i < record->count; i++) {
        const rx_value *value = &record->values[i];
        if (value->type == RX_ABSENT)
            continue;
        uint32_t column = routes ? routes->columns[i]
                                 : column_of_key(sorter, key_of(sorter, layout, record->names[i]),
                                                 first_place + i);
        bool is_placed = place(row, column, value, layout->gathers);
        if (value->type == RX_RECORD)
            place_fields(row, value->record, first_place + record->count);
        else if (!is_placed && sorter->columns->other != RELEX_NOT_FOUND)
            add_other(row, layout, record->names[i], *value);
    }
}

static bool take_first(void *cell, rx_value *value)
{
    *(rx_value *)cell = *value;
    return true;
}

static rx_value object_of_others(row_maker *row)
{
    rx_cell_sorter *sorter = row->sorter;
    rx_layout layout = {.has_open_names = true};
    rx_record others = {&layout, sorter->other_values.items, sorter->other_names.items,
                        .count = (uint32_t)sorter->other_values.count};
    sorter->other_names.count = sorter->other_values.count = 0;
    return json_of(row, (rx_value){{.record = &others}, UINT32_MAX, RX_RECORD});
}

static void fill_in_general(row_maker *row, const rx_record *record, relex_fields *members)
{
    rx_cell_sorter *sorter = row->sorter;
    const rx_columns *columns = sorter->columns;
    bool is_table = sorter->format == RELEX_FORMAT_CSV || sorter->format == RELEX_FORMAT_TSV;
    row->has_arrays = false;
    place_fields(row, record, 0);
    row->block->failed |= sorter->key.failed;
    for (uint32_t i = 0; i < columns->list.count; i++) {
        rx_value *cell = &row->cells[i];
        if (row->has_arrays && sorter->arrays[i].size > 0) {
            rx_text_append_string(&sorter->arrays[i], "]");
            *cell = take_json(row, &sorter->arrays[i]);
        }
        if (columns->has_inner && cell->type == RX_ABSENT && columns->list.items[i].inner.size > 0)
            sorter->was_filled[i] |=
                rx_visit_path(&(rx_path_search){row->block, members, take_first, cell}, record,
                              columns->list.items[i].inner);
        if (cell->type == RX_RECORD && is_table)
            *cell = json_of(row, *cell);
    }
    if (sorter->other_values.count > 0 && !row->block->failed)
        row->cells[columns->other] = object_of_others(row);
}

/* ---- The stage ---- */

void rx_pick_columns(rx_cell_sorter *self, rx_block *block, rx_value file, rx_writer *writer,
                     relex_fields *members)
{
    const rx_columns *columns = self->columns;
    const size_t width = self->layout.count, count = block->count;
    row_maker row = {self, block, .writer = writer};
    block->count = 0;
    for (const rx_record *record = block->records; record < block->records + count; record++) {
        rx_layout *layout = record->layout;
        if (layout->is_unmatched && self->format == RELEX_FORMAT_JSONL) {
            block->records[block->count++] = *record;
            continue;
        }
        if (layout->is_unmatched && (!rx_shows_unmatched(columns, self->format) ||
                                     (record->continues && record->size == 0)))
            continue;
        const rx_routes *routes = layout->has_open_names ? NULL : routes_of(&row, layout);
        row.cells = rx_block_alloc(block, (width + 1) * sizeof *row.cells);
        if (block->failed)
            return;
        memcpy(row.cells, self->empty_row, width * sizeof *row.cells);
        if (routes && routes->is_direct && !block->has_inner_records)
            for (size_t i = 0, fields = record->count; i < fields; i++)
                row.cells[routes->columns[i]] = record->values[i];
        else
            fill_in_general(&row, record, members);
        if (columns->kind != RELEX_NOT_FOUND)
            row.cells[columns->kind] = layout->kind;
        if (columns->file != RELEX_NOT_FOUND)
            row.cells[columns->file] = file;
        block->records[block->count++] =
            (rx_record){&self->layout, row.cells, self->layout.names, .count = (uint32_t)width};
    }
}
