#include "gen/names.h"

#include "spec/ascii.h"

#include <string.h>
#include <strings.h>

/* clang-format off */

/* What %option prefix renames: in every scanner, in a reentrant one, and in one that is not. */
static const char *const functions[] = {
    "yy_create_buffer", "yy_delete_buffer", "yy_flush_buffer", "yy_init_buffer",
    "yy_load_buffer_state", "yy_scan_buffer", "yy_scan_bytes", "yy_scan_string",
    "yy_switch_to_buffer", "yyalloc", "yyensure_buffer_stack", "yyfree", "yyget_debug",
    "yyget_extra", "yyget_in", "yyget_leng", "yyget_lineno", "yyget_out", "yyget_text", "yylex",
    "yylex_destroy", "yylex_init", "yylex_init_extra", "yypop_buffer_state",
    "yypush_buffer_state", "yyrealloc", "yyrestart", "yyset_debug", "yyset_extra", "yyset_in",
    "yyset_lineno", "yyset_out", "yywrap", NULL,
};
static const char *const reentrant_functions[] = {
    "yyget_column", "yyget_lloc", "yyget_lval", "yyset_column", "yyset_lloc", "yyset_lval", NULL,
};
static const char *const variables[] = {
    "yy_flex_debug", "yyin", "yyleng", "yylineno", "yyout", "yytext", NULL,
};
static const char *const header_guards[] = {"yyHEADER_H", "yyIN_HEADER", NULL};

/* The other names of flex that start with yy_ or YY_, and that a scanner defines or heeds. */
static const char *const shared[] = {
    "YY_AT_BOL", "YY_BREAK", "YY_BUFFER_EOF_PENDING", "YY_BUFFER_NEW", "YY_BUFFER_NORMAL",
    "YY_BUFFER_STATE", "YY_BUF_SIZE", "YY_CHAR", "YY_CURRENT_BUFFER", "YY_CURRENT_BUFFER_LVALUE",
    "YY_DECL", "YY_DO_BEFORE_ACTION", "YY_END_OF_BUFFER",
    "YY_END_OF_BUFFER_CHAR", "YY_EXIT_FAILURE", "YY_EXTRA_TYPE", "YY_FATAL_ERROR",
    "YY_FLEX_LEX_COMPAT", "YY_FLEX_MAJOR_VERSION", "YY_FLEX_MINOR_VERSION",
    "YY_FLEX_SUBMINOR_VERSION", "YY_FLUSH_BUFFER", "YY_HEADER_EXPORT_START_CONDITIONS",
    "YY_INPUT", "YY_INT_ALIGNED", "YY_LESS_LINENO", "YY_LINENO_REWIND_TO", "YY_MORE_ADJ",
    "YY_NEW_FILE", "YY_NO_INPUT", "YY_NO_UNISTD_H", "YY_NO_UNPUT", "YY_NULL", "YY_NUM_RULES",
    "YY_READ_BUF_SIZE", "YY_RESTORE_YY_MORE_OFFSET", "YY_RULE_SETUP", "YY_SC_TO_UI",
    "YY_SKIP_YYWRAP", "YY_START", "YY_START_STACK_INCR", "YY_STATE_EOF", "YY_STDINIT",
    "YY_STRUCT_YY_BUFFER_STATE", "YY_TYPEDEF_YY_BUFFER_STATE", "YY_TYPEDEF_YY_SCANNER_T",
    "YY_TYPEDEF_YY_SIZE_T", "YY_USER_ACTION", "YY_USER_INIT",
    "yy_act", "yy_at_bol", "yy_bp", "yy_bs_column", "yy_bs_lineno", "yy_buf_pos", "yy_buf_size",
    "yy_buffer_stack", "yy_buffer_stack_max", "yy_buffer_stack_top", "yy_buffer_state",
    "yy_buffer_status", "yy_c_buf_p", "yy_ch_buf", "yy_cp", "yy_did_buffer_switch_on_eof",
    "yy_fatal_error", "yy_fill_buffer", "yy_flex_debug_r", "yy_hold_char", "yy_init",
    "yy_init_globals", "yy_input_file", "yy_is_interactive", "yy_is_our_buffer", "yy_n_chars",
    "yy_new_buffer", "yy_pop_state", "yy_push_state", "yy_rule_can_match_eol",
    "yy_rule_linenum", "yy_set_bol",
    "yy_set_interactive", "yy_size_t", "yy_start", "yy_start_stack", "yy_start_stack_depth",
    "yy_start_stack_ptr", "yy_state_type", "yy_top_state",
    "YY_RELEX_SCANNER" /* the one that relex adds */, NULL,
};

/* clang-format on */

static const char *const shared_without_array[] = {"yy_more_flag", "yy_more_len", NULL};

static bool is_among(const char *const *list, const char *word, size_t size)
{
    for (; *list; list++)
        if (strncmp(*list, word, size) == 0 && (*list)[size] == '\0')
            return true;
    return false;
}

static const char *const *further_exports(const rx_needs *needs)
{
    return needs->reentrant ? reentrant_functions : variables;
}

static bool takes_prefix(const rx_needs *needs, const char *word, size_t size)
{
    return is_among(functions, word, size) || is_among(further_exports(needs), word, size) ||
           is_among(header_guards, word, size);
}

static bool is_private(const rx_needs *needs, const char *word, size_t size)
{
    return (strncmp(word, "yy_", 3) == 0 || strncmp(word, "YY_", 3) == 0) &&
           !is_among(shared, word, size) && !is_among(functions, word, size) &&
           !is_among(variables, word, size) &&
           !(!needs->array && is_among(shared_without_array, word, size));
}

rx_names rx_names_choose(const rx_needs *needs, const rx_source *spec, bool is_header)
{
    rx_names names = {.needs = needs, .is_header = is_header};
    for (uint32_t at = 0; at + strlen("yyrx") < spec->size; at++) {
        if (strncasecmp(spec->text + at, "yyrx", strlen("yyrx")) != 0)
            continue;
        uint32_t taken = 0;
        for (uint32_t i = at + 4; i < spec->size && i < at + 12 && rx_is_digit(spec->text[i]); i++)
            taken = 10 * taken + (uint32_t)(spec->text[i] - '0');
        names.tag = RX_MAX(names.tag, taken + 1);
    }
    return names;
}

static void spell_word(const rx_names *names, const char *word, size_t size, rx_text *out)
{
    const size_t yy = strlen("yy");
    if (size > yy && is_private(names->needs, word, size))
        rx_text_printf(out, "%s%.0u%.*s", *word == 'y' ? "yyrx" : "YYRX", names->tag,
                       (int)(size - yy), word + yy);
    else if (names->is_header && takes_prefix(names->needs, word, size))
        rx_text_printf(out, "%s%.*s", names->needs->prefix, (int)(size - yy), word + yy);
    else
        rx_text_append(out, word, size);
}

void rx_names_spell(const rx_names *names, const char *code, size_t size, rx_text *out)
{
    for (const char *end = code + size, *next = NULL; code < end; code = next) {
        next = code + 1;
        while (next < end && rx_is_word(*next) == rx_is_word(*code))
            next++;
        spell_word(names, code, (size_t)(next - code), out);
    }
}

static void define_prefix_of(const char *const *list, const char *prefix, rx_text *out)
{
    for (; *list; list++)
        rx_text_printf(out, "#ifndef %s\n#define %s %s%s\n#endif\n", *list, *list, prefix,
                       *list + strlen("yy"));
}

void rx_names_define_prefix(const rx_names *names, rx_text *out)
{
    if (strcmp(names->needs->prefix, "yy") == 0)
        return;
    define_prefix_of(functions, names->needs->prefix, out);
    define_prefix_of(further_exports(names->needs), names->needs->prefix, out);
}
