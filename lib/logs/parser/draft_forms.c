/* Rows fit one form if they have the same rule and the same captures.
 *
 * The form's text comes from the general stages, so that keys, nesting and columns are decided in
 * one place. They write a made-up record twice, with other digits for its values. Where the two
 * outputs differ is a blank, and the digits there say for which capture. */
#include "logs/parser/draft_forms.h"

#include "logs/parser/stages.h"

#include <stdlib.h>

enum {
    SAMPLE_ROWS = 256,
    LEAST_SHARE = 64, /* of the sample, for a form */
    USUAL_PERCENT = 95,
    ONE_VECTOR = 64, /* bytes, up to which even a rare size counts as usual */
    MARK_SIZE = 2    /* digits, of which each is one of eight */
};

typedef struct row_group {
    uint32_t rule, count;
    uint64_t present;
    uint32_t rows[SAMPLE_ROWS];
} row_group;

typedef struct drafter {
    const relex_parser *parser;
    rx_worker *worker;
    rx_arena *arena;
    const row_group *group;
    rx_layout *layout;
    relex_blank of_capture[RELEX_MOST_FORM_CAPTURES];
} drafter;

/* ---- The sample ---- */

static rx_name value_at(const rx_rows *rows, uint32_t row, uint32_t capture)
{
    size_t cell = capture * rows->columns->stride + row;
    uint32_t start = rows->columns->starts[cell];
    return start == RELEX_NOT_FOUND
               ? (rx_name){0}
               : (rx_name){rows->text + start, rows->columns->ends[cell] - start};
}

static int by_count(const void *left, const void *right)
{
    return (int)((const row_group *)right)->count - (int)((const row_group *)left)->count;
}

/* Fills at most `most` groups, the largest first. */
static void group_rows(const rx_rows *rows, row_group *groups, size_t most)
{
    for (size_t i = 0, count = RX_MIN(rows->count, SAMPLE_ROWS); i < count; i++) {
        uint32_t row = (uint32_t)(i * rows->count / count);
        const rx_layout *layout = rx_layout_of(rows->layouts, rows->rules[row]);
        if (!layout || layout->is_unmatched || layout->is_skipped || layout->decodes ||
            layout->count > RELEX_MOST_FORM_CAPTURES)
            continue;
        uint64_t present = 0;
        for (uint32_t capture = 0; capture < layout->count; capture++)
            present |= (uint64_t)(value_at(rows, row, capture).text != NULL) << capture;
        row_group *group = groups;
        while (group < groups + most && group->count > 0 &&
               (group->rule != layout->rule || group->present != present))
            group++;
        if (group < groups + most) {
            group->rule = layout->rule;
            group->present = present;
            group->rows[group->count++] = row;
        }
    }
    qsort(groups, most, sizeof *groups, by_count);
}

static int by_size(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* False if no blank takes the capture's type. */
static bool choose_blank(drafter *d, uint32_t capture)
{
    uint32_t sizes[SAMPLE_ROWS];
    uint32_t count = d->group->count, in_quotes = 0;
    for (uint32_t i = 0; i < count; i++) {
        rx_name value = value_at(&d->worker->rows, d->group->rows[i], capture);
        sizes[i] = (uint32_t)value.size;
        in_quotes += value.size >= 2 && value.text[0] == '"' && value.text[value.size - 1] == '"';
    }
    qsort(sizes, count, sizeof *sizes, by_size);
    uint32_t usual_size =
        RX_MAX(sizes[count * USUAL_PERCENT / 100], RX_MIN(sizes[count - 1], ONE_VECTOR));
    uint32_t type = d->layout->types[capture];
    bool is_csv = d->parser->option[RELEX_PARSER_FORMAT] == RELEX_FORMAT_CSV;
    d->of_capture[capture] =
        (relex_blank){.capture = capture,
                      .type = type == RX_INT          ? RELEX_BLANK_INT
                              : type == RX_FLOAT      ? RELEX_BLANK_FLOAT
                              : in_quotes > count / 2 ? RELEX_BLANK_WITHIN_QUOTES
                              : is_csv                ? RELEX_BLANK_CSV_CELL
                                                      : RELEX_BLANK_TEXT,
                      .usual_size = usual_size};
    return type <= RX_FLOAT;
}

/* ---- The text ---- */

/* Each value is 11; or, if `is_numbered`, the capture's number in the digits 2 to 9. */
static void write_made_up_record(const drafter *d, bool is_numbered, rx_text *out)
{
    rx_block *block = &d->worker->block;
    rx_layout *layout = d->layout;
    rx_value *values = rx_block_alloc(block, layout->count * sizeof *values);
    for (uint32_t i = 0; values && i < layout->count; i++) {
        char quoted[] = {'"', (char)(is_numbered ? '2' + i / 8 : '1'),
                         (char)(is_numbered ? '2' + i % 8 : '1'), '"'};
        size_t quotes = d->of_capture[i].type == RELEX_BLANK_WITHIN_QUOTES;
        values[i] = d->group->present >> i & 1
                        ? rx_block_copy(block, quoted + 1 - quotes, MARK_SIZE + 2 * quotes,
                                        (rx_type)layout->types[i])
                        : rx_absent_value();
    }
    if (!block->failed)
        block->records[block->count++] = (rx_record){
            layout, values, layout->names, rx_absent_value().text, .count = layout->count};
    rx_run_stages(d->parser, d->worker, NULL, out);
}

/* A table's cell may hold JSON, for a name that is repeated, and that has other escapes. */
static bool has_json_in_cells(const drafter *d, const rx_text *text)
{
    return d->parser->option[RELEX_PARSER_FORMAT] != RELEX_FORMAT_JSONL &&
           strpbrk(text->data, "[{") != NULL;
}

static bool find_blanks(const drafter *d, const rx_text *ones, const rx_text *numbered,
                        relex_form *form)
{
    char *text = rx_arena_alloc(d->arena, ones->size, 1);
    relex_blank *blanks = RX_NEW(d->arena, relex_blank, RELEX_MOST_FORM_CAPTURES);
    if (!text || !blanks)
        return false;
    form->text = text;
    form->blanks = blanks;
    const char *marks = numbered->data;
    for (size_t at = 0, size = ones->size - rx_ending_of_forms(d->parser).size; at < size; at++) {
        if (ones->data[at] == marks[at]) {
            text[form->size++] = marks[at];
            continue;
        }
        if (form->blank_count == RELEX_MOST_FORM_CAPTURES)
            return false;
        blanks[form->blank_count] = d->of_capture[(marks[at] - '2') * 8 + marks[at + 1] - '2'];
        blanks[form->blank_count++].at = (uint32_t)form->size;
        at += MARK_SIZE - 1;
    }
    return form->size <= RELEX_MOST_FORM_BYTES;
}

static bool draft_form(drafter *d, relex_form *form)
{
    const row_group *group = d->group;
    d->layout = rx_layout_of(d->worker->rows.layouts, group->rule);
    *form = (relex_form){group->rule, .present = group->present};
    for (uint32_t capture = 0; capture < d->layout->count; capture++) {
        if (!(group->present >> capture & 1))
            form->absent |= UINT64_C(1) << capture;
        else if (!choose_blank(d, capture))
            return false;
    }
    rx_text ones = {0}, numbered = {0};
    write_made_up_record(d, false, &ones);
    write_made_up_record(d, true, &numbered);
    bool is_made = !d->worker->block.failed && ones.size > 0 && ones.size == numbered.size &&
                   !has_json_in_cells(d, &ones) && find_blanks(d, &ones, &numbered, form);
    rx_text_free(&ones);
    rx_text_free(&numbered);
    return is_made;
}

size_t rx_draft_forms(const relex_parser *parser, rx_worker *worker, rx_arena *arena,
                      relex_form forms[RELEX_MOST_FORMS])
{
    enum { MOST_GROUPS = 4 * RELEX_MOST_FORMS };
    row_group *groups = RX_NEW(arena, row_group, MOST_GROUPS);
    if (!groups)
        return 0;
    group_rows(&worker->rows, groups, MOST_GROUPS);
    /* A made-up record must not be counted, nor may a form hide what should be. */
    const rx_writer before = worker->writer;
    size_t count = 0;
    for (size_t i = 0; i < RELEX_MOST_FORMS && groups[i].count > SAMPLE_ROWS / LEAST_SHARE; i++) {
        count +=
            draft_form(&(drafter){parser, worker, arena, .group = &groups[i]}, &forms[count]) &&
            worker->writer.guarded_cells == before.guarded_cells &&
            worker->writer.json.replaced == before.json.replaced;
        worker->writer.guarded_cells = before.guarded_cells;
        worker->writer.json.replaced = before.json.replaced;
    }
    return count;
}
