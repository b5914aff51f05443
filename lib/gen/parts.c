/* The parts of a generated file that depend on the spec, and the small ones in full. */
#include "gen/generator.h"

#include <string.h>

/* The names that %option prefix changes. The variables are members in a reentrant scanner. */
static const char *const functions[] = {"yy_create_buffer",
                                        "yy_delete_buffer",
                                        "yy_flush_buffer",
                                        "yy_scan_buffer",
                                        "yy_scan_bytes",
                                        "yy_scan_string",
                                        "yy_switch_to_buffer",
                                        "yyalloc",
                                        "yyfree",
                                        "yyget_column",
                                        "yyget_debug",
                                        "yyget_extra",
                                        "yyget_in",
                                        "yyget_leng",
                                        "yyget_lineno",
                                        "yyget_lloc",
                                        "yyget_lval",
                                        "yyget_out",
                                        "yyget_text",
                                        "yylex",
                                        "yylex_destroy",
                                        "yylex_init",
                                        "yylex_init_extra",
                                        "yypop_buffer_state",
                                        "yypush_buffer_state",
                                        "yyrealloc",
                                        "yyrestart",
                                        "yyset_column",
                                        "yyset_debug",
                                        "yyset_extra",
                                        "yyset_in",
                                        "yyset_lineno",
                                        "yyset_lloc",
                                        "yyset_lval",
                                        "yyset_out",
                                        NULL};
static const char *const variables[] = {"yy_flex_debug", "yyin",   "yyleng", "yylineno",
                                        "yyout",         "yytext", NULL};
static const char *const header_only[] = {"yyHEADER_H", "yywrap", NULL};

static bool is_among(const char *const *names, const char *name, size_t size)
{
    for (; *names; names++)
        if (strncmp(*names, name, size) == 0 && (*names)[size] == '\0')
            return true;
    return false;
}

bool rx_gen_is_external(const rx_generator *gen, const char *name, size_t size)
{
    return is_among(functions, name, size) || is_among(header_only, name, size) ||
           (!gen->needs.reentrant && is_among(variables, name, size));
}

static void write_renames_of(rx_generator *gen, const char *const *names)
{
    for (; *names; names++)
        RX_WRITE(&gen->out, "#ifndef %s\n#define %s %s%s\n#endif\n", *names, *names,
                 gen->needs.prefix, *names + strlen("yy"));
}

static void write_renames(rx_generator *gen)
{
    if (strcmp(gen->needs.prefix, "yy") == 0)
        return;
    write_renames_of(gen, functions);
    if (!gen->needs.reentrant)
        write_renames_of(gen, variables);
    if (gen->needs.yywrap)
        write_renames_of(gen, (const char *const[]){"yywrap", NULL});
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
        RX_WRITE(&gen->out, "#define %.*s %s\n\n", (int)name_size, text,
                 text[name_size] ? text + name_size + 1 : "1");
    }
}

static void write_conditions(rx_generator *gen)
{
    const rx_spec *spec = &gen->grammar->spec;
    for (uint32_t i = 0; i < spec->condition_count; i++)
        RX_WRITE(&gen->out, "#define %s %u\n", spec->conditions[i].name, i);
}

static void write_rule_count(rx_generator *gen)
{
    RX_WRITE(&gen->out, "#define YY_NUM_RULES %u /* with the default rule */\n",
             rx_default_rule(gen));
    if (gen->grammar->spec.lex_compat)
        RX_WRITE(&gen->out, "#define YY_FLEX_LEX_COMPAT\n");
}

static void write_extra_type(rx_generator *gen)
{
    const rx_directive *type = rx_spec_directive(&gen->grammar->spec, "extra-type");
    if (type)
        RX_WRITE(&gen->out, "#undef YY_EXTRA_TYPE\n#define YY_EXTRA_TYPE %s\n\n", type->value);
}

static void write_states(rx_generator *gen)
{
    RX_WRITE(&gen->out, "%s", rx_text_string(&gen->direct.states));
}

static void write_matches(rx_generator *gen)
{
    RX_WRITE(&gen->out, "%s", rx_text_string(&gen->direct.matches));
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
