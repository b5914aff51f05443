#include "input/follow/rotation.h"

#include "input/follow/candidates.h"
#include "input/follow/twins.h"

#include <inttypes.h>

struct survey {
    struct log *log;
    struct candidates all;
};

static bool is_recent(const struct log *log, const struct candidate *candidate)
{
    return nanoseconds(candidate->status.st_mtim) >= log->since;
}

/* No later than the look before this one, in the time of files. */
static uint64_t last_look(const struct log *log)
{
    return log->change.was_away ? log->since : file_clock() - (uint64_t)AWAY_MS * 2000000;
}

static int compare_times(const void *first, const void *second)
{
    uint64_t a = nanoseconds(((const struct candidate *)first)->status.st_mtim);
    uint64_t b = nanoseconds(((const struct candidate *)second)->status.st_mtim);
    return (a > b) - (a < b);
}

static bool can_be_read(const struct log_set *set, int fd)
{
    enum packing packing = packing_of(fd);
    return packing == PACKING_NONE ||
           (packing == PACKING_READABLE && !set->run->settings->no_decode);
}

/* ---- Known content ------------------------------------------------------------------------- */

/* A copy of the named file is left out, since that file may be about to go on in it. */
void rotation_remember_past(struct log *log, const struct log_file *named)
{
    bool is_empty = !named || named->seen.end == 0;
    struct candidates all = candidates_list(log, is_empty ? DISTANCE_FAR : DISTANCE_BELOW);
    if (all.count > 1)
        qsort(all.items, all.count, sizeof *all.items, compare_times);
    for (struct candidate *candidate = all.items; candidate != all.end; candidate++) {
        if (candidate->kinship < KIN_NUMBERED || candidate_open(candidate) < 0 ||
            (!is_empty && is_recent(log, candidate) &&
             content_is_copied_from(candidate->fd, named->fd)))
            continue;
        struct log_file *past = log_file_new(g_steal_fd(&candidate->fd), ROLE_PAST);
        past->tail.bookmark.offset = past->seen.end;
        log_remember(log, past);
        log_file_free(past);
    }
    candidates_free(&all);
}

/* A longer file may only have the same header, and an inode may have been used again. */
bool continues_past(const struct log_file *past, int fd, const struct stat *status)
{
    const struct fingerprint *print = &past->seen;
    return content_begins_with(fd, print) &&
           (print->end - print->start >= HEADER_BYTES ||
            (past->status.st_ino == status->st_ino && fingerprint_is_telling(print)) ||
            (uint64_t)status->st_size == print->end || content_fingerprint(fd).end == print->end);
}

/* Old files are told by their first bytes where that is enough, so as not to unpack them all. */
static enum likeness likeness_of(const struct survey *survey, struct candidate *candidate,
                                 const struct log_file *file)
{
    const struct fingerprint *print = &file->seen;
    if (candidate->is_known || candidate_open(candidate) < 0 || candidate->opening.end == 0)
        return LIKE_NOT;
    int fd = candidate->fd;
    bool is_old = !is_recent(survey->log, candidate);
    bool is_same_inode = (file->is_resumed || file->role == ROLE_PAST) &&
                         candidate->status.st_ino == file->status.st_ino;
    if (!file->is_astray && is_old && !(is_same_inode && fingerprint_holds(print, fd)))
        return candidate->opening.head == print->head ? LIKE_COPY : LIKE_NOT;
    if (file->fd >= 0)
        return content_is_copied_from(fd, file->fd) ? LIKE_COPY : LIKE_NOT;
    if (file->role >= ROLE_LINGERING && continues_past(file, fd, &candidate->status))
        return is_same_inode ? LIKE_ITSELF : LIKE_COPY;
    if (!file->is_astray)
        return LIKE_NOT;
    if (is_same_inode && fingerprint_holds(print, fd))
        return LIKE_ITSELF;
    bool is_stamped = candidate->kinship >= KIN_NUMBERED;
    if (!can_be_read(survey->log->set, fd) || !(is_stamped || fingerprint_is_telling(print)))
        return LIKE_NOT;
    if (content_begins_with(fd, print))
        return is_stamped && !is_old ? LIKE_COPY : LIKE_OLD_COPY;
    return is_stamped && !is_old && candidate->distance < DISTANCE_FAR &&
                   content_falls_short_of(fd, print)
               ? LIKE_SHORT_COPY
               : LIKE_NOT;
}

/* Two rotated files may be alike, so a known file claims only one: itself, or else the oldest. */
static struct candidate *claim(struct survey *survey, struct log_file *file)
{
    struct candidate *best = NULL;
    enum likeness best_likeness = LIKE_NOT;
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end;
         candidate++) {
        if (candidate->file == file && !is_in_transit(candidate->path))
            return candidate;
        if (best_likeness >= LIKE_COPY && candidate->status.st_ino != file->status.st_ino)
            continue;
        enum likeness likeness = likeness_of(survey, candidate, file);
        best = likeness > best_likeness ? candidate : best;
        best_likeness = MAX(likeness, best_likeness);
    }
    if (best) {
        best->is_known = true;
        best->file = file;
        best->likeness = best_likeness;
    }
    return best;
}

bool will_be_found(const struct log_file *file)
{
    struct stat status;
    if (file->fd < 0 || fstat(file->fd, &status) != 0)
        return false;
    if (status.st_nlink > 0)
        return true;
    struct survey survey = {file->log, candidates_list(file->log, DISTANCE_BELOW)};
    struct log_file astray = {
        .role = ROLE_ROTATED, .fd = -1, .seen = file->seen, .is_astray = true};
    const struct candidate *copy = claim(&survey, &astray);
    bool is_found = copy && copy->likeness >= LIKE_OLD_COPY;
    candidates_free(&survey.all);
    forget_listings(file->log->set);
    return is_found;
}

/* ---- The series ---------------------------------------------------------------------------- */

static bool is_in_series(const struct log *log, const struct candidate *candidate)
{
    return log->series && compare_series(candidate->path, log->series) == 0;
}

static void learn_series(struct log *log, const char *path)
{
    if (is_in_transit(path) || strcmp(base_name(path), base_name(log->name)) == 0)
        return;
    g_free(log->series);
    log->series = g_strdup(path);
}

/* The kernel knows where an open file has been moved to, even if it has been deleted since. */
static void learn_from_open_file(struct log *log, const struct log_file *file)
{
    g_autofree char *link = g_strdup_printf("/proc/self/fd/%d", file->fd);
    g_autofree char *path = g_file_read_link(link, NULL);
    if (path && g_str_has_suffix(path, " (deleted)"))
        *strrchr(path, ' ') = '\0';
    if (path)
        learn_series(log, path);
}

/* A file that was empty has only its inode to be known by, and inodes are used again. */
static void learn_from_empty_file(struct survey *survey, const struct log_file *file)
{
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end; candidate++)
        if (file->is_resumed && candidate->status.st_ino == file->status.st_ino &&
            birth_of(candidate->path) <= survey->log->since)
            learn_series(survey->log, candidate->path);
}

/* Under a glob app.log.1 is a log too, and its file is known content of app.log. */
static void claim_all(struct survey *survey)
{
    struct log *log = survey->log;
    for (struct log_file *past = log->past; past; past = past->next)
        claim(survey, past);
    for (struct log_file *file = log->files; file; file = file->next) {
        const struct candidate *found =
            file->role != ROLE_NAMED && file->seen.end > 0 ? claim(survey, file) : NULL;
        if (found)
            learn_series(log, found->path);
        else if (file->seen.end == 0)
            learn_from_empty_file(survey, file);
    }
    for (struct log *other = survey->log->set->first; other; other = other->next)
        for (struct log_file *file = other->files; file; file = file->next)
            if (file->fd >= 0 && is_rotated_from(other->name, log->name))
                claim(survey, file);
}

static bool was_renamed(const struct candidate *candidate)
{
    return nanoseconds(candidate->status.st_ctim) > nanoseconds(candidate->status.st_mtim);
}

/* Whether a file that has just changed is the log's, though no content shows it. The less its name
 * says, the more its times must. In a far folder it may be a namesake's, so there the series must
 * hold a past file, or have no rival. */
static bool is_credible(const struct survey *survey, const struct candidate *candidate)
{
    struct change change = survey->log->change;
    bool holds_past = false;
    bool has_rival = !change.was_empty || (survey->all.has_namesake && !change.is_gone);
    for (struct candidate *other = survey->all.items; other != survey->all.end; other++) {
        if (compare_series(other->path, candidate->path) == 0)
            holds_past |= other->file && other->file->role == ROLE_PAST && !other->file->next;
        else if (other->distance == DISTANCE_FAR)
            has_rival |= other->is_new && other->kinship >= candidate->kinship;
    }
    if (candidate->distance == DISTANCE_FAR && has_rival && !holds_past)
        return false;
    return candidate->kinship == KIN_ROTATED ||
           (candidate->kinship >= KIN_NUMBERED && change.is_gone && was_renamed(candidate)) ||
           (candidate->kinship == KIN_LIKELY &&
            birth_of(candidate->path) >= last_look(survey->log));
}

/* A series that is known stays, unless the log has been rotated without a change to it. */
static void choose_series(struct survey *survey)
{
    struct log *log = survey->log;
    const struct candidate *choice = NULL;
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end;
         candidate++) {
        bool has_changed = nanoseconds(candidate->status.st_ctim) >= log->since;
        if (log->series && (!log->change.is_gone || (has_changed && is_in_series(log, candidate))))
            return;
        if (!choice && (log->change.is_gone ? has_changed : candidate->is_new) &&
            is_credible(survey, candidate))
            choice = candidate;
    }
    if (choice)
        learn_series(log, choice->path);
}

/* Returns its members, the oldest first. Names tell the order better than times do, which are
 * coarse and may change with compression. But some programs count upwards, and times show that. */
static GPtrArray *list_series(const struct survey *survey)
{
    const struct log *log = survey->log;
    GPtrArray *members = g_ptr_array_new();
    int backwards = 0;
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end; candidate++)
        if (candidate > survey->all.items && is_in_series(log, candidate) &&
            is_in_series(log, candidate - 1) &&
            is_packed_name(candidate->path) == is_packed_name(candidate[-1].path))
            backwards += compare_times(candidate - 1, candidate);
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end; candidate++)
        if (is_in_series(log, candidate))
            g_ptr_array_insert(members, backwards > 0 ? 0 : -1, candidate);
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end; candidate++)
        if (is_in_transit(candidate->path) && candidate->distance == DISTANCE_HOME &&
            log->change.is_gone && was_renamed(candidate))
            g_ptr_array_add(members, candidate);
    return members;
}

/* ---- Catching up --------------------------------------------------------------------------- */

/* Whether the file was written since the log was last seen, and is no mere copy of the current one.
 * A log that seems only to have grown can have been rotated only if its files begin alike. */
static bool is_new(const struct log *log, struct candidate *candidate,
                   const struct log_file *current)
{
    if (candidate->is_known || !is_recent(log, candidate) || candidate_is_empty(candidate) ||
        (current && is_same_file(&candidate->status, &current->status)))
        return false;
    if (candidate->distance == DISTANCE_FAR &&
        nanoseconds(candidate->status.st_ctim) < last_look(log))
        return false;
    const struct fingerprint *opening = &candidate->opening;
    bool may_be_rotated = log->change.is_gone || log->change.was_empty;
    if (candidate_open(candidate) < 0 || opening->end == 0 || !current || current->fd < 0)
        return may_be_rotated;
    return (may_be_rotated || opening->first_line == current->seen.first_line) &&
           ((log->change.is_gone &&
             nanoseconds(candidate->status.st_mtim) < nanoseconds(current->status.st_mtim)) ||
            !content_is_copied_from(candidate->fd, current->fd));
}

/* A short copy lacks the end of what was seen. What of that has not been read is lost. */
static void go_on_in(struct survey *survey, struct candidate *found)
{
    struct log *log = survey->log;
    struct log_file *file = found->file;
    bool needs_size = found->likeness == LIKE_SHORT_COPY || log->truncated_size > 0;
    uint64_t size = needs_size ? content_fingerprint(found->fd).end : file->seen.end;
    uint64_t covered = MAX(size, file->taken);
    file->ends_in_gap = file->seen.end > covered;
    if (file->ends_in_gap)
        log_note(log, STATUS_BAD_DATA,
                 "%" PRIu64 " bytes were lost: they were written after the file was copied, and "
                 "before it was truncated",
                 file->seen.end - covered);
    if (log->truncated_size > 0)
        log->truncated_size = MAX(size, log->truncated_size);
    log_file_switch(file, g_steal_fd(&found->fd));
}

/* logrotate's `copy` leaves files of which each is the beginning of the next. Of a past file, only
 * late writes are wanted. */
static bool is_wanted(const struct log *log, struct candidate *member, struct candidate *next)
{
    const struct log_file *file = member->file;
    if (file)
        return file->role == ROLE_PAST && (uint64_t)member->status.st_size != file->seen.end &&
               is_recent(log, member) && content_fingerprint(member->fd).end > file->seen.end;
    return member->is_new &&
           !(member->fd >= 0 && next && candidate_open(next) >= 0 &&
             content_is_copied_from(member->fd, next->fd) &&
             (is_in_transit(next->path) || !content_is_copied_from(next->fd, member->fd)));
}

/* A missed file is read before any younger member that is open but has not been begun. */
static bool take_up(struct survey *survey, const GPtrArray *members, unsigned index)
{
    struct log *log = survey->log;
    struct candidate *member = members->pdata[index];
    if (!is_wanted(log, member, index + 1 < members->len ? members->pdata[index + 1] : NULL))
        return false;
    if (member->opening.end == 0 || !can_be_read(survey->log->set, member->fd)) {
        log_note(log, STATUS_BAD_DATA, "the %jd bytes of %s are lost: it cannot be %s",
                 (intmax_t)member->status.st_size, base_name(member->path),
                 member->fd < 0 ? "opened" : "unpacked");
        return false;
    }
    struct log_file *next = log_named_file(log);
    for (unsigned i = members->len - 1; i > index; i--)
        for (struct log_file *file = log->files; file; file = file->next)
            if (((struct candidate *)members->pdata[i])->file == file && file->taken == 0)
                next = file;
    struct log_file *missed = log_file_new(g_steal_fd(&member->fd), ROLE_ROTATED);
    if (member->file)
        log_file_start_after(missed, member->file);
    log_insert(log, missed, next);
    return true;
}

/* Tells of lines that may be out of reach: in a file that only looks rotated, or in files that were
 * deleted unseen. There are none of those if a member of the series is older than the missed ones.
 */
static void report_gaps(const struct survey *survey, const GPtrArray *members)
{
    const struct log *log = survey->log;
    for (struct candidate *candidate = survey->all.items; candidate != survey->all.end; candidate++)
        if (candidate->is_new && !is_in_series(log, candidate) &&
            (candidate->distance == DISTANCE_HOME
                 ? candidate->kinship == KIN_ROTATED
                 : candidate->kinship >= KIN_LIKELY && members->len == 0)) {
            log_note(log, STATUS_OK,
                     "%s was not read, since it may be another log's; if not, its lines are lost",
                     candidate->path);
            return;
        }
    unsigned missed = 0;
    for (unsigned i = 0; i < members->len; i++)
        missed += ((const struct candidate *)members->pdata[i])->is_new;
    bool has_history = log->past != NULL;
    bool is_traced = missed < members->len;
    for (const struct log_file *file = log->files; file; file = file->next) {
        bool is_open = file->role != ROLE_NAMED && file->fd >= 0;
        has_history |= is_open && file->seen.end > 0;
        is_traced |= is_open && missed == 0 && file->role == ROLE_ROTATED && file->status.st_nlink;
        is_traced |= file->is_astray && file->seen.end > 0; /* which has a message of its own */
    }
    if (!is_traced && log->change.was_away && (missed > 0 ? has_history : log->change.is_gone))
        log_note(
            log, STATUS_OK,
            "the file that was last seen is gone; any lines that came before the next are lost");
}

static bool is_overtaken(const struct survey *survey, enum distance reach,
                         const struct log_file *current)
{
    struct candidates now = candidates_list(survey->log, reach);
    struct stat status;
    bool has_name =
        !current || current->is_stream || survey->all.count == 0 ||
        (stat(survey->log->name, &status) == 0 && is_same_file(&status, &current->status) &&
         fingerprint_holds(&current->seen, current->fd));
    candidates_free(&now);
    return now.digest != survey->all.digest || !has_name;
}

/* Under a glob app.1.log is a log too. It has rotated files of its own only if they are called
 * otherwise than it is. */
static bool belongs_to_other_series(const struct log *log)
{
    return find_origin(log) &&
           (!log->series || compare_series(base_name(log->series), base_name(log->name)) == 0);
}

int rotation_catch_up(struct log *log, const struct log_file *current)
{
    bool goes_far =
        log->change.is_gone || (log->change.was_empty && (current || log->change.was_away));
    for (const struct log_file *file = log->files; file; file = file->next) {
        goes_far |= file->is_astray;
        if (log->change.is_gone && file->role == ROLE_ROTATED && file->fd >= 0)
            learn_from_open_file(log, file);
    }
    enum distance reach = goes_far && !log->series ? DISTANCE_FAR : DISTANCE_BELOW;
    struct survey survey = {log, candidates_list(log, reach)};
    claim_all(&survey);
    for (struct candidate *candidate = survey.all.items; candidate != survey.all.end; candidate++)
        candidate->is_new = is_new(log, candidate, current);
    int count = is_overtaken(&survey, reach, current) ? OVERTAKEN : 0;
    for (struct candidate *candidate = survey.all.items; candidate != survey.all.end; candidate++)
        if (count == 0 && candidate->file && candidate->file->is_astray)
            go_on_in(&survey, candidate);
    if (count == 0)
        choose_series(&survey);
    if (count == 0 && !belongs_to_other_series(log)) {
        g_autoptr(GPtrArray) members = list_series(&survey);
        report_gaps(&survey, members);
        for (unsigned i = 0; i < members->len; i++)
            count += take_up(&survey, members, i);
    }
    candidates_free(&survey.all);
    return count;
}
