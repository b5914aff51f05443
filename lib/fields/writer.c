/* The library's side of a compiled writer (relex/writer.h). jit/writer.c emits the code. */
#include "native/image.h"
#include "native/job.h"
#include "native/sandbox.h"
#include "plan/forms.h"
#include "scanner/scanner.h"

#include <stdlib.h>

struct relex_writer {
    relex_scanner *scanner;
    rx_job *_Atomic job; /* until it is done */
    rx_claim claimant;   /* of the job */
    rx_image image;
    rx_writer_fn *_Atomic code;
};

static void collect(relex_writer *writer, uint64_t deadline)
{
    if (!rx_claim_take(&writer->claimant))
        return;
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    rx_result result;
    if (writer->job && rx_job_await(writer->job, deadline, &result)) {
        rx_native native = {0};
        if (result.reply && !rx_image_map(&writer->image, result.reply, writer->scanner->plan,
                                          RX_PART_WRITER, &native))
            writer->code = native.kernels.writer;
        rx_job_free(atomic_exchange(&writer->job, NULL));
    }
    rx_claim_drop(&writer->claimant);
    pthread_setcancelstate(cancel_state, NULL);
}

static bool suits(const relex_scanner *scanner, const relex_form *form)
{
    if (form->rule >= relex_scanner_rule_count(scanner) || !rx_form_is_valid(form))
        return false;
    uint32_t captures = relex_scanner_rule(scanner, form->rule)->capture_count;
    return captures >= RELEX_MOST_FORM_CAPTURES || (form->present | form->absent) >> captures == 0;
}

relex_status relex_writer_new(const relex_scanner *scanner, const relex_form *forms, size_t count,
                              relex_writer **writer)
{
    *writer = NULL;
    for (size_t i = 0; i < count; i++)
        if (i == RELEX_MOST_FORMS || !suits(scanner, &forms[i]))
            return RELEX_ERROR_USAGE;
    relex_writer *self = *writer = calloc(1, sizeof *self);
    if (!self)
        return RELEX_ERROR_MEMORY;
    self->scanner = relex_scanner_retain(scanner);
    const relex_options *options = scanner->plan->grammar->options;
    int64_t backend = relex_options_get(options, RELEX_OPTION_BACKEND);
    if (count == 0 || backend == RELEX_BACKEND_TABLE || rx_is_locked_down(options))
        return RELEX_OK;
    self->job = rx_job_start(&(rx_order){RX_TASK_COMPILE, options, scanner->plan, RX_PART_WRITER,
                                         .forms = forms, .form_count = (uint32_t)count},
                             false);
    collect(self, backend == RELEX_BACKEND_JIT ? RX_FOR_EVER : 0);
    return RELEX_OK;
}

void relex_writer_free(relex_writer *writer)
{
    if (!writer)
        return;
    rx_job_free(writer->job);
    rx_image_unmap(&writer->image);
    relex_scanner_release(writer->scanner);
    free(writer);
}

void relex_writer_write(relex_writer *writer, relex_writing *writing)
{
    if (writer->job)
        collect(writer, 0);
    rx_writer_fn *code = writer->code;
    const relex_batch *batch = writing->batch;
    const size_t count = relex_batch_count(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    if (!code || relex_batch_scanner(batch) != writer->scanner || count == 0 ||
        ends[count - 1] > INT32_MAX)
        return;
    rx_writer_job job = {writing, relex_batch_text(batch), relex_batch_rules(batch),
                         *writing->columns, RX_MIN(writing->end_row, count)};
    while (job.end_row > writing->row && ends[count - 1] - ends[job.end_row - 1] < RX_WRITER_REACH)
        job.end_row--;
    code(&job);
}
