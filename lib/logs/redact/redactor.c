/* Tokens cover the input, so a batch is a piece of it:
 *
 *   batch --tokens, fields, matches--> findings --the searches of whole lines--> more --> output
 *
 * A piece may end inside a line. Where whole lines are needed, `work` rewrites the inner ones, and
 * `commit` joins the first and the last to those of the neighbours. `work` assumes that its lines
 * do not start within a secret; in the rare case that they do, `commit` rewrites them. */
#include <stdalign.h>
#include <stdlib.h>

#include "logs/redact/key_tails.h"
#include "logs/redact/rewriter.h"
#include "logs/redact/tokens.h"

enum {
    CACHE_LINES = 128,         /* two, since processors fetch them in pairs; workers share none */
    PIECE_BYTES = 64 << 10,    /* so that all the searches of a piece find it in the cache */
    RECALLED_BYTES = 16 << 10, /* more than a private key has */
    LONGEST_LINE = 1 << 30
};

typedef struct worker {
    alignas(CACHE_LINES) token_finder tokens;
    findings of_tokens;
    span text, inner; /* the piece, and the part of it that has been rewritten */
    rewriter writer;
    relex_status status;
} worker;

typedef struct input_state {
    rx_w3c_header header;
    block_state block;
    bool has_begun, is_refused;
} input_state;

struct relex_redactor {
    choice chosen;
    relex_write_fn *write;
    void *context;
    relex_status status;
    uint64_t *totals; /* by reason */
    uint64_t refused_inputs;

    worker *workers;
    unsigned worker_count;
    relex_stream *stream; /* for text that is fed, if tokens matter */

    RX_ARRAY(input_state) inputs;
    input_state *input;
    uint64_t covered;  /* the offset at which the last batch ended */
    rx_text open_line; /* that spans pieces */
    rewriter seams;    /* which has its findings */
    rx_text held;      /* output that may turn out to be a part of a private key */
};

static bool succeeds(relex_redactor *self, relex_status status)
{
    if (self->status == RELEX_OK)
        self->status = status;
    return self->status == RELEX_OK;
}

/* ---- One piece, on any thread -------------------------------------------------------------- */

static relex_status rewrite_inner(worker *self, block_state starts_in)
{
    rx_findings_copy(&self->writer.found, 0, &self->of_tokens, self->inner);
    return rx_rewrite(&self->writer, self->inner, starts_in);
}

static relex_status rewrite_piece(worker *self, bool has_whole_lines)
{
    self->inner = self->writer.needs_lines && !has_whole_lines
                      ? rx_findings_inner_lines(&self->of_tokens, self->text)
                      : self->text;
    if (self->of_tokens.status != RELEX_OK || !self->inner.start)
        return self->of_tokens.status;
    return rewrite_inner(self, (block_state){0});
}

/* The first `repeated` bytes of the batch were in the one before it too. */
static relex_status rewrite_batch(const choice *chosen, worker *self, const relex_batch *batch,
                                  uint32_t repeated)
{
    const char *base = relex_batch_text(batch);
    self->text = (span){base + relex_batch_starts(batch)[0] + repeated,
                        base + relex_batch_ends(batch)[relex_batch_count(batch) - 1]};
    self->of_tokens.text = base;
    self->of_tokens.count = 0;
    if (chosen->scanner)
        rx_find_in_tokens(&self->tokens, chosen, batch, self->text, &self->of_tokens);
    return rewrite_piece(self, chosen->has_patterns);
}

bool relex_redactor_work(void *redactor, unsigned number, const relex_batch *batch)
{
    relex_redactor *shared = redactor;
    if (number >= shared->worker_count)
        return true; /* and the commit fails */
    const choice *chosen = &shared->chosen;
    worker *self = &shared->workers[number];
    self->status = RELEX_OK;
    if (chosen->scanner) {
        rx_rewriter_use(&self->writer, relex_batch_scanner(batch));
        self->status = rx_token_finder_use(&self->tokens, chosen, relex_batch_scanner(batch));
    }
    if (self->status == RELEX_OK && !self->tokens.reads_w3c)
        self->status = rewrite_batch(chosen, self, batch, 0);
    return true;
}

/* ---- Output, in order ---------------------------------------------------------------------- */

static bool write_span(relex_redactor *self, span text)
{
    return text.start == text.end || self->write(self->context, text.start, span_size(text)) ||
           succeeds(self, RELEX_STOPPED);
}

static span span_of(const rx_text *text)
{
    return (span){rx_text_string(text), rx_text_string(text) + text->size};
}

static void replace_key_tails(relex_redactor *self)
{
    findings found = {&self->chosen.marks, .text = self->held.data};
    rx_text out = {0};
    rx_find_key_tails(&self->seams.secrets, span_of(&self->held), &found);
    rx_findings_apply(&found, span_of(&self->held), &out, self->totals);
    succeeds(self, found.status);
    rx_findings_free(&found);
    rx_text_free(&self->held);
    self->held = out;
}

/* Writes what is held and the new output, but for the lines that must now be held. */
static bool write_or_hold(relex_redactor *self, const rewriter *from)
{
    span text = span_of(&from->out);
    if (!self->chosen.secret_reason)
        return write_span(self, text);
    if (self->held.size > 0 || from->has_key_end) {
        rx_text_append(&self->held, text.start, span_size(text));
        if (from->has_key_end)
            replace_key_tails(self);
        text = span_of(&self->held);
    }
    span tail = {rx_possible_key_tail(text), text.end};
    if (self->status != RELEX_OK || !write_span(self, (span){text.start, tail.start}))
        return false;
    if (self->held.size > 0) {
        memmove(self->held.data, tail.start, span_size(tail));
        rx_text_truncate(&self->held, span_size(tail));
    } else {
        rx_text_append(&self->held, tail.start, span_size(tail));
    }
    return succeeds(self, self->held.failed ? RELEX_ERROR_MEMORY : RELEX_OK);
}

static bool write_out(relex_redactor *self, const rewriter *from)
{
    input_state *input = self->input;
    if (!input->has_begun && from->starts_binary) {
        input->is_refused = true;
        self->refused_inputs++;
    }
    input->has_begun = true;
    input->block = from->ends_in;
    if (input->is_refused)
        return true;
    for (size_t i = 0; i < self->chosen.reason_count; i++)
        self->totals[i] += from->counts[i];
    return write_or_hold(self, from);
}

static bool extend_open_line(relex_redactor *self, const worker *from, span part)
{
    if (self->open_line.size + span_size(part) > LONGEST_LINE)
        return succeeds(self, RELEX_ERROR_LIMIT);
    rx_findings_copy(&self->seams.found, self->open_line.size, &from->of_tokens, part);
    rx_text_append(&self->open_line, part.start, span_size(part));
    return succeeds(self, self->open_line.failed ? RELEX_ERROR_MEMORY : RELEX_OK);
}

static bool close_open_line(relex_redactor *self)
{
    if (self->status != RELEX_OK || self->open_line.size == 0)
        return self->status == RELEX_OK;
    relex_status status = rx_rewrite(&self->seams, span_of(&self->open_line), self->input->block);
    rx_text_truncate(&self->open_line, 0);
    return succeeds(self, status) && write_out(self, &self->seams);
}

static bool commit_piece(relex_redactor *self, worker *from)
{
    if (!succeeds(self, from->status))
        return false;
    if (!from->inner.start)
        return extend_open_line(self, from, from->text);
    if (!extend_open_line(self, from, (span){from->text.start, from->inner.start}) ||
        !close_open_line(self))
        return false;
    if (is_within_block(self->input->block) &&
        !succeeds(self, rewrite_inner(from, self->input->block)))
        return false;
    return write_out(self, &from->writer) &&
           extend_open_line(self, from, (span){from->inner.end, from->text.end});
}

bool relex_redactor_commit(void *redactor, unsigned number, const relex_batch *batch)
{
    relex_redactor *self = redactor;
    if (!succeeds(self, number < self->worker_count ? RELEX_OK : RELEX_ERROR_USAGE))
        return false;
    worker *from = &self->workers[number];
    uint64_t start = relex_batch_offset(batch) + relex_batch_starts(batch)[0];
    uint64_t end =
        relex_batch_offset(batch) + relex_batch_ends(batch)[relex_batch_count(batch) - 1];
    if (self->covered == 0) { /* a followed file starts at 0 again when it has been rotated */
        self->input->has_begun = start > 0;
        self->input->is_refused &= start > 0;
    }
    /* After yymore() a token repeats the text of the one before it, even across batches. */
    uint64_t repeated = start < self->covered && self->covered <= end ? self->covered - start : 0;
    self->covered = end;
    from->tokens.fields.header = &self->input->header;
    if (from->status == RELEX_OK && (repeated > 0 || from->tokens.reads_w3c))
        from->status = rewrite_batch(&self->chosen, from, batch, (uint32_t)repeated);
    rx_rewriter_use(&self->seams, from->writer.scanner);
    return commit_piece(self, from);
}

/* ---- Text that is fed ---------------------------------------------------------------------- */

static void drain(relex_redactor *self)
{
    relex_status status =
        relex_stream_drain(self->stream, 1, relex_redactor_work, relex_redactor_commit, self);
    if (status < 0)
        succeeds(self, status);
}

relex_status relex_redactor_feed(relex_redactor *redactor, const char *text, size_t size)
{
    if (redactor->status != RELEX_OK || size == 0)
        return redactor->status;
    if (redactor->stream) {
        if (succeeds(redactor, relex_stream_feed(redactor->stream, text, size)))
            drain(redactor);
        return redactor->status;
    }
    worker *first = redactor->workers;
    for (size_t done = 0; redactor->status == RELEX_OK && done < size; done += PIECE_BYTES) {
        first->text = (span){text + done, text + RX_MIN(size, done + PIECE_BYTES)};
        first->status = rewrite_piece(first, false);
        commit_piece(redactor, first);
    }
    return redactor->status;
}

/* ---- Inputs -------------------------------------------------------------------------------- */

relex_status relex_redactor_select(relex_redactor *redactor, uint32_t input)
{
    if (redactor->stream && redactor->status == RELEX_OK) {
        relex_stream_finish(redactor->stream);
        drain(redactor);
        relex_stream_reset(redactor->stream);
    }
    if (close_open_line(redactor))
        write_span(redactor, span_of(&redactor->held));
    rx_text_truncate(&redactor->held, 0);
    redactor->covered = 0;
    while (redactor->status == RELEX_OK && redactor->inputs.count <= input)
        succeeds(redactor,
                 RX_PUSH(&redactor->inputs, (input_state){0}) ? RELEX_OK : RELEX_ERROR_MEMORY);
    redactor->input = &redactor->inputs.items[redactor->status == RELEX_OK ? input : 0];
    return redactor->status;
}

relex_status relex_redactor_finish(relex_redactor *redactor)
{
    relex_redactor_select(redactor, (uint32_t)(redactor->input - redactor->inputs.items));
    rx_w3c_header_free(&redactor->input->header);
    *redactor->input = (input_state){0};
    return redactor->status;
}

relex_status relex_redactor_recall(relex_redactor *redactor, const char *lines, size_t size)
{
    input_state *input = redactor->input;
    if (!close_open_line(redactor) || size == 0)
        return redactor->status;
    input->has_begun = true;
    if (redactor->chosen.field_count > 0)
        rx_w3c_recall(&input->header, lines, size);
    succeeds(redactor, input->header.names.failed ? RELEX_ERROR_MEMORY : RELEX_OK);
    if (redactor->chosen.secret_reason) {
        span last = {lines + size - RX_MIN(size, RECALLED_BYTES), lines + size};
        succeeds(redactor, rx_rewrite(&redactor->seams, last,
                                      last.start == lines ? input->block : (block_state){0}));
        input->block = redactor->seams.ends_in;
    }
    return redactor->status;
}

bool relex_redactor_is_within_secret(const relex_redactor *redactor)
{
    return is_within_block(redactor->input->block);
}

/* ---- Lifetime and counts ------------------------------------------------------------------- */

static relex_status equip(relex_redactor *self, unsigned workers)
{
    const choice *chosen = &self->chosen;
    self->totals = calloc(chosen->reason_count, sizeof *self->totals);
    self->workers = aligned_alloc(CACHE_LINES, workers * sizeof *self->workers);
    if (!self->totals || !self->workers || !RX_PUSH(&self->inputs, (input_state){0}))
        return RELEX_ERROR_MEMORY;
    self->input = self->inputs.items;
    relex_status status = rx_rewriter_init(&self->seams, chosen);
    for (; status == RELEX_OK && self->worker_count < workers; self->worker_count++) {
        worker *made = &self->workers[self->worker_count];
        *made = (worker){.of_tokens.marks = &chosen->marks};
        status = rx_rewriter_init(&made->writer, chosen);
    }
    return status == RELEX_OK && chosen->scanner ? relex_stream_new(chosen->scanner, &self->stream)
                                                 : status;
}

relex_status relex_redactor_new(const relex_scanner *scanner, const relex_redact_options *options,
                                unsigned workers, relex_write_fn *write, void *context,
                                relex_redactor **redactor, relex_diagnostics *diagnostics)
{
    *redactor = NULL;
    if (workers == 0 || !write)
        return RELEX_ERROR_USAGE;
    relex_redactor *self = malloc(sizeof *self);
    if (!self)
        return RELEX_ERROR_MEMORY;
    *self = (relex_redactor){.write = write, .context = context};
    relex_status status = rx_choice_make(&self->chosen, scanner, options, diagnostics);
    if (status == RELEX_OK)
        status = equip(self, workers);
    if (status == RELEX_OK)
        *redactor = self;
    else
        relex_redactor_free(self);
    return status;
}

void relex_redactor_free(relex_redactor *redactor)
{
    if (!redactor)
        return;
    for (unsigned i = 0; i < redactor->worker_count; i++) {
        rx_token_finder_free(&redactor->workers[i].tokens);
        rx_findings_free(&redactor->workers[i].of_tokens);
        rx_rewriter_free(&redactor->workers[i].writer);
    }
    for (size_t i = 0; i < redactor->inputs.count; i++)
        rx_w3c_header_free(&redactor->inputs.items[i].header);
    free(redactor->inputs.items);
    free(redactor->workers);
    free(redactor->totals);
    relex_stream_free(redactor->stream);
    rx_text_free(&redactor->open_line);
    rx_text_free(&redactor->held);
    rx_rewriter_free(&redactor->seams);
    rx_choice_free(&redactor->chosen);
    free(redactor);
}

const char *relex_redactor_replaced(const relex_redactor *redactor, size_t index, uint64_t *count)
{
    if (index >= redactor->chosen.reason_count - FIRST_MARKED)
        return NULL;
    *count = redactor->totals[FIRST_MARKED + index];
    return rx_choice_name(&redactor->chosen, FIRST_MARKED + (uint32_t)index);
}

uint64_t relex_redactor_withheld(const relex_redactor *redactor, relex_withheld what)
{
    return (unsigned)what < FIRST_MARKED ? redactor->totals[what] : redactor->refused_inputs;
}
