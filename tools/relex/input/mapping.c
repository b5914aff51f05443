/* When a mapped file shrinks, its lost pages raise SIGBUS, and the rest of the page with the new
 * end silently reads as zeros. The handler here puts zeros in place of the lost pages too, so that
 * the scanner runs on; the tokens that it then finds must be thrown away.
 *
 * The file's last page tells when. It is mapped but never scanned. Any truncation that reaches a
 * scanned byte takes all of that page with it, so one load from it, after a batch is made, proves
 * the batch without a system call. It proves nothing about text read later, which is why only
 * sinks that ignore the text get a mapping. */
#include "mapping.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

/* What the handler knows of the one mapping. */
static struct {
    char *_Atomic first;
    char *_Atomic end;
    size_t page_size;
    atomic_bool faulted;
    struct sigaction displaced;
} guard;

static void on_bus_error(int number, siginfo_t *info, void *context)
{
    (void)context;
    int saved = errno;
    char *page = (char *)info->si_addr - (uintptr_t)info->si_addr % guard.page_size;
    size_t rest = (uintptr_t)guard.end - (uintptr_t)page;
    bool is_ours =
        (uintptr_t)page >= (uintptr_t)guard.first && (uintptr_t)page < (uintptr_t)guard.end;
    guard.faulted = true;
    if (!is_ours ||
        mmap(page, rest, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED)
        sigaction(number, &guard.displaced, NULL); /* the access is retried, and is then fatal */
    errno = saved;
}

bool mapping_open(struct mapping *mapping, struct descriptor *file)
{
    uint64_t page_size = (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t position = file->position;
    uint64_t first_page = position / page_size * page_size;
    uint64_t last_page = ((uint64_t)file->opened.st_size - 1) / page_size * page_size;
    if (last_page <= position || last_page - first_page > SIZE_MAX / 2)
        return false;
    size_t size = (size_t)(last_page - first_page + page_size);
    char *first = mmap(NULL, size, PROT_READ, MAP_SHARED, file->fd, (off_t)first_page);
    if (first == MAP_FAILED)
        return false;
    *mapping = (struct mapping){.file = file,
                                .first = first,
                                .next = first + (position - first_page),
                                .sentinel = first + size - page_size,
                                .page_size = (size_t)page_size};
    guard.first = first;
    guard.end = first + size;
    guard.page_size = mapping->page_size;
    guard.faulted = false;
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO};
    sigaction(SIGBUS, &action, &guard.displaced);
    return true;
}

void mapping_close(struct mapping *mapping)
{
    if (!mapping->first)
        return;
    sigaction(SIGBUS, &guard.displaced, NULL);
    munmap(mapping->first, (size_t)(mapping->sentinel - mapping->first) + mapping->page_size);
    *mapping = (struct mapping){0};
}

bool mapping_next(struct mapping *mapping, size_t chunk_size, bool prefault, struct chunk *chunk)
{
    size_t done = (size_t)(mapping->next - mapping->first) / mapping->page_size;
    if (done > 0) {
        munmap(mapping->first, done * mapping->page_size);
        mapping->first += done * mapping->page_size;
        guard.first = mapping->first;
    }
    size_t left = (size_t)(mapping->sentinel - mapping->first);
    size_t size = left < chunk_size ? left : chunk_size;
    if (size == 0)
        return false;
#ifdef MADV_POPULATE_READ
    if (prefault)
        madvise(mapping->first, size, MADV_POPULATE_READ);
#else
    (void)prefault;
#endif
    *chunk = (struct chunk){mapping->next, (size_t)(mapping->first + size - mapping->next)};
    mapping->next += chunk->size;
    descriptor_seek(mapping->file, mapping->file->position + chunk->size);
    return true;
}

bool mapping_is_intact(const struct mapping *mapping)
{
    if (!mapping->first)
        return true;
    (void)*(const volatile char *)mapping->sentinel;
    return !guard.faulted;
}
