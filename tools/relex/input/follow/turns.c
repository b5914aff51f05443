#include "input/follow/turns.h"

#include "input/events.h"
#include "input/follow/look.h"
#include "input/follow/names.h"
#include "input/follow/recover.h"
#include "input/follow/tail.h"

#include <stdlib.h>
#include <unistd.h>

/* ---- Sharing memory ------------------------------------------------------------------------ */

static bool is_busy(const struct turns *self, const struct log_file *file)
{
    for (size_t i = 0; i < BUSY_FILES; i++)
        if (self->busy[i].file == file)
            return true;
    return false;
}

/* The file that this crowds out is parked; if it cannot be yet, then after its next flush. */
static void make_busy(struct turns *self, struct log *log, struct log_file *file)
{
    size_t i = 0;
    while (i < BUSY_FILES - 1 && self->busy[i].file != file)
        i++;
    struct busy_file last = self->busy[i];
    memmove(self->busy + 1, self->busy, i * sizeof last);
    self->busy[0] = (struct busy_file){log, file};
    if (last.file && last.file != file)
        tail_park(self->set, last.log, last.file);
}

static void forget(struct turns *self, const struct log_file *file)
{
    for (size_t i = 0; i < BUSY_FILES; i++)
        if (self->busy[i].file == file)
            self->busy[i] = (struct busy_file){0};
}

/* ---- Bookmarks ----------------------------------------------------------------------------- */

static void move_bookmark(struct log_file *file)
{
    struct tail *tail = &file->tail;
    if (tail->borrows || !feeder_can_restart(&tail->feeder))
        return;
    if (tail_is_skipping(file)) {
        tail->bookmark.offset = tail->start_offset;
        return;
    }
    free(tail->bookmark.conditions);
    tail->bookmark = (struct bookmark){tail->feeder.offset, feeder_conditions(&tail->feeder)};
}

static void move_bookmarks(const struct run *run, struct log *log)
{
    const struct input_sink *sink = run->sink;
    if (!run->settings->state_file ||
        (sink->holds_back && sink->holds_back(sink->context, log->name)))
        return;
    for (struct log_file *file = log->files; file; file = file->next)
        move_bookmark(file);
    char *memo = sink->write_memo ? sink->write_memo(sink->context, log->name) : NULL;
    if (memo) {
        free(log->memo);
        log->memo = memo;
    }
}

/* ---- A turn -------------------------------------------------------------------------------- */

/* What is read from a file that has no name any more is beyond the reach of a later run. */
static bool has_unreachable_file(const struct log *log)
{
    for (const struct log_file *file = log->files; file; file = file->next)
        if (file->status.st_nlink == 0 && tail_has_more(file))
            return true;
    return false;
}

/* A stop must not wait for a long backlog, nor for a writer that never rests. */
static bool may_read(const struct turns *self, const struct log *log, const struct log_file *file)
{
    return self->haste == HASTE_NONE || file->is_stream || log->read_since_stop < LAST_READ_BYTES ||
           (self->set->run->settings->state_file && has_unreachable_file(log));
}

/* Half a line may belong to the pending record, and so may what came since the last look. */
static bool is_due_for_flush(const struct log *log, const struct log_file *file)
{
    const struct feeder *feeder = &file->tail.feeder;
    return feeder->flush_at != 0 && !feeder_has_half_line(feeder) && !tail_is_skipping(file) &&
           (file->is_stream ? clock_ms() : log->looked_at) >= feeder->flush_at &&
           (file->is_stream || !tail_has_more(file));
}

static bool serve(struct turns *self, struct log *log, struct log_file *file)
{
    struct feeder *feeder = &file->tail.feeder;
    size_t size = 0;
    bool reads = tail_has_more(file) && may_read(self, log, file);
    if (reads && !file->is_stream)
        make_busy(self, log, file);
    if (reads)
        size = tail_read(self->set, log, file);
    /* Only a read that gives nothing shows that a decoder is empty, and can be parked. */
    if (size > 0 && file->tail.may_yield && log_file_unread(file) == 0)
        size += tail_read(self->set, log, file);
    if (self->haste != HASTE_NONE)
        log->read_since_stop += size;
    if (file->tail.is_unfed) {
        file->tail.is_unfed = false;
        feeder_feed(feeder, !file->is_stream);
        return true;
    }
    if (size > 0 || !is_due_for_flush(log, file))
        return size > 0 || (reads && file->tail.is_entered && !tail_has_more(file));
    feeder_flush(feeder);
    if (!file->is_stream && !is_busy(self, file))
        tail_park(self->set, log, file);
    return true;
}

static bool take_turn(struct turns *self, struct log *log)
{
    bool has_done_work = false;
    struct log_file *file = log->files;
    for (; file && file->role == ROLE_LINGERING; file = file->next)
        has_done_work |= serve(self, log, file);
    if (!file)
        return has_done_work;
    bool is_read = !tail_has_more(file) && !file->tail.is_unfed;
    if (!file->tail.borrows && !(is_read && seam_follows(file)))
        return serve(self, log, file) || has_done_work;
    if (!seam_cross(self->set, log, file, self->haste))
        return has_done_work;
    if (!is_busy(self, file) && file->role == ROLE_LINGERING)
        tail_park(self->set, log, file);
    return true;
}

bool take_turns(struct turns *self)
{
    struct log_set *set = self->set;
    bool has_done_work = false;
    for (struct log *log = set->first; log && !set->run->halted; log = log->next)
        if (take_turn(self, log)) {
            has_done_work = true;
            move_bookmarks(set->run, log);
        }
    return has_done_work;
}

/* ---- Letting go ---------------------------------------------------------------------------- */

static bool has_broken(const struct log_file *file)
{
    return file->tail.is_over || file->tail.feeder.has_failed;
}

/* The log whose name the file has now, or its copy. */
static struct log *find_heir(const struct log_set *set, const struct log_file *file)
{
    struct log *heir = set->first;
    while (heir && heir->twin != file)
        heir = heir->next;
    return heir;
}

/* Has each log that took its file for a twin of this one think again. */
static void release_twins(struct log_set *set, const struct log_file *file)
{
    for (struct log *other; (other = find_heir(set, file));) {
        other->twin = NULL;
        other->passed_over = (struct stat){0};
    }
}

/* The file goes on as the heir's, from where it is. */
static bool bequeath(struct turns *self, struct log *log, struct log_file *file, struct log *heir)
{
    if (!is_same_file(&heir->passed_over, &file->status)) {
        int fd = open_for_reading(heir->name);
        if (fd >= 0 && !content_begins_with(fd, &file->seen)) {
            close(fd);
            fd = -1;
        }
        if (fd < 0)
            return false;
        log_file_switch(file, fd);
    }
    log_unlink(log, file);
    forget(self, file);
    release_twins(self->set, file);
    file->role = ROLE_NAMED;
    log_append(heir, file);
    return true;
}

static void retire(struct turns *self, struct log *log, struct log_file *file)
{
    struct log_set *set = self->set;
    if (!file->tail.is_cut)
        tail_finish(set, log, file);
    feeder_stop(&file->tail.feeder);
    tail_close(set, log, file);
    move_bookmark(file);
    if (tail_has_more(file) || file->role == ROLE_NAMED) /* since that was written */
        return;
    log_remember(log,
                 (struct past_file){file->status.st_ino, file->seen, file->tail.bookmark.offset});
    struct log *heir = find_heir(set, file);
    if (heir && bequeath(self, log, file, heir))
        return;
    log_unlink(log, file);
    forget(self, file);
    release_twins(set, file);
    log_file_free(file);
}

/* The last file of a name that is waited for stays until the writer has surely left it. */
static bool has_expired(const struct log *log, const struct log_file *file, uint64_t now)
{
    if (file->role == ROLE_NAMED || tail_has_more(file) || file->tail.is_unfed ||
        (file->role == ROLE_ROTATED && (log->is_literal || file->next || file != log->files)))
        return false;
    bool is_deleted = file->fd < 0 || file->status.st_nlink == 0;
    return now >= file->changed_at + (is_deleted ? DELETED_LINGER_MS : RENAMED_LINGER_MS);
}

/* A file that is renamed within a glob, but not as by rotation, is called by its new name. */
static void hand_over_renamed(struct turns *self, struct log *heir)
{
    struct log_file *file = heir->twin;
    struct log *log = NULL;
    if (file->role == ROLE_NAMED || !is_same_file(&heir->passed_over, &file->status) ||
        file->next || !logs_find_file(self->set, &file->status, &log) || log->is_literal ||
        file != log->files || kinship_of(base_name(heir->name), base_name(log->name)) != KIN_NONE)
        return;
    if (tail_park(self->set, log, file) && heir->twin == file && !file->next)
        bequeath(self, log, file, heir);
}

static void close_log(struct run *run, const struct log *log)
{
    struct pass pass;
    pass_init(&pass, run, log->name);
    pass_close_input(&pass);
    pass_close(&pass);
}

/* A file that cannot be read further ends a log that was asked for by name. Under a glob it stays,
 * lest it be found again, and the next file of its name is read. */
static void close_broken(struct log_set *set, struct log *log, struct log_file *file)
{
    file->tail.is_closed = true;
    log->is_given_up |= file->role == ROLE_NAMED && log->is_literal;
    if (!file->tail.is_cut)
        tail_finish(set, log, file);
    feeder_stop(&file->tail.feeder);
    tail_close(set, log, file);
}

static void tidy_log(struct turns *self, struct log *log, uint64_t now, bool *has_looked)
{
    bool is_in_turn = true;
    for (struct log_file *file = log->files, *next; file; file = next) {
        if (is_in_turn && has_broken(file) && !file->tail.is_closed && !file->tail.borrows)
            close_broken(self->set, log, file);
        is_in_turn &= file->role == ROLE_LINGERING;
        /* It may have grown since, or have been given a name that is followed. */
        if (has_expired(log, file, now) && !*has_looked) {
            look_around(self->set, LOOK_AT_ALL);
            *has_looked = true;
        }
        next = file->next;
        if (has_expired(log, file, now))
            retire(self, log, file);
    }
    if (log->twin)
        hand_over_renamed(self, log);
}

static bool is_abandoned(const struct log *log)
{
    return !log->is_literal && !log->files && log->looked_at != 0 && log->is_missing;
}

void tidy_up(struct turns *self)
{
    struct log_set *set = self->set;
    uint64_t now = clock_ms();
    bool has_looked = false;
    for (struct log **link = &set->first; *link;) {
        struct log *log = *link;
        tidy_log(self, log, now, &has_looked);
        if (is_abandoned(log))
            close_log(set->run, log);
        if (is_abandoned(log)) /* still: the lookout may have found a file meanwhile */
            logs_remove(set, link);
        else
            link = &log->next;
    }
}

/* ---- The end ------------------------------------------------------------------------------- */

uint64_t last_flush_before(const struct log_set *set, uint64_t limit)
{
    uint64_t last = 0;
    for (const struct log *log = set->first; log; log = log->next)
        for (const struct log_file *file = log->files; file; file = file->next) {
            const struct feeder *feeder = &file->tail.feeder;
            if (feeder->flush_at > last && feeder->flush_at <= limit && !feeder_is_blank(feeder) &&
                !feeder_has_half_line(feeder) && !tail_has_more(file) && !has_broken(file))
                last = feeder->flush_at;
        }
    return last;
}

/* A later run reads again what is held, unless it could not find it or start in it. */
static void suspend(struct log_set *set, struct log *log, struct log_file *file)
{
    struct feeder *feeder = &file->tail.feeder;
    bool is_unreachable = feeder->held.size > 0 && !will_be_found(set, log, file);
    bool has_begun = feeder->offset > file->tail.bookmark.offset || !feeder_can_restart(feeder);
    if (file->tail.borrows && (is_unreachable || has_begun))
        seam_close(file);
    else if (is_unreachable && !tail_has_more(file))
        tail_finish(set, log, file);
    else if (!feeder_can_restart(feeder) && !feeder->has_failed)
        feeder_flush(feeder);
}

void conclude(struct turns *self)
{
    struct log_set *set = self->set;
    struct run *run = set->run;
    for (struct log *log = set->first; log; log = log->next) {
        for (struct log_file *file = log->files; file; file = file->next) {
            if (run->settings->state_file)
                suspend(set, log, file);
            else if (!file->tail.is_cut &&
                     (file->is_stream || !file->tail.is_entered || !tail_has_more(file)))
                tail_finish(set, log, file);
            feeder_stop(&file->tail.feeder);
            tail_close(set, log, file);
        }
        close_log(run, log);
        move_bookmarks(run, log);
    }
}
