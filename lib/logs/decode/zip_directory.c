#include "logs/decode/zip_directory.h"

#include <stdlib.h>
#include <unistd.h>

struct rx_zip_directory {
    const rx_libarchive *api;
    const rx_origin *origin;
    struct archive *archive;
    la_int64_t position; /* its own, since the descriptor's is in use */
    char buffer[4096];
};

static la_ssize_t read_on(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    rx_zip_directory *self = context;
    ssize_t size = pread(self->origin->fd, self->buffer, sizeof self->buffer, self->position);
    self->position += RX_MAX(size, 0);
    *bytes = self->buffer;
    return size;
}

static la_int64_t seek(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    rx_zip_directory *self = context;
    offset += whence == SEEK_END   ? (la_int64_t)self->origin->size
              : whence == SEEK_CUR ? self->position
                                   : 0;
    return offset < 0 ? ARCHIVE_FATAL : (self->position = offset);
}

rx_zip_directory *rx_zip_directory_open(const rx_libarchive *api, const rx_origin *origin)
{
    rx_zip_directory *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (rx_zip_directory){api, origin, .archive = api->read_new()};
    if (self->archive) {
        api->read_support_format_zip_seekable(self->archive);
        api->read_set_read_callback(self->archive, read_on);
        api->read_set_seek_callback(self->archive, seek);
        api->read_set_callback_data(self->archive, self);
        if (api->read_open1(self->archive) == ARCHIVE_OK)
            return self;
    }
    rx_zip_directory_free(self);
    return NULL;
}

void rx_zip_directory_free(rx_zip_directory *directory)
{
    if (directory)
        directory->api->read_free(directory->archive);
    free(directory);
}

bool rx_zip_directory_next_is_link(rx_zip_directory *directory, const char *path)
{
    const rx_libarchive *api = directory->api;
    struct archive_entry *entry;
    int result = api->read_next_header(directory->archive, &entry);
    return (result == ARCHIVE_OK || result == ARCHIVE_WARN) &&
           api->entry_filetype(entry) == AE_IFLNK && api->entry_pathname(entry) &&
           strcmp(api->entry_pathname(entry), path) == 0;
}
