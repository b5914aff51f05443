/* The symbol table: the interner, behind the public interface. */
#include "relex/relex.h"
#include "support/interner.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(RX_NO_ID == RELEX_NOT_FOUND, "the interner's answer is passed on as it is");

struct relex_symbols {
    rx_interner names;
};

relex_symbols *relex_symbols_new(const char *const *reserved, size_t count)
{
    relex_symbols *symbols = calloc(1, sizeof *symbols);
    for (size_t i = 0; symbols && i < count; i++) {
        if (rx_intern(&symbols->names, reserved[i], strlen(reserved[i])) == RX_NO_ID) {
            relex_symbols_free(symbols);
            return NULL;
        }
    }
    return symbols;
}

void relex_symbols_free(relex_symbols *symbols)
{
    if (!symbols)
        return;
    rx_interner_free(&symbols->names);
    free(symbols);
}

relex_status relex_symbols_intern(relex_symbols *symbols, const char *name, size_t size,
                                  uint32_t *index)
{
    *index = rx_intern(&symbols->names, name, size);
    return *index == RX_NO_ID ? RELEX_ERROR_MEMORY : RELEX_OK;
}

uint32_t relex_symbols_find(const relex_symbols *symbols, const char *name, size_t size)
{
    return rx_interner_find(&symbols->names, name, size);
}

uint32_t relex_symbols_count(const relex_symbols *symbols)
{
    return (uint32_t)symbols->names.keys.count;
}

const char *relex_symbols_name(const relex_symbols *symbols, uint32_t index, size_t *size)
{
    rx_key key = index < symbols->names.keys.count ? symbols->names.keys.items[index] : (rx_key){0};
    if (size)
        *size = key.size;
    return key.bytes;
}
