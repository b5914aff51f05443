/* vectorscan PATTERNS FILE: finds the first pattern that matches each line, with its captures.
 * Vectorscan names the patterns that can match, and PCRE2-JIT tries only those. It prints how many
 * lines each pattern took, as `relex scan --format count` does. */
#define _GNU_SOURCE
#define PCRE2_CODE_UNIT_WIDTH 8
#include <err.h>
#include <hs/hs.h>
#include <pcre2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PATTERNS = 4096, MOST_GROUPS = 256 };

static unsigned pattern_count;
static pcre2_code *codes[MOST_PATTERNS];
static char candidates[MOST_PATTERNS];

static FILE *open_or_exit(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        err(2, "%s", path);
    return file;
}

static hs_database_t *compile(FILE *file)
{
    static char *texts[MOST_PATTERNS];
    static unsigned flags[MOST_PATTERNS], ids[MOST_PATTERNS];
    for (unsigned i = 0; i < MOST_PATTERNS && getline(&texts[i], &(size_t){0}, file) > 0; i++) {
        texts[i][strcspn(texts[i], "\n")] = '\0';
        int error = 0;
        codes[i] = pcre2_compile((PCRE2_SPTR)texts[i], PCRE2_ZERO_TERMINATED, PCRE2_NO_AUTO_CAPTURE,
                                 &error, &(size_t){0}, NULL);
        if (!codes[i] || pcre2_jit_compile(codes[i], PCRE2_JIT_COMPLETE) != 0)
            errx(2, "PCRE2 refuses pattern %u", i + 1);
        flags[i] = HS_FLAG_PREFILTER | HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY;
        ids[i] = pattern_count++;
    }
    hs_database_t *database = NULL;
    hs_compile_error_t *error = NULL;
    if (hs_compile_multi((const char *const *)texts, flags, ids, pattern_count, HS_MODE_BLOCK, NULL,
                         &database, &error) != HS_SUCCESS)
        errx(2, "Vectorscan refuses pattern %d: %s", error->expression + 1, error->message);
    return database;
}

static int note_candidate(unsigned id, unsigned long long from, unsigned long long to,
                          unsigned flags, void *context)
{
    candidates[id] = 1;
    return 0;
}

/* Returns the pattern's number from 1, or 0. */
static unsigned try_candidates(const char *line, size_t size, pcre2_match_data *match)
{
    for (char *at = candidates; (at = memchr(at, 1, candidates + pattern_count - at)); at++) {
        int groups =
            pcre2_jit_match(codes[at - candidates], (PCRE2_SPTR)line, size, 0, 0, match, 0);
        if (groups >= 0)
            return at - candidates + 1;
        if (groups != PCRE2_ERROR_NOMATCH)
            errx(1, "PCRE2 gave up on a line");
    }
    return 0;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        errx(2, "usage: vectorscan PATTERNS FILE");
    hs_database_t *database = compile(open_or_exit(argv[1]));
    hs_scratch_t *scratch = NULL;
    pcre2_match_data *match = pcre2_match_data_create(MOST_GROUPS, NULL);
    if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS || !match)
        errx(2, "out of memory");

    static size_t counts[MOST_PATTERNS + 1];
    FILE *file = open_or_exit(argv[2]);
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t size; (size = getline(&line, &capacity, file)) > 0;) {
        size -= line[size - 1] == '\n';
        memset(candidates, 0, pattern_count);
        if (hs_scan(database, line, size, 0, scratch, note_candidate, NULL) != HS_SUCCESS)
            errx(1, "Vectorscan failed on a line");
        counts[try_candidates(line, size, match)]++;
    }
    for (unsigned i = 1; i <= pattern_count; i++)
        if (counts[i] > 0)
            printf("rule_%u %zu\n", i, counts[i]);
    if (counts[0] > 0)
        printf("unmatched %zu\n", counts[0]);
    return 0;
}
