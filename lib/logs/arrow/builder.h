/* Joins pieces into the buffers of a record batch.
 *
 * Page faults would take longer than parsing does. So the buffers are cut from one allocation with
 * huge pages, in the proportions that they had in the batch before. One that outgrows its place
 * moves to an allocation of its own, as all do in the first batch. That batch is small, and the
 * next few double in size, so that the last never has much more room than the whole table needs. */
#ifndef RX_LOGS_ARROW_BUILDER_H
#define RX_LOGS_ARROW_BUILDER_H

#include "logs/arrow/table.h"

typedef struct rx_buffer {
    char *data;
    size_t size, capacity;
    size_t expected_size;
    bool is_own;
} rx_buffer;

/* In Arrow's order. For strings, the values are their offsets or views. */
enum { RX_VALID, RX_VALUES, RX_TEXT, RX_BUFFER_KINDS };

typedef struct rx_field_buffers {
    rx_buffer of[RX_BUFFER_KINDS];
    size_t rows; /* up to its last value. The nulls after that are written late, if ever. */
} rx_field_buffers;

/* Set `table`, and leave the rest zero. */
typedef struct rx_batch_builder {
    const rx_arrow_table *table;
    rx_field_buffers *fields;
    uint32_t *field_of_column;
    char *shared;      /* the one allocation, or NULL */
    size_t rows, size; /* of its pieces */
    unsigned doublings;
    rx_text waiting; /* the pieces that came after the batch was full, from `waiting_start` on */
    size_t waiting_start;
    uint64_t unfit_values; /* of all batches */
    /* This sticks. RELEX_ERROR_LIMIT if a column has more text than Arrow's offsets can count. */
    relex_status status;
} rx_batch_builder;

/* Takes whole pieces, and returns whether the status is still RELEX_OK. */
bool rx_batch_builder_add(rx_batch_builder *self, const char *pieces, size_t size);

/* Adds the pieces that are waiting, as far as they fit. */
void rx_batch_builder_resume(rx_batch_builder *self);
bool rx_batch_builder_is_full(const rx_batch_builder *self);

/* Writes the nulls that are due. The fields that have no value at all get no buffers but their
 * validity; they share the values of the first field, which are all zeros. */
bool rx_batch_builder_complete(rx_batch_builder *self);

/* Begins the next batch. The caller has taken `shared`, and each buffer that is its own. */
void rx_batch_builder_restart(rx_batch_builder *self);

void rx_batch_builder_free(rx_batch_builder *self);

#endif
