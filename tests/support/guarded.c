#include "test_support.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void protect(void *pages, size_t size, int access)
{
    if (size > 0 && mprotect(pages, size, access) != 0) /* qemu refuses an empty range */
        test_die("mprotect: %s", strerror(errno));
}

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

test_window test_window_new(size_t size)
{
    size_t page = page_size();
    size_t room = (size + page - 1) / page * page;
    char *mapping = mmap(NULL, page + room + page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        test_die("mmap: %s", strerror(errno));
    protect(mapping + page, room, PROT_READ | PROT_WRITE);
    return (test_window){mapping + page, room};
}

void test_window_free(test_window *window)
{
    if (window->data)
        munmap(window->data - page_size(), window->size + 2 * page_size());
    *window = (test_window){0};
}

test_guarded test_guarded_new(const void *data, size_t size, test_edge edge)
{
    test_window window = test_window_new(size);
    char *copy = window.data + (edge == TEST_GUARD_END ? window.size - size : 0);
    if (size > 0)
        memcpy(copy, data, size);
    protect(window.data, window.size, PROT_READ);
    return (test_guarded){copy, window};
}

void test_guarded_free(test_guarded *guarded)
{
    test_window_free(&guarded->window);
    guarded->data = NULL;
}
