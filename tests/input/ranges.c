#include "shell.h"

#include <criterion/criterion.h>

/* `halves FILE COMMAND...` cuts the file in two at each byte, and `wholes` prints the uncut
 * output as many times. `crumbs` takes each byte as a range of its own. */
#define CUTTERS                                                                                    \
    "each() { seq 0 $(wc -c <$1); }\n"                                                             \
    "halves() { f=$1; shift; for i in $(each $f); do\n"                                            \
    "  \"$@\" --range 0:$i $f && \"$@\" --range $i: $f || return; done; }\n"                       \
    "wholes() { f=$1; shift; o=$(\"$@\" $f; echo .); for i in $(each $f); do\n"                    \
    "  printf %s \"${o%.}\"; done; }\n"                                                            \
    "crumbs() { f=$1; shift; for i in $(each $f); do\n"                                            \
    "  \"$@\" --range $i:$((i + 1)) $f || return; done; }\n"                                       \
    "with() { s=$1; shift; \"$relex\" scan \"$specs/$s.l\" --format tsv \"$@\"; }\n"

static const char files[] = "printf 'ab 1\\n\\ncd\\r\\n22 e' >a\n"
                            "printf '\\357\\273\\277' | cat - a >marked\n"
                            "printf 'a\\n b\\n c\\nd\\ne\\n f\\n' >records\n"
                            "printf 'a;\\r\\n b\\r\\nc;\\r\\n d\\r\\n' >crlf\n"
                            "printf '\\n\\r\\na\\r\\n 1\\n\\n\\nb\\n\\r\\n2\\r\\r\\nc\\r' >ragged\n"
                            "printf 'a \\n\\n  b\\n \\n' >blanks";

Test(range, adjacent_ranges_concatenate_to_the_whole)
{
    static const struct script_case cases[] = {
        {CUTTERS "halves a scan", CUTTERS "wholes a scan", 0, NULL},
        {CUTTERS "crumbs a scan", "scan a", 0, NULL},
        {CUTTERS "halves marked scan", CUTTERS "wholes marked scan", 0, NULL},
        {CUTTERS "crumbs marked scan", "scan a", 0, NULL},
        {CUTTERS "crumbs marked scan --no-decode", "scan --no-decode marked", 0, NULL},
        {CUTTERS "crumbs marked \"$relex\" redact \"$specs/words.l\" --kinds NUMBER",
         "\"$relex\" redact \"$specs/words.l\" --kinds NUMBER marked", 0, "replaced"},
        {CUTTERS "crumbs records with records --record-start '[a-z]'",
         CUTTERS "with records records", 0, NULL},
        {CUTTERS "crumbs blanks with nested", CUTTERS "with nested blanks", 0, NULL},
    };
    check_cases(files, cases, TEST_COUNT_OF(cases));
}

Test(range, holds_the_records_that_begin_in_it)
{
    static const struct script_case cases[] = {
        {"scan --range 6:7 a",
         "printf 'WORD\\t6\\t3\\t1\\tcd\\nNEWLINE\\t8\\t3\\t3\\t\\\\r\\\\n\\n'", 0, NULL},
        {"scan --range 7:10 a", NULL, 0, NULL},
        {"scan --range 1K:1T a", NULL, 0, NULL},
        {"scan --range 7:11 --first-line 40 a | cut -f 2,3", "printf '10\\t41\\n13\\t41\\n'", 0,
         NULL},
        {"scan --range 10: <a | cut -f 2,3", "printf '10\\t4\\n13\\t4\\n'", 0, NULL},
        {"scan --range 1:9 --record-start '.*;$' crlf | cut -f 3 | uniq", "seq 3 4", 0, NULL},
        {": >empty; scan --range 0:9 empty", "scan empty", 0, NULL},
    };
    check_cases(files, cases, TEST_COUNT_OF(cases));
}

#define OF_PATTERNS " \"$relex\" scan --format tsv --pcre '[a-z]' "

Test(range, of_patterns_concatenate_to_the_whole)
{
    static const struct script_case cases[] = {
        {CUTTERS "halves ragged" OF_PATTERNS, CUTTERS "wholes ragged" OF_PATTERNS, 0, NULL},
        {CUTTERS "crumbs ragged" OF_PATTERNS, OF_PATTERNS "ragged", 0, NULL},
        {CUTTERS "crumbs marked" OF_PATTERNS, OF_PATTERNS "a", 0, NULL},
        {CUTTERS "crumbs ragged" OF_PATTERNS "--record-start '\\w$'",
         OF_PATTERNS "--record-start '\\w$' ragged", 0, NULL},
        {CUTTERS "crumbs ragged" OF_PATTERNS "--record-start '$'",
         OF_PATTERNS "--record-start '$' ragged", 0, NULL},
        /* What makes the second line a start lies beyond the first 64 KiB. */
        {"printf 'a\\n%70000s;\\nb\\n' x >long; for r in :1 1:; do" OF_PATTERNS
         "--record-start '.*;' --range $r long; done",
         OF_PATTERNS "--record-start '.*;' long", 0, NULL},
    };
    check_cases(files, cases, TEST_COUNT_OF(cases));
}

#define QUIETLY " >/dev/null"

Test(range, refuses_what_cannot_be_split)
{
    static const struct script_case cases[] = {
        {"gzip <a >b; scan --range 1:2 b", NULL, 2, "cannot be split: it is packed with gzip"},
        {"zstd <a >b; scan --range 1:2 b", NULL, 2, "packed with zstd"},
        {"tar cf b a; scan --range 1:2 b", NULL, 2, "packed with tar"},
        {"iconv -f UTF-8 -t UTF-16 a >b; scan --range 1:2 b", NULL, 2, "encoded in UTF-16"},
        {"iconv -f UTF-8 -t UTF-16BE a >b; scan --range 1:2 b", NULL, 2, "encoded in UTF-16BE"},
        {"cat a | scan --range 1:2", NULL, 2, "not a pipe"},
        {"scan --range 1:2 --encoding latin1 a", NULL, 2, "encoded in latin1"},
        {"scan --range 1:2 a a", NULL, 2, "one file"},
        {"scan --range 1:2 --follow a", NULL, 2, "--follow"},
        {"scan --range 2:1 a", NULL, 2, "--range"},
        {"scan --range 12 a", NULL, 2, "--range"},
        {"scan --range -1:2 a", NULL, 2, "--range"},
        {"scan --range 0:99999999999T a", NULL, 2, "--range"},
        {"scan --record-start a a", NULL, 2, "need --range"},
        {"scan --range 1:2 --record-start '(' a", NULL, 2, "--record-start"},
        {CUTTERS "with records --range 0:1 records" QUIETLY, NULL, 2,
         "a token crosses the cut at offset 2"},
        {CUTTERS "printf '\"a\\nb\"' >b; with nested --range 0:1 b" QUIETLY, NULL, 2, "a token"},
        {CUTTERS "printf '<a\\nb>' >b; with nested --range 0:1 b" QUIETLY, NULL, 2,
         "start condition COMMENT crosses the cut at offset 3"},
        {CUTTERS "printf '(a\\nb)' >b; with nested --range 0:1 b" QUIETLY, NULL, 2,
         "start condition INITIAL"},
        /* The skipped comment's second line would be tokens to the next range. */
        {"printf '%%%%\\n#[^#]*# ;\\n[a-z] return W;\\n' >s.l; printf '#a\\nb#c' >b\n"
         "\"$relex\" scan s.l --range 0:1 b",
         NULL, 2, "a token crosses"},
    };
    check_cases(files, cases, TEST_COUNT_OF(cases));
}
