/* Makes the structures of Arrow's C data interface. They own all that they point to. */
#ifndef RX_LOGS_ARROW_BATCH_H
#define RX_LOGS_ARROW_BATCH_H

#include "logs/arrow/table.h"
#include "relex/logs_arrow.h"

relex_status rx_arrow_make_schema(const rx_arrow_table *table, struct ArrowSchema *schema);

/* Joins pieces into a record batch, and adds to the count of unfit values. RELEX_ERROR_LIMIT if a
 * column has more text than Arrow's offsets can count. */
relex_status rx_arrow_make_batch(const rx_arrow_table *table, const rx_text *pieces,
                                 struct ArrowArray *batch, uint64_t *unfit_values);

#endif
