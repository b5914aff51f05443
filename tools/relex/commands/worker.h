/* What the commands that scan have in common.
 *
 * Each batch is formatted into its worker's buffer in `work`, on many threads at once, and written
 * in `commit`, in order. Whatever may span two batches (a run of unmatched bytes, a line) is left
 * to `commit`. So the output does not depend on the threads, nor on where batches end. */
#ifndef RELEX_TOOL_WORKER_H
#define RELEX_TOOL_WORKER_H

#include "buffer.h"
#include "settings.h"
#include "json/keys.h"

/* Two lines, since processors fetch them in pairs. Workers share none. */
enum { CACHE_LINES = 128 };

/* What a command prints for every token of one rule, made once for each scanner. */
typedef struct rule_label {
    buffer text;
    bool chosen; /* the command's own mark: to print, to redact, to replace */
    uint32_t number;
    const relex_rule *rule;
    json_keys keys; /* planned by `parse` when the rule first matches */
} rule_label;

typedef void label_maker(const void *context, const relex_scanner *scanner, rule_label *label);

/* The first member of each command's own worker. */
typedef struct worker_base {
    _Alignas(CACHE_LINES) buffer out;
    relex_scanner *scanner; /* retained, so that no later scanner can have its address */
    rule_label *labels;
    uint32_t label_count;
} worker_base;

/* Settles input.threads, and makes a zeroed worker of `size` bytes for each. */
void *workers_new(run_settings *settings, size_t size);
void worker_free(worker_base *self);

/* The labels for the batch's rules. They are made anew when --watch has swapped the scanner. */
const rule_label *worker_labels(worker_base *self, const relex_batch *batch, label_maker *make,
                                const void *context);

/* A batch's columns, fetched once. */
typedef struct token_columns {
    const relex_batch *batch;
    size_t count;
    const uint32_t *rules, *starts, *ends;
    const char *text, *text_end;
    uint64_t offset;
} token_columns;

static inline token_columns columns_of(const relex_batch *batch)
{
    token_columns tokens = {.batch = batch,
                            .count = relex_batch_count(batch),
                            .rules = relex_batch_rules(batch),
                            .starts = relex_batch_starts(batch),
                            .ends = relex_batch_ends(batch),
                            .text = relex_batch_text(batch),
                            .offset = relex_batch_offset(batch)};
    tokens.text_end = tokens.text + tokens.ends[tokens.count - 1];
    return tokens;
}

/* After yymore() a token repeats the text of the one before it, which may be in the last batch.
 * Returns how many bytes of this batch lie before offset `*covered`, and moves that to its end. */
uint32_t repeated_bytes(const relex_batch *batch, uint64_t *covered);

/* Loads the rules and runs every input into the sink. */
exit_status scan_inputs(run_settings *settings, const struct input_sink *sink);

/* The same, for a command that has called load_scanner itself to look at the rules first. */
exit_status scan_inputs_with(run_settings *settings, const relex_scanner *scanner,
                             const struct input_sink *sink);

/* The `flush` of a sink that holds nothing itself. */
bool flush_output(void *context);

#endif
