#include "logs/records/layouts.h"

#include "logs/records/reader.h"

const char *const rx_unmatched_names[RX_EXPLAINED_FIELDS] = {"text", "closest", "reached",
                                                             "failed_at"};

bool rx_is_scanner_of_patterns(const relex_scanner *scanner)
{
    bool starts = false;
    return relex_scanner_starts_record(scanner, "", 0, &starts) != RELEX_ERROR_USAGE;
}

rx_type rx_type_of_field(relex_field_type type)
{
    switch (type) {
    case RELEX_FIELD_INT: return RX_INT;
    case RELEX_FIELD_FLOAT: return RX_FLOAT;
    case RELEX_FIELD_BOOLEAN: return RX_BOOLEAN;
    case RELEX_FIELD_TIME: return RX_TIME;
    case RELEX_FIELD_JSON: return RX_JSON;
    default: return RX_STRING;
    }
}

rx_name rx_arena_copy_name(rx_arena *arena, const char *text, size_t size)
{
    char *copy = rx_arena_alloc(arena, size + RX_VALUE_SLACK, 1);
    if (copy && size > 0)
        memcpy(copy, text, size);
    return (rx_name){copy, size};
}

void rx_layouts_clear(rx_layouts *self)
{
    for (rx_layout_set *set = self->sets; set; set = set->next)
        relex_scanner_release(set->scanner);
    rx_arena_free(&self->arena);
    *self = (rx_layouts){self->explains, self->keeps_skipped, .screen = self->screen};
}

rx_layout_set *rx_layouts_of(rx_layouts *self, const relex_scanner *scanner, rx_name prefix)
{
    for (rx_layout_set *set = self->sets; set; set = set->next) {
        if (set->prefix.text == prefix.text && set->scanner == scanner)
            return set;
        self->has_old_sets |= set->prefix.text == prefix.text;
    }
    rx_layout_set *set = RX_NEW(&self->arena, rx_layout_set, 1);
    rx_layout *by_rule = RX_NEW(&self->arena, rx_layout, relex_scanner_rule_count(scanner));
    if (!set || !by_rule)
        return NULL;
    *set = (rx_layout_set){self->sets,
                           relex_scanner_retain(scanner),
                           prefix,
                           by_rule,
                           self,
                           rx_is_scanner_of_patterns(scanner),
                           rx_survey_captures(scanner).has_w3c,
                           relex_scanner_reads_lines(scanner)};
    return self->sets = set;
}

static relex_field field_of(const rx_layout *layout, uint32_t number)
{
    return layout->is_unmatched ? rx_named_field(rx_unmatched_names[number], NULL, 0)
                                : *relex_scanner_capture(layout->scanner, layout->rule, number);
}

static bool list_fields(rx_layout *layout)
{
    size_t count = layout->count;
    uint32_t *types = RX_NEW(layout->arena, uint32_t, 2 * count + 1);
    rx_name *names = RX_NEW(layout->arena, rx_name, 2 * count + 1);
    rx_text path = {0};
    bool fits = types && names;
    for (uint32_t i = 0; fits && i < count; i++) {
        relex_field field = field_of(layout, i);
        types[i] = rx_type_of_field(field.type);
        if (!rx_type_is_quoted(types[i]))
            types[count + layout->typed_count++] = i;
        layout->has_open_names |=
            !layout->is_unmatched && rx_capture_has_open_names(layout->scanner, layout->rule, i);
        rx_text_truncate(&path, 0);
        rx_text_append_dotted(&path, (rx_name){field.name, field.name_size});
        names[i] = rx_arena_copy_name(layout->arena, field.name, field.name_size);
        names[count + i] = rx_arena_copy_name(layout->arena, path.data, path.size);
        fits = names[i].text && names[count + i].text && !path.failed;
    }
    rx_text_free(&path);
    if (fits) {
        layout->types = types;
        layout->typed = types + count;
        layout->names = names;
        layout->paths = names + count;
    }
    return fits;
}

/* A name that comes twice is left to the filter, and so is a time, which may yet be converted. */
static uint32_t find_screened(const rx_layout *layout, rx_name path)
{
    uint32_t found = RELEX_NOT_FOUND;
    if (path.size == 0 || layout->decodes || layout->is_skipped)
        return found;
    for (uint32_t i = 0; i < layout->count; i++) {
        if (!rx_name_equals(layout->paths[i], path.text, path.size))
            continue;
        if (found != RELEX_NOT_FOUND || layout->types[i] == RX_TIME)
            return RELEX_NOT_FOUND;
        found = i;
    }
    return found;
}

rx_layout *rx_layout_prepare(rx_layout_set *set, uint32_t rule)
{
    const relex_rule *facts = relex_scanner_rule(set->scanner, rule);
    rx_layouts *owner = set->owner;
    rx_name kind = rx_arena_copy_name(&owner->arena, facts->kind_name, strlen(facts->kind_name));
    rx_layout *layout = &set->by_rule[rule];
    *layout = (rx_layout){.count = facts->capture_count,
                          .is_unmatched = facts->kind == 0,
                          .is_skipped = facts->skipped && !owner->keeps_skipped,
                          .is_pattern = set->of_patterns,
                          .decodes = facts->decodes,
                          .has_paths = true,
                          .arena = &owner->arena,
                          .kind = {{kind.text}, (uint32_t)kind.size, RX_STRING},
                          .prefix = set->prefix,
                          .scanner = set->scanner,
                          .rule = rule};
    if (layout->is_unmatched)
        layout->count = owner->explains && set->of_patterns ? RX_EXPLAINED_FIELDS : 1;
    if (!kind.text || !list_fields(layout))
        return NULL;
    layout->decodes |= layout->has_open_names;
    layout->screened = find_screened(layout, owner->screen.path);
    layout->gathers = facts->is_grok || layout->has_open_names;
    return layout;
}
