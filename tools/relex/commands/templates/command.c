/* relex templates.
 *
 *   for each line    batch -> lines (lines.c, field.c) -> shape (shape.c) -> count (table.c)
 *   for each shape   words (wording.c) -> groups (group.c) -> templates (merge.c, fold.c)
 *   then             summary.c, or per_line.c, or saved.c
 */
#include <inttypes.h>
#include <sodium.h>

#include "commands/commands.h"
#include "commands/templates/hash.h"
#include "commands/templates/saved.h"
#include "commands/templates/summary.h"
#include "messages.h"
#include "output.h"

/* Merging a table takes several times its size. A small one is nothing beside the process. */
enum { USUAL_TABLE = 64 << 20, SMALL_TABLE = 1 << 20, MERGING_FACTOR = 5 };

static uint64_t memory_bound(const run_settings *settings)
{
    if (settings->max_memory)
        return settings->max_memory;
    return (uint64_t)USUAL_TABLE * (settings->merge ? MERGING_FACTOR : 1);
}

static uint64_t table_bound(const run_settings *settings)
{
    uint64_t all = memory_bound(settings);
    if (!settings->merge || all <= SMALL_TABLE)
        return all;
    return all / MERGING_FACTOR > SMALL_TABLE ? all / MERGING_FACTOR : SMALL_TABLE;
}

static const char *find_conflict(const run_settings *settings)
{
    int format = settings->format;
    if (settings->input.has_patterns && !settings->field)
        return "with patterns, templates needs --field NAME: the field to group";
    if (settings->per_line && (format == FORMAT_GROK || format == FORMAT_SHAPES))
        return "--per-line prints tsv, csv or jsonl";
    if (settings->top > 0 && (settings->per_line || format == FORMAT_SHAPES))
        return "--top goes with neither --per-line nor --format shapes";
    if (!settings->per_line && (settings->with_filename || settings->input.range.first_line > 0))
        return "with templates, --with-filename and --first-line need --per-line";
    if (settings->shapes_file && !settings->merge && (settings->per_line || format == FORMAT_GROK))
        return "with --per-line or --format grok, --shapes needs --merge";
    if (settings->shapes_file && !settings->per_line && settings->input.file_count > 0)
        return "--shapes takes the place of the input files, except with --per-line";
    return NULL;
}

static shape_style style_for(const run_settings *settings)
{
    if (settings->merge)
        return SHAPE_MASKED;
    return settings->per_line || settings->format == FORMAT_GROK ? SHAPE_MARKED : SHAPE_PLAIN;
}

static void suggest_merging(const template_list *list)
{
    enum { FEWEST_WORTH_A_HINT = 10 };
    uint32_t once = 0;
    for (uint32_t i = 0; i < list->count; i++)
        once += list->all[i].count == 1;
    if (once >= FEWEST_WORTH_A_HINT && once > list->count / 2 && output_flush())
        say("%u of %u templates occur once; --merge joins those that differ only in their "
            "variable parts",
            once, list->count);
}

static exit_status summarize(const run_settings *settings, census *taken)
{
    exit_status status = settings->shapes_file ? read_shapes(settings->shapes_file, taken)
                                               : take_census(settings, taken);
    if (status != STATUS_OK && (taken->table->count == 0 || settings->shapes_file))
        return status;
    if (settings->format == FORMAT_SHAPES) {
        print_shapes(taken);
        return status;
    }
    template_list list = templates_of(taken->table, taken->style);
    print_summary(settings, &list, taken->has_inner_fields);
    if (!settings->merge && taken->table->forgotten_lines == 0)
        suggest_merging(&list);
    templates_free(&list);
    return status;
}

static exit_status label_with_own_shapes(const run_settings *settings, census *taken)
{
    taken->table = NULL;
    taken->printer = line_printer_new(settings, NULL, NULL);
    return take_census(settings, taken);
}

static exit_status label_from_saved_shapes(const run_settings *settings, census *taken)
{
    exit_status status = read_shapes(settings->shapes_file, taken);
    if (status != STATUS_OK)
        return status;
    template_list list = templates_of(taken->table, taken->style);
    taken->printer = line_printer_new(settings, taken->table, &list);
    taken->table = NULL;
    taken->tells_forms = true; /* as the saved shapes do */
    status = take_census(settings, taken);
    templates_free(&list);
    return status;
}

static exit_status label_after_merging(const run_settings *settings, census *taken)
{
    taken->printer = line_printer_new(settings, taken->table, NULL);
    if (!taken->printer)
        return STATUS_TROUBLE;
    exit_status status = take_census(settings, taken);
    template_list list = templates_of(taken->table, taken->style);
    if (!line_printer_release(taken->printer, &list))
        status = STATUS_TROUBLE;
    templates_free(&list);
    return status;
}

static void warn(const run_settings *settings, const census *taken, const shape_table *table)
{
    uint64_t lacking = taken->lines_without_field;
    if (lacking > 0)
        say("%" PRIu64 " line%s no field '%s', and %s taken whole", lacking,
            lacking == 1 ? " has" : "s have", settings->field, lacking == 1 ? "was" : "were");
    if (table->forgotten_lines > 0)
        say("warning: the memory bound was hit, so %" PRIu64 " lines of rare templates were "
            "forgotten and counts may be too low; raise --max-memory from %" PRIu64 "%s",
            table->forgotten_lines, memory_bound(settings),
            settings->merge ? "" : ", or give --merge");
}

exit_status templates_command(run_settings *settings)
{
    const char *conflict = find_conflict(settings);
    if (conflict)
        return fail(STATUS_TROUBLE, "%s", conflict);
    if (sodium_init() < 0)
        return fail(STATUS_TROUBLE, "libsodium cannot start");
    hash_prepare();
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, !settings->input.has_patterns);

    shape_table table = {.bound = table_bound(settings),
                         .condense = settings->merge ? condense_shapes : NULL};
    census taken = {style_for(settings),
                    settings->format == FORMAT_GROK || settings->format == FORMAT_SHAPES,
                    .table = &table};
    exit_status status = !settings->per_line     ? summarize(settings, &taken)
                         : !settings->merge      ? label_with_own_shapes(settings, &taken)
                         : settings->shapes_file ? label_from_saved_shapes(settings, &taken)
                                                 : label_after_merging(settings, &taken);
    if (output_flush())
        warn(settings, &taken, &table);
    line_printer_free(taken.printer);
    shapes_free(&table);
    return status;
}
