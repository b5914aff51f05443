/* Where a stream adopts a published scanner, and what it takes along. */
#include "suite.h"

TestSuite(slots, .timeout = GENEROUS_TIMEOUT);

static const char old_spec[] = "%option stack\n%x INNER GONE\n%%\n"
                               "a          return OLD;\n"
                               "x+         return OLD_RUN;\n"
                               "<INNER>a   return OLD_INNER;\n"
                               "<*>\\(     yy_push_state(INNER);\n"
                               "<*>\\[     yy_push_state(GONE);\n"
                               "<*>\\)     yy_pop_state();\n"
                               "<*>\\n\n";

/* INNER has another number here, and GONE is gone. */
static const char new_spec[] = "%option stack\n%x ADDED OTHER INNER\n%%\n"
                               "<*>\\n\n"
                               "<*>\\)     yy_pop_state();\n"
                               "<INNER>a   return NEW_INNER;\n"
                               "^a         return NEW_FIRST;\n"
                               "a          return NEW;\n"
                               "x+         return NEW_RUN;\n";

typedef struct fixture {
    relex_slot *slot;
    relex_stream *stream;
} fixture;

static fixture open_on_old(const variant *way, relex_swap_point point)
{
    fixture made = {0};
    relex_scanner *scanner = variant_compile(way, old_spec, NULL);
    ASSERT_OK(relex_slot_new(scanner, &made.slot));
    relex_scanner_release(scanner);
    ASSERT_OK(relex_stream_new_on_slot(made.slot, &made.stream));
    ASSERT_OK(relex_stream_set(made.stream, RELEX_SETTING_SWAP_POINT, point));
    return made;
}

static uint64_t publish(relex_slot *slot, const variant *way, const char *spec)
{
    relex_scanner *scanner = variant_compile(way, spec, NULL);
    uint64_t version = relex_slot_publish(slot, scanner);
    relex_scanner_release(scanner);
    return version;
}

static void close_fixture(fixture made)
{
    relex_slot_release(made.slot);
    relex_stream_free(made.stream);
}

Test(slots, the_usual_swap_point_is_a_line_start_in_initial)
{
    EACH_HOST_VARIANT (way) {
        fixture test = open_on_old(way, RELEX_SWAP_AT_LINE);
        expect_answer(test.stream, "a", "OLD\"a\"");
        cr_expect_eq(publish(test.slot, way, new_spec), 2);
        expect_answer(test.stream, "a(a\na)a\naa",
                      "OLD\"a\" OLD_INNER\"a\" OLD_INNER\"a\" OLD\"a\" NEW_FIRST\"a\" NEW\"a\"");
        close_fixture(test);
    }
}

Test(slots, a_stream_that_waits_at_a_line_start_adopts_at_once)
{
    fixture test = open_on_old(&table_variant, RELEX_SWAP_AT_LINE);
    expect_answer(test.stream, "a\n", "OLD\"a\"");
    publish(test.slot, &table_variant, old_spec);
    cr_expect_eq(publish(test.slot, &table_variant, new_spec), 3);
    expect_answer(test.stream, "a", "NEW_FIRST\"a\"");
    close_fixture(test);
}

Test(slots, a_token_in_progress_is_not_cut)
{
    fixture test = open_on_old(&table_variant, RELEX_SWAP_AT_LINE);
    expect_answer(test.stream, "axx", "OLD\"a\"");
    publish(test.slot, &table_variant, new_spec);
    expect_answer(test.stream, "x\nxx", "OLD_RUN\"xxx\"");
    expect_answer(test.stream, "x\n", "NEW_RUN\"xxx\"");
    close_fixture(test);
}

Test(slots, at_the_next_token_conditions_carry_over_by_name)
{
    EACH_HOST_VARIANT (way) {
        fixture test = open_on_old(way, RELEX_SWAP_AT_TOKEN);
        expect_answer(test.stream, "((a", "OLD_INNER\"a\"");
        publish(test.slot, way, new_spec);
        expect_answer(test.stream, "a)a)a", "NEW_INNER\"a\" NEW_INNER\"a\" NEW\"a\"");
        close_fixture(test);
    }
}

Test(slots, a_condition_that_the_new_scanner_lacks_loses_no_byte)
{
    fixture test = open_on_old(&table_variant, RELEX_SWAP_AT_TOKEN);
    expect_answer(test.stream, "[(a", "OLD_INNER\"a\"");
    publish(test.slot, &table_variant, new_spec);
    expect_answer(test.stream, "))a", "NEW\"a\"");
    close_fixture(test);
}

Test(slots, the_start_of_line_survives_a_swap_from_a_spec_without_anchors)
{
    fixture test = open_on_old(&table_variant, RELEX_SWAP_AT_TOKEN);
    expect_answer(test.stream, "a\n", "OLD\"a\"");
    publish(test.slot, &table_variant, new_spec);
    expect_answer(test.stream, "aa", "NEW_FIRST\"a\" NEW\"a\"");
    close_fixture(test);
}

Test(slots, a_batch_outlives_the_slot_and_the_publishing_of_others)
{
    fixture test = open_on_old(&table_variant, RELEX_SWAP_AT_TOKEN);
    const relex_batch *batch = NULL;
    ASSERT_OK(relex_stream_feed(test.stream, "aa", 2));
    ASSERT_OK(relex_stream_next_batch(test.stream, &batch));
    for (int i = 0; i < 10; i++)
        publish(test.slot, &table_variant, new_spec);
    uint64_t version = 0;
    relex_scanner *current = relex_slot_acquire(test.slot, &version);
    relex_slot_release(test.slot);
    cr_expect_eq(version, 11);
    cr_expect_eq(relex_batch_version(batch), 1);
    cr_expect_str_eq(relex_batch_token(batch, 1).kind_name, "OLD");

    expect_tokens(test.stream, "", RELEX_NEED_INPUT);
    ASSERT_OK(relex_stream_feed(test.stream, "a", 1));
    ASSERT_OK(relex_stream_next_batch(test.stream, &batch));
    cr_expect_eq(relex_batch_version(batch), 11);
    cr_expect_eq(relex_batch_scanner(batch), current);
    relex_scanner_release(current);
    relex_stream_free(test.stream);
}

Test(slots, tokens_taken_one_by_one_keep_the_names_of_their_own_scanner)
{
    fixture test = open_on_old(&table_variant, RELEX_SWAP_AT_TOKEN);
    ASSERT_OK(relex_stream_feed(test.stream, "aaa", 3));
    relex_token token;
    ASSERT_OK(relex_stream_next(test.stream, &token));
    publish(test.slot, &table_variant, new_spec);
    for (uint64_t offset = 1; offset < 3; offset++) {
        ASSERT_OK(relex_stream_next(test.stream, &token));
        cr_expect_eq(token.offset, offset);
        cr_expect_str_eq(token.kind_name, token.rule == 1 ? "OLD" : "NEW");
    }
    close_fixture(test);
}

#if WITH_JIT
Test(slots, old_native_code_is_unmapped)
{
    static const variant native = {"jit", RELEX_BACKEND_JIT, RELEX_KERNEL_DIRECT, NULL};
    fixture test = open_on_old(&native, RELEX_SWAP_AT_LINE);
    size_t when_warm = 0;
    for (int i = 0; i < 20; i++) {
        publish(test.slot, &native, new_spec);
        expect_answer(test.stream, "a\n", "NEW_FIRST\"a\"");
        if (i == 3)
            when_warm = count_mappings(" r-xp ");
    }
    cr_expect_leq(count_mappings(" r-xp "), when_warm + 2);
    close_fixture(test);
}
#endif

/* As in flex, ^ goes by the text before yyless. A swap goes by the text that was kept. */
Test(slots, a_line_starts_where_yyless_has_left_one)
{
    static const char before[] = "%%\nab\\n { yyless(1); return GAVE_NEWLINE; }\n"
                                 "b\\nc { yyless(2); return KEPT_NEWLINE; }\n[a-c] return OLD;\n";
    EACH_HOST_VARIANT (way) {
        fixture test = open_on_old(way, RELEX_SWAP_AT_LINE);
        publish(test.slot, way, before);
        expect_answer(test.stream, "c", "OLD\"c\"");
        publish(test.slot, way, "%%\n.|\\n return NEW;\n");
        expect_answer(test.stream, "ab\nc", "GAVE_NEWLINE\"a\" KEPT_NEWLINE\"b\\n\" NEW\"c\"");
        close_fixture(test);
    }
}
