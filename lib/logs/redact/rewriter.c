#include "logs/redact/rewriter.h"

#include <stdlib.h>

#include "logs/redact/binary.h"
#include "logs/redact/key_tails.h"
#include "logs/redact/matches.h"

static void list_sought_kinds(rewriter *self, const relex_scanner *scanner)
{
    const choice *chosen = self->chosen;
    relex_scanner_release(self->scanner);
    self->scanner = scanner ? relex_scanner_retain(scanner) : NULL;
    self->sought_count = 0;
    self->has_own_rules = false;
    for (uint32_t i = 0; i < chosen->kind_count; i++) {
        const chosen_kind *kind = &chosen->kinds[i];
        sought_kind sought = {FIRST_MARKED + i, kind->builtin ? kind->builtin->find : NULL, scanner,
                              scanner ? rx_anywhere_condition(scanner, kind->name)
                                      : RELEX_NOT_FOUND};
        if (!sought.find && sought.condition == RELEX_NOT_FOUND)
            continue;
        self->sought[self->sought_count++] = sought;
        self->has_own_rules |= !sought.find;
    }
    const char *ansi =
        scanner ? relex_spec_option(relex_scanner_spec(scanner), "ignore-ansi") : NULL;
    self->has_padding = ansi && strcmp(ansi, "1") == 0;
    self->needs_lines = self->has_padding || self->sought_count > 0 || chosen->secrets.lines ||
                        chosen->field_count > 0 || chosen->options->patterns;
}

relex_status rx_rewriter_init(rewriter *self, const choice *chosen)
{
    *self = (rewriter){
        chosen, .found.marks = &chosen->marks,
        .counts = calloc(chosen->reason_count, sizeof *self->counts),
        .sought = calloc(chosen->kind_count + 1, sizeof *self->sought),
        .secrets = {&chosen->secrets, chosen->secret_reason, .card_reason = chosen->card_reason}};
    self->lines.sieves = self->secrets.line.sieves = rx_choose_sieves();
    if (!self->counts || !self->sought)
        return RELEX_ERROR_MEMORY;
    list_sought_kinds(self, chosen->scanner);
    return RELEX_OK;
}

void rx_rewriter_use(rewriter *self, const relex_scanner *scanner)
{
    if (scanner != self->scanner)
        list_sought_kinds(self, scanner);
}

static void find_matches_in_lines(rewriter *self, span text)
{
    const choice *chosen = self->chosen;
    for (const char *at = text.start; at < text.end;) {
        span line = line_at(text, at);
        find_matches(&self->search, chosen->options->patterns, 1, without_line_end(line),
                     chosen->match_reason, &self->found);
        at = line.end;
    }
}

static bool is_carriage_return(int byte)
{
    return byte == '\r';
}

/* A line that has lost colour codes ends in as many CRs as they had bytes, so three at least. */
static void drop_padding(rx_text *out)
{
    enum { SHORTEST_CODE = 3 };
    span rest = {out->data, out->data + out->size};
    if (!memmem(rest.start, out->size, "\r\r\r", SHORTEST_CODE))
        return;
    char *kept = out->data;
    while (rest.start < rest.end) {
        span line = line_at(rest, rest.start);
        bool has_newline = line.end[-1] == '\n';
        const char *end = line.end - has_newline;
        const char *padding = skip_back(line, end, is_carriage_return);
        size_t size = (size_t)((end - padding >= SHORTEST_CODE ? padding : end) - line.start);
        kept = (char *)memmove(kept, line.start, size) + size;
        if (has_newline)
            *kept++ = '\n';
        rest.start = line.end;
    }
    rx_text_commit(out, kept);
}

relex_status rx_rewrite(rewriter *self, span text, block_state starts_in)
{
    const choice *chosen = self->chosen;
    findings *found = &self->found;
    found->text = text.start;
    self->starts_binary =
        !chosen->options->keeps_binary && rx_find_binary_lines(self->lines.sieves, text, found);
    if (self->sought_count > 0 || chosen->secrets.lines)
        rx_readings_list(&self->lines, text, self->has_own_rules ? ESCAPED_LINES : ESCAPED_WORDS,
                         found);
    for (size_t i = 0; i < self->sought_count; i++)
        rx_find_anywhere(&self->kinds, &self->sought[i], &self->lines, found);
    if (chosen->secrets.lines)
        self->ends_in = rx_find_secrets(&self->secrets, &self->lines, starts_in, found);
    if (chosen->options->patterns && !chosen->searches_records)
        find_matches_in_lines(self, text);

    rx_text_truncate(&self->out, 0);
    memset(self->counts, 0, chosen->reason_count * sizeof *self->counts);
    rx_findings_apply(found, text, &self->out, self->counts);
    if (self->has_padding && self->out.size > 0)
        drop_padding(&self->out);
    self->has_key_end = false;
    for (size_t i = 0; i < self->secrets.suspects.count && !self->has_key_end; i++)
        self->has_key_end = rx_has_key_end(self->secrets.suspects.items[i]);
    found->count = 0;
    return found->status;
}

void rx_rewriter_free(rewriter *self)
{
    rx_findings_free(&self->found);
    rx_text_free(&self->out);
    free(self->counts);
    relex_scanner_release(self->scanner);
    free(self->sought);
    rx_readings_free(&self->lines);
    rx_kind_finder_free(&self->kinds);
    rx_secret_finder_free(&self->secrets);
    relex_search_free(self->search);
}
