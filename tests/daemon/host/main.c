/* usage: daemon-host SCENARIO ARGUMENT
 * A program of its own, since what it tests is the life of a process. */
#include "host.h"

#include <signal.h>
#include <string.h>

#define SCENARIO(name)                                                                             \
    {                                                                                              \
#name, name                                                                                \
    }

static const struct {
    const char *name;
    scenario *run;
} scenarios[] = {
    SCENARIO(exit_from_another_thread),
    SCENARIO(release_during_compile),
    SCENARIO(fork_during_compile),
    SCENARIO(fork_while_learning),
    SCENARIO(fork_while_building),
    SCENARIO(cancel_a_waiter),
    SCENARIO(daemonise),
    SCENARIO(die_during_compile),
    SCENARIO(fall_back),
    SCENARIO(low_memory),
    SCENARIO(kill_at_random),
    SCENARIO(try_again),
    SCENARIO(outlive_own_file),
    SCENARIO(time_out),
    SCENARIO(pass_a_long_compile),
    SCENARIO(compile_a_burst),
    SCENARIO(swap_versions),
    SCENARIO(look_for_children),
    SCENARIO(keep_descriptors),
    SCENARIO(close_descriptors),
    SCENARIO(own_filter),
    SCENARIO(container_filter),
    SCENARIO(map_much),
    SCENARIO(signal_workers),
};

pid_t hold_server(void)
{
    char description[256];
    REQUIRE(relex_jit_describe(description, sizeof description) == RELEX_OK);
    servers found = find_servers();
    REQUIRE(found.count == 1 && kill(found.ids[0], SIGSTOP) == 0);
    AWAIT(process_file_holds(found.ids[0], "status", "(stopped)"));
    return found.ids[0];
}

int main(int argc, char **argv)
{
    alarm(SECONDS_UNTIL_HUNG);
    for (size_t i = 0; argc == 3 && i < TEST_COUNT_OF(scenarios); i++) {
        if (strcmp(argv[1], scenarios[i].name) == 0) {
            scenarios[i].run(argv[2]);
            return 0;
        }
    }
    test_die("there is no such scenario");
}
