#include "support/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool rx_array_grow(void *address_of_items, size_t *capacity, size_t wanted, size_t item_size)
{
    size_t grown = RX_MAX(wanted, RX_MAX(*capacity + *capacity / 2, 8));
    if (grown > SIZE_MAX / 2 / item_size)
        return false;
    void *items;
    memcpy(&items, address_of_items, sizeof items);
    items = realloc(items, grown * item_size);
    if (!items)
        return false;
    memcpy(address_of_items, &items, sizeof items);
    *capacity = grown;
    return true;
}
