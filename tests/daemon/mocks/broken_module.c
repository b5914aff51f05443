/* A JIT module that goes wrong in the ways that LLVM can. The host's $RELEX_CPU says which. */
#include "protocol/request.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

static struct rx_reply *answer(const rx_request_head *request)
{
    const char *how = request->cpu;
    if (strcmp(how, "crash") == 0)
        raise(SIGSEGV);
    if (strcmp(how, "vanish") == 0)
        raise(SIGKILL);
    if (strcmp(how, "starve") == 0) {
        fputs("LLVM ERROR: out of memory\n", stderr);
        abort();
    }
    if (strcmp(how, "exit") == 0) {
        fputs("error: no \033[2Jway\n", stderr);
        exit(1);
    }
    prctl(PR_SET_NAME, "stuck", 0L, 0L, 0L);
    for (;;)
        pause();
}

RELEX_API const rx_provider relex_jit = {RX_PROVIDER_VERSION, answer};
