#include "fixture.h"

#include <stdlib.h>
#include <string.h>

const setting pipelines[PIPELINE_COUNT][3] = {
    {{RELEX_OPTION_CONSTRUCTION, RELEX_CONSTRUCTION_THOMPSON}},
    {{RELEX_OPTION_CONSTRUCTION, RELEX_CONSTRUCTION_GLUSHKOV}},
    {{RELEX_OPTION_CONSTRUCTION, RELEX_CONSTRUCTION_THOMPSON},
     {RELEX_OPTION_MINIMIZER, RELEX_MINIMIZER_BRZOZOWSKI}},
    {{RELEX_OPTION_CONSTRUCTION, RELEX_CONSTRUCTION_GLUSHKOV},
     {RELEX_OPTION_MINIMIZER, RELEX_MINIMIZER_BRZOZOWSKI}},
};

char *take_messages(relex_diagnostics *diagnostics)
{
    static const char *const severities[] = {"error", "warning", "note"};
    test_bytes lines = {0};
    test_bytes_append(&lines, "", 0);
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *entry = relex_diagnostics_get(diagnostics, i);
        test_bytes_printf(&lines, "%u: %s: %s\n", entry->line, severities[entry->severity],
                          entry->message);
    }
    relex_diagnostics_free(diagnostics);
    return lines.data;
}

relex_spec *parse(const char *text, const setting *settings)
{
    relex_options *options = relex_options_new();
    for (; settings && (settings->option != 0 || settings->value != 0); settings++)
        REQUIRE(relex_options_set(options, settings->option, settings->value) == RELEX_OK,
                "option %d", settings->option);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_spec *spec = NULL;
    if (strstr(text, "%%\n"))
        relex_spec_parse(text, strlen(text), "test.l", options, &spec, diagnostics);
    else
        relex_spec_parse_pattern(text, strlen(text), options, &spec, diagnostics);
    REQUIRE(spec, "%.200s: %s", text, take_messages(diagnostics));
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
    return spec;
}

rx_dfa dfa_of(const char *text, const setting *settings, rx_acceptance acceptance)
{
    relex_spec *spec = parse(text, settings);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    rx_dfa dfa;
    relex_status status = rx_dfa_build(&dfa, &spec->grammar, acceptance, diagnostics);
    REQUIRE(status == RELEX_OK, "%.200s: %s", text, take_messages(diagnostics));
    relex_diagnostics_free(diagnostics);
    relex_spec_release(spec);
    return dfa;
}

uint32_t dfa_run(const rx_dfa *dfa, uint32_t entry, const char *text)
{
    uint32_t state = dfa->start[entry];
    for (; *text; text++)
        state = rx_dfa_step(dfa, state, (unsigned char)*text);
    return state;
}

static bool same_words(const uint32_t *one, const uint32_t *other, size_t count)
{
    return memcmp(one, other, count * sizeof *one) == 0;
}

bool dfa_equal(const rx_dfa *one, const rx_dfa *other)
{
    size_t count = one->state_count;
    return count == other->state_count && one->entry_count == other->entry_count &&
           memcmp(one->classes.of, other->classes.of, sizeof one->classes.of) == 0 &&
           same_words(one->start, other->start, one->entry_count) &&
           same_words(one->accept, other->accept, count) &&
           same_words(one->next, other->next, count * one->classes.count) &&
           (!one->rules || (same_words(one->rules_from, other->rules_from, count + 1) &&
                            same_words(one->rules, other->rules, one->rules_from[count])));
}

static bool collect(void *bytes, const char *text, size_t size)
{
    test_bytes_append(bytes, text, size);
    return true;
}

char *show(const char *text, const setting *settings, relex_stage stage, relex_view view)
{
    relex_spec *spec = parse(text, settings);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    test_bytes out = {0};
    relex_status status = relex_spec_show(spec, stage, view, collect, &out, diagnostics);
    if (status != RELEX_OK)
        test_bytes_printf(&out, "status %d\n", status);
    char *messages = take_messages(diagnostics);
    test_bytes_append(&out, messages, strlen(messages));
    free(messages);
    relex_spec_release(spec);
    return out.data;
}

unsigned long count_states(const char *text, const setting *settings, relex_stage stage)
{
    static const char key[] = "states: ";
    char *stats = show(text, settings, stage, RELEX_VIEW_STATS);
    REQUIRE(strncmp(stats, key, strlen(key)) == 0, "%.200s: %s", text, stats);
    unsigned long count = strtoul(stats + strlen(key), NULL, 10);
    free(stats);
    return count;
}
