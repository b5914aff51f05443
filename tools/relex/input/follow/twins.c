#include "input/follow/twins.h"

#include "input/events.h"
#include "input/follow/names.h"

#include <unistd.h>

struct log *find_origin(const struct log *log)
{
    struct log *origin = NULL;
    for (struct log *other = log->set->first; other; other = other->next)
        if (is_rotated_from(log->name, other->name) &&
            (!origin || strlen(other->name) < strlen(origin->name)))
            origin = other;
    return origin;
}

bool has_file_that_opens_with(const struct log *log, uint64_t first_line)
{
    for (const struct log_file *file = log->files; file && first_line != 0; file = file->next)
        if (file->seen.first_line == first_line)
            return true;
    return false;
}

/* A copy under a name that rotation would not give may be a log of its own, which began alike. It
 * is taken for one unless the original is truncated or deleted soon. */
static bool is_copy(struct log *log, const struct log_file *found, struct log_file *file)
{
    bool is_sure =
        is_rotated_from(log->name, file->log->name) || packing_of(found->fd) != PACKING_NONE;
    if (file->fd < 0 || (!is_sure && !fingerprint_is_telling(&found->seen)))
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

bool find_twin(struct log *log, const struct log_file *found, uint64_t first_line)
{
    struct log_file *same = logs_find_file(log->set, &found->status);
    if (same && same->log == log) { /* it has been given its name back */
        log_unlink(log, same);
        log_insert(log, same, NULL);
        same->role = ROLE_NAMED;
    } else if (same) {
        log->twin = same;
        log->twin_until = 0;
    }
    if (same || log->is_new)
        return same != NULL;
    if (first_line == 0) /* a compressor may only just have begun it */
        return log->set->count > 1 && packing_of(found->fd) == PACKING_READABLE;
    for (struct log *owner = log->set->first; owner; owner = owner->next)
        if (owner != log && has_file_that_opens_with(owner, first_line))
            for (struct log_file *file = owner->files; file; file = file->next)
                if (is_copy(log, found, file))
                    return true;
    return false;
}

/* Goes on in what has the waiting log's name, if that is still the file or a copy of it. */
static bool switch_to(const struct log *waiting, struct log_file *file)
{
    if (is_same_file(&waiting->passed_over, &file->status))
        return true;
    int fd = open_for_reading(waiting->name);
    bool is_alike = fd >= 0 && content_begins_with(fd, &file->seen);
    if (is_alike)
        log_file_switch(file, fd);
    else if (fd >= 0)
        close(fd);
    return is_alike;
}

bool pass_to_twin(struct log_file *file)
{
    bool is_passed = false;
    for (struct log *other = file->log->set->first; other; other = other->next) {
        if (other->twin != file)
            continue;
        if (!is_passed && switch_to(other, file)) {
            log_unlink(file->log, file);
            file->role = ROLE_NAMED;
            log_insert(other, file, NULL);
            is_passed = true;
        }
        other->twin = NULL;
        other->passed_over = (struct stat){0}; /* so that its next look thinks again */
    }
    return is_passed;
}
