/* The compile servers of this process, and the requests that wait for one.
 *
 * The library has no thread for this. Whichever of the host's threads asks after any call moves
 * all of them on, as far as that can be done without waiting. So exit, fork and dlclose have
 * nothing to race with. Each running call has a server to itself: a long one holds up no other,
 * and to cancel it is to close a socket. A forked child puts its calls to servers of its own. */
#ifndef RX_NATIVE_POOL_H
#define RX_NATIVE_POOL_H

#include "protocol/reply.h"
#include "protocol/request.h"

typedef enum rx_call_state {
    RX_CALL_PENDING,
    RX_CALL_ANSWERED,  /* `reply` is set, though it may hold a refusal */
    RX_CALL_UNSTARTED, /* no server would start, and `reason` says why */
    RX_CALL_FAILED     /* one started and gave no answer, and `reason` says why */
} rx_call_state;

/* One request's trip to a server. It is the pool's for as long as it is pending. */
typedef struct rx_call {
    const rx_request_head *request;
    const char *directory; /* of the server and the modules */
    bool trusts_filters;   /* even those of sandbox.h */

    rx_call_state state;
    rx_reply *reply; /* for the owner to free */
    char reason[RX_REASON_SIZE];
    struct rx_call *next; /* in the queue */
} rx_call;

void rx_pool_submit(rx_call *call);

/* Waits until the call is no longer pending, which is true, or until rx_clock_ns reaches the
 * deadline. With a deadline that has passed it only looks. */
bool rx_pool_await(rx_call *call, uint64_t deadline);

/* Does nothing unless it is pending. */
void rx_pool_cancel(rx_call *call);

#endif
