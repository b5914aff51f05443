/* A request: as much of a plan as the emitters read. jit/request.c reads it back, and checks it.
 *
 * After the head come arrays, each padded to a multiple of RX_REQUEST_GRAIN:
 *
 *   direct     rx_direct_head, outcomes, outcome_of, the sole condition of each rule, start_node,
 *              nodes, and then the edges of each node
 *   lanes      rx_fused
 *   traces     for each: rx_trace, and its walks
 *   captures   for each rule: rx_tagged_head, states, visited, edges, moves, moves_end
 *   writer     for each form: relex_form, its text, and its blanks
 *
 * Structures go whole. The pointers in them mean nothing to the reader. */
#ifndef RX_PROTOCOL_REQUEST_H
#define RX_PROTOCOL_REQUEST_H

#include "plan/forms.h"
#include "plan/sample.h"
#include "protocol/message.h"
#include "traces/derive/derive.h"

enum { RX_REQUEST_GRAIN = 8 };

typedef enum rx_task {
    RX_TASK_COMPILE,
    RX_TASK_DESCRIBE,
    RX_TASK_LIST_IR,
    RX_TASK_LIST_ASM,
    RX_TASK_COUNT
} rx_task;

typedef struct rx_request_head {
    rx_message message;
    uint32_t task, parts;
    uint32_t most_ms;
    uint32_t trace_count, form_count;
    uint32_t capture_rules;    /* how many follow, the busiest first */
    uint32_t leaves_rules_out; /* others were too much to send */
    uint32_t has_target;       /* only to list */
    char cpu[64];              /* empty for the host's */
    char target[256];
} rx_request_head;

typedef struct rx_direct_head {
    uint32_t rule_count, outcome_count, entry_count, node_count, row_size, line_starts;
    rx_classes classes;
} rx_direct_head;

#define RX_MANY_CONDITIONS UINT32_MAX

typedef struct rx_tagged_head {
    uint32_t rule, tag_count, register_count, start, second_start;
    uint32_t state_count, move_count, list_count;
    rx_classes classes;
} rx_tagged_head;

/* What the library wants of the JIT. */
typedef struct rx_order {
    rx_task task;
    const relex_options *options; /* NULL for the defaults */
    const rx_plan *plan;          /* unless there are no parts */
    unsigned parts;
    const rx_trace_list *traces; /* if they are among the parts */
    const rx_fused *fused;       /* for lanes; NULL for the plan's */
    const rx_sample *sample;     /* for the direct kernel; or NULL */
    const relex_form *forms;     /* for the writer */
    uint32_t form_count;
} rx_order;

/* Sealed, and to be freed. NULL when memory runs out. */
rx_request_head *rx_request_write(const rx_order *order);

#endif
