/* Writes the constant tables of a scanner. */
#include "gen/generator.h"
#include "gen/packing.h"

void rx_gen_write_classes(rx_generator *gen, const char *name, const rx_classes *classes)
{
    uint32_t values[256];
    for (unsigned byte = 0; byte < 256; byte++)
        values[byte] = classes->of[byte];
    rx_write_array(&gen->out, NULL, name, values, 256);
}

static void write_moves(rx_generator *gen)
{
    const rx_dfa *dfa = &gen->dfa;
    rx_packing packing;
    if (!rx_pack(&packing, dfa, &gen->arena)) {
        gen->out.text.failed = true;
        return;
    }
    rx_gen_write_classes(gen, "yy_class_of", &dfa->classes);
    rx_write_array(&gen->out, NULL, "yy_first_state", dfa->start, dfa->entry_count);
    rx_write_array(&gen->out, NULL, "yy_row", packing.row, dfa->state_count);
    rx_write_array(&gen->out, NULL, "yy_like", packing.like, dfa->state_count);
    rx_write_array(&gen->out, NULL, "yy_owner", packing.owner, packing.entry_count);
    rx_write_array(&gen->out, NULL, "yy_target", packing.target, packing.entry_count);
}

static void write_acceptance(rx_generator *gen)
{
    const rx_dfa *dfa = &gen->dfa;
    if (gen->needs.reject) {
        rx_write_array(&gen->out, NULL, "yy_rules_from", dfa->rules_from, dfa->state_count + 1);
        rx_write_array(&gen->out, NULL, "yy_rules", dfa->rules, dfa->rules_from[dfa->state_count]);
    } else {
        rx_write_array(&gen->out, NULL, "yy_accepts", dfa->accept, dfa->state_count);
    }
}

/* Set n is bit n % 8 of the 256 bytes from yy_sets[n / 8 * 256]. */
static void write_sets(rx_generator *gen)
{
    size_t size = (gen->direct.sets.count + 7) / 8 * 256;
    uint32_t *bits = size > 0 ? rx_gen_alloc(gen, size, sizeof *bits) : NULL;
    if (!bits)
        return;
    for (size_t set = 0; set < gen->direct.sets.count; set++)
        for (unsigned byte = 0; byte < 256; byte++)
            if (rx_byteset_has(&gen->direct.sets.items[set], byte))
                bits[set / 8 * 256 + byte] |= 1U << set % 8;
    rx_write_array(&gen->out, NULL, "yy_sets", bits, size);
}

static void write_rule_lines(rx_generator *gen)
{
    const rx_spec *spec = &gen->grammar->spec;
    uint32_t *lines = rx_gen_alloc(gen, spec->rule_count + 1, sizeof *lines);
    if (!lines)
        return;
    for (uint32_t rule = 1; rule <= spec->rule_count; rule++)
        lines[rule] = rx_span_line(spec->rules[rule - 1].pattern);
    rx_write_array(&gen->out, NULL, "yy_rule_linenum", lines, spec->rule_count + 1);
}

static void write_newline_rules(rx_generator *gen)
{
    uint32_t count = rx_default_rule(gen) + 1;
    uint32_t *flags = rx_gen_alloc(gen, count, sizeof *flags);
    if (!flags)
        return;
    for (uint32_t rule = 1; rule < count; rule++)
        flags[rule] = rx_may_hold_newline(gen->grammar, rule);
    rx_write_array(&gen->out, NULL, "yy_rule_can_match_eol", flags, count);
}

void rx_gen_write_tables(rx_generator *gen)
{
    rx_write(&gen->out, "/* ---- The automaton: %u states, %u classes of bytes ---- */\n\n",
             gen->dfa.state_count - 1, gen->dfa.classes.count);
    write_moves(gen);
    write_acceptance(gen);
    write_sets(gen);
    if (gen->needs.lineno)
        write_newline_rules(gen);
    if (gen->needs.debug)
        write_rule_lines(gen);
}
