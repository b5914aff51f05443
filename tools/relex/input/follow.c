/* --follow. One thread takes turns among the files, and polls when all are idle: that also works
 * on network file systems, and through any chain of symbolic links.
 *
 * Each file that a name stands for in turn is an input of its own, with a fresh stream. A stream
 * is fed whole lines only, so that a flush never cuts a line. */
#include "pass.h"

#include "events.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum follower_state { FOLLOWER_NEW, FOLLOWER_WAITING, FOLLOWER_READING, FOLLOWER_DONE };

/* The last bytes read. If they change, the file was truncated, even if it has grown again. */
struct fingerprint {
    char bytes[256];
    size_t size;
};

struct follower {
    struct run *run;
    const char *name;
    enum follower_state state;
    struct pass pass;
    struct fingerprint last_read;
    const char *restart_reason; /* why the name is opened again when this file ends */
    uint64_t flush_at;          /* 0 if nothing was fed since the last flush */
    char *held;                 /* half a line */
    size_t held_size;
};

static void note(struct follower *self, const char *what, const char *consequence)
{
    struct fault remark = {0};
    snprintf(remark.text, sizeof remark.text, "%s; %s", what, consequence);
    run_report(self->run, self->name, &remark);
}

/* ---- Rotation ------------------------------------------------------------------------------ */

static struct fingerprint take_fingerprint(const struct descriptor *file)
{
    struct fingerprint print = {0};
    uint64_t end = file->position;
    size_t wanted = end < sizeof print.bytes ? (size_t)end : sizeof print.bytes;
    ssize_t size = pread(file->fd, print.bytes, wanted, (off_t)(end - wanted));
    print.size = size > 0 ? (size_t)size : 0;
    return print;
}

static bool was_truncated(const struct follower *self)
{
    const struct descriptor *file = &self->pass.reader.file;
    struct fingerprint now = take_fingerprint(file);
    return (file->position > 0 && now.size == 0) || now.size != self->last_read.size ||
           memcmp(now.bytes, self->last_read.bytes, now.size) != 0;
}

/* A new file that is still empty does not count: the writer may not have left the old one. */
static bool was_replaced(const struct follower *self)
{
    const struct stat *old = &self->pass.reader.file.opened;
    struct stat now;
    return !names_standard_input(self->name) && stat(self->name, &now) == 0 && now.st_size > 0 &&
           (now.st_dev != old->st_dev || now.st_ino != old->st_ino);
}

/* Reads, and brings the file to its end once it has been truncated or replaced. */
static enum flow read_watchfully(struct follower *self, struct room *room)
{
    struct reader *reader = &self->pass.reader;
    struct descriptor *file = &reader->file;
    if (!file->growing || file->ended)
        return reader_read(reader, room);
    if (was_truncated(self)) {
        self->restart_reason = "the file was truncated";
        file->ended = true;
    }
    enum flow flow = reader_read(reader, room);
    self->last_read = take_fingerprint(file);
    if (flow != FLOW_DATA && !self->restart_reason && was_replaced(self)) {
        self->restart_reason = "the file was replaced";
        file->growing = false;
    }
    return flow;
}

/* ---- One file ------------------------------------------------------------------------------ */

static void try_to_open(struct follower *self)
{
    struct reader *reader = &self->pass.reader;
    int error = pass_open(&self->pass, self->run, self->name);
    if (error == 0) {
        reader->file.growing = descriptor_is_regular(&reader->file);
        relex_scanner_expect(relex_stream_scanner(self->pass.stream),
                             descriptor_remaining(&reader->file));
        self->last_read = take_fingerprint(&reader->file);
        self->restart_reason = NULL;
        self->state = FOLLOWER_READING;
    } else if ((error == ENOENT || error == EACCES) && !names_standard_input(self->name)) {
        if (self->state == FOLLOWER_NEW)
            note(self, reader->fault.text, "waiting for it");
        self->state = stop_requested() ? FOLLOWER_DONE : FOLLOWER_WAITING;
    } else {
        run_report(self->run, self->name, &reader->fault);
        self->state = FOLLOWER_DONE;
    }
}

static void close_file(struct follower *self, bool complete)
{
    if (complete) {
        pass_feed(&self->pass, (struct chunk){self->held, self->held_size});
        pass_finish(&self->pass);
    }
    pass_close(&self->pass);
    self->held_size = 0;
    self->flush_at = 0;
    self->state = self->restart_reason ? FOLLOWER_NEW : FOLLOWER_DONE;
    if (!self->restart_reason)
        return;
    note(self, self->restart_reason, "reading it from the start");
    if (names_standard_input(self->name))
        lseek(STDIN_FILENO, 0, SEEK_SET);
}

static void feed_whole_lines(struct follower *self, const struct room *arrived)
{
    self->held_size += arrived->size;
    const char *newline = memrchr(arrived->bytes, '\n', arrived->size);
    if (!newline && HELD_LINE_BYTES - self->held_size >= MIN_ROOM_BYTES)
        return;
    size_t size = newline ? (size_t)(newline + 1 - self->held) : self->held_size;
    pass_feed(&self->pass, (struct chunk){self->held, size});
    self->held_size -= size;
    memmove(self->held, self->held + size, self->held_size);
    uint64_t idle_ms = self->run->settings->idle_ms;
    self->flush_at = newline ? clock_ms() + (idle_ms > 0 ? idle_ms : DEFAULT_IDLE_MS) : 0;
}

/* Half a line may belong to the pending record, which is then not complete. */
static void flush_if_due(struct follower *self)
{
    if (self->flush_at != 0 && self->held_size == 0 && clock_ms() >= self->flush_at) {
        pass_flush(&self->pass);
        self->flush_at = 0;
    }
}

/* Gives a file its turn at being read. Returns whether another turn could do more at once. */
static bool take_turn(struct follower *self)
{
    if (self->state == FOLLOWER_NEW || self->state == FOLLOWER_WAITING)
        try_to_open(self);
    if (self->state != FOLLOWER_READING)
        return false;
    struct room room = {self->held + self->held_size, HELD_LINE_BYTES - self->held_size, 0};
    enum flow flow = read_watchfully(self, &room);
    if (flow == FLOW_DATA)
        feed_whole_lines(self, &room);
    else if (flow == FLOW_IDLE)
        flush_if_due(self);
    if (flow == FLOW_END || flow == FLOW_CUT || !pass_wants_input(&self->pass)) {
        close_file(self, flow == FLOW_END);
        return true;
    }
    return flow == FLOW_DATA;
}

/* ---- All files ----------------------------------------------------------------------------- */

/* `events` has room for each follower and the stop bell. */
static void wait_for_any(const struct follower *followers, size_t count, struct pollfd *events)
{
    for (size_t i = 0; i < count; i++) {
        const struct descriptor *file = &followers[i].pass.reader.file;
        bool wakes = followers[i].state == FOLLOWER_READING && !descriptor_is_regular(file);
        events[i] = (struct pollfd){.fd = wakes ? file->fd : -1, .events = POLLIN};
    }
    events[count] = (struct pollfd){.fd = stop_bell(), .events = POLLIN};
    poll(events, count + 1, FOLLOW_POLL_MS);
}

static void take_turns(struct run *run, struct follower *followers, size_t count,
                       struct pollfd *events)
{
    for (bool any_left = true; any_left && !run->halted;) {
        bool any_busy = false;
        any_left = false;
        for (size_t i = 0; i < count; i++) {
            any_busy |= take_turn(&followers[i]);
            any_left |= followers[i].state != FOLLOWER_DONE;
        }
        if (any_left && !any_busy) {
            run_flush(run);
            wait_for_any(followers, count, events);
        }
    }
}

void run_follow(struct run *run, const char *const *names, size_t count)
{
    struct follower *followers = allocated(calloc(count, sizeof *followers));
    struct pollfd *events = allocated(calloc(count + 1, sizeof *events));
    for (size_t i = 0; i < count; i++) {
        followers[i] = (struct follower){.run = run, .name = names[i]};
        followers[i].held = allocated(malloc(HELD_LINE_BYTES));
    }
    take_turns(run, followers, count, events);
    for (size_t i = 0; i < count; i++) {
        if (followers[i].state == FOLLOWER_READING)
            pass_close(&followers[i].pass);
        free(followers[i].held);
    }
    free(events);
    free(followers);
}
