/* Large specs are read, and those past a limit are refused under its name. */
#include "front.h"

#include <pthread.h>
#include <string.h>

/* A spec is `start`, `open` so many times, `middle`, `close` as often, and `end`. In `open`, # is
 * the number of the copy, from 0, and @ is the next number. */
typedef struct shape {
    const char *start, *open, *middle, *close, *end;
    unsigned times;
    const char *limit; /* that refuses it, or NULL */
} shape;

static const shape shapes[] = {
    {"%%\n", "keyword#  return K#;\n", "", "", "", 50000, NULL},
    {"%%\n", "keyword#|", "last", "", " ;\n", 50000, NULL},
    {"", "D# word#\n", "%%\n{D0} ;\n", "", "", 50000, NULL},
    {"", "%s S#\n", "%%\n", "a ;\n", "", 20000, NULL},
    {"%%\n", "(?<c#>a)", "", "", " ;\n", 50000, NULL},
    {"%%\na ", "{(", "", ")}", "\n", 200000, NULL},
    {"%%\n[a]", "{+}[b]{-}[a]", "", "", " ;\n", 20000, NULL},
    {"%%\na{32767} ;\n", "", "", "", "", 0, NULL},

    {"%%\n", "(?<c>a|b", "c", ")*", " ;\n", 250, NULL},
    {"%%\n", "(", "a", ")", " ;\n", 251, "max-nesting"},
    {"%%\n", "(?x:", "a", ")", " ;\n", 200000, "max-nesting"},
    {"%%\na", "*", "", "", " ;\n", 200000, "max-nesting"},
    {"%option posix-compat\n%%\n", "a{1,2}", "", "", " ;\n", 200000, "max-nfa-states"},
    {"%%\n", "<*>{\n", "a ;\n", "}\n", "", 251, "max-nesting"},
    {"", "D# {D@}\n", "D249 a\n%%\n{D0} ;\n", "", "", 249, NULL},
    {"", "D# {D@}\n", "D250 a\n%%\n{D0} ;\n", "", "", 250, "max-nesting"},
    {"", "D# {D@}\n", "D250 a\n%%\n{D100} ;\n{D0} ;\n", "", "", 250, "max-nesting"},
    {"%option lex-compat\n", "D# {D@}\n", "D9999 a\n%%\n{D0} ;\n", "", "", 9999, "max-nesting"},

    {"%%\na{32768} ;\n", "", "", "", "", 0, "max-repeat"},
    {"%%\na{1,", "9", "} ;\n", "", "", 30, "max-repeat"},
    {"%%\na", "{30000}", " ;\n", "", "", 5, "max-nfa-states"},
    {"%%\n", "a{30000} ;\n", "", "", "", 200, "max-nfa-states"},
    {"", "D# {D@}{D@}\n", "D99 a\n%%\n{D0} ;\n", "", "", 99, "max-nfa-states"},
    {"", "D# {D@}|{D@}\n", "D99 \"\"\n%%\n{D0} ;\n", "", "", 99, "max-nfa-states"},
    {"", "D# {D@}{D@}\n", "D99 (?<c>)\n%%\n{D0} ;\n", "", "", 99, "max-nfa-states"},
    {"%option lex-compat\n", "D# {D@}{D@}\n", "D99 (?#)\n%%\na{D0} ;\n", "", "", 99,
     "max-spec-bytes"},
    {"", "%x S#\n", "%%\n<*>{\n", "<S0>a ;\n", "}\n", 3000, "max-nfa-states"},
    {"%%\n", "/* This line is a comment, and a long enough one. */\n", "", "", "", 400000,
     "max-spec-bytes"},
};

static test_bytes build(const shape *form)
{
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%s", form->start);
    for (unsigned i = 0; i < form->times; i++) {
        for (const char *at = form->open; *at;) {
            size_t plain = strcspn(at, "#@");
            test_bytes_append(&spec, at, plain);
            at += plain;
            if (*at)
                test_bytes_printf(&spec, "%u", i + (*at++ == '@'));
        }
    }
    test_bytes_printf(&spec, "%s", form->middle);
    test_bytes_repeat(&spec, form->close, form->times);
    test_bytes_printf(&spec, "%s", form->end);
    return spec;
}

static void expect_outcome(const shape *form, const relex_options *options)
{
    test_bytes spec = build(form);
    front_parsed parsed = front_parse(spec.data, spec.size, options);
    cr_expect(parsed.status == (form->limit ? RELEX_ERROR_LIMIT : RELEX_OK) &&
                  (!form->limit || strstr(parsed.messages.data, form->limit)),
              "%.60s\ngave status %d: %.200s", spec.data, parsed.status, parsed.messages.data);
    front_parsed_free(&parsed);
    test_bytes_free(&spec);
}

Test(limits, at_their_defaults)
{
    for (size_t i = 0; i < TEST_COUNT_OF(shapes); i++)
        expect_outcome(&shapes[i], NULL);
}

static void *nest_as_deeply_as_can_be_allowed(void *options)
{
    expect_outcome(&(shape){"%%\n", "(?<c>a|b", "c", ")*", " ;\n", 1000, NULL}, options);
    expect_outcome(&(shape){"", "D# {D@}\n", "D999 a\n%%\n{D0} ;\n", "", "", 999, NULL}, options);
    return NULL;
}

Test(limits, the_deepest_nesting_fits_a_small_stack)
{
#ifdef __OPTIMIZE__
    enum { STACK_BYTES = 1 << 20 };
#else
    enum { STACK_BYTES = 4 << 20 };
#endif
    relex_options *options = relex_options_new();
    cr_assert_eq(relex_options_set(options, RELEX_OPTION_MAX_NESTING, 1000), RELEX_OK);
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    cr_assert_eq(pthread_create(&thread, &attributes, nest_as_deeply_as_can_be_allowed, options),
                 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    relex_options_free(options);
}

Test(limits, errors_are_not_listed_without_end)
{
    test_bytes spec = build(&(shape){"%%\n", "(# ;\n", "", "", "", 10000, NULL});
    front_parsed parsed = front_parse(spec.data, spec.size, NULL);
    cr_expect_eq(parsed.status, RELEX_ERROR_SPEC);
    cr_expect(strstr(parsed.messages.data, "51:1: error: this '(' is never closed\n"
                                           "0:0: error: too many errors"));
    front_parsed_free(&parsed);
    test_bytes_free(&spec);
}
