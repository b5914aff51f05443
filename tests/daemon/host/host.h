/* The things that a daemon does to the library. Each returns only if all went as it should. */
#ifndef DAEMON_HOST_H
#define DAEMON_HOST_H

#include "words.h"

typedef void scenario(const char *argument);

/* Starts a server and stops it, so that the next compile is pending until it is continued. */
pid_t hold_server(void);

/* endings.c */
scenario exit_from_another_thread, release_during_compile, fork_during_compile, daemonise,
    die_during_compile;
void expect_child_to_succeed(pid_t child);

/* threads.c */
scenario fork_while_learning, fork_while_building, cancel_a_waiter;

/* failures.c */
scenario fall_back, low_memory, kill_at_random, try_again, time_out, pass_a_long_compile,
    compile_a_burst, swap_versions, outlive_own_file;

/* isolation.c */
scenario look_for_children, keep_descriptors, close_descriptors, own_filter, container_filter,
    map_much, signal_workers;

#endif
