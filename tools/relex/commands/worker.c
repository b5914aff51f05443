#include "commands/worker.h"

#include <stdlib.h>

#include "heap.h"
#include "load.h"
#include "output.h"

void *workers_new(run_settings *settings, size_t size)
{
    settings->input.threads = input_threads(&settings->input);
    heap_expect_threads(settings->input.threads);
    size_t total = settings->input.threads * size;
    return memset(allocated(aligned_alloc(CACHE_LINES, total)), 0, total);
}

static void forget_labels(worker_base *self)
{
    for (uint32_t i = 0; i < self->label_count; i++) {
        buffer_free(&self->labels[i].text);
        json_keys_free(&self->labels[i].keys);
    }
    free(self->labels);
    relex_scanner_release(self->scanner);
}

void worker_free(worker_base *self)
{
    forget_labels(self);
    buffer_free(&self->out);
}

const rule_label *worker_labels(worker_base *self, const relex_batch *batch, label_maker *make,
                                const void *context)
{
    const relex_scanner *scanner = relex_batch_scanner(batch);
    if (scanner == self->scanner)
        return self->labels;
    forget_labels(self);
    self->scanner = relex_scanner_retain(scanner);
    self->label_count = relex_scanner_rule_count(scanner);
    self->labels = allocated(calloc(self->label_count, sizeof *self->labels));
    for (uint32_t i = 0; i < self->label_count; i++) {
        self->labels[i].number = i;
        self->labels[i].rule = relex_scanner_rule(scanner, i);
        make(context, scanner, &self->labels[i]);
    }
    return self->labels;
}

uint32_t repeated_bytes(const relex_batch *batch, uint64_t *covered)
{
    token_columns tokens = columns_of(batch);
    uint64_t start = tokens.offset + tokens.starts[0];
    uint64_t end = tokens.offset + tokens.ends[tokens.count - 1];
    uint64_t repeated = start < *covered && *covered <= end ? *covered - start : 0;
    *covered = end;
    return (uint32_t)repeated;
}

exit_status scan_inputs_with(run_settings *settings, const relex_scanner *scanner,
                             const struct input_sink *sink)
{
    if (settings->input.swap_point != RELEX_SWAP_AT_LINE && !settings->input.watch)
        return fail(STATUS_TROUBLE, "--swap-at needs --watch");
    name_list files = {0};
    list_rule_files(settings, &files);
    settings->input.rule_files = (const char *const *)files.names;
    settings->input.rule_file_count = files.count;
    settings->input.reload = reload_scanner;
    settings->input.reload_context = settings;
    exit_status status = (exit_status)input_run(&settings->input, scanner, sink);
    name_list_free(&files);
    return status;
}

exit_status scan_inputs(run_settings *settings, const struct input_sink *sink)
{
    relex_scanner *scanner = load_scanner(settings);
    exit_status status = scanner ? scan_inputs_with(settings, scanner, sink) : STATUS_TROUBLE;
    relex_scanner_release(scanner);
    return status;
}

bool flush_output(void *context)
{
    (void)context;
    return output_flush();
}
