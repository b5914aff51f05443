#include "logs/parser/stages.h"

#include "logs/write/raw.h"

static rx_name name_of(const rx_text *text)
{
    return (rx_name){text->data, text->size};
}

static bool join(const relex_parser *parser, rx_worker *worker, rx_history *history)
{
    if (!parser->option[RELEX_PARSER_JOIN_PARTIAL])
        return true;
    if (!history)
        return !rx_block_has_partial_lines(&worker->block);
    rx_join_partial_lines(&worker->source, &history->partial,
                          (size_t)parser->option[RELEX_PARSER_MAX_JOINED_BYTES]);
    return true;
}

static void parse_again(rx_worker *worker)
{
    for (size_t i = 0; i < worker->second_parses.count; i++)
        rx_parse_again(&worker->second_parses.items[i], &worker->source);
}

static void write_records(const relex_parser *parser, rx_worker *worker, rx_text *out)
{
    const rx_block *block = &worker->block;
    rx_writer *writer = &worker->writer;
    if (parser->row_writer) {
        parser->row_writer->append(parser->row_writer->context, worker, out);
        return;
    }
    switch (parser->option[RELEX_PARSER_FORMAT]) {
    case RELEX_FORMAT_JSONL:
        writer->loops->append_objects(writer, out, block->records, block->count,
                                      name_of(&parser->object_ending));
        break;
    case RELEX_FORMAT_CSV:
        writer->loops->append_csv_rows(writer, out, block->records, block->count);
        break;
    case RELEX_FORMAT_TSV:
        writer->loops->append_tsv_rows(writer, out, block->records, block->count);
        break;
    default:
        rx_append_raw(out, block, name_of(&parser->raw_label),
                      parser->option[RELEX_PARSER_TERMINAL]);
        break;
    }
}

static void finish_records(const relex_parser *parser, rx_worker *worker, rx_history *history,
                           rx_text *out)
{
    rx_block *block = &worker->block;
    rx_year_trail *years = history ? &history->years : NULL;
    relex_fields *scratch = worker->source.reader.fields;
    rx_value file = {{parser->file.data}, (uint32_t)parser->file.size, RX_STRING};
    if (parser->times.is_wanted)
        rx_convert_times(&worker->times, &parser->times, years, block);
    if (parser->comparisons.count > 0)
        rx_filter_records(&worker->filter, block, file, years, scratch);
    if (parser->columns.list.count > 0)
        rx_pick_columns(&worker->cells, block, file, &worker->writer, scratch);
    if (!block->failed)
        write_records(parser, worker, out);
    block->failed |= out->failed;
    rx_block_clear(block);
    if (rx_forms_are_too_many(&worker->writer.forms))
        rx_forms_clear(&worker->writer.forms);
}

bool rx_complete_records(const relex_parser *parser, rx_worker *worker, rx_history *history)
{
    if (!join(parser, worker, history))
        return false;
    parse_again(worker);
    return true;
}

bool rx_run_stages(const relex_parser *parser, rx_worker *worker, rx_history *history, rx_text *out)
{
    if (!rx_complete_records(parser, worker, history)) {
        rx_block_clear(&worker->block);
        return false;
    }
    finish_records(parser, worker, history, out);
    return true;
}

void rx_run_unfinished_lines(const relex_parser *parser, rx_worker *worker, rx_history *history,
                             rx_text *out)
{
    rx_add_unfinished_lines(&worker->source, &history->partial);
    parse_again(worker);
    finish_records(parser, worker, history, out);
}

void rx_worker_tidy(rx_worker *worker)
{
    if (worker->source.layouts.has_old_sets) {
        rx_forms_clear(&worker->writer.forms);
        rx_layouts_clear(&worker->source.layouts);
    }
}

static void add_counts(uint64_t *totals, const uint64_t *counts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        totals[i] += counts[i];
}

void rx_worker_hand_over_counts(rx_worker *worker, rx_totals *totals)
{
    rx_text *sample = &worker->source.sample;
    if (totals) {
        add_counts(totals->counts, worker->block.counts, RX_COUNT_KINDS);
        totals->counts[RELEX_COUNT_GUARDED_CELLS] += worker->writer.guarded_cells;
        totals->counts[RELEX_COUNT_REPLACED_BYTES] += worker->writer.json.replaced;
        add_counts(totals->time_faults, worker->times.faults, RX_TIME_FAULT_COUNT);
        add_counts(totals->filter_faults.times, worker->filter.faults.times, RX_TIME_FAULT_COUNT);
        totals->filter_faults.numbers += worker->filter.faults.numbers;
        if (sample->size > 0)
            rx_text_append(
                &totals->unmatched_sample, sample->data,
                RX_MIN(sample->size, RX_UNMATCHED_SAMPLE - totals->unmatched_sample.size));
    } else {
        worker->source.sample_room += sample->size;
    }
    memset(worker->block.counts, 0, sizeof worker->block.counts);
    memset(worker->times.faults, 0, sizeof worker->times.faults);
    worker->filter.faults = (rx_filter_faults){0};
    worker->writer.guarded_cells = worker->writer.json.replaced = 0;
    rx_text_truncate(sample, 0);
}
