#include "native/job.h"

#include "native/directory.h"
#include "native/loader.h"
#include "native/pool.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct rx_job {
    rx_request_head *request;
    const char *obstacle; /* to any native code at all; if so, the rest is unused */
    rx_call call;
    bool is_in_pool, may_run_here;
    char directory[PATH_MAX];
};

/* Where memory is too short to tell, mapping the image will. */
static bool can_make_code(void)
{
    size_t size = (size_t)sysconf(_SC_PAGESIZE);
    void *page = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
        return true;
    bool allowed = mprotect(page, size, PROT_READ | PROT_EXEC) == 0 || errno == ENOMEM;
    munmap(page, size);
    return allowed;
}

static const char *find_obstacle(void)
{
    const char *off = getenv("RELEX_NO_JIT");
    if (!RX_WITH_JIT)
        return "relex was built without LLVM";
    if (off && off[0] != '\0' && strcmp(off, "0") != 0)
        return "RELEX_NO_JIT is set";
    return can_make_code() ? NULL : "the system refuses executable memory";
}

static void run_here(rx_job *job)
{
    rx_call *call = &job->call;
    call->reply = rx_ask_module(job->directory, job->request, call->reason);
    call->state = call->reply ? RX_CALL_ANSWERED : RX_CALL_FAILED;
}

rx_job *rx_job_start(const rx_order *order, bool insists)
{
    rx_job *job = calloc(1, sizeof *job);
    if (!job || (job->obstacle = find_obstacle()))
        return job;
    job->request = rx_request_write(order);
    if (!job->request) {
        free(job);
        return NULL;
    }
    int64_t place = relex_options_get(order->options, RELEX_OPTION_JIT_PLACE);
    rx_find_jit_directory(job->directory);
    job->call = (rx_call){.request = job->request,
                          .directory = job->directory,
                          .trusts_filters = place == RELEX_JIT_PLACE_SERVER};
    job->may_run_here = insists && place == RELEX_JIT_PLACE_AUTO;
    job->is_in_pool = place != RELEX_JIT_PLACE_CALLER;
    if (job->is_in_pool)
        rx_pool_submit(&job->call);
    else
        run_here(job);
    return job;
}

/* A reason ends up in messages, so it is kept to one line that is safe to show. */
static void take_reason_from_reply(rx_call *call)
{
    size_t size = RX_MIN(rx_reply_payload_size(call->reply), sizeof call->reason - 1);
    memcpy(call->reason, rx_reply_payload(call->reply), size);
    call->reason[size] = '\0';
    for (size_t i = 0; i < size; i++)
        if ((unsigned char)call->reason[i] < ' ')
            call->reason[i] = ' ';
}

static rx_result result_of(rx_call *call)
{
    const rx_reply *reply = call->reply;
    if (reply && reply->kind == RX_ANSWERED)
        return (rx_result){.reply = reply};
    if (reply)
        take_reason_from_reply(call);
    return (rx_result){.reason = call->reason, .may_pass = !reply || reply->kind == RX_FAILED};
}

bool rx_job_await(rx_job *job, uint64_t deadline, rx_result *result)
{
    if (!job || job->obstacle) {
        *result = (rx_result){.reason = job ? job->obstacle : RX_OUT_OF_MEMORY, .may_pass = !job};
        return true;
    }
    if (job->is_in_pool && !rx_pool_await(&job->call, deadline))
        return false;
    job->is_in_pool = false;
    if (job->call.state == RX_CALL_UNSTARTED && job->may_run_here)
        run_here(job);
    *result = result_of(&job->call);
    return true;
}

void rx_job_free(rx_job *job)
{
    if (!job)
        return;
    if (job->is_in_pool)
        rx_pool_cancel(&job->call);
    free(job->call.reply);
    free(job->request);
    free(job);
}

relex_status relex_jit_describe(char *text, size_t capacity)
{
    rx_job *job = rx_job_start(&(rx_order){.task = RX_TASK_DESCRIBE}, true);
    rx_result result = {0};
    rx_job_await(job, RX_FOR_EVER, &result);
    if (result.reply)
        snprintf(text, capacity, "%.*s", (int)rx_reply_payload_size(result.reply),
                 rx_reply_payload(result.reply));
    else
        snprintf(text, capacity, "%s", result.reason);
    rx_job_free(job);
    return result.reply ? RELEX_OK : RELEX_ERROR_BACKEND;
}
