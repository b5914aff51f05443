/* The watcher polls stat on the spec's path. That follows every symbolic link afresh, so it sees a
 * write, a rename and a swapped link anywhere on the path alike. A change is acted on once the
 * file has been still for a while, since half a spec may well compile. inotify only lengthens
 * that wait, while a writer still has the file open. */
#include "watch.h"

#include "events.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

struct watcher {
    struct run *run;
    const char *path;
    pthread_t thread;
    int bell;
    int inotify, inotify_watch; /* -1 where there is none */
    struct stat seen;           /* all zeros if the file is missing */
    uint64_t changed_at;
    bool changed;
    bool being_written;
};

/* ---- Noticing ------------------------------------------------------------------------------ */

static int compare_times(struct timespec a, struct timespec b)
{
    if (a.tv_sec != b.tv_sec)
        return a.tv_sec < b.tv_sec ? -1 : 1;
    return (a.tv_nsec > b.tv_nsec) - (a.tv_nsec < b.tv_nsec);
}

static void note_writes(struct watcher *self)
{
    struct inotify_event event; /* those of a file carry no name */
    while (read(self->inotify, &event, sizeof event) == (ssize_t)sizeof event)
        if (event.wd == self->inotify_watch)
            self->being_written = (event.mask & IN_MODIFY) != 0;
}

static void look(struct watcher *self)
{
    struct stat now;
    if (stat(self->path, &now) != 0)
        now = (struct stat){0};
    bool same_file = now.st_dev == self->seen.st_dev && now.st_ino == self->seen.st_ino;
    if (!same_file) {
        inotify_rm_watch(self->inotify, self->inotify_watch);
        self->inotify_watch =
            inotify_add_watch(self->inotify, self->path, IN_MODIFY | IN_CLOSE_WRITE);
        self->being_written = false;
    }
    if (!same_file || now.st_size != self->seen.st_size ||
        compare_times(now.st_ctim, self->seen.st_ctim) != 0) {
        self->changed = true;
        self->changed_at = clock_ms();
    }
    self->seen = now;
    note_writes(self);
}

static bool has_settled(const struct watcher *self)
{
    uint64_t wait = self->being_written ? WATCH_OPEN_SETTLE_MS : WATCH_SETTLE_MS;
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
        fault_set(&fault, STATUS_TROUBLE, "%s has no start condition %s", self->path,
                  settings->start);

    if (fault.status == STATUS_OK)
        say("%s: reloaded as version %" PRIu64, self->path, relex_slot_publish(run->slot, scanner));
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
    free(self);
}

struct watcher *watcher_start(struct run *run)
{
    struct watcher *self = allocated(malloc(sizeof *self));
    *self = (struct watcher){.run = run, .path = run->settings->spec_path, .inotify_watch = -1};
    self->inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    look(self);
    self->changed = compare_times(self->seen.st_ctim, run->settings->spec_read_at) > 0;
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
