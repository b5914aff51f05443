/* The trees of Unicode classes, against libunistring's own predicates and encoder. */
#include "front.h"

#include <string.h>
#include <unictype.h>
#include <unistr.h>

/* Past what the node matches at `at`, or NULL. No two branches of a class start alike. */
static const uint8_t *match(const rx_node *node, const uint8_t *at, const uint8_t *end)
{
    if (node->type == RX_NODE_BYTES)
        return at < end && rx_byteset_has(node->bytes, *at) ? at + 1 : NULL;
    for (uint32_t i = 0; i < node->child_count; i++) {
        const uint8_t *after = match(node->children[i], at, end);
        if (node->type == RX_NODE_CHOICE ? after != NULL : after == NULL)
            return after;
        at = after ? after : at;
    }
    return node->type == RX_NODE_CHOICE ? NULL : at;
}

static uint64_t count_strings(const rx_node *node)
{
    if (node->type == RX_NODE_BYTES)
        return rx_byteset_count(node->bytes);
    uint64_t count = node->type == RX_NODE_SEQUENCE;
    for (uint32_t i = 0; i < node->child_count; i++) {
        uint64_t child = count_strings(node->children[i]);
        count = node->type == RX_NODE_SEQUENCE ? count * child : count + child;
    }
    return count;
}

static bool is_any(ucs4_t c)
{
    return c <= 0x10FFFF;
}

static bool is_letter(ucs4_t c)
{
    return uc_is_general_category(c, UC_LETTER);
}

static bool is_assigned(ucs4_t c)
{
    return !uc_is_general_category(c, UC_UNASSIGNED);
}

static bool is_small_greek(ucs4_t c)
{
    return uc_is_general_category(c, UC_LOWERCASE_LETTER) &&
           uc_is_script(c, uc_script_byname("Greek"));
}

static bool is_near_a_change_of_length(ucs4_t c)
{
    return c == 0x7F || c == 0x80 || (c >= 0x7C1 && c <= 0x83E) || (c >= 0xD7FF && c <= 0x10001);
}

static bool is_sigma_or_k_or_i(ucs4_t c)
{
    return c == 0x3A3 || c == 0x3C2 || c == 0x3C3 || c == 'k' || c == 'K' || c == 0x212A ||
           c == 'i' || c == 'I';
}

/* A tree that matches each member, and no more strings than there are members, matches no other
 * character and no invalid UTF-8. */
static void expect_members(const rx_node *node, bool (*is_member)(ucs4_t), const char *pattern)
{
    uint64_t members = 0;
    uint64_t matched = 0;
    for (ucs4_t c = 0; c <= 0x10FFFF; c++) {
        uint8_t bytes[4];
        int size = u8_uctomb(bytes, c, sizeof bytes);
        if (size > 0 && is_member(c)) {
            members++;
            matched += match(node, bytes, bytes + size) == bytes + size;
        }
    }
    cr_expect_eq(matched, members, "%s", pattern);
    cr_expect_eq(count_strings(node), members, "%s", pattern);
}

Test(unicode, classes_match_their_characters_and_nothing_else)
{
    static const struct {
        const char *pattern;
        bool (*is_member)(ucs4_t);
    } cases[] = {
        {"(?s:.)", is_any},
        {"\\p{Any}", is_any},
        {"\\p{L}", is_letter},
        {"[^\\P{Letter}]", is_letter},
        {"\\P{Cn}", is_assigned},
        {"\\p{greek}{-}\\P{Ll}", is_small_greek},
        {"[\\x7f\\x80\\u{7c1}-\\u{83e}\\u{d7ff}-\\u{10001}]", is_near_a_change_of_length},
        {"(?i:[\\u{3c2}\\u{212a}i])", is_sigma_or_k_or_i},
    };
    relex_options *options = relex_options_new();
    relex_options_set_text(options, RELEX_TEXT_DIRECTIVES, "unicode");
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        const char *pattern = cases[i].pattern;
        front_parsed parsed = front_parse_pattern(pattern, strlen(pattern), options);
        cr_assert_eq(parsed.status, RELEX_OK, "%s", parsed.messages.data);
        const rx_node *head = parsed.grammar.patterns[0].head;
        expect_members(head, cases[i].is_member, pattern);
        if (cases[i].is_member == is_any)
            cr_expect_leq(head->letters, 27, "the nine forms of the standard's table have 27");
        front_parsed_free(&parsed);
    }
    relex_options_free(options);
}
