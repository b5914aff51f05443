#include "input/follow/state_file.h"

#include "input/descriptor.h"
#include "input/events.h"
#include "input/follow/names.h"
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

/* A million files fit. The limit is for a log that was named by mistake. */
enum { LARGEST_STATE = 256 * MIB };

static char *path_with(const struct state_file *self, const char *ending)
{
    char *path = NULL;
    return allocated(asprintf(&path, "%s%s", self->path, ending) < 0 ? NULL : path);
}

static bool refuse(const struct state_file *self, const char *what, const char *cause)
{
    say("%s: cannot %s the state file: %s", self->name, what, cause);
    return false;
}

static bool take_lock(struct state_file *self)
{
    char *path = path_with(self, ".lock");
    self->lock =
        above_standard_streams(open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600));
    int error = self->lock < 0 || flock(self->lock, LOCK_EX | LOCK_NB) != 0 ? errno : 0;
    free(path);
    return error == 0 ||
           refuse(self, "lock",
                  error == EWOULDBLOCK ? "it is in use by another process" : strerror(error));
}

static bool read_all(const struct state_file *self, int fd, buffer *text)
{
    ssize_t size;
    while ((size = read(fd, buffer_reserve(text, READ_BYTES), READ_BYTES)) > 0)
        text->size += (size_t)size;
    return size == 0 || refuse(self, "read", strerror(errno));
}

bool state_file_open(struct state_file *self, const char *name, buffer *text, bool *exists)
{
    char *target = realpath(name, NULL);
    *self = (struct state_file){name, target ? target : allocated(strdup(name)), .lock = -1};
    struct stat status;
    if (*name == '\0')
        return refuse(self, "use", "its name is empty");
    if (stat(self->path, &status) == 0 &&
        (!S_ISREG(status.st_mode) || status.st_size > LARGEST_STATE))
        return refuse(self, "use",
                      S_ISREG(status.st_mode) ? "it is too large to be one"
                                              : "it is not a regular file");
    if (!take_lock(self))
        return false;
    int fd = open_for_reading(self->path);
    *exists = fd >= 0;
    if (fd < 0)
        return errno == ENOENT || refuse(self, "read", strerror(errno));
    bool is_read = read_all(self, fd, text);
    close(fd);
    return is_read;
}

void state_file_close(struct state_file *self)
{
    if (self->lock >= 0)
        close(self->lock);
    free(self->path);
}

static bool write_all(int fd, const buffer *text)
{
    for (size_t done = 0; done < text->size;) {
        ssize_t size = write(fd, text->bytes + done, text->size - done);
        if (size < 0)
            return false;
        done += (size_t)size;
    }
    return true;
}

/* Returns 0, or an errno value. The new file gets the permissions of the old. */
static int write_new(const struct state_file *self, const char *path, const buffer *text)
{
    unlink(path);
    int fd = above_standard_streams(open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    if (fd < 0)
        return errno;
    struct stat old;
    if (stat(self->path, &old) == 0)
        fchmod(fd, old.st_mode & ACCESSPERMS);
    int error = write_all(fd, text) && fsync(fd) == 0 ? 0 : errno;
    return close(fd) == 0 || error != 0 ? error : errno;
}

/* If this fails, a power cut may bring back the state before, which only repeats lines. */
static void sync_folder(const struct state_file *self)
{
    char *folder = folder_of(self->path);
    int fd = open_for_reading(*folder ? folder : ".");
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(folder);
}

bool state_file_save(const struct state_file *self, const buffer *text)
{
    if (!output_sync())
        return false;
    char *path = path_with(self, ".new");
    int error = write_new(self, path, text);
    if (error == 0 && rename(path, self->path) != 0)
        error = errno;
    if (error == 0)
        sync_folder(self);
    else
        unlink(path);
    free(path);
    return error == 0 || refuse(self, "write", strerror(error));
}
