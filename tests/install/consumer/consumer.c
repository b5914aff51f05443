/* Counts the tokens of a log through the JIT. It is C, and C++ too. */
#include <relex/relex.h>
#include <stdio.h>

int main(void)
{
    const relex_bundled *spec = relex_bundled_find("log");
    relex_options *options = relex_options_new();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    if (!spec || !options || relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT) ||
        relex_compile(spec->text, spec->size, spec->name, options, &scanner, diagnostics) ||
        relex_stream_new(scanner, &stream)) {
        for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
            fputs(relex_diagnostics_get(diagnostics, i)->rendered, stderr);
        return 1;
    }

    static char log[1 << 20];
    relex_stream_feed(stream, log, fread(log, 1, sizeof log, stdin));
    relex_stream_finish(stream);
    size_t count = 0;
    for (const relex_batch *batch; relex_stream_next_batch(stream, &batch) == RELEX_OK;)
        count += relex_batch_count(batch);
    printf("%zu\n", count);

    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
    return 0;
}
