/* The pipeline, from a parsed spec to a scanner. */
#include "scan/loader.h"
#include "scan/module.h"
#include "scan/scanner.h"

static relex_status build_splitters(relex_scanner *scanner)
{
    for (uint32_t rule = 1; rule < scanner->plan.rule_count; rule++) {
        const rx_pattern *pattern = &scanner->plan.grammar->patterns[rule - 1];
        uint32_t fixed_bytes;
        if (rx_pattern_cut(pattern, &fixed_bytes) != RX_CUT_SPLIT)
            continue;
        scanner->splitters[rule] = rx_splitter_new(pattern);
        if (!scanner->splitters[rule])
            return RELEX_ERROR_MEMORY;
    }
    return RELEX_OK;
}

/* A DFA that is too large is no error for `auto`, which runs on the NFA and says why. */
static relex_status try_dfa(relex_scanner *scanner)
{
    relex_diagnostics *why = relex_diagnostics_new();
    if (!why)
        return RELEX_ERROR_MEMORY;
    relex_status status = rx_dfa_build(&scanner->plan.dfa, scanner->plan.grammar,
                                       RX_KEEP_FIRST_RULE, &scanner->measures, why);
    if (status == RELEX_ERROR_LIMIT) {
        const relex_diagnostic *first = relex_diagnostics_get(why, 0);
        rx_tier_give_up(&scanner->tier, first ? first->message : relex_status_text(status));
        status = RELEX_OK;
    }
    relex_diagnostics_free(why);
    return status;
}

static relex_status build_automaton(relex_scanner *scanner, relex_backend backend,
                                    relex_diagnostics *diagnostics)
{
    rx_plan *plan = &scanner->plan;
    relex_status status = RELEX_OK;
    if (backend == RELEX_BACKEND_AUTO)
        status = try_dfa(scanner);
    else if (backend != RELEX_BACKEND_LAZY)
        status = rx_dfa_build(&plan->dfa, plan->grammar, RX_KEEP_FIRST_RULE, &scanner->measures,
                              diagnostics);
    if (status != RELEX_OK)
        return status;
    if (plan->dfa.state_count == 0)
        return rx_nfa_build(&scanner->nfa, plan->grammar, &scanner->measures, diagnostics);

    uint64_t clock = rx_clock_ns();
    if (!rx_table_build(&plan->table, &plan->dfa, &scanner->arena))
        return RELEX_ERROR_MEMORY;
    rx_measure_lap(&scanner->measures, RELEX_MEASURE_PLAN_NS, &clock);
    return rx_tier_plan_lanes(scanner, backend == RELEX_BACKEND_JIT);
}

/* Every pass short of native code. */
static relex_status build(relex_scanner *scanner, relex_backend backend,
                          relex_diagnostics *diagnostics)
{
    const rx_grammar *grammar = &scanner->spec->grammar;
    uint64_t clock = rx_clock_ns();
    relex_status status = rx_kinds_build(&scanner->kinds, grammar, &scanner->arena, diagnostics);
    if (status == RELEX_OK)
        status = rx_plan_rules(&scanner->plan, grammar, scanner->kinds.deliver, &scanner->arena);
    if (status == RELEX_OK)
        status = build_splitters(scanner);
    if (status == RELEX_OK)
        status = rx_captures_build(&scanner->plan.captures, grammar, diagnostics);
    rx_measure_lap(&scanner->measures, RELEX_MEASURE_PLAN_NS, &clock);
    return status == RELEX_OK ? build_automaton(scanner, backend, diagnostics) : status;
}

static relex_status refuse_jit(const relex_spec *spec, const char *reason,
                               relex_diagnostics *diagnostics)
{
    return rx_fail(diagnostics, RELEX_ERROR_BACKEND, rx_whole_file(spec->grammar.spec.source),
                   "the JIT cannot run: %s", reason);
}

relex_status relex_spec_compile(const relex_spec *spec, relex_scanner **result,
                                relex_diagnostics *diagnostics)
{
    relex_backend backend = (relex_backend)spec->options->value[RELEX_OPTION_BACKEND];
    relex_scanner *scanner = rx_scanner_new(spec);
    relex_status status = scanner ? build(scanner, backend, diagnostics) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK && backend == RELEX_BACKEND_JIT && !rx_tier_compile_now(scanner))
        status = refuse_jit(spec, relex_scanner_fallback_reason(scanner), diagnostics);
    if (status == RELEX_OK && backend == RELEX_BACKEND_AUTO && !scanner->nfa)
        rx_tier_wait_for_input(scanner);
    if (status != RELEX_OK) {
        relex_scanner_release(scanner);
        scanner = NULL;
    }
    *result = scanner;
    return status;
}

static relex_status compile_and_release(relex_status parsed, relex_spec *spec,
                                        relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    *scanner = NULL;
    relex_status status =
        parsed == RELEX_OK ? relex_spec_compile(spec, scanner, diagnostics) : parsed;
    relex_spec_release(spec);
    return status;
}

relex_status relex_compile(const char *text, size_t size, const char *name,
                           const relex_options *options, relex_scanner **scanner,
                           relex_diagnostics *diagnostics)
{
    relex_spec *spec;
    relex_status parsed = relex_spec_parse(text, size, name, options, &spec, diagnostics);
    return compile_and_release(parsed, spec, scanner, diagnostics);
}

relex_status relex_compile_file(const char *path, const relex_options *options,
                                relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    relex_spec *spec;
    relex_status parsed = relex_spec_load(path, options, &spec, diagnostics);
    return compile_and_release(parsed, spec, scanner, diagnostics);
}

static bool append(void *text, const char *bytes, size_t size)
{
    rx_text_append(text, bytes, size);
    return true;
}

relex_status rx_show_native(const relex_spec *spec, relex_stage stage, rx_text *out,
                            relex_diagnostics *diagnostics)
{
    relex_scanner *scanner = rx_scanner_new(spec);
    relex_status status =
        scanner ? build(scanner, RELEX_BACKEND_JIT, diagnostics) : RELEX_ERROR_MEMORY;
    rx_request request;
    if (status == RELEX_OK &&
        !rx_request_prepare(&request, &scanner->plan, rx_parts_of(&scanner->plan), &scanner->arena))
        status = RELEX_ERROR_MEMORY;
    if (status == RELEX_OK) {
        request.target = spec->options->text[RELEX_TEXT_TARGET];
        const rx_provider *provider = rx_module_enter(request.reason, NULL);
        if (provider && request.target)
            provider = rx_load_provider(RX_FOR_ANY_TARGET, request.reason);
        if (!provider || !provider->list(&request, stage, append, out))
            status = refuse_jit(spec, request.reason, diagnostics);
        rx_module_leave(0);
    }
    relex_scanner_release(scanner);
    return status;
}
