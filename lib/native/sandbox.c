#include "native/sandbox.h"

#include "native/directory.h"
#include "support/array.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

static long trusted_filters;
static bool could_count; /* when the library was loaded */

long rx_process_status(const char *process, const char *name)
{
    char line[128];
    snprintf(line, sizeof line, "/proc/%s/status", process);
    FILE *file = fopen(line, "re");
    if (!file)
        return -1;
    size_t size = strlen(name);
    long number = -1;
    while (number < 0 && fgets(line, sizeof line, file))
        if (strncmp(line, name, size) == 0 && line[size] == ':')
            number = strtol(line + size + 1, NULL, 10);
    fclose(file);
    return number;
}

/* -1 before Linux 5.9, and without /proc. */
static long count_filters(void)
{
    return rx_process_status("thread-self", "Seccomp_filters");
}

static bool has_any_filter(void)
{
    return prctl(PR_GET_SECCOMP, 0L, 0L, 0L, 0L) > 0;
}

/* A parent outside the container cannot be seen, and the container has one filter. */
static long count_parents_filters(void)
{
    if (getppid() == 0)
        return 1;
    char parent[24];
    snprintf(parent, sizeof parent, "%ld", (long)getppid());
    long count = rx_process_status(parent, "Seccomp_filters");
    return count >= 0 ? count : rx_process_status(parent, "Seccomp") > 0;
}

/* A host may have added filters before it loaded a plug-in. Then only those are trusted under which
 * its parent has started it. */
RX_AT_LOAD(1) static void note_trusted_filters(void)
{
    long count = count_filters();
    could_count = count >= 0;
    trusted_filters = could_count ? count : has_any_filter();
    if (trusted_filters > 0 && !rx_came_with_program()) {
        long inherited = count_parents_filters();
        trusted_filters = RX_MIN(trusted_filters, inherited);
    }
}

bool rx_has_own_filter(void)
{
    long count = count_filters();
    if (count >= 0)
        return count > trusted_filters;
    /* If /proc has gone since, the host has been at work on its sandbox. */
    return has_any_filter() && (could_count || trusted_filters == 0);
}
