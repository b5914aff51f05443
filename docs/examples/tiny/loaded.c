/* A scanner that the library compiles at run time, from the spec named on the command line. */
#include "scanner.h"
#include "tiny.tab.h"

#include <relex/relex.h>
#include <stdio.h>
#include <stdlib.h>

static const struct {
    const char *kind;
    int token;
} tokens[] = {
    {"IF", IF},           {"ELSE", ELSE},     {"PRINT", PRINT},         {"NAME", NAME},
    {"INTEGER", INTEGER}, {"ASSIGN", ASSIGN}, {"PLUS", PLUS},           {"MINUS", MINUS},
    {"OPEN", OPEN},       {"CLOSE", CLOSE},   {"SEMICOLON", SEMICOLON},
};

static relex_scanner *scanner;
static relex_stream *stream;
static int *token_of_kind;

static bool compile(const char *path)
{
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    if (!diagnostics)
        return false;
    relex_status status = relex_compile_file(path, NULL, &scanner, diagnostics);
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
        fputs(relex_diagnostics_get(diagnostics, i)->rendered, stderr);
    relex_diagnostics_free(diagnostics);
    return status == RELEX_OK;
}

/* Kinds are matched to the parser's tokens by name, once. */
static bool map_kinds(void)
{
    uint32_t count = relex_scanner_kind_count(scanner);
    token_of_kind = calloc(count, sizeof *token_of_kind);
    if (!token_of_kind)
        return false;
    for (uint32_t kind = 0; kind < count; kind++)
        token_of_kind[kind] = YYUNDEF;
    for (size_t i = 0; i < sizeof tokens / sizeof tokens[0]; i++) {
        uint32_t kind = relex_scanner_find_kind(scanner, tokens[i].kind);
        if (kind != RELEX_NOT_FOUND)
            token_of_kind[kind] = tokens[i].token;
    }
    return true;
}

bool scanner_open(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s SPEC < PROGRAM\n", argv[0]);
        return false;
    }
    if (compile(argv[1]) && map_kinds() && relex_stream_new(scanner, &stream) == RELEX_OK)
        return true;
    fputs("cannot start the scanner\n", stderr);
    return false;
}

static void feed(void)
{
    static char chunk[BUFSIZ];
    size_t size = feof(stdin) ? 0 : fread(chunk, 1, sizeof chunk, stdin);
    if (size == 0 || relex_stream_feed(stream, chunk, size) != RELEX_OK)
        relex_stream_finish(stream);
}

int scanner_next(const char **text, size_t *size)
{
    relex_token token;
    relex_status status = relex_stream_next(stream, &token);
    for (; status == RELEX_NEED_INPUT; status = relex_stream_next(stream, &token))
        feed();
    if (status != RELEX_OK)
        return status == RELEX_END && !ferror(stdin) ? YYEOF : YYUNDEF;
    *text = token.text;
    *size = token.size;
    return token_of_kind[token.kind];
}

void scanner_close(void)
{
    free(token_of_kind);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
}
