#include "logs/redact/tokens.h"

#include <stdlib.h>

#include "logs/records/reader.h"
#include "logs/redact/matches.h"

static relex_status plan(token_finder *self, const choice *chosen, const relex_scanner *scanner)
{
    uint32_t rules = relex_scanner_rule_count(scanner);
    self->scanner = relex_scanner_retain(scanner);
    self->reasons = calloc(rules, sizeof *self->reasons);
    if (!self->reasons)
        return RELEX_ERROR_MEMORY;
    for (uint32_t i = 0; i < chosen->kind_count; i++) {
        if (!chosen->kinds[i].is_token)
            continue;
        uint32_t kind = relex_scanner_find_kind(scanner, chosen->kinds[i].name);
        if (kind == RELEX_NOT_FOUND)
            return RELEX_ERROR_SPEC;
        for (uint32_t rule = 0; rule < rules; rule++)
            if (relex_scanner_rule(scanner, rule)->kind == kind)
                self->reasons[rule] = FIRST_MARKED + i;
        self->has_chosen_rule = true;
    }
    if (chosen->field_count == 0)
        return RELEX_OK;
    self->reads_w3c = rx_survey_captures(scanner).has_w3c;
    self->fields = (field_finder){scanner, chosen->has_patterns, !chosen->options->keeps_unmatched,
                                  .first_reason = chosen->first_field_reason};
    return rx_field_finder_init(&self->fields, chosen->options->names[RELEX_REDACT_FIELD].items,
                                chosen->field_count);
}

relex_status rx_token_finder_use(token_finder *self, const choice *chosen,
                                 const relex_scanner *scanner)
{
    if (self->scanner == scanner)
        return RELEX_OK;
    rx_token_finder_free(self);
    relex_status status = plan(self, chosen, scanner);
    if (status != RELEX_OK)
        rx_token_finder_free(self);
    return status;
}

/* A rule for e-mail addresses also takes getty@tty1.service and pad@1.3.0; the finder does not. */
static bool only_looks_like_email(const chosen_kind *kind, span token, findings *found)
{
    if (!kind->builtin || kind->builtin->find != rx_find_email)
        return false;
    const char *sign = memchr(token.start, '@', span_size(token));
    span_list addresses = {0};
    rx_find_email(&rx_sieves_baseline, token, &addresses);
    note_memory(found, addresses.failed);
    free(addresses.items);
    return addresses.count == 0 && sign && memchr(sign, '.', (size_t)(token.end - sign));
}

static void find_kinds(const token_finder *self, const choice *chosen, const relex_batch *batch,
                       span text, findings *found)
{
    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    const char *base = relex_batch_text(batch);
    for (size_t i = 0, count = relex_batch_count(batch); i < count; i++) {
        uint32_t reason = self->reasons[rules[i]];
        span token = {base + starts[i], base + ends[i]};
        if (!reason || only_looks_like_email(&chosen->kinds[reason - FIRST_MARKED], token, found))
            continue;
        /* Text that yymore() carried into this token has been dealt with as the one before it. */
        span own = {i > 0 ? base + ends[i - 1] : text.start, token.end};
        rx_findings_add(found, reason, own, token)->is_token = true;
    }
}

static void find_in_records(token_finder *self, const choice *chosen, const relex_batch *batch,
                            findings *found)
{
    const uint32_t *rules = relex_batch_rules(batch);
    const uint32_t *starts = relex_batch_starts(batch);
    const uint32_t *ends = relex_batch_ends(batch);
    const char *base = relex_batch_text(batch);
    for (size_t i = 0, count = relex_batch_count(batch); i < count; i++) {
        const relex_rule *rule = relex_scanner_rule(self->scanner, rules[i]);
        span token = {base + starts[i], base + ends[i]};
        span record = chosen->has_patterns ? without_line_end(token) : token;
        bool is_read = rule->kind != 0;
        if (is_read && chosen->searches_records)
            find_matches(&self->search, self->scanner, rules[i], record, chosen->match_reason,
                         found);
        if (is_read && chosen->field_count > 0 && (rule->capture_count > 0 || chosen->has_patterns))
            is_read = rx_find_fields(&self->fields, rules[i], record, found);
        if (!is_read && self->fields.withholds && !self->reasons[rules[i]] &&
            skip(token, token.start, rx_is_space) < token.end)
            rx_findings_add(found, UNMATCHED_LINES, token, token);
    }
}

void rx_find_in_tokens(token_finder *self, const choice *chosen, const relex_batch *batch,
                       span text, findings *found)
{
    if (self->has_chosen_rule)
        find_kinds(self, chosen, batch, text, found);
    if (chosen->field_count > 0 || chosen->searches_records)
        find_in_records(self, chosen, batch, found);
    rx_findings_sort(found);
}

void rx_token_finder_free(token_finder *self)
{
    rx_field_finder_free(&self->fields);
    relex_search_free(self->search);
    free(self->reasons);
    relex_scanner_release(self->scanner);
    *self = (token_finder){0};
}
