#include "commands/templates/patterns.h"

#include <stdlib.h>

#include "output.h"

typedef struct pattern {
    const log_template *source;
    buffer text;
    size_t wording; /* the bytes of the template that are not variable */
    bool is_put_back;
} pattern;

static int compare_patterns(const void *left, const void *right)
{
    const pattern *a = left;
    const pattern *b = right;
    if (a->is_put_back != b->is_put_back)
        return a->is_put_back ? 1 : -1;
    if (a->is_put_back && a->wording != b->wording)
        return a->wording > b->wording ? -1 : 1;
    return (a->source > b->source) - (a->source < b->source);
}

/* NULL if they are past a limit. */
static relex_scanner *compile(const pattern *all, size_t count)
{
    relex_patterns *patterns = allocated(relex_patterns_new());
    relex_options *options = allocated(relex_options_new());
    relex_spec *spec = NULL;
    relex_scanner *scanner = NULL;
    relex_status status = relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY);
    for (size_t i = 0; status == RELEX_OK && i < count; i++)
        status =
            relex_patterns_add(patterns, RELEX_DIALECT_GROK, all[i].text.bytes, all[i].text.size);
    if (status == RELEX_OK && relex_spec_parse_patterns(patterns, options, &spec, NULL) == RELEX_OK)
        relex_spec_compile(spec, &scanner, NULL);
    relex_spec_release(spec);
    relex_options_free(options);
    relex_patterns_free(patterns);
    return scanner;
}

/* Returns whether it put back any more patterns. */
static bool put_back_greedy(pattern *all, size_t count)
{
    relex_scanner *scanner = compile(all, count);
    relex_stream *stream = NULL;
    bool found = false;
    if (scanner)
        relex_stream_new(scanner, &stream);
    for (size_t i = 0; stream && i < count; i++) {
        const shaped_line *line = &all[i].source->first->line;
        relex_token record = {0};
        relex_stream_reset(stream);
        relex_stream_feed(stream, line->example, line->example_size);
        relex_stream_finish(stream);
        if (relex_stream_next(stream, &record) == RELEX_OK && record.rule > 0 && record.rule <= i) {
            found |= !all[record.rule - 1].is_put_back;
            all[record.rule - 1].is_put_back = true;
        }
    }
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    return found;
}

void print_patterns(const log_template *templates, size_t count, grok_scope scope)
{
    enum { MOST_ROUNDS = 4, MOST_TRIED = 2000 };
    pattern *all = allocated(calloc(count + 1, sizeof *all));
    item_list list = {0};
    for (size_t i = 0; i < count; i++) {
        all[i].source = &templates[i];
        items_read(&list, templates[i].marked, templates[i].marked_size);
        add_grok_pattern(&all[i].text, &list, scope);
        for (const item *next = list.items; next < list.items + list.count; next++)
            all[i].wording += next->sort == ITEM_VARIABLE ? 0 : next->size;
    }
    size_t tried = count < MOST_TRIED ? count : MOST_TRIED;
    for (int round = 0; round < MOST_ROUNDS && count > 1 && put_back_greedy(all, tried); round++)
        qsort(all, count, sizeof *all, compare_patterns);
    for (size_t i = 0; i < count; i++) {
        buffer_add_string(&all[i].text, "\n");
        output_drain(&all[i].text);
        buffer_free(&all[i].text);
    }
    items_free(&list);
    free(all);
}
