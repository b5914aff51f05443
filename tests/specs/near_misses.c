/* A line gets the right fields or none: with a column added or dropped, and from another spec. */
#include "relex/relex.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

typedef struct sample {
    const char *spec;
    const char *columns;   /* each followed by ~, and then the free text */
    const char *also_read; /* the other specs that have such lines too */
} sample;

static const sample samples[] = {
    {"access", .columns =
                   "192.0.2.7~-~kim~[05/Mar/2024:09:12:44 +0000]~\"GET /?a=b HTTP/1.1\"~200~51234~"
                   "\"https://example.org/\"~\"curl/8.5.0\"~"},
    {"access",
     .columns = "shop.example.org:443~2001:db8::7~-~-~[05/Mar/2024:09:12:44 +0000]~\"GET /\"~200~"
                "51234~\"-\"~\"Mozilla/5.0 (X11)\"~"},
    {"syslog", .columns = "Mar  5 09:12:44~gate~sshd[88]:~failure uid=0"},
    {"syslog", .columns = "2024-03-05T09:12:44.120+01:00~gate~kernel:~link up"},
    {"syslog", .columns = "<13>1~2024-03-05T09:12:44Z~gate~app~88~-~-~hello there"},
    {"cri", .columns = "2024-03-05T09:12:44.1Z~stdout~F~level=info ready"},
    {"logfmt", .columns = "ts=2024-03-05T09:12:44Z level=info msg=\"up and running\""},
    {"java", .columns = "2024-03-05 09:12:44,120~INFO~[main]~c.e.Store -~saved n=3"},
    {"java", .columns = "2024-03-05T09:12:44.120Z~ERROR~811~---~[main]~c.e.Store :~failed"},
    {"java", .columns = "09:12:44.120~[main]~WARN~c.e.Store -~slow"},
    {"java", .columns = "[2024-03-05 09:12:44,120]~INFO~Completed 3 segments (kafka.log.Log)"},
    {"nginx-error",
     .columns = "2024/03/05 09:12:44~[error]~88#89:~*7~denied, client: 192.0.2.7, server: a"},
    {"apache-error", .columns = "[Tue Mar 05 09:12:44.120000 2024]~[core:error]~[pid 88:tid 7]~"
                                "[client 192.0.2.7:5144]~AH00126:~bad"},
    {"postgresql", .columns = "2024-03-05 09:12:44.120~UTC~[88]~kim@shop~ERROR: ~division by zero"},
    {"haproxy", .columns =
                    "192.0.2.7:5144~[05/Mar/2024:09:12:43.120]~web~app/a1~1/2/3/4/10~200~51234~-~-~"
                    "----~5/4/3/2/1~6/7~\"GET / HTTP/1.1\"~"},
    {"haproxy",
     .columns = "Mar  5 09:12:44~gate~haproxy[88]:~192.0.2.7:5144~[05/Mar/2024:09:12:43.120]~db~"
                "pool/d1~0/1/5007~212~--~5/4/3/2/1~6/7~",
     .also_read = "syslog"},
    {"glog", .columns = "E0305~09:12:44.120000~811~store.cc:88]~write failed n=3",
     .also_read = "klog"},
    {"python", .columns = "2024-03-05 09:12:44,120 -~shop.store -~ERROR -~Write failed"},
    {"python", .columns = "WARNING:shop.store:Low on disk"},
    {"auditd", .columns = "type=USER_END~msg=audit(1709629964.120:412):~pid=88 res=success",
     .also_read = "logfmt"},
    {"cef", .columns = "CEF:0|Example|Wall|1.0|100|Scan|7|src=192.0.2.7"},
    {"redis", .columns = "88:M~05 Mar 2024 09:12:44.120 * Ready"},
    {"mysql-error", .columns = "2024-03-05T09:12:44.120000Z 8 [Note] ready"},
    {"envoy", .columns = "[2024-03-05T09:12:44.120Z]~\"GET /a HTTP/2\"~200~UF~1~512~9~8~\"-\"~"
                         "\"curl/8.5.0\"~\"7f3a\"~\"shop\"~\"10.0.2.1:80\"~"},
    {"squid", .columns = "1709629964.120~95~192.0.2.7~TCP_MISS/200~512~GET~http://example.org/~kim~"
                         "HIER_DIRECT/198.51.100.9 text/html"},
    {"aws-elb",
     .columns = "2024-03-05T09:12:44.120000Z~shop~192.0.2.7:5144~10.0.0.1:80~0.001~0.002~"
                "0.003~200~201~7~29~\"GET http://shop:80/ HTTP/1.1\"~",
     .also_read = "syslog"},
    {"aws-vpc", .columns =
                    "2~012345678901~eni-0a1b~192.0.2.7~10.0.0.1~5144~22~6~20~4249~1709629904~"
                    "1709629964~ACCEPT~OK~"},
};

/* What people add to a layout: a peer, a site, a duration, an id, a value that is missing. */
static const char *const added_columns[] = {
    "198.51.100.2", "other.example.org:443", "0.004", "1834", "7f3a9c1e-77", "-", "\"-\"", "[x=1]"};

/* A field of these may take in a column that has no field of its own. */
static bool is_free_text(const char *name)
{
    return strcmp(name, "message") == 0 || strcmp(name, "extra") == 0;
}

static relex_scanner *compile(const char *name)
{
    const relex_bundled *bundled = relex_bundled_find(name);
    relex_scanner *scanner;
    cr_assert_eq(relex_compile(bundled->text, bundled->size, name, NULL, &scanner, NULL), RELEX_OK);
    return scanner;
}

/* The fields as "\nname=text\n" each, free text aside; NULL if the line is unmatched. */
static char *read_fields(const relex_scanner *scanner, const char *line)
{
    relex_stream *stream;
    relex_token token;
    cr_assert_eq(relex_stream_new(scanner, &stream), RELEX_OK);
    cr_assert_eq(relex_stream_feed(stream, line, strlen(line)), RELEX_OK);
    relex_stream_finish(stream);
    cr_assert_eq(relex_stream_next(stream, &token), RELEX_OK);
    cr_assert_eq(token.size, strlen(line), "%s is cut in two", line);

    relex_fields *fields = relex_fields_new();
    const relex_field *list;
    size_t count;
    cr_assert_eq(
        relex_fields_extract(fields, scanner, token.rule, token.text, token.size, &list, &count),
        RELEX_OK);
    test_bytes out = {0};
    if (token.kind != 0)
        test_bytes_printf(&out, "\n");
    for (size_t i = 0; token.kind != 0 && i < count; i++) {
        char *name = test_format("%.*s", (int)list[i].name_size, list[i].name);
        if (!is_free_text(name))
            test_bytes_printf(&out, "%s=%.*s\n", name, (int)list[i].size, list[i].text);
        free(name);
    }
    relex_fields_free(fields);
    relex_stream_free(stream);
    return out.data;
}

/* The sample's line, with `dropped` columns from number `place` on replaced by `added`. */
static char *make_line(const sample *from, size_t place, size_t dropped, const char *added)
{
    test_bytes line = {0};
    const char *at = from->columns;
    for (size_t number = 0;; number++) {
        int size = (int)strcspn(at, "~");
        if (number == place && added)
            test_bytes_printf(&line, "%s%s", line.size ? " " : "", added);
        if (size > 0 && (number < place || number >= place + dropped))
            test_bytes_printf(&line, "%s%.*s", line.size ? " " : "", size, at);
        if (!at[size])
            return line.data;
        at += size + 1;
    }
}

static size_t count_columns(const sample *from)
{
    size_t count = 0;
    for (const char *at = from->columns; *at; at++)
        count += *at == '~';
    return count;
}

/* Each field must be as it was. A new one may only hold the added column, where that fits it. */
static void expect_no_shift(const relex_scanner *scanner, const char *right, char *line,
                            const char *added)
{
    char *found = read_fields(scanner, line);
    for (const char *at = found; at && at[1]; at = strchr(at + 1, '\n')) {
        char *field = test_format("%.*s", (int)strcspn(at + 1, "\n") + 2, at);
        char *name = test_format("%.*s", (int)strcspn(field, "=") + 1, field);
        char *value =
            test_format("%.*s", (int)(strlen(field) - strlen(name) - 1), field + strlen(name));
        bool is_new = added && strstr(added, value) && !strstr(right, name);
        cr_expect(strstr(right, field) || is_new, "%s gives %s%s", line, name + 1, value);
        free(value);
        free(name);
        free(field);
    }
    free(found);
    free(line);
}

Test(near_misses, a_column_added_or_dropped_shifts_no_field)
{
    for (const sample *from = samples; from < samples + TEST_COUNT_OF(samples); from++) {
        relex_scanner *scanner = compile(from->spec);
        char *line = make_line(from, 0, 0, NULL);
        char *right = read_fields(scanner, line);
        cr_assert_not_null(right, "%s is no record", line);
        size_t count = count_columns(from);
        for (size_t place = 0; count > 0 && place <= count; place++) {
            if (place < count)
                expect_no_shift(scanner, right, make_line(from, place, 1, NULL), NULL);
            for (size_t i = 0; i < TEST_COUNT_OF(added_columns); i++)
                expect_no_shift(scanner, right, make_line(from, place, 0, added_columns[i]),
                                added_columns[i]);
        }
        free(right);
        free(line);
        relex_scanner_release(scanner);
    }
}

/* In these the timestamp has two columns, and holds the blanks between them. */
static bool is_within_a_time(const sample *from, size_t place)
{
    return (strcmp(from->spec, "postgresql") == 0 || strcmp(from->spec, "glog") == 0) && place == 1;
}

static void expect_fields(const relex_scanner *scanner, const char *right, char *line)
{
    char *found = read_fields(scanner, line);
    cr_expect(found && strcmp(found, right) == 0, "'%s' gives %s", line, found ? found : "nothing");
    free(found);
    free(line);
}

Test(near_misses, a_stray_blank_changes_no_field)
{
    for (const sample *from = samples; from < samples + TEST_COUNT_OF(samples); from++) {
        relex_scanner *scanner = compile(from->spec);
        char *line = make_line(from, 0, 0, NULL);
        char *right = read_fields(scanner, line);
        expect_fields(scanner, right, test_format(" %s", line));
        expect_fields(scanner, right, test_format("%s ", line));
        for (size_t place = 1; place <= count_columns(from); place++)
            if (!is_within_a_time(from, place))
                expect_fields(scanner, right, make_line(from, place, 0, ""));
        free(right);
        free(line);
        relex_scanner_release(scanner);
    }
}

Test(near_misses, a_line_of_another_format_is_unmatched)
{
    static const char *const readers[] = {
        "access",      "apache-error", "cri",         "glog",       "haproxy", "java",
        "klog",        "logfmt",       "nginx-error", "postgresql", "python",  "syslog",
        "auditd",      "aws-elb",      "aws-s3",      "aws-vpc",    "cef",     "envoy",
        "mysql-error", "mysql-slow",   "redis",       "squid"};
    for (size_t i = 0; i < TEST_COUNT_OF(readers); i++) {
        relex_scanner *scanner = compile(readers[i]);
        for (const sample *from = samples; from < samples + TEST_COUNT_OF(samples); from++) {
            bool is_own = strcmp(from->spec, readers[i]) == 0 ||
                          (from->also_read && strcmp(from->also_read, readers[i]) == 0);
            char *line = make_line(from, 0, 0, NULL);
            char *found = read_fields(scanner, line);
            cr_expect_eq(found != NULL, is_own, "%s on %s", readers[i], line);
            free(found);
            free(line);
        }
        relex_scanner_release(scanner);
    }
}
