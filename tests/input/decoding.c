/* Files as people save them. The programs that write such files make them here too. */
#include "shell.h"

#include <criterion/criterion.h>

#define CHECK(setup, cases) check_cases(setup, cases, TEST_COUNT_OF(cases))

static const char short_files[] = "printf 'caf\\303\\251 12\\r\\nto \\360\\237\\230\\200 34' >a\n"
                                  "printf 'x 5\\n' >b; gzip <a >a.gz; zstd -q <a >a.zst";

Test(input, archives_give_the_tokens_of_their_content)
{
    static const struct script_case cases[] = {
        {"cp a.gz renamed; scan renamed", "scan a", 0, NULL},
        {"cat a.gz | scan", "scan a", 0, NULL},
        {"scan a.zst", "scan a", 0, NULL},
        {"cat a.zst | scan", "scan a", 0, NULL},
        {"(cat a.gz; gzip </dev/null; gzip <b) | scan", "cat a b | scan", 0, NULL},
        {"(cat a.zst; zstd </dev/null; zstd <b) | scan", "cat a b | scan", 0, NULL},
        {"for c in P Q R S T U V W X Y Z [ '\\' ] ^ _; do\n"
         "  (printf '%s*M\\30\\1\\0\\0\\0x' \"$c\"; cat a.zst) | scan; done",
         "for i in $(seq 16); do scan a; done", 0, NULL},
        {"(cat a.gz; head -c 700 /dev/zero) | scan", "scan a", 0, NULL},
        {"zstd <a.gz | scan", "scan a", 0, NULL},
        {"gzip </dev/null | scan", "scan /dev/null", 0, NULL},
        {"cp a plain.gz; scan plain.gz", "scan a", 0, NULL},
        {"printf 'BZh9 (PK' | scan", "printf 'BZh9 (PK' | scan --no-decode", 0, NULL},
        {"printf '(' | scan", "printf '(' | scan --no-decode", 0, NULL},
        {"scan --no-decode --format spans a.gz | head -n 1", "printf '5\\t0\\t1\\n'", 0, NULL},
    };
    CHECK(short_files, cases);
}

Test(input, damaged_archives_deliver_what_was_readable)
{
    static const struct script_case cases[] = {
        {"head -c -3 a.gz | scan", "scan a", 1, "truncated gzip"},
        {"head -c 2 a.gz | scan", "scan /dev/null", 1, "truncated gzip"},
        {"(head -c -8 a.gz; printf 12345678) | scan", "scan a", 1, "incorrect checksum"},
        {"cat a.gz b | scan", "scan a", 1, "trailing garbage"},
        {"head -c -3 a.zst | scan >/dev/null", NULL, 1, "truncated zstd"},
        {"(head -c -4 a.zst; printf 1234) | scan >/dev/null", NULL, 1, "checksum"},
        {"zstd --long=30 <a | scan", "scan /dev/null", 1, "too much memory"},
        {"cp a c; for i in $(seq 9); do gzip <c >d; mv d c; done; scan c", NULL, 1,
         "more than 8 times"},
        {"printf '\\211LZO\\0\\r\\n' | scan", NULL, 1, "lzop data cannot be read"},
        {"printf '\\377\\6\\0\\0sNaPpY' | scan", NULL, 1, "snappy data cannot be read"},
        {"printf '7z\\274\\257\\47\\34\\0\\4' | scan", NULL, 1, "7z data cannot be read"},
        {"printf 'Rar!\\32\\7\\0x' | scan", NULL, 1, "rar data cannot be read"},
        {"printf 'Rar!\\32\\7\\1\\0' | scan", NULL, 1, "rar data cannot be read"},
    };
    CHECK(short_files, cases);
}

#define MARKED(encoding) "(printf '\\357\\273\\277'; cat a) | iconv -f UTF-8 -t " encoding

Test(input, encodings_give_the_tokens_of_utf8)
{
    static const struct script_case cases[] = {
        {MARKED("UTF-8") " | scan", "scan a", 0, NULL},
        {MARKED("UTF-16LE") " | scan", "scan a", 0, NULL},
        {MARKED("UTF-16BE") " | scan", "scan a", 0, NULL},
        {MARKED("UTF-32LE") " | scan", "scan a", 0, NULL},
        {MARKED("UTF-32BE") " | scan", "scan a", 0, NULL},
        {MARKED("UTF-16BE") " | gzip | scan", "scan a", 0, NULL},
        {MARKED("UTF-16LE") " | scan --encoding latin1", "scan a", 0, NULL},
        {"printf '\\357\\273\\277' | scan", "scan /dev/null", 0, NULL},
        {"printf '\\377\\376' | scan", "scan /dev/null", 0, NULL},
        {"iconv -f UTF-8 -t UTF-16LE a | scan", NULL, 1, "--encoding UTF-16LE"},
        {"iconv -f UTF-8 -t UTF-16BE a | scan", NULL, 1, "--encoding UTF-16BE"},
        {"iconv -f UTF-8 -t UTF-16BE a | scan --encoding utf-16be", "scan a", 0, NULL},
        {"printf 'ab\\0cd\\0ef\\0g\\0\\0' | scan",
         "printf 'ab\\0cd\\0ef\\0g\\0\\0' | scan --no-decode", 0, NULL},
        {"printf '\\200 1' | gzip | scan --encoding cp1252", "printf '\\342\\202\\254 1' | scan", 0,
         NULL},
        /* This converter keeps each letter back, in case an accent follows. */
        {"printf ab | scan --encoding cp1258", "printf ab | scan", 0, NULL},
        {"printf '\\377\\376a\\0\\0\\330b\\0' | scan", "printf 'a\\357\\277\\275b' | scan", 1,
         "invalid UTF-16LE at byte 4"},
        {"printf '\\377\\376a\\0b' | scan", "printf 'a\\357\\277\\275' | scan", 1, "at byte 4"},
        {"scan --encoding klingon a", NULL, 2, "unknown encoding 'klingon'"},
        {"scan --encoding latin1 --no-decode a", NULL, 2, "exclude each other"},
    };
    CHECK(short_files, cases);
}

/* Text in an encoding, with the bytes `bad` in it, must read as that text with one U+FFFD. */
#define DAMAGED(encoding, bad, after)                                                              \
    {                                                                                              \
        "(printf 'a" bad "'; echo " after " | iconv -f UTF-8 -t " encoding                         \
        ") | scan --encoding " encoding,                                                           \
            "printf 'a\\357\\277\\275" after "\\n' | scan", 1,                                     \
            "at byte 1; sequences replaced with U+FFFD: 1"                                         \
    }

Test(input, the_text_after_an_invalid_sequence_is_read)
{
    static const struct script_case cases[] = {
        DAMAGED("GBK", "\\326", ".x"),
        DAMAGED("GBK", "\\377", "中文日志"),
        DAMAGED("CP1252", "\\201", "été"),
        DAMAGED("UTF-8", "\\377", "été"),
        {"printf '\\242\\241\\326\\320\\n\\326\\320' | scan --encoding GB2312 | tail -n 3 | cut -f "
         "3-",
         "printf '\\n中' | scan | tail -n 3 | cut -f 3-", 0, "invalid GB2312 at byte 0"},
        {"scan --encoding utf8 a", "scan a", 0, NULL},
        {"printf '\\357\\273\\277a\\303' | scan --encoding UTF-8",
         "printf 'a\\357\\277\\275' | scan", 1, "invalid UTF-8 at byte 4"},
        {"yes € | head -n 99999 | tr -d '\\n' >c; scan --encoding UTF-8 --format count c",
         "scan --format count c", 0, NULL},
        {"yes € | head -n 99999 | tr -d '\\n' >c; scan --encoding UTF-8 --format count --range 0: "
         "c",
         "scan --format count c", 0, NULL},
        {"printf 'a\\n\\377\\n' >c; scan --encoding UTF-8 --range 0: c", "scan c", 1, "at byte 2"},
    };
    CHECK(short_files, cases);
}

Test(input, files_of_the_kernel_are_read_whatever_size_they_state)
{
    static const struct script_case cases[] = {
        {"for r in :20 20:; do scan --range $r /proc/filesystems; done",
         "cat /proc/filesystems | scan", 0, NULL},
        {"scan --range 0: /sys/devices/system/cpu/online",
         "cat /sys/devices/system/cpu/online | scan", 0, NULL},
    };
    CHECK("", cases);
}

Test(input, a_bad_input_does_not_stop_the_others)
{
    static const struct script_case cases[] = {
        {"scan a absent b", "scan a b", 2, "absent: No such file or directory"},
        {"scan a . b", "scan a b", 2, ".: Is a directory"},
        {"xz -0 <a | head -c 20 >c; scan a c b", "scan a b", 1, "c: truncated"},
        {"scan --format spans <&-", NULL, 2, "standard input: Bad file descriptor"},
        {"echo %% >c.l; timeout 100 " RELEX_PROGRAM " scan c.l --watch <&-", NULL, 2,
         "standard input: Bad file descriptor"},
        {"scan --format spans a - b <a.gz", "scan --format spans a a b", 0, NULL},
        {"cp a c; scan --format spans c >>c; s=$?; cat c; exit $s", "cat a", 2, "also the output"},
        {"echo 1 abcdefgh >c; scan --format spans --max-token-bytes 5 c b",
         "printf '2\\t0\\t1\\n'; scan --format spans b", 1, "c: "},
    };
    CHECK(short_files, cases);
}

/* Long enough to be read ahead, and to fill each buffer more than once. awk, which knows
 * what it wrote, gives the tokens. */
static const char long_file[] =
    "awk 'BEGIN { word = sprintf(\"%300s\", \"\"); gsub(/ /, \"w\", word)\n"
    "  for (i = 1; i < 90000; i++) { n = 1 + i * 7 % 299; print substr(word, 1, n) >\"a\"\n"
    "    printf \"1\\t%d\\t%d\\n4\\t%d\\t1\\n\", at, n, at + n; at += n + 1 } }' >spans";

Test(input, every_way_of_reading_gives_the_same_tokens)
{
    static const struct script_case cases[] = {
        {"scan --format spans --threads 1 a", "cat spans", 0, NULL},
        {"scan --format spans --threads 3 a", "cat spans", 0, NULL},
        {"cat a | scan --format spans --threads 1", "cat spans", 0, NULL},
        {"cat a | scan --format spans --threads 3", "cat spans", 0, NULL},
        {"gzip -1 <a | scan --format spans --threads 1", "cat spans", 0, NULL},
        {"zstd -1 <a | scan --format spans --threads 3", "cat spans", 0, NULL},
        {"iconv -f UTF-8 -t UTF-16 a | scan --format spans --threads 1", "cat spans", 0, NULL},
        {"tar czf b a a; scan --format spans --threads 3 b", "cat spans", 0, NULL},
        {"cp a b; tar c a b | scan --format spans --threads 3", "cat spans spans", 0, NULL},
        {"gzip -1 <a | head -c -8 | cat - a | scan --format spans", "cat spans", 1, "checksum"},
        {"(scan --threads 3 a; echo $? >&2) | head -n 1 >/dev/null", NULL, 0, "141"},
        {"scan --threads 3 a | cut -f 2 | tail -n +2", "cut -f 2 spans", 0, NULL},
        {"(echo skipped; cat a) >b; (read -r _; scan --format spans) <b", "cat spans", 0, NULL},
        {"for r in :5000001 5000001:; do scan --format spans --range $r a; done", "cat spans", 0,
         NULL},
    };
    CHECK(long_file, cases);
}
