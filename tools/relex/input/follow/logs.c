#include "input/follow/logs.h"

#include "input/events.h"

#include <search.h>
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

void log_file_free(struct log_file *file)
{
    if (file->tail.reader)
        reader_close(file->tail.reader);
    free(file->tail.reader);
    feeder_free(&file->tail.feeder);
    free(file->tail.bookmark.conditions);
    if (file->fd >= 0)
        close(file->fd);
    free(file);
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
    while (log->files) {
        struct log_file *file = log->files;
        log->files = file->next;
        log_file_free(file);
    }
    free(log->past);
    free(log->example);
    free(log->memo);
    free(log->name);
    free(log);
}

static void introduce(const struct log *log, struct log_file *file)
{
    file->tail.feeder.run = log->run;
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

void log_append(struct log *log, struct log_file *file)
{
    log_insert(log, file, NULL);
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

void log_remember(struct log *log, struct past_file past)
{
    if (past.print.end == 0)
        return;
    if (log->past_count == PAST_FILES)
        memmove(log->past, log->past + 1, --log->past_count * sizeof past);
    log->past = allocated(reallocarray(log->past, log->past_count + 1, sizeof past));
    log->past[log->past_count++] = past;
}

/* ---- All logs ------------------------------------------------------------------------------ */

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const struct log *)a)->name, ((const struct log *)b)->name);
}

void logs_init(struct log_set *set, struct run *run)
{
    *set = (struct log_set){run, .end = &set->first, .notes_end = &set->notes};
}

void logs_free(struct log_set *set)
{
    while (set->first)
        logs_remove(set, &set->first);
    free(set->globs);
}

void logs_add(struct log_set *set, struct log *log)
{
    log->next = NULL;
    log->run = set->run;
    for (struct log_file *file = log->files; file; file = file->next)
        introduce(log, file);
    *set->end = log;
    set->end = &log->next;
    set->count++;
    allocated(tsearch(log, &set->by_name, compare_names));
}

void logs_remove(struct log_set *set, struct log **link)
{
    struct log *log = *link;
    *link = log->next;
    if (set->end == &log->next)
        set->end = link;
    set->count--;
    tdelete(log, &set->by_name, compare_names);
    log_free(log);
}

struct log *logs_find(const struct log_set *set, const char *name)
{
    void *node = tfind(&(struct log){.name = (char *)name}, &set->by_name, compare_names);
    return node ? *(struct log **)node : NULL;
}

struct log_file *logs_find_file(const struct log_set *set, const struct stat *status,
                                struct log **owner)
{
    for (struct log *log = set->first; log; log = log->next)
        for (struct log_file *file = log->files; file; file = file->next)
            if (is_same_file(&file->status, status) && file->fd >= 0) {
                if (owner)
                    *owner = log;
                return file;
            }
    return NULL;
}

void logs_note(struct log_set *set, const char *name, exit_status status, const char *format, ...)
{
    struct note *note = allocated(calloc(1, sizeof *note));
    note->name = allocated(strdup(name));
    note->fault.status = status;
    va_list values;
    va_start(values, format);
    vsnprintf(note->fault.text, sizeof note->fault.text, format, values);
    va_end(values);
    *set->notes_end = note;
    set->notes_end = &note->next;
}

void logs_print_notes(struct log_set *set)
{
    while (set->notes) {
        struct note *note = set->notes;
        set->notes = note->next;
        if (!set->notes)
            set->notes_end = &set->notes;
        run_report(set->run, note->name, &note->fault);
        free(note->name);
        free(note);
    }
}
