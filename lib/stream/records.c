#include "stream/records.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_BLOCK_BYTES = 1 << 10, REPORT_BYTES = 16 << 10 };

typedef rx_record_job job;

/* Appends the record at this place of the batch's text, unless its rule is dropped. `size` takes in
 * its line end. */
static inline void deliver(const job *j, uint32_t rule, uint32_t found, uint32_t start, size_t size)
{
    relex_batch *batch = j->batch;
    size_t kept = j->keeps_line_ends ? size : rx_without_line_end(batch->text + start, size);
    batch->found[batch->count] = found;
    batch->rules[batch->count] = rule;
    batch->starts[batch->count] = start;
    batch->ends[batch->count] = start + (uint32_t)kept;
    batch->count += j->scanner->kinds.deliver[rule];
}

static void move_on(const job *j, uint64_t to)
{
    j->reader->unreported_bytes += to - j->place->at;
    rx_place_move(j->place, to, to, j->batch->origin.offset, j->batch->text);
}

/* False if no captures are to be found on the way. */
static bool make_capturer(const job *j, rx_line_capturer *capturer)
{
    *capturer = (rx_line_capturer){j->scanner, &j->reader->guesses, j->timings, j->workspace,
                                   .bounds = &j->batch->bounds};
    return j->wants_captures && !j->keeps_line_ends && j->scanner->plan->captures;
}

/* ---- Many lines at once ---- */

/* What is known of the lines of a block. */
typedef struct rx_block_rules {
    uint32_t rule[RX_MOST_LINES];   /* or 0 */
    uint32_t failed[RX_MOST_LINES]; /* how many first rules do not match it; ALL_TRIED once known */
    uint32_t found[RX_MOST_LINES];  /* as in the batch */
    uint16_t open[RX_MOST_LINES];   /* the lines that go on to the next table */
} rx_block_rules;

#define ALL_TRIED UINT32_MAX

/* Takes in one table's verdicts on the open lines, and returns how many stay open. */
static uint32_t note_verdicts(rx_block_rules *known, uint32_t open_count, const uint32_t *verdicts,
                              uint32_t rules_before)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < open_count; i++) {
        uint16_t line = known->open[i];
        uint32_t verdict = verdicts[line];
        bool fails = verdict == rx_verdict_of_rule(0);
        known->rule[line] = fails ? 0 : rules_before + rx_rule_of_verdict(verdict);
        known->failed[line] = verdict == RX_NO_VERDICT ? rules_before : ALL_TRIED;
        known->open[kept] = line;
        kept += fails;
    }
    return kept;
}

/* Gives their rules to the lines that no guess has found, as far as the tables know them. False if
 * there were none. */
static bool judge_block(const job *j, const uint8_t *text, rx_judged_lines lines)
{
    rx_block_rules *known = j->workspace->block_rules;
    uint32_t open_count = 0;
    for (uint32_t line = 0; line < lines.count; line++) {
        known->rule[line] = RX_GUESSED_RULE;
        known->failed[line] = ALL_TRIED;
        known->open[open_count] = (uint16_t)line;
        open_count += known->found[line] == 0;
        if (known->found[line] == 0)
            j->counts->of[RELEX_ENGINE_RECOGNIZER] += lines.starts[line + 1] - lines.starts[line];
    }
    if (open_count == 0)
        return false;
    for (uint32_t i = 0; open_count > 0 && i < j->reader->tables->count; i++) {
        const rx_record_stage *stage = &j->reader->tables->stages[i];
        rx_lines_judge(j->workspace->line_block, &stage->table->dfa, text, known->open, open_count);
        open_count = note_verdicts(known, open_count, lines.verdicts, stage->rules_before);
    }
    return true;
}

/* Has the recognizer learn the rest. A failure leaves only the lines before it. */
static relex_status learn_block(const job *j, const uint8_t *text, rx_judged_lines *lines)
{
    rx_block_rules *known = j->workspace->block_rules;
    for (uint32_t line = 0; line < lines->count; line++) {
        if (known->failed[line] == ALL_TRIED)
            continue;
        uint32_t start = lines->starts[line];
        relex_status status =
            rx_recognize(j->scanner->recognizer, &j->reader->tables, text + start,
                         lines->starts[line + 1] - start, known->failed[line], &known->rule[line]);
        if (status != RELEX_OK) {
            lines->count = line;
            return status;
        }
    }
    return RELEX_OK;
}

/* Reads as many whole lines as the line kernel takes at once, which may be none. */
static relex_status read_block(const job *j, uint64_t until)
{
    uint64_t at = j->place->at;
    uint64_t readable = RX_MIN(RX_MIN(j->input->view.to - at, j->most_bytes), 2 * RX_BLOCK);
    if (RX_MIN(until - at, readable) < LEAST_BLOCK_BYTES)
        return RELEX_OK;
    rx_workspace *room = j->workspace;
    if ((!room->line_block && !(room->line_block = rx_line_block_new())) ||
        (!room->block_rules && !(room->block_rules = malloc(sizeof *room->block_rules))))
        return RELEX_ERROR_MEMORY;
    const uint8_t *text = rx_view_at(&j->input->view, at);
    uint32_t size = (uint32_t)RX_MIN(until - at, readable - RX_ABREAST_REACH);
    rx_judged_lines lines = rx_lines_split(room->line_block, text, size, (uint32_t)readable);
    if (!rx_batch_reserve(j->batch, lines.count))
        return RELEX_ERROR_MEMORY;

    rx_block_rules *known = room->block_rules;
    memset(known->found, 0, lines.count * sizeof *known->found);
    rx_line_capturer capturer;
    bool captures = make_capturer(j, &capturer);
    if (captures)
        rx_guess_at_lines(&capturer, text, lines, known->found);
    relex_status status = judge_block(j, text, lines) ? learn_block(j, text, &lines) : RELEX_OK;
    if (captures)
        rx_capture_lines(&capturer, known->rule, lines.count, known->found);

    uint32_t base = (uint32_t)(at - j->batch->origin.offset);
    for (uint32_t line = 0; line < lines.count; line++)
        deliver(j, known->rule[line], known->found[line], base + lines.starts[line],
                lines.starts[line + 1] - lines.starts[line]);
    move_on(j, at + lines.starts[lines.count]);
    return status;
}

/* ---- One record at a time ---- */

/* Finds where the reader's line ends, after its newline if it has one. */
static relex_status find_line_end(const job *j, uint64_t *end)
{
    rx_record_reader *reader = j->reader;
    const rx_view *view = &j->input->view;
    const uint8_t *from = rx_view_at(view, reader->searched);
    const uint8_t *newline = memchr(from, '\n', (size_t)(view->to - reader->searched));
    reader->searched = newline ? reader->searched + (uint64_t)(newline - from) : view->to;
    *end = reader->searched + (newline != NULL);
    if (*end - reader->line > j->most_bytes)
        return RELEX_ERROR_OVERFLOW;
    return newline || rx_input_ends_with_view(j->input) ? RELEX_OK : RELEX_NEED_INPUT;
}

/* Takes in lines until the reader's line is the first of the next record. */
static relex_status find_record_end(const job *j)
{
    rx_record_reader *reader = j->reader;
    rx_recognizer *starts = j->scanner->record_starts;
    for (;;) {
        uint64_t end;
        uint32_t starts_record = false;
        relex_status status = find_line_end(j, &end);
        /* A line that is too long is judged by its start, so that the record before it is kept. */
        if (status == RELEX_ERROR_OVERFLOW && reader->line > reader->from) {
            end = reader->line + j->most_bytes;
            status = RELEX_OK;
        }
        if (status != RELEX_OK || end == reader->line)
            return status;
        if (reader->line > reader->from)
            status = rx_recognize(starts, &reader->start_tables,
                                  rx_view_at(&j->input->view, reader->line),
                                  (size_t)(end - reader->line), 0, &starts_record);
        if (status != RELEX_OK || starts_record)
            return status;
        if (end - reader->from > j->most_bytes)
            return RELEX_ERROR_OVERFLOW;
        reader->line = reader->searched = end;
        if (!starts)
            return RELEX_OK;
    }
}

static relex_status read_one(const job *j)
{
    rx_record_reader *reader = j->reader;
    uint64_t at = j->place->at;
    if (at == j->input->view.to)
        return RELEX_NEED_INPUT;
    if (!reader->resumes || reader->from != at)
        reader->from = reader->line = reader->searched = at;
    relex_status status = find_record_end(j);
    reader->resumes = status == RELEX_NEED_INPUT;
    if (status != RELEX_OK)
        return status;

    const uint8_t *text = rx_view_at(&j->input->view, at);
    size_t size = (size_t)(reader->line - at);
    rx_line_capturer capturer;
    uint32_t found = make_capturer(j, &capturer) ? rx_guess_at_record(&capturer, text, size) : 0;
    uint32_t rule = RX_GUESSED_RULE;
    if (found == 0)
        status = rx_recognize(j->scanner->recognizer, &reader->tables, text,
                              j->scanner->record_starts ? rx_without_line_end(text, size) : size, 0,
                              &rule);
    j->counts->of[RELEX_ENGINE_RECOGNIZER] += found == 0 ? size : 0;
    if (status != RELEX_OK || !rx_batch_reserve(j->batch, 1))
        return status != RELEX_OK ? status : RELEX_ERROR_MEMORY;
    deliver(j, rule, found, (uint32_t)(at - j->batch->origin.offset), size);
    move_on(j, reader->line);
    return RELEX_OK;
}

static void refresh_tables(rx_record_reader *reader, const relex_scanner *scanner)
{
    uint64_t bytes = reader->unreported_bytes >= REPORT_BYTES ? reader->unreported_bytes : 0;
    reader->unreported_bytes -= bytes;
    rx_recognizer_refresh(scanner->recognizer, &reader->tables, bytes);
    if (scanner->record_starts)
        rx_recognizer_refresh(scanner->record_starts, &reader->start_tables, bytes);
}

relex_status rx_read_records(const rx_record_job *j, uint64_t goal, uint64_t until)
{
    if (j->batch->count == 0)
        j->batch->bounds.count = 0;
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && j->place->at < goal) {
        uint64_t from = j->place->at;
        refresh_tables(j->reader, j->scanner);
        if (!j->scanner->record_starts && !(j->reader->resumes && j->reader->from == from))
            status = read_block(j, until);
        if (status == RELEX_OK && j->place->at == from)
            status = read_one(j);
    }
    return status;
}

void rx_record_reader_forget(rx_record_reader *reader)
{
    reader->resumes = false;
}

void rx_record_reader_free(rx_record_reader *reader)
{
    rx_record_tables_release(reader->tables);
    rx_record_tables_release(reader->start_tables);
    *reader = (rx_record_reader){0};
}
