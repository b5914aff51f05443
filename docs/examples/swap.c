/* Changing the rules under running threads. Each worker scans a stream of its own, all on one slot.
 * The main thread compiles and publishes new rules. No worker stops or waits for it, and each takes
 * them up at the start of a line. */
#include <relex/relex.h>

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define COMMON_RULES "[0-9]+ return NUMBER;\n[a-z]+ return WORD;\n.|\\n return OTHER;\n"

static const char first_spec[] = "%%\n" COMMON_RULES;
static const char broken_spec[] = "%%\n[0-9]+(\\.[0-9]+{3} return IP;\n" COMMON_RULES;
static const char second_spec[] = "%%\n[0-9]+(\\.[0-9]+){3} return IP;\n" COMMON_RULES;
static const char line[] = "192.0.2.7 sent 512 bytes\n";

enum { WORKERS = 2, LAST_VERSION = 2 };

typedef struct worker {
    pthread_t thread;
    relex_stream *stream;
    atomic_bool started;
    uint64_t bytes_fed, bytes_in_tokens;
    char first_kind[LAST_VERSION + 1][16]; /* by version; a copy, as names go with their scanner */
} worker;

static void count_batch(worker *self, const relex_batch *batch)
{
    char *first_kind = self->first_kind[relex_batch_version(batch)];
    if (!*first_kind)
        (void)snprintf(first_kind, sizeof self->first_kind[0], "%s",
                       relex_batch_token(batch, 0).kind_name);
    for (size_t i = 0; i < relex_batch_count(batch); i++)
        self->bytes_in_tokens += relex_batch_ends(batch)[i] - relex_batch_starts(batch)[i];
}

/* A real worker would read a file or a socket. This one ends once it has seen the last rules. */
static void *work(void *context)
{
    worker *self = context;
    relex_status status = RELEX_NEED_INPUT;
    while (status == RELEX_NEED_INPUT && !*self->first_kind[LAST_VERSION]) {
        relex_stream_feed(self->stream, line, strlen(line));
        self->bytes_fed += strlen(line);
        const relex_batch *batch = NULL;
        while ((status = relex_stream_next_batch(self->stream, &batch)) == RELEX_OK)
            count_batch(self, batch);
        self->started = true;
    }
    return NULL;
}

/* A spec that does not compile never reaches the slot, so the old rules go on. */
static void reload(relex_slot *slot, const char *spec)
{
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_scanner *scanner = NULL;
    if (relex_compile(spec, strlen(spec), "rules.l", NULL, &scanner, diagnostics) == RELEX_OK)
        printf("published version %" PRIu64 "\n", relex_slot_publish(slot, scanner));
    else if (diagnostics && relex_diagnostics_count(diagnostics) > 0)
        printf("refused: an error on line %" PRIu32 "\n",
               relex_diagnostics_get(diagnostics, 0)->line);
    relex_scanner_release(scanner);
    relex_diagnostics_free(diagnostics);
}

static bool start(worker *self, relex_slot *slot)
{
    if (relex_stream_new_on_slot(slot, &self->stream) != RELEX_OK ||
        pthread_create(&self->thread, NULL, work, self) != 0)
        return false;
    while (!self->started)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return true;
}

static void finish(worker *self)
{
    pthread_join(self->thread, NULL);
    printf("%s, then %s; %" PRIu64 " bytes lost\n", self->first_kind[1], self->first_kind[2],
           self->bytes_fed - self->bytes_in_tokens);
    relex_stream_free(self->stream);
}

int main(void)
{
    static worker workers[WORKERS];
    relex_scanner *scanner = NULL;
    relex_slot *slot = NULL;
    if (relex_compile(first_spec, strlen(first_spec), "rules.l", NULL, &scanner, NULL) !=
            RELEX_OK ||
        relex_slot_new(scanner, &slot) != RELEX_OK)
        return 1;
    relex_scanner_release(scanner);

    for (int i = 0; i < WORKERS; i++)
        if (!start(&workers[i], slot))
            return 1;
    reload(slot, broken_spec);
    reload(slot, second_spec);
    for (int i = 0; i < WORKERS; i++)
        finish(&workers[i]);
    relex_slot_release(slot);
    return 0;
}
