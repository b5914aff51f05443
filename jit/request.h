/* A request, read back into the library's own structures. Of those, only the members that
 * protocol/request.h carries are set. */
#ifndef RX_JIT_REQUEST_H
#define RX_JIT_REQUEST_H

#include "plan/direct.h"
#include "protocol/request.h"
#include "support/text.h"

typedef struct rx_request {
    rx_task task;
    const rx_plan *plan;
    unsigned parts;
    rx_direct direct; /* if that is among them */

    rx_hot_rule *rules; /* whose captures to compile, for as long as there is room */
    uint32_t rule_count;

    rx_trace *traces;
    uint32_t trace_count;
    relex_form forms[RELEX_MOST_FORMS];
    uint32_t form_count;

    const char *cpu;    /* empty for the host's */
    const char *target; /* NULL for the host's; only to list */

    char reason[RX_REASON_SIZE]; /* out: why it failed */
    bool lacked_memory;          /* out */
} rx_request;

/* The request points into the message and the arena. False, with a reason, if an index in it is out
 * of range or memory runs out. */
bool request_read(rx_request *request, const rx_request_head *message, rx_arena *arena);

/* Each notes the cause of a failure, unless an earlier one is known, and returns false. */
bool fail_because(rx_request *request, const char *format, ...) RX_PRINTF(2, 3);
bool fail_for_memory(rx_request *request);

#endif
