#include "commands/templates/summary.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands/templates/patterns.h"
#include "csv.h"
#include "output.h"

/* ---- For files and pipes ---- */

static void add_row(buffer *out, output_format format, const log_template *row)
{
    static const struct {
        const char *before_count, *before_shape, *before_example, *end;
        int count_width;
        escape_style style;
    } forms[] = {
        [FORMAT_TEXT] = {"", "  ", "\n     e.g.  ", "\n", 9, ESCAPE_MESSAGE},
        [FORMAT_TSV] = {"", "\t", "\t", "\n", 0, ESCAPE_TSV},
        [FORMAT_JSONL] = {"{\"count\":", ",\"template\":\"", "\",\"example\":\"", "\"}\n", 0,
                          ESCAPE_JSON},
    };
    const shaped_line *first = &row->first->line;
    buffer_printf(out, "%s%*" PRIu64 "%s", forms[format].before_count, forms[format].count_width,
                  row->count, forms[format].before_shape);
    buffer_add_escaped(out, forms[format].style, row->text, row->text_size);
    buffer_add_string(out, forms[format].before_example);
    buffer_add_escaped(out, forms[format].style, first->example, first->example_size);
    buffer_add_string(out, forms[format].end);
}

static void add_csv_row(buffer *out, const log_template *row)
{
    buffer_printf(out, "%" PRIu64 ",", row->count);
    buffer_add_csv(out, row->text, row->text_size);
    buffer_add_string(out, ",");
    buffer_add_csv(out, row->first->line.example, row->first->line.example_size);
    buffer_add_string(out, CSV_ROW_END);
}

/* ---- For a terminal ---- */

enum { BAR_CELLS = 10 };

static void add_bar(buffer *out, double share)
{
    static const char *const eighths[] = {" ", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
    int left = (int)(share * 8 * BAR_CELLS + 0.5);
    left = left > 0 ? left : 1;
    for (int cell = 0; cell < BAR_CELLS; cell++, left -= 8)
        buffer_add_string(out, eighths[left < 0 ? 0 : left < 8 ? left : 8]);
}

/* The size of the <KIND> or <*> at `at`, or 0. One that the example holds too is the line's own. */
static size_t variable_size(const log_template *row, const char *at)
{
    const char *end = row->text + row->text_size;
    const char *after = at + 1;
    if (*at != '<')
        return 0;
    while (after < end && (is_name_byte(*after) || *after == '*'))
        after++;
    if (after == at + 1 || after == end || *after++ != '>')
        return 0;
    size_t size = (size_t)(after - at);
    return memmem(row->first->line.example, row->first->line.example_size, at, size) ? 0 : size;
}

static void add_colored_template(buffer *out, const log_template *row)
{
    const char *done = row->text;
    const char *end = row->text + row->text_size;
    for (const char *at = done; at < end; at++) {
        size_t size = variable_size(row, at);
        if (size == 0)
            continue;
        buffer_add_escaped(out, ESCAPE_MESSAGE, done, (size_t)(at - done));
        buffer_printf(out, "\033[36m%.*s\033[0m", (int)size, at);
        done = at + size;
    }
    buffer_add_escaped(out, ESCAPE_MESSAGE, done, (size_t)(end - done));
}

static void add_terminal_row(buffer *out, const log_template *row, uint64_t total, bool colored)
{
    double share = (double)row->count / (double)total;
    buffer_printf(out, "%9" PRIu64 " %3.0f%% ", row->count, 100 * share);
    add_bar(out, share);
    buffer_add_string(out, " ");
    if (colored)
        add_colored_template(out, row);
    else
        buffer_add_escaped(out, ESCAPE_MESSAGE, row->text, row->text_size);
    buffer_printf(out, "\n%s%*s ", colored ? "\033[2m" : "", 15 + BAR_CELLS, "e.g.");
    buffer_add_escaped(out, ESCAPE_MESSAGE, row->first->line.example,
                       row->first->line.example_size);
    buffer_add_string(out, colored ? "\033[0m\n" : "\n");
}

/* ---- The list ---- */

static int compare_templates(const void *left, const void *right)
{
    const log_template *a = left;
    const log_template *b = right;
    return compare_by_count(a->count, a->text, a->text_size, b->count, b->text, b->text_size);
}

static void print_rows(const run_settings *settings, const template_list *list, size_t count)
{
    output_format format = (output_format)settings->format;
    bool colored = settings_want_color(settings);
    bool has_bars = colored || isatty(STDOUT_FILENO);
    uint64_t total = 0;
    for (uint32_t i = 0; i < list->count; i++)
        total += list->all[i].count;

    if (format == FORMAT_TSV && !settings->no_header)
        output_string("count\ttemplate\texample\n");
    if (format == FORMAT_CSV && !settings->no_header)
        output_string("count,template,example" CSV_ROW_END);
    buffer text = {0};
    for (const log_template *row = list->all; row < list->all + count; row++) {
        if (format == FORMAT_CSV)
            add_csv_row(&text, row);
        else if (format == FORMAT_TEXT && has_bars)
            add_terminal_row(&text, row, total, colored);
        else
            add_row(&text, format, row);
        output_drain(&text);
    }
    buffer_free(&text);
}

void print_summary(const run_settings *settings, template_list *list, bool has_inner_fields)
{
    qsort(list->all, list->count, sizeof *list->all, compare_templates);
    size_t count = settings->top > 0 && settings->top < list->count ? settings->top : list->count;
    grok_scope scope = {.from_line_start = !settings->field,
                        .to_line_end = !has_inner_fields,
                        .skips_blanks = settings->merge};
    if (settings->format == FORMAT_GROK)
        print_patterns(list->all, count, scope);
    else
        print_rows(settings, list, count);
}
