#include "logs/parser/compiled.h"

#include "logs/parser/draft_forms.h"
#include "logs/write/csv.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    LEAST_SAMPLE_ROWS = 32,

    /* The forms are drafted anew once so many rows were left, four times as many each time, and
     * they are this share of those that were written. */
    LEFT_BEFORE_REDRAFT = 1 << 20,
    LEFT_SHARE = 8,
    MOST_REDRAFT_DOUBLINGS = 10,

    ROOM = 64 << 10, /* for one call of the writer */

    /* A call that takes fewer rows costs more than it gains. */
    PAYING_ROWS = 3,
    LONGEST_PAUSE = 1024
};

/* It counts its references, since threads may still use one that has been replaced. */
typedef struct rx_shared_writer {
    atomic_size_t references;
    relex_writer *code;
    const relex_scanner *scanner; /* which that keeps alive */
} rx_shared_writer;

struct rx_writer_source {
    pthread_mutex_t lock;
    rx_shared_writer *newest;
    unsigned redrafts;
    uint64_t rows_written, rows_left;
};

/* Either may be NULL. */
static void replace(rx_shared_writer **held, rx_shared_writer *writer)
{
    if (writer)
        writer->references++;
    if (*held && --(*held)->references == 0) {
        relex_writer_free((*held)->code);
        free(*held);
    }
    *held = writer;
}

rx_writer_source *rx_writer_source_new(const relex_parser *parser)
{
    int64_t format = parser->option[RELEX_PARSER_FORMAT];
    bool has_forms =
        format == RELEX_FORMAT_JSONL || format == RELEX_FORMAT_CSV || format == RELEX_FORMAT_TSV;
    bool changes_records = parser->option[RELEX_PARSER_JOIN_PARTIAL] || parser->times.is_wanted ||
                           parser->comparisons.count > 0 ||
                           parser->workers[0].second_parses.count > 0;
    bool columns_vary = parser->columns.list.count > 0 &&
                        (parser->columns.has_inner || parser->columns.file != RELEX_NOT_FOUND);
    if (!has_forms || parser->row_writer || changes_records || columns_vary)
        return NULL;
    rx_writer_source *source = calloc(1, sizeof *source);
    if (source)
        pthread_mutex_init(&source->lock, NULL);
    return source;
}

void rx_writer_source_free(rx_writer_source *source)
{
    if (!source)
        return;
    replace(&source->newest, NULL);
    pthread_mutex_destroy(&source->lock);
    free(source);
}

void rx_compiled_use_free(rx_compiled_use *use)
{
    replace(&use->writer, NULL);
}

/* The engine's policy has judged whether native code pays, by compiling the traces. Without them
 * the writer would be a small part of the time. */
static bool is_draft_due(rx_writer_source *source, const relex_scanner *scanner)
{
    if (!source->newest || source->newest->scanner != scanner) {
        source->redrafts = 0;
        return relex_scanner_engine_bytes(scanner, RELEX_ENGINE_NATIVE_TRACES) > 0;
    }
    if (source->rows_left < (uint64_t)LEFT_BEFORE_REDRAFT
                                << RX_MIN(2 * source->redrafts, MOST_REDRAFT_DOUBLINGS))
        return false;
    bool has_drifted = source->rows_left > source->rows_written / LEFT_SHARE;
    source->redrafts += has_drifted;
    source->rows_left = source->rows_written = 0;
    return has_drifted;
}

static void order_writer(const relex_parser *parser, rx_worker *worker, rx_writer_source *source)
{
    rx_arena arena = {0};
    relex_form forms[RELEX_MOST_FORMS];
    const relex_scanner *scanner = worker->rows.layouts->scanner;
    size_t count = rx_draft_forms(parser, worker, &arena, forms);
    rx_shared_writer *writer = calloc(1, sizeof *writer);
    if (writer && relex_writer_new(scanner, forms, count, &writer->code) == RELEX_OK) {
        writer->scanner = scanner;
        replace(&source->newest, writer);
    } else {
        free(writer);
    }
    source->rows_left = source->rows_written = 0;
    rx_arena_free(&arena);
}

void rx_compiled_begin_batch(const relex_parser *parser, rx_worker *worker)
{
    rx_writer_source *source = parser->writer_source;
    rx_compiled_use *use = &worker->compiled;
    if (!source || worker->rows.count < LEAST_SAMPLE_ROWS ||
        pthread_mutex_trylock(&source->lock) != 0)
        return;
    source->rows_written += use->rows_written;
    source->rows_left += use->rows_left;
    use->rows_written = use->rows_left = 0;
    if (is_draft_due(source, worker->rows.layouts->scanner))
        order_writer(parser, worker, source);
    if (use->writer != source->newest)
        replace(&use->writer, source->newest);
    pthread_mutex_unlock(&source->lock);
}

static char *put_json(void *writer, char *out, const char *text, size_t size)
{
    return rx_put_escaped_in_general(out, &((rx_writer *)writer)->json, text, size,
                                     text + size + RX_VALUE_SLACK);
}

static char *put_csv(void *writer, char *out, const char *text, size_t size)
{
    return rx_put_csv(out, text, size, text + size + RX_VALUE_SLACK,
                      &((rx_writer *)writer)->guarded_cells);
}

size_t rx_compiled_write(const relex_parser *parser, rx_worker *worker, size_t *first, size_t last,
                         rx_text *out)
{
    rx_compiled_use *use = &worker->compiled;
    char *start = use->writer ? rx_text_reserve(out, ROOM) : NULL;
    if (!start)
        return last;
    rx_name ending = rx_ending_of_forms(parser);
    int64_t format = parser->option[RELEX_PARSER_FORMAT];
    relex_writing writing = {.batch = worker->rows.batch,
                             .columns = worker->rows.columns,
                             .row = *first,
                             .end_row = last,
                             .out = start,
                             .out_end = start + ROOM,
                             .ending = ending.text,
                             .ending_size = ending.size,
                             .put_value = format == RELEX_FORMAT_JSONL ? put_json
                                          : format == RELEX_FORMAT_CSV ? put_csv
                                                                       : NULL,
                             .context = &worker->writer};
    relex_writer_write(use->writer->code, &writing);
    rx_text_commit(out, writing.out);

    size_t taken = writing.row - *first;
    *first = writing.row;
    use->pause =
        taken >= PAYING_ROWS ? use->pause / 4 : RX_MIN(2 * use->pause + !taken, LONGEST_PAUSE);
    size_t left = RX_MIN(1 + use->pause, last - *first);
    use->rows_written += taken;
    use->rows_left += left;
    worker->block.counts[RELEX_COUNT_MATCHED] += taken;
    worker->block.counts[RELEX_COUNT_COMPILED] += taken;
    return *first + left;
}
