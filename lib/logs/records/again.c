#include "logs/records/again.h"

#include "logs/records/paths.h"

typedef struct parsing {
    rx_second_parse *stage;
    rx_record_source *source;
} parsing;

static bool parse_value(void *context, rx_value *value)
{
    const parsing *job = context;
    rx_block *block = job->source->block;
    job->stage->has_found_field = true;
    bool is_retry = value->type == RX_RECORD;
    if (is_retry ? !value->record->layout->is_unmatched : rx_value_is_null(*value))
        return false;
    rx_record *record = rx_block_alloc(block, sizeof *record);
    if (!record || rx_record_of_message(job->source, job->stage->stream, job->stage->prefix, NULL,
                                        rx_value_as_text(*value), record) != RELEX_OK)
        return block->failed = true;
    *value = (rx_value){{.record = record}, UINT32_MAX, RX_RECORD};
    block->has_inner_records = true;
    block->counts[RELEX_COUNT_UNMATCHED_VALUES] += record->layout->is_unmatched;
    block->counts[RELEX_COUNT_UNMATCHED_VALUES] -= is_retry;
    return false;
}

void rx_parse_again(rx_second_parse *self, rx_record_source *source)
{
    rx_block *block = source->block;
    const rx_path_search search = {block, NULL, parse_value, &(parsing){self, source}};
    for (const rx_record *record = block->records; record < block->records + block->count; record++)
        if (!record->continues && !record->is_continued)
            rx_visit_path(&search, record, self->path);
}
