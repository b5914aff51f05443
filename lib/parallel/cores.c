/* How many cores the process may use. */
#include "relex/relex.h"
#include "support/array.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Reads the numbers that open a file; those that are missing, or "max", stay 0. */
static void read_numbers(const char *directory, const char *name, long long numbers[2])
{
    char text[PATH_MAX + 64];
    snprintf(text, sizeof text, "%s/%s", directory, name);
    FILE *file = fopen(text, "re");
    numbers[0] = numbers[1] = 0;
    if (!file)
        return;
    char *rest = fgets(text, sizeof text, file);
    for (int i = 0; rest && i < 2; i++)
        numbers[i] = strtoll(rest, &rest, 10);
    fclose(file);
}

/* A quota is so many microseconds in each period; version 1 of cgroups keeps them in two files. */
static long long cores_in_quota(const char *directory)
{
    long long quota[2];
    read_numbers(directory, "cpu.max", quota);
    if (quota[0] <= 0) {
        long long period[2];
        read_numbers(directory, "cpu.cfs_quota_us", quota);
        read_numbers(directory, "cpu.cfs_period_us", period);
        quota[1] = period[0];
    }
    return quota[0] > 0 && quota[1] > 0 ? (quota[0] + quota[1] - 1) / quota[1] : LLONG_MAX;
}

/* The tightest quota of a group and those above it. */
static long long cores_in_group(const char *root, const char *group)
{
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%s%s", root, group);
    long long cores = LLONG_MAX;
    for (char *end = directory + strlen(directory); end;
         end = strrchr(directory + strlen(root), '/')) {
        *end = '\0';
        long long allowed = cores_in_quota(directory);
        cores = RX_MIN(cores, allowed);
    }
    return cores;
}

unsigned relex_available_cores(void)
{
    cpu_set_t affinity;
    long long cores = sched_getaffinity(0, sizeof affinity, &affinity) == 0
                          ? CPU_COUNT(&affinity)
                          : sysconf(_SC_NPROCESSORS_ONLN);

    /* Each line is "id:controllers:path", with no controllers for version 2. */
    FILE *groups = fopen("/proc/self/cgroup", "re");
    char line[PATH_MAX / 2];
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        const char *path = strstr(line, ":/");
        long long allowed = LLONG_MAX;
        if (path && strncmp(line, "0::", 3) == 0)
            allowed = cores_in_group("/sys/fs/cgroup", path + 1);
        else if (path && (strstr(line, ":cpu,") || strstr(line, ":cpu:") || strstr(line, ",cpu:")))
            allowed = cores_in_group("/sys/fs/cgroup/cpu", path + 1);
        cores = RX_MIN(cores, allowed);
    }
    if (groups)
        fclose(groups);
    return (unsigned)RX_MAX(cores, 1);
}
