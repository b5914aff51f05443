/* relex-idle SPEC FILE: prints the bytes of heap that a stream keeps after it has scanned FILE, as
 * a mean over many streams that all stay open. The scanner's own buffers are made beforehand. */
#include "engine.h"
#include "output.h"

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STREAMS = 20, ALL_STREAMS = 2 * STREAMS };

static size_t heap_in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static bool open_and_scan(const relex_scanner *scanner, const input *input, relex_stream **stream)
{
    return relex_stream_new(scanner, stream) == RELEX_OK &&
           relex_stream_set(*stream, RELEX_SETTING_POSITIONS, 1) == RELEX_OK &&
           relex_stream_feed(*stream, input->text, input->size) == RELEX_OK &&
           relex_stream_drain(*stream, 1, NULL, NULL, NULL) == RELEX_NEED_INPUT &&
           relex_stream_feed(*stream, "\nshort\n", 7) == RELEX_OK &&
           relex_stream_drain(*stream, 1, NULL, NULL, NULL) == RELEX_NEED_INPUT;
}

static bool measure(const relex_scanner *scanner, const input *input)
{
    relex_stream *streams[ALL_STREAMS] = {NULL};
    size_t before = 0;
    bool fine = true;
    for (size_t i = 0; fine && i < ALL_STREAMS; i++) {
        before = i == STREAMS ? heap_in_use() : before;
        fine = open_and_scan(scanner, input, &streams[i]);
    }
    if (fine)
        printf("%zu\n", (heap_in_use() - before) / STREAMS);
    for (size_t i = 0; i < ALL_STREAMS; i++)
        relex_stream_free(streams[i]);
    return fine;
}

int main(int argc, char **argv)
{
    input input = {0};
    if (argc != 3 || !input_read(&input, argv[2])) {
        complain(argc == 3 ? argv[2] : "usage", argc == 3 ? strerror(errno) : "SPEC FILE");
        return EXIT_TROUBLE;
    }
    relex_options *options = NULL;
    relex_scanner *scanner = NULL;
    bool fine = engine_options(engine_find("table"), NULL, &options) == RELEX_OK &&
                rules_compile(&(rules){.name = argv[1]}, options, &scanner, NULL) == RELEX_OK &&
                measure(scanner, &input);
    if (!fine)
        complain(argv[1], "could not be compiled and run");
    relex_scanner_release(scanner);
    relex_options_free(options);
    free(input.text);
    return fine ? EXIT_SUCCESS : EXIT_TROUBLE;
}
