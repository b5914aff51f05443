/* Page faults take a fifth of a compile, and much of a run on a small file. So the start of the
 * heap lies on huge pages, where the system allows them. Only those that are used take memory. */
#include "heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, FIRST_HEAP = 16 * HUGE_PAGE, LATER_STEP = HUGE_PAGE / 2 };

enum { FEW_THREADS = 4 };

/* The part of the heap before its first huge page, which is never touched. */
static void *volatile passed_over[2];

void heap_prepare(void)
{
    /* A block from this size on is mapped by itself, so that freeing it gives its memory back. */
    if (!mallopt(M_MMAP_THRESHOLD, 2 * HUGE_PAGE))
        return;
    mallopt(M_TRIM_THRESHOLD, 2 * FIRST_HEAP);
    mallopt(M_TOP_PAD, FIRST_HEAP);
    char *start = sbrk(0);
    passed_over[0] = malloc(1); /* which grows the heap */
    size_t size = (size_t)((char *)sbrk(0) - start);
    size_t unaligned = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
    if (size >= FIRST_HEAP && madvise(start + unaligned, size - unaligned, MADV_HUGEPAGE) == 0)
        passed_over[1] = malloc(unaligned);
    mallopt(M_TOP_PAD, LATER_STEP);
}

/* A few threads can share that heap and its one lock, so long as none allocates for every token. */
void heap_expect_threads(unsigned count)
{
    if (count <= FEW_THREADS)
        mallopt(M_ARENA_MAX, 1);
}
