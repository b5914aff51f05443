#include "automata/split.h"
#include "fixture.h"
#include "naive.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST = 12 };

static uint32_t brute_force(const naive *head, const naive *tail, const char *text, size_t from)
{
    uint64_t ends = naive_ends(head, text, from);
    for (uint32_t end = (uint32_t)strlen(text) + 1; end-- > 0;) {
        if (ends >> end & 1 && naive_matches(tail, text + end))
            return end;
    }
    return UINT32_MAX;
}

/* Returns how many splits there were to find. */
static size_t check_pair(const naive *head, const naive *tail, const char *alphabet, size_t longest)
{
    char *pattern = test_format("%s/%s", head->text, tail->text);
    relex_spec *spec = parse(pattern, NULL);
    rx_splitter *splitter = rx_splitter_new(&spec->grammar.patterns[0]);
    uint32_t *scratch = calloc(rx_splitter_scratch_words(splitter), sizeof *scratch);
    size_t found = 0;
    char text[LONGEST + 1] = "";
    while (naive_next_string(text, alphabet, longest)) {
        uint32_t ends[LONGEST];
        rx_splitter_run(splitter, (const uint8_t *)text, (uint32_t)strlen(text), scratch, ends);
        for (size_t from = 0; text[from]; from++) {
            REQUIRE(ends[from] == brute_force(head, tail, text, from), "%s on \"%s\" from %zu: %u",
                    pattern, text, from, ends[from]);
            found += ends[from] != UINT32_MAX;
        }
    }
    free(scratch);
    rx_splitter_free(splitter);
    relex_spec_release(spec);
    free(pattern);
    return found;
}

Test(split, all_small_pairs)
{
    naive_pool pool = naive_all(2);
    size_t found = 0;
    for (size_t i = 0; i < pool.count * pool.count; i++)
        found += check_pair(pool.items[i / pool.count], pool.items[i % pool.count], "ab", 6);
    cr_expect_gt(found, 10000);
    naive_pool_free(&pool);
}

Test(split, random_pairs)
{
    test_random random = {3};
    naive_pool pool = {0};
    size_t found = 0;
    for (unsigned round = 0; round < 800; round++) {
        const naive *head = naive_random(&pool, &random, 3);
        found += check_pair(head, naive_random(&pool, &random, 3), "abc", 5);
    }
    cr_expect_gt(found, 10000);
    naive_pool_free(&pool);
}
