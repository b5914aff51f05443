/* Whether it is safe to start a process under the seccomp filters of this thread.
 *
 * A filter cannot be read, and trying it out may be fatal. So filters are judged by when they came.
 * One that the program was started under, such as a container's, was made for whole programs and is
 * trusted. One that the host has added since may allow only what the host was seen to do. */
#ifndef RX_NATIVE_SANDBOX_H
#define RX_NATIVE_SANDBOX_H

#include "relex/relex.h"

bool rx_has_own_filter(void);

/* A host may lock itself down once it has its code. Compiles that only better that code must then
 * be left out, unless the options say that a server may be started. */
static inline bool rx_is_locked_down(const relex_options *options)
{
    return relex_options_get(options, RELEX_OPTION_JIT_PLACE) != RELEX_JIT_PLACE_SERVER &&
           rx_has_own_filter();
}

/* A number from a process's status in /proc, such as "FDSize". -1 if it cannot be read. */
long rx_process_status(const char *process, const char *name);

#endif
