/* The bundled specs against cases/NAME.txt.
 *
 * There, lines that start with "< " are input, and those that start with "> " the tokens it gives:
 * KIND{name=text|...} for a record and KIND(text) for any other, with \n for a newline. */
#include "relex/relex.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

typedef struct saving {
    const char *name;
    const char *first, *between, *last; /* what stands around the lines */
    size_t colour_spacing;              /* a colour code follows every so many bytes, if not 0 */
} saving;

static const saving savings[] = {
    {"LF", "", "\n", "\n", 0},
    {"CR LF", "", "\r\n", "\r\n", 0},
    {"no last newline", "", "\n", "", 0},
    {"a last CR alone", "", "\r\n", "\r", 0},
    {"blank lines", "\n", "\n\n", "\n \t\n", 0},
    {"blank CR LF lines", "\r\n", "\r\n \r\n\r\n", "\r\n\r\n", 0},
    {"colours everywhere", "", "\n", "\n", 1},
    {"colours, CR LF and no last newline", "", "\r\n", "", 23},
};

static void append_text(test_bytes *out, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        test_bytes_append(out, text[i] == '\n' ? "\\n" : &text[i], text[i] == '\n' ? 2 : 1);
}

static void append_token(test_bytes *out, const relex_scanner *scanner, const relex_token *token)
{
    relex_fields *fields = relex_fields_new();
    const relex_field *list;
    size_t count;
    cr_assert_eq(
        relex_fields_extract(fields, scanner, token->rule, token->text, token->size, &list, &count),
        RELEX_OK);
    test_bytes_printf(out, "%s%s%c", out->size ? " " : "", token->kind_name, count ? '{' : '(');
    for (size_t i = 0; i < count; i++) {
        test_bytes_printf(out, "%s%.*s=", i ? "|" : "", (int)list[i].name_size, list[i].name);
        append_text(out, list[i].text, list[i].size);
    }
    if (count == 0)
        append_text(out, token->text, token->size);
    test_bytes_printf(out, "%c", count ? '}' : ')');
    relex_fields_free(fields);
}

static test_bytes describe_tokens(const relex_scanner *scanner, const test_bytes *input)
{
    relex_stream *stream;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    cr_assert_eq(relex_stream_feed(stream, input->data, input->size), RELEX_OK);
    relex_stream_finish(stream);
    test_bytes out = {0};
    test_bytes_append(&out, "", 0);
    relex_token token;
    relex_status status;
    while ((status = relex_stream_next(stream, &token)) == RELEX_OK)
        append_token(&out, scanner, &token);
    cr_assert_eq(status, RELEX_END);
    relex_stream_free(stream);
    return out;
}

/* Joins the lines from `*at` on that start with the mark, and passes them. */
static void take_lines(const char **at, const char *mark, const char *between, test_bytes *out)
{
    for (bool first = true; strncmp(*at, mark, 2) == 0; first = false) {
        size_t size = strcspn(*at, "\n");
        test_bytes_printf(out, "%s%.*s", first ? "" : between, (int)size - 2, *at + 2);
        *at += size + ((*at)[size] == '\n');
    }
}

static void add_colours(test_bytes *text, size_t spacing)
{
    static const char *const codes[] = {"\033[0m", "\033[1;31m", "\033[38:5:7m\033[K",
                                        "\033(B\033[m"};
    test_bytes coloured = {0};
    for (size_t i = 0; i < text->size; i++) {
        if (i % spacing == 0)
            test_bytes_printf(&coloured, "%s", codes[i / spacing % TEST_COUNT_OF(codes)]);
        test_bytes_append(&coloured, &text->data[i], 1);
    }
    test_bytes_free(text);
    *text = coloured;
}

static void check_case(const relex_scanner *scanner, const char **at, const saving *saved)
{
    test_bytes input = {0};
    test_bytes expected = {0};
    test_bytes_printf(&input, "%s", saved->first);
    take_lines(at, "< ", saved->between, &input);
    test_bytes_printf(&input, "%s", saved->last);
    take_lines(at, "> ", " ", &expected);
    cr_assert_gt(expected.size, 0, "no tokens are given for %s", input.data);

    if (saved->colour_spacing > 0)
        add_colours(&input, saved->colour_spacing);
    test_bytes found = describe_tokens(scanner, &input);
    cr_expect_str_eq(found.data, expected.data, "with %s:\n   found %s\nexpected %s", saved->name,
                     found.data, expected.data);
    test_bytes_free(&found);
    test_bytes_free(&expected);
    test_bytes_free(&input);
}

static void check_cases(const relex_scanner *scanner, const char *name, bool is_record_spec)
{
    char *path = test_format("cases/%s.txt", name);
    test_bytes file = test_file_read(path);
    cr_assert_not_null(strstr(file.data, "\n< "), "%s has no case", path);
    for (size_t i = 0; i < TEST_COUNT_OF(savings); i++) {
        if (savings[i].colour_spacing > 0 && !is_record_spec)
            continue;
        for (const char *at = file.data; (at = strstr(at, "\n< "));) {
            at++;
            check_case(scanner, &at, &savings[i]);
            at--;
        }
    }
    test_bytes_free(&file);
    free(path);
}

static relex_scanner *compile(const char *text, const char *name, relex_backend backend)
{
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, backend);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_spec *spec;
    relex_scanner *scanner = NULL;
    if (relex_spec_parse(text, strlen(text), name, options, &spec, diagnostics) == RELEX_OK &&
        relex_spec_check(spec, 0, diagnostics) == RELEX_OK)
        relex_spec_compile(spec, &scanner, diagnostics);
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
        cr_expect_fail("%s", relex_diagnostics_get(diagnostics, i)->rendered);
    cr_assert_not_null(scanner, "%s does not compile", name);
    relex_spec_release(spec);
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
    return scanner;
}

static bool has_captures(const relex_scanner *scanner)
{
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++)
        if (relex_scanner_rule(scanner, rule)->capture_count > 0)
            return true;
    return false;
}

static void check_bundled(relex_backend backend)
{
    const relex_bundled *bundled;
    for (size_t i = 0; (bundled = relex_bundled_get(i)); i++) {
        if (strncmp(bundled->name, "secret", strlen("secret")) == 0)
            continue; /* tests/redact has the cases of `secrets` and `secret-lines` */
        relex_scanner *scanner = compile(bundled->text, bundled->name, backend);
        if (relex_scanner_rule_count(scanner) > 1)
            check_cases(scanner, bundled->name, has_captures(scanner));
        cr_expect_lt(relex_scanner_measure(scanner, RELEX_MEASURE_MIN_STATES), 2300, "%s",
                     bundled->name);
        relex_scanner_release(scanner);
    }
}

Test(specs, cases_on_tables)
{
    check_bundled(RELEX_BACKEND_TABLE);
}

#ifdef WITH_JIT
Test(specs, cases_on_native_code)
{
    check_bundled(RELEX_BACKEND_JIT);
}
#endif

Test(specs, definitions_serve_a_spec_of_ones_own)
{
    relex_scanner *scanner = compile("%include <patterns>\n%%\n"
                                     "(?<client>{IP})\" \"(?<server>{HOSTNAME})\" \"(?<id>{WORD})"
                                     "=(?<took:float>{NUMBER})  return CALL;\n"
                                     ".|\\n  ;\n",
                                     "own", RELEX_BACKEND_TABLE);
    check_cases(scanner, "patterns", false);
    relex_scanner_release(scanner);
}

Test(specs, each_is_its_file)
{
    glob_t files;
    cr_assert_eq(glob("../../tools/specs/*.l", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *base = strrchr(files.gl_pathv[i], '/') + 1;
        char *name = test_format("%.*s", (int)strcspn(base, "."), base);
        const relex_bundled *bundled = relex_bundled_find(name);
        cr_assert_not_null(bundled, "%s", name);
        test_bytes file = test_file_read(files.gl_pathv[i]);
        cr_assert_eq(bundled->size, file.size);
        cr_assert_str_eq(bundled->text, file.data);
        cr_assert_eq(strstr(file.data, bundled->summary), file.data + strlen("/* "));
        test_bytes_free(&file);
        free(name);
    }
    cr_assert_null(relex_bundled_get(files.gl_pathc));
    globfree(&files);
    cr_assert_null(relex_bundled_find("sys"));
}
