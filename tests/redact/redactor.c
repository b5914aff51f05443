/* Redaction through the public interface, as a daemon or a binding uses it. */
#include <criterion/criterion.h>
#include <relex/logs.h>

#include "support/text.h"

static rx_text copy;

static bool keep(void *context, const char *text, size_t size)
{
    rx_text_append(context, text, size);
    return true;
}

static bool refuse(void *context, const char *text, size_t size)
{
    (void)context;
    (void)text;
    (void)size;
    return false;
}

static void free_copy(void)
{
    rx_text_free(&copy);
}

TestSuite(redactor, .fini = free_copy);

static relex_scanner *compile_bundled(const char *name, bool for_redaction)
{
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, for_redaction);
    relex_options_set(options, RELEX_OPTION_KEEP_LINE_ENDS, for_redaction);
    relex_options_set(options, RELEX_OPTION_SEARCH_CONDITIONS, for_redaction);
    const relex_bundled *spec = relex_bundled_find(name);
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(spec->text, spec->size, name, options, &scanner, NULL), RELEX_OK);
    relex_options_free(options);
    return scanner;
}

static void expect_in_any_chunks(relex_redactor *redactor, const char *text, const char *wanted)
{
    for (size_t step = 1; step <= strlen(text); step++) {
        rx_text_truncate(&copy, 0);
        for (size_t at = 0; at < strlen(text); at += step)
            cr_assert_eq(relex_redactor_feed(redactor, text + at, RX_MIN(step, strlen(text) - at)),
                         RELEX_OK);
        cr_assert_eq(relex_redactor_finish(redactor), RELEX_OK);
        cr_assert_str_eq(rx_text_string(&copy), wanted, "by %zu: %s", step, rx_text_string(&copy));
    }
}

Test(redactor, without_options_it_replaces_every_builtin_kind)
{
    relex_redactor *redactor;
    cr_assert_eq(relex_redactor_new(NULL, NULL, 1, keep, &copy, &redactor, NULL), RELEX_OK);
    const char *text = "from 192.0.2.7 pwd=x\n-----BEGIN PRIVATE KEY-----\nAAAA\nBBBB\n"
                       "-----END PRIVATE KEY-----\nDONE\n-----BEGIN PRIVATE KEY-----";
    expect_in_any_chunks(redactor, text,
                         "from [IPV4] pwd=[SECRET]\n-----BEGIN PRIVATE KEY-----\n[SECRET]\n[SECRET]"
                         "\n-----END PRIVATE KEY-----\nDONE\n-----BEGIN PRIVATE KEY-----");
    uint64_t count;
    cr_assert_str_eq(relex_redactor_replaced(redactor, 0, &count), "IPV4");
    cr_assert_eq(count, strlen(text));
    cr_assert_null(relex_redactor_replaced(redactor, 7, &count));
    expect_in_any_chunks(redactor, "DONE", "DONE");
    relex_redactor_free(redactor);
}

Test(redactor, fields_kinds_and_patterns_together)
{
    relex_scanner *scanner = compile_bundled("logfmt", true);
    relex_scanner *patterns;
    cr_assert_eq(relex_compile_patterns(&(relex_pattern){RELEX_DIALECT_PCRE, "T-\\K\\d+", NULL}, 1,
                                        NULL, NULL, &patterns, NULL),
                 RELEX_OK);
    relex_redact_options *options = relex_redact_options_new();
    relex_redact_options_add(options, RELEX_REDACT_FIELD, "user");
    relex_redact_options_add(options, RELEX_REDACT_KIND, "IPV4");
    relex_redact_options_set_patterns(options, patterns);
    relex_redactor *redactor;
    cr_assert_eq(relex_redactor_new(scanner, options, 1, keep, &copy, &redactor, NULL), RELEX_OK);
    relex_redact_options_free(options);
    relex_scanner_release(patterns);
    relex_scanner_release(scanner);

    const char *text = "user=kim at=192.0.2.7\n? kim\nid=T-12";
    expect_in_any_chunks(redactor, text, "user=[user] at=[IPV4]\nid=T-[MATCH]");
    cr_assert_eq(relex_redactor_withheld(redactor, RELEX_WITHHELD_UNMATCHED), strlen(text));
    relex_redactor_free(redactor);
}

static void expect_refusal(relex_scanner *scanner, relex_redact_part part, const char *name,
                           relex_status status, const char *cause)
{
    relex_redact_options *options = relex_redact_options_new();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_redact_options_add(options, part, name);
    relex_redactor *redactor;
    cr_assert_eq(relex_redactor_new(scanner, options, 1, keep, &copy, &redactor, diagnostics),
                 status);
    cr_assert_null(redactor);
    cr_assert_not_null(strstr(relex_diagnostics_get(diagnostics, 0)->message, cause));
    relex_diagnostics_free(diagnostics);
    relex_redact_options_free(options);
    relex_scanner_release(scanner);
}

Test(redactor, what_cannot_be_found_is_refused)
{
    expect_refusal(NULL, RELEX_REDACT_KIND, "NUMBER", RELEX_ERROR_SPEC, "kind 'NUMBER'");
    expect_refusal(compile_bundled("cri", true), RELEX_REDACT_FIELD, "user", RELEX_ERROR_SPEC,
                   "field 'user'");
    expect_refusal(compile_bundled("log", false), RELEX_REDACT_KIND, "NUMBER", RELEX_ERROR_USAGE,
                   "KEEP_SKIPPED");
}

Test(redactor, a_writer_can_stop_it)
{
    relex_redactor *redactor;
    cr_assert_eq(relex_redactor_new(NULL, NULL, 1, refuse, NULL, &redactor, NULL), RELEX_OK);
    cr_assert_eq(relex_redactor_feed(redactor, "a\nb\n", 4), RELEX_STOPPED);
    cr_assert_eq(relex_redactor_finish(redactor), RELEX_STOPPED);
    relex_redactor_free(redactor);
}
