/* One request to the JIT, carried out where the options say: by a server, or on this thread. */
#ifndef RX_NATIVE_JOB_H
#define RX_NATIVE_JOB_H

#include "protocol/reply.h"
#include "protocol/request.h"

#define RX_FOR_EVER UINT64_MAX

typedef struct rx_job rx_job;

typedef struct rx_result {
    const rx_reply *reply; /* of RX_ANSWERED; NULL if the job failed */
    const char *reason;    /* why it did */
    bool may_pass;         /* a later job might not */
} rx_result;

/* `insists` is for whoever asked for the JIT by name, and will wait: if no server starts, LLVM may
 * run on that thread. Returns NULL when memory runs out, and the functions below take that for a
 * job that has failed. */
rx_job *rx_job_start(const rx_order *order, bool insists);

/* False if rx_clock_ns reaches the deadline first; with 0 it only looks. The result lasts as long
 * as the job. */
bool rx_job_await(rx_job *job, uint64_t deadline, rx_result *result);

/* Cancels it too, if it is still running. */
void rx_job_free(rx_job *job);

#endif
