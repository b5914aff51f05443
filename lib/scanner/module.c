/* The library's only global state is here.
 *
 * LLVM's static destructors run at exit, and would pull its state from under a background compile.
 * Exit handlers run newest first, so one that is registered after a compile closes the gate before
 * any of them. During the first compile of each part LLVM is still registering destructors, and no
 * handler can be the newest. What does run before them all is the exiting thread's own destructors,
 * so each thread that makes or feeds an `auto` scanner gets one that waits for such a compile. */
#include "scanner/module.h"

#include "scanner/loader.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): what C++ compilers call for a thread_local. */
extern int __cxa_thread_atexit_impl(void (*)(void *), void *, void *) __attribute__((weak));
extern void *__dso_handle;
/* NOLINTEND(bugprone-reserved-identifier) */

static struct {
    pthread_mutex_t gate;
    pthread_once_t fork_guard;
    bool tried;
    const rx_provider *provider;
    char reason[RX_REASON_SIZE];
    atomic_uint warm_parts; /* LLVM has been through a whole compile of each */
    atomic_bool closed;     /* the process is exiting */
    atomic_uint background_threads[RX_PART_COUNT]; /* that compile each part */
} module = {.gate = PTHREAD_MUTEX_INITIALIZER, .fork_guard = PTHREAD_ONCE_INIT};

static void lock_gate(void)
{
    pthread_mutex_lock(&module.gate);
}

static void unlock_gate(void)
{
    pthread_mutex_unlock(&module.gate);
}

static void reopen_in_child(void)
{
    for (unsigned i = 0; i < RX_PART_COUNT; i++)
        module.background_threads[i] = 0;
    unlock_gate();
}

/* A child must not inherit LLVM with its locks held by a thread that is gone. */
static void guard_fork(void)
{
    pthread_atfork(lock_gate, unlock_gate, reopen_in_child);
}

static void close_at_exit(void)
{
    lock_gate();
    module.closed = true;
    unlock_gate();
}

static void wait_for_first_compiles(void *unused)
{
    (void)unused;
    for (unsigned i = 0; i < RX_PART_COUNT; i++)
        while (!(module.warm_parts >> i & 1) && module.background_threads[i] > 0)
            nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

void rx_module_guard_exit(void)
{
    static _Thread_local bool guarded;
    if (!guarded && __cxa_thread_atexit_impl)
        __cxa_thread_atexit_impl(wait_for_first_compiles, NULL, &__dso_handle);
    guarded = true;
}

void rx_module_background_begins(unsigned parts)
{
    pthread_once(&module.fork_guard, guard_fork);
    rx_module_guard_exit();
    for (unsigned i = 0; i < RX_PART_COUNT; i++)
        module.background_threads[i] += parts >> i & 1;
}

void rx_module_background_ends(unsigned parts)
{
    for (unsigned i = 0; i < RX_PART_COUNT; i++)
        module.background_threads[i] -= parts >> i & 1;
}

bool rx_module_is_closed(void)
{
    return module.closed;
}

static void load(void)
{
    module.provider = rx_load_provider(RX_FOR_HOST, module.reason);
    if (module.provider)
        atexit(close_at_exit);
}

static bool can_make_code(void)
{
    size_t size = (size_t)sysconf(_SC_PAGESIZE);
    void *page = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
        return false;
    bool allowed = mprotect(page, size, PROT_READ | PROT_EXEC) == 0;
    munmap(page, size);
    return allowed;
}

static const char *obstacle(void)
{
    const char *off = getenv("RELEX_NO_JIT");
    if (!RX_WITH_JIT)
        return "relex was built without LLVM";
    if (module.closed)
        return "the process is exiting";
    if (off && off[0] != '\0' && strcmp(off, "0") != 0)
        return "RELEX_NO_JIT is set";
    return can_make_code() ? NULL : "the system refuses executable memory";
}

const rx_provider *rx_module_enter(char reason[RX_REASON_SIZE], rx_measures *measures)
{
    pthread_once(&module.fork_guard, guard_fork);
    lock_gate();
    const char *why = obstacle();
    if (!why && !module.tried) {
        uint64_t clock = rx_clock_ns();
        module.tried = true;
        load();
        if (measures)
            rx_measure_lap(measures, RELEX_MEASURE_LOAD_LLVM_NS, &clock);
    }
    if (why || !module.provider)
        snprintf(reason, RX_REASON_SIZE, "%s", why ? why : module.reason);
    return why ? NULL : module.provider;
}

void rx_module_leave(unsigned parts)
{
    if (module.provider && (parts & ~module.warm_parts)) {
        atexit(close_at_exit);
        module.warm_parts |= parts;
    }
    unlock_gate();
}

relex_status relex_jit_describe(char *text, size_t capacity)
{
    rx_request request = {.cpu = getenv("RELEX_CPU")};
    const rx_provider *provider = rx_module_enter(request.reason, NULL);
    bool usable = provider && provider->describe(&request, text, capacity);
    rx_module_leave(0);
    if (!usable)
        snprintf(text, capacity, "%s", request.reason);
    return usable ? RELEX_OK : RELEX_ERROR_BACKEND;
}
