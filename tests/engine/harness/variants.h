/* The ways to run one spec, which must all give the same tokens. */
#ifndef ENGINE_VARIANTS_H
#define ENGINE_VARIANTS_H

#include "relex/relex.h"

typedef struct variant {
    const char *name;
    relex_backend backend;
    relex_kernel kernel;
    const char *cpu; /* NULL for the host's */
} variant;

/* Goes through those that this build and host can run, from NULL to NULL. The first is lazy. */
const variant *variant_next(const variant *previous);

#define EACH_VARIANT(name)                                                                         \
    for (const variant *(name) = variant_next(NULL); (name); (name) = variant_next(name))

/* For tests that cannot afford them all: leaves out the lowered CPUs. */
#define EACH_HOST_VARIANT(name)                                                                    \
    EACH_VARIANT (name)                                                                            \
        if (!(name)->cpu)

extern const variant table_variant;

void variant_apply(const variant *way, relex_options *options);

/* Aborts, with the diagnostics, if the spec does not compile. `options` may be NULL. */
relex_scanner *variant_compile(const variant *way, const char *spec, relex_options *options);

/* The defaults, but for one. The caller frees them. */
relex_options *options_with(relex_option option, int64_t value);

#endif
