#include "logs/decode/origin.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    PIPE_BYTES = 1 << 20,      /* the most that Linux lets an ordinary user give a pipe */
    LAST_READ_BYTES = 2 << 20, /* what is still read of a pipe after the request to stop */
    MOST_PINNED_BYTES = 64 << 20
};

static bool is_readable(int fd)
{
    return fd >= 0 && poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, 0) > 0;
}

static bool has_shrunk(rx_origin *self)
{
    struct stat now;
    if (fstat(self->fd, &now) != 0 || (uint64_t)now.st_size >= self->size)
        return false;
    rx_fault_set(self->layer.fault, RELEX_ERROR_IO,
                 "the file shrank from %" PRIu64 " to %jd bytes while it was read", self->size,
                 (intmax_t)now.st_size);
    return true;
}

static relex_status read_source(rx_layer *layer, char *bytes, size_t *size)
{
    rx_origin *self = (rx_origin *)layer;
    relex_status status = self->source(self->context, bytes, size);
    if (status < 0)
        return rx_fault_set_errno(layer->fault, errno);
    return status == RELEX_OK && *size == 0 ? RELEX_END : status;
}

static relex_status read_descriptor(rx_layer *layer, char *bytes, size_t *size)
{
    rx_origin *self = (rx_origin *)layer;
    bool is_stopping = layer->fault->is_stopping = is_readable(self->stop_fd);
    if (is_stopping && (self->is_regular || self->read_since_stop >= LAST_READ_BYTES))
        return RELEX_STOPPED;
    relex_status pause = is_stopping ? RELEX_END : RELEX_NEED_INPUT;
    /* The descriptor may be shared with other processes, so it cannot be made non-blocking. */
    if (!self->is_regular && !is_readable(self->fd))
        return pause;

    ssize_t got = read(self->fd, bytes, *size);
    if (got < 0)
        return errno == EAGAIN || errno == EINTR ? pause : rx_fault_set_errno(layer->fault, errno);
    if (got == 0 && rx_origin_remaining(self) > 0)
        has_shrunk(self);
    *size = (size_t)got;
    self->position += *size;
    self->read_since_stop += is_stopping ? *size : 0;
    return got > 0 ? RELEX_OK : RELEX_END;
}

static void close_descriptor(rx_layer *layer)
{
    rx_origin *self = (rx_origin *)layer;
    if (self->owns_fd)
        close(self->fd);
}

rx_origin *rx_origin_new(int fd, relex_source_fn *source, void *context, rx_fault *fault)
{
    static const rx_layer_kind of_source = {read_source, NULL};
    static const rx_layer_kind of_descriptor = {read_descriptor, close_descriptor};
    struct stat facts = {0};
    rx_origin *self = source || fstat(fd, &facts) == 0 ? malloc(sizeof *self) : NULL;
    if (!self)
        return NULL;
    *self = (rx_origin){{source ? &of_source : &of_descriptor, .fault = fault},
                        source,
                        context,
                        fd,
                        .stop_fd = -1,
                        .cancel_fd = -1,
                        .is_regular = S_ISREG(facts.st_mode)};
    /* Both fcntl and fadvise are advice: a refusal costs only speed. */
    if (S_ISFIFO(facts.st_mode))
        fcntl(fd, F_SETPIPE_SZ, PIPE_BYTES);
    if (self->is_regular) {
        posix_fadvise(fd, 0, 0, POSIX_FADV_SEQUENTIAL);
        off_t position = lseek(fd, 0, SEEK_CUR);
        self->position = position > 0 ? (uint64_t)position : 0;
        self->size = (uint64_t)facts.st_size;
        self->modified = facts.st_mtime;
    }
    return self;
}

bool rx_origin_wait(const rx_origin *origin)
{
    struct pollfd events[] = {{.fd = origin->cancel_fd, .events = POLLIN},
                              {.fd = origin->stop_fd, .events = POLLIN},
                              {.fd = origin->fd, .events = POLLIN}};
    if (origin->source)
        return false;
    poll(events, RX_COUNT_OF(events), -1);
    return events[0].revents == 0;
}

void rx_origin_seek(rx_origin *origin, uint64_t position)
{
    rx_layer *layer = &origin->layer;
    layer->taken = layer->held.size;
    layer->ended = lseek(origin->fd, (off_t)position, SEEK_SET) < 0
                       ? rx_fault_set_errno(layer->fault, errno)
                       : RELEX_OK;
    origin->position = position;
}

size_t rx_origin_read_at(const rx_origin *origin, uint64_t position, void *bytes, size_t size)
{
    errno = 0;
    ssize_t got =
        is_readable(origin->stop_fd) ? 0 : pread(origin->fd, bytes, size, (off_t)position);
    return got > 0 ? (size_t)got : 0;
}

void rx_origin_explain_end(rx_origin *origin)
{
    rx_fault *fault = origin->layer.fault;
    if (errno != 0)
        rx_fault_set_errno(fault, errno);
    else if (is_readable(origin->stop_fd))
        rx_fault_set(fault, RELEX_STOPPED, "stopped");
    else if (!has_shrunk(origin))
        rx_fault_set(fault, RELEX_ERROR_IO, "the file is shorter than its stated size");
}

/* Returns 0, or an errno value. */
static int copy_all(int from, int to, uint64_t *total)
{
    char block[4096];
    for (*total = 0; *total <= MOST_PINNED_BYTES;) {
        ssize_t size = read(from, block, sizeof block);
        if (size <= 0)
            return size < 0 ? errno : 0;
        if (write(to, block, (size_t)size) != size)
            return ENOMEM;
        *total += (size_t)size;
    }
    return EFBIG;
}

void rx_origin_pin(rx_origin *origin)
{
    /* Such file systems have no blocks. Some others claim none, but their files do. */
    struct statvfs system;
    struct stat facts;
    if (fstatvfs(origin->fd, &system) != 0 || system.f_blocks > 0 ||
        fstat(origin->fd, &facts) != 0 || facts.st_blocks > 0 || origin->size > MOST_PINNED_BYTES)
        return;
    int copy = memfd_create("relex", MFD_CLOEXEC);
    errno = copy < 0 ? errno : copy_all(origin->fd, copy, &origin->size);
    if (errno != 0)
        rx_fault_set(origin->layer.fault, RELEX_ERROR_IO,
                     "it states no true size, and cannot be read into memory: %m");
    origin->fd = copy;
    origin->owns_fd = copy >= 0;
}
