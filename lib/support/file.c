#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

relex_status rx_fail_on_file(relex_diagnostics *diagnostics, const char *path, int error)
{
    char cause[128];
    return rx_fail(diagnostics, RELEX_ERROR_IO, rx_whole_file(&(rx_source){.name = path}), "%s",
                   strerror_r(error, cause, sizeof cause));
}

relex_status rx_read_file(const char *path, size_t most, rx_text *contents,
                          relex_diagnostics *diagnostics)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    int error = file < 0 ? errno : 0;
    while (error == 0 && contents->size <= most && !contents->failed) {
        char piece[8192];
        ssize_t size = read(file, piece, sizeof piece);
        if (size == 0)
            break;
        if (size > 0)
            rx_text_append(contents, piece, (size_t)size);
        else if (errno != EINTR)
            error = errno;
    }
    if (file >= 0)
        close(file);
    if (error != 0)
        return rx_fail_on_file(diagnostics, path, error);
    return contents->failed ? RELEX_ERROR_MEMORY : RELEX_OK;
}
