/* Output does not depend on the threads, the back end or where batches end. The input is large
 * enough to be split, and the expected results are built along with it. */
#include <criterion/criterion.h>
#include <string.h>

#include "shell.h"

static struct {
    test_bytes input, spans, parsed, redacted, counts;
    size_t words, numbers, unmatched;
} sample;

static void add_token(unsigned rule, const char *text, size_t size)
{
    test_bytes_printf(&sample.spans, "%u\t%zu\t%zu\n", rule, sample.input.size, size);
    test_bytes_append(&sample.input, text, size);
}

static void add_word(test_random *random)
{
    static const char *const words[] = {"up", "down", "connection", "refused"};
    const char *word = TEST_PICK(random, words);
    add_token(1, word, strlen(word));
    test_bytes_printf(&sample.parsed, "{\"_kind\":\"WORD\",\"word\":\"%s\"}\n", word);
    test_bytes_repeat(&sample.redacted, word, 1);
    sample.words++;
}

static void add_number(test_random *random)
{
    test_bytes digits = {0};
    test_bytes_printf(&digits, "%zu", test_random_below(random, 1000000000000));
    add_token(2, digits.data, digits.size);
    test_bytes_printf(&sample.parsed, "{\"_kind\":\"INT\",\"value\":%s}\n", digits.data);
    test_bytes_repeat(&sample.redacted, "[INT]", 1);
    test_bytes_free(&digits);
    sample.numbers++;
}

static void add_unmatched(size_t characters)
{
    static const char euro[] = "\xe2\x82\xac";
    for (size_t i = 0; i < characters * strlen(euro); i++, sample.unmatched++)
        add_token(0, &euro[i % strlen(euro)], 1);
    test_bytes_repeat(&sample.parsed, "{\"_kind\":\"unmatched\",\"text\":\"", 1);
    test_bytes_repeat(&sample.parsed, euro, characters);
    test_bytes_repeat(&sample.parsed, "\"}\n", 1);
    test_bytes_repeat(&sample.redacted, euro, characters);
}

static void write_sample(void)
{
    test_random random = {3};
    shell_open();
    for (int i = 0; i < 300000; i++) {
        if (i == 100000)
            add_unmatched(400000); /* too long for `parse` to hold */
        else if (test_random_one_in(&random, 20))
            add_unmatched(1 + test_random_below(&random, 5));
        else
            (test_random_one_in(&random, 2) ? add_word : add_number)(&random);
        const char *gap = test_random_one_in(&random, 6) ? "\r\n" : " ";
        test_bytes_repeat(&sample.input, gap, 1);
        test_bytes_repeat(&sample.redacted, gap, 1);
    }
    test_bytes_printf(&sample.counts, "INT\t%zu\nWORD\t%zu\nunmatched\t%zu\n", sample.numbers,
                      sample.words, sample.unmatched);
    shell_write("input", &sample.input);
}

TestSuite(seams, .init = write_sample, .fini = shell_close);

/* With no `expected`, all must agree with the first. */
static void run_every_way(const char *command, const test_bytes *expected)
{
    static const struct {
        const char *before, *after;
    } ways[] = {{"", "--threads 1 --backend table input"},
                {"", "--threads 3 --jit-threshold 0 input"},
                {"dd if=input bs=997 status=none |", "--threads 2 --backend lazy"}};
    test_bytes outputs[TEST_COUNT_OF(ways)];
    for (size_t i = 0; i < TEST_COUNT_OF(ways); i++) {
        outputs[i] = shell_output("%s relex %s %s", ways[i].before, command, ways[i].after);
        cr_expect(outputs[i].size > 0);
        expect_same_bytes(&outputs[i], expected ? expected : &outputs[0], ways[i].after);
    }
    for (size_t i = 0; i < TEST_COUNT_OF(ways); i++)
        test_bytes_free(&outputs[i]);
}

Test(seams, spans)
{
    run_every_way("scan words.l --format spans", &sample.spans);
}

Test(seams, count)
{
    run_every_way("scan words.l --format count", &sample.counts);
}

Test(seams, count_with_too_many_rules_for_pairs)
{
    test_bytes nothing =
        shell_output("{ echo %%%%; seq -f 'X%%g ;' 70; sed 1d words.l; } > many.l");
    test_bytes_free(&nothing);
    run_every_way("scan many.l --format count", &sample.counts);
}

Test(seams, positions)
{
    run_every_way("scan words.l --format tsv", NULL);
}

Test(seams, parse)
{
    run_every_way("parse words.l", &sample.parsed);
}

Test(seams, redact)
{
    run_every_way("redact words.l --kinds INT", &sample.redacted);
}

Test(seams, templates_agree_with_sort_and_uniq)
{
    test_bytes expected = shell_output(
        "tr -d '\\r' < input | sed -E 's/[0-9]+/<INT>/g' | sort | uniq -c | sort -s -k1,1nr |"
        "sed -E 's/^ *([0-9]+) /\\1\\t/' | awk 'length < 4000'");
    test_bytes actual = shell_output(
        "relex templates --no-merge words.l --format tsv --no-header --threads 3 input |"
        "cut -f 1,2 | awk 'length < 4000'");
    cr_expect(expected.size > 0);
    expect_same_bytes(&actual, &expected, "templates");
    test_bytes_free(&actual);
    test_bytes_free(&expected);
}

Test(seams, templates_past_their_bound)
{
    run_every_way("templates words.l --max-memory 64K 2>&1", NULL);
}

Test(seams, text_that_yymore_repeats_is_copied_once)
{
    run_every_way("redact more.l --kinds SECRET", &sample.input);
    run_every_way("templates more.l", NULL);
}
