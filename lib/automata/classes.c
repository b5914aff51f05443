#include "automata/classes.h"

#include <string.h>

void rx_classes_split(rx_classes *classes, const rx_byteset *label)
{
    uint16_t renumbered[256][2]; /* [old class][in the label]: the new class + 1 */
    memset(renumbered, 0, classes->count * sizeof renumbered[0]);
    uint16_t count = 0;
    for (unsigned byte = 0; byte < 256; byte++) {
        uint16_t *part = &renumbered[classes->of[byte]][rx_byteset_has(label, byte)];
        if (*part == 0)
            *part = ++count;
        classes->of[byte] = (uint8_t)(*part - 1);
    }
    classes->count = count;
}
