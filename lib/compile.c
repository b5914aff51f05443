/* The pipeline, from a parsed spec to a scanner:
 *
 *   trees --rx_nfa_build--> NFA --rx_determinize--> subsets --rx_minimize--> minimal DFA
 *         --plan--> tables --make_native--> native code
 *
 * The lazy back end stops at the NFA, and the table back end at the tables. Where the DFA is too
 * large, the later stages run on the states that the input visits (scanner/hot.h). */
#include "automata/stages.h"
#include "scanner/scanner.h"

static relex_status build_splitters(relex_scanner *scanner)
{
    for (uint32_t rule = 1; rule < scanner->plan->rule_count; rule++) {
        const rx_pattern *pattern = &scanner->plan->grammar->patterns[rule - 1];
        uint32_t fixed_bytes;
        if (rx_pattern_cut(pattern, &fixed_bytes) != RX_CUT_SPLIT)
            continue;
        scanner->splitters[rule] = rx_splitter_new(pattern);
        if (!scanner->splitters[rule])
            return RELEX_ERROR_MEMORY;
    }
    return RELEX_OK;
}

/* All that is known of the rules before there is an automaton. */
static relex_status describe_rules(relex_scanner *scanner, relex_diagnostics *diagnostics)
{
    const rx_grammar *grammar = &scanner->spec->grammar;
    rx_tier *tier = scanner->tier;
    uint64_t clock = rx_clock_ns();
    relex_status status = rx_kinds_build(&scanner->kinds, grammar, &scanner->arena, diagnostics);
    if (status == RELEX_OK)
        status = rx_plan_rules(&tier->plan, grammar, scanner->kinds.deliver, false, &tier->arena);
    if (status == RELEX_OK)
        status = build_splitters(scanner);
    if (status == RELEX_OK)
        status = rx_programs_build(&tier->plan.programs, grammar, diagnostics);
    if (status == RELEX_OK)
        status = rx_captures_build(&tier->plan.captures, &tier->plan.programs,
                                   rx_policy_capture_thresholds());
    rx_measure_lap(&scanner->measures, RELEX_MEASURE_PLAN_NS, &clock);
    return status;
}

/* Lays the DFA out for the kernels. */
static relex_status plan(relex_scanner *scanner, relex_backend backend)
{
    rx_tier *tier = scanner->tier;
    uint64_t clock = rx_clock_ns();
    if (!rx_table_build(&tier->plan.table, &tier->plan.dfa, &tier->arena))
        return RELEX_ERROR_MEMORY;
    rx_measure_lap(&scanner->measures, RELEX_MEASURE_PLAN_NS, &clock);
    return rx_tier_plan_tables(tier, backend == RELEX_BACKEND_JIT);
}

/* From the NFA to a plan, after which only a large DFA needs the NFA. */
static relex_status build_dfa(relex_scanner *scanner, relex_backend backend,
                              relex_diagnostics *diagnostics)
{
    rx_dfa_job job = {&scanner->tier->plan.dfa, &scanner->spec->grammar, &scanner->measures,
                      .diagnostics = diagnostics};
    relex_status status = rx_determinize(&job, scanner->nfa, RX_KEEP_FIRST_RULE);
    if (status == RELEX_OK)
        status = rx_minimize(&job);
    if (status != RELEX_OK)
        return status;
    if (!rx_policy_is_large(job.dfa->state_count)) {
        rx_nfa_free(scanner->nfa);
        scanner->nfa = NULL;
    }
    return plan(scanner, backend);
}

/* For where a DFA that is too large is no error: its states are then made on demand. */
static relex_status try_dfa(relex_scanner *scanner, relex_backend backend)
{
    relex_diagnostics *why = relex_diagnostics_new();
    relex_status status = why ? build_dfa(scanner, backend, why) : RELEX_ERROR_MEMORY;
    if (status == RELEX_ERROR_LIMIT) {
        const relex_diagnostic *first = relex_diagnostics_get(why, 0);
        rx_notice_set(&scanner->no_dfa, "%s", first ? first->message : relex_status_text(status));
        status = RELEX_OK;
    }
    relex_diagnostics_free(why);
    return status;
}

/* Grok and Perl patterns need no NFA: their states are made from their programs, on demand. */
static relex_status prepare_for_records(relex_scanner *scanner)
{
    rx_programs *programs = &scanner->tier->plan.programs;
    if (!(scanner->filter = rx_filter_build(programs->grammar, &scanner->arena)))
        return RELEX_ERROR_MEMORY;
    uint32_t count = programs->count - 1;
    rx_state_limits limits = rx_policy_state_limits(programs->grammar);
    if (scanner->plan->captures)
        scanner->plan->captures->allowance.limits = limits;
    scanner->recognizer = rx_recognizer_new(programs, 1, count, limits);
    if (scanner->recognizer && programs->grammar->record_start &&
        !(scanner->record_starts = rx_recognizer_new(programs, 0, 1, (rx_state_limits){0})))
        return RELEX_ERROR_MEMORY;
    return scanner->recognizer ? RELEX_OK : RELEX_ERROR_MEMORY;
}

/* Whoever asks for native code and lowers the limit on states is held to it. */
static bool needs_whole_dfa(const relex_options *options, relex_backend backend)
{
    relex_option limit = RELEX_OPTION_MAX_DFA_STATES;
    return backend == RELEX_BACKEND_TABLE ||
           (backend == RELEX_BACKEND_JIT && options->value[limit] < relex_options_get(NULL, limit));
}

/* Every stage short of native code. */
static relex_status build(relex_scanner *scanner, relex_backend backend,
                          relex_diagnostics *diagnostics)
{
    relex_status status = describe_rules(scanner, diagnostics);
    if (status == RELEX_OK && scanner->spec->grammar.reads_records)
        return prepare_for_records(scanner);
    if (status == RELEX_OK)
        status =
            rx_nfa_build(&scanner->nfa, &scanner->spec->grammar, &scanner->measures, diagnostics);
    if (status != RELEX_OK || backend == RELEX_BACKEND_LAZY)
        return status;
    status = needs_whole_dfa(scanner->spec->options, backend)
                 ? build_dfa(scanner, backend, diagnostics)
                 : try_dfa(scanner, backend);
    if (status != RELEX_OK || !scanner->nfa)
        return status;
    scanner->hot = rx_hot_new(scanner->tier, scanner->nfa, scanner->kinds.deliver);
    return scanner->hot ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status rx_refuse_jit(const relex_spec *spec, const char *reason,
                           relex_diagnostics *diagnostics)
{
    if (strcmp(reason, RX_OUT_OF_MEMORY) == 0)
        return RELEX_ERROR_MEMORY;
    return rx_fail(diagnostics, RELEX_ERROR_BACKEND, rx_whole_file(spec->grammar.spec.source),
                   "the JIT cannot run: %s", reason);
}

static relex_status make_native(relex_scanner *scanner, relex_backend backend,
                                relex_diagnostics *diagnostics)
{
    if (backend == RELEX_BACKEND_JIT && !rx_tier_compile_now(scanner->tier))
        return rx_refuse_jit(scanner->spec, scanner->tier->reason, diagnostics);
    if (backend == RELEX_BACKEND_AUTO)
        rx_tier_compile_on_demand(scanner->tier);
    return RELEX_OK;
}

relex_status relex_spec_compile(const relex_spec *spec, relex_scanner **result,
                                relex_diagnostics *diagnostics)
{
    relex_backend backend = (relex_backend)spec->options->value[RELEX_OPTION_BACKEND];
    relex_scanner *scanner = rx_scanner_new(spec);
    relex_status status = scanner ? build(scanner, backend, diagnostics) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = make_native(scanner, backend, diagnostics);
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

relex_status relex_patterns_compile(const relex_patterns *patterns, const relex_options *options,
                                    relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    relex_spec *spec;
    relex_status parsed = relex_spec_parse_patterns(patterns, options, &spec, diagnostics);
    return compile_and_release(parsed, spec, scanner, diagnostics);
}

relex_status rx_compile_tables(const relex_spec *spec, relex_scanner **scanner,
                               relex_diagnostics *diagnostics)
{
    *scanner = rx_scanner_new(spec);
    relex_status status =
        *scanner ? build(*scanner, RELEX_BACKEND_TABLE, diagnostics) : RELEX_ERROR_MEMORY;
    return status == RELEX_OK ? rx_tier_build_tables((*scanner)->tier) : status;
}
