#include "reader.h"

#include "events.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static struct {
    const char *name;
    struct reader reader;
} put_back;

/* The library's source for a regular file under --follow. */
static relex_status read_followed(void *context, void *bytes, size_t *size)
{
    struct reader *reader = context;
    struct descriptor *file = &reader->file;
    reader->is_at_bound = false;
    if (reader->is_closing)
        return RELEX_STOPPED;
    uint64_t left = !reader->is_borrowed           ? *size
                    : file->bound > file->position ? file->bound - file->position
                                                   : 0;
    if (reader->is_borrowed && left > 0 && lseek(file->fd, (off_t)file->position, SEEK_SET) < 0)
        return RELEX_ERROR_IO;
    bool is_over = file->ended || (!reader->is_borrowed && stop_requested());
    ssize_t got = left > 0 && !is_over ? read(file->fd, bytes, left < *size ? left : *size) : 0;
    if (got < 0 && errno != EAGAIN)
        return RELEX_ERROR_IO;
    *size = got > 0 ? (size_t)got : 0;
    file->position += *size;
    reader->is_at_bound = got <= 0 && !is_over;
    return got > 0 ? RELEX_OK : file->growing && !is_over ? RELEX_NEED_INPUT : RELEX_END;
}

static bool is_followed_file(const struct reader *reader)
{
    return reader->is_borrowed ||
           (reader->settings->follow && descriptor_is_regular(&reader->file));
}

/* Starts the library's reader, or starts it afresh, at the position. */
static void start(struct reader *reader, bool unpacks, bool converts)
{
    relex_reader_free(reader->library);
    if (is_followed_file(reader))
        relex_reader_new_on_source(read_followed, reader, &reader->library);
    else
        relex_reader_new(reader->file.fd, &reader->library);
    relex_reader_set(allocated(reader->library), RELEX_READER_UNPACK, unpacks);
    relex_reader_set(reader->library, RELEX_READER_CONVERT, converts);
    if (converts && reader->settings->encoding)
        relex_reader_set_encoding(reader->library, reader->settings->encoding);
    reader->current = NULL;
    reader->start = reader->file.position;
}

int reader_open(struct reader *reader, const char *name, const struct input_settings *settings)
{
    if (put_back.name && strcmp(put_back.name, name) == 0) {
        *reader = put_back.reader;
        reader->settings = settings;
        put_back.name = NULL;
    } else {
        *reader = (struct reader){.settings = settings};
        int error = descriptor_open(&reader->file, name, &reader->fault);
        if (error != 0)
            return error;
        start(reader, !settings->no_decode, !settings->no_decode);
    }
    relex_reader_set(reader->library, RELEX_READER_STOP_FD, stop_bell());
    return 0;
}

void reader_close(struct reader *reader)
{
    /* The library tells of invalid characters at the end, which a followed file does not have. */
    char rest[4 * KIB];
    reader->is_closing = true;
    if (reader->is_borrowed && reader->current && reader->current->is_converted)
        while (reader_read(reader, &(struct room){rest, sizeof rest, 0}) == FLOW_DATA)
            continue;
    relex_reader_free(reader->library);
    reader->library = NULL;
    reader->current = NULL;
    if (!reader->is_borrowed)
        descriptor_close(&reader->file);
}

void reader_put_back(struct reader *reader, const char *name)
{
    if (!is_followed_file(reader) && !reader->settings->range.given && !put_back.name) {
        put_back.name = name;
        put_back.reader = *reader;
        put_back.reader.fault.status = STATUS_OK; /* the run will meet it again */
        return;
    }
    /* Standard input shares its position with the descriptor. */
    lseek(reader->file.fd, (off_t)reader->start, SEEK_SET);
    reader_close(reader);
}

relex_status reader_next(struct reader *reader)
{
    return reader->status = relex_reader_next(reader->library, &reader->current);
}

void reader_note(struct reader *reader, relex_status status)
{
    if (status >= 0)
        return;
    const char *cause = relex_reader_error(reader->library);
    const char *encoding = reader->current->suspected_encoding;
    bool is_trouble =
        status == RELEX_ERROR_IO || status == RELEX_ERROR_MEMORY || status == RELEX_ERROR_USAGE;
    if (encoding)
        fault_set(&reader->fault, STATUS_BAD_DATA,
                  "%s: give --encoding %s, or --no-decode to scan the bytes as they are", cause,
                  encoding);
    else if (status == RELEX_ERROR_USAGE && reader->status == RELEX_OK)
        fault_set(&reader->fault, STATUS_TROUBLE, "%s; if records span lines, give --record-start",
                  cause);
    else
        fault_set(&reader->fault, is_trouble ? STATUS_TROUBLE : STATUS_BAD_DATA, "%s", cause);
}

/* ---- For --follow -------------------------------------------------------------------------- */

void reader_borrow(struct reader *reader, int fd, uint64_t position,
                   const struct input_settings *settings)
{
    *reader = (struct reader){
        .file = {.fd = fd, .position = position}, .settings = settings, .is_borrowed = true};
    fstat(fd, &reader->file.opened);
    start(reader, !settings->no_decode, !settings->no_decode);
}

enum packing reader_unpack(struct reader *reader, int fd)
{
    static const struct input_settings defaults;
    reader_borrow(reader, fd, 0, &defaults);
    relex_reader_set(reader->library, RELEX_READER_CONVERT, false);
    reader->file.bound = UINT64_MAX;
    reader_settle(reader);
    const char *text;
    size_t size;
    /* A file that merely ends early may still be being written. */
    if (reader->fault.status != STATUS_OK ||
        (relex_reader_peek(reader->library, 1, &text, &size) < 0 && !reader->current->is_truncated))
        return PACKING_UNREADABLE;
    return reader->decoders > 0 ? PACKING_READABLE : PACKING_NONE;
}

void reader_seek(struct reader *reader, uint64_t position)
{
    reader->file.position = position;
    start(reader, false, false);
}

/* The library would wait for a pipe that has paused. */
static bool would_wait(const struct reader *reader)
{
    struct pollfd input = {.fd = reader->file.fd, .events = POLLIN};
    return reader->is_paused && !is_followed_file(reader) && !stop_requested() &&
           poll(&input, 1, 0) <= 0;
}

bool reader_settle(struct reader *reader)
{
    if (!reader->current || (reader->status == RELEX_NEED_INPUT && !would_wait(reader)))
        reader->is_paused = reader_next(reader) == RELEX_NEED_INPUT;
    if (reader->status == RELEX_NEED_INPUT)
        return false;
    const relex_file *file = reader->current;
    if (file->member)
        fault_set(&reader->fault, STATUS_BAD_DATA, "an archive of files cannot be followed");
    reader_note(reader, reader->status);
    reader->has_mark |= file->has_mark;
    reader->decoders = file->is_compressed + file->is_converted;
    return true;
}

/* All decompressors but those of gzip and zstd do. */
static bool took_pause_for_end(const struct reader *reader, relex_status status)
{
    return reader->is_borrowed && reader->file.growing && reader->is_at_bound &&
           (status == RELEX_END || status == RELEX_ERROR_DATA);
}

/* Decodes a file that has grown again from its start, up to the first text that is new. */
static relex_status resume(struct reader *reader, struct room *room)
{
    reader->file.position = reader->start;
    start(reader, true, true);
    relex_status status = reader_next(reader);
    while (status == RELEX_OK && relex_reader_offset(reader->library) <= reader->delivered) {
        room->size = room->capacity;
        status = relex_reader_read(reader->library, room->bytes, &room->size);
    }
    if (status == RELEX_OK) {
        size_t fresh = (size_t)(relex_reader_offset(reader->library) - reader->delivered);
        memmove(room->bytes, room->bytes + room->size - fresh, fresh);
        room->size = fresh;
    }
    return status;
}

enum flow reader_read(struct reader *reader, struct room *room)
{
    struct descriptor *file = &reader->file;
    if (!reader_settle(reader) || would_wait(reader))
        return FLOW_IDLE;
    if (reader->fault.status != STATUS_OK || (file->ended && !is_followed_file(reader)))
        return FLOW_END;
    room->size = room->capacity;
    relex_status status = relex_reader_read(reader->library, room->bytes, &room->size);
    if (took_pause_for_end(reader, status) && file->bound > file->position && !reader->is_closing)
        status = resume(reader, room);
    if (took_pause_for_end(reader, status) && !file->ended)
        return FLOW_IDLE;
    reader_note(reader, status);
    reader->is_paused = status == RELEX_NEED_INPUT;
    reader->delivered += status == RELEX_OK ? room->size : 0;
    switch (status) {
    case RELEX_OK: return FLOW_DATA;
    case RELEX_NEED_INPUT: return FLOW_IDLE;
    case RELEX_STOPPED: return FLOW_CUT;
    default: return FLOW_END;
    }
}
