#include "commands/worker.h"

#include <stdio.h>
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

void recall_before_range(const run_settings *settings, const char *name,
                         void (*recall)(void *context, const char *lines, size_t size),
                         void *context)
{
    uint64_t end = settings->input.range.given ? settings->input.range.start : 0;
    FILE *file = end > 0 ? fopen(strcmp(name, "-") == 0 ? "/dev/stdin" : name, "rbe") : NULL;
    char *line = NULL;
    size_t capacity = 0;
    ssize_t size = 0;
    for (uint64_t at = 0; file && at < end && (size = getline(&line, &capacity, file)) > 0;
         at += (uint64_t)size) {
        size_t mark = strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
        if (line[mark] == '#')
            recall(context, line + mark, (size_t)size - mark);
    }
    free(line);
    if (file)
        (void)fclose(file);
}

bool write_to_output(void *context, const char *text, size_t size)
{
    (void)context;
    return output_write(text, size);
}

bool flush_output(void *context)
{
    (void)context;
    return output_flush();
}
