#include "entrants.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static const char NO_MEMORY[] = "out of memory";

static void drain_ring(const ring *ring, size_t count)
{
    tally_add(ring->context, 0, ring->rules, ring->starts, ring->ends, count);
}

void ring_open(ring *ring, tally *tally)
{
    ring->drain = drain_ring;
    ring->context = tally;
}

static const char *compile_entry(entry *entry, relex_scanner **scanner)
{
    const engine *engine = engine_find(entry->argument);
    if (!engine)
        return "no such engine";
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    if (!diagnostics)
        return NO_MEMORY;
    relex_status status =
        engine_compile(engine, entry->spec, entry->cpu, scanner, diagnostics, entry->reason);
    relex_diagnostics_free(diagnostics);
    return status == RELEX_OK ? NULL : entry->reason;
}

const char *enter_relex(runner *runner, entry *entry)
{
    relex_scanner *scanner = NULL;
    const char *failure = compile_entry(entry, &scanner);
    if (!failure && !engine_runner(runner, entry->argument, scanner, 1))
        failure = NO_MEMORY;
    relex_scanner_release(scanner);
    return failure;
}

typedef struct extractor {
    relex_stream *stream;
    relex_fields *fields;
    ring ring;
} extractor;

static const char *extract_batch(void *context, const relex_batch *batch, tally *tally)
{
    extractor *extractor = context;
    const relex_scanner *scanner = relex_batch_scanner(batch);
    const char *text = relex_batch_text(batch);
    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    uint64_t offset = relex_batch_offset(batch);
    size_t held = 0;
    ring_open(&extractor->ring, tally);
    for (size_t i = 0, tokens = relex_batch_count(batch); i < tokens; i++) {
        const relex_field *list = NULL;
        size_t count = 0;
        relex_status status =
            relex_fields_extract(extractor->fields, scanner, rules[i], text + starts[i],
                                 ends[i] - starts[i], &list, &count);
        if (status != RELEX_OK)
            return relex_status_text(status);
        for (const relex_field *field = list; count > 0; field++, count--) {
            size_t start = offset + (size_t)(field->text - text);
            held = ring_put(&extractor->ring, held, field_code(field->name, field->name_size),
                            start, start + field->size);
        }
    }
    drain_ring(&extractor->ring, held);
    return NULL;
}

static const char *run_extractor(void *state, const input *input, tally *tally)
{
    return scan_batches(((extractor *)state)->stream, input, extract_batch, state, tally);
}

static void release_extractor(void *state)
{
    extractor *extractor = state;
    relex_stream_free(extractor->stream);
    relex_fields_free(extractor->fields);
    free(extractor);
}

const char *enter_relex_fields(runner *runner, entry *entry)
{
    extractor *state = calloc(1, sizeof *state);
    if (!state)
        return NO_MEMORY;
    relex_scanner *scanner = NULL;
    state->fields = relex_fields_new();
    const char *failure = compile_entry(entry, &scanner);
    if (!failure && (!state->fields || relex_stream_new(scanner, &state->stream) != RELEX_OK))
        failure = NO_MEMORY;
    relex_scanner_release(scanner);
    if (failure)
        release_extractor(state);
    else
        *runner =
            (struct runner){.run = run_extractor, .release = release_extractor, .state = state};
    return failure;
}

static const char *run_peer(void *library, const input *input, tally *tally)
{
    peer_scan_fn *scan = (peer_scan_fn *)dlsym(library, "peer_scan");
    if (!scan)
        return dlerror();
    ring ring;
    ring_open(&ring, tally);
    scan(input->text, input->size, &ring);
    return NULL;
}

static void release_peer(void *library)
{
    dlclose(library);
}

const char *enter_peer(runner *runner, entry *entry)
{
    *runner = (struct runner){.run = run_peer, .release = release_peer};
    runner->state = dlopen(entry->argument, RTLD_NOW | RTLD_LOCAL);
    return runner->state ? NULL : dlerror();
}

static const char *run_memcpy(void *copy, const input *input, tally *tally)
{
    (void)tally;
    memcpy(copy, input->text, input->size);
    return NULL;
}

const char *enter_memcpy(runner *runner, entry *entry)
{
    *runner = (struct runner){.run = run_memcpy, .release = free, .tokenless = true};
    runner->state = malloc(entry->input->size);
    return runner->state ? NULL : NO_MEMORY;
}
