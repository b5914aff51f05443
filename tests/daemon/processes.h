/* What the test hosts know of their servers and their sandbox. Nothing here uses relex.
 *
 * Each host has a $RELEX_JIT_DIR of its own, which its servers carry as their argument. That is how
 * they are told from all other processes. */
#ifndef DAEMON_PROCESSES_H
#define DAEMON_PROCESSES_H

#include "test_support.h"

#include <sys/types.h>
#include <unistd.h>

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : test_die("%s:%d: %s", __FILE__, __LINE__, #condition))

/* An alarm ends a host that waits in vain. */
enum { SECONDS_UNTIL_HUNG = 100 };
#define AWAIT(condition)                                                                           \
    while (!(condition))                                                                           \
    usleep(1000)

enum { MOST_SERVERS = 64 };

typedef struct servers {
    pid_t ids[MOST_SERVERS];
    size_t count;
} servers;

servers find_servers(void);

/* Whether a file of the process in /proc holds the text. */
bool process_file_holds(pid_t process, const char *file, const char *text);

/* From here on, to start a process or a program kills this one. */
void forbid_processes(void);

/* As containers and systemd do: refuses newer system calls, and kills for setting an affinity. */
void filter_like_a_container(void);

/* From here on, orphans come to this process, as they do to the first one in a container. */
void adopt_orphans(void);

#endif
