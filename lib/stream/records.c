#include "stream/records.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_BLOCK_BYTES = 1 << 10 };

typedef rx_record_job job;

/* Lists a record in a row of the batch. `size` takes in its line end. */
static inline void list_record(const job *j, size_t row, uint32_t start, size_t size)
{
    relex_batch *batch = j->batch;
    size_t kept =
        j->keeps_line_ends ? size : rx_record_at(j->scanner, batch->text + start, size).size;
    batch->starts[row] = start;
    batch->ends[row] = start + (uint32_t)kept;
}

/* Appends the record that is listed in this row, unless its rule is dropped. */
static inline void deliver(const job *j, uint32_t rule, size_t row)
{
    relex_batch *batch = j->batch;
    size_t to = batch->count;
    batch->rules[to] = rule;
    batch->count += j->scanner->kinds.deliver[rule];
    if (row == to)
        return;
    batch->starts[to] = batch->starts[row];
    batch->ends[to] = batch->ends[row];
    if ((batch->located[to] = batch->located[row]))
        rx_cells_move_row(&batch->cells, row, to, 2 * j->scanner->kinds.rules[rule].capture_count);
}

static void move_on(const job *j, uint64_t to)
{
    rx_place_move(j->place, to, to, j->batch->origin.offset, j->batch->text);
}

static rx_match_job match_job(const job *j)
{
    return (rx_match_job){&j->reader->matcher, j->scanner, j->counts};
}

/* Keeps the captures that the backtracker has found, for the record that is listed in this row. */
static void keep_bounds(const job *j, const rx_record *record, size_t row)
{
    relex_batch *batch = j->batch;
    uint32_t tag_count = 2 * j->scanner->kinds.rules[record->rule].capture_count;
    if (!record->bounds || j->keeps_line_ends || !j->scanner->kinds.deliver[record->rule])
        return;
    size_t rows = RX_MAX(batch->located_count, row + 1);
    if (!rx_cells_reserve(&batch->cells, rows, tag_count, rows))
        return;
    rx_batch_extend_located(batch, rows);
    rx_cells_put_row(&batch->cells, row, record->bounds, tag_count, batch->starts[row]);
    batch->located[row] = RX_LOCATED_BY_MATCHER;
}

/* ---- Many lines at once ---- */

/* What is known of the lines of a block. */
typedef struct rx_block_rules {
    uint32_t rule[RX_MOST_LINES];   /* or 0 */
    uint32_t failed[RX_MOST_LINES]; /* how many first rules do not match it; ALL_TRIED once known */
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
    const uint32_t *located = j->batch->located + j->batch->count;
    uint32_t open_count = 0;
    for (uint32_t line = 0; line < lines.count; line++) {
        known->rule[line] = RX_GUESSED_RULE;
        known->failed[line] = ALL_TRIED;
        known->open[open_count] = (uint16_t)line;
        open_count += located[line] == 0;
    }
    for (const uint16_t *line = known->open; line < known->open + open_count; line++)
        j->counts->of[RELEX_ENGINE_RECOGNIZER] += lines.starts[*line + 1] - lines.starts[*line];
    if (open_count == 0)
        return false;
    for (uint32_t i = 0; open_count > 0 && i < j->reader->matcher.tables->count; i++) {
        const rx_record_stage *stage = &j->reader->matcher.tables->stages[i];
        rx_lines_judge(j->workspace->line_block, &stage->table->dfa, text, known->open, open_count);
        open_count = note_verdicts(known, open_count, lines.verdicts, stage->rules_before);
    }
    return true;
}

/* Matches the lines that the tables could not settle. A failure leaves only the lines before it. */
static relex_status finish_block(const job *j, const uint8_t *text, rx_judged_lines *lines)
{
    rx_block_rules *known = j->workspace->block_rules;
    rx_matcher *matcher = &j->reader->matcher;
    const bool has_unsettled = matcher->tables->unsettled_count > 0;
    uint64_t known_bytes = lines->starts[lines->count];
    for (uint32_t line = 0; line < lines->count; line++) {
        bool is_judged = known->failed[line] == ALL_TRIED;
        if (is_judged && (!has_unsettled || j->batch->located[j->batch->count + line]))
            continue;
        size_t size = lines->starts[line + 1] - lines->starts[line];
        rx_record record = rx_record_at(j->scanner, text + lines->starts[line], size);
        record.rule = known->rule[line];
        known_bytes -= is_judged ? 0 : size;
        relex_status status = is_judged
                                  ? rx_match_unsettled(match_job(j), &record)
                                  : rx_match_by_states(match_job(j), &record, known->failed[line]);
        if (status != RELEX_OK) {
            lines->count = line;
            return status;
        }
        known->rule[line] = record.rule;
        keep_bounds(j, &record, j->batch->count + line);
    }
    matcher->report.known_bytes += known_bytes;
    return RELEX_OK;
}

/* As list_record for each line of a block, which all end in a newline. */
static void list_lines(const job *j, uint32_t base, rx_judged_lines lines)
{
    const uint8_t *text = j->batch->text;
    uint32_t *restrict starts = j->batch->starts + j->batch->count;
    uint32_t *restrict ends = j->batch->ends + j->batch->count;
    for (size_t line = 0; line < lines.count; line++) {
        starts[line] = base + lines.starts[line];
        ends[line] = base + lines.starts[line + 1];
    }
    for (size_t line = 0, count = j->keeps_line_ends ? 0 : lines.count; line < count; line++) {
        uint32_t newline = ends[line] - 1;
        ends[line] = newline - (newline > starts[line] && text[newline - 1] == '\r');
    }
}

/* Delivers the lines of a block if traces or a guess have found them all, as they mostly do. */
static bool deliver_if_all_located(const job *j, uint32_t count)
{
    relex_batch *batch = j->batch;
    const uint32_t *restrict located = batch->located + batch->count;
    uint32_t *restrict rules = batch->rules + batch->count;
    uint32_t open = !j->scanner->kinds.deliver[RX_GUESSED_RULE];
    for (size_t line = 0; line < count; line++) {
        open |= located[line] == 0;
        rules[line] = RX_GUESSED_RULE;
    }
    batch->count += open ? 0 : count;
    return !open;
}

/* Reads as many whole lines as the line kernel takes at once, which may be none. */
static relex_status read_block(const job *j, uint64_t until)
{
    uint64_t at = j->place->at;
    uint64_t readable = RX_MIN(RX_MIN(j->input->view.to - at, j->most_bytes), 2 * RX_BLOCK);
    if (RX_MIN(until - at, readable) < LEAST_BLOCK_BYTES)
        return RELEX_OK;
    rx_workspace *room = j->workspace;
    if (!rx_workspace_has_line_block(room, j->scanner) ||
        (!room->block_rules && !(room->block_rules = malloc(sizeof *room->block_rules))))
        return RELEX_ERROR_MEMORY;
    const uint8_t *text = rx_view_at(&j->input->view, at);
    uint32_t size = (uint32_t)RX_MIN(until - at, readable - RX_ABREAST_REACH);
    rx_judged_lines lines = rx_lines_split(room->line_block, text, size, (uint32_t)readable);
    if (!rx_batch_reserve(j->batch, lines.count))
        return RELEX_ERROR_MEMORY;

    relex_batch *batch = j->batch;
    size_t first_row = batch->count;
    list_lines(j, (uint32_t)(at - batch->origin.offset), lines);
    rx_batch_extend_located(batch, first_row + lines.count);
    bool fits = j->keeps_line_ends ||
                rx_locate_lines(&room->locator, batch, lines.count, j->wants_captures);
    relex_status status = RELEX_OK;
    if (!deliver_if_all_located(j, lines.count)) {
        if (judge_block(j, text, lines))
            status = finish_block(j, text, &lines);
        for (uint32_t line = 0; line < lines.count; line++)
            deliver(j, room->block_rules->rule[line], first_row + line);
    }
    batch->located_count = batch->count;
    move_on(j, at + lines.starts[lines.count]);
    return fits ? status : RELEX_ERROR_MEMORY;
}

/* ---- One record at a time ---- */

typedef relex_status match_fn(rx_match_job job, rx_record *record);

/* Matches the record that stands where scanning does, and delivers it. `match` is NULL if it has
 * been ruled out. */
static relex_status take_record(const job *j, rx_record *record, size_t size, match_fn *match)
{
    relex_batch *batch = j->batch;
    if (!rx_batch_reserve(batch, 1))
        return RELEX_ERROR_MEMORY;
    list_record(j, batch->count, (uint32_t)(j->place->at - batch->origin.offset), size);
    relex_status status = RELEX_OK;
    if (match && j->workspace && !j->keeps_line_ends &&
        rx_locate_record(&j->workspace->locator, batch))
        record->rule = RX_GUESSED_RULE;
    else if (match)
        status = match(match_job(j), record);
    if (status == RELEX_OK) {
        keep_bounds(j, record, batch->count);
        deliver(j, record->rule, batch->count);
    }
    batch->located_count = RX_MIN(batch->located_count, batch->count);
    if (status != RELEX_OK)
        return status;
    move_on(j, j->place->at + size);
    return RELEX_OK;
}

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
            status =
                rx_recognize(starts, &reader->start_tables,
                             &(rx_reading_job){.text = rx_view_at(&j->input->view, reader->line),
                                               .size = (size_t)(end - reader->line)},
                             &starts_record);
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

    size_t size = (size_t)(reader->line - at);
    rx_record record = rx_record_at(j->scanner, rx_view_at(&j->input->view, at), size);
    reader->unreported_bytes += size;
    return take_record(j, &record, size,
                       rx_matcher_admits(match_job(j), &record) ? rx_match_lone : NULL);
}

/* ---- Lines one after another ---- */

/* Delivers as unmatched the whole lines that take so many bytes. A long stretch is split by
 * vectors, all but its last line or so. */
static relex_status pass_lines(const job *j, const uint8_t *text, size_t size)
{
    relex_batch *batch = j->batch;
    uint32_t base = (uint32_t)(j->place->at - batch->origin.offset);
    size_t at = 0;
    if (j->scanner->kinds.deliver[0] && size >= LEAST_BLOCK_BYTES &&
        rx_workspace_has_line_block(j->workspace, j->scanner)) {
        rx_judged_lines lines =
            rx_lines_split(j->workspace->line_block, text, (uint32_t)size, (uint32_t)size);
        if (!rx_batch_reserve(batch, lines.count))
            return RELEX_ERROR_MEMORY;
        list_lines(j, base, lines);
        memset(batch->rules + batch->count, 0, lines.count * sizeof *batch->rules);
        batch->count += lines.count;
        at = lines.starts[lines.count];
    }
    for (size_t end; j->scanner->kinds.deliver[0] && at < size; at = end) {
        end = (size_t)((const uint8_t *)memchr(text + at, '\n', size - at) - text) + 1;
        if (!rx_batch_reserve(j->batch, 1))
            return RELEX_ERROR_MEMORY;
        list_record(j, j->batch->count, base + (uint32_t)at, end - at);
        deliver(j, 0, j->batch->count);
    }
    move_on(j, j->place->at + size);
    return RELEX_OK;
}

/* Reads the whole lines of at most a block, which may be none. With keys, it looks for the ends of
 * only those lines that hold one, or that are delivered. Without, all go to the backtracker. */
static relex_status search_block(const job *j, const rx_literal_set *keys, uint64_t until)
{
    const uint8_t *text = rx_view_at(&j->input->view, j->place->at);
    uint64_t most = RX_MIN(RX_MIN(until, j->input->view.to) - j->place->at, j->most_bytes);
    const uint8_t *last = memrchr(text, '\n', (size_t)RX_MIN(most, RX_BLOCK));
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && last && text <= last) {
        size_t left = (size_t)(last - text) + 1;
        size_t key = keys ? rx_literal_set_find(keys, text, left) : 0;
        const uint8_t *newline = key > 0 ? memrchr(text, '\n', key) : NULL;
        size_t before = newline ? (size_t)(newline - text) + 1 : 0;
        status = pass_lines(j, text, before);
        j->counts->of[RELEX_ENGINE_FILTER] += before;
        text += before;
        if (status != RELEX_OK || key == left)
            break;
        size_t size = (size_t)((const uint8_t *)memchr(text, '\n', left - before) - text) + 1;
        rx_record record = rx_record_at(j->scanner, text, size);
        record.has_key = keys == j->scanner->filter->keys;
        status = take_record(j, &record, size, keys ? rx_match_lone : rx_match_by_backtracking);
        text += size;
    }
    return status;
}

/* ---- Driving ---- */

static void refresh_tables(const job *j)
{
    rx_record_reader *reader = j->reader;
    rx_recognizer *starts = j->scanner->record_starts;
    rx_matcher_refresh(match_job(j));
    if (starts && reader->unreported_bytes >= RX_REPORT_BYTES) {
        rx_recognizer_report(starts, (rx_record_report){.known_bytes = reader->unreported_bytes});
        reader->unreported_bytes = 0;
    }
    if (starts)
        rx_recognizer_refresh(starts, &reader->start_tables);
}

/* Reads a block in the way that the policy picks, or nothing if too little is at hand. A block that
 * is timed has its captures found at once, since some ways leave those for later. */
static relex_status read_lines(const job *j, uint64_t until)
{
    uint64_t from = j->place->at;
    if (RX_MIN(until, j->input->view.to) - from < LEAST_BLOCK_BYTES)
        return RELEX_OK;
    rx_matcher *matcher = &j->reader->matcher;
    rx_record_offer offer = rx_matcher_offer(match_job(j));
    rx_way_choice choice = rx_policy_pick_way(&matcher->timings, offer);
    until = from + RX_MIN(until - from, choice.most_bytes);
    uint64_t ruled_out = j->counts->of[RELEX_ENGINE_FILTER];
    uint64_t missed = matcher->report.missed_bytes;
    uint64_t began = choice.is_timed ? rx_clock_ns() : 0;
    const rx_literal_set *keys =
        choice.way >= RX_WAY_KEYS ? &j->scanner->filter->keys[choice.way - RX_WAY_KEYS] : NULL;
    relex_status status =
        choice.way == RX_WAY_TABLES ? read_block(j, until) : search_block(j, keys, until);
    if (status == RELEX_OK && choice.is_timed && j->wants_captures && !j->keeps_line_ends)
        status = rx_locate_so_far(&j->workspace->locator, j->batch);
    rx_way_result result = {
        j->place->at - from, choice.is_timed ? rx_clock_ns() - began : 0,
        keys ? RX_MIN(j->counts->of[RELEX_ENGINE_FILTER] - ruled_out, j->place->at - from) : 0,
        matcher->report.missed_bytes - missed};
    rx_policy_record_way(&matcher->timings, &matcher->costs, offer, choice, result);
    return status;
}

relex_status rx_read_records(const rx_record_job *j, uint64_t goal, uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && j->place->at < goal) {
        uint64_t from = j->place->at;
        refresh_tables(j);
        if (!j->scanner->record_starts && !(j->reader->resumes && j->reader->from == from))
            status = read_lines(j, until);
        if (status == RELEX_OK && j->place->at == from)
            status = read_one(j);
    }
    rx_backtracker_trim(&j->reader->matcher.backtracker);
    return status;
}

void rx_record_reader_forget(rx_record_reader *reader)
{
    reader->resumes = false;
}

void rx_record_reader_free(rx_record_reader *reader)
{
    rx_matcher_free(&reader->matcher);
    rx_record_tables_release(reader->start_tables);
    *reader = (rx_record_reader){0};
}
