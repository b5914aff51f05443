#include "traces/run.h"

#include "traces/steps.h"

void rx_trace_take_step(const rx_trace *trace, const rx_trace_step *step, const uint8_t *text,
                        rx_trace_cursors *cursors, rx_cpu_level level)
{
    if (level >= RX_CPU_AVX2)
        rx_trace_take_step_avx2(trace, step, text, cursors);
    else
        take_step(trace, step, text, cursors);
}

/* The rows of one group. */
typedef struct group {
    const uint32_t *rows;
    bool is_contiguous; /* and a whole RX_TRACE_GROUP of them, so that a column is one copy */
    rx_trace_cursors cursors;
} group;

/* With RX_UNSET in `unset`, that is what it writes. */
static void write_column(uint32_t *restrict column, const group *restrict g, uint32_t offset,
                         uint32_t unset)
{
    if (g->is_contiguous) {
        column += g->rows[0];
        for (size_t i = 0; i < RX_TRACE_GROUP; i++)
            column[i] = (g->cursors.at[i] + offset) | unset;
        return;
    }
    for (size_t i = 0; i < g->cursors.count; i++)
        column[g->rows[i]] = (g->cursors.at[i] + offset) | unset;
}

static void unset_placeholders(uint32_t *restrict column, const group *restrict g)
{
    for (size_t i = 0; i < g->cursors.count; i++)
        column[g->rows[i]] |= -g->cursors.is_placeholder[i];
}

static void run_group(const rx_trace *trace, const rx_trace_job *job, group *g, rx_cpu_level level)
{
    const uint8_t *tag = trace->tag_order;
    const uint8_t *last = tag + trace->tag_count;
    for (uint32_t index = 0; index <= trace->step_count; index++) {
        const uint8_t *first = tag;
        for (; tag < last && trace->tags[*tag].step == index; tag++) {
            bool is_unset = trace->tags[*tag].presence == RX_TAG_UNSET;
            if (!is_unset || *tag % 2 == 0)
                write_column(job->cells + *tag * job->pitch, g, trace->tags[*tag].offset,
                             is_unset ? RX_UNSET : 0);
        }
        if (index < trace->step_count)
            rx_trace_take_step(trace, &trace->steps[index], job->text, &g->cursors, level);
        for (; first < tag; first++)
            if (trace->tags[*first].presence == RX_TAG_OPTIONAL)
                unset_placeholders(job->cells + *first * job->pitch, g);
    }
}

uint32_t rx_trace_run(const rx_trace *trace, const rx_trace_job *job, uint32_t *rows,
                      uint32_t count, rx_cpu_level level)
{
    group g = {0};
    rx_trace_cursors *c = &g.cursors;
    uint32_t left = 0;
    for (uint32_t done = 0; done < count; done += c->count) {
        g.rows = rows + done;
        c->count = RX_MIN(count - done, RX_TRACE_GROUP);
        g.is_contiguous =
            g.rows[c->count - 1] - g.rows[0] == RX_TRACE_GROUP - 1 && c->count == RX_TRACE_GROUP;
        for (size_t i = 0; i < c->count; i++) {
            c->at[i] = job->starts[g.rows[i]];
            c->end[i] = job->ends[g.rows[i]];
            c->failed[i] = 0;
        }
        run_group(trace, job, &g, level);
        for (size_t i = 0; i < c->count; i++) {
            uint32_t row = g.rows[i];
            bool passed = (c->failed[i] == 0) & (c->at[i] == c->end[i]);
            job->passed[row] = trace->number & -(uint32_t)passed;
            rows[left] = row;
            left += !passed;
        }
    }
    return left;
}
