/* A spec whose third section is its input. Back ends, kernels, chunkings and thread counts must
 * all agree with the lazy back end on one buffer. */
#include "harness/transcript.h"
#include "harness/variants.h"
#include "target.h"

#include <string.h>

static const char separator[] = "%%\n";

/* What follows the second separator, or NULL. */
static const char *third_section(const char *text, const char *end)
{
    for (int i = 0; text && i < 2; i++) {
        text = memmem(text, (size_t)(end - text), separator, strlen(separator));
        text = text ? text + strlen(separator) : NULL;
    }
    return text;
}

/* Replaying does all that fuzzing can afford only now and then. */
static bool now_and_then(test_random *random, size_t odds)
{
    return test_random_one_in(random, odds) || REPLAYING;
}

/* The text, and then random stretches of it, which keeps lanes from running in step. */
static test_bytes grown_input(const char *text, size_t size, size_t least, test_random *random)
{
    test_bytes input = {0};
    test_bytes_append(&input, text, size);
    while (size > 0 && input.size < least) {
        size_t from = test_random_below(random, size);
        test_bytes_append(&input, text + from, 1 + test_random_below(random, size - from));
    }
    return input;
}

static void compare(const relex_scanner *reference, const relex_scanner *scanner, const char *name,
                    test_bytes input, scan_setup setup, const feeding ways[2])
{
    transcript expected = transcript_of(reference, input, setup, (feeding){0});
    char *difference = find_difference(&expected, scanner, input, setup, ways, 2);
    if (difference)
        test_die("[%s] %s", name, difference);
    transcript_free(&expected);
}

static void compare_all(const relex_scanner *reference, const relex_scanner *scanner,
                        const char *name, const char *text, size_t size, test_random *random)
{
    static const struct {
        size_t odds, bytes;
        feeding ways[2];
    } scales[] = {
        {1, 0, {{.positions = true}, {.chunk = 3, .seed = 1, .positions = true}}},
        {8, 40000, {{.by_token = true}, {.chunk = 30000, .seed = 1, .positions = true}}},
        {400, 600000, {{.threads = 2, .positions = true}, {.threads = 3}}},
    };
    scan_setup setup = {.max_stack_depth = 200};
    if (test_random_one_in(random, 4))
        setup.max_token_bytes = 1 + test_random_below(random, 20);
    for (size_t i = 0; i < TEST_COUNT_OF(scales); i++) {
        if (!now_and_then(random, scales[i].odds))
            continue;
        test_bytes input = grown_input(text, size, scales[i].bytes, random);
        compare(reference, scanner, name, input, setup, scales[i].ways);
        test_bytes_free(&input);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *spec = (const char *)data;
    const char *text = third_section(spec, spec + size);
    if (!text)
        return 0;
    size_t spec_size = (size_t)(text - spec);
    test_random random = {0};
    for (size_t i = 0; i < size; i++)
        random.state = random.state * 257 + data[i];

    relex_options *options = tight_limits();
    relex_scanner *reference = NULL;
    EACH_VARIANT(way)
    {
        if (reference && !now_and_then(&random, way->backend == RELEX_BACKEND_JIT ? 400 : 3))
            continue;
        relex_scanner *scanner = NULL;
        variant_apply(way, options);
        if (relex_compile(spec, spec_size, "fuzz.l", options, &scanner, NULL) != RELEX_OK)
            break;
        reference = reference ? reference : relex_scanner_retain(scanner);
        compare_all(reference, scanner, way->name, text, size - spec_size, &random);
        relex_scanner_release(scanner);
    }
    relex_scanner_release(reference);
    relex_options_free(options);
    return 0;
}
