/* Expands the skeleton. It is C, of which this much is settled here and not by the compiler:
 *
 *   // ...                       a line for readers of the skeleton only
 *   #if YY_HAS(name)             also with !, and with #else: see rx_needs_has
 *   #include "file"              another file of the skeleton
 *   #include YY_GENERATED(name)  text that depends on the spec: see parts.c
 *   YY_PARAM, YY_ARG             a reentrant scanner's handle, as the only parameter or argument
 *   YY_AND_PARAM, YY_AND_ARG     the same after others
 *   YY_LEX_PARAMS                the parameters of yylex
 *
 * So a scanner holds only the code that it needs, and a header leaves no such macro behind. */
#include "gen/generator.h"
#include "spec/ascii.h"

#include <string.h>

enum { MAX_NAME = 32 };

static const struct {
    const char *name, *text;
} files[] = {
#include "gen/skeleton.inc"
};

/* The #ifs that are open, as stacks of bits with the innermost lowest. */
typedef struct nesting {
    uint32_t ours;    /* it tests YY_HAS */
    uint32_t skipped; /* its present branch is left out */
} nesting;

static bool starts_with(const char *line, const char *start)
{
    return strncmp(line, start, strlen(start)) == 0;
}

/* If the line starts with `start`, copies the name that follows. */
static bool read_name(const char *line, const char *start, char name[MAX_NAME])
{
    if (!starts_with(line, start))
        return false;
    line += strlen(start);
    size_t size = RX_MIN(strcspn(line, ")\"\n"), MAX_NAME - 1);
    memcpy(name, line, size);
    name[size] = '\0';
    return true;
}

/* Returns true if the line was one of our conditionals. */
static bool track_conditional(const rx_generator *gen, nesting *open, const char *line)
{
    bool ours = open->ours & 1;
    if (starts_with(line, "#if")) {
        char name[MAX_NAME];
        bool negated = read_name(line, "#if !YY_HAS(", name);
        ours = negated || read_name(line, "#if YY_HAS(", name);
        bool skipped = ours && rx_needs_has(&gen->needs, &gen->grammar->spec, name) == negated;
        *open = (nesting){open->ours << 1 | ours, open->skipped << 1 | skipped};
    } else if (starts_with(line, "#else")) {
        open->skipped ^= ours;
    } else if (starts_with(line, "#endif")) {
        *open = (nesting){open->ours >> 1, open->skipped >> 1};
    } else {
        return false;
    }
    return ours;
}

static const char *lex_parameters(const rx_needs *needs)
{
#define VALUE "YYSTYPE *yylval_param"
#define PLACE ", YYLTYPE *yylloc_param"
#define HANDLE "yyscan_t yyscanner"
    if (needs->locations)
        return needs->reentrant ? VALUE PLACE ", " HANDLE : VALUE PLACE;
    if (needs->bridge)
        return needs->reentrant ? VALUE ", " HANDLE : VALUE;
    return needs->reentrant ? HANDLE : "void";
}

/* What replaces a word of the skeleton, or NULL if it stands for itself. */
static const char *replacement(const rx_needs *needs, const char *word, size_t size)
{
    const struct {
        const char *word, *plain, *reentrant;
    } words[] = {
        {"YY_PARAM", "void", HANDLE},
        {"YY_ARG", "", "yyscanner"},
        {"YY_AND_PARAM", "", ", " HANDLE},
        {"YY_AND_ARG", "", ", yyscanner"},
        {"YY_LEX_PARAMS", lex_parameters(needs), lex_parameters(needs)},
    };
    for (size_t i = 0; i < RX_COUNT_OF(words); i++)
        if (strlen(words[i].word) == size && memcmp(words[i].word, word, size) == 0)
            return needs->reentrant ? words[i].reentrant : words[i].plain;
    return NULL;
}

static void write_line(rx_generator *gen, const char *at, const char *end)
{
    rx_text *out = rx_verbatim(&gen->out);
    while (at < end) {
        at += starts_with(at, " YY_AND_");
        size_t size = 1;
        while (rx_is_word(*at) && rx_is_word(at[size]))
            size++;
        const char *other = *at == 'Y' ? replacement(&gen->needs, at, size) : NULL;
        if (other)
            rx_text_append(out, other, strlen(other));
        else
            rx_names_spell(&gen->out.names, at, size, out);
        at += size;
    }
}

static void expand_text(rx_generator *gen, const char *text)
{
    nesting open = {0};
    for (const char *line = text, *end = NULL; *line; line = end) {
        end = line + strcspn(line, "\n");
        end += *end == '\n';
        if (track_conditional(gen, &open, line) || open.skipped ||
            starts_with(line + strspn(line, " "), "//"))
            continue;
        char name[MAX_NAME];
        if (read_name(line, "#include \"", name)) {
            rx_gen_expand(gen, name);
            rx_write(&gen->out, "\n");
        } else if (read_name(line, "#include YY_GENERATED(", name)) {
            rx_gen_write_part(gen, name);
        } else {
            write_line(gen, line, end);
        }
    }
}

void rx_gen_expand(rx_generator *gen, const char *file_name)
{
    for (size_t i = 0; i < RX_COUNT_OF(files); i++)
        if (strcmp(files[i].name, file_name) == 0)
            expand_text(gen, files[i].text);
}
