/* Growable arrays of any type. An array of all zeros is empty; free(array.items) frees it. */
#ifndef RX_SUPPORT_ARRAY_H
#define RX_SUPPORT_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define RX_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `wanted` items in all. False when memory runs out, with the array unchanged. */
#define RX_RESERVE(array, wanted)                                                                  \
    ((wanted) <= (array)->capacity ||                                                              \
     rx_array_grow(&(array)->items, &(array)->capacity, (wanted), sizeof(*(array)->items)))

/* Appends an item, which may be a compound literal. False when memory runs out. */
#define RX_PUSH(array, ...)                                                                        \
    (RX_RESERVE((array), (array)->count + 1) &&                                                    \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))

#define RX_COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))
#define RX_MIN(a, b) ((a) < (b) ? (a) : (b))
#define RX_MAX(a, b) ((a) > (b) ? (a) : (b))

bool rx_array_grow(void *address_of_items, size_t *capacity, size_t wanted, size_t item_size);

#endif
