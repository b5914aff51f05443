/* Rotation may still be going on during a search. So each is repeated until the neighbours are the
 * same after it as before. */
#include "input/follow/recover.h"

#include "input/follow/globs.h"
#include "input/follow/names.h"
#include "input/follow/neighbours.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_SEARCHES = 8 };

/* Replaces the neighbours with the present ones, and says whether those are others. */
static bool have_changed(struct log_set *set, const struct log *log, struct neighbours *neighbours)
{
    uint64_t before = neighbours->digest;
    neighbours_free(neighbours);
    *neighbours = neighbours_of(set, log);
    return neighbours->digest != before;
}

static bool is_recent(const struct log *log, const struct stat *status)
{
    return nanoseconds(status->st_mtim) >= log->since;
}

/* A compressor removes its input only when it is done. */
static bool is_being_packed(const struct neighbours *neighbours, const struct neighbour *packed)
{
    size_t size = unpacked_size(packed->path);
    for (size_t i = 0; packed->path[size] != '\0' && i < neighbours->count; i++) {
        const char *other = neighbours->items[i].path;
        if (strncmp(other, packed->path, size) == 0 && other[size] == '\0')
            return true;
    }
    return false;
}

static bool can_be_read(const struct log_set *set, int fd)
{
    enum packing packing = packing_of(fd);
    return packing == PACKING_NONE ||
           (packing == PACKING_READABLE && !set->run->settings->no_decode);
}

/* ---- The past ------------------------------------------------------------------------------ */

static int compare_times(const void *first, const void *second)
{
    uint64_t a = nanoseconds(((const struct neighbour *)first)->status.st_mtim);
    uint64_t b = nanoseconds(((const struct neighbour *)second)->status.st_mtim);
    return (a > b) - (a < b);
}

void remember_neighbours(struct log_set *set, struct log *log)
{
    struct neighbours neighbours = neighbours_of(set, log);
    if (neighbours.count > PAST_FILES)
        qsort(neighbours.items, neighbours.count, sizeof *neighbours.items, compare_times);
    for (size_t i = neighbours.count > PAST_FILES ? neighbours.count - PAST_FILES : 0;
         i < neighbours.count; i++) {
        const struct stat *status = &neighbours.items[i].status;
        int fd = neighbour_open(&neighbours.items[i]);
        if (fd < 0)
            continue;
        uint64_t size = (uint64_t)status->st_size;
        log_remember(log, (struct past_file){status->st_ino, fingerprint_take(fd, 0, size), size});
        close(fd);
    }
    neighbours_free(&neighbours);
}

const struct past_file *find_in_past(const struct log *log, int fd, const struct stat *status)
{
    bool is_packed = log->past_count > 0 && packing_of(fd) != PACKING_NONE;
    for (size_t i = log->past_count; i-- > 0;) {
        const struct past_file *past = &log->past[i];
        bool is_same_inode = past->inode == status->st_ino;
        if (!is_same_inode && !is_packed && !fingerprint_is_telling(&past->print))
            continue;
        if (!content_begins_with(fd, &past->print))
            continue;
        /* One that goes on may only have the same header, and an inode may have been used again. */
        if ((is_same_inode && fingerprint_is_telling(&past->print)) ||
            (uint64_t)status->st_size == past->print.end ||
            (is_packed && content_fingerprint(fd).end == past->print.end))
            return past;
    }
    return NULL;
}

/* ---- Astray files -------------------------------------------------------------------------- */

enum likeness {
    LIKE_NOT,
    LIKE_SHORT_COPY, /* more was written between the copying and the truncation */
    LIKE_OLD_COPY,
    LIKE_COPY,
    LIKE_ITSELF
};

struct best_match {
    enum likeness likeness;
    int fd;
};

static enum likeness likeness_of(const struct log *log, const struct log_file *file, int fd,
                                 const struct neighbour *candidate)
{
    const struct stat *status = &candidate->status;
    if (file->is_resumed && status->st_ino == file->status.st_ino &&
        fingerprint_holds(&file->seen, fd))
        return LIKE_ITSELF;
    bool is_likely = candidate->is_rotated && is_recent(log, status);
    if (content_begins_with(fd, &file->seen)) {
        if (is_likely && !find_in_past(log, fd, status))
            return LIKE_COPY;
        bool is_plausible = fingerprint_is_telling(&file->seen) || packing_of(fd) != PACKING_NONE;
        return is_plausible ? LIKE_OLD_COPY : LIKE_NOT;
    }
    return is_likely && content_falls_short_of(fd, &file->seen) && !find_in_past(log, fd, status)
               ? LIKE_SHORT_COPY
               : LIKE_NOT;
}

static void weigh(struct log_set *set, const struct log *log, const struct log_file *file,
                  const struct neighbour *candidate, struct best_match *best)
{
    int fd = logs_find_file(set, &candidate->status, NULL) ? -1 : neighbour_open(candidate);
    if (fd < 0)
        return;
    enum likeness likeness = likeness_of(log, file, fd, candidate);
    if (likeness > best->likeness && (likeness == LIKE_ITSELF || can_be_read(set, fd))) {
        int worse = best->fd;
        *best = (struct best_match){likeness, fd};
        fd = worse;
    }
    if (fd >= 0)
        close(fd);
}

/* Many files may be astray at once, so each other name is opened once in a round, not for each. */
static bool may_hold(const struct log_set *set, struct log *other, const struct log_file *file)
{
    if (other->opening_round != set->round) {
        int fd =
            is_fit_to_follow(set->run->settings, other->name) ? open_for_reading(other->name) : -1;
        struct stat status = {0};
        other->opening =
            fd >= 0 && fstat(fd, &status) == 0 ? content_opening(fd) : (struct fingerprint){0};
        other->opening_inode = status.st_ino;
        other->opening_round = set->round;
        if (fd >= 0)
            close(fd);
    }
    return other->opening.first_line == file->seen.first_line ||
           other->opening_inode == file->status.st_ino;
}

static void search_other_names(struct log_set *set, const struct log *log,
                               const struct log_file *file, struct best_match *best)
{
    if (set->expanded_in_round != set->round)
        globs_expand(set);
    for (struct log *other = set->first; other && best->likeness < LIKE_ITSELF;
         other = other->next) {
        struct neighbour candidate = {.path = other->name};
        if (other != log && !log_named_file(other) && may_hold(set, other, file) &&
            stat(other->name, &candidate.status) == 0)
            weigh(set, log, file, &candidate, best);
    }
}

/* `fd` may lack the end of what was seen. What of that has not been read is lost. */
static void go_on_in(struct log_set *set, struct log *log, struct log_file *file,
                     struct best_match match)
{
    uint64_t size =
        match.likeness == LIKE_SHORT_COPY ? content_fingerprint(match.fd).end : file->seen.end;
    uint64_t covered = size > file->taken ? size : file->taken;
    file->ends_in_gap = file->seen.end > covered;
    if (file->ends_in_gap)
        logs_note(set, log->name, STATUS_BAD_DATA,
                  "%" PRIu64 " bytes were lost: they were written after the file was copied, and "
                  "before it was truncated",
                  file->seen.end - covered);
    log_file_switch(file, match.fd);
    if (log->truncated_size > 0) {
        size = content_fingerprint(file->fd).end;
        log->truncated_size = size > log->truncated_size ? size : log->truncated_size;
    }
}

static void weigh_all(struct log_set *set, const struct log *log, const struct log_file *file,
                      const struct neighbours *neighbours, struct best_match *best)
{
    for (size_t i = 0; i < neighbours->count && best->likeness < LIKE_ITSELF; i++)
        if (!is_being_packed(neighbours, &neighbours->items[i]))
            weigh(set, log, file, &neighbours->items[i], best);
}

static struct best_match search_neighbours(struct log_set *set, const struct log *log,
                                           const struct log_file *file)
{
    struct best_match best = {LIKE_NOT, -1};
    struct neighbours neighbours = neighbours_of(set, log);
    for (int search = 1; search <= MOST_SEARCHES; search++) {
        weigh_all(set, log, file, &neighbours, &best);
        if (best.likeness >= LIKE_COPY || !have_changed(set, log, &neighbours))
            break;
    }
    neighbours_free(&neighbours);
    if (best.likeness == LIKE_NOT) {
        neighbours = neighbours_below(set, log);
        weigh_all(set, log, file, &neighbours, &best);
        neighbours_free(&neighbours);
    }
    return best;
}

static void recover(struct log_set *set, struct log *log, struct log_file *file)
{
    struct best_match best = search_neighbours(set, log, file);
    if (best.likeness == LIKE_NOT)
        search_other_names(set, log, file, &best);
    if (best.likeness != LIKE_NOT)
        go_on_in(set, log, file, best);
}

/* An inode alone may have been used again, so it does not say that a file is to be read, or when.
 * It does show where rotated files go, and what they are called. */
static void trace_empty_file(struct log_set *set, struct log *log, const struct log_file *file)
{
    for (int depth = 0; depth < 2 && !log->example; depth++) {
        struct neighbours neighbours =
            depth == 0 ? neighbours_of(set, log) : neighbours_below(set, log);
        for (size_t i = 0; i < neighbours.count && !log->example; i++)
            if (neighbours.items[i].status.st_ino == file->status.st_ino)
                log->example = allocated(strdup(neighbours.items[i].path));
        neighbours_free(&neighbours);
    }
}

void recover_astray_files(struct log_set *set, struct log *log)
{
    for (struct log_file *file = log->files; file; file = file->next)
        if (file->is_astray && file->seen.end > 0)
            recover(set, log, file);
        else if (file->is_astray)
            trace_empty_file(set, log, file);
}

bool will_be_found(struct log_set *set, const struct log *log, const struct log_file *file)
{
    struct stat status;
    if (file->fd < 0 || fstat(file->fd, &status) != 0)
        return false;
    if (status.st_nlink > 0)
        return true;
    struct best_match best = search_neighbours(set, log, file);
    forget_listings(set);
    if (best.fd >= 0)
        close(best.fd);
    return best.likeness >= LIKE_OLD_COPY;
}

/* ---- Missed files -------------------------------------------------------------------------- */

static bool is_copy_of(int fd, const struct log_file *file, bool is_expected)
{
    struct fingerprint opening = content_opening(fd);
    if (file->fd < 0 ||
        !(is_expected || fingerprint_is_telling(&opening) || packing_of(fd) != PACKING_NONE))
        return false;
    /* If the file has been truncated since the look, the next will find this copy of it. */
    return content_is_copied_from(fd, file->fd) ||
           (!fingerprint_holds(&file->seen, file->fd) && content_begins_with(fd, &file->seen));
}

struct hunt {
    struct log_set *set;
    struct log *log;
    const struct log_file *successor;
    struct log_file *found, **found_end;
};

static bool is_accounted_for(const struct hunt *hunt, int fd, const struct stat *status)
{
    if (find_in_past(hunt->log, fd, status))
        return true;
    uint64_t first_line = content_opening(fd).first_line;
    for (const struct log *log = hunt->set->first; log; log = log->next)
        for (const struct log_file *file = log->files; file; file = file->next)
            if (log == hunt->log ? is_copy_of(fd, file, file->role == ROLE_NAMED)
                                 : file->seen.first_line == first_line &&
                                       is_rotated_from(log->name, hunt->log->name) &&
                                       is_copy_of(fd, file, false))
                return true;
    return hunt->successor && is_copy_of(fd, hunt->successor, false);
}

static void consider(struct hunt *hunt, const struct neighbour *neighbour)
{
    const struct stat *status = &neighbour->status;
    if (!neighbour->is_rotated || !is_recent(hunt->log, status) || status->st_size == 0 ||
        logs_find_file(hunt->set, status, NULL) ||
        (hunt->successor && is_same_file(status, &hunt->successor->status)))
        return;
    int fd = neighbour_open(neighbour);
    const char *trouble = fd < 0 && errno != ENOENT ? strerror(errno) : NULL;
    if (fd >= 0 && !is_accounted_for(hunt, fd, status)) {
        if (can_be_read(hunt->set, fd)) {
            *hunt->found_end = log_file_new(fd, ROLE_ROTATED);
            hunt->found_end = &(*hunt->found_end)->next;
            return;
        }
        trouble = "its compression cannot be read";
        log_remember(hunt->log,
                     (struct past_file){status->st_ino,
                                        fingerprint_take(fd, 0, (uint64_t)status->st_size), 0});
    }
    if (trouble)
        logs_note(hunt->set, hunt->log->name, STATUS_BAD_DATA,
                  "the %jd bytes of %s may have been missed, and are lost: %s",
                  (intmax_t)status->st_size, neighbour->path, trouble);
    if (fd >= 0)
        close(fd);
}

static void drop_found(struct hunt *hunt)
{
    while (hunt->found) {
        struct log_file *file = hunt->found;
        hunt->found = file->next;
        log_file_free(file);
    }
    hunt->found_end = &hunt->found;
}

static size_t rank_of(const struct neighbours *neighbours, const struct log_file *file)
{
    size_t rank = 0;
    while (rank < neighbours->count &&
           !is_same_file(&neighbours->items[rank].status, &file->status))
        rank++;
    return rank;
}

/* Whether a file that has been opened but not read was written after a missed one. */
static bool is_younger(const struct log_file *file, const struct log_file *missed,
                       const struct neighbours *neighbours)
{
    uint64_t written = nanoseconds(file->status.st_mtim);
    size_t rank = rank_of(neighbours, file);
    if (file->role != ROLE_ROTATED || file->taken > 0)
        return false;
    if (rank == neighbours->count || !neighbours->items[rank].is_rotated)
        return written > nanoseconds(missed->status.st_mtim);
    return rank > rank_of(neighbours, missed) && written >= nanoseconds(missed->status.st_mtim);
}

static void insert_missed(struct log *log, struct log_file *missed,
                          const struct neighbours *neighbours)
{
    struct log_file *next = log->files;
    while (next && next->role != ROLE_NAMED && !is_younger(next, missed, neighbours))
        next = next->next;
    log_insert(log, missed, next);
}

static bool has_lost_name(const struct log *log, const struct log_file *file)
{
    struct stat status;
    return file && !file->is_stream &&
           (stat(log->name, &status) != 0 || !is_same_file(&status, &file->status) ||
            !fingerprint_holds(&file->seen, file->fd));
}

int recover_missed_files(struct log_set *set, struct log *log, const struct log_file *successor)
{
    struct hunt hunt = {set, log, .successor = successor};
    struct neighbours neighbours = neighbours_of(set, log);
    for (int search = 1; search <= MOST_SEARCHES; search++) {
        drop_found(&hunt);
        for (size_t i = 0; i < neighbours.count; i++)
            if (!is_being_packed(&neighbours, &neighbours.items[i]))
                consider(&hunt, &neighbours.items[i]);
        if (!have_changed(set, log, &neighbours))
            break;
    }
    int count = 0;
    if (hunt.found && has_lost_name(log, successor ? successor : log_named_file(log))) {
        drop_found(&hunt);
        count = OVERTAKEN;
    }
    for (; hunt.found; count++) {
        struct log_file *file = hunt.found;
        hunt.found = file->next;
        insert_missed(log, file, &neighbours);
    }
    neighbours_free(&neighbours);
    return count;
}
