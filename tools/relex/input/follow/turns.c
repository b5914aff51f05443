#include "input/follow/turns.h"

#include "input/events.h"
#include "input/follow/look.h"
#include "input/follow/names.h"
#include "input/follow/rotation.h"
#include "input/follow/seam.h"
#include "input/follow/tail.h"
#include "input/follow/twins.h"

#include <stdlib.h>

/* So many logs keep their readers and streams between turns. More must share the memory. */
enum { FEW_LOGS = 8 };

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
static bool may_read(const struct log *log, const struct log_file *file)
{
    return log->set->haste == HASTE_NONE || file->is_stream ||
           log->read_since_stop < LAST_READ_BYTES ||
           (log->set->run->settings->state_file && has_unreachable_file(log));
}

/* Half a line may belong to the pending record, and so may what came since the last look. */
static bool is_due_for_flush(const struct log *log, const struct log_file *file)
{
    const struct feeder *feeder = &file->tail.feeder;
    return feeder->flush_at != 0 && !feeder_has_half_line(feeder) && !tail_is_skipping(file) &&
           (file->is_stream ? clock_ms() : log->looked_at) >= feeder->flush_at &&
           (file->is_stream || !tail_has_more(file));
}

static bool serve(struct log_file *file)
{
    struct feeder *feeder = &file->tail.feeder;
    size_t size = 0;
    bool reads = tail_has_more(file) && may_read(file->log, file);
    if (reads)
        size = tail_read(file);
    /* Only a read that gives nothing shows that a decoder is empty, and can be parked. */
    if (size > 0 && file->tail.may_yield && log_file_unread(file) == 0)
        size += tail_read(file);
    if (file->log->set->haste != HASTE_NONE)
        file->log->read_since_stop += size;
    if (file->tail.is_unfed) {
        file->tail.is_unfed = false;
        feeder_feed(feeder, !file->is_stream);
        return true;
    }
    if (size > 0 || !is_due_for_flush(file->log, file))
        return size > 0 || (reads && file->tail.is_entered && !tail_has_more(file));
    feeder_flush(feeder);
    return true;
}

static bool take_turn(struct log *log)
{
    bool has_done_work = false;
    struct log_file *file = log->files;
    for (; file && file->role == ROLE_LINGERING; file = file->next)
        has_done_work |= serve(file);
    if (!file)
        return has_done_work;
    bool is_read = !tail_has_more(file) && !file->tail.is_unfed;
    if (!file->tail.borrows && !(is_read && seam_follows(file)))
        return serve(file) || has_done_work;
    return seam_cross(file) || has_done_work;
}

bool take_turns(struct log_set *set)
{
    bool has_done_work = false;
    for (struct log *log = set->first; log && !set->run->halted; log = log->next)
        if (take_turn(log)) {
            has_done_work = true;
            move_bookmarks(set->run, log);
            for (struct log_file *file = log->files; file; file = file->next)
                if (!file->is_stream && (set->count > FEW_LOGS || file->role == ROLE_LINGERING))
                    tail_park(file);
        }
    return has_done_work;
}

/* ---- Letting go ---------------------------------------------------------------------------- */

static bool has_broken(const struct log_file *file)
{
    return file->tail.is_over || file->tail.feeder.has_failed;
}

static void end_file(struct log_file *file)
{
    if (!file->tail.is_cut)
        tail_finish(file);
    feeder_stop(&file->tail.feeder);
    tail_close(file);
}

static void retire(struct log_file *file)
{
    end_file(file);
    move_bookmark(file);
    if (tail_has_more(file) || file->role == ROLE_NAMED) /* since that was written */
        return;
    log_remember(file->log, file);
    if (!pass_to_twin(file)) {
        log_unlink(file->log, file);
        log_file_free(file);
    }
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
static void hand_over_renamed(const struct log *waiting)
{
    struct log_file *file = waiting->twin;
    const struct log *log = file->log;
    if (file->role == ROLE_NAMED || file->fd < 0 || file->next || file != log->files ||
        log->is_literal || !is_same_file(&waiting->passed_over, &file->status) ||
        kinship_of(base_name(waiting->name), base_name(log->name)) != KIN_NONE)
        return;
    if (tail_park(file) && waiting->twin == file && !file->next)
        pass_to_twin(file);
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
static void close_broken(struct log_file *file)
{
    file->tail.is_closed = true;
    file->log->is_given_up |= file->role == ROLE_NAMED && file->log->is_literal;
    end_file(file);
}

static void tidy_log(struct log *log, uint64_t now, bool *has_looked)
{
    bool is_in_turn = true;
    for (struct log_file *file = log->files, *next; file; file = next) {
        if (is_in_turn && has_broken(file) && !file->tail.is_closed && !file->tail.borrows)
            close_broken(file);
        is_in_turn &= file->role == ROLE_LINGERING;
        /* It may have grown since, or have been given a name that is followed. */
        if (has_expired(log, file, now) && !*has_looked) {
            look_around(log->set, LOOK_AT_ALL);
            *has_looked = true;
        }
        next = file->next;
        if (has_expired(log, file, now))
            retire(file);
    }
    if (log->twin)
        hand_over_renamed(log);
}

static bool is_abandoned(const struct log *log)
{
    return !log->is_literal && !log->files && log->looked_at != 0 && log->is_missing;
}

void tidy_up(struct log_set *set)
{
    uint64_t now = clock_ms();
    bool has_looked = false;
    for (struct log **link = &set->first; *link;) {
        struct log *log = *link;
        tidy_log(log, now, &has_looked);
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
static void suspend(struct log_file *file)
{
    struct feeder *feeder = &file->tail.feeder;
    bool is_unreachable = feeder->held.size > 0 && !will_be_found(file);
    bool has_begun = feeder->offset > file->tail.bookmark.offset || !feeder_can_restart(feeder);
    if (file->tail.borrows && (is_unreachable || has_begun))
        seam_close(file);
    else if (is_unreachable && !tail_has_more(file))
        tail_finish(file);
    else if (!feeder_can_restart(feeder) && !feeder->has_failed)
        feeder_flush(feeder);
}

void conclude(struct log_set *set)
{
    struct run *run = set->run;
    for (struct log *log = set->first; log; log = log->next) {
        for (struct log_file *file = log->files; file; file = file->next) {
            if (run->settings->state_file)
                suspend(file);
            else if (!file->tail.is_cut &&
                     (file->is_stream || !file->tail.is_entered || !tail_has_more(file)))
                tail_finish(file);
            feeder_stop(&file->tail.feeder);
            tail_close(file);
        }
        close_log(run, log);
        move_bookmarks(run, log);
    }
}
