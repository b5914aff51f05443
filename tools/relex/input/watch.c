/* The watcher polls stat on the path of each file of rules, and of each file in a folder of them.
 * That follows every symbolic link afresh, so it sees a write, a rename and a swapped link anywhere
 * on a path alike. A change is acted on once all files have been still for a while, since half a
 * spec may well compile. inotify only lengthens that wait, while a writer still has a file open. */
#include "watch.h"

#include "../base.h"
#include "events.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

enum {
    WATCH_POLL_MS = 50,
    WATCH_SETTLE_MS = 200,      /* a changed spec is read once it has been still this long, */
    WATCH_OPEN_SETTLE_MS = 3000 /* or this long while its writer has not closed it */
};

struct watched_file {
    struct stat seen;  /* all zeros if the file is missing */
    int inotify_watch; /* -1 where there is none */
    bool being_written;
};

struct watcher {
    struct run *run;
    const char *name; /* of the rules, in messages */
    pthread_t thread;
    int bell;
    int inotify;
    struct watched_file *files; /* in the order in which `look` meets them */
    size_t file_count;
    uint64_t changed_at;
    bool changed;
};

/* ---- Noticing ------------------------------------------------------------------------------ */

static int compare_times(struct timespec a, struct timespec b)
{
    if (a.tv_sec != b.tv_sec)
        return a.tv_sec < b.tv_sec ? -1 : 1;
    return (a.tv_nsec > b.tv_nsec) - (a.tv_nsec < b.tv_nsec);
}

static void note_change(struct watcher *self)
{
    self->changed = true;
    self->changed_at = clock_ms();
}

static void note_writes(struct watcher *self)
{
    struct inotify_event event; /* those of a file carry no name */
    while (read(self->inotify, &event, sizeof event) == (ssize_t)sizeof event)
        for (size_t i = 0; i < self->file_count; i++)
            if (event.wd == self->files[i].inotify_watch)
                self->files[i].being_written = (event.mask & IN_MODIFY) != 0;
}

static void forget_files_from(struct watcher *self, size_t index)
{
    for (; self->file_count > index; note_change(self))
        inotify_rm_watch(self->inotify, self->files[--self->file_count].inotify_watch);
}

/* Compares a file with the one last seen in its place. If it is another, so may all after it be. */
static void look_at_file(struct watcher *self, size_t index, const char *path,
                         const struct stat *now)
{
    if (index < self->file_count) {
        struct stat *seen = &self->files[index].seen;
        if (now->st_dev == seen->st_dev && now->st_ino == seen->st_ino) {
            if (now->st_size != seen->st_size || compare_times(now->st_ctim, seen->st_ctim) != 0)
                note_change(self);
            *seen = *now;
            return;
        }
        forget_files_from(self, index);
    }
    self->files = allocated(reallocarray(self->files, ++self->file_count, sizeof *self->files));
    self->files[index] = (struct watched_file){
        *now, .inotify_watch = inotify_add_watch(self->inotify, path, IN_MODIFY | IN_CLOSE_WRITE)};
    note_change(self);
}

/* Hidden files, such as an editor's, hold no definitions. Returns the index after the last file. */
static size_t look_into_folder(struct watcher *self, size_t index, const char *folder)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    rx_text path = {0};
    for (int i = 0; i < count; i++) {
        struct stat now;
        path.size = 0;
        rx_text_printf(&path, "%s/%s", folder, entries[i]->d_name);
        if (entries[i]->d_name[0] != '.' && stat(checked_text(&path), &now) == 0 &&
            S_ISREG(now.st_mode))
            look_at_file(self, index++, path.data, &now);
        free(entries[i]);
    }
    rx_text_free(&path);
    free((void *)entries);
    return index;
}

static void look(struct watcher *self)
{
    const struct input_settings *settings = self->run->settings;
    size_t index = 0;
    for (size_t i = 0; i < settings->rule_file_count; i++) {
        const char *path = settings->rule_files[i];
        struct stat now;
        if (stat(path, &now) != 0)
            now = (struct stat){0};
        if (S_ISDIR(now.st_mode))
            index = look_into_folder(self, index, path);
        else
            look_at_file(self, index++, path, &now);
    }
    forget_files_from(self, index);
    note_writes(self);
}

/* A folder's own time tells of a file that has left it. */
static bool changed_since_first_read(const struct watcher *self)
{
    const struct input_settings *settings = self->run->settings;
    bool changed = false;
    struct stat now;
    for (size_t i = 0; i < settings->rule_file_count; i++)
        changed |= stat(settings->rule_files[i], &now) == 0 &&
                   compare_times(now.st_ctim, settings->spec_read_at) > 0;
    for (size_t i = 0; i < self->file_count; i++)
        changed |= compare_times(self->files[i].seen.st_ctim, settings->spec_read_at) > 0;
    return changed;
}

static bool has_settled(const struct watcher *self)
{
    uint64_t wait = WATCH_SETTLE_MS;
    for (size_t i = 0; i < self->file_count; i++)
        if (self->files[i].being_written)
            wait = WATCH_OPEN_SETTLE_MS;
    return self->changed && clock_ms() - self->changed_at >= wait;
}

/* ---- Reloading ----------------------------------------------------------------------------- */

static void describe_failure(const relex_diagnostics *diagnostics, struct fault *fault)
{
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *found = relex_diagnostics_get(diagnostics, i);
        if (found->severity == RELEX_SEVERITY_ERROR)
            fault_set(fault, STATUS_TROUBLE, "%.*s", (int)strcspn(found->rendered, "\n"),
                      found->rendered);
    }
    fault_set(fault, STATUS_TROUBLE, "the spec does not compile");
}

static void reload(struct watcher *self)
{
    struct run *run = self->run;
    const struct input_settings *settings = run->settings;
    struct fault fault = {0};
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_scanner *scanner = settings->reload(settings->reload_context, diagnostics);
    if (!scanner)
        describe_failure(diagnostics, &fault);
    else if (settings->start &&
             relex_scanner_find_condition(scanner, settings->start) == RELEX_NOT_FOUND)
        fault_set(&fault, STATUS_TROUBLE, "%s has no start condition %s", self->name,
                  settings->start);

    if (fault.status == STATUS_OK)
        say("%s: reloaded as version %" PRIu64, self->name, relex_slot_publish(run->slot, scanner));
    else
        say("reload refused, keeping the old rules: %s", fault.text);
    relex_scanner_release(scanner);
    relex_diagnostics_free(diagnostics);
}

static void *watch(void *context)
{
    struct watcher *self = context;
    struct pollfd bell = {.fd = self->bell, .events = POLLIN};
    while (poll(&bell, 1, WATCH_POLL_MS) <= 0) {
        bool asked = take_hangup();
        look(self);
        if (asked || has_settled(self)) {
            self->changed = false;
            reload(self);
        }
    }
    return NULL;
}

static void release(struct watcher *self)
{
    if (self->bell >= 0)
        close(self->bell);
    if (self->inotify >= 0)
        close(self->inotify);
    free(self->files);
    free(self);
}

struct watcher *watcher_start(struct run *run)
{
    struct watcher *self = allocated(malloc(sizeof *self));
    *self = (struct watcher){.run = run,
                             .name = run->settings->has_patterns ? "patterns"
                                                                 : run->settings->rule_files[0]};
    self->inotify = above_standard_streams(inotify_init1(IN_NONBLOCK | IN_CLOEXEC));
    look(self);
    self->changed = changed_since_first_read(self);
    catch_hangups();
    self->bell = bell_new();
    int error = self->bell < 0 ? errno : pthread_create(&self->thread, NULL, watch, self);
    if (error == 0)
        return self;
    release(self);
    errno = error;
    return NULL;
}

void watcher_stop(struct watcher *watcher)
{
    if (!watcher)
        return;
    bell_ring(watcher->bell);
    pthread_join(watcher->thread, NULL);
    release(watcher);
}
