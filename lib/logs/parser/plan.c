/* Makes and frees a parser: checks its options against the rules, and plans each stage. */
#include "logs/parser/batches.h"
#include "logs/parser/compiled.h"
#include "logs/parser/sample.h"
#include "logs/parser/sieve.h"

#include <stdlib.h>

typedef struct planner {
    relex_parser *parser;
    const relex_parser_options *options;
    rx_schema schema;
    rx_sample sample;
    relex_diagnostics *diagnostics;
} planner;

#define REFUSE(p, ...) rx_fail((p)->diagnostics, RELEX_ERROR_USAGE, rx_no_place(), __VA_ARGS__)

static bool is_table(const relex_parser *parser)
{
    int64_t format = parser->option[RELEX_PARSER_FORMAT];
    return format == RELEX_FORMAT_CSV || format == RELEX_FORMAT_TSV;
}

static relex_status check_options(planner *p)
{
    const int64_t *value = p->options->value;
    const rx_strings *texts = p->options->texts;
    const char *for_times = value[RELEX_PARSER_YEAR]               ? "--year"
                            : texts[RELEX_PARSER_ZONE].count       ? "--zone"
                            : texts[RELEX_PARSER_DATE_ORDER].count ? "--date-order"
                                                                   : NULL;
    bool converts = texts[RELEX_PARSER_TIME].count > 0 || p->options->row_writer;
    if (!converts && texts[RELEX_PARSER_WHERE].count == 0 && for_times)
        return REFUSE(p, "%s needs --time", for_times);
    if (!converts && texts[RELEX_PARSER_TIME_FIELD].count > 0)
        return REFUSE(p, "--time-fields needs --time");
    if (value[RELEX_PARSER_NO_HEADER] && !is_table(p->parser))
        return REFUSE(p, "--no-header is for the formats csv and tsv");
    if (value[RELEX_PARSER_FORMAT] == RELEX_FORMAT_RAW && texts[RELEX_PARSER_TIME].count > 0 &&
        texts[RELEX_PARSER_FIELD].count == 0)
        return REFUSE(p,
                      "--format raw prints records as they were written, so --time needs a field "
                      "in --fields");
    return RELEX_OK;
}

static relex_status plan_workers(planner *p)
{
    relex_parser *parser = p->parser;
    size_t count = (size_t)parser->option[RELEX_PARSER_THREADS];
    parser->workers = aligned_alloc(_Alignof(rx_worker), count * sizeof(rx_worker));
    if (!parser->workers)
        return RELEX_ERROR_MEMORY;
    memset(parser->workers, 0, count * sizeof(rx_worker));
    parser->worker_count = count;
    rx_cpu_level cpu = rx_options_cpu_level(p->options->engine);
    for (rx_worker *worker = parser->workers; worker < parser->workers + parser->worker_count;
         worker++) {
        worker->writer = rx_writer_for(cpu);
        worker->source = (rx_record_source){
            &worker->block,
            {parser->option[RELEX_PARSER_EXPLAIN], .keeps_skipped = p->options->keeps_skipped},
            .drops_unmatched = parser->option[RELEX_PARSER_DROP_UNMATCHED],
            .sample_room = RX_UNMATCHED_SAMPLE};
        if (!rx_reader_init(&worker->source.reader))
            return RELEX_ERROR_MEMORY;
    }
    return RELEX_OK;
}

static relex_status plan_reading(planner *p)
{
    static const char *const of_partial_lines[] = {"stream", "tag", "message"};
    const relex_parser *parser = p->parser;
    rx_schema_add_scanner(&p->schema, parser->scanner, RX_OUTERMOST,
                          parser->option[RELEX_PARSER_EXPLAIN]);
    for (size_t i = 0; !p->schema.failed && i < RX_COUNT_OF(of_partial_lines); i++) {
        const char *name = of_partial_lines[i];
        if (parser->option[RELEX_PARSER_JOIN_PARTIAL] &&
            rx_interner_find(&p->schema.keys, name, strlen(name)) == RX_NO_ID)
            return REFUSE(p, "--join-partial needs the fields stream, tag and message, as the spec "
                             "cri has them");
    }
    return RELEX_OK;
}

/* ---- Second parses ---- */

static relex_status add_second_parse(planner *p, rx_name path, const relex_scanner *scanner,
                                     relex_slot *slot)
{
    relex_parser *parser = p->parser;
    const char *dot = strrchr(path.text, '.');
    if (strcmp(dot ? dot + 1 : path.text, "_kind") == 0 || strcmp(path.text, "_file") == 0)
        return REFUSE(p, "--then %s: only a field of the input can be parsed again", path.text);
    if (rx_survey_captures(scanner).has_w3c)
        return REFUSE(p, "--then %s: a W3C entry cannot be read without the lines before it",
                      path.text);
    char *prefix = rx_arena_alloc(&parser->arena, path.size + 2, 1);
    if (!prefix)
        return RELEX_ERROR_MEMORY;
    RX_PUT_LITERAL(rx_put_bytes(prefix, path.text, path.size), ".");
    rx_second_parse stage = {path, .prefix = {prefix, path.size + 1}};
    rx_schema_parse_again(&p->schema, path);
    rx_schema_add_scanner(&p->schema, scanner, stage.prefix, parser->option[RELEX_PARSER_EXPLAIN]);
    for (rx_worker *worker = parser->workers; worker < parser->workers + parser->worker_count;
         worker++) {
        if (!RX_PUSH(&worker->second_parses, stage))
            return RELEX_ERROR_MEMORY;
        rx_second_parse *own = &worker->second_parses.items[worker->second_parses.count - 1];
        if (!rx_reader_init(&own->reader) ||
            (slot ? relex_stream_new_on_slot(slot, &own->stream)
                  : relex_stream_new(scanner, &own->stream)) != RELEX_OK)
            return RELEX_ERROR_MEMORY;
        relex_stream_set(own->stream, RELEX_SETTING_MAX_TOKEN_BYTES, 1 << 30);
        relex_stream_set(own->stream, RELEX_SETTING_CAPTURES, 1);
    }
    return RELEX_OK;
}

static relex_status plan_second_parses(planner *p)
{
    relex_status status = RELEX_OK;
    for (size_t i = 0; status == RELEX_OK && i < p->options->thens.count; i++) {
        const rx_then_option *then = &p->options->thens.items[i];
        relex_scanner *scanner = then->slot ? relex_slot_acquire(then->slot, NULL) : NULL;
        rx_name path;
        status =
            rx_schema_find_path(&p->schema, then->field, &p->parser->arena, &path, p->diagnostics);
        if (status == RELEX_OK && !scanner)
            status = rx_sample_pick_spec(&p->sample, p->parser, path, &scanner, p->diagnostics);
        if (status == RELEX_OK)
            status = add_second_parse(p, path, scanner, then->slot);
        relex_scanner_release(scanner);
    }
    return status;
}

/* ---- Times ---- */

static bool has_column(const void *columns, rx_name name)
{
    return rx_column_of(columns, name.text, name.size) != RELEX_NOT_FOUND;
}

static relex_status plan_times(planner *p)
{
    rx_time_plan *times = &p->parser->times;
    const char *form = rx_parser_text(p->options, RELEX_PARSER_TIME);
    const char *zone = rx_parser_text(p->options, RELEX_PARSER_ZONE);
    times->is_wanted = form != NULL;
    times->as_epoch = form && strcmp(form, "epoch") == 0;
    if (!rx_time_rules_init(&times->rules, zone, (int)p->parser->option[RELEX_PARSER_YEAR],
                            rx_parser_text(p->options, RELEX_PARSER_DATE_ORDER))) {
        const char *local = zone && strcmp(zone, "local") == 0 ? getenv("TZ") : NULL;
        return local ? REFUSE(p,
                              "--zone local: TZ is '%s', which is neither a name from tzdata nor a "
                              "rule such as JST-9",
                              local)
                     : REFUSE(p,
                              "--zone takes UTC, an offset such as +02:00, local, or a name from "
                              "tzdata such as Europe/Paris, not '%s'",
                              zone);
    }
    const rx_strings *names = &p->options->texts[RELEX_PARSER_TIME_FIELD];
    relex_status status = RX_RESERVE(&times->paths, names->count) ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (size_t i = 0; status == RELEX_OK && i < names->count; i++)
        status = rx_path_of(names->items[i], &p->parser->arena,
                            &times->paths.items[times->paths.count++]);
    return status;
}

/* ---- The filter ---- */

static relex_status equip_filter(relex_parser *parser, rx_filter *filter)
{
    *filter = (rx_filter){RX_NEW(&parser->arena, rx_comparer, parser->comparisons.count),
                          .rules = &parser->times.rules};
    relex_status status = filter->comparers ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (size_t i = 0; status == RELEX_OK && i < parser->comparisons.count; i++) {
        const rx_comparison *comparison = &parser->comparisons.items[i];
        rx_comparer *comparer = &filter->comparers[filter->count++];
        comparer->comparison = comparison;
        filter->admits_unmatched |= strcmp(comparison->path.text, "_kind") == 0 ||
                                    strcmp(comparison->path.text, "text") == 0;
        if (comparison->pattern)
            status = relex_stream_new(comparison->pattern, &comparer->stream);
        if (comparer->stream)
            relex_stream_set(comparer->stream, RELEX_SETTING_MAX_TOKEN_BYTES, 1 << 30);
    }
    return status;
}

static relex_status plan_filter(planner *p)
{
    relex_parser *parser = p->parser;
    const rx_strings *texts = &p->options->texts[RELEX_PARSER_WHERE];
    relex_status status =
        RX_RESERVE(&parser->comparisons, texts->count) ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (size_t i = 0; status == RELEX_OK && i < texts->count; i++)
        status = rx_comparison_parse(&parser->comparisons.items[parser->comparisons.count++],
                                     texts->items[i], &p->schema, &parser->times.rules,
                                     p->options->engine, &parser->arena, p->diagnostics);
    for (size_t i = 0; status == RELEX_OK && i < parser->worker_count; i++)
        status = equip_filter(parser, &parser->workers[i].filter);
    return status == RELEX_OK ? rx_plan_sieve(parser, &p->schema, p->options->engine) : status;
}

/* ---- Columns ---- */

static relex_status choose_columns(planner *p)
{
    relex_parser *parser = p->parser;
    const int64_t *option = parser->option;
    const rx_strings *picked = &p->options->texts[RELEX_PARSER_FIELD];
    bool is_raw = option[RELEX_PARSER_FORMAT] == RELEX_FORMAT_RAW;
    parser->names_files = option[RELEX_PARSER_WITH_FILENAME] || option[RELEX_PARSER_SEVERAL_INPUTS];
    if (picked->count > 0) {
        relex_status status =
            rx_columns_of_names(&parser->columns, &p->schema, picked->items, picked->count,
                                option[RELEX_PARSER_WITH_FILENAME] && !is_raw, p->diagnostics);
        parser->names_files = parser->columns.file != RELEX_NOT_FOUND;
        if (status == RELEX_OK && is_raw && parser->columns.list.count > 1)
            return REFUSE(p, "--format raw prints one field; for several, give --format tsv");
        return status;
    }
    if (!is_table(parser))
        return RELEX_OK;
    relex_status status = p->schema.open_prefixes.count > 0
                              ? rx_sample_open_names(&p->sample, parser, &p->schema)
                              : RELEX_OK;
    return status != RELEX_OK
               ? status
               : rx_columns_of_schema(&parser->columns, &p->schema,
                                      option[RELEX_PARSER_RULES_CHANGE], parser->names_files);
}

static relex_status plan_columns(planner *p)
{
    relex_parser *parser = p->parser;
    const rx_columns *columns = &parser->columns;
    relex_format format = (relex_format)parser->option[RELEX_PARSER_FORMAT];
    relex_status status = choose_columns(p);
    if (status != RELEX_OK || columns->list.count == 0)
        return status;
    for (size_t i = 0; i < parser->worker_count; i++)
        if (!rx_cell_sorter_init(&parser->workers[i].cells, columns, format))
            return RELEX_ERROR_MEMORY;
    if (columns->other == RELEX_NOT_FOUND && p->options->thens.count == 0 &&
        parser->comparisons.count == 0) {
        parser->times.is_used = has_column;
        parser->times.context = columns;
    }
    if (is_table(parser) && !parser->option[RELEX_PARSER_NO_HEADER])
        parser->totals.counts[RELEX_COUNT_GUARDED_CELLS] +=
            rx_append_header(&parser->out, columns, format == RELEX_FORMAT_CSV);
    const rx_row_writer *writer = parser->row_writer = p->options->row_writer;
    return writer ? writer->plan(writer->context, parser, &p->schema, &p->sample, p->diagnostics)
                  : RELEX_OK;
}

/* ---- The screen ---- */

/* This comes last, so that the sample is read whole. Joining and years need every record, and
 * --time may change the number in a field. */
static relex_status plan_screen(planner *p)
{
    relex_parser *parser = p->parser;
    const rx_time_plan *times = &parser->times;
    if (parser->comparisons.count == 0 || parser->option[RELEX_PARSER_JOIN_PARTIAL] ||
        parser->option[RELEX_PARSER_YEAR])
        return RELEX_OK;
    rx_screen screen = rx_screen_of(parser->comparisons.items, parser->comparisons.count);
    if (times->is_wanted &&
        (times->paths.count > 0 || rx_name_equals(screen.path, "timestamp", strlen("timestamp"))))
        return RELEX_OK;
    for (size_t i = 0; i < parser->worker_count; i++) {
        rx_layouts *layouts = &parser->workers[i].source.layouts;
        layouts->screen = screen;
        rx_layouts_clear(layouts); /* A sample may have made some without the screen. */
    }
    return RELEX_OK;
}

/* ---- The parser ---- */

static relex_status plan(relex_parser *parser, const relex_parser_options *options,
                         relex_diagnostics *diagnostics)
{
    static relex_status (*const steps[])(planner *) = {
        check_options,      plan_workers, plan_times,   plan_reading,
        plan_second_parses, plan_filter,  plan_columns, plan_screen};
    memcpy(parser->option, options->value, sizeof parser->option);
    planner p = {parser, options, .sample = {.options = options}, .diagnostics = diagnostics};
    relex_status status = RELEX_OK;
    for (size_t i = 0; status == RELEX_OK && i < RX_COUNT_OF(steps); i++) {
        status = steps[i](&p);
        status = p.schema.failed ? RELEX_ERROR_MEMORY : status;
    }
    rx_schema_free(&p.schema);
    return status == RELEX_OK ? rx_parser_name_input(parser, "-") : status;
}

relex_status relex_parser_new(const relex_parser_options *options, const relex_scanner *scanner,
                              relex_write_fn *write, void *context, relex_parser **parser,
                              relex_diagnostics *diagnostics)
{
    *parser = NULL;
    if (!scanner || !write)
        return RELEX_ERROR_USAGE;
    relex_parser_options *defaults = options ? NULL : relex_parser_options_new(NULL);
    relex_parser *made = options || defaults ? calloc(1, sizeof *made) : NULL;
    relex_status status = RELEX_ERROR_MEMORY;
    if (made) {
        made->scanner = relex_scanner_retain(scanner);
        made->write = write;
        made->context = context;
        status = plan(made, options ? options : defaults, diagnostics);
    }
    relex_parser_options_free(defaults);
    if (status != RELEX_OK) {
        relex_parser_free(made);
        return status;
    }
    made->writer_source = rx_writer_source_new(made);
    *parser = made;
    return RELEX_OK;
}

static void free_worker(rx_worker *worker)
{
    for (size_t i = 0; i < worker->second_parses.count; i++)
        rx_second_parse_free(&worker->second_parses.items[i]);
    for (size_t i = 0; i < worker->filter.count; i++)
        relex_stream_free(worker->filter.comparers[i].stream);
    free(worker->second_parses.items);
    rx_forms_clear(&worker->writer.forms);
    rx_compiled_use_free(&worker->compiled);
    rx_cell_sorter_free(&worker->cells);
    rx_layouts_clear(&worker->source.layouts);
    rx_reader_free(&worker->source.reader);
    rx_block_free(&worker->block);
    rx_text_free(&worker->source.sample);
    rx_text_free(&worker->run.held);
    rx_text_free(&worker->out);
    rx_text_free(&worker->sieved_lines);
    relex_stream_free(worker->sieved_stream);
}

void relex_parser_free(relex_parser *parser)
{
    if (!parser)
        return;
    for (size_t i = 0; i < parser->worker_count; i++)
        free_worker(&parser->workers[i]);
    for (size_t i = 0; i < parser->histories.count; i++) {
        rx_w3c_header_free(&parser->histories.items[i].header);
        rx_partial_lines_free(&parser->histories.items[i].partial);
    }
    for (size_t i = 0; i < parser->comparisons.count; i++)
        relex_scanner_release(parser->comparisons.items[i].pattern);
    rx_text *texts[] = {&parser->file, &parser->object_ending, &parser->raw_label,
                        &parser->out,  &parser->run.held,      &parser->totals.unmatched_sample};
    for (size_t i = 0; i < RX_COUNT_OF(texts); i++)
        rx_text_free(texts[i]);
    rx_writer_source_free(parser->writer_source);
    free(parser->workers);
    free(parser->histories.items);
    free(parser->comparisons.items);
    free(parser->times.paths.items);
    rx_time_rules_free(&parser->times.rules);
    rx_columns_free(&parser->columns);
    rx_interner_free(&parser->input_names);
    rx_arena_free(&parser->arena);
    relex_scanner_release(parser->scanner);
    relex_scanner_release(parser->sieve);
    free(parser);
}
