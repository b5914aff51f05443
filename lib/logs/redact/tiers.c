#include "logs/redact/tiers.h"

#include <stdatomic.h>
#include <stdlib.h>

struct tiered_spec {
    const relex_bundled *source;
    relex_kernel kernel;
    uint64_t hot_bytes;
    _Atomic uint64_t scanned;
    relex_scanner *lazy;
    relex_scanner *_Atomic tables;
};

static relex_status compile(const relex_bundled *spec, relex_backend backend, relex_kernel kernel,
                            relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    relex_options *options = relex_options_new();
    if (!options)
        return RELEX_ERROR_MEMORY;
    relex_options_set(options, RELEX_OPTION_BACKEND, backend);
    relex_options_set(options, RELEX_OPTION_KERNEL, kernel);
    relex_status status =
        relex_compile(spec->text, spec->size, spec->name, options, scanner, diagnostics);
    relex_options_free(options);
    return status;
}

relex_status rx_tiered_spec_new(const char *name, relex_kernel kernel, uint64_t hot_bytes,
                                tiered_spec **spec, relex_diagnostics *diagnostics)
{
    tiered_spec *self = *spec = malloc(sizeof *self);
    if (!self)
        return RELEX_ERROR_MEMORY;
    *self = (tiered_spec){relex_bundled_find(name), kernel, .hot_bytes = hot_bytes};
    return compile(self->source, RELEX_BACKEND_LAZY, RELEX_KERNEL_AUTO, &self->lazy, diagnostics);
}

void rx_tiered_spec_free(tiered_spec *self)
{
    if (!self)
        return;
    relex_scanner_release(self->lazy);
    relex_scanner_release(self->tables);
    free(self);
}

/* The thread that passes the mark makes the tables. If that fails, the lazy DFA goes on. */
const relex_scanner *rx_tiered_scanner(tiered_spec *self, size_t size)
{
    relex_scanner *tables = self->tables;
    if (tables)
        return tables;
    uint64_t before = atomic_fetch_add(&self->scanned, size);
    if (before < self->hot_bytes && before + size >= self->hot_bytes &&
        compile(self->source, RELEX_BACKEND_TABLE, self->kernel, &tables, NULL) == RELEX_OK)
        self->tables = tables;
    return tables ? tables : self->lazy;
}
