#include "input.h"

#include "../base.h"
#include "../messages.h"
#include "events.h"
#include "input/follow/follow.h"
#include "watch.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

unsigned input_threads(const struct input_settings *settings)
{
    return settings->threads > 0 ? settings->threads : relex_available_cores();
}

/* Leaves `value` alone if there is no number. Returns the rest of the text; NULL on overflow. */
static const char *parse_position(const char *text, uint64_t *value)
{
    static const char units[] = "KMGT";
    if (!isdigit((unsigned char)*text))
        return text;
    char *rest;
    errno = 0;
    uint64_t number = strtoull(text, &rest, 10);
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    unsigned shift = unit ? 10 * (unsigned)(unit - units + 1) : 0;
    if (errno != 0 || number > UINT64_MAX >> shift)
        return NULL;
    *value = number << shift;
    return unit ? rest + 1 : rest;
}

bool input_parse_range(const char *text, struct input_range *range)
{
    range->start = 0;
    range->end = UINT64_MAX;
    text = parse_position(text, &range->start);
    text = text && *text == ':' ? parse_position(text + 1, &range->end) : NULL;
    range->given = text && *text == '\0' && range->start <= range->end;
    return range->given;
}

bool input_opens_output(const struct input_settings *settings)
{
    if (follow_continues_output(settings))
        return false;
    const struct input_range *range = &settings->range;
    return !range->given || (range->start == 0 && range->end > 0);
}

static bool is_known_encoding(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    return (intptr_t)converter != -1 && iconv_close(converter) == 0 && encoding[0] != '\0';
}

static const char *find_conflict(const struct input_settings *settings)
{
    const struct input_range *range = &settings->range;
    if (settings->no_decode && settings->encoding)
        return "--encoding and --no-decode exclude each other";
    if (settings->watch && settings->rule_file_count == 0)
        return settings->has_patterns
                   ? "--watch needs a file: give --grok-file, --pcre-file or --patterns"
                   : "--watch needs a spec file: a bundled spec never changes";
    if (settings->idle_ms > 0 && !settings->follow)
        return "--idle needs --follow";
    if (settings->from_end && !settings->follow)
        return "--from-end needs --follow";
    if (settings->state_file && !settings->follow)
        return "--state needs --follow";
    if (!range->given && settings->has_patterns)
        return range->first_line > 0 ? "--first-line needs --range" : NULL;
    if (!range->given)
        return settings->record_start || range->first_line > 0
                   ? "--record-start and --first-line need --range"
                   : NULL;
    if (settings->follow || settings->watch)
        return "--range goes with neither --follow nor --watch";
    if (settings->file_count > 1)
        return "--range takes one file";
    return NULL;
}

static bool settings_are_sound(const struct run *run)
{
    const struct input_settings *settings = run->settings;
    const char *conflict = find_conflict(settings);
    relex_stream *trial = NULL;
    relex_status status = RELEX_ERROR_USAGE;
    if (conflict)
        say("%s", conflict);
    else if (settings->encoding && !is_known_encoding(settings->encoding))
        say("unknown encoding '%s'; iconv --list names those known", settings->encoding);
    else if (settings->start &&
             relex_scanner_find_condition(run->scanner, settings->start) == RELEX_NOT_FOUND)
        say("the spec has no start condition '%s'", settings->start);
    else if ((status = run_new_stream(run, &trial)) != RELEX_OK)
        say("%s", status == RELEX_ERROR_USAGE
                      ? "--max-token-bytes or --max-stack-depth is out of range"
                      : relex_status_text(status));
    relex_stream_free(trial);
    return status == RELEX_OK;
}

/* The scanner that tells the first line of a record, or NULL after a message. */
static relex_scanner *compile_record_start(const char *pattern)
{
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_options *options = allocated(relex_options_new());
    relex_spec *spec = NULL;
    relex_scanner *scanner = NULL;
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY);
    relex_status status =
        relex_spec_parse_pattern(pattern, strlen(pattern), options, &spec, diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, &scanner, diagnostics);
    if (status != RELEX_OK) {
        say_diagnostics(diagnostics, false);
        say("--record-start: %s", relex_status_text(status));
    }
    relex_spec_release(spec);
    relex_options_free(options);
    relex_diagnostics_free(diagnostics);
    return scanner;
}

/* Scans the file that the reader has entered, or says why it could not. */
static void scan_file(struct run *run, struct reader *reader, const char *input_name)
{
    const char *member = reader->current->member;
    rx_text name = {0};
    rx_text_printf(&name, "%s%s%s", input_name, member ? ":" : "", member ? member : "");
    if (reader->status == RELEX_OK) {
        struct pass pass;
        pass_init(&pass, run, checked_text(&name));
        pass_start(&pass);
        pass_scan(&pass, reader);
        pass_close(&pass);
    }
    reader_note(reader, reader->status);
    if (reader->fault.status != STATUS_OK)
        run_report(run, checked_text(&name), &reader->fault);
    reader->fault.status = STATUS_OK;
    rx_text_free(&name);
}

static void scan_input(struct run *run, const char *name, const relex_scanner *record_start)
{
    enum { SHOWN_STEP_BYTES = 32 << 20, STEP_BYTES = 1 << 30 };
    const struct input_range *range = &run->settings->range;
    struct reader reader;
    if (reader_open(&reader, name, run->settings) != 0) {
        run_report(run, name, &reader.fault);
        return;
    }
    /* The threads meet after each step, and only the progress line needs that to be often. */
    relex_reader_set(reader.library, RELEX_READER_STEP_BYTES,
                     run->progress.enabled ? (int64_t)run->threads * SHOWN_STEP_BYTES : STEP_BYTES);
    uint64_t first_line = run->settings->positions ? range->first_line : 1;
    if (range->given && relex_reader_set_range(reader.library, range->start, range->end, first_line,
                                               record_start) != RELEX_OK)
        allocated(NULL);
    if (!reader.current) /* or a look at the input has entered it already */
        reader_next(&reader);
    while (reader.status != RELEX_END && reader.status != RELEX_STOPPED) {
        if (reader.status == RELEX_NEED_INPUT)
            run_flush(run);
        else
            scan_file(run, &reader, name);
        if (run->halted || (stop_requested() && reader.status != RELEX_NEED_INPUT))
            break;
        reader_next(&reader);
    }
    reader_close(&reader);
}

static void scan_files(struct run *run, const char *const *names, size_t count)
{
    const char *pattern = run->settings->has_patterns ? NULL : run->settings->record_start;
    relex_scanner *record_start = pattern ? compile_record_start(pattern) : NULL;
    if (pattern && !record_start) {
        run->status = STATUS_TROUBLE;
        return;
    }
    for (size_t i = 0; i < count && !run->halted && !stop_requested(); i++) {
        run->progress.file_number = i + 1;
        scan_input(run, names[i], record_start);
    }
    relex_scanner_release(record_start);
}

static struct watcher *start_watching(struct run *run)
{
    relex_slot_new(run->scanner, &run->slot);
    allocated(run->slot);
    return watcher_start(run);
}

int input_run(const struct input_settings *settings, const relex_scanner *scanner,
              const struct input_sink *sink)
{
    static const char *const standard_input[] = {"-"};
    const char *const *names = settings->file_count > 0 ? settings->files : standard_input;
    size_t count = settings->file_count > 0 ? settings->file_count : 1;
    struct run run = {settings, sink, scanner, .threads = input_threads(settings)};
    if (!settings_are_sound(&run))
        return STATUS_TROUBLE;

    progress_start(&run.progress, !settings->no_progress, count);
    struct watcher *watcher = NULL;
    if (!catch_stop_signals() || (settings->watch && !(watcher = start_watching(&run)))) {
        say("cannot start: %s", strerror(errno));
        run.status = STATUS_TROUBLE;
    } else if (settings->follow) {
        run_follow(&run, names, count);
    } else {
        scan_files(&run, names, count);
    }
    watcher_stop(watcher);
    relex_slot_release(run.slot);
    erase_progress();
    return (int)run.status;
}

int input_exit_status(int status)
{
    bool is_saved = follow_save_last_state();
    die_of_stop_signal();
    return is_saved ? status : STATUS_TROUBLE;
}
