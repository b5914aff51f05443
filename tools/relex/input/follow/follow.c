/* Following has two halves, which meet in logs.h.
 *
 *   look, rotation, candidates, twins  find out which files there are, by identity and content
 *   turns, tail, seam, feeder          read those files in order, and scan their text
 *
 * One thread does both in turn. While its output blocks, a second thread, the lookout, goes on with
 * the first half. Files that are rotated meanwhile are then open before they can be deleted. */
#include "input/follow/follow.h"

#include "input/events.h"
#include "input/follow/look.h"
#include "input/follow/resume.h"
#include "input/follow/state_file.h"
#include "input/follow/tail.h"
#include "input/follow/turns.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

struct following {
    struct run *run;
    struct log_set set;
    struct saved_state others; /* what the state file has of names that are not followed now */
    uint64_t saved_digest, save_at;
    bool has_read; /* since the last save */

    pthread_t lookout;
    pthread_mutex_t lock; /* the reading thread holds it, unless it is writing */
    int bell;             /* ends the lookout */
    uint64_t look_at;
};

/* These outlast the run, since a command may write its output after it. */
static struct state_file state_file = {.lock = -1};
static GString *last_state;

/* ---- The state ----------------------------------------------------------------------------- */

static bool load_state(struct following *self, const char *const *names, size_t count)
{
    const struct input_settings *settings = self->run->settings;
    for (size_t i = 0; i < count; i++)
        if (names_standard_input(names[i])) {
            say("--state needs files: standard input cannot be resumed");
            return false;
        }
    g_autofree char *text = NULL;
    g_autofree char *decoding = decoding_of(settings);
    size_t size = 0;
    struct fault fault = {0};
    if (!state_file_open(&state_file, settings->state_file, &text, &size))
        return false;
    if (text && state_parse(text, size, &self->others, &fault) &&
        strcmp(decoding, self->others.decoding) != 0)
        fault_set(&fault, STATUS_TROUBLE,
                  "its offsets count text of the decoding '%s', not '%s': give --encoding and "
                  "--no-decode as before",
                  self->others.decoding, decoding);
    if (fault.status != STATUS_OK)
        say("%s: %s", settings->state_file, fault.text);
    return fault.status == STATUS_OK;
}

bool follow_continues_output(const struct input_settings *settings)
{
    struct stat output;
    return settings->state_file && g_file_test(settings->state_file, G_FILE_TEST_EXISTS) &&
           !(fstat(STDOUT_FILENO, &output) == 0 && S_ISREG(output.st_mode) && output.st_size == 0);
}

static void save_state(struct following *self)
{
    struct run *run = self->run;
    run_end_file(run);
    run_flush(run);
    g_autoptr(GString) text = g_string_new(NULL);
    uint64_t digest = state_format(text, &self->set, &self->others);
    pthread_mutex_unlock(run->lock);
    if (!run->halted && digest != self->saved_digest && !state_file_save(&state_file, text)) {
        run->halted = true;
        run->status = STATUS_TROUBLE;
    }
    pthread_mutex_lock(run->lock);
    self->saved_digest = digest;
    self->save_at = clock_ms() + SAVE_PERIOD_MS;
    self->has_read = false;
}

bool follow_save_last_state(void)
{
    bool is_saved = !last_state || state_file_save(&state_file, last_state);
    state_file_close(&state_file);
    if (last_state)
        g_string_free(last_state, true);
    return is_saved;
}

/* ---- The lookout --------------------------------------------------------------------------- */

static void look_if_due(struct following *self)
{
    if (clock_ms() < self->look_at)
        return;
    look_around(&self->set, LOOK_IF_DUE);
    self->look_at = clock_ms() + FOLLOW_POLL_MS;
}

static void *keep_watch(void *context)
{
    struct following *self = context;
    struct pollfd bell = {.fd = self->bell, .events = POLLIN};
    while (poll(&bell, 1, FOLLOW_POLL_MS) <= 0)
        if (pthread_mutex_trylock(&self->lock) == 0) {
            look_if_due(self);
            pthread_mutex_unlock(&self->lock);
        }
    return NULL;
}

/* False with errno set. */
static bool start_lookout(struct following *self)
{
    self->bell = bell_new();
    pthread_mutex_lock(&self->lock);
    errno = self->bell < 0 ? errno : pthread_create(&self->lookout, NULL, keep_watch, self);
    self->run->lock = errno == 0 ? &self->lock : NULL;
    return errno == 0;
}

static void stop_lookout(struct following *self)
{
    bell_ring(self->bell);
    pthread_join(self->lookout, NULL);
    close(self->bell);
    pthread_mutex_unlock(&self->lock);
    self->run->lock = NULL;
}

/* ---- The loop ------------------------------------------------------------------------------ */

static void wait_for_input(const struct following *self)
{
    struct pollfd *events = allocated(calloc(self->set.stream_count + 1, sizeof *events));
    nfds_t count = 0;
    for (const struct log *log = self->set.first; log && count < self->set.stream_count;
         log = log->next) {
        const struct log_file *file = log_named_file(log);
        const struct reader *reader = file && file->is_stream ? file->tail.reader : NULL;
        if (reader && !descriptor_is_regular(&reader->file))
            events[count++] = (struct pollfd){.fd = reader->file.fd, .events = POLLIN};
    }
    events[count++] =
        (struct pollfd){.fd = self->set.haste == HASTE_NONE ? stop_bell() : -1, .events = POLLIN};
    poll(events, count, FOLLOW_POLL_MS);
    free(events);
}

static bool has_input_left(const struct log_set *set)
{
    const struct log *log = set->first;
    while (log && log->is_given_up)
        log = log->next;
    return log || set->glob_count > 0;
}

static void take_round(struct following *self)
{
    struct run *run = self->run;
    look_if_due(self);
    bool is_busy = take_turns(&self->set);
    tidy_up(&self->set);
    logs_print_notes(&self->set);
    self->has_read |= is_busy;
    if (run->settings->state_file && run->sink->flush && self->has_read &&
        clock_ms() >= self->save_at)
        save_state(self);
    if (!is_busy && has_input_left(&self->set)) {
        run_flush(run);
        wait_for_input(self);
    }
}

/* The first state says where --from-end began, so it is saved before anything is scanned. */
static void find_starts(struct following *self)
{
    for (struct log *log = self->set.first; log; log = log->next) {
        struct log_file *file = log_named_file(log);
        if (!file || file->tail.start_size == 0)
            continue;
        while (file->tail.start_size > 0 && tail_has_more(file))
            tail_read(file);
        file->tail.bookmark.offset = file->tail.start_offset;
        tail_park(file);
    }
}

/* Reads what has arrived. With --state, a record that the idle time is about to complete is waited
 * for, so that a restart neither cuts a record nor holds back a whole one. */
static void wind_down(struct following *self)
{
    struct run *run = self->run;
    self->set.haste = run->settings->state_file ? HASTE_STOPPING : HASTE_FINAL;
    look_around(&self->set, LOOK_LAST);
    while (take_turns(&self->set))
        tidy_up(&self->set);
    uint64_t limit = clock_ms() + GRACE_MS;
    while (run->settings->state_file && !run->halted && last_flush_before(&self->set, limit) != 0 &&
           clock_ms() < limit + GRACE_MS) {
        run_flush(run);
        wait_for_input(self);
        look_around(&self->set, LOOK_AT_ALL);
        while (take_turns(&self->set))
            continue;
    }
}

static void follow(struct following *self)
{
    struct run *run = self->run;
    look_for_resumed_files(&self->set);
    look_around(&self->set, LOOK_AT_ALL);
    find_starts(self);
    if (run->settings->state_file)
        save_state(self);
    while (!run->halted && !stop_requested() && has_input_left(&self->set))
        take_round(self);
    wind_down(self);
}

/* Each file is kept open, and the usual soft limit is only 1,024. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

void run_follow(struct run *run, const char *const *names, size_t count)
{
    struct following self = {run, .lock = PTHREAD_MUTEX_INITIALIZER};
    logs_init(&self.set, run);
    allow_many_files();
    if (run->settings->state_file && !load_state(&self, names, count)) {
        run->status = STATUS_TROUBLE;
    } else if (!start_lookout(&self)) {
        run->status = fail(STATUS_TROUBLE, "cannot start: %s", strerror(errno));
    } else {
        resume(&self.set, &self.others, names, count);
        follow(&self);
        stop_lookout(&self);
        conclude(&self.set);
        logs_print_notes(&self.set);
        if (run->settings->state_file && !run->halted)
            state_format(last_state = g_string_new(NULL), &self.set, &self.others);
    }
    logs_free(&self.set);
    saved_state_free(&self.others);
}
