/* Counts the tokens of the logs in an archive through the JIT. It is C, and C++ too. */
#include <relex/logs.h>
#include <stdio.h>

static bool count_tokens(void *count, unsigned worker, const relex_batch *batch)
{
    (void)worker;
    *(size_t *)count += relex_batch_count(batch);
    return true;
}

int main(void)
{
    const relex_bundled *spec = relex_bundled_find("log");
    relex_options *options = relex_options_new();
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    relex_reader *reader = NULL; /* on a regular file, which never pauses */
    if (!spec || !options || relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT) ||
        relex_compile(spec->text, spec->size, spec->name, options, &scanner, NULL) ||
        relex_stream_new(scanner, &stream) || relex_reader_new(0, &reader))
        return 1;

    size_t count = 0;
    const relex_file *file;
    for (relex_status status; (status = relex_reader_next(reader, &file)) != RELEX_END;) {
        relex_stream_reset(stream);
        while (status == RELEX_OK)
            status = relex_reader_scan(reader, stream, 2, NULL, count_tokens, &count);
        if (status < 0)
            fprintf(stderr, "%s\n", relex_reader_error(reader));
    }
    printf("%zu\n", count);

    relex_reader_free(reader);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_options_free(options);
    return 0;
}
