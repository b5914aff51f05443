/* Byte classes, which are always numbered in the order of their first bytes. */
#ifndef RX_AUTOMATA_CLASSES_H
#define RX_AUTOMATA_CLASSES_H

#include "regex/byteset.h"

/* Bytes of one class are alike to every state. */
typedef struct rx_classes {
    uint8_t of[256];
    uint32_t count;
} rx_classes;

/* Refines the classes so that none lies partly in the label. Start from {.count = 1}. */
void rx_classes_split(rx_classes *classes, const rx_byteset *label);

#endif
