/* Embedding relex: compile a spec, feed it standard input chunk by chunk, and print the tokens. */
#include <relex/relex.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char spec[] = "%%\n"
                           "[0-9]+(\\.[0-9]+){3}   return IP;\n"
                           "[0-9]+                 return NUMBER;\n"
                           "[A-Za-z]+              return WORD;\n"
                           "[ \\t\\r\\n]+\n";

static relex_scanner *compile(void)
{
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_scanner *scanner = NULL;
    relex_compile(spec, strlen(spec), "embed.l", NULL, &scanner, diagnostics);
    for (size_t i = 0; diagnostics && i < relex_diagnostics_count(diagnostics); i++)
        (void)fputs(relex_diagnostics_get(diagnostics, i)->rendered, stderr);
    relex_diagnostics_free(diagnostics);
    return scanner;
}

static void print_batch(const relex_batch *batch)
{
    for (size_t i = 0; i < relex_batch_count(batch); i++) {
        relex_token token = relex_batch_token(batch, i);
        printf("%" PRIu64 " %s %.*s\n", token.offset, token.kind_name, (int)token.size, token.text);
    }
}

static relex_status scan(relex_stream *stream, FILE *file)
{
    char chunk[1 << 16];
    for (;;) {
        const relex_batch *batch = NULL;
        relex_status status = relex_stream_next_batch(stream, &batch);
        if (status == RELEX_OK) {
            print_batch(batch);
        } else if (status == RELEX_NEED_INPUT) {
            /* A token may cross chunks: the stream keeps what it still needs of the last one. */
            relex_stream_feed(stream, chunk, fread(chunk, 1, sizeof chunk, file));
            if (ferror(file))
                return RELEX_ERROR_IO;
            if (feof(file))
                relex_stream_finish(stream);
        } else {
            return status;
        }
    }
}

int main(void)
{
    relex_scanner *scanner = compile();
    relex_stream *stream = NULL;
    relex_status status = scanner ? relex_stream_new(scanner, &stream) : RELEX_ERROR_SPEC;
    if (status == RELEX_OK)
        status = scan(stream, stdin);
    if (status != RELEX_END)
        (void)fprintf(stderr, "embed: %s\n", relex_status_text(status));
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    return status != RELEX_END;
}
