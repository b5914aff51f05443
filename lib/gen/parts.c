/* The parts of a generated file that depend on the spec, and the small ones in full. */
#include "gen/generator.h"

#include <string.h>

static void write_renames(rx_generator *gen)
{
    rx_names_define_prefix(&gen->out.names, rx_verbatim(&gen->out));
}

static void write_no_wrap(rx_generator *gen)
{
    rx_text_printf(rx_verbatim(&gen->out), "#define %swrap(%s) 1\n", gen->needs.prefix,
                   gen->needs.reentrant ? "yyscanner" : "");
}

/* The macros of the -D flag. */
static void write_defines(rx_generator *gen)
{
    const rx_spec *spec = &gen->grammar->spec;
    for (uint32_t i = 0; i < spec->directive_count; i++) {
        if (strcmp(spec->directives[i].name, "define") != 0)
            continue;
        const char *text = spec->directives[i].value;
        size_t name_size = strcspn(text, "=");
        rx_text_printf(rx_verbatim(&gen->out), "#define %.*s %s\n\n", (int)name_size, text,
                       text[name_size] ? text + name_size + 1 : "1");
    }
}

static void write_conditions(rx_generator *gen)
{
    const rx_spec *spec = &gen->grammar->spec;
    for (uint32_t i = 0; i < spec->condition_count; i++)
        rx_text_printf(rx_verbatim(&gen->out), "#define %s %u\n", spec->conditions[i].name, i);
}

static void write_rule_count(rx_generator *gen)
{
    rx_write(&gen->out, "#define YY_NUM_RULES %u /* with the default rule */\n",
             rx_default_rule(gen));
    if (gen->grammar->spec.lex_compat)
        rx_write(&gen->out, "#define YY_FLEX_LEX_COMPAT\n");
}

static void write_extra_type(rx_generator *gen)
{
    const rx_directive *type = rx_spec_directive(&gen->grammar->spec, "extra-type");
    if (type)
        rx_text_printf(rx_verbatim(&gen->out), "#undef YY_EXTRA_TYPE\n#define YY_EXTRA_TYPE %s\n\n",
                       type->value);
}

static void write_states(rx_generator *gen)
{
    rx_write(&gen->out, "%s", rx_text_string(&gen->direct.states));
}

static void write_matches(rx_generator *gen)
{
    rx_write(&gen->out, "%s", rx_text_string(&gen->direct.matches));
}

static void write_code(rx_generator *gen, rx_code_place place)
{
    const rx_spec *spec = &gen->grammar->spec;
    for (uint32_t i = 0; i < spec->code_count; i++)
        if (spec->code[i].place == place)
            rx_write_code(&gen->out, spec->code[i].text);
}

void rx_gen_write_part(rx_generator *gen, const char *name)
{
    static const struct {
        const char *name;
        void (*write)(rx_generator *gen); /* NULL for the spec's own code at `place` */
        rx_code_place place;
    } parts[] = {
        {"top_code", .place = RX_CODE_TOP},
        {"definitions_code", .place = RX_CODE_DEFINITIONS},
        {"entry_code", .place = RX_CODE_ENTRY},
        {"user_code", .place = RX_CODE_USER},
        {"defines", .write = write_defines},
        {"renames", .write = write_renames},
        {"no_wrap", .write = write_no_wrap},
        {"rule_count", .write = write_rule_count},
        {"conditions", .write = write_conditions},
        {"extra_type", .write = write_extra_type},
        {"tables", .write = rx_gen_write_tables},
        {"splits", .write = rx_gen_write_splits},
        {"token_lengths", .write = rx_gen_write_token_lengths},
        {"states", .write = write_states},
        {"matches", .write = write_matches},
        {"actions", .write = rx_gen_write_actions},
    };
    for (size_t i = 0; i < RX_COUNT_OF(parts); i++) {
        if (strcmp(parts[i].name, name) != 0)
            continue;
        if (parts[i].write)
            parts[i].write(gen);
        else
            write_code(gen, parts[i].place);
    }
}
