#include "messages.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/escape.h"

#define ERASE_LINE "\r\033[K"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool progress_is_drawn;

static void emit(const char *text, size_t size, bool is_progress)
{
    pthread_mutex_lock(&lock);
    if (progress_is_drawn)
        (void)fputs(ERASE_LINE, stderr);
    (void)fwrite(text, 1, size, stderr);
    progress_is_drawn = is_progress;
    pthread_mutex_unlock(&lock);
}

PRINTF_LIKE(2, 0) static void emit_formatted(bool is_progress, const char *format, va_list values)
{
    char *raw = NULL;
    int size = vasprintf(&raw, format, values);
    raw = allocated(size < 0 ? NULL : raw);

    rx_text line = {0};
    rx_text_append_string(&line, is_progress ? "" : "relex: ");
    rx_text_append_escaped(&line, RX_ESCAPE_MESSAGE, raw, (size_t)size);
    rx_text_append_string(&line, is_progress ? "" : "\n");
    emit(checked_text(&line), line.size, is_progress);
    rx_text_free(&line);
    free(raw);
}

void say(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    emit_formatted(false, format, values);
    va_end(values);
}

exit_status fail(exit_status status, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    emit_formatted(false, format, values);
    va_end(values);
    return status;
}

void say_diagnostics(const relex_diagnostics *diagnostics, bool everything)
{
    bool wanted = everything;
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *entry = relex_diagnostics_get(diagnostics, i);
        if (entry->severity != RELEX_SEVERITY_NOTE)
            wanted = everything || entry->severity == RELEX_SEVERITY_ERROR;
        if (wanted)
            emit(entry->rendered, strlen(entry->rendered), false);
    }
}

void say_findings(const relex_diagnostics *diagnostics)
{
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *entry = relex_diagnostics_get(diagnostics, i);
        if (entry->line > 0) /* It points into a pattern. */
            emit(entry->rendered, strlen(entry->rendered), false);
        else
            say("%s%s", entry->severity == RELEX_SEVERITY_WARNING ? "warning: " : "",
                entry->message);
    }
}

void say_changes(uint64_t guarded_cells, uint64_t replaced_bytes)
{
    if (guarded_cells > 0)
        say("%" PRIu64 " cell%s gained a leading ' so that no spreadsheet takes %s for a formula; "
            "--format jsonl and tsv keep values exact",
            guarded_cells, guarded_cells == 1 ? "" : "s", guarded_cells == 1 ? "it" : "one");
    if (replaced_bytes > 0)
        say("warning: bytes that are not UTF-8 became U+FFFD; give --encoding for input in a code "
            "page, or --option unicode if the spec splits characters");
}

void show_progress(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    emit_formatted(true, format, values);
    va_end(values);
}

void erase_progress(void)
{
    emit("", 0, false);
}
