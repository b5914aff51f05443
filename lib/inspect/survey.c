#include "inspect/survey.h"

#include "automata/spelling.h"

enum { LONGEST_EXAMPLE = 40 };

void rx_bytes_by_legibility(uint8_t *bytes)
{
    static const uint8_t ranges[][2] = {{'a', 'z'}, {'0', '9'},   {'A', 'Z'}, {'!', '~'},
                                        {' ', ' '}, {'\t', '\r'}, {0, 255}};
    rx_byteset listed = {0};
    for (size_t i = 0; i < RX_COUNT_OF(ranges); i++) {
        for (unsigned byte = ranges[i][0]; byte <= ranges[i][1]; byte++) {
            if (!rx_byteset_has(&listed, byte))
                *bytes++ = (uint8_t)byte;
            rx_byteset_add(&listed, byte);
        }
    }
}

/* The most legible byte of each class, again from the most legible. */
static void sample_classes(const rx_classes *classes, uint8_t *samples)
{
    uint8_t bytes[256];
    bool sampled[256] = {0};
    rx_bytes_by_legibility(bytes);
    for (unsigned i = 0; i < 256; i++) {
        if (!sampled[classes->of[bytes[i]]])
            *samples++ = bytes[i];
        sampled[classes->of[bytes[i]]] = true;
    }
}

/* `seen` has a bit for each of the three lengths. */
static bool add_path(rx_survey *survey, uint8_t *seen, rx_path path)
{
    unsigned bit = 1U << RX_MIN(path.length, 2);
    if (path.state == RX_DEAD || seen[path.state] & bit)
        return true;
    seen[path.state] |= bit;
    return RX_PUSH(&survey->paths, path);
}

bool rx_survey_find_paths(rx_survey *survey)
{
    const rx_dfa *dfa = &survey->dfa;
    uint8_t samples[256] = {0};
    sample_classes(&dfa->classes, samples);
    uint8_t *seen = RX_NEW(&survey->arena, uint8_t, dfa->state_count);
    bool ok = seen != NULL;
    for (uint32_t entry = 0; ok && entry < dfa->entry_count; entry++)
        ok = add_path(survey, seen, (rx_path){.state = dfa->start[entry], .before = entry});
    for (uint32_t i = 0; ok && i < survey->paths.count; i++) {
        rx_path from = survey->paths.items[i];
        for (uint32_t column = 0; ok && column < dfa->classes.count; column++) {
            uint32_t target = rx_dfa_step(dfa, from.state, samples[column]);
            ok = add_path(survey, seen, (rx_path){target, from.length + 1, i, samples[column]});
        }
    }
    return ok;
}

void rx_survey_quote(const rx_survey *survey, const rx_path *path, rx_text *out)
{
    uint8_t backwards[LONGEST_EXAMPLE];
    size_t count = 0;
    for (; path->length > 0 && count < LONGEST_EXAMPLE; path = &survey->paths.items[path->before])
        backwards[count++] = path->byte;
    rx_text_printf(out, "%s\"", path->length > 0 ? "..." : "");
    while (count > 0) {
        rx_spelling spelling;
        rx_spell_quoted_byte(&spelling, backwards[--count]);
        rx_text_append(out, spelling.text, spelling.size);
    }
    rx_text_printf(out, "\"");
}

void rx_survey_name_rule(const rx_survey *survey, uint32_t rule, rx_text *out)
{
    rx_text_printf(out, "rule %u (line %u)", rule, rx_span_line(rx_survey_rule_at(survey, rule)));
}

bool rx_survey_report(const rx_survey *survey, relex_severity severity, rx_span at,
                      rx_text *message)
{
    bool whole = !message->failed;
    if (whole && severity == RELEX_SEVERITY_NOTE)
        rx_note(survey->diagnostics, at, "%s", rx_text_string(message));
    else if (whole)
        rx_warn(survey->diagnostics, at, "%s", rx_text_string(message));
    rx_text_free(message);
    return whole;
}
