#include "input/follow/fingerprint.h"

#include <errno.h>
#include <glib.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WINDOW_BYTES = 1024 };

struct window {
    char bytes[WINDOW_BYTES];
    size_t size;
};

uint64_t digest_of(const void *bytes, size_t size)
{
    unsigned char hash[crypto_hash_sha256_BYTES];
    uint64_t first;
    crypto_hash_sha256(hash, bytes, size);
    memcpy(&first, hash, sizeof first);
    return be64toh(first);
}

static size_t count_nuls(const char *bytes, size_t size)
{
    size_t count = 0;
    while (count < size && bytes[count] == '\0')
        count++;
    return count;
}

static struct fingerprint describe(uint64_t start, uint64_t end, const struct window *head,
                                   const struct window *tail)
{
    if (head->size == 0)
        return (struct fingerprint){0};
    const char *newline = memchr(head->bytes, '\n', head->size);
    size_t line_size = newline ? (size_t)(newline + 1 - head->bytes) : head->size;
    return (struct fingerprint){start, end, digest_of(head->bytes, head->size),
                                digest_of(head->bytes, line_size),
                                digest_of(tail->bytes, tail->size)};
}

bool fingerprints_agree(const struct fingerprint *a, const struct fingerprint *b)
{
    return a->start == b->start && a->end == b->end && a->head == b->head && a->tail == b->tail;
}

bool fingerprint_is_telling(const struct fingerprint *print)
{
    return print->end - print->start >= TELLING_BYTES;
}

/* ---- Stored bytes -------------------------------------------------------------------------- */

static void read_window(struct window *window, int fd, uint64_t from, uint64_t end)
{
    ssize_t size = pread(fd, window->bytes, MIN(end - from, WINDOW_BYTES), (off_t)from);
    window->size = size > 0 ? (size_t)size : 0;
}

/* Where the NULs from `position` on end. A sparse file's are skipped without reading them. */
static uint64_t after_nuls(int fd, uint64_t position, uint64_t size)
{
    struct window window;
    while (position < size) {
        read_window(&window, fd, position, size);
        size_t nuls = count_nuls(window.bytes, window.size);
        position += nuls;
        if (nuls < WINDOW_BYTES)
            return window.size == 0 ? size : position;
        off_t data = lseek(fd, (off_t)position, SEEK_DATA);
        if (data >= 0 || errno == ENXIO)
            position = data >= 0 ? (uint64_t)data : size;
    }
    return size;
}

struct fingerprint fingerprint_take(int fd, uint64_t start, uint64_t size)
{
    struct window head;
    struct window tail;
    start = after_nuls(fd, start, size);
    read_window(&head, fd, start, size);
    read_window(&tail, fd, size - MIN(size - start, WINDOW_BYTES), size);
    bool has_shrunk = tail.size < MIN(size - start, WINDOW_BYTES);
    return has_shrunk ? (struct fingerprint){0} : describe(start, size, &head, &tail);
}

struct fingerprint fingerprint_take_live(int fd, uint64_t start, uint64_t size)
{
    struct fingerprint print = fingerprint_take(fd, start, size);
    return fingerprint_holds(&print, fd) ? print : (struct fingerprint){0};
}

bool fingerprint_holds(const struct fingerprint *print, int fd)
{
    struct fingerprint now = fingerprint_take(fd, print->start, print->end);
    return fingerprints_agree(&now, print);
}

/* ---- Content ------------------------------------------------------------------------------- */

enum packing packing_of(int fd)
{
    struct reader reader;
    enum packing packing = reader_unpack(&reader, fd);
    reader_close(&reader);
    return packing;
}

/* A damaged archive counts as far as it can be read. Whoever reads its text will complain. */
static struct fingerprint describe_unpacked(int fd, uint64_t most)
{
    struct window head = {0};
    struct window tail = {0};
    char block[16 * WINDOW_BYTES];
    struct room room = {block, sizeof block, 0};
    struct reader reader;
    uint64_t start = 0;
    uint64_t size = 0;
    reader_unpack(&reader, fd);
    while (size < most && reader_read(&reader, &room) == FLOW_DATA) {
        size_t nuls = size == 0 ? count_nuls(block, room.size) : 0;
        size_t taken = MIN(room.size - nuls, most - size);
        size_t first = MIN(taken, WINDOW_BYTES - head.size);
        memcpy(head.bytes + head.size, block + nuls, first);
        head.size += first;
        size_t last = MIN(taken, WINDOW_BYTES);
        size_t kept = MIN(tail.size, WINDOW_BYTES - last);
        memmove(tail.bytes, tail.bytes + tail.size - kept, kept);
        memcpy(tail.bytes + kept, block + nuls + taken - last, last);
        tail.size = kept + last;
        start += nuls;
        size += taken;
    }
    reader_close(&reader);
    return describe(start, start + size, &head, &tail);
}

/* Of at most `most` bytes after the leading NULs. */
static struct fingerprint describe_content(int fd, uint64_t most)
{
    if (packing_of(fd) == PACKING_READABLE)
        return describe_unpacked(fd, most);
    struct stat status;
    uint64_t size = fstat(fd, &status) == 0 ? (uint64_t)status.st_size : 0;
    uint64_t start = after_nuls(fd, 0, size);
    return fingerprint_take(fd, start, start + MIN(size - start, most));
}

struct fingerprint content_fingerprint(int fd)
{
    return describe_content(fd, UINT64_MAX);
}

struct fingerprint content_opening(int fd)
{
    return describe_content(fd, WINDOW_BYTES);
}

bool content_begins_with(int fd, const struct fingerprint *print)
{
    if (fingerprint_holds(print, fd))
        return true;
    uint64_t size = print->end - print->start;
    if (packing_of(fd) != PACKING_READABLE ||
        describe_content(fd, MIN(size, WINDOW_BYTES)).head != print->head)
        return false;
    struct fingerprint unpacked = describe_content(fd, size);
    return fingerprints_agree(&unpacked, print);
}

bool content_falls_short_of(int fd, const struct fingerprint *print)
{
    struct fingerprint opening = content_opening(fd);
    return opening.start == print->start && opening.first_line == print->first_line &&
           (opening.end - opening.start < WINDOW_BYTES || opening.head == print->head) &&
           content_fingerprint(fd).end < print->end;
}

bool content_is_copied_from(int copy, int original)
{
    struct fingerprint print = content_opening(copy);
    if (!content_begins_with(original, &print))
        return false;
    print = content_fingerprint(copy);
    return content_begins_with(original, &print);
}
