#include "test_support.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void protect(void *pages, size_t size, int access)
{
    if (mprotect(pages, size, access) != 0)
        test_die("mprotect: %s", strerror(errno));
}

test_guarded test_guarded_new(const void *data, size_t size, test_edge edge)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t room = (size + page - 1) / page * page;
    size_t total = page + room + page;
    char *mapping = mmap(NULL, total, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        test_die("mmap: %s", strerror(errno));
    char *copy = mapping + page + (edge == TEST_GUARD_END ? room - size : 0);
    if (size > 0) {
        protect(mapping + page, room, PROT_READ | PROT_WRITE);
        memcpy(copy, data, size);
        protect(mapping + page, room, PROT_READ);
    }
    return (test_guarded){copy, mapping, total};
}

void test_guarded_free(test_guarded *guarded)
{
    if (guarded->mapping)
        munmap(guarded->mapping, guarded->mapping_size);
    *guarded = (test_guarded){0};
}
