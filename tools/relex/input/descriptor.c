#include "descriptor.h"

#include "events.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/magic.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

/* The one pipe or terminal that has been put back, if it has a name. */
static struct {
    const char *name;
    struct descriptor file;
} put_back;

bool names_standard_input(const char *name)
{
    return strcmp(name, "-") == 0;
}

int open_for_reading(const char *path)
{
    return above_standard_streams(open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
}

bool descriptor_is_generated(const struct descriptor *file)
{
    static const uint32_t generators[] = {PROC_SUPER_MAGIC,    SYSFS_MAGIC,   CGROUP_SUPER_MAGIC,
                                          CGROUP2_SUPER_MAGIC, DEBUGFS_MAGIC, TRACEFS_MAGIC,
                                          SECURITYFS_MAGIC,    SELINUX_MAGIC};
    struct statfs system;
    if (!descriptor_is_regular(file) || fstatfs(file->fd, &system) != 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(generators); i++)
        if ((uint32_t)system.f_type == generators[i])
            return true;
    return false;
}

/* Returns 0, or an errno value. */
static int copy_all(int from, int to)
{
    char block[INTAKE_BYTES];
    for (size_t total = 0; total <= SNAPSHOT_BYTES;) {
        ssize_t size = read(from, block, sizeof block);
        if (size <= 0)
            return size < 0 ? errno : 0;
        if (write(to, block, (size_t)size) != size)
            return ENOMEM;
        total += (size_t)size;
    }
    return EFBIG;
}

bool descriptor_take_snapshot(struct descriptor *file)
{
    int copy = above_standard_streams(memfd_create("snapshot", MFD_CLOEXEC));
    int error = copy < 0 ? errno : copy_all(file->fd, copy);
    close(file->fd);
    file->fd = copy;
    if (error == 0 && fstat(copy, &file->opened) != 0)
        error = errno;
    if (error != 0)
        fault_set(file->source.fault, STATUS_TROUBLE,
                  "it states no true size, and cannot be read into memory: %s", strerror(error));
    return error == 0;
}

bool descriptor_shrank(const struct descriptor *file)
{
    struct stat now;
    if (!descriptor_is_regular(file) || fstat(file->fd, &now) != 0 ||
        now.st_size >= file->opened.st_size)
        return false;
    fault_set(file->source.fault, STATUS_TROUBLE,
              "the file shrank from %jd to %jd bytes while it was read",
              (intmax_t)file->opened.st_size, (intmax_t)now.st_size);
    return true;
}

/* Standard input is shared with other processes, so it cannot be made non-blocking. */
static bool would_block(const struct descriptor *file)
{
    struct pollfd input = {.fd = file->fd, .events = POLLIN};
    return !descriptor_is_regular(file) && poll(&input, 1, 0) <= 0;
}

/* A terminal gives more input after an end of file, so the end is remembered. */
static enum flow end(struct descriptor *file)
{
    file->ended = true;
    return FLOW_END;
}

static enum flow pause_or_end(struct descriptor *file, bool stopping)
{
    return stopping ? end(file) : FLOW_IDLE;
}

static enum flow read_kept(struct descriptor *file, struct room *room)
{
    size_t left = file->kept.size - file->kept_used;
    room->size = left < room->capacity ? left : room->capacity;
    memcpy(room->bytes, file->kept.bytes + file->kept_used, room->size);
    file->kept_used += room->size;
    file->position += room->size;
    return FLOW_DATA;
}

static void keep(struct descriptor *file, const struct room *room)
{
    buffer_add(&file->kept, room->bytes, room->size);
    file->kept_used = file->kept.size;
}

static enum flow read_bounded(struct descriptor *file, struct room *room)
{
    uint64_t left = file->bound > file->position ? file->bound - file->position : 0;
    ssize_t size = left > 0 ? lseek(file->fd, (off_t)file->position, SEEK_SET) : 0;
    if (left > 0 && size >= 0)
        size = read(file->fd, room->bytes, left < room->capacity ? (size_t)left : room->capacity);
    if (size < 0)
        fault_set_errno(file->source.fault, errno);
    if (size <= 0)
        return size == 0 && file->growing ? FLOW_IDLE : end(file);
    room->size = (size_t)size;
    file->position += room->size;
    return FLOW_DATA;
}

static enum flow read_descriptor(struct source *source, struct room *room)
{
    struct descriptor *file = (struct descriptor *)source;
    if (file->kept_used < file->kept.size)
        return read_kept(file, room);
    if (file->ended)
        return FLOW_END;
    if (file->is_borrowed)
        return read_bounded(file, room);
    bool stopping = stop_requested();
    bool is_live = file->growing || !descriptor_is_regular(file);
    if (stopping && (!is_live || file->read_since_stop >= LAST_READ_BYTES))
        return FLOW_CUT;
    if (would_block(file))
        return pause_or_end(file, stopping);

    ssize_t size = read(file->fd, room->bytes, room->capacity);
    if (size > 0) {
        room->size = (size_t)size;
        file->position += room->size;
        file->read_since_stop += stopping ? room->size : 0;
        if (file->keeping)
            keep(file, room);
        return FLOW_DATA;
    }
    if (size == 0 ? file->growing : errno == EAGAIN || errno == EINTR)
        return pause_or_end(file, stopping);
    if (size < 0)
        fault_set_errno(source->fault, errno);
    else if (descriptor_remaining(file) > 0)
        descriptor_shrank(file);
    return end(file);
}

/* Output appended to the input would be read again, until the disk is full. */
static bool is_also_output(const struct descriptor *file)
{
    struct stat output;
    return descriptor_is_regular(file) && fstat(STDOUT_FILENO, &output) == 0 &&
           output.st_dev == file->opened.st_dev && output.st_ino == file->opened.st_ino;
}

static int examine(struct descriptor *file)
{
    if (file->fd < 0 || fstat(file->fd, &file->opened) != 0)
        return errno;
    if (S_ISDIR(file->opened.st_mode))
        return EISDIR;
    if (is_also_output(file)) {
        fault_set(file->source.fault, STATUS_TROUBLE, "this input is also the output");
        return EINVAL;
    }
    /* Both calls are advice: a refusal costs only speed. */
    if (S_ISFIFO(file->opened.st_mode))
        fcntl(file->fd, F_SETPIPE_SZ, PIPE_BYTES);
    if (descriptor_is_regular(file)) {
        posix_fadvise(file->fd, 0, 0, POSIX_FADV_SEQUENTIAL);
        off_t position = lseek(file->fd, 0, SEEK_CUR);
        file->position = position > 0 ? (uint64_t)position : 0;
    }
    return 0;
}

int descriptor_open(struct descriptor *file, const char *name, struct fault *fault)
{
    *file = (struct descriptor){.source = {.read = read_descriptor, .fault = fault}};
    if (put_back.name && strcmp(put_back.name, name) == 0) {
        file->fd = put_back.file.fd;
        file->opened = put_back.file.opened;
        file->ended = put_back.file.ended;
        file->kept = put_back.file.kept;
        put_back.name = NULL;
        return 0;
    }
    file->fd = names_standard_input(name) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                                          : open_for_reading(name);
    int error = examine(file);
    if (error != 0) {
        fault_set_errno(fault, error);
        descriptor_close(file);
    }
    return error;
}

void descriptor_borrow(struct descriptor *file, int fd, uint64_t position, struct fault *fault)
{
    *file = (struct descriptor){.source = {.read = read_descriptor, .fault = fault},
                                .fd = fd,
                                .position = position,
                                .is_borrowed = true};
    fstat(fd, &file->opened);
}

void descriptor_close(struct descriptor *file)
{
    if (file->fd >= 0 && !file->is_borrowed)
        close(file->fd);
    file->fd = -1;
    buffer_free(&file->kept);
}

void descriptor_put_back(struct descriptor *file, const char *name)
{
    if (descriptor_is_regular(file)) {
        descriptor_seek(file, file->position - file->kept.size); /* standard input shares it */
    } else {
        put_back.name = name;
        put_back.file = *file;
        file->fd = -1;
        file->kept = (buffer){0};
    }
    descriptor_close(file);
}

uint64_t descriptor_remaining(const struct descriptor *file)
{
    uint64_t size = descriptor_is_regular(file) ? (uint64_t)file->opened.st_size : 0;
    uint64_t position = file->position;
    return size > position ? size - position : 0;
}

void descriptor_seek(struct descriptor *file, uint64_t position)
{
    if (lseek(file->fd, (off_t)position, SEEK_SET) < 0) {
        fault_set_errno(file->source.fault, errno);
        file->ended = true;
    }
    file->position = position;
}

size_t descriptor_peek(const struct descriptor *file, uint64_t ahead, void *bytes, size_t size)
{
    ssize_t got =
        stop_requested() ? 0 : pread(file->fd, bytes, size, (off_t)(file->position + ahead));
    return got > 0 ? (size_t)got : 0;
}
