#include "variants.h"

#include "test_support.h"

#include <string.h>

const variant table_variant = {"table", RELEX_BACKEND_TABLE, RELEX_KERNEL_AUTO, NULL};

static const variant variants[] = {
    {"lazy", RELEX_BACKEND_LAZY, RELEX_KERNEL_AUTO, NULL},
    {"table", RELEX_BACKEND_TABLE, RELEX_KERNEL_AUTO, NULL},
    {"table, direct", RELEX_BACKEND_TABLE, RELEX_KERNEL_DIRECT, NULL},
    {"table, lanes", RELEX_BACKEND_TABLE, RELEX_KERNEL_LANES, NULL},
    {"table, lanes, avx2", RELEX_BACKEND_TABLE, RELEX_KERNEL_LANES, "avx2"},
    {"table, lanes, baseline", RELEX_BACKEND_TABLE, RELEX_KERNEL_LANES, "baseline"},
    {"table, lines", RELEX_BACKEND_TABLE, RELEX_KERNEL_LINES, NULL},
#if WITH_JIT
    {"jit, direct", RELEX_BACKEND_JIT, RELEX_KERNEL_DIRECT, NULL},
    {"jit, direct, avx2", RELEX_BACKEND_JIT, RELEX_KERNEL_DIRECT, "avx2"},
    {"jit, direct, baseline", RELEX_BACKEND_JIT, RELEX_KERNEL_DIRECT, "baseline"},
    {"jit, lanes", RELEX_BACKEND_JIT, RELEX_KERNEL_LANES, NULL},
    {"jit, lanes, avx2", RELEX_BACKEND_JIT, RELEX_KERNEL_LANES, "avx2"},
    {"jit, lanes, baseline", RELEX_BACKEND_JIT, RELEX_KERNEL_LANES, "baseline"},
#endif
};

static bool host_runs(const variant *way)
{
    if (!way->cpu || strcmp(way->cpu, "baseline") == 0)
        return true;
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

const variant *variant_next(const variant *previous)
{
    const variant *end = variants + TEST_COUNT_OF(variants);
    const variant *way = previous ? previous + 1 : variants;
    while (way < end && !host_runs(way))
        way++;
    return way < end ? way : NULL;
}

relex_options *options_with(relex_option option, int64_t value)
{
    relex_options *options = relex_options_new();
    if (!options || relex_options_set(options, option, value) != RELEX_OK)
        test_die("cannot set option %d", option);
    return options;
}

void variant_apply(const variant *way, relex_options *options)
{
    if (relex_options_set(options, RELEX_OPTION_BACKEND, way->backend) != RELEX_OK ||
        relex_options_set(options, RELEX_OPTION_KERNEL, way->kernel) != RELEX_OK ||
        relex_options_set_text(options, RELEX_TEXT_CPU, way->cpu) != RELEX_OK)
        test_die("cannot choose %s", way->name);
}

relex_scanner *variant_compile(const variant *way, const char *spec, relex_options *options)
{
    relex_options *defaults = relex_options_new();
    relex_options *chosen = options ? options : defaults;
    variant_apply(way, chosen);

    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_scanner *scanner = NULL;
    relex_status status = relex_compile(spec, strlen(spec), "spec", chosen, &scanner, diagnostics);
    if (status != RELEX_OK) {
        const relex_diagnostic *first = relex_diagnostics_get(diagnostics, 0);
        test_die("%s: %s\n%s%.2000s", way->name, relex_status_text(status),
                 first ? first->rendered : "", spec);
    }
    if (way->backend != RELEX_BACKEND_AUTO && relex_scanner_backend(scanner) != way->backend)
        test_die("%s: got back end %d", way->name, relex_scanner_backend(scanner));
    relex_diagnostics_free(diagnostics);
    relex_options_free(defaults);
    return scanner;
}
