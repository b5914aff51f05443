#include "base.h"

#include <stdio.h>
#include <unistd.h>

void *allocated(void *memory)
{
    if (!memory) {
        (void)fputs("relex: out of memory\n", stderr);
        _exit(STATUS_TROUBLE); /* other threads may be running, so no exit handlers */
    }
    return memory;
}
