#include "input/follow/state_file.h"

#include "input/descriptor.h"
#include "input/events.h"
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

/* A million files fit. The limit is for a log that was named by mistake. */
enum { LARGEST_STATE = 256 * MIB };

static bool refuse(const struct state_file *self, const char *what, const char *cause)
{
    say("%s: cannot %s the state file: %s", self->name, what, cause);
    return false;
}

static bool take_lock(struct state_file *self)
{
    g_autofree char *path = g_strconcat(self->path, ".lock", NULL);
    self->lock =
        above_standard_streams(open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600));
    int error = self->lock < 0 || flock(self->lock, LOCK_EX | LOCK_NB) != 0 ? errno : 0;
    return error == 0 ||
           refuse(self, "lock",
                  error == EWOULDBLOCK ? "it is in use by another process" : strerror(error));
}

bool state_file_open(struct state_file *self, const char *name, char **text, size_t *size)
{
    char *target = realpath(name, NULL);
    *self = (struct state_file){name, target ? target : allocated(strdup(name)), .lock = -1};
    struct stat status;
    if (*name == '\0')
        return refuse(self, "use", "its name is empty");
    bool exists = stat(self->path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return refuse(self, "use", "it is not a regular file");
    if (exists && status.st_size > LARGEST_STATE)
        return refuse(self, "use", "it is too large to be one");
    g_autoptr(GError) error = NULL;
    return take_lock(self) &&
           (g_file_get_contents(self->path, text, size, &error) ||
            error->code == G_FILE_ERROR_NOENT || refuse(self, "read", error->message));
}

void state_file_close(struct state_file *self)
{
    if (self->lock >= 0)
        close(self->lock);
    free(self->path);
}

/* The new file gets the permissions of the old. A power cut may undo the renaming and bring back
 * the state before, which only repeats lines. */
bool state_file_save(const struct state_file *self, const GString *text)
{
    struct stat old;
    int mode = stat(self->path, &old) == 0 ? (int)(old.st_mode & ACCESSPERMS) : 0600;
    g_autofree char *path = g_strconcat(self->path, ".new", NULL);
    g_autoptr(GError) error = NULL;
    if (!output_sync())
        return false;
    unlink(path);
    if (!g_file_set_contents_full(path, text->str, (gssize)text->len, G_FILE_SET_CONTENTS_DURABLE,
                                  mode, &error))
        return refuse(self, "write", error->message);
    return rename(path, self->path) == 0 || refuse(self, "write", strerror(errno));
}
