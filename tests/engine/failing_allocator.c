#include "failing_allocator.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 1 << 14 };

/* Blocks are known by address, because libc makes some that only their free comes through here. */
static struct {
    pthread_mutex_t lock;
    bool on;
    size_t requests, doomed;
    allocator_report report;
    struct block {
        void *address;
        size_t size;
    } blocks[MOST_BLOCKS];
} watch = {.lock = PTHREAD_MUTEX_INITIALIZER};

static allocator_report switch_to(bool on)
{
    pthread_mutex_lock(&watch.lock);
    watch.on = on;
    allocator_report report = watch.report;
    pthread_mutex_unlock(&watch.lock);
    return report;
}

void allocator_start(size_t doomed)
{
    watch.requests = 0;
    watch.doomed = doomed;
    watch.report = (allocator_report){0};
    switch_to(true);
}

allocator_report allocator_peek(void)
{
    return switch_to(true);
}

allocator_report allocator_stop(void)
{
    return switch_to(false);
}

static bool refuses(void)
{
    pthread_mutex_lock(&watch.lock);
    bool refused = watch.on && ++watch.requests == watch.doomed;
    watch.report.refused |= refused;
    pthread_mutex_unlock(&watch.lock);
    if (refused)
        errno = ENOMEM;
    return refused;
}

static void *remember(void *address, size_t size)
{
    pthread_mutex_lock(&watch.lock);
    allocator_report *report = &watch.report;
    if (watch.on && address) {
        if (report->live_blocks == MOST_BLOCKS)
            abort();
        watch.blocks[report->live_blocks++] = (struct block){address, size};
        report->live_bytes += size;
        if (report->live_bytes > report->peak_bytes)
            report->peak_bytes = report->live_bytes;
    }
    pthread_mutex_unlock(&watch.lock);
    return address;
}

static void forget(const void *address)
{
    pthread_mutex_lock(&watch.lock);
    for (size_t i = watch.report.live_blocks; watch.on && address && i-- > 0;) {
        if (watch.blocks[i].address == address) {
            watch.report.live_bytes -= watch.blocks[i].size;
            watch.blocks[i] = watch.blocks[--watch.report.live_blocks];
            break;
        }
    }
    pthread_mutex_unlock(&watch.lock);
}

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *address, size_t size) __asm__("__real_realloc");
void *real_aligned_alloc(size_t alignment, size_t size) __asm__("__real_aligned_alloc");
void real_free(void *address) __asm__("__real_free");

void *watched_malloc(size_t size) __asm__("__wrap_malloc");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *watched_realloc(void *address, size_t size) __asm__("__wrap_realloc");
void *watched_aligned_alloc(size_t alignment, size_t size) __asm__("__wrap_aligned_alloc");
void watched_free(void *address) __asm__("__wrap_free");

void *watched_malloc(size_t size)
{
    return refuses() ? NULL : remember(real_malloc(size), size);
}

void *watched_calloc(size_t count, size_t size)
{
    return refuses() ? NULL : remember(real_calloc(count, size), count * size);
}

void *watched_realloc(void *address, size_t size)
{
    if (refuses())
        return NULL;
    forget(address);
    return remember(real_realloc(address, size), size);
}

void *watched_aligned_alloc(size_t alignment, size_t size)
{
    return refuses() ? NULL : remember(real_aligned_alloc(alignment, size), size);
}

void watched_free(void *address)
{
    forget(address);
    real_free(address);
}
