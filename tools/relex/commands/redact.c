/* relex redact. Skipped matches are delivered too, so the tokens cover the input, and the text
 * between two redacted tokens is copied in one piece. */
#include <errno.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/worker.h"
#include "escape.h"
#include "output.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { HASH_BYTES = 8, LONGEST_KEY = 4096 };

typedef struct redact_job {
    const run_settings *settings;
    worker_base *workers;
    bool hashed;
    crypto_auth_hmacsha256_state keyed;
    uint64_t covered;
    bool to_terminal;
    buffer held, shown; /* for a terminal: text that waits for its end, and the escaped text */
} redact_job;

static void make_label(const void *context, const relex_scanner *scanner, rule_label *label)
{
    (void)scanner;
    const redact_job *job = context;
    const char *kind = label->rule->kind_name;
    label->chosen = name_list_has(&job->settings->kinds, kind);
    if (label->chosen && job->settings->marker)
        buffer_add_string(&label->text, job->settings->marker);
    else if (label->chosen)
        buffer_add_between(&label->text, "[", ESCAPE_MESSAGE, kind, job->hashed ? ":" : "]");
}

static void add_hash(const redact_job *job, buffer *out, const char *text, size_t size)
{
    crypto_auth_hmacsha256_state state = job->keyed;
    unsigned char digest[crypto_auth_hmacsha256_BYTES];
    char hex[2 * HASH_BYTES + 1];
    crypto_auth_hmacsha256_update(&state, (const unsigned char *)text, size);
    crypto_auth_hmacsha256_final(&state, digest);
    buffer_add_string(out, sodium_bin2hex(hex, sizeof hex, digest, HASH_BYTES));
    buffer_add_string(out, "]");
}

static void rewrite(const redact_job *job, worker_base *self, const relex_batch *batch,
                    uint32_t repeated)
{
    const rule_label *labels = worker_labels(self, batch, make_label, job);
    const token_columns tokens = columns_of(batch);
    const char *copied = tokens.text + tokens.starts[0] + repeated;
    self->out.size = 0;
    for (size_t i = 0; i < tokens.count; i++) {
        const rule_label *label = &labels[tokens.rules[i]];
        if (!label->chosen)
            continue;
        /* Text that yymore() carried into this token may have been copied as the one before it. */
        const char *start = tokens.text + tokens.starts[i];
        const char *own_start = i > 0 ? tokens.text + tokens.ends[i - 1] : copied;
        if (own_start > copied)
            buffer_add(&self->out, copied, (size_t)(own_start - copied));
        copied = tokens.text + tokens.ends[i];
        buffer_add(&self->out, label->text.bytes, label->text.size);
        if (job->hashed)
            add_hash(job, &self->out, start, (size_t)(copied - start));
    }
    buffer_add(&self->out, copied, (size_t)(tokens.text_end - copied));
}

static bool work(void *context, unsigned worker, const relex_batch *batch)
{
    const redact_job *job = context;
    rewrite(job, &job->workers[worker], batch, 0);
    return true;
}

/* Shows the first `size` held bytes, with their control characters escaped. */
static bool show_held(redact_job *job, size_t size)
{
    if (size == 0)
        return true;
    buffer_add_escaped(&job->shown, ESCAPE_LINES, job->held.bytes, size);
    job->held.size -= size;
    memmove(job->held.bytes, job->held.bytes + size, job->held.size);
    return output_drain(&job->shown);
}

static bool commit(void *context, unsigned worker, const relex_batch *batch)
{
    redact_job *job = context;
    worker_base *self = &job->workers[worker];
    uint32_t repeated = repeated_bytes(batch, &job->covered);
    if (repeated > 0)
        rewrite(job, self, batch, repeated);
    if (!job->to_terminal)
        return output_drain(&self->out);
    buffer_add(&job->held, self->out.bytes, self->out.size);
    size_t size = whole_characters(job->held.bytes, job->held.size);
    return show_held(job, size - (size > 0 && job->held.bytes[size - 1] == '\r'));
}

static bool begin_file(void *context, const struct input_file *file)
{
    redact_job *job = context;
    job->covered = 0;
    return output_string(file->has_mark ? BYTE_ORDER_MARK : "");
}

static bool end_file(void *context)
{
    redact_job *job = context;
    return show_held(job, job->held.size);
}

static exit_status use_key(redact_job *job, const char *source, const char *key, size_t size)
{
    if (size == 0)
        return fail(STATUS_TROUBLE, "%s: the key is empty", source);
    if (sodium_init() < 0)
        return fail(STATUS_TROUBLE, "libsodium cannot start");
    crypto_auth_hmacsha256_init(&job->keyed, (const unsigned char *)key, size);
    return STATUS_OK;
}

/* What an editor adds is no part of the key: a byte-order mark, and the line's end. */
static exit_status use_saved_key(redact_job *job, const char *path, const char *key, size_t size)
{
    size_t mark = strlen(BYTE_ORDER_MARK);
    if (size > LONGEST_KEY)
        return fail(STATUS_TROUBLE, "%s: a key has at most %d bytes", path, LONGEST_KEY);
    if (size >= mark && memcmp(key, BYTE_ORDER_MARK, mark) == 0) {
        key += mark;
        size -= mark;
    }
    while (size > 0 && (key[size - 1] == '\n' || key[size - 1] == '\r'))
        size--;
    return use_key(job, path, key, size);
}

static exit_status load_key(redact_job *job)
{
    const char *path = job->settings->key_file;
    if (!path) {
        const char *key = getenv("RELEX_KEY");
        return key ? use_key(job, "RELEX_KEY", key, strlen(key))
                   : fail(STATUS_TROUBLE, "--hash needs a key: set RELEX_KEY, or give --key-file");
    }
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno));
    char key[LONGEST_KEY + 1];
    size_t size = fread(key, 1, sizeof key, file);
    exit_status status = ferror(file) ? fail(STATUS_TROUBLE, "%s: %s", path, strerror(errno))
                                      : use_saved_key(job, path, key, size);
    (void)fclose(file);
    sodium_memzero(key, sizeof key);
    return status;
}

exit_status redact_command(run_settings *settings)
{
    redact_job job = {.settings = settings,
                      .hashed = settings->hash || settings->key_file,
                      .to_terminal = isatty(STDOUT_FILENO)};
    if (settings->kinds.count == 0)
        return fail(STATUS_TROUBLE, "redact needs --kinds, as in --kinds IPV4,EMAIL");
    if (job.hashed && settings->marker)
        return fail(STATUS_TROUBLE, "--marker cannot go with --hash or --key-file");
    if (job.hashed && load_key(&job) != STATUS_OK)
        return STATUS_TROUBLE;

    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, 1);
    job.workers = workers_new(settings, sizeof *job.workers);
    struct input_sink sink = {&job, begin_file, work, commit, flush_output, .end_file = end_file};
    exit_status status = scan_inputs(settings, &sink);
    for (unsigned i = 0; i < settings->input.threads; i++)
        worker_free(&job.workers[i]);
    free(job.workers);
    buffer_free(&job.held);
    buffer_free(&job.shown);
    return status;
}
