/* The large buffers that scanning needs. A stream borrows them from its scanner while it has input,
 * so that a thousand idle streams cost little more than one. */
#ifndef RX_STREAM_WORKSPACE_H
#define RX_STREAM_WORKSPACE_H

#include "kernels/lines.h"
#include "stream/locator.h"

/* Each part is made by its user, on first need. */
typedef struct rx_workspace {
    rx_pooled pooled;
    relex_batch columns;                /* while on loan, the stream's own small ones */
    rx_lazy *lazy;                      /* while on loan, the exact scanner has it */
    rx_block *block;                    /* for lanes */
    rx_line_block *line_block;          /* for the line kernel */
    struct rx_block_rules *block_rules; /* for records */
    rx_locator locator;
    RX_ARRAY(uint8_t) window; /* for the bytes that a worker pulls */
} rx_workspace;

/* NULL when memory runs out. */
rx_workspace *rx_workspace_take(relex_scanner *scanner);

/* Makes it if need be. False when memory runs out. */
bool rx_workspace_has_line_block(rx_workspace *workspace, const relex_scanner *scanner);

/* Accepts NULL. */
void rx_workspace_give(relex_scanner *scanner, rx_workspace *workspace);

#endif
