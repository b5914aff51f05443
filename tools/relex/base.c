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

void must_succeed(relex_status status)
{
    if (status < RELEX_OK)
        allocated(NULL);
}

const char *checked_text(const rx_text *text)
{
    if (text->failed)
        allocated(NULL);
    return rx_text_string(text);
}
