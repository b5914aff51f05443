#include "input/follow/globs.h"

#include "input/events.h"
#include "input/follow/names.h"

#include <fnmatch.h>
#include <unistd.h>

bool is_glob(const char *argument)
{
    struct stat status;
    return strpbrk(argument, "*?[") && lstat(argument, &status) != 0;
}

bool glob_matches(const char *text, const char *name)
{
    return fnmatch(text, name, FNM_PATHNAME | FNM_PERIOD) == 0 || strcmp(text, name) == 0;
}

void glob_expand(const char *text, glob_t *paths)
{
    /* NOLINTNEXTLINE(concurrency-mt-unsafe): only for ~user, which is not expanded */
    allocated(glob(text, GLOB_NOCHECK, NULL, paths) == 0 ? paths : NULL);
}

static bool is_open_as(int fd, const struct stat *status)
{
    struct stat open;
    return fstat(fd, &open) == 0 && is_same_file(&open, status);
}

/* The state file is replaced all the time, so it and its two companions are told by name. */
static bool belongs_to_state(const char *state_file, const char *path)
{
    if (!g_str_has_prefix(base_name(path), base_name(state_file)))
        return false;
    const char *rest = base_name(path) + strlen(base_name(state_file));
    return (*rest == '\0' || strcmp(rest, ".lock") == 0 || strcmp(rest, ".new") == 0) &&
           share_folder(state_file, path);
}

bool is_fit_to_follow(const struct input_settings *settings, const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           !is_open_as(STDOUT_FILENO, &status) && !is_open_as(STDERR_FILENO, &status) &&
           !(settings->state_file && belongs_to_state(settings->state_file, path));
}

static void expand(struct log_set *set, struct glob_argument *argument)
{
    uint64_t now = file_clock();
    glob_t paths;
    glob_expand(argument->text, &paths);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        const char *path = paths.gl_pathv[i];
        if (logs_find(set, path) || !is_fit_to_follow(set->run->settings, path))
            continue;
        struct log *log = log_new(path);
        log->is_new = argument->since == 0;
        log->since = argument->since;
        logs_add(set, log);
    }
    argument->since = now;
    globfree(&paths);
}

static uint64_t work_done_ns(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return nanoseconds(used);
}

void globs_expand(struct log_set *set)
{
    uint64_t before = work_done_ns();
    size_t known = set->count;
    set->expanded_in_round = set->round;
    for (size_t i = 0; i < set->glob_count; i++)
        expand(set, &set->globs[i]);
    uint64_t rest = set->count > known ? 0 : (work_done_ns() - before) * GLOB_REST_FACTOR / 1000000;
    if (rest > SLOW_GLOB_POLL_MS)
        rest = SLOW_GLOB_POLL_MS;
    set->expand_at = clock_ms() + (rest > GLOB_POLL_MS ? rest : GLOB_POLL_MS);
}
