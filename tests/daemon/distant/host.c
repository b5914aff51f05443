/* usage: daemon-distant-host outside|inside
 * The dynamic linker lists itself before a library that is three links away. This host starts
 * itself again under a filter that its parent does not have, and must still get native code. */
#include "distant.h"
#include "processes.h"

#include <string.h>

int main(int argc, char **argv)
{
    REQUIRE(argc >= 2);
    alarm(SECONDS_UNTIL_HUNG);
    if (strcmp(argv[1], "outside") == 0) {
        filter_like_a_container();
        execl("/proc/self/exe", argv[0], "inside", (char *)NULL);
        test_die("exec failed");
    }
    outer_work();
    _exit(0);
}
