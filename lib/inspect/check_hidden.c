/* Rules that can never win: wherever they match, an earlier rule matches too. */
#include "inspect/survey.h"

#include <string.h>

enum { MOST_NAMED = 3 };

typedef struct fate {
    bool rejects; /* its action may pass the match on */
    bool wins;
    const rx_path *example; /* of what it matches, or NULL */
    uint32_t hiders[MOST_NAMED + 1];
    uint32_t hider_count;
} fate;

static void add_hider(fate *f, uint32_t rule)
{
    for (uint32_t i = 0; i < f->hider_count; i++) {
        if (f->hiders[i] == rule)
            return;
    }
    if (f->hider_count < RX_COUNT_OF(f->hiders))
        f->hiders[f->hider_count++] = rule;
}

static void hold_contest(const rx_dfa *dfa, const rx_path *path, fate *fates)
{
    uint32_t count = 0;
    const uint32_t *rules = rx_dfa_rules(dfa, path->state, &count);
    uint32_t winner = 0;
    for (uint32_t i = 0; i < count; i++) {
        fate *f = &fates[rules[i]];
        if (!f->example)
            f->example = path;
        if (winner != 0) {
            add_hider(f, winner);
        } else {
            f->wins = true;
            winner = f->rejects ? 0 : rules[i];
        }
    }
}

static void describe_hiders(const rx_survey *survey, const fate *f, rx_text *out)
{
    for (uint32_t i = 0; i < f->hider_count; i++) {
        if (i > 0)
            rx_text_printf(out, i + 1 == f->hider_count ? " and " : ", ");
        if (i < MOST_NAMED)
            rx_survey_name_rule(survey, f->hiders[i], out);
        else
            rx_text_printf(out, "others");
    }
    rx_text_printf(out, " %s all that it matches, such as ",
                   f->hider_count == 1 ? "comes first and takes" : "come first and together take");
    rx_survey_quote(survey, f->example, out);
}

static bool report(const rx_survey *survey, uint32_t rule, const fate *f)
{
    rx_text message = {0};
    rx_text_printf(&message, "rule %u can never win: ", rule);
    if (f->example)
        describe_hiders(survey, f, &message);
    else
        rx_text_printf(&message, "it matches no text");
    if (!rx_survey_report(survey, RELEX_SEVERITY_WARNING, rx_survey_rule_at(survey, rule),
                          &message))
        return false;
    /* To flex, a rule is of use even if all that it wins is the empty string. */
    if (!survey->flex_is_silent && survey->grammar->patterns[rule - 1].head->shortest > 0)
        rx_flex_warns_too(survey->diagnostics);
    return true;
}

static bool may_reject(const rx_action *action)
{
    static const char word[] = "REJECT";
    return action->needs_host &&
           memmem(rx_span_text(action->code), rx_span_size(action->code), word, strlen(word));
}

bool rx_check_hidden_rules(rx_survey *survey)
{
    const rx_spec *spec = &survey->grammar->spec;
    fate *fates = RX_NEW(&survey->arena, fate, spec->rule_count + 1);
    if (!fates)
        return false;
    for (uint32_t rule = 1; rule <= spec->rule_count; rule++)
        fates[rule].rejects = may_reject(spec->rules[rule - 1].action);
    for (size_t i = 0; i < survey->paths.count; i++) {
        if (survey->paths.items[i].length > 0 || survey->grammar->reads_records)
            hold_contest(&survey->dfa, &survey->paths.items[i], fates);
    }
    bool ok = true;
    for (uint32_t rule = 1; ok && rule <= spec->rule_count; rule++)
        ok = fates[rule].wins || report(survey, rule, &fates[rule]);
    return ok;
}
