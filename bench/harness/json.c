/* relex writes JSON through librelex-logs. Each pass gets a scanner that has seen no input, as the
 * command has, so that states and native code are made within the timed pass. The scanners are
 * compiled beforehand, as PCRE2's patterns are. */
#include "entrants.h"

#include <errno.h>
#include <relex/logs.h>
#include <stdlib.h>
#include <string.h>

typedef struct writer {
    relex_parser_options *options;
    size_t count, used;
    relex_scanner *scanners[];
} writer;

static bool drop_text(void *context, const char *text, size_t size)
{
    (void)context;
    (void)text;
    (void)size;
    return true;
}

static const char *write_batch(void *parser, const relex_batch *batch, tally *tally)
{
    tally_batch(NULL, batch, tally);
    return relex_parser_work(parser, 0, batch) && relex_parser_commit(parser, 0, batch)
               ? NULL
               : relex_status_text(relex_parser_end_input(parser, NULL));
}

static const char *run_writer(void *state, const input *input, tally *tally)
{
    writer *self = state;
    const relex_scanner *scanner = self->scanners[self->used++ % self->count];
    relex_stream *stream = NULL;
    relex_parser *parser = NULL;
    relex_status status = relex_stream_new(scanner, &stream);
    if (status == RELEX_OK)
        status = relex_parser_new(self->options, scanner, drop_text, NULL, &parser, NULL);
    const char *failure = status == RELEX_OK ? NULL : relex_status_text(status);
    if (!failure) {
        relex_scanner_expect(scanner, input->size);
        relex_stream_set(stream, RELEX_SETTING_CAPTURES, 1);
        failure = scan_batches(stream, input, write_batch, parser, tally) ? "a scan failed" : NULL;
    }
    if (!failure && (status = relex_parser_end_input(parser, NULL)) != RELEX_OK)
        failure = relex_status_text(status);
    relex_parser_free(parser);
    relex_stream_free(stream);
    return failure;
}

static void release_writer(void *state)
{
    writer *self = state;
    for (size_t i = 0; i < self->count; i++)
        relex_scanner_release(self->scanners[i]);
    relex_parser_options_free(self->options);
    free(self);
}

const char *enter_relex_json(runner *runner, entry *entry)
{
    size_t passes = entry->rounds + 1; /* with the one that is checked */
    writer *self = calloc(1, sizeof *self + passes * sizeof(relex_scanner *));
    if (!self)
        return strerror(ENOMEM);
    self->options = relex_parser_options_new(NULL);
    const char *failure = self->options ? NULL : strerror(ENOMEM);
    while (!failure && self->count < passes)
        failure = compile_entry(entry, &self->scanners[self->count++]);
    if (failure)
        release_writer(self);
    else
        *runner = (struct runner){.run = run_writer, .release = release_writer, .state = self};
    return failure;
}

const char *enter_relex_matches_json(runner *runner, entry *entry)
{
    const char *failure = enter_relex_json(runner, entry);
    if (!failure)
        relex_parser_options_set(((writer *)runner->state)->options, RELEX_PARSER_DROP_UNMATCHED,
                                 1);
    return failure;
}
