#include "stream/tracing.h"

#include "traces/run.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_COPY = 16 << 10 };

static bool suits(const rx_trace *trace, rx_trace_filter filter)
{
    return (trace->claims & filter.claims) && (filter.rule == 0 || filter.rule == trace->rule) &&
           (filter.within_line || !trace->within_line);
}

static inline uint32_t run_in_turn(rx_trace_runner *runner, rx_traces_fn *native,
                                   rx_trace_filter filter, const rx_trace_job *job, uint32_t *rows,
                                   uint32_t count)
{
    const rx_trace_set *set = runner->set;
    rx_guess_record *records = runner->records[filter.rule != 0];
    for (uint32_t i = 0; count > 0 && i < set->list.count; i++) {
        const rx_trace *trace = set->list.traces[i];
        if (!suits(trace, filter) || !rx_policy_may_guess(&records[i], count))
            continue;
        uint32_t left = native ? native(trace->number, job, rows, count)
                               : rx_trace_run(trace, job, rows, count, set->level);
        rx_policy_note_guesses(&records[i], RX_GUESS_BY_TRACE, count - left, left);
        count = left;
    }
    return count;
}

/* A newline follows the copy, where a last run stops. NULL if there is no room. */
static const uint8_t *copy_padded(rx_trace_runner *runner, const uint8_t *text, size_t size)
{
    if (size > LONGEST_COPY ||
        (!runner->padded && !(runner->padded = calloc(LONGEST_COPY + RX_MOST_REACH, 1))))
        return NULL;
    *(uint8_t *)mempcpy(runner->padded, text, size) = '\n';
    return runner->padded;
}

static uint64_t bytes_of(const rx_trace_job *job, const uint32_t *rows, uint32_t count)
{
    if (count > 0 && rows[count - 1] - rows[0] == count - 1)
        return job->ends[rows[count - 1]] - job->starts[rows[0]];
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < count; i++)
        bytes += job->ends[rows[i]] - job->starts[rows[i]];
    return bytes;
}

uint32_t rx_run_traces(rx_trace_runner *runner, rx_trace_filter filter, const rx_trace_job *job,
                       uint32_t readable, uint32_t *rows, uint32_t count, rx_engine_bytes *counts)
{
    rx_traces_fn *native = atomic_load_explicit(&runner->set->native, memory_order_acquire);
    uint64_t bytes = bytes_of(job, rows, count);
    uint32_t far = count;
    while (far > 0 && readable - job->ends[rows[far - 1]] < runner->set->reach)
        far--;
    uint32_t left = run_in_turn(runner, native, filter, job, rows, far);

    uint32_t *near = memmove(rows + left, rows + far, (count - far) * sizeof *rows);
    uint32_t from = far < count ? job->starts[near[0]] : 0;
    const uint8_t *copy =
        far < count ? copy_padded(runner, job->text + from, readable - from) : NULL;
    if (copy) {
        rx_trace_job on_copy = *job;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the positions before `from` are not read */
        on_copy.text = (const uint8_t *)((uintptr_t)copy - from);
        left += run_in_turn(runner, native, filter, &on_copy, near, count - far);
    } else {
        left += count - far;
    }
    counts->of[native ? RELEX_ENGINE_NATIVE_TRACES : RELEX_ENGINE_TRACES] +=
        left < count ? bytes - bytes_of(job, rows, left) : 0;
    return left;
}

const rx_trace *rx_run_traces_on_text(rx_trace_runner *runner, rx_trace_filter filter,
                                      const uint8_t *text, uint32_t size, uint32_t *bounds,
                                      rx_engine_bytes *counts)
{
    rx_traces_fn *native = atomic_load_explicit(&runner->set->native, memory_order_acquire);
    uint32_t row = 0;
    uint32_t passed = 0;
    rx_trace_job job = {copy_padded(runner, text, size), &(uint32_t){0}, &size, NULL, 1, &passed};
    job.cells = bounds;
    if (!job.text || run_in_turn(runner, native, filter, &job, &row, 1) > 0)
        return NULL;
    counts->of[native ? RELEX_ENGINE_NATIVE_TRACES : RELEX_ENGINE_TRACES] += size;
    return rx_trace_that_passed(runner, passed);
}

void rx_trace_runner_free(rx_trace_runner *runner)
{
    rx_trace_set_release(runner->set);
    free(runner->padded);
}
