/* The specs that are built into the library. */
#include "relex/relex.h"
#include "support/array.h"

#include <string.h>

static const relex_bundled specs[] = {
#include "bundled/specs.inc"
};

const relex_bundled *relex_bundled_get(size_t index)
{
    return index < RX_COUNT_OF(specs) ? &specs[index] : NULL;
}

const relex_bundled *relex_bundled_find(const char *name)
{
    for (size_t i = 0; i < RX_COUNT_OF(specs); i++)
        if (strcmp(specs[i].name, name) == 0)
            return &specs[i];
    return NULL;
}
