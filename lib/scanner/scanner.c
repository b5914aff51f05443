/* A scanner's lifetime, and what users may ask of it. */
#include "scanner/scanner.h"

#include <stdlib.h>
#include <string.h>

relex_scanner *rx_scanner_new(const relex_spec *spec)
{
    relex_scanner *scanner = calloc(1, sizeof *scanner);
    if (!scanner)
        return NULL;
    atomic_init(&scanner->references, 1);
    scanner->spec = rx_spec_retain(spec);
    scanner->measures.value[RELEX_MEASURE_PARSE_NS] = spec->parse_ns;
    scanner->splitters =
        RX_NEW(&scanner->arena, rx_splitter *, (size_t)spec->grammar.spec.rule_count + 1);
    scanner->tier = rx_tier_new(spec);
    if (scanner->splitters && scanner->tier) {
        scanner->plan = &scanner->tier->plan;
        return scanner;
    }
    relex_scanner_release(scanner);
    return NULL;
}

relex_scanner *relex_scanner_retain(const relex_scanner *scanner)
{
    relex_scanner *shared = (relex_scanner *)scanner;
    atomic_fetch_add_explicit(&shared->references, 1, memory_order_relaxed);
    return shared;
}

void relex_scanner_release(relex_scanner *scanner)
{
    if (!scanner || atomic_fetch_sub_explicit(&scanner->references, 1, memory_order_acq_rel) > 1)
        return;
    for (uint32_t rule = 1; scanner->plan && rule < scanner->plan->rule_count; rule++)
        if (scanner->splitters[rule])
            rx_splitter_free(scanner->splitters[rule]);
    rx_pool_free(&scanner->workspaces);
    rx_hot_free(scanner->hot);
    rx_nfa_free(scanner->nfa);
    rx_recognizer_free(scanner->recognizer);
    rx_recognizer_free(scanner->record_starts);
    rx_tier_release(scanner->tier);
    rx_kinds_free(&scanner->kinds);
    rx_arena_free(&scanner->arena);
    relex_spec_release(scanner->spec);
    free(scanner);
}

/* Takes any code that has been compiled meanwhile, so that answers are up to date. Returns the
 * snapshot of the scanner's hot states, to be released, or NULL. */
static rx_tier *catch_up(const relex_scanner *scanner)
{
    rx_tier *tier = NULL;
    if (scanner->hot)
        rx_hot_refresh(scanner->hot, &tier);
    if (tier)
        rx_tier_collect(tier);
    rx_tier_collect(scanner->tier);
    return tier;
}

relex_backend relex_scanner_backend(const relex_scanner *scanner)
{
    relex_backend asked = (relex_backend)scanner->spec->options->value[RELEX_OPTION_BACKEND];
    if (asked != RELEX_BACKEND_AUTO)
        return asked;
    rx_tier *hot = catch_up(scanner);
    bool native = rx_tier_code(scanner->tier)->parts != 0 || scanner->tier->tracer.has_had_native ||
                  (hot && rx_tier_code(hot)->parts != 0);
    rx_tier_release(hot);
    if (native)
        return RELEX_BACKEND_JIT;
    return rx_notice_text(&scanner->no_dfa) ? RELEX_BACKEND_LAZY : RELEX_BACKEND_TABLE;
}

const char *relex_scanner_fallback_reason(const relex_scanner *scanner)
{
    rx_tier *hot = catch_up(scanner);
    const char *reason = hot ? hot->reason : NULL;
    if (reason) /* the snapshot may not last */
        reason = rx_reasons_keep(&scanner->tier->reasons, reason);
    rx_tier_release(hot);
    if (!reason && relex_scanner_backend(scanner) == RELEX_BACKEND_LAZY)
        reason = rx_notice_text(&scanner->no_dfa);
    return reason ? reason : scanner->tier->reason;
}

bool relex_scanner_is_compiling(const relex_scanner *scanner)
{
    rx_tier *hot = catch_up(scanner);
    bool is_compiling = rx_tier_is_compiling(scanner->tier) || (hot && rx_tier_is_compiling(hot));
    rx_tier_release(hot);
    return is_compiling;
}

bool relex_scanner_wait(const relex_scanner *scanner, uint32_t milliseconds)
{
    uint64_t deadline = rx_clock_ns() + milliseconds * UINT64_C(1000000);
    rx_tier *hot = catch_up(scanner);
    rx_tier_wait(scanner->tier, deadline);
    if (hot)
        rx_tier_wait(hot, deadline);
    rx_tier_release(hot);
    return relex_scanner_backend(scanner) == RELEX_BACKEND_JIT;
}

const char *relex_scanner_simulation_reason(const relex_scanner *scanner)
{
    return rx_notice_text(&scanner->plan->programs.simulation);
}

relex_status relex_scanner_starts_record(const relex_scanner *scanner, const char *line,
                                         size_t size, bool *starts)
{
    *starts = true;
    if (!scanner->recognizer || (!line && size > 0))
        return RELEX_ERROR_USAGE;
    if (!scanner->record_starts)
        return RELEX_OK;
    rx_record_tables *tables = NULL;
    uint32_t rule;
    rx_recognizer_report(scanner->record_starts, (rx_record_report){.known_bytes = size});
    rx_recognizer_refresh(scanner->record_starts, &tables);
    relex_status status =
        rx_recognize(scanner->record_starts, &tables,
                     &(rx_reading_job){.text = (const uint8_t *)line, .size = size}, &rule);
    rx_record_tables_release(tables);
    *starts = rule != 0;
    return status;
}

void relex_scanner_expect(const relex_scanner *scanner, uint64_t bytes)
{
    ((relex_scanner *)scanner)->expected_bytes += RX_MIN(bytes, UINT64_C(1) << 40);
    rx_tier_expect(scanner->tier, bytes);
    rx_tier_advance(scanner->tier);
}

uint32_t relex_scanner_rule_count(const relex_scanner *scanner)
{
    return scanner->plan->rule_count;
}

const relex_rule *relex_scanner_rule(const relex_scanner *scanner, uint32_t rule)
{
    return rule < scanner->plan->rule_count ? &scanner->kinds.rules[rule] : NULL;
}

static const char *name_of(const rx_interner *names, uint32_t id)
{
    return id < names->keys.count ? names->keys.items[id].bytes : NULL;
}

static uint32_t id_of(const rx_interner *names, const char *name)
{
    return name ? rx_interner_find(names, name, strlen(name)) : RELEX_NOT_FOUND;
}

uint32_t relex_scanner_kind_count(const relex_scanner *scanner)
{
    return (uint32_t)scanner->kinds.names.keys.count;
}

const char *relex_scanner_kind_name(const relex_scanner *scanner, uint32_t kind)
{
    return name_of(&scanner->kinds.names, kind);
}

uint32_t relex_scanner_find_kind(const relex_scanner *scanner, const char *name)
{
    return id_of(&scanner->kinds.names, name);
}

uint32_t relex_scanner_condition_count(const relex_scanner *scanner)
{
    return scanner->spec->grammar.spec.condition_count;
}

const char *relex_scanner_condition_name(const relex_scanner *scanner, uint32_t condition)
{
    return name_of(&scanner->kinds.conditions, condition);
}

uint32_t relex_scanner_find_condition(const relex_scanner *scanner, const char *name)
{
    return id_of(&scanner->kinds.conditions, name);
}

uint32_t relex_scanner_end_kind(const relex_scanner *scanner, uint32_t condition)
{
    const rx_spec *spec = &scanner->spec->grammar.spec;
    if (condition >= spec->condition_count || !spec->conditions[condition].at_end)
        return RELEX_NOT_FOUND;
    return relex_scanner_find_kind(scanner, spec->conditions[condition].at_end->kind);
}

uint64_t relex_scanner_measure(const relex_scanner *scanner, relex_measure measure)
{
    if ((unsigned)measure >= RX_MEASURE_COUNT)
        return 0;
    rx_measures all = scanner->measures;
    rx_tier *hot = catch_up(scanner);
    rx_tier_measure(scanner->tier, &all);
    if (hot)
        rx_tier_measure(hot, &all);
    rx_tier_release(hot);
    if (scanner->recognizer)
        rx_recognizer_measure(scanner->recognizer, &all.value[RELEX_MEASURE_LINE_STATES],
                              &all.value[RELEX_MEASURE_TABLE_BYTES]);
    return all.value[measure];
}
