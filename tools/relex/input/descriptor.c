#include "descriptor.h"

#include "events.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

void fault_set(struct fault *fault, exit_status status, const char *format, ...)
{
    if (fault->status != STATUS_OK)
        return;
    fault->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->text, sizeof fault->text, format, arguments);
    va_end(arguments);
}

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
    for (size_t i = 0; i < RX_COUNT_OF(generators); i++)
        if ((uint32_t)system.f_type == generators[i])
            return true;
    return false;
}

/* Output appended to the input would be read again, until the disk is full. */
static bool is_also_output(const struct descriptor *file)
{
    struct stat output;
    return descriptor_is_regular(file) && fstat(STDOUT_FILENO, &output) == 0 &&
           output.st_dev == file->opened.st_dev && output.st_ino == file->opened.st_ino;
}

int descriptor_open(struct descriptor *file, const char *name, struct fault *fault)
{
    *file = (struct descriptor){0};
    file->fd = names_standard_input(name) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                                          : open_for_reading(name);
    int error = 0;
    if (file->fd < 0 || fstat(file->fd, &file->opened) != 0) {
        error = errno;
    } else if (S_ISDIR(file->opened.st_mode)) {
        error = EISDIR;
    } else if (is_also_output(file)) {
        error = EINVAL;
        fault_set(fault, STATUS_TROUBLE, "this input is also the output");
    } else if (descriptor_is_regular(file)) {
        off_t position = lseek(file->fd, 0, SEEK_CUR);
        file->position = position > 0 ? (uint64_t)position : 0;
    }
    if (error != 0) {
        fault_set(fault, STATUS_TROUBLE, "%s", strerror(error));
        descriptor_close(file);
    }
    return error;
}

void descriptor_close(struct descriptor *file)
{
    if (file->fd >= 0)
        close(file->fd);
    file->fd = -1;
}
