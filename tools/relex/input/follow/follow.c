/* Following has two halves, which meet in logs.h.
 *
 *   look, recover, neighbours, globs   find out which files there are, by identity and content
 *   turns, tail, seam, feeder          read those files in order, and scan their text
 *
 * One thread does both in turn. While its output blocks, the lookout goes on with the first. */
#include "input/follow/follow.h"

#include "input/events.h"
#include "input/follow/look.h"
#include "input/follow/lookout.h"
#include "input/follow/resume.h"
#include "input/follow/state_file.h"
#include "input/follow/tail.h"
#include "input/follow/turns.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>

struct following {
    struct run *run;
    struct log_set set;
    struct turns turns;
    struct lookout lookout;
    struct saved_state others; /* what the state file has of names that are not followed now */
    uint64_t saved_digest, save_at;
    bool has_read; /* since the last save */
};

/* These outlast the run, since a command may write its output after it. */
static struct state_file state_file = {.lock = -1};
static buffer state_text;

/* ---- The state ----------------------------------------------------------------------------- */

static bool load_state(struct following *self, const char *const *names, size_t count)
{
    const struct input_settings *settings = self->run->settings;
    for (size_t i = 0; i < count; i++)
        if (names_standard_input(names[i])) {
            say("--state needs files: standard input cannot be resumed");
            return false;
        }
    bool exists = false;
    struct fault fault = {0};
    if (!state_file_open(&state_file, settings->state_file, &state_text, &exists))
        return false;
    char *decoding = decoding_of(settings);
    if (exists && state_parse(&state_text, &self->others, &fault) &&
        strcmp(decoding, self->others.decoding) != 0)
        fault_set(&fault, STATUS_TROUBLE,
                  "its offsets count text of the decoding '%s', not '%s': give --encoding and "
                  "--no-decode as before",
                  self->others.decoding, decoding);
    free(decoding);
    state_text.size = 0;
    if (fault.status != STATUS_OK)
        say("%s: %s", settings->state_file, fault.text);
    return fault.status == STATUS_OK;
}

static void save_state(struct following *self)
{
    struct run *run = self->run;
    run_end_file(run);
    run_flush(run);
    uint64_t digest = state_format(&state_text, &self->set, &self->others);
    pthread_mutex_unlock(run->lock);
    if (!run->halted && digest != self->saved_digest &&
        !state_file_save(&state_file, &state_text)) {
        run->halted = true;
        run->status = STATUS_TROUBLE;
    }
    pthread_mutex_lock(run->lock);
    state_text.size = 0;
    self->saved_digest = digest;
    self->save_at = clock_ms() + SAVE_PERIOD_MS;
    self->has_read = false;
}

bool follow_save_last_state(void)
{
    bool is_saved = state_text.size == 0 || state_file_save(&state_file, &state_text);
    state_file_close(&state_file);
    buffer_free(&state_text);
    return is_saved;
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
        (struct pollfd){.fd = self->turns.haste == HASTE_NONE ? stop_bell() : -1, .events = POLLIN};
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
    lookout_poll(&self->lookout);
    bool is_busy = take_turns(&self->turns);
    tidy_up(&self->turns);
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
            tail_read(&self->set, log, file);
        file->tail.bookmark.offset = file->tail.start_offset;
        tail_park(&self->set, log, file);
    }
}

/* Reads what has arrived. With --state, a record that the idle time is about to complete is waited
 * for, so that a restart neither cuts a record nor holds back a whole one. */
static void wind_down(struct following *self)
{
    struct run *run = self->run;
    self->turns.haste = run->settings->state_file ? HASTE_STOPPING : HASTE_FINAL;
    look_around(&self->set, LOOK_LAST);
    while (take_turns(&self->turns))
        tidy_up(&self->turns);
    uint64_t limit = clock_ms() + GRACE_MS;
    while (run->settings->state_file && !run->halted && last_flush_before(&self->set, limit) != 0 &&
           clock_ms() < limit + GRACE_MS) {
        run_flush(run);
        wait_for_input(self);
        look_around(&self->set, LOOK_AT_ALL);
        while (take_turns(&self->turns))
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
    struct following self = {run, .turns.set = &self.set};
    logs_init(&self.set, run);
    allow_many_files();
    if (run->settings->state_file && !load_state(&self, names, count)) {
        run->status = STATUS_TROUBLE;
    } else if (!lookout_start(&self.lookout, &self.set)) {
        run->status = fail(STATUS_TROUBLE, "cannot start: %s", strerror(errno));
    } else {
        resume(&self.set, &self.others, names, count);
        follow(&self);
        lookout_stop(&self.lookout);
        conclude(&self.turns);
        logs_print_notes(&self.set);
        if (run->settings->state_file && !run->halted)
            state_format(&state_text, &self.set, &self.others);
    }
    logs_free(&self.set);
    saved_state_free(&self.others);
}
