/* A record is written in one of two ways, which give the same bytes.
 *
 * Any token can be written by itself, with its numbers converted and its text escaped. But most
 * come in runs: neighbours on one line, with no byte to escape, whose offsets and columns differ
 * only in their last digits. All that is settled once for a run, and each of its records is then a
 * few copies of fixed size. */
#include "commands/scan/records.h"

#include "base.h"
#include "logs/write/csv.h"
#include "support/decimal.h"

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

/* Room for a record's numbers, keys and punctuation. */
enum { RECORD_FRAME = 160 };

/* The text format pads LINE:COLUMN to this width. */
enum { POSITION_WIDTH = 8 };

/* A batch's columns, fetched once. */
typedef struct token_columns {
    size_t count;
    const uint32_t *rules, *starts, *ends;
    const char *text, *text_end;
    uint64_t offset;
} token_columns;

static inline token_columns columns_of(const relex_batch *batch)
{
    token_columns tokens = {.count = relex_batch_count(batch),
                            .rules = relex_batch_rules(batch),
                            .starts = relex_batch_starts(batch),
                            .ends = relex_batch_ends(batch),
                            .text = relex_batch_text(batch),
                            .offset = relex_batch_offset(batch)};
    tokens.text_end = tokens.text + tokens.ends[tokens.count - 1];
    return tokens;
}

static inline char *reserve(rx_text *text, size_t more)
{
    char *out = rx_text_reserve(text, more);
    return out ? out : allocated(NULL);
}

void record_layout_init(record_layout *self, output_format format, bool names_file)
{
    *self = (record_layout){.format = format, .names_file = names_file};
    for (size_t column = 0; column < COLUMN_ENDINGS; column++) {
        char text[2 * sizeof(column_ending)];
        memset(text, ' ', sizeof text);
        char *end = rx_put_four_digits(text, column);
        if (format == FORMAT_JSONL)
            end = RX_PUT_LITERAL(end, ",\"text\":\"");
        else
            *end++ = format == FORMAT_TSV ? '\t' : ' ';
        const char *digits = text + 1 + (column < 100) + (column < 10);
        memcpy(self->bare[column].text, digits, sizeof self->bare->text);
        self->bare[column].size = (uint8_t)(end - digits);
        memcpy(self->zero_padded[column].text, text + 1, sizeof self->bare->text);
        self->zero_padded[column].size = (uint8_t)(end - (text + 1));
    }
}

/* ---- One token by itself ------------------------------------------------------------------- */

/* The parts of one record. */
typedef struct record {
    const rx_text *label, *file;
    uint64_t offset, line, column;
    const char *text, *readable_end;
    size_t size;
    rx_odometer offsets, lines;
    scan_worker *worker;
} record;

static inline char *put_token_text(char *out, const record *token)
{
    return rx_put_escaped(out, &token->worker->escaper, token->text, token->size,
                          token->readable_end);
}

/* [FILE:]LINE:COLUMN KIND "TEXT" */
static inline char *put_text_record(char *out, record *token)
{
    char *position = rx_put_text(out, token->file);
    memset(position, ' ', POSITION_WIDTH + 1);
    out = rx_put_odometer(position, &token->lines, token->line);
    out = rx_put_decimal(RX_PUT_LITERAL(out, ":"), token->column);
    memset(out, ' ', POSITION_WIDTH);
    out = out < position + POSITION_WIDTH ? position + POSITION_WIDTH : out + 1;
    out = put_token_text(rx_put_text(out, token->label), token);
    return RX_PUT_LITERAL(out, "\"\n");
}

static inline char *put_tsv_record(char *out, record *token)
{
    out = rx_put_odometer(rx_put_text(out, token->label), &token->offsets, token->offset);
    out = rx_put_odometer(RX_PUT_LITERAL(out, "\t"), &token->lines, token->line);
    out = rx_put_decimal(RX_PUT_LITERAL(out, "\t"), token->column);
    out = put_token_text(RX_PUT_LITERAL(out, "\t"), token);
    return rx_put_text(out, token->file);
}

static inline char *put_csv_record(char *out, record *token)
{
    out = RX_PUT_LITERAL(rx_put_text(out, token->label), ",");
    out = rx_put_odometer(out, &token->offsets, token->offset);
    out = rx_put_odometer(RX_PUT_LITERAL(out, ","), &token->lines, token->line);
    out = rx_put_decimal(RX_PUT_LITERAL(out, ","), token->column);
    out = rx_put_csv(RX_PUT_LITERAL(out, ","), token->text, token->size, token->readable_end,
                     &token->worker->guarded_cells);
    return rx_put_text(out, token->file);
}

static inline char *put_json_record(char *out, record *token)
{
    out = rx_put_odometer(rx_put_text(out, token->label), &token->offsets, token->offset);
    out = rx_put_odometer(RX_PUT_LITERAL(out, ",\"line\":"), &token->lines, token->line);
    out = rx_put_decimal(RX_PUT_LITERAL(out, ",\"column\":"), token->column);
    out = put_token_text(RX_PUT_LITERAL(out, ",\"text\":\""), token);
    return rx_put_text(out, token->file);
}

ALWAYS_INLINE char *put_record(char *out, record *token, output_format format)
{
    switch (format) {
    case FORMAT_JSONL: return put_json_record(out, token);
    case FORMAT_CSV: return put_csv_record(out, token);
    case FORMAT_TSV: return put_tsv_record(out, token);
    default: return put_text_record(out, token);
    }
}

/* ---- A run of tokens ----------------------------------------------------------------------- */

/* Fewer tokens do not repay setting up a run. */
enum { SHORTEST_RUN = 3 };

/* How far the search for a byte to escape, and the copy of a token, may read past a run. */
enum { READ_AHEAD = RX_MASK_BYTES };

/* One store, which is enough for most tokens. */
enum { SMALL_PIECE = 16 };

typedef struct token_run {
    size_t first_start, last_end; /* in the batch's text: it holds the tokens between them */
    /* Add a token's start to these for the last digits of its offset and of its column. */
    size_t offset_shift, column_shift;
    const column_ending *endings;
    size_t position_size;
    char position[RECORD_FRAME]; /* what stands between the offset and the column's ending */
} token_run;

/* What a run copies at once of a label or a position. A longer position makes no run. */
static inline size_t piece_size(output_format format)
{
    return format == FORMAT_JSONL ? RX_SHORT_TEXT : SMALL_PIECE;
}

/* Where a run that begins with `first` must end. A newline is among the bytes that end it. */
static inline size_t find_run_end(const token_columns *tokens, const record *first)
{
    size_t start = (size_t)(first->text - tokens->text);
    size_t readable = (size_t)(tokens->text_end - tokens->text);
    if (first->offset < RX_ODOMETER_TURN || start + READ_AHEAD > readable)
        return 0;
    size_t end = RX_MIN(start + RX_ODOMETER_TURN - 1 - first->offset % RX_ODOMETER_TURN,
                        start + COLUMN_ENDINGS - 1 - first->column % COLUMN_ENDINGS);
    end = RX_MIN(end, readable - READ_AHEAD);
    for (size_t at = start; at < end; at += READ_AHEAD) {
        uint64_t unusual = rx_bytes_passing(tokens->text + at, READ_AHEAD, rx_may_need_escape);
        if (unusual)
            return RX_MIN(end, at + (size_t)__builtin_ctzll(unusual));
    }
    return end;
}

ALWAYS_INLINE void begin_run(token_run *run, const record_layout *layout, record *first,
                             output_format format)
{
    char *out = run->position;
    if (format != FORMAT_TEXT) {
        if (first->offset - first->offsets.base >= RX_ODOMETER_TURN)
            rx_odometer_turn(&first->offsets, first->offset);
        run->offset_shift = first->offset - first->offsets.base - run->first_start;
        out =
            format == FORMAT_JSONL ? RX_PUT_LITERAL(out, ",\"line\":") : RX_PUT_LITERAL(out, "\t");
    }
    out = rx_put_odometer(out, &first->lines, first->line);
    if (format == FORMAT_JSONL)
        out = RX_PUT_LITERAL(out, ",\"column\":");
    else
        *out++ = format == FORMAT_TSV ? '\t' : ':';
    run->endings = layout->bare;
    if (first->column >= COLUMN_ENDINGS) {
        out = rx_put_decimal(out, first->column / COLUMN_ENDINGS);
        run->endings = layout->zero_padded;
    }
    run->position_size = (size_t)(out - run->position);
    run->column_shift = first->column % COLUMN_ENDINGS - run->first_start;
}

/* Copies whole pieces, so it reads and writes past the end. It calls nothing, which leaves the
 * registers to the loop around it. */
ALWAYS_INLINE char *put_pieces(char *out, const char *bytes, size_t size, size_t piece)
{
    memcpy(out, bytes, piece);
    if (__builtin_expect(size > piece, false))
        for (size_t at = piece; at < size; at += RX_SHORT_TEXT)
            memcpy(out + at, bytes + at, RX_SHORT_TEXT);
    return out + size;
}

/* Adds tokens from `index` on, until the run ends or the room does; returns the first one left.
 * The batch's last token is in no run, so the count needs no check. */
ALWAYS_INLINE size_t add_run(rx_text *output, const token_run *run, const token_columns *batch,
                             const rx_text *labels, const record *first, size_t index,
                             output_format format, bool names_file)
{
    /* Copies, since the compiler must assume that a store of bytes changes anything else. */
    const token_columns tokens = *batch;
    const rx_text file = *first->file;
    const rx_odometer offsets = first->offsets;
    const size_t last_end = run->last_end, position_size = run->position_size;
    const size_t offset_shift = run->offset_shift, column_shift = run->column_shift;
    const column_ending *endings = run->endings;
    const size_t padded_size = POSITION_WIDTH - RX_MIN(position_size, POSITION_WIDTH);
    const size_t piece = piece_size(format);
    char position[RX_SHORT_TEXT];
    memcpy(position, run->position, sizeof position);

    size_t longest = RECORD_FRAME + COLUMN_ENDINGS + file.size; /* but for the label */
    char *out = reserve(output, longest + first->label->size);
    uintptr_t limit = (uintptr_t)rx_text_limit(output) - longest;
    for (; tokens.ends[index] <= last_end; index++) {
        const rx_text label = labels[tokens.rules[index]];
        size_t start = tokens.starts[index], size = tokens.ends[index] - start;
        if ((uintptr_t)out + label.size > limit)
            break;
        const column_ending *column = &endings[start + column_shift];
        size_t column_size = column->size;
        if (format == FORMAT_TEXT) {
            out = names_file ? put_pieces(out, file.data, file.size, RX_SHORT_TEXT) : out;
            memcpy(out, position, piece);
            memcpy(out + position_size, column, POSITION_WIDTH);
            out += position_size + RX_MAX(column_size, padded_size);
            out = put_pieces(out, label.data, label.size, piece);
            out = RX_PUT_LITERAL(put_pieces(out, tokens.text + start, size, SMALL_PIECE), "\"\n");
            continue;
        }
        out = put_pieces(out, label.data, label.size, piece);
        memcpy(out, offsets.leading, sizeof offsets.leading);
        out = rx_put_four_digits(out + offsets.size, start + offset_shift);
        memcpy(out, position, piece);
        memcpy(out + position_size, column, sizeof *column);
        out = put_pieces(out + position_size + column_size, tokens.text + start, size, SMALL_PIECE);
        if (names_file)
            out = put_pieces(out, file.data, file.size, RX_SHORT_TEXT);
        else /* with the NUL, for a single store */
            out = format == FORMAT_JSONL ? rx_put_bytes(out, "\"}\n", 4) - 1
                                         : RX_PUT_LITERAL(out, "\n");
    }
    rx_text_commit(output, out);
    return index;
}

/* ---- A batch ------------------------------------------------------------------------------- */

/* A run needs one position, so to count lines here costs less than relex_batch_lines. */
typedef struct line_cursor {
    uint64_t number, column_shift; /* add a token's start to the shift for its column */
    uint64_t end;                  /* where the next line starts, or UINT64_MAX */
} line_cursor;

static inline uint64_t end_of_line(const token_columns *tokens, size_t from)
{
    size_t last_start = tokens->starts[tokens->count - 1];
    const char *newline = memchr(tokens->text + from, '\n', last_start - from);
    return newline ? (uint64_t)(newline - tokens->text) + 1 : UINT64_MAX;
}

static line_cursor first_line(const relex_batch *batch, const token_columns *tokens)
{
    relex_token first = relex_batch_token(batch, 0);
    size_t start = tokens->starts[0];
    return (line_cursor){first.line, first.column - start, end_of_line(tokens, start)};
}

static inline void move_to_line_of(line_cursor *line, const token_columns *tokens, size_t start)
{
    while (start >= line->end)
        *line = (line_cursor){line->number + 1, 1 - line->end, end_of_line(tokens, line->end)};
}

/* Inlined with a constant `format`, it gives each format a loop of its own. */
ALWAYS_INLINE void add_tokens(scan_worker *worker, const record_layout *layout,
                              const relex_batch *batch, output_format format)
{
    const token_columns tokens = columns_of(batch);
    rx_text *output = &worker->out;
    const rx_text *labels = worker->labels;
    line_cursor line = first_line(batch, &tokens);
    const rx_text file = layout->file;
    record token = {.file = &file, .readable_end = tokens.text_end, .worker = worker};
    token_run run = {0};
    for (size_t i = 0; i < tokens.count;) {
        token.label = &labels[tokens.rules[i]];
        token.offset = tokens.offset + tokens.starts[i];
        move_to_line_of(&line, &tokens, tokens.starts[i]);
        token.line = line.number;
        token.column = line.column_shift + tokens.starts[i];
        token.text = tokens.text + tokens.starts[i];
        token.size = tokens.ends[i] - tokens.starts[i];
        size_t ahead = i + SHORTEST_RUN - 1;
        if (format != FORMAT_CSV && ahead < tokens.count && tokens.ends[ahead] < line.end &&
            tokens.starts[i] >= run.last_end) {
            run.first_start = tokens.starts[i];
            run.last_end = find_run_end(&tokens, &token);
            if (RX_MAX(tokens.ends[i], tokens.ends[ahead]) < run.last_end) {
                begin_run(&run, layout, &token, format);
                if (run.position_size <= piece_size(format)) {
                    i = layout->names_file
                            ? add_run(output, &run, &tokens, labels, &token, i, format, true)
                            : add_run(output, &run, &tokens, labels, &token, i, format, false);
                    continue;
                }
            }
        }
        char *out = reserve(output, RECORD_FRAME + file.size + token.label->size +
                                        RX_ESCAPE_GROWTH * token.size);
        rx_text_commit(output, put_record(out, &token, format));
        i++;
    }
}

static void add_spans(rx_text *text, const relex_batch *batch)
{
    const token_columns tokens = columns_of(batch);
    rx_odometer offsets = {0};
    char *out = reserve(text, tokens.count * 3 * (RX_MAX_DECIMAL_DIGITS + 1));
    for (size_t i = 0; i < tokens.count; i++) {
        out = rx_put_decimal(out, tokens.rules[i]);
        out =
            rx_put_odometer(RX_PUT_LITERAL(out, "\t"), &offsets, tokens.offset + tokens.starts[i]);
        out = rx_put_decimal(RX_PUT_LITERAL(out, "\t"), tokens.ends[i] - tokens.starts[i]);
        out = RX_PUT_LITERAL(out, "\n");
    }
    rx_text_commit(text, out);
}

void add_records(scan_worker *worker, const record_layout *layout, const relex_batch *batch)
{
    switch (layout->format) {
    case FORMAT_JSONL: add_tokens(worker, layout, batch, FORMAT_JSONL); break;
    case FORMAT_TSV: add_tokens(worker, layout, batch, FORMAT_TSV); break;
    case FORMAT_CSV: add_tokens(worker, layout, batch, FORMAT_CSV); break;
    case FORMAT_TEXT: add_tokens(worker, layout, batch, FORMAT_TEXT); break;
    default: add_spans(&worker->out, batch); break;
    }
}
