/* The definitions that are built in. */
#include "fixture.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    const char *good, *bad; /* lines that are all of a match, and lines that are not */
} parts[] = {
    {"WORD", "a_1", "a-b"},
    {"QS", "\"a\\\"b\"\n''\n`a`", "\"a\\\"\n\"a'"},
    {"UUID", "123e4567-e89b-12d3-a456-426614174000", "123e4567-e89b-12d3-a456"},
    {"URN", "urn:isbn:0-19%2F1", "urn:isbn:%2"},
    {"LOGLEVEL", "warn\nWARNING\nErr\nINFO\nemerg", "wARN\nloud"},
    {"INT", "-12\n+0", "1.5"},
    {"POSINT", "10", "0\n01"},
    {"NUMBER", "-1.5\n.5\n3", "1.\n1e3"},
    {"BASE16NUM", "-0x1f\nFF", "0x"},
    {"BASE16FLOAT", "0x1f.8", "1g"},
    {"EMAILADDRESS", "a.b+c@example.org", "@example.org"},
    {"MAC", "0a:1b:2c:3d:4e:5f\n0A-1B-2C-3D-4E-5F\n0a1b.2c3d.4e5f", "0a:1b-2c:3d:4e:5f"},
    {"IPV4", "192.0.2.255\n010.0.0.1", "192.0.2.256\n192.0.2"},
    {"IPV6", "::\n::1\n1::\n1:2:3:4:5:6:7:8\n1:2:3::7:8\n::ffff:192.0.2.1\nfe80::1%eth0",
     "1:2:3:4:5:6:7\n1::2::3\n12345::\n1:2:3:4::5:6:7:8"},
    {"HOSTPORT", "a-1.example.org:80", "-a:80\na..b:80"},
    {"PATH", "/usr/é/a.b\nC:\\a b\\c\n\\\\host\\share", "a/b\n/a b\nC:\\a?"},
    {"TTY", "/dev/pts/3\n/dev/ttyS0", "/dev/null"},
    {"URI", "https://u:p@example.org/a/b?c=[d]", "example.org/a\nhttp://a/b c"},
    {"MONTH", "Jan\nmarch\nMärz\nOktober", "Janu\nJAN"},
    {"DATESTAMP", "12/31/2024 23:59:60\n31.12.24-1:02:03,5", "13/13/2024 1:02:03"},
    {"TIMESTAMP_ISO8601", "2024-02-29T10:11:12.345+01:00\n2024-2-9 1011Z", "2024-13-01T10:11"},
    {"DATESTAMP_RFC822", "Mon Jan 8 24 10:11:12 PST", "Mon Jan 8 24 10:11:12 XST"},
    {"DATESTAMP_RFC2822", "Mon, 8 Jan 2024 10:11:12 -0800", "Mon 8 Jan 2024 10:11:12 -0800"},
    {"DATESTAMP_OTHER", "Monday Jan 8 10:11:12 UTC 2024", "Monday Jan 8 24:11:12 UTC 2024"},
    {"DATESTAMP_EVENTLOG", "20240108101112", "20241308101112"},
};

static void expect_all(const relex_scanner *scanner, const char *lines, const char *kind)
{
    char *found = describe_records(scanner, lines);
    char *rest = NULL;
    for (char *word = strtok_r(found, " |", &rest); word; word = strtok_r(NULL, " |", &rest))
        cr_expect_str_eq(word, kind, "one of these is %s:\n%s", word, lines);
    free(found);
}

Test(built_in, parts_take_what_they_should_and_no_more)
{
    for (size_t i = 0; i < TEST_COUNT_OF(parts); i++) {
        char *pattern = test_format("^%%{%s}$", parts[i].name);
        relex_scanner *scanner = compile_patterns(patterns_of(GROK, pattern, NULL), NULL);
        expect_all(scanner, parts[i].good, parts[i].name);
        expect_all(scanner, parts[i].bad, "unmatched");
        relex_scanner_release(scanner);
        free(pattern);
    }
}

Test(built_in, each_parses_without_a_warning)
{
    test_bytes file = test_file_read("../../lib/bundled/base.grok");
    relex_patterns *patterns = relex_patterns_new();
    char *rest = NULL;
    for (char *line = strtok_r(file.data, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *pattern = test_format("%%{%.*s}", (int)strcspn(line, " "), line);
        if (line[0] != '#')
            add_pattern(patterns, GROK, pattern);
        free(pattern);
    }
    parse_outcome outcome = parse_patterns(patterns, NULL);
    cr_expect(outcome.status == RELEX_OK && outcome.messages.size == 0, "%s",
              outcome.messages.data);
    parse_outcome_free(&outcome);
    test_bytes_free(&file);
}

Test(built_in, numbers_and_addresses_are_taken_whole)
{
    expect_records(patterns_of(GROK, "%{IP:ip}", NULL), NULL, "at 1.2.3.255.\n1.2.3.256",
                   "IP ip=<1.2.3.255> | unmatched");
    expect_records(patterns_of(GROK, "%{NUMBER:n}5", NULL), NULL, "1.25", "unmatched");
}

static void expect_fields(const char *name, const char *line, const char *fields)
{
    char *pattern = test_format("%%{%s}", name);
    char *expected = test_format("%s %s", name, fields);
    expect_records(patterns_of(GROK, pattern, NULL), NULL, line, expected);
    free(pattern);
    free(expected);
}

Test(built_in, apache)
{
    expect_fields(
        "COMBINEDAPACHELOG",
        "192.0.2.7 - ann [08/Jan/2024:10:11:12 +0100] \"GET /a?b HTTP/1.1\" 200 51 \"-\" "
        "\"curl \\\"8\\\"\"",
        "clientip=<192.0.2.7> ident=<-> auth=<ann> timestamp=<08/Jan/2024:10:11:12 +0100> "
        "verb=<GET> request=</a?b> httpversion=<1.1> response=<200> bytes=<51> "
        "referrer=<\"-\"> agent=<\"curl \\\"8\\\"\">");
    expect_fields("COMMONAPACHELOG", "::1 - - [08/Jan/2024:10:11:12 +0100] \"\\x16\" 400 -",
                  "clientip=<::1> ident=<-> auth=<-> timestamp=<08/Jan/2024:10:11:12 +0100> "
                  "rawrequest=<\\x16> response=<400>");
    expect_fields("HTTPD_ERRORLOG", "[Mon Jan 08 10:11:12 2024] [error] [client 192.0.2.7] gone",
                  "timestamp=<Mon Jan 08 10:11:12 2024> loglevel=<error> clientip=<192.0.2.7> "
                  "message=<gone>");
    expect_fields("HTTPD_ERRORLOG",
                  "[Mon Jan 08 10:11:12.5 2024] [proxy:warn] [pid 7:tid 9] (111)Refused: "
                  "[client 192.0.2.7:80] AH01: no: way",
                  "timestamp=<Mon Jan 08 10:11:12.5 2024> module=<proxy> loglevel=<warn> pid=<7> "
                  "tid=<9> proxy_errorcode=<111> proxy_message=<Refused> clientip=<192.0.2.7> "
                  "clientport=<80> errorcode=<AH01> message=<no: way>");
}

Test(built_in, syslog)
{
    expect_fields("SYSLOGLINE", "Jan  8 10:11:12 <4.6> gate sshd[71]: hello",
                  "timestamp=<Jan  8 10:11:12> facility=<4> priority=<6> logsource=<gate> "
                  "program=<sshd> pid=<71> message=<hello>");
    expect_fields("SYSLOGLINE", "2024-01-08T10:11:12Z gate last message repeated",
                  "timestamp8601=<2024-01-08T10:11:12Z> logsource=<gate> "
                  "message=<last message repeated>");
    expect_fields("CRONLOG", "Jan  8 10:11:12 gate CRON: (root) CMD (sync)",
                  "timestamp=<Jan  8 10:11:12> logsource=<gate> program=<CRON> user=<root> "
                  "action=<CMD> message=<sync>");
    expect_fields("SYSLOGPAMSESSION",
                  "Jan  8 10:11:12 gate su: pam_unix(su:session): session closed for user ann!",
                  "timestamp=<Jan  8 10:11:12> logsource=<gate> program=<su> "
                  "message=<pam_unix(su:session): session closed for user ann!> "
                  "pam_module=<pam_unix> pam_caller=<su:session> pam_session_state=<closed> "
                  "username=<ann>");
    expect_fields("SYSLOG5424LINE", "<34>1 2024-01-08T10:11:12Z gate app - ID7 [a b=\"c\"] hello",
                  "syslog5424_pri=<34> syslog5424_ver=<1> syslog5424_ts=<2024-01-08T10:11:12Z> "
                  "syslog5424_host=<gate> syslog5424_app=<app> syslog5424_msgid=<ID7> "
                  "syslog5424_sd=<[a b=\"c\"]> syslog5424_msg=<hello>");
}
