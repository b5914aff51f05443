#include "input.h"

#include "../messages.h"
#include "events.h"
#include "input/follow/follow.h"
#include "input/follow/globs.h"
#include "watch.h"

#include <errno.h>
#include <string.h>

unsigned input_threads(const struct input_settings *settings)
{
    return settings->threads > 0 ? settings->threads : relex_available_cores();
}

bool input_has_several_files(const struct input_settings *settings)
{
    return settings->file_count > 1 ||
           (settings->follow && settings->file_count == 1 && is_glob(settings->files[0]));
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
    if (settings->encoding && !encoding_is_utf8(settings->encoding))
        return "input in another encoding cannot be split by --range: offsets count decoded bytes";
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
    else if (settings->encoding && !encoding_is_known(settings->encoding))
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

static void scan_file(struct run *run, const char *name, const relex_scanner *record_start)
{
    struct pass pass;
    pass_init(&pass, run, name);
    if (reader_open(&pass.reader, name, run->settings) == 0) {
        pass_start(&pass);
        if (run->settings->range.given)
            pass_pump_range(&pass, record_start);
        else
            pass_pump(&pass, descriptor_remaining(&pass.reader.file));
    }
    pass_close(&pass);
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
        scan_file(run, names[i], record_start);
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
