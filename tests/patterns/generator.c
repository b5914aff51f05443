#include "generator.h"

#include <string.h>

enum { LONGEST_SAMPLE = 40 };

typedef struct context {
    test_random *random;
    int depth;
    bool unnamed; /* no named group may stand here */
    bool fixed;   /* PCRE2 wants a look-behind's alternatives to be of one length each */
} context;

/* One character or a few, and two texts that it usually matches. */
static const struct atom {
    const char *text, *samples[2];
} atoms[] = {
    {"a", {"a", "a"}},
    {"a", {"a", "A"}},
    {"b", {"b", "b"}},
    {"k", {"k", "\u212A"}},
    {"1", {"1", "1"}},
    {"\\ ", {" ", " "}},
    {"-", {"-", "-"}},
    {"(?:task)", {"task", "TASK"}},
    {"(?i:ask)", {"a\u017Fk", "As\u212A"}},
    {"(?:ba-k|1a-é)", {"ba-k", "1a-é"}},
    {"(?:abababab1abababa-k)", {"abababab1abababa-k", "abababab1abababa-k"}},
    {"é", {"é", "É"}},
    {"€", {"€", "€"}},
    {"\\x{1F600}", {"😀", "😀"}},
    {"\\x{FFFD}", {"\uFFFD", "\xFF"}},
    {"\\n", {"\n", "\n"}},
    {"\\r", {"\r", "\r"}},
    {"\\141", {"a", "a"}},
    {"\\o{142}", {"b", "b"}},
    {"\\xe9", {"é", "é"}},
    {"\\cI", {"\t", "\t"}},
    {"\\Q.\\E", {".", "."}},
    {"\\.", {".", "."}},
    {".", {"a", "é"}},
    {".", {"€", "\xC3"}},
    {".", {" ", "😀"}},
    {"\\N", {"b", "\x80"}},
    {"\\d", {"1", "2"}},
    {"\\D", {"a", "€"}},
    {"\\w", {"a", "_"}},
    {"\\W", {"é", "-"}},
    {"\\s", {" ", "\n"}},
    {"\\S", {"a", "€"}},
    {"\\S", {"é", "\xE2"}},
    {"\\h", {" ", "\u00A0"}},
    {"\\H", {"b", "é"}},
    {"\\v", {"\n", "\u2028"}},
    {"\\V", {"1", "€"}},
    {"[ab]", {"a", "b"}},
    {"[^a]", {"b", "€"}},
    {"[^\\ -]", {"é", "a"}},
    {"[^é]", {"€", "\xA9"}},
    {"[a-k1]", {"K", "1"}},
    {"[]\\d-]", {"]", "-"}},
    {"[^\\W\\d]", {"a", "k"}},
    {"[à-ÿ\\s]", {"é", " "}},
    {"[\\Qa-\\E1]", {"-", "1"}},
    {"[[:upper:]]", {"A", "a"}},
    {"[[:^lower:]b]", {"A", "é"}},
    {"[[:punct:][:digit:]]", {"-", "1"}},
    {"[^\\x00-\\x7f]", {"é", "\xF0"}},
    {"\\p{Sc}", {"€", "$"}},
    {"\\P{Zs}", {"é", "\xFF"}},
    {"\\p{Lu}", {"É", "A"}},
    {"[\\p{Nd}é]", {"1", "é"}},
};

static const char *const anchors[] = {"^", "^", "$", "$", "\\A", "\\z", "\\Z", "\\b", "\\b", "\\B"};
static const char *const flags[] = {"i",  "s", "m",   "U",  "x", "-i",
                                    "ms", "^", "i-s", "xx", "J", "n"};

static const struct quantifier {
    const char *text;
    size_t least, spread;
} quantifiers[] = {{"*", 0, 4},    {"*", 0, 4},     {"+", 1, 3},     {"+", 1, 3},
                   {"?", 0, 2},    {"?", 0, 2},     {"{2}", 2, 1},   {"{0}", 0, 1},
                   {"{2,}", 2, 2}, {"{0,2}", 0, 3}, {"{1,3}", 1, 3}, {"{1,}", 1, 2}};

static const char *const noise[] = {
    "a", "a",  "b",    "A",    "k",        "1",        " ",        " ",
    "-", "_",  "é",    "é",    "€",        "😀",        "\uFFFD",   "\r",
    ".", "\t", "\x80", "\xC3", "\xE2\x82", "\xC0\x80", "\xF4\x90", "\xED\xA0\x80"};

static void add_text(test_bytes *bytes, const char *text)
{
    test_bytes_append(bytes, text, strlen(text));
}

static random_pattern empty_pattern(void)
{
    random_pattern pattern = {0};
    add_text(&pattern.text, "");
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        add_text(&pattern.samples[i], "");
    return pattern;
}

static void add_choice(random_pattern *out, context c);

static void add_look(random_pattern *out, context c)
{
    static const char *const openings[] = {"(?=", "(?!", "(?<=", "(?<!"};
    size_t which = test_random_below(c.random, TEST_COUNT_OF(openings));
    random_pattern body = empty_pattern();
    context inner = {c.random, c.depth - 1, which % 2 == 0, which >= 2};
    add_choice(&body, inner);
    if (inner.fixed && test_random_one_in(c.random, 3)) {
        add_text(&body.text, "|");
        add_choice(&body, inner);
    }
    test_bytes_printf(&out->text, "%s%s)", openings[which], body.text.data);
    random_pattern_free(&body);
}

static void add_group(random_pattern *out, context c)
{
    static const char *const named[] = {"(?<x>", "(?<y>", "(?P<z>", "(?'x'"};
    static const char *const plain[] = {"(?:", "(", "(?>"};
    if (test_random_one_in(c.random, 8))
        test_bytes_printf(&out->text, "(?%s:", TEST_PICK(c.random, flags));
    else if (c.unnamed || test_random_one_in(c.random, 2))
        add_text(&out->text, TEST_PICK(c.random, plain));
    else
        add_text(&out->text, TEST_PICK(c.random, named));
    c.depth--;
    add_choice(out, c);
    add_text(&out->text, ")");
}

static void add_atom(random_pattern *out, context c)
{
    static const struct atom line_break = {"\\R", {"\r\n", "\n"}};
    if (c.depth > 0 && test_random_below(c.random, 5) < 2) {
        (test_random_one_in(c.random, 4) ? add_look : add_group)(out, c);
        return;
    }
    const struct atom *atom =
        !c.fixed && test_random_one_in(c.random, 60) ? &line_break : &TEST_PICK(c.random, atoms);
    add_text(&out->text, atom->text);
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        add_text(&out->samples[i], TEST_PICK(c.random, atom->samples));
}

static void add_repeat(random_pattern *out, context c)
{
    static const char *const modes[] = {"", "", "", "?", "?", "+"};
    static const struct quantifier gap = {"{1,40}", 1, 45};
    const struct quantifier *q =
        c.depth == 0 && test_random_one_in(c.random, 6) ? &gap : &TEST_PICK(c.random, quantifiers);
    random_pattern body = empty_pattern();
    add_atom(&body, c);
    test_bytes_printf(&out->text, "%s%s%s", body.text.data, q->text, TEST_PICK(c.random, modes));
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        for (size_t rounds = q->least + test_random_below(c.random, q->spread);
             rounds > 0 && out->samples[i].size < LONGEST_SAMPLE; rounds--)
            add_text(&out->samples[i], TEST_PICK(c.random, body.samples).data);
    random_pattern_free(&body);
}

static void add_sequence(random_pattern *out, context c)
{
    size_t count = test_random_one_in(c.random, 16) ? 0 : 1 + test_random_below(c.random, 3);
    while (count-- > 0) {
        size_t roll = test_random_below(c.random, 40);
        if (roll < 4)
            add_text(&out->text, TEST_PICK(c.random, anchors));
        else if (roll == 4)
            test_bytes_printf(&out->text, "(?%s)", TEST_PICK(c.random, flags));
        else if (roll == 5)
            add_text(&out->text, test_random_one_in(c.random, 2) ? "(?#a|b)" : " ");
        else if (roll < 24 && !c.fixed)
            add_repeat(out, c);
        else
            add_atom(out, c);
    }
}

static void add_choice(random_pattern *out, context c)
{
    enum { MOST = 24 };
    random_pattern alternatives[MOST];
    size_t count =
        c.fixed || !test_random_one_in(c.random, 3) ? 1 : 2 + test_random_below(c.random, 2);
    /* A long choice of words is made into a trie. */
    static const char *const starts[] = {"", "a", "a", "ab", "ab", "aba", "b", "ba", "k", "é"};
    bool is_long = count > 1 && c.depth == 0 && test_random_one_in(c.random, 8);
    count = is_long ? MOST : count;
    for (size_t i = 0; i < count; i++) {
        alternatives[i] = empty_pattern();
        const char *start = is_long ? TEST_PICK(c.random, starts) : "";
        add_text(&alternatives[i].text, start);
        for (size_t sample = 0; sample < SAMPLE_COUNT; sample++)
            add_text(&alternatives[i].samples[sample], start);
        add_sequence(&alternatives[i], c);
        test_bytes_printf(&out->text, "%s%s", i > 0 ? "|" : "", alternatives[i].text.data);
    }
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        add_text(&out->samples[i],
                 alternatives[test_random_below(c.random, count)].samples[i].data);
    for (size_t i = 0; i < count; i++)
        random_pattern_free(&alternatives[i]);
}

/* A group around most of them shows where the match lies. */
random_pattern random_pattern_make(test_random *random)
{
    random_pattern pattern = empty_pattern();
    context c = {.random = random, .depth = 1 + (int)test_random_below(random, 3)};
    bool wrapped = !test_random_one_in(random, 4);
    add_text(&pattern.text, test_random_one_in(random, 5) ? "^" : "");
    add_text(&pattern.text, wrapped ? "(?<all>" : "");
    add_sequence(&pattern, c);
    add_choice(&pattern, c);
    add_text(&pattern.text, wrapped ? ")" : "");
    add_text(&pattern.text, test_random_one_in(random, 5) ? "$" : "");
    return pattern;
}

void random_pattern_free(random_pattern *pattern)
{
    test_bytes_free(&pattern->text);
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        test_bytes_free(&pattern->samples[i]);
}

static void add_noise(test_bytes *out, test_random *random)
{
    while (test_random_one_in(random, 2))
        add_text(out, TEST_PICK(random, noise));
}

void random_pattern_sample(const random_pattern *pattern, test_random *random, test_bytes *out)
{
    const test_bytes *sample = &TEST_PICK(random, pattern->samples);
    size_t cut = test_random_below(random, sample->size + 1);
    add_noise(out, random);
    test_bytes_append(out, sample->data, cut);
    if (test_random_one_in(random, 4)) {
        add_noise(out, random);
        cut += cut < sample->size && test_random_one_in(random, 2);
    }
    test_bytes_append(out, sample->data + cut, sample->size - cut);
    add_noise(out, random);
}
