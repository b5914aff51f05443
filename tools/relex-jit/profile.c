#include "profile.h"

#include "output.h"

#include <stdlib.h>

static const double TURN_SECONDS = 0.02;

/* A stream gives slower kernels a trial now and then, which does not count as using them. */
static const double LEAST_NATIVE_SHARE = 0.05;

/* A phase is reported from the first engine that runs it. The default kernels come first. */
static void take_measures(profile *profile, const relex_scanner *scanner)
{
    for (int measure = 0; measure < MEASURE_COUNT; measure++)
        if (profile->measures[measure] == 0)
            profile->measures[measure] = relex_scanner_measure(scanner, (relex_measure)measure);
    if (relex_scanner_backend(scanner) == RELEX_BACKEND_JIT)
        relex_jit_describe(profile->jit, sizeof profile->jit);
}

/* Only a process's first compile reports the time to load LLVM, and patterns load it without one.
 */
static uint64_t time_loading_llvm(void)
{
    static const char SPEC[] = "%%\n. ;\n";
    relex_options *options = NULL;
    relex_scanner *scanner = NULL;
    if (engine_options(engine_find("jit"), NULL, &options) == RELEX_OK)
        relex_compile(SPEC, sizeof SPEC - 1, "", options, &scanner, NULL);
    uint64_t ns = scanner ? relex_scanner_measure(scanner, RELEX_MEASURE_LOAD_LLVM_NS) : 0;
    relex_scanner_release(scanner);
    relex_options_free(options);
    return ns;
}

/* The engines that race at one job. Each race has new scanners, so that no figure depends on what
 * an earlier job or file has taught them. */
typedef struct heat {
    job job;
    race race;
    relex_scanner *scanners[ENGINE_COUNT];
    runner *runners[ENGINE_COUNT]; /* NULL for an engine that takes no part */
} heat;

static ptrdiff_t index_of(const char *engine)
{
    return engine_find(engine) - ENGINES;
}

/* Kernels only find the tokens of lex specs, and traces are only for fields. */
static bool takes_part(const request *request, size_t index, job job)
{
    if (request->picked_by_name)
        return request->picked[index];
    const engine *engine = &ENGINES[index];
    if (engine->kernel != RELEX_KERNEL_AUTO)
        return job == JOB_TOKENS && !request->rules.are_patterns;
    return job != JOB_TOKENS || !engine->lacks_traces;
}

/* An engine that cannot run is left out, unless it was asked for by name. */
static bool enter(profile *profile, heat *heat, const request *request, size_t index)
{
    const engine *engine = &ENGINES[index];
    relex_scanner *scanner = NULL;
    show_progress(request->rules.name, "compile", index + 1, ENGINE_COUNT);
    relex_status status = request_compile(request, engine, &scanner, profile->left_out[index]);
    clear_progress();
    if (status == RELEX_ERROR_BACKEND && request->picked_by_name)
        complain(engine->name, profile->left_out[index]);
    if (status != RELEX_OK)
        return status == RELEX_ERROR_BACKEND && !request->picked_by_name;
    heat->scanners[index] = scanner;
    /* Tables and traces are made as for a long run, however little the warm-up gets through. */
    relex_scanner_expect(scanner, UINT64_C(1) << 40);
    if (!profile->scanner)
        profile->scanner = relex_scanner_retain(scanner);
    runner *runner = heat->runners[index] = &heat->race.runners[heat->race.count];
    bool is_made = engine_runner(runner, engine->name, scanner, request->threads);
    heat->race.count += is_made;
    if (!is_made || !engine_runner_assign(runner, heat->job)) {
        complain(engine->name, relex_status_text(RELEX_ERROR_MEMORY));
        return false;
    }
    if (request->rules.are_patterns || heat->job != JOB_TOKENS)
        runner->warming = scanner;
    return true;
}

/* The library counts single messages some kilobytes at a time, so this scans a megabyte at least.
 */
static void take_shares(double *shares, const runner *runner, const relex_scanner *scanner,
                        const input *input)
{
    uint64_t before[MAX_PARTS];
    for (relex_engine part = 0; (int)part < MAX_PARTS; part++)
        before[part] = relex_scanner_engine_bytes(scanner, part);
    size_t bytes = 0;
    for (; bytes < 1 << 20; bytes += input->size)
        runner->run(runner->state, input, &(tally){0});
    for (relex_engine part = 0; (int)part < MAX_PARTS; part++)
        shares[part] =
            (double)(relex_scanner_engine_bytes(scanner, part) - before[part]) / (double)bytes;
}

/* The size at which the time that native code saves equals the time it took to make. */
static double find_break_even(const profile *profile, const heat *heat, const speeds *speeds)
{
    uint64_t ns = profile->measures[RELEX_MEASURE_LOAD_LLVM_NS];
    for (relex_measure phase = RELEX_MEASURE_EMIT_IR_NS; phase <= RELEX_MEASURE_LINK_NS; phase++)
        ns += relex_scanner_measure(heat->scanners[index_of("jit")], phase);
    double bytes_a_second = 1e6 * speeds->megabytes[index_of("table")].median;
    return (double)ns / 1e9 * bytes_a_second / (1 - 1 / speeds->native.ratio.median);
}

static bool judge(speeds *speeds, const profile *profile, heat *heat, const input *input)
{
    runner *untraced = heat->runners[index_of("no-traces")];
    runner *table = heat->runners[index_of("table")];
    runner *jit = heat->runners[index_of("jit")];
    bool has_traced = speeds->shares[index_of("table")][RELEX_ENGINE_TRACES] > 0;
    if (untraced && has_traced &&
        !race_compare(&heat->race, table, untraced, input, &speeds->traces))
        return false;
    const double *shares = speeds->shares[index_of("jit")];
    double native_share = shares[RELEX_ENGINE_NATIVE_DIRECT] + shares[RELEX_ENGINE_NATIVE_LANES] +
                          shares[RELEX_ENGINE_NATIVE_TRACES];
    speeds->is_native_unused = jit && native_share < LEAST_NATIVE_SHARE;
    if (!jit || !table || speeds->is_native_unused)
        return true;
    if (!race_compare(&heat->race, jit, table, input, &speeds->native))
        return false;
    if (speeds->native.verdict == FASTER)
        speeds->jit_pays_from = find_break_even(profile, heat, speeds);
    return true;
}

static bool run_heat(speeds *speeds, profile *profile, heat *heat, const input *input)
{
    if (!race_run(&heat->race, input))
        return false;
    speeds->tokens = heat->race.runners[0].checked.tokens;
    speeds->checksum = heat->race.runners[0].checked.checksum;
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        const runner *runner = heat->runners[i];
        if (!runner)
            continue;
        /* Only now, since states and their native code may be made as the input calls for them. */
        take_measures(profile, heat->scanners[i]);
        take_shares(speeds->shares[i], runner, heat->scanners[i], input);
        speeds->megabytes[i] = runner_rate(runner, heat->race.rounds, (double)input->size / 1e6);
    }
    return judge(speeds, profile, heat, input);
}

static bool has_captures(const relex_scanner *scanner)
{
    for (uint32_t rule = 0; rule < relex_scanner_rule_count(scanner); rule++)
        if (relex_scanner_rule(scanner, rule)->capture_count > 0)
            return true;
    return false;
}

/* The rules' shares are those of the fullest job on whole files, with the engine that a long run of
 * relex would end up on. */
static bool share_out(findings *findings, const profile *profile, heat *heat, const input *input)
{
    if (heat->job != (has_captures(profile->scanner) ? JOB_FIELDS : JOB_TOKENS))
        return true;
    const runner *runner = heat->runners[index_of("jit")];
    runner = runner ? runner : heat->runners[index_of("table")];
    heat->race.by_cpu_time = true; /* a rare rule's few lines cannot keep several threads busy */
    findings->rules = rule_shares_measure(profile->scanner, &heat->race,
                                          runner ? runner : heat->race.runners, input);
    return findings->rules != NULL;
}

static int measure_job(profile *profile, heat *heat, const request *request, size_t file)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++)
        if (takes_part(request, i, heat->job) && !*profile->left_out[i] &&
            !enter(profile, heat, request, i))
            return EXIT_TROUBLE;
    if (heat->race.count == 0) {
        complain(request->rules.name, profile->left_out[index_of("table")]);
        return EXIT_TROUBLE;
    }
    const input *input = &request->inputs[file];
    findings *findings = &profile->findings[file];
    if (run_heat(&findings->of[heat->job], profile, heat, input) &&
        share_out(findings, profile, heat, input))
        return EXIT_SUCCESS;
    complain(input->name, heat->race.failure);
    return EXIT_BAD_DATA;
}

static int measure_file(profile *profile, const request *request, size_t file)
{
    int status = EXIT_SUCCESS;
    for (job job = 0; status == EXIT_SUCCESS && job < JOB_COUNT; job++) {
        bool is_wanted = job == JOB_TOKENS || has_captures(profile->scanner) ||
                         (job == JOB_MESSAGES && request->rules.are_patterns);
        if (!is_wanted)
            continue;
        heat heat = {.job = job, .race = {.rounds = request->rounds, .turn = TURN_SECONDS}};
        heat.race.by_cpu_time = request->threads == 1 || job == JOB_MESSAGES;
        status = measure_job(profile, &heat, request, file);
        race_release(&heat.race);
        for (size_t i = 0; i < ENGINE_COUNT; i++)
            relex_scanner_release(heat.scanners[i]);
    }
    return status;
}

int measure_engines(const request *request)
{
    profile profile = {.findings = calloc(request->input_count, sizeof *profile.findings)};
    if (!profile.findings) {
        complain(request->rules.name, relex_status_text(RELEX_ERROR_MEMORY));
        return EXIT_TROUBLE;
    }
    if (takes_part(request, (size_t)index_of("jit"), JOB_TOKENS))
        profile.measures[RELEX_MEASURE_LOAD_LLVM_NS] = time_loading_llvm();
    int status = EXIT_SUCCESS;
    for (size_t i = 0; status == EXIT_SUCCESS && i < request->input_count; i++)
        status = measure_file(&profile, request, i);
    if (status == EXIT_SUCCESS)
        (request->json ? profile_print_json : profile_print_text)(&profile, request);
    for (size_t i = 0; i < request->input_count; i++)
        free(profile.findings[i].rules);
    free(profile.findings);
    relex_scanner_release(profile.scanner);
    return status;
}
