#include "case_file.h"

#include <glob.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

case_path *case_paths(size_t *count)
{
    static case_path paths[64];
    glob_t found;
    if (glob("cases/*.txt", 0, NULL, &found) != 0 || found.gl_pathc > TEST_COUNT_OF(paths))
        test_die("cannot list the cases: run this from tests/engine");
    *count = found.gl_pathc;
    for (size_t i = 0; i < *count; i++)
        (void)snprintf(paths[i].text, sizeof paths[i].text, "%s", found.gl_pathv[i]);
    globfree(&found);
    return paths;
}

/* Undoes append_quoted. */
static test_bytes unquote(const char *text)
{
    test_bytes bytes = {0};
    test_bytes_append(&bytes, "", 0);
    for (text++; *text && *text != '"'; text++) {
        char byte = *text;
        if (byte == '\\' && text[1] == 'x') {
            byte = (char)strtol((char[]){text[2], text[3], '\0'}, NULL, 16);
            text += 3;
        } else if (byte == '\\') {
            text++;
            byte = (char)(*text == 'n' ? '\n' : *text == 't' ? '\t' : *text);
        }
        test_bytes_append(&bytes, &byte, 1);
    }
    return bytes;
}

static bool read_option(engine_case *test, const char *name)
{
    static const char *const names[] = {[RELEX_OPTION_CASELESS] = "caseless",
                                        [RELEX_OPTION_NO_ACTIONS] = "no-actions",
                                        [RELEX_OPTION_KEEP_SKIPPED] = "keep-skipped",
                                        [RELEX_OPTION_STOP_FOR_HOST] = "stop-for-host"};
    for (size_t i = 0; i < TEST_COUNT_OF(names); i++)
        if (names[i] && strcmp(names[i], name) == 0)
            return relex_options_set(test->options, (relex_option)i, 1) == RELEX_OK;
    return false;
}

static bool read_line(engine_case *test, const char *word, const char *rest)
{
    if (strcmp(word, "|") == 0) {
        test_bytes_printf(&test->spec, "%s\n", rest);
    } else if (strcmp(word, "scan") == 0 && *rest == '"' && test->scan_count < CASE_MOST_SCANS) {
        test->scans[test->scan_count++].input = unquote(rest);
    } else if (strcmp(word, "gives") == 0 && test->scan_count > 0) {
        test_bytes *expected = &test->scans[test->scan_count - 1].expected;
        test_bytes_printf(expected, *rest ? " %s" : "%s", rest);
    } else if (strcmp(word, "option") == 0) {
        return read_option(test, rest);
    } else if (strcmp(word, "drop") == 0 || strcmp(word, "side") == 0) {
        relex_route route = *word == 'd' ? RELEX_ROUTE_DROP : RELEX_ROUTE_SIDE;
        return relex_options_route(test->options, rest, route) == RELEX_OK;
    } else if (strcmp(word, "start") == 0) {
        test->setup.start = rest;
    } else if (strcmp(word, "stop-offset") == 0) {
        test->setup.stop_offset = strtoull(rest, NULL, 10);
    } else if (strcmp(word, "max-token-bytes") == 0) {
        test->setup.max_token_bytes = strtoull(rest, NULL, 10);
    } else if (strcmp(word, "max-stack-depth") == 0) {
        test->setup.max_stack_depth = strtoull(rest, NULL, 10);
    } else if (strcmp(word, "unlike-flex") == 0) {
        test->unlike_flex = true;
    } else {
        return false;
    }
    return true;
}

static void visit_and_clear(engine_case *test, void (*visit)(const engine_case *))
{
    if (!test->place)
        return;
    if (test->scan_count == 0)
        test_die("%s scans nothing", test->place);
    visit(test);
    for (size_t i = 0; i < test->scan_count; i++) {
        test_bytes_free(&test->scans[i].input);
        test_bytes_free(&test->scans[i].expected);
    }
    relex_options_free(test->options);
    test_bytes_free(&test->spec);
    free(test->place);
    *test = (engine_case){0};
}

void case_file_visit(const char *path, void (*visit)(const engine_case *))
{
    test_bytes file = test_file_read(path);
    engine_case test = {0};
    char *unread = file.data;
    for (unsigned number = 1; unread; number++) {
        char *line = strsep(&unread, "\n");
        const char *word = strsep(&line, " ");
        const char *rest = line ? line + strspn(line, " ") : "";
        if (*word == '\0' || *word == '#')
            continue;
        if (strcmp(word, "case") == 0) {
            visit_and_clear(&test, visit);
            test.place = test_format("%s:%u: %s", path, number, rest);
            test.options = relex_options_new();
        } else if (!test.place || !read_line(&test, word, rest)) {
            test_die("%s:%u: cannot read this line", path, number);
        }
    }
    visit_and_clear(&test, visit);
    test_bytes_free(&file);
}

static void append_tokens(test_bytes *text, const token_list *list, const relex_scanner *scanner,
                          test_bytes input)
{
    for (size_t i = 0; i < list->count; i++) {
        noted_token token = list->items[i];
        test_bytes_printf(text, " %s", relex_scanner_rule(scanner, token.rule)->kind_name);
        append_quoted(text, input.data + token.offset, token.size);
    }
}

static const char *error_name(relex_status status)
{
    switch (status) {
    case RELEX_ERROR_LIMIT: return "limit";
    case RELEX_ERROR_UNMATCHED: return "unmatched";
    case RELEX_ERROR_EMPTY_TOKEN: return "empty-token";
    case RELEX_ERROR_EMPTY_STACK: return "empty-stack";
    default: return relex_status_text(status);
    }
}

char *case_notation(const transcript *record, const relex_scanner *scanner, test_bytes input)
{
    test_bytes text = {0};
    test_bytes_append(&text, "", 0);
    append_tokens(&text, &record->tokens, scanner, input);
    if (record->side.count > 0)
        test_bytes_printf(&text, " side:");
    append_tokens(&text, &record->side, scanner, input);
    if (record->status != RELEX_END)
        test_bytes_printf(&text, " !%s@%" PRIu64, error_name(record->status), record->error_offset);
    if (record->error_rule != 0)
        test_bytes_printf(&text, " rule:%u", record->error_rule);
    if (record->condition != 0)
        test_bytes_printf(&text, " in:%s",
                          relex_scanner_condition_name(scanner, record->condition));
    if (record->stack_depth != 0)
        test_bytes_printf(&text, " depth:%zu", record->stack_depth);
    if (record->flaw)
        test_bytes_printf(&text, " (%s)", record->flaw);
    return text.data;
}

test_bytes case_long_input(const engine_case *test, size_t size)
{
    test_random random = {size};
    test_bytes input = {0};
    for (size_t passed_over = 0; input.size < size;) {
        const case_scan *scan = &test->scans[test_random_below(&random, test->scan_count)];
        bool fails = scan->expected.data && strstr(scan->expected.data, " !");
        if (fails && input.size < size / 4 * 3 && passed_over++ < 100)
            continue;
        passed_over = 0;
        test_bytes_append(&input, scan->input.data, scan->input.size);
    }
    return input;
}
