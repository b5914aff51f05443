/* A consumer may read a stream on threads of its own, as pyarrow does for DuckDB. Python knows
 * nothing of these foreign threads, so this file stops them on Ctrl-C and at exit. */
#include "extension.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* ---- Ctrl-C ----
 *
 * Only the main thread learns of a signal from Python, and that may be waiting for the consumer. So
 * a handler counts each SIGINT, and passes it on. */

static atomic_uint interrupts;
static struct sigaction next_action;

static void count_interrupt(int number, siginfo_t *facts, void *context)
{
    static atomic_flag is_running = ATOMIC_FLAG_INIT;
    interrupts++;
    if (atomic_flag_test_and_set(&is_running)) { /* Another library's handler has passed it back. */
        PyErr_SetInterruptEx(number);
        return;
    }
    if (next_action.sa_flags & SA_SIGINFO)
        next_action.sa_sigaction(number, facts, context);
    else
        next_action.sa_handler(number);
    atomic_flag_clear(&is_running);
}

PyObject *watch_interrupts(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) == 0 && action.sa_sigaction != count_interrupt &&
        action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN) {
        next_action = action;
        action.sa_sigaction = count_interrupt;
        action.sa_flags |= SA_SIGINFO;
        sigaction(SIGINT, &action, NULL);
    }
    Py_RETURN_NONE;
}

unsigned count_interrupts(void)
{
    return interrupts;
}

/* ---- Exit ----
 *
 * After a LIMIT, a consumer may still be reading ahead when the interpreter shuts down, and the
 * process would hang or crash. So at exit its streams fail, and it gets a moment to notice. */

static atomic_bool is_exiting;
static atomic_uint running_calls, started_calls;

bool begin_foreign_call(void)
{
    running_calls++;
    started_calls++;
    const bool may_run = !is_exiting;
    if (!may_run)
        running_calls--;
    return may_run;
}

void end_foreign_call(void)
{
    running_calls--;
}

/* The wait has a bound, since the count may be that of a parent process. */
PyObject *prepare_for_exit(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    enum { PAUSE_US = 20000, MOST_PAUSES = 100 };
    is_exiting = true;
    bool is_busy = started_calls > 0;
    for (int pauses = 0; is_busy && pauses < MOST_PAUSES; pauses++) {
        const unsigned running = running_calls, started = started_calls;
        WITHOUT_GIL(usleep(PAUSE_US));
        is_busy = running > 0 || started_calls != started;
    }
    Py_RETURN_NONE;
}
