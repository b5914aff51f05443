/* Makes the structures of Arrow's C data interface. They own all that they point to. */
#ifndef RX_LOGS_ARROW_BATCH_H
#define RX_LOGS_ARROW_BATCH_H

#include "logs/arrow/builder.h"

relex_status rx_arrow_make_schema(const rx_arrow_table *table, struct ArrowSchema *schema);

/* Takes the builder's rows. */
relex_status rx_arrow_make_batch(rx_batch_builder *builder, struct ArrowArray *batch);

#endif
