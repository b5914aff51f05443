#include "profile.h"

#include "output.h"

#include <stdlib.h>

static const double TURN_SECONDS = 0.02;

/* A phase is reported from the first engine that runs it: the default kernels come first, and
 * only the first compile to native code loads LLVM. */
static void take_measures(profile *profile, const relex_scanner *scanner)
{
    for (int measure = 0; measure < MEASURE_COUNT; measure++)
        if (profile->measures[measure] == 0)
            profile->measures[measure] = relex_scanner_measure(scanner, (relex_measure)measure);
    if (relex_scanner_backend(scanner) == RELEX_BACKEND_JIT)
        relex_jit_describe(profile->jit, sizeof profile->jit);
}

/* An engine that cannot run is left out, unless it was asked for by name. */
static bool enter(profile *profile, race *race, const request *request, size_t index)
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
    profile->scanners[index] = scanner;
    profile->ran[index] =
        engine_runner(&race->runners[race->count], engine->name, scanner, request->threads);
    if (!profile->ran[index]) {
        complain(engine->name, relex_status_text(RELEX_ERROR_MEMORY));
        return false;
    }
    if (request->rules.are_patterns)
        race->runners[race->count].warming = scanner;
    race->count++;
    return true;
}

/* The size at which the time that native code saves equals the time it took to make. */
static double find_break_even(const profile *profile, const speeds *speeds)
{
    double table = speeds->megabytes[engine_find("table") - ENGINES].median;
    double jit = speeds->megabytes[engine_find("jit") - ENGINES].median;
    if (table <= 0 || jit <= table)
        return 0;
    double seconds = 0;
    for (int phase = RELEX_MEASURE_LOAD_LLVM_NS; phase <= RELEX_MEASURE_LINK_NS; phase++)
        seconds += (double)profile->measures[phase] / 1e9;
    return 1e6 * seconds / (1 / table - 1 / jit);
}

static speeds take_speeds(const profile *profile, const race *race, const input *input)
{
    const tally *checked = &race->runners[0].checked;
    speeds speeds = {.tokens = checked->tokens, .checksum = checked->checksum};
    for (size_t i = 0; i < race->count; i++) {
        const runner *runner = &race->runners[i];
        ptrdiff_t index = engine_find(runner->name) - ENGINES;
        speeds.megabytes[index] = runner_rate(runner, race->rounds, (double)input->size / 1e6);
        speeds.megatokens[index] = runner_rate(runner, race->rounds, (double)speeds.tokens / 1e6);
    }
    speeds.jit_pays_from = find_break_even(profile, &speeds);
    return speeds;
}

static int fill_profile(profile *profile, race *race, const request *request)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++)
        if ((request->picked[i] || !request->picked_by_name) && !enter(profile, race, request, i))
            return EXIT_TROUBLE;
    if (race->count == 0) {
        complain(request->rules.name, profile->left_out[0]);
        return EXIT_TROUBLE;
    }
    for (size_t i = 0; i < request->input_count; i++) {
        if (!race_run(race, &request->inputs[i])) {
            complain(request->inputs[i].name, race->failure);
            return EXIT_BAD_DATA;
        }
        /* Only now, since states and their native code may be made as the input calls for them. */
        for (size_t engine = 0; engine < ENGINE_COUNT; engine++)
            if (profile->ran[engine])
                take_measures(profile, profile->scanners[engine]);
        profile->speeds[i] = take_speeds(profile, race, &request->inputs[i]);
    }
    return EXIT_SUCCESS;
}

int measure_engines(const request *request)
{
    profile profile = {.speeds = calloc(request->input_count, sizeof *profile.speeds)};
    if (!profile.speeds) {
        complain(request->rules.name, relex_status_text(RELEX_ERROR_MEMORY));
        return EXIT_TROUBLE;
    }
    race race = {.rounds = request->rounds, .turn = TURN_SECONDS};
    int status = fill_profile(&profile, &race, request);
    if (status == EXIT_SUCCESS)
        (request->json ? profile_print_json : profile_print_text)(&profile, request);
    race_release(&race);
    for (size_t i = 0; i < ENGINE_COUNT; i++)
        relex_scanner_release(profile.scanners[i]);
    free(profile.speeds);
    return status;
}
