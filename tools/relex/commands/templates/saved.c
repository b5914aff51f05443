#include "commands/templates/saved.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "commands/templates/hash.h"
#include "commands/templates/items.h"
#include "escape.h"
#include "messages.h"
#include "output.h"

#define HEADING "relex shapes 1"

static const char *heading_for(shape_style style, bool has_inner_fields)
{
    if (style == SHAPE_PLAIN)
        return HEADING " exact\n";
    return has_inner_fields ? HEADING " masked inner\n" : HEADING " masked\n";
}

void print_shapes(census *taken)
{
    shape_table *table = taken->table;
    shapes_sort_by_arrival(table);
    output_string(heading_for(taken->style, taken->has_inner_fields));
    buffer row = {0};
    for (size_t i = 0; i < table->count; i++) {
        const shaped_line *line = &table->entries[i]->line;
        buffer_printf(&row, "%" PRIu64 "\t", table->entries[i]->count);
        buffer_add_escaped(&row, ESCAPE_TSV, line->shape, line->shape_size);
        buffer_add_string(&row, "\t");
        buffer_add_escaped(&row, ESCAPE_TSV, line->example, line->example_size);
        buffer_add_string(&row, "\n");
        output_drain(&row);
    }
    buffer_free(&row);
}

static int hex_value(char digit)
{
    return is_digit(digit) ? digit - '0' : digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

/* Undoes the escapes of the terminated text at `*at` in place, and moves past the `closer` that
 * ends the cell. Returns the cell's size, or 0 if it is damaged. */
static uint32_t take_cell(char **at, char closer)
{
    static const char letters[] = "tnr\\";
    static const char meanings[] = "\t\n\r\\";
    char *start = *at;
    char *in = start;
    char *out = start;
    for (; *in != closer; in++, out++) {
        const char *letter = in[0] == '\\' && in[1] ? strchr(letters, in[1]) : NULL;
        if (letter) {
            *out = meanings[letter - letters];
            in++;
        } else if (in[0] == '\\' && in[1] == 'x' && hex_value(in[2]) >= 0 &&
                   hex_value(in[3]) >= 0) {
            *out = (char)(16 * hex_value(in[2]) + hex_value(in[3]));
            in += 3;
        } else if (*in == '\\' || (unsigned char)*in < ' ') {
            return 0;
        } else {
            *out = *in;
        }
    }
    *at = in + 1;
    return (uint32_t)(out - start);
}

static bool read_row(char *row, census *taken)
{
    char *at = row;
    uint64_t count = is_digit(*row) ? strtoull(row, &at, 10) : 0;
    if (count == 0 || count > INT64_MAX || *at++ != '\t')
        return false;
    shaped_line line = {.shape = at};
    line.shape_size = take_cell(&at, '\t');
    line.example = at;
    line.example_size = line.shape_size > 0 ? take_cell(&at, '\n') : 0;
    if (line.example_size == 0 ||
        (taken->style != SHAPE_PLAIN && !is_well_marked(line.shape, line.shape_size)))
        return false;
    line.hash = hash_bytes(line.shape, line.shape_size);
    shapes_count(taken->table, &line, count);
    return true;
}

/* Returns what is wrong with the line, or NULL. */
static const char *read_line(char *line, bool is_first, census *taken)
{
    bool is_plain = taken->style == SHAPE_PLAIN;
    if (strcmp(line, heading_for(taken->style, false)) == 0)
        return NULL;
    if (strcmp(line, heading_for(taken->style, true)) == 0) {
        taken->has_inner_fields = true;
        return NULL;
    }
    if (strcmp(line, heading_for(is_plain ? SHAPE_MASKED : SHAPE_PLAIN, false)) == 0 ||
        strcmp(line, heading_for(SHAPE_MASKED, true)) == 0)
        return is_plain ? "these shapes were saved with --merge, and need it here too"
                        : "these shapes were saved without --merge, and cannot be merged";
    if (is_first)
        return "not the output of --format shapes in this version of relex";
    return read_row(line, taken) ? NULL : "this row of shapes is damaged or cut short";
}

exit_status read_shapes(const char *path, census *taken)
{
    enum { LONGEST_ROW = 4 << 20 };
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    if (!file)
        return fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    char *line = allocated(malloc(LONGEST_ROW));
    const char *fault = NULL;
    uint64_t number = 0;
    while (!fault && fgets(line, LONGEST_ROW, file))
        fault = read_line(line, ++number == 1, taken);
    exit_status status = STATUS_OK;
    if (ferror(file))
        status = fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    else if (fault)
        status = fail(STATUS_TROUBLE, "%s:%" PRIu64 ": %s", path, number, fault);
    else if (number == 0)
        status = fail(STATUS_TROUBLE, "%s: empty, so not the output of --format shapes", path);
    free(line);
    if (file != stdin)
        fclose(file);
    return status;
}
