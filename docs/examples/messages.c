/* Parses each line of standard input by a grok pattern, and prints the JSON that
 * `relex parse --time rfc3339 --name NAME --grok PATTERN` would. A line "!PATTERN" swaps in a new
 * pattern, as a daemon might on any thread when its configuration changes. */
#include <relex/logs.h>
#include <stdio.h>
#include <string.h>

static relex_scanner *compile(const char *name, const char *grok)
{
    relex_diagnostics *errors = relex_diagnostics_new();
    relex_scanner *scanner = NULL;
    relex_pattern pattern = {RELEX_DIALECT_GROK, grok, name};
    relex_compile_patterns(&pattern, 1, NULL, NULL, &scanner, errors);
    for (size_t i = 0; i < relex_diagnostics_count(errors); i++)
        (void)fputs(relex_diagnostics_get(errors, i)->rendered, stderr);
    relex_diagnostics_free(errors);
    return scanner;
}

static bool print(void *file, const char *text, size_t size)
{
    return fwrite(text, 1, size, file) == size;
}

int main(int argc, char **argv)
{
    relex_scanner *scanner = argc == 3 ? compile(argv[1], argv[2]) : NULL;
    relex_parser_options *options = relex_parser_options_new(NULL);
    relex_slot *slot = NULL;
    relex_stream *stream = NULL;
    relex_parser *parser = NULL;
    bool ok = scanner && relex_slot_new(scanner, &slot) == RELEX_OK &&
              relex_stream_new_on_slot(slot, &stream) == RELEX_OK &&
              relex_parser_options_set_text(options, RELEX_PARSER_TIME, "rfc3339") == RELEX_OK &&
              relex_parser_new(options, scanner, print, stdout, &parser, NULL) == RELEX_OK;

    for (char line[4096]; ok && fgets(line, sizeof line, stdin);) {
        line[strcspn(line, "\n")] = '\0';
        if (line[0] == '!') {
            relex_scanner_release(scanner);
            scanner = compile(argv[1], line + 1);
            relex_slot_publish(slot, scanner); /* If it did not compile, the old one stays. */
        } else {
            ok = relex_parser_message(parser, stream, line, strlen(line)) == RELEX_OK;
        }
    }

    relex_parser_free(parser);
    relex_stream_free(stream);
    relex_slot_release(slot);
    relex_parser_options_free(options);
    relex_scanner_release(scanner);
    return ok ? 0 : 1;
}
