#include "commands/templates/kinds.h"

#include <stdlib.h>

#include "commands/templates/marks.h"
#include "commands/worker.h"

static token_kind *kind_named(kind_list *list, const char *name)
{
    pthread_mutex_lock(&list->lock);
    uint32_t count = relex_symbols_count(list->names);
    uint32_t index = 0;
    if (relex_symbols_intern(list->names, name, strlen(name), &index) != RELEX_OK)
        allocated(NULL);
    if (index == count) {
        list->kinds = (token_kind **)allocated(
            reallocarray((void *)list->kinds, count + 1, sizeof(token_kind *)));
        token_kind *made = list->kinds[index] = allocated(calloc(1, sizeof *made));
        buffer_printf(&made->plain, "<%s>", name);
        buffer_printf(&made->marked, "%c%c%s%c", MARK, FORM_ANY, name, MARK);
    }
    token_kind *kind = list->kinds[index];
    pthread_mutex_unlock(&list->lock);
    return kind;
}

void kind_list_init(kind_list *list, const run_settings *settings)
{
    *list = (kind_list){settings, .names = allocated(relex_symbols_new(NULL, 0))};
    pthread_mutex_init(&list->lock, NULL);
    list->none = kind_named(list, NO_KIND);
    list->kept = kind_named(list, "");
    list->kept->is_kept = true;
}

void kind_list_free(kind_list *list)
{
    for (uint32_t i = 0; i < relex_symbols_count(list->names); i++) {
        buffer_free(&list->kinds[i]->plain);
        buffer_free(&list->kinds[i]->marked);
        free(list->kinds[i]);
    }
    free((void *)list->kinds);
    relex_symbols_free(list->names);
    pthread_mutex_destroy(&list->lock);
}

static bool is_wording(const relex_rule *rule)
{
    static const char *const wording[] = {"WORD", "LEVEL", "PUNCT"};
    for (size_t i = 0; i < COUNT_OF(wording); i++)
        if (strcmp(rule->kind_name, wording[i]) == 0)
            return true;
    return rule->skipped || rule->kind == 0 || rule->kind_name[0] == '\'';
}

static const token_kind *kind_of_rule(kind_list *list, const relex_rule *rule)
{
    const run_settings *settings = list->settings;
    const char *name = rule->kind_name;
    if (name_list_has(&settings->kept, name))
        return settings->merge ? list->kept : NULL;
    if (settings->kinds.count > 0 ? name_list_has(&settings->kinds, name) : !is_wording(rule))
        return kind_named(list, name);
    return settings->merge && !is_wording(rule) ? list->kept : NULL;
}

static void adopt_scanner(variable_finder *self, kind_list *list, const relex_scanner *scanner)
{
    variable_finder_free(self);
    uint32_t count = relex_scanner_rule_count(scanner);
    self->scanner = relex_scanner_retain(scanner);
    self->kinds = (const token_kind **)allocated(calloc(count, sizeof(token_kind *)));
    self->is_variable = allocated(calloc(count, 1));
    for (uint32_t i = 0; i < count; i++) {
        self->kinds[i] = kind_of_rule(list, relex_scanner_rule(scanner, i));
        self->is_variable[i] = self->kinds[i] != NULL;
    }
}

/* A bit for each variable one of up to 64 tokens. A branch on each would often be mispredicted. */
static uint64_t variables_among(const variable_finder *self, const uint32_t *rules, size_t count)
{
    uint64_t bits = 0;
#pragma GCC unroll 8
    for (size_t i = count; i-- > 0;)
        bits = 2 * bits + self->is_variable[rules[i]];
    return bits;
}

void find_variables(variable_finder *self, kind_list *list, const relex_batch *batch,
                    uint32_t first, uint32_t shift, buffer *found)
{
    if (relex_batch_scanner(batch) != self->scanner)
        adopt_scanner(self, list, relex_batch_scanner(batch));
    const token_columns tokens = columns_of(batch);
    const token_kind **kinds = self->kinds;
    variable_token *out = (void *)buffer_reserve(found, tokens.count * sizeof *out);
    for (size_t base = 0; base < tokens.count; base += 64) {
        size_t count = tokens.count - base < 64 ? tokens.count - base : 64;
        for (uint64_t bits = variables_among(self, tokens.rules + base, count); bits != 0;
             bits &= bits - 1) {
            size_t i = base + (size_t)__builtin_ctzll(bits);
            /* Blanks at a token's end stay text: so a record that takes in its newline ends its
             * line, and kinds for spaces and line ends need not be named. */
            uint32_t start = i > 0 ? tokens.ends[i - 1] : first;
            uint32_t end = tokens.ends[i];
            while (end > start && is_blank(tokens.text[end - 1]))
                end--;
            if (end > start)
                *out++ = (variable_token){start + shift, end + shift, kinds[tokens.rules[i]]};
        }
    }
    buffer_end_at(found, (const char *)out);
}

void variable_finder_free(variable_finder *self)
{
    relex_scanner_release(self->scanner);
    free((void *)self->kinds);
    free(self->is_variable);
    *self = (variable_finder){0};
}
