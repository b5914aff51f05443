#include "input/follow/logs.h"

#include "input/events.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

uint64_t file_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME_COARSE, &now);
    return nanoseconds(now);
}

uint64_t birth_of(const char *path)
{
    struct statx status;
    if (statx(AT_FDCWD, path, 0, STATX_BTIME, &status) != 0 || !(status.stx_mask & STATX_BTIME))
        return 0;
    return nanoseconds((struct timespec){status.stx_btime.tv_sec, status.stx_btime.tv_nsec});
}

/* ---- Files --------------------------------------------------------------------------------- */

static void examine(struct log_file *file, int fd)
{
    file->fd = fd;
    file->changed_at = clock_ms();
    file->is_fresh = true;
    if (fd >= 0 && fstat(fd, &file->status) == 0)
        file->seen = fingerprint_take_live(fd, 0, (uint64_t)file->status.st_size);
}

struct log_file *log_file_new(int fd, enum role role)
{
    struct log_file *file = allocated(calloc(1, sizeof *file));
    file->role = role;
    examine(file, fd);
    return file;
}

struct log_file *log_file_free(struct log_file *file)
{
    struct log_file *next = file->next;
    if (file->tail.reader)
        reader_close(file->tail.reader);
    free(file->tail.reader);
    feeder_free(&file->tail.feeder);
    free(file->tail.bookmark.conditions);
    if (file->fd >= 0)
        close(file->fd);
    free(file);
    return next;
}

void log_file_switch(struct log_file *file, int fd)
{
    if (file->fd >= 0)
        close(file->fd);
    /* What was taken counts stored bytes, which say nothing of a file that is stored otherwise. */
    if (packing_of(fd) != PACKING_NONE && !fingerprint_holds(&file->seen, fd))
        file->taken = 0;
    file->is_switched = true;
    file->is_astray = file->is_resumed = false;
    examine(file, fd);
}

void log_file_start_after(struct log_file *file, const struct log_file *past)
{
    file->tail.start_offset = file->tail.bookmark.offset = past->tail.bookmark.offset;
    file->taken = fingerprint_holds(&past->seen, file->fd) ? past->seen.end : 0;
}

uint64_t log_file_unread(const struct log_file *file)
{
    uint64_t taken = file->taken > file->seen.start ? file->taken : file->seen.start;
    return file->seen.end > taken ? file->seen.end - taken : 0;
}

/* ---- One log ------------------------------------------------------------------------------- */

struct log *log_new(const char *name)
{
    struct log *log = allocated(calloc(1, sizeof *log));
    log->name = allocated(strdup(name));
    return log;
}

void log_free(struct log *log)
{
    while (log->files)
        log->files = log_file_free(log->files);
    while (log->past)
        log->past = log_file_free(log->past);
    g_free(log->series);
    free(log->memo);
    free(log->name);
    free(log);
}

static void introduce(struct log *log, struct log_file *file)
{
    file->log = log;
    file->tail.feeder.run = log->set ? log->set->run : NULL;
    file->tail.feeder.name = log->name;
}

void log_insert(struct log *log, struct log_file *file, struct log_file *next)
{
    struct log_file **link = &log->files;
    while (*link != next)
        link = &(*link)->next;
    *link = file;
    file->next = next;
    introduce(log, file);
}

void log_unlink(struct log *log, const struct log_file *file)
{
    struct log_file **link = &log->files;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
}

struct log_file *log_named_file(const struct log *log)
{
    struct log_file *file = log->files;
    while (file && file->role != ROLE_NAMED)
        file = file->next;
    return file;
}

void log_remember(struct log *log, const struct log_file *file)
{
    struct log_file **end = &log->past;
    size_t count = 0;
    for (; *end; end = &(*end)->next)
        count++;
    if (file->seen.end == 0)
        return;
    *end = log_file_new(-1, ROLE_PAST);
    (*end)->status = file->status;
    (*end)->seen = file->seen;
    (*end)->tail.bookmark.offset = file->tail.bookmark.offset;
    if (count == PAST_FILES)
        log->past = log_file_free(log->past);
}

/* ---- All logs ------------------------------------------------------------------------------ */

void logs_init(struct log_set *set, struct run *run)
{
    *set = (struct log_set){run, .end = &set->first,
                            .by_name = g_hash_table_new(g_str_hash, g_str_equal)};
}

void logs_free(struct log_set *set)
{
    while (set->first)
        logs_remove(set, &set->first);
    free(set->globs);
    g_hash_table_unref(set->by_name);
}

void logs_add(struct log_set *set, struct log *log)
{
    log->next = NULL;
    log->set = set;
    for (struct log_file *file = log->files; file; file = file->next)
        introduce(log, file);
    *set->end = log;
    set->end = &log->next;
    set->count++;
    g_hash_table_insert(set->by_name, log->name, log);
}

void logs_remove(struct log_set *set, struct log **link)
{
    struct log *log = *link;
    *link = log->next;
    if (set->end == &log->next)
        set->end = link;
    set->count--;
    g_hash_table_remove(set->by_name, log->name);
    log_free(log);
}

struct log *logs_find(const struct log_set *set, const char *name)
{
    return g_hash_table_lookup(set->by_name, name);
}

struct log_file *logs_find_file(const struct log_set *set, const struct stat *status)
{
    for (struct log *log = set->first; log; log = log->next)
        for (struct log_file *file = log->files; file; file = file->next)
            if (is_same_file(&file->status, status) && file->fd >= 0)
                return file;
    return NULL;
}

struct note {
    struct fault fault;
    char name[];
};

void log_note(const struct log *log, exit_status status, const char *format, ...)
{
    struct note *note = g_malloc0(sizeof *note + strlen(log->name) + 1);
    memcpy(note->name, log->name, strlen(log->name));
    note->fault.status = status;
    va_list values;
    va_start(values, format);
    vsnprintf(note->fault.text, sizeof note->fault.text, format, values);
    va_end(values);
    g_queue_push_tail(&log->set->notes, note);
}

void logs_print_notes(struct log_set *set)
{
    for (struct note *note; (note = g_queue_pop_head(&set->notes)); g_free(note))
        run_report(set->run, note->name, &note->fault);
}
