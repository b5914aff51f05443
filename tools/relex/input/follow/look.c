/* Looking is done by polling stat, which also works on network file systems and through any chain
 * of symbolic links. */
#include "input/follow/look.h"

#include "input/events.h"
#include "input/follow/globs.h"
#include "input/follow/names.h"
#include "input/follow/neighbours.h"
#include "input/follow/recover.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum { MOST_TRIES = 4 };

static void look(struct log_set *set, struct log *log, enum scope scope);

static bool examine_name(const struct log *log, struct stat *status)
{
    bool exists = (names_standard_input(log->name) ? fstat(STDIN_FILENO, status)
                                                   : stat(log->name, status)) == 0;
    if (!exists)
        *status = (struct stat){0};
    return exists;
}

static bool is_unchanged(const struct stat *a, const struct stat *b)
{
    return is_same_file(a, b) && a->st_size == b->st_size &&
           nanoseconds(a->st_ctim) == nanoseconds(b->st_ctim) &&
           nanoseconds(a->st_mtim) == nanoseconds(b->st_mtim);
}

/* ---- Files that are open ------------------------------------------------------------------- */

/* Any file that has the name after this one is written no earlier, by the file system's clock. */
static void note_time(struct log *log, const struct log_file *named)
{
    uint64_t written = nanoseconds(named->status.st_mtim);
    uint64_t now = file_clock();
    log->since = written < now ? written : now;
}

/* A writer that does not append goes on where it was, so the hole that it leaves after a truncation
 * shows how long the file had become. */
static void check_hole(struct log_set *set, struct log *log, const struct log_file *file)
{
    if (file->seen.end == 0)
        return;
    if (log->truncated_size > 0 && file->seen.start > log->truncated_size)
        logs_note(set, log->name, STATUS_BAD_DATA,
                  "%" PRIu64
                  " bytes were lost: they were written just before the file was truncated",
                  file->seen.start - log->truncated_size);
    log->truncated_size = 0;
}

/* The new fingerprint is taken before the old is checked, so that both are of the same content. */
static void refresh(struct log *log, struct log_file *file, const struct stat *now)
{
    bool has_changed = !is_unchanged(&file->status, now);
    if (!has_changed && !file->is_fresh)
        return;
    struct fingerprint print =
        fingerprint_take_live(file->fd, file->seen.start, (uint64_t)now->st_size);
    file->is_fresh = has_changed;
    if (has_changed)
        log->changed_at = file->changed_at = clock_ms();
    if (print.end >= file->seen.end && fingerprint_holds(&file->seen, file->fd)) {
        file->seen = print;
        file->status = *now;
        return;
    }
    close(file->fd);
    file->fd = -1;
    file->is_astray = true;
}

static void give_up_search(struct log_set *set, const struct log *log, struct log_file *file)
{
    uint64_t unread = log_file_unread(file);
    if (unread > 0)
        logs_note(set, log->name, STATUS_BAD_DATA, "at least %" PRIu64 " bytes were lost: %s",
                  unread,
                  file->is_resumed
                      ? "the file that held them is gone"
                      : "the file was truncated before they were read, and there is no copy");
    else if (file->is_resumed && file->role != ROLE_LINGERING && file->seen.end > 0)
        logs_note(set, log->name, STATUS_OK,
                  "the file of the last run is gone; anything written after its first %" PRIu64
                  " bytes is lost",
                  file->seen.end);
    file->ends_in_gap = unread > 0;
    file->is_astray = file->is_resumed = false;
}

/* ---- A file that is new to the name -------------------------------------------------------- */

/* The log whose rotation gives this one's name, as app.log's gives app.log.1 and app.log.1.gz. What
 * has that name belongs first to it. */
static struct log *find_origin(const struct log_set *set, const struct log *log)
{
    struct log *origin = NULL;
    for (struct log *other = set->first; other; other = other->next)
        if (is_rotated_from(log->name, other->name) &&
            (!origin || strlen(other->name) < strlen(origin->name)))
            origin = other;
    return origin;
}

/* A copy under a name that rotation would not give may be a log of its own, which began alike. It
 * is taken for one unless the original is truncated or deleted soon. */
static bool is_twin(struct log *log, const struct log_file *found, const struct log *owner,
                    struct log_file *file)
{
    bool is_sure = is_rotated_from(log->name, owner->name) || packing_of(found->fd) != PACKING_NONE;
    if (!is_sure && !fingerprint_is_telling(&found->seen))
        return false;
    if (!content_is_copied_from(found->fd, file->fd)) {
        if (fingerprint_holds(&file->seen, file->fd))
            return false;
        log->passed_over = (struct stat){0}; /* truncated just now: the next look will tell */
        return true;
    }
    if (is_sure || file->status.st_nlink == 0)
        log->twin_until = 0;
    else if (log->twin_until == 0)
        log->twin_until = clock_ms() + GRACE_MS;
    else if (clock_ms() >= log->twin_until)
        return false;
    log->twin = file;
    return true;
}

static bool find_twin(struct log_set *set, struct log *log, const struct log_file *found)
{
    struct fingerprint opening = content_opening(found->fd);
    if (opening.end == 0) /* it may be a copy that has only just been begun */
        return set->count > 1 && packing_of(found->fd) == PACKING_READABLE;
    for (struct log *other = set->first; other; other = other->next) {
        bool opens_alike = false;
        for (const struct log_file *file = other->files; file; file = file->next)
            opens_alike |= file->seen.first_line == opening.first_line;
        if (other == log || !opens_alike)
            continue;
        look(set, other, LOOK_AT_ALL);
        for (struct log_file *file = other->files; file; file = file->next)
            if (file->fd >= 0 && !is_same_file(&file->status, &found->status) &&
                is_twin(log, found, other, file))
                return true;
    }
    return false;
}

/* Whether what has the name is not to be read, or not yet: it is being read already, is a copy of
 * such a file, or may yet become one. */
static bool is_spoken_for(struct log_set *set, struct log *log, struct log_file *found)
{
    struct log *origin = log->is_new ? NULL : find_origin(set, log);
    if (origin) {
        origin->may_have_missed = true;
        look(set, origin, LOOK_AT_ALL);
    }
    bool is_copy =
        !log->is_new && !logs_find_file(set, &found->status, NULL) && find_twin(set, log, found);
    struct log *owner = NULL;
    struct log_file *same = logs_find_file(set, &found->status, &owner);
    if (same && owner == log) { /* it has been given its name back */
        log_unlink(log, same);
        log_append(log, same);
        same->role = ROLE_NAMED;
    } else if (same) {
        log->twin = same;
        log->twin_until = 0;
        note_time(log, found);
    }
    if (same || is_copy || (origin && found->seen.end == 0))
        return true;
    const struct past_file *past = origin ? find_in_past(origin, found->fd, &found->status) : NULL;
    if (past) {
        found->tail.start_offset = found->tail.bookmark.offset = past->offset;
        found->taken = fingerprint_holds(&past->print, found->fd) ? past->print.end : 0;
    }
    return false;
}

static void tell_of_refusal(struct log_set *set, struct log *log, int error, const char *cause)
{
    bool may_pass = error == ENOENT || error == EACCES || error == EMFILE || error == ENFILE;
    if (may_pass && !names_standard_input(log->name)) {
        if (!log->has_told_of_wait && (error != ENOENT || (log->is_literal && !log->files)))
            logs_note(set, log->name, STATUS_OK, "%s; waiting for it", cause);
        log->has_told_of_wait |= error != ENOENT || !log->files;
        log->passed_over = (struct stat){0};
    } else if (log->is_literal) {
        logs_note(set, log->name, STATUS_TROUBLE, "%s", cause);
        log->is_given_up = true;
    }
}

static struct log_file *open_stream(struct log_set *set, struct log *log)
{
    if (set->run->settings->state_file) {
        tell_of_refusal(set, log, EINVAL,
                        "--state cannot resume a pipe, a device or a file of the kernel");
        return NULL;
    }
    struct log_file *file = log_file_new(-1, ROLE_NAMED);
    file->is_stream = true;
    set->stream_count++;
    return file;
}

static struct log_file *open_name(struct log_set *set, struct log *log, const struct stat *status)
{
    if (status->st_mode != 0 && !S_ISREG(status->st_mode) && !S_ISDIR(status->st_mode))
        return open_stream(set, log);
    struct fault fault = {0};
    struct descriptor opened;
    int error = descriptor_open(&opened, log->name, &fault);
    if (error != 0) {
        tell_of_refusal(set, log, error, fault.text);
        return NULL;
    }
    log->has_told_of_wait = false;
    if (!descriptor_is_regular(&opened) || descriptor_is_generated(&opened)) {
        descriptor_close(&opened);
        return open_stream(set, log);
    }
    struct log_file *file = log_file_new(opened.fd, ROLE_NAMED);
    file->origin = file->taken = log->is_new ? opened.position : 0;
    return file;
}

/* A file may be replaced by a longer copy of itself, as rsync and editors do. */
static struct log_file *find_continued(const struct log *log, const struct log_file *found)
{
    struct log_file *last = log->files;
    while (last && last->next)
        last = last->next;
    bool is_gone = last && (last->is_resumed || (last->fd >= 0 && last->status.st_nlink == 0));
    return is_gone && fingerprint_is_telling(&last->seen) &&
                   fingerprint_holds(&last->seen, found->fd)
               ? last
               : NULL;
}

static void adopt(struct log_set *set, struct log *log, struct log_file *found, int missed)
{
    struct log_file *continued = missed == 0 ? find_continued(log, found) : NULL;
    note_time(log, found);
    log->twin = NULL;
    log->twin_until = 0;
    log->passed_over = (struct stat){0};
    if (continued) {
        log_file_switch(continued, found->fd);
        continued->role = ROLE_NAMED;
        found->fd = -1;
        log_file_free(found);
        return;
    }
    if (log->files)
        logs_note(set, log->name, STATUS_OK, "the file was %s; reading it from the start",
                  log->was_truncated ? "truncated" : "replaced");
    log->was_truncated = false;
    if (log->is_new && set->run->settings->from_end)
        found->tail.start_size = found->seen.end;
    log_append(log, found);
    check_hole(set, log, found);
}

/* ---- One log ------------------------------------------------------------------------------- */

/* Returns whether the log has been rotated, or may have been: a file that is empty, or has only a
 * header, can fill, be copied and be truncated between two looks, and seem merely to have grown. */
static bool refresh_files(struct log *log, const struct stat *at_name)
{
    bool may_have_rotated = false;
    for (struct log_file *file = log->files; file; file = file->next) {
        struct stat now = *at_name;
        bool was_named = file->role == ROLE_NAMED;
        bool is_named = was_named && is_same_file(at_name, &file->status);
        may_have_rotated |=
            was_named && file->seen.end < HEADER_BYTES && !is_unchanged(&file->status, at_name);
        if (file->fd >= 0 && (is_named || fstat(file->fd, &now) == 0))
            refresh(log, file, &now);
        if (was_named && (!is_named || file->is_astray)) {
            file->role = ROLE_ROTATED;
            log->was_truncated = is_named;
            log->truncated_size = is_named ? file->seen.end : 0;
            log->changed_at = file->changed_at = clock_ms();
        }
        may_have_rotated |= file->is_astray || (was_named && !is_named);
    }
    return may_have_rotated;
}

/* A name that is missing at each look may yet have had a file between two. */
static bool has_folder_changed(struct log *log)
{
    struct stat folder;
    uint64_t before = log->folder_time;
    log->folder_time = examine_folder(log->name, &folder) ? nanoseconds(folder.st_ctim) : 0;
    return log->folder_time != before;
}

static bool deserves_another_try(const struct log *log, const struct stat *at_name)
{
    return log->looked_at == 0 || !is_unchanged(&log->passed_over, at_name) ||
           (log->twin_until != 0 && clock_ms() >= log->twin_until);
}

static struct log_file *find_successor(struct log_set *set, struct log *log,
                                       const struct stat *at_name)
{
    log->passed_over = *at_name;
    log->twin = NULL;
    struct log_file *found = open_name(set, log, at_name);
    if (found && !found->is_stream && is_spoken_for(set, log, found)) {
        log_file_free(found);
        found = NULL;
    }
    if (!log->twin)
        log->twin_until = 0;
    return found;
}

/* The new file is opened before the neighbours are searched, so that none comes between the two
 * unseen. False if yet another rotation has made it necessary to look again. */
static bool look_at_files(struct log_set *set, struct log *log, enum scope scope)
{
    struct stat at_name;
    log->is_missing = !examine_name(log, &at_name);
    bool must_search = refresh_files(log, &at_name) || log->may_have_missed;
    must_search |= log->is_missing && (has_folder_changed(log) || scope == LOOK_LAST);
    if (must_search)
        recover_astray_files(set, log);

    struct log_file *named = log_named_file(log);
    if (scope == LOOK_LAST && !named)
        log->twin_until = 1;
    struct log_file *found = NULL;
    if (!named && (must_search || deserves_another_try(log, &at_name)))
        found = find_successor(set, log, &at_name);
    int missed = 0;
    if (log->is_new) {
        log->since = file_clock();
        remember_neighbours(set, log);
    } else if ((must_search || found) && !find_origin(set, log)) {
        missed = recover_missed_files(set, log, found);
    }
    if (missed == OVERTAKEN) {
        if (found)
            log_file_free(found);
        return false;
    }
    if (missed > 0) {
        log->truncated_size = 0;
        logs_note(set, log->name, STATUS_OK, "found %d more rotated file%s to read", missed,
                  missed == 1 ? "" : "s");
    }
    if (found)
        adopt(set, log, found, missed);
    if (named) {
        note_time(log, named);
        check_hole(set, log, named);
    }
    for (struct log_file *file = log->files; file; file = file->next)
        if (file->is_astray)
            give_up_search(set, log, file);
    return true;
}

static void look(struct log_set *set, struct log *log, enum scope scope)
{
    const struct log_file *named = log_named_file(log);
    if (log->is_in_look || log->is_given_up || (named && named->is_stream))
        return;
    uint64_t now = clock_ms();
    log->is_in_look = true;
    bool is_done = look_at_files(set, log, scope);
    for (int tries = 1; !is_done && tries < MOST_TRIES; tries++) {
        log->may_have_missed = true;
        is_done = look_at_files(set, log, scope);
    }
    log->may_have_missed = !is_done;
    log->is_in_look = log->is_new = false;
    log->looked_at = now;
}

/* ---- All logs ------------------------------------------------------------------------------ */

void look_at(struct log_set *set, struct log *log)
{
    set->round++;
    for (struct log_file *file = log->files; file; file = file->next)
        file->is_fresh = true;
    look(set, log, LOOK_AT_ALL);
    forget_listings(set);
}

void look_around(struct log_set *set, enum scope scope)
{
    uint64_t now = clock_ms();
    uint64_t quiet_period = set->count / QUIET_LOOKS_PER_MS;
    if (quiet_period > QUIET_POLL_MS)
        quiet_period = QUIET_POLL_MS;
    set->round++;
    if (scope != LOOK_IF_DUE || now >= set->expand_at)
        globs_expand(set);
    for (struct log *log = set->first; log; log = log->next)
        if (scope != LOOK_IF_DUE || now < log->changed_at + QUIET_MS ||
            now >= log->looked_at + quiet_period)
            look(set, log, scope);
    forget_listings(set);
}

/* Files that still have their names are claimed first, so that none is taken for another's copy. */
void look_for_resumed_files(struct log_set *set)
{
    set->round++;
    for (struct log *log = set->first; log; log = log->next) {
        struct log_file *named = log_named_file(log);
        int fd = named && is_fit_to_follow(set->run->settings, log->name)
                     ? open_for_reading(log->name)
                     : -1;
        struct stat status;
        if (fd >= 0 && fstat(fd, &status) == 0 && status.st_ino == named->status.st_ino &&
            fingerprint_holds(&named->seen, fd)) {
            log_file_switch(named, fd);
        } else if (named) {
            named->role = ROLE_ROTATED;
            log->was_truncated =
                fd >= 0 && fstat(fd, &status) == 0 && status.st_ino == named->status.st_ino;
            if (fd >= 0)
                close(fd);
        }
    }
    for (struct log *log = set->first; log; log = log->next)
        recover_astray_files(set, log);
    forget_listings(set);
}
