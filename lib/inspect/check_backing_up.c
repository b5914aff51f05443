/* Places where the scanner may have to back up: states that do not accept, past a token's first
 * byte. (That byte always makes a token, if only an unmatched one.) Each is noted at the rule that
 * is nearest to matching there. */
#include "automata/incoming.h"
#include "inspect/survey.h"

/* What a path falls back on. */
typedef struct retreat {
    uint32_t entry;
    uint32_t rule, length;
} retreat;

/* Searches backwards from the accepting states. */
static const uint32_t *find_nearest_rules(rx_survey *survey)
{
    const rx_dfa *dfa = &survey->dfa;
    rx_incoming incoming;
    uint32_t *nearest = RX_NEW(&survey->arena, uint32_t, dfa->state_count);
    uint32_t *queue = RX_NEW(&survey->arena, uint32_t, dfa->state_count);
    if (!nearest || !queue || !rx_incoming_init(&incoming, dfa, RX_OMIT_DEAD, &survey->arena))
        return NULL;
    uint32_t count = 0;
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        nearest[state] = dfa->accept[state];
        if (nearest[state] != 0)
            queue[count++] = state;
    }
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t at = incoming.from[queue[i]]; at < incoming.from[queue[i] + 1]; at++) {
            uint32_t source = rx_edge_source(incoming.edges[at]);
            if (nearest[source] == 0) {
                nearest[source] = nearest[queue[i]];
                queue[count++] = source;
            }
        }
    }
    return nearest;
}

static bool report(const rx_survey *survey, const rx_path *path, retreat back, uint32_t attempted)
{
    const rx_spec *spec = &survey->grammar->spec;
    uint32_t distance = path->length - back.length;
    rx_text message = {0};
    if (spec->condition_count > 1)
        rx_text_printf(&message, "in %s, ", spec->conditions[rx_entry_condition(back.entry)].name);
    rx_text_printf(&message, "if no match follows ");
    rx_survey_quote(survey, path, &message);
    rx_text_printf(&message, ", the scanner backs up %u byte%s to ", distance,
                   distance == 1 ? "" : "s");
    if (back.rule != 0)
        rx_survey_name_rule(survey, back.rule, &message);
    else
        rx_text_printf(&message, "an unmatched byte");
    return rx_survey_report(survey, RELEX_SEVERITY_NOTE, rx_survey_rule_at(survey, attempted),
                            &message);
}

bool rx_check_backing_up(rx_survey *survey)
{
    const uint32_t *nearest = find_nearest_rules(survey);
    retreat *retreats = RX_NEW(&survey->arena, retreat, survey->paths.count);
    bool ok = nearest && retreats;
    for (size_t i = 0; ok && i < survey->paths.count; i++) {
        const rx_path *path = &survey->paths.items[i];
        uint32_t rule = survey->dfa.accept[path->state];
        if (path->length == 0) {
            retreats[i] = (retreat){.entry = path->before, .length = 1};
        } else if (rule != 0) {
            retreats[i] = (retreat){retreats[path->before].entry, rule, path->length};
        } else {
            retreats[i] = retreats[path->before];
            ok = path->length == 1 || report(survey, path, retreats[i], nearest[path->state]);
        }
    }
    return ok;
}
