/* Templates through the public interface, as a daemon would use them. */
#include <criterion/criterion.h>
#include <relex/logs.h>
#include <string.h>

enum { MOST_OUTPUT = 4096 };

static bool collect(void *context, const char *text, size_t size)
{
    size_t used = strlen(context);
    if (used + size >= MOST_OUTPUT)
        return false;
    memcpy((char *)context + used, text, size);
    return true;
}

static relex_templates *new_templates(unsigned flags, relex_templates_format format, void *output,
                                      const char *field, const relex_scanner *records)
{
    relex_templates *templates = NULL;
    relex_templates_settings settings = {
        flags, 2, 0, format, collect, output, .field = field, .records = records};
    cr_assert_eq(relex_templates_new(&settings, &templates), RELEX_OK);
    return templates;
}

static void add(relex_templates *templates, const char *message)
{
    cr_assert_eq(relex_templates_add(templates, message, strlen(message)), RELEX_OK);
}

static void expect_template(const relex_template *found, uint64_t count, const char *text)
{
    cr_assert(found, "no template %s", text);
    cr_expect(found->count == count && found->size == strlen(text) &&
                  memcmp(found->text, text, found->size) == 0,
              "%d %.*s", (int)found->count, (int)found->size, found->text);
}

Test(templates, messages_can_be_added_after_the_templates_were_read)
{
    relex_templates *templates = new_templates(0, RELEX_TEMPLATES_TEXT, NULL, NULL, NULL);
    cr_expect_null(relex_templates_get(templates, 0));
    add(templates, "login of ann from 192.0.2.7");
    add(templates, "");
    add(templates, "lost 7 rows\n  at Store.put");
    add(templates, "lost 9 rows");
    expect_template(relex_templates_get(templates, 0), 2, "lost <NUMBER> rows");
    add(templates, "login of bob from 192.0.2.8");
    add(templates, "login of eve from 192.0.2.9");
    expect_template(relex_templates_get(templates, 0), 3, "login of <*> from <IPV4>");
    cr_expect_null(relex_templates_get(templates, 2));

    const char *unseen = "login of joe from 192.0.2.1";
    expect_template(relex_templates_find(templates, unseen, strlen(unseen)), 3,
                    "login of <*> from <IPV4>");
    cr_expect_null(relex_templates_find(templates, "going down", strlen("going down")));
    cr_expect_eq(relex_templates_get_report(templates)->lines, 5);
    relex_templates_free(templates);
}

Test(templates, a_stream_is_counted_on_two_threads_by_one_field)
{
    static const char log[] = "a=1 msg=\"took 5 ms\"\nmsg=\"took 70 ms\"\nb=2";
    const relex_bundled *spec = relex_bundled_find("logfmt");
    relex_options *options = relex_options_new();
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 1);
    cr_assert_eq(relex_compile(spec->text, spec->size, spec->name, options, &scanner, NULL),
                 RELEX_OK);
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    relex_stream_feed(stream, log, strlen(log));
    relex_stream_finish(stream);

    char output[MOST_OUTPUT] = "";
    relex_templates *templates = new_templates(0, RELEX_TEMPLATES_TSV, output, "msg", scanner);
    cr_assert_eq(relex_templates_begin_input(templates, "log"), RELEX_OK);
    cr_assert_eq(
        relex_stream_drain(stream, 2, relex_templates_work, relex_templates_commit, templates),
        RELEX_END);
    cr_assert_eq(relex_templates_end_input(templates), RELEX_OK);
    cr_assert_eq(relex_templates_write(templates, 0), RELEX_OK);
    cr_expect_str_eq(
        output, "count\ttemplate\texample\n2\ttook <NUMBER> ms\ttook 5 ms\n1\tb=<NUMBER>\tb=2\n");
    cr_expect_eq(relex_templates_get_report(templates)->lines_without_field, 1);
    relex_templates_free(templates);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_options_free(options);
}

Test(templates, saved_shapes_add_up_and_damage_is_reported)
{
    char saved[MOST_OUTPUT] = "";
    relex_templates *first = new_templates(0, RELEX_TEMPLATES_SHAPES, saved, NULL, NULL);
    add(first, "lost 7 rows");
    cr_assert_eq(relex_templates_write(first, 0), RELEX_OK);
    relex_templates_free(first);

    relex_templates *second = new_templates(0, RELEX_TEMPLATES_TEXT, NULL, NULL, NULL);
    cr_assert_eq(relex_templates_load(second, saved, strlen(saved)), RELEX_OK);
    add(second, "lost 8 rows");
    expect_template(relex_templates_get(second, 0), 2, "lost <NUMBER> rows");
    cr_expect_eq(relex_templates_load(second, saved, strlen(saved) - 1), RELEX_ERROR_IO);
    cr_expect_eq(relex_templates_get_report(second)->loaded_lines, 4);
    cr_expect_eq(relex_templates_add(second, "x", 1), RELEX_ERROR_IO);
    relex_templates_free(second);
}

Test(templates, rows_count_what_they_change_and_need_a_table)
{
    char output[MOST_OUTPUT] = "";
    relex_templates *templates =
        new_templates(RELEX_TEMPLATES_PER_LINE, RELEX_TEMPLATES_CSV, output, NULL, NULL);
    add(templates, "=sum 1");
    add(templates, "=sum 2");
    cr_expect_str_empty(output);
    cr_assert_eq(relex_templates_write(templates, 0), RELEX_OK);
    cr_expect(strstr(output, ",'=sum <NUMBER>,\"[\"\"2\"\"]\"\r\n"), "%s", output);
    cr_expect_eq(relex_templates_get_report(templates)->guarded_cells, 2);
    relex_templates_free(templates);

    relex_templates_settings as_text = {.flags = RELEX_TEMPLATES_PER_LINE};
    cr_expect_eq(relex_templates_new(&as_text, &templates), RELEX_ERROR_USAGE);
}
