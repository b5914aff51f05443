/* Fails each allocation in turn, in the passes that no scan goes through. */
#include "../engine/failing_allocator.h"
#include "fixture.h"

static const char spec_text[] = "%x X\n%%\n"
                                "[a-z]+ return NAME;\nif ;\n^#.* BEGIN X;\n"
                                "[0-9]+(\\.[0-9]+)? ;\n<X>a*/b+ ;\n<X>x[^\\x00-\\xff] ;\n";

typedef relex_status job_fn(const relex_spec *spec, unsigned variant);

static bool discard(void *context, const char *text, size_t size)
{
    (void)context;
    (void)text;
    (void)size;
    return true;
}

static relex_status show_job(const relex_spec *spec, unsigned variant)
{
    return relex_spec_show(spec, variant / 3, variant % 3, discard, NULL, NULL);
}

static relex_status check_job(const relex_spec *spec, unsigned flags)
{
    return relex_spec_check(spec, flags, NULL);
}

static relex_status match_job(const relex_spec *spec, unsigned size)
{
    uint32_t rule = 0;
    return relex_spec_match(spec, "if", size, &rule, NULL);
}

static void fail_each_allocation(const relex_spec *spec, job_fn *job, unsigned variant)
{
    size_t failures = 0;
    allocator_report report = {.refused = true};
    for (size_t doomed = 1; report.refused; doomed++) {
        allocator_start(doomed);
        relex_status status = job(spec, variant);
        report = allocator_stop();
        /* A table that cannot shrink is no failure. */
        REQUIRE(status == RELEX_OK || (report.refused && status == RELEX_ERROR_MEMORY),
                "variant %u, allocation %zu: status %d", variant, doomed, status);
        REQUIRE(report.live_blocks == 0, "variant %u, allocation %zu leaks", variant, doomed);
        failures += status != RELEX_OK;
    }
    cr_expect_gt(failures, 0);
}

Test(memory, show_check_and_match)
{
    for (unsigned i = 0; i < PIPELINE_COUNT; i++) {
        relex_spec *spec = parse(spec_text, pipelines[i]);
        for (unsigned variant = 0; variant < 3 * RELEX_STAGE_IR; variant++)
            fail_each_allocation(spec, show_job, variant);
        fail_each_allocation(spec, check_job, RELEX_CHECK_BACKING_UP);
        fail_each_allocation(spec, match_job, 2);
        relex_spec_release(spec);
    }
}
