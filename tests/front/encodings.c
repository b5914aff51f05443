/* Specs as editors save them. */
#include "front.h"

#include <iconv.h>
#include <string.h>

typedef struct saved_form {
    const char *mark, *line_end, *encoding;
    bool last_line_ends;
} saved_form;

static test_bytes convert(test_bytes text, const char *encoding)
{
    test_bytes saved = {0};
    test_bytes_repeat(&saved, "....", text.size);
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *out = saved.data;
    size_t room = saved.size;
    cr_assert_eq(iconv(converter, &text.data, &text.size, &out, &room), 0);
    iconv_close(converter);
    saved.size -= room;
    return saved;
}

static test_bytes save(const test_bytes *clean, const saved_form *form)
{
    test_bytes text = {0};
    test_bytes_printf(&text, "%s", form->mark);
    for (size_t i = 0; i < clean->size - !form->last_line_ends; i++) {
        if (clean->data[i] == '\n')
            test_bytes_printf(&text, "%s", form->line_end);
        else
            test_bytes_append(&text, &clean->data[i], 1);
    }
    test_bytes saved = convert(text, form->encoding);
    test_bytes_free(&text);
    return saved;
}

static test_bytes outline_of(const test_bytes *spec)
{
    front_parsed parsed = front_parse(spec->data, spec->size, NULL);
    cr_assert_eq(parsed.status, RELEX_OK, "%s", parsed.messages.data);
    test_bytes outline = front_outline(&parsed.grammar);
    front_parsed_free(&parsed);
    return outline;
}

Test(encodings, saved_forms_mean_the_same)
{
    static const char mark[] = "\xEF\xBB\xBF";
    static const saved_form forms[] = {
        {"", "\r\n", "UTF-8", true},      {"", "\r", "UTF-8", true},
        {"", "\r\r\n", "UTF-8", true},    {"", "\n", "UTF-8", false},
        {mark, "\n", "UTF-8", true},      {mark, "\r\n", "UTF-8", false},
        {mark, "\r\n", "UTF-16LE", true}, {mark, "\n", "UTF-16BE", true},
        {mark, "\r\n", "UTF-32LE", true}, {mark, "\n", "UTF-32BE", false},
    };
    test_bytes clean = test_file_read("cases/everything.l");
    clean.size = (size_t)(strstr(clean.data, "%%\nint main") - clean.data);
    test_bytes expected = outline_of(&clean);
    for (size_t i = 0; i < TEST_COUNT_OF(forms); i++) {
        test_bytes saved = save(&clean, &forms[i]);
        test_bytes outline = outline_of(&saved);
        cr_expect_str_eq(outline.data, expected.data, "form %zu", i);
        test_bytes_free(&outline);
        test_bytes_free(&saved);
    }
    test_bytes_free(&expected);
    test_bytes_free(&clean);
}

#define BYTES(literal) literal, sizeof(literal) - 1

Test(encodings, other_files_get_a_message_that_names_the_cause)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *message;
    } cases[] = {
        {BYTES("%%\nab\0c ;\n"), "2:3: error: a spec cannot hold a NUL byte"},
        {BYTES("\177ELF\2\1\1\0\0\0\0\0"), "0:0: error: this is a binary file"},
        {BYTES("\x1F\x8B\x08\0\0\0\0\0\0\3"), "0:0: error: this is a binary file"},
        {BYTES("%\0%\0\n\0"), "0:0: error: this looks like UTF-16 without a byte-order mark"},
        {BYTES("\xFF\xFE%\0%"), "0:0: error: the spec starts as UTF-16 or UTF-32, but is cut"},
        {BYTES("\xFF\xFE%\0\0\xD8"), "0:0: error: the spec starts as UTF-16 or UTF-32, but is cut"},
        {BYTES("%option unicode\n%%\ncaf\xE9 ;\n"), "3:4: error: this is not UTF-8"},
        {BYTES("%%\na\xC2\xA0return X;\n"), "2:2: error: this is a no-break space"},
        {BYTES("D\xC2\xA0[0-9]\n%%\n{D} ;\n"), "1:2: error: this is a no-break space"},
        {BYTES(""), "1:1: error: the spec ends before the '%%' line"},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        front_parsed parsed = front_parse(cases[i].bytes, cases[i].size, NULL);
        cr_expect(parsed.status == RELEX_ERROR_SPEC &&
                      strstr(parsed.messages.data, cases[i].message) == parsed.messages.data,
                  "case %zu: %s", i, parsed.messages.data);
        front_parsed_free(&parsed);
    }
}
