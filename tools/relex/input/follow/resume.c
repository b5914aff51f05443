/* A run may spell a name otherwise than the one before it, or start in another folder. So a saved
 * log is matched by its name first, then by the place that the name means, then by its file. */
#include "input/follow/resume.h"

#include "input/follow/globs.h"
#include "input/follow/names.h"

#include <stdlib.h>
#include <unistd.h>

static bool is_same_place(const char *a, const char *b)
{
    return strcmp(a, b) == 0 || (strcmp(base_name(a), base_name(b)) == 0 && share_folder(a, b));
}

static bool has_file_of(const struct log *saved, const char *name, const struct stat *status)
{
    const struct log_file *named = log_named_file(saved);
    int fd = named && named->status.st_ino == status->st_ino ? open_for_reading(name) : -1;
    if (fd < 0)
        return false;
    bool holds = fingerprint_holds(&named->seen, fd);
    close(fd);
    return holds;
}

static bool is_covered(const char *name, const char *const *arguments, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (glob_matches(arguments[i], name))
            return true;
    return false;
}

/* The saved log that a name stands for, though it is spelt otherwise; else NULL. */
static struct log *take_respelt(struct saved_state *saved, const char *name)
{
    struct stat status = {0};
    bool is_file = saved->logs && stat(name, &status) == 0 && S_ISREG(status.st_mode);
    for (struct log **link = &saved->logs; *link; link = &(*link)->next) {
        struct log *log = *link;
        if (is_same_place(log->name, name) || (is_file && has_file_of(log, name, &status))) {
            *link = log->next;
            free(log->name);
            log->name = allocated(strdup(name));
            return log;
        }
    }
    return NULL;
}

static void add_literal(struct log_set *set, struct saved_state *saved, const char *name)
{
    struct log *log = logs_find(set, name);
    if (!log) {
        log = take_respelt(saved, name);
        if (!log) {
            log = log_new(name);
            log->is_new = true;
        }
        logs_add(set, log);
    }
    log->is_literal = true;
}

static uint64_t take_time_of_glob(struct saved_state *saved, const char *text)
{
    for (size_t i = 0; i < saved->glob_count; i++) {
        struct glob_argument glob = saved->globs[i];
        if (is_same_place(glob.text, text)) {
            saved->globs[i] = saved->globs[--saved->glob_count];
            free((char *)glob.text);
            return glob.since;
        }
    }
    return 0;
}

static void add_glob(struct log_set *set, struct saved_state *saved, const char *text)
{
    set->globs = allocated(reallocarray(set->globs, set->glob_count + 1, sizeof *set->globs));
    set->globs[set->glob_count++] = (struct glob_argument){text, take_time_of_glob(saved, text)};
    glob_t paths;
    glob_expand(text, &paths);
    bool has_match = false;
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        const char *path = paths.gl_pathv[i];
        has_match = has_match || is_fit_to_follow(set->run->settings, path);
        struct log *log = logs_find(set, path) ? NULL : take_respelt(saved, path);
        if (log)
            logs_add(set, log);
    }
    globfree(&paths);
    if (!has_match)
        say("%s: no file matches; waiting for one", text);
}

void resume(struct log_set *set, struct saved_state *saved, const char *const *arguments,
            size_t count)
{
    for (struct log **link = &saved->logs; *link;) {
        struct log *log = *link;
        if (is_covered(log->name, arguments, count) && !logs_find(set, log->name)) {
            *link = log->next;
            logs_add(set, log);
        } else {
            link = &log->next;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (is_glob(arguments[i]))
            add_glob(set, saved, arguments[i]);
        else
            add_literal(set, saved, arguments[i]);
    }
    globs_expand(set);
    const struct input_sink *sink = set->run->sink;
    for (const struct log *log = set->first; log && sink->read_memo; log = log->next)
        if (log->memo)
            sink->read_memo(sink->context, log->name, log->memo);
}
