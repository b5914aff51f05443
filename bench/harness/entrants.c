#include "entrants.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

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

const char *compile_entry(entry *entry, relex_scanner **scanner)
{
    static const engine automatic = {"auto", RELEX_BACKEND_AUTO, .kernel = RELEX_KERNEL_AUTO};
    const char *at = strchr(entry->argument, '@');
    char name[32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(entry->argument, "@"), entry->argument);
    const engine *engine = strcmp(name, automatic.name) == 0 ? &automatic : engine_find(name);
    if (!engine)
        return "no such engine";
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    if (!diagnostics)
        return NO_MEMORY;
    relex_status status = engine_compile(engine, entry->rules, at ? at + 1 : entry->cpu, scanner,
                                         diagnostics, entry->reason);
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

typedef struct rule_codes {
    uint32_t count;
    uint32_t of_capture[MAX_GROUPS];
} rule_codes;

typedef struct extractor {
    relex_stream *stream;
    relex_fields *fields;
    rule_codes *rules;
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
        const uint32_t *bounds = NULL;
        relex_status status = relex_fields_locate(extractor->fields, scanner, rules[i],
                                                  text + starts[i], ends[i] - starts[i], &bounds);
        if (status != RELEX_OK)
            return relex_status_text(status);
        const rule_codes *codes = &extractor->rules[rules[i]];
        size_t start = offset + starts[i];
        for (size_t capture = 0, count = codes->count; capture < count; capture++)
            if (bounds[2 * capture] != RELEX_NOT_FOUND)
                held = ring_put(&extractor->ring, held, codes->of_capture[capture],
                                start + bounds[2 * capture], start + bounds[2 * capture + 1]);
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
    free(extractor->rules);
    free(extractor);
}

static const char *name_captures(extractor *extractor, const relex_scanner *scanner)
{
    extractor->rules = calloc(relex_scanner_rule_count(scanner), sizeof *extractor->rules);
    if (!extractor->rules)
        return NO_MEMORY;
    for (uint32_t rule = 0; rule < relex_scanner_rule_count(scanner); rule++) {
        rule_codes *codes = &extractor->rules[rule];
        codes->count = relex_scanner_rule(scanner, rule)->capture_count;
        if (codes->count > MAX_GROUPS)
            return "too many captures";
        for (uint32_t i = 0; i < codes->count; i++) {
            const relex_field *capture = relex_scanner_capture(scanner, rule, i);
            codes->of_capture[i] = field_code(capture->name, capture->name_size);
        }
    }
    return NULL;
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
    if (!failure)
        failure = name_captures(state, scanner);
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

const char *enter_yardstick(runner *runner, entry *entry)
{
    const char *failure = enter_peer(runner, entry);
    runner->tokenless = true;
    return failure;
}

enum { MOST_WORDS = 32 };

typedef struct command {
    char *words[MOST_WORDS + 1];
    char text[];
} command;

/* No shell comes between, since its start would count in a run of some milliseconds. */
static const char *run_command(void *state, const input *input, tally *tally)
{
    (void)input;
    (void)tally;
    char **words = ((command *)state)->words;
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return NO_MEMORY;
    pid_t child = 0;
    int status = 0;
    bool ran =
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
        posix_spawnp(&child, words[0], &actions, NULL, words, environ) == 0 &&
        waitpid(child, &status, 0) == child;
    posix_spawn_file_actions_destroy(&actions);
    return ran && status == 0 ? NULL : "the command failed";
}

const char *enter_command(runner *runner, entry *entry)
{
    size_t size = strlen(entry->argument) + 1;
    command *state = calloc(1, sizeof *state + size);
    if (!state)
        return NO_MEMORY;
    char *rest = memcpy(state->text, entry->argument, size);
    for (size_t i = 0; rest && i < MOST_WORDS; i++)
        state->words[i] = strsep(&rest, "\n");
    *runner =
        (struct runner){.run = run_command, .release = free, .state = state, .tokenless = true};
    return NULL;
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
