/* Input that no rule matches. If some input has no match, neither has its first character alone,
 * so a shortest example is always one character: a byte, or under %option unicode a valid UTF-8
 * sequence. The best example is one that no text after it could save. */
#include "automata/spelling.h"
#include "inspect/survey.h"

#include <unistr.h>

typedef struct example {
    uint8_t bytes[4];
    unsigned size;
    bool hopeless; /* only such an example will do */
} example;

static unsigned character_size(const rx_survey *survey, uint8_t first)
{
    if (!survey->grammar->spec.unicode || first < 0x80)
        return 1;
    if (first < 0xC2 || first > 0xF4)
        return 0;
    return 2 + (first >= 0xE0) + (first >= 0xF0);
}

/* Looks for the bytes from `known` on. Past the second, all bytes of a class are equally valid. */
static bool complete(const rx_dfa *dfa, uint32_t state, example *e, unsigned known)
{
    state = rx_dfa_step(dfa, state, e->bytes[known - 1]);
    if (dfa->accept[state] != 0)
        return false;
    if (known == e->size || known >= sizeof e->bytes)
        return (state == RX_DEAD || !e->hopeless) && (known == 1 || !u8_check(e->bytes, known));
    for (unsigned byte = 0x80; byte < 0xC0; byte++) {
        if (known > 1 && byte > 0x80 && dfa->classes.of[byte] == dfa->classes.of[byte - 1])
            continue;
        e->bytes[known] = (uint8_t)byte;
        if (complete(dfa, state, e, known + 1))
            return true;
    }
    return false;
}

static bool find_example(const rx_survey *survey, uint32_t state, bool hopeless, example *e)
{
    uint8_t firsts[256];
    rx_bytes_by_legibility(firsts);
    for (unsigned i = 0; i < 256; i++) {
        *e = (example){{firsts[i]}, character_size(survey, firsts[i]), hopeless};
        if (e->size > 0 && complete(&survey->dfa, state, e, 1))
            return true;
    }
    return false;
}

static void quote_example(const example *e, rx_text *out)
{
    if (e->size == 1) {
        rx_spelling spelling;
        rx_spell_quoted_byte(&spelling, e->bytes[0]);
        rx_text_printf(out, "\"%s\"", spelling.text);
    } else {
        ucs4_t character = 0;
        u8_mbtouc(&character, e->bytes, e->size);
        rx_text_printf(out, "\"\\u{%x}\"", character);
    }
}

static void list_dead_ends(const rx_survey *survey, uint32_t state, rx_text *out)
{
    rx_byteset bytes = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        if (rx_dfa_step(&survey->dfa, state, byte) == RX_DEAD)
            rx_byteset_add(&bytes, byte);
    }
    rx_spelling spelling;
    rx_spell_bytes(&spelling, &bytes);
    if (rx_byteset_count(&bytes) > 1 && !survey->grammar->spec.unicode)
        rx_text_printf(out, "; none starts with any of %s", spelling.text);
}

static bool check_condition(const rx_survey *survey, uint32_t index)
{
    const rx_spec *spec = &survey->grammar->spec;
    const rx_condition *condition = &spec->conditions[index];
    example e;
    /* What fails with the help of the ^ rules fails without it too, so that is tried first. */
    for (int at_line_start = 1; at_line_start >= 0; at_line_start--) {
        uint32_t state = survey->dfa.start[rx_entry(index, at_line_start)];
        if (!find_example(survey, state, true, &e) && !find_example(survey, state, false, &e))
            continue;
        rx_text message = {0};
        rx_text_printf(&message, "in %s, no rule matches ", condition->name);
        quote_example(&e, &message);
        rx_text_printf(&message, "%s%s", e.hopeless ? "" : " on its own",
                       at_line_start ? "" : " in the middle of a line");
        list_dead_ends(survey, state, &message);
        rx_span at = index > 0 ? condition->at : rx_whole_file(spec->source);
        if (!rx_survey_report(survey, RELEX_SEVERITY_WARNING, at, &message))
            return false;
        if (!survey->flex_is_silent && (e.bytes[0] < 0x80 || !rx_flex_may_be_7_bit(spec)))
            rx_flex_warns_too(survey->diagnostics);
        return true;
    }
    return true;
}

bool rx_check_unmatched_input(rx_survey *survey)
{
    const rx_spec *spec = &survey->grammar->spec;
    if (spec->rule_count == 0) /* a library of definitions */
        return true;
    bool ok = true;
    for (uint32_t index = 0; ok && index < spec->condition_count; index++)
        ok = check_condition(survey, index);
    return ok;
}
