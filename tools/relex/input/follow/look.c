/* Looking is done by polling stat, which also works on network file systems and through any chain
 * of symbolic links. */
#include "input/follow/look.h"

#include "input/events.h"
#include "input/follow/candidates.h"
#include "input/follow/globs.h"
#include "input/follow/rotation.h"
#include "input/follow/twins.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum { MOST_TRIES = 4 };

static bool examine_name(const struct log *log, struct stat *status)
{
    bool exists = (names_standard_input(log->name) ? fstat(STDIN_FILENO, status)
                                                   : stat(log->name, status)) == 0;
    if (!exists)
        *status = (struct stat){0};
    return exists;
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
static void check_hole(const struct log_file *file)
{
    struct log *log = file->log;
    if (file->seen.end == 0)
        return;
    if (log->truncated_size > 0 && file->seen.start > log->truncated_size)
        log_note(log, STATUS_BAD_DATA,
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

static void give_up_search(struct log_file *file)
{
    uint64_t unread = log_file_unread(file);
    if (unread > 0)
        log_note(file->log, STATUS_BAD_DATA, "at least %" PRIu64 " bytes were lost: %s", unread,
                 file->is_resumed
                     ? "the file that held them is gone"
                     : "the file was truncated before they were read, and there is no copy");
    else if (file->role != ROLE_LINGERING && file->seen.end > 0)
        log_note(file->log, STATUS_OK,
                 "%s, and no copy was found; anything written after its first %" PRIu64 " bytes %s",
                 file->is_resumed ? "the file of the last run is gone" : "the file was truncated",
                 file->seen.end,
                 file->log->change.was_away ? "is lost" : "in its last moment is missing");
    file->ends_in_gap = unread > 0;
    file->is_astray = file->is_resumed = false;
}

/* ---- A file that is new to the name -------------------------------------------------------- */

static void look(struct log *log, enum scope scope);

/* Whether what has the name is not to be read, or not yet: it is being read already, is a copy of
 * such a file, or may yet become one. The logs that it may have come from are looked at first. */
static bool is_spoken_for(struct log *log, struct log_file *found)
{
    struct log *origin = log->is_new ? NULL : find_origin(log);
    uint64_t first_line = log->is_new ? 0 : content_opening(found->fd).first_line;
    if (origin)
        origin->change.is_due = true;
    for (struct log *other = log->set->first; other && !log->is_new; other = other->next)
        if (other == origin || has_file_that_opens_with(other, first_line))
            look(other, LOOK_AT_ALL);
    if (find_twin(log, found, first_line) || (origin && found->seen.end == 0))
        return true;
    for (const struct log_file *past = origin ? origin->past : NULL; past; past = past->next)
        if (continues_past(past, found->fd, &found->status))
            log_file_start_after(found, past);
    return false;
}

static void tell_of_refusal(struct log *log, int error, const char *cause)
{
    bool may_pass = error == ENOENT || error == EACCES || error == EMFILE || error == ENFILE;
    if (may_pass && !names_standard_input(log->name)) {
        if (!log->has_told_of_wait && (error != ENOENT || (log->is_literal && !log->files)))
            log_note(log, STATUS_OK, "%s; waiting for it", cause);
        log->has_told_of_wait |= error != ENOENT || !log->files;
        log->passed_over = (struct stat){0};
    } else if (log->is_literal) {
        log_note(log, STATUS_TROUBLE, "%s", cause);
        log->is_given_up = true;
    }
}

static struct log_file *open_stream(struct log *log)
{
    if (log->set->run->settings->state_file) {
        tell_of_refusal(log, EINVAL,
                        "--state cannot resume a pipe, a device or a file of the kernel");
        return NULL;
    }
    struct log_file *file = log_file_new(-1, ROLE_NAMED);
    file->is_stream = true;
    log->set->stream_count++;
    return file;
}

static struct log_file *open_name(struct log *log, const struct stat *status)
{
    if (status->st_mode != 0 && !S_ISREG(status->st_mode) && !S_ISDIR(status->st_mode))
        return open_stream(log);
    struct fault fault = {0};
    struct descriptor opened;
    int error = descriptor_open(&opened, log->name, &fault);
    if (error != 0) {
        tell_of_refusal(log, error, fault.text);
        return NULL;
    }
    log->has_told_of_wait = false;
    if (!descriptor_is_regular(&opened) || descriptor_is_generated(&opened)) {
        descriptor_close(&opened);
        return open_stream(log);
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

static void adopt(struct log *log, struct log_file *found, int missed)
{
    struct log_file *continued = missed == 0 ? find_continued(log, found) : NULL;
    note_time(log, found);
    log->twin = NULL;
    log->twin_until = 0;
    log->passed_over = (struct stat){0};
    if (continued) {
        log_file_switch(continued, g_steal_fd(&found->fd));
        continued->role = ROLE_NAMED;
        log_file_free(found);
        return;
    }
    if (log->files)
        log_note(log, STATUS_OK, "the file was %s; reading it from the start",
                 log->was_truncated ? "truncated" : "replaced");
    log->was_truncated = false;
    if (log->is_new && log->set->run->settings->from_end)
        found->tail.start_size = found->seen.end;
    log_insert(log, found, NULL);
    check_hole(found);
}

/* ---- One log ------------------------------------------------------------------------------- */

static void lose_name(struct log *log, struct log_file *file, bool was_truncated)
{
    file->role = ROLE_ROTATED;
    log->change.is_due = log->change.is_gone = true;
    log->was_truncated = was_truncated;
    log->truncated_size = was_truncated && !file->is_resumed ? file->seen.end : 0;
    log->changed_at = file->changed_at = clock_ms();
}

/* A file that is empty, or has only a header, can fill, be copied and be truncated between two
 * looks, and then seem merely to have grown. If it has been written and is still empty, it was. */
static void refresh_files(struct log *log, const struct stat *at_name)
{
    const struct log_file *named = log_named_file(log);
    struct change *change = &log->change;
    bool is_there = named && is_same_file(at_name, &named->status);
    bool is_written = nanoseconds(at_name->st_mtim) > log->since || at_name->st_size > 0;
    if (is_there && named->seen.end < HEADER_BYTES)
        change->is_due |= !is_unchanged(&named->status, at_name);
    if (!change->is_gone && (!named || named->seen.end == 0))
        change->was_empty |= !is_there || is_written;
    if (is_there && named->seen.end == 0 && at_name->st_size == 0)
        change->is_gone |= change->is_due && is_written;
    for (struct log_file *file = log->files; file; file = file->next) {
        struct stat now = *at_name;
        bool is_named = file == named && is_there;
        if (file->fd >= 0 && (is_named || fstat(file->fd, &now) == 0))
            refresh(log, file, &now);
        change->is_due |= file->is_astray;
        if (file == named && (!is_named || file->is_astray))
            lose_name(log, file, is_named);
    }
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

static struct log_file *find_successor(struct log *log, const struct stat *at_name)
{
    log->passed_over = *at_name;
    log->twin = NULL;
    struct log_file *found = open_name(log, at_name);
    if (found && !found->is_stream && is_spoken_for(log, found)) {
        if (log->twin && log->twin_until == 0)
            note_time(log, found);
        log_file_free(found);
        found = NULL;
    }
    if (!log->twin)
        log->twin_until = 0;
    return found;
}

/* The new file is opened before the series is searched, so that none comes between the two
 * unseen. False if yet another rotation has made it necessary to look again. */
static bool look_at_files(struct log *log, enum scope scope)
{
    struct stat at_name;
    log->is_missing = !examine_name(log, &at_name);
    refresh_files(log, &at_name);
    log->change.is_due |= log->is_missing && (has_folder_changed(log) || scope == LOOK_LAST);

    struct log_file *named = log_named_file(log);
    if (scope == LOOK_LAST && !named)
        log->twin_until = 1;
    struct log_file *found = NULL;
    if (!named && (log->change.is_due || deserves_another_try(log, &at_name)))
        found = find_successor(log, &at_name);
    int missed = 0;
    if (log->is_new) {
        log->since = file_clock();
        if (found && !found->is_stream)
            note_time(log, found);
        rotation_remember_past(log, found);
    } else if (log->change.is_due || found) {
        missed = rotation_catch_up(log, found ? found : named);
    }
    if (missed == OVERTAKEN) {
        if (found)
            log_file_free(found);
        return false;
    }
    if (missed > 0) {
        log->truncated_size = 0;
        log_note(log, STATUS_OK, "found %d more rotated file%s to read", missed,
                 missed == 1 ? "" : "s");
    }
    if (found)
        adopt(log, found, missed);
    if (named) {
        note_time(log, named);
        check_hole(named);
    }
    for (struct log_file *file = log->files; file; file = file->next)
        if (file->is_astray)
            give_up_search(file);
    log->change = (struct change){0};
    return true;
}

static void look(struct log *log, enum scope scope)
{
    const struct log_file *named = log_named_file(log);
    if (log->is_in_look || log->is_given_up || (named && named->is_stream))
        return;
    uint64_t now = clock_ms();
    log->is_in_look = true;
    log->change.was_away |= log->looked_at == 0 || now > log->looked_at + AWAY_MS;
    for (int tries = 0; tries < MOST_TRIES && !look_at_files(log, scope); tries++)
        log->change.is_due = true;
    log->is_in_look = log->is_new = false;
    log->looked_at = now;
}

/* ---- All logs ------------------------------------------------------------------------------ */

void look_at(struct log *log)
{
    log->set->round++;
    for (struct log_file *file = log->files; file; file = file->next)
        file->is_fresh = true;
    look(log, LOOK_AT_ALL);
    forget_listings(log->set);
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
            look(log, scope);
    forget_listings(set);
}

/* Files that still have their names are claimed first, so that none is taken for another's copy. */
void look_for_resumed_files(struct log_set *set)
{
    for (struct log *log = set->first; log; log = log->next) {
        struct log_file *named = log_named_file(log);
        int fd = named && is_fit_to_follow(set->run->settings, log->name)
                     ? open_for_reading(log->name)
                     : -1;
        struct stat status = {0};
        bool is_same = fd >= 0 && fstat(fd, &status) == 0 && status.st_ino == named->status.st_ino;
        bool was_empty = named && named->seen.end == 0;
        log->change.was_empty = was_empty && status.st_size > 0;
        if (is_same &&
            (was_empty ? birth_of(log->name) <= log->since : fingerprint_holds(&named->seen, fd))) {
            log_file_switch(named, fd);
        } else if (named) {
            lose_name(log, named, is_same);
            log->change.was_empty = was_empty;
            if (fd >= 0)
                close(fd);
        }
    }
}
