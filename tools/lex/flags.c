#include "flags.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

const char gen_usage[] =
    "Usage: relex gen [OPTION...] [SPEC...]\n"
    "       relex-lex [OPTION...] [SPEC...]\n"
    "Write a C scanner with the spec's own actions, as lex and flex do.\n"
    "With no SPEC, or with -, read standard input.\n"
    "\n"
    "Output:\n"
    "  -o, --outfile=FILE      write the scanner to FILE, not lex.yy.c\n"
    "  -t, --stdout            write it to standard output\n"
    "      --header-file=FILE  also write a header that declares it\n"
    "      --style=STYLE       direct (the default, fastest) or tables (smallest)\n"
    "  -L, --noline            leave out #line directives\n"
    "  -b, --backup            list where the scanner backs up, in lex.backup\n"
    "      --backup-file=FILE  list it in FILE\n"
    "  -v, --verbose           print the automaton's size on standard error\n"
    "  -w, --nowarn            print no warnings\n"
    "\n"
    "Scanner:\n"
    "  -i, --case-insensitive  ignore case in patterns\n"
    "  -s, --nodefault         unmatched input is an error, and is not echoed\n"
    "  -d, --debug             trace each match on standard error\n"
    "  -l, --lex-compat        behave as AT&T lex\n"
    "  -X, --posix-compat      behave as POSIX lex\n"
    "  -P, --prefix=NAME       start external names with NAME, not yy\n"
    "  -R, --reentrant         keep all state in a yyscan_t\n"
    "  -D NAME[=VALUE]         define a macro at the top of the scanner\n"
    "      --bison-bridge, --bison-locations, --yylineno, --stack, --array, --main,\n"
    "      --noyywrap, --nounistd, --noFUNCTION and others: as the %option of that name\n"
    "\n"
    "Accepted without effect: -7 -8 -B -I -c -n -p -T, and table compression (-C, -f, -F),\n"
    "except that -Cr, -f and -F read input with read(2), as they do in flex.\n"
    "\n"
    "  -h, --help              print this help\n"
    "  -V, --version           print the version\n";

enum { HEADER_FILE = 256, BACKUP_FILE, STYLE, AS_DIRECTIVE, NO_EFFECT, UNSUPPORTED };

#define DIRECTIVE(name)                                                                            \
    {                                                                                              \
        name, no_argument, NULL, AS_DIRECTIVE                                                      \
    }
#define SWITCH(name) DIRECTIVE(name), DIRECTIVE("no" name)
#define ACCESSORS(name) DIRECTIVE("noyyget_" name), DIRECTIVE("noyyset_" name)

static const char short_flags[] = ":+78BC::D:FILP:RS:TVXbcdfhilno:pstvw";

static const struct option long_flags[] = {
    {"outfile", required_argument, NULL, 'o'},
    {"stdout", no_argument, NULL, 't'},
    {"header-file", required_argument, NULL, HEADER_FILE},
    {"backup-file", required_argument, NULL, BACKUP_FILE},
    {"style", required_argument, NULL, STYLE},
    {"prefix", required_argument, NULL, 'P'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {"full", no_argument, NULL, 'f'},
    {"fast", no_argument, NULL, 'F'},
    {"7bit", no_argument, NULL, '7'},
    {"8bit", no_argument, NULL, '8'},
    {"align", no_argument, NULL, NO_EFFECT},
    {"noalign", no_argument, NULL, NO_EFFECT},
    {"ecs", no_argument, NULL, NO_EFFECT},
    {"noecs", no_argument, NULL, NO_EFFECT},
    {"meta-ecs", no_argument, NULL, NO_EFFECT},
    {"nometa-ecs", no_argument, NULL, NO_EFFECT},
    {"batch", no_argument, NULL, NO_EFFECT},
    {"interactive", no_argument, NULL, NO_EFFECT},
    {"perf-report", no_argument, NULL, NO_EFFECT},
    {"trace", no_argument, NULL, NO_EFFECT},
    {"hex", no_argument, NULL, NO_EFFECT},
    {"c++", no_argument, NULL, '+'},
    {"yyclass", required_argument, NULL, '+'},
    {"skel", required_argument, NULL, 'S'},
    {"tables-file", optional_argument, NULL, UNSUPPORTED},
    {"tables-verify", no_argument, NULL, UNSUPPORTED},
    DIRECTIVE("always-interactive"),
    DIRECTIVE("never-interactive"),
    DIRECTIVE("array"),
    DIRECTIVE("pointer"),
    DIRECTIVE("backup"),
    DIRECTIVE("bison-bridge"),
    DIRECTIVE("bison-locations"),
    DIRECTIVE("case-insensitive"),
    DIRECTIVE("lex-compat"),
    DIRECTIVE("posix-compat"),
    DIRECTIVE("read"),
    DIRECTIVE("stack"),
    DIRECTIVE("verbose"),
    SWITCH("debug"),
    SWITCH("default"),
    SWITCH("line"),
    SWITCH("main"),
    SWITCH("reentrant"),
    SWITCH("reject"),
    SWITCH("stdinit"),
    SWITCH("warn"),
    SWITCH("yylineno"),
    SWITCH("yymore"),
    SWITCH("yywrap"),
    DIRECTIVE("noinput"),
    DIRECTIVE("nounput"),
    DIRECTIVE("nounistd"),
    DIRECTIVE("noyyalloc"),
    DIRECTIVE("noyyrealloc"),
    DIRECTIVE("noyyfree"),
    DIRECTIVE("noyy_push_state"),
    DIRECTIVE("noyy_pop_state"),
    DIRECTIVE("noyy_top_state"),
    DIRECTIVE("noyy_scan_buffer"),
    DIRECTIVE("noyy_scan_bytes"),
    DIRECTIVE("noyy_scan_string"),
    DIRECTIVE("noyyget_leng"),
    DIRECTIVE("noyyget_text"),
    ACCESSORS("column"),
    ACCESSORS("debug"),
    ACCESSORS("extra"),
    ACCESSORS("in"),
    ACCESSORS("lineno"),
    ACCESSORS("lloc"),
    ACCESSORS("lval"),
    ACCESSORS("out"),
    {NULL, 0, NULL, 0},
};

static const char *directive_of_letter(int letter)
{
    switch (letter) {
    case '7': return "7bit";
    case '8': return "8bit";
    case 'b': return "backup";
    case 'd': return "debug";
    case 'f':
    case 'F': return "read";
    case 'i': return "case-insensitive";
    case 'l': return "lex-compat";
    case 'L': return "noline";
    case 'R': return "reentrant";
    case 's': return "nodefault";
    case 'v': return "verbose";
    case 'w': return "nowarn";
    case 'X': return "posix-compat";
    default: return NULL;
    }
}

static bool add_directive(gen_flags *flags, const char *name, const char *value)
{
    if (value && strpbrk(value, "\"\r\n"))
        return gen_complain(value, "this value cannot hold a double quote or a line break");
    gen_bytes *text = &flags->directives;
    bool ok = gen_append_string(text, " ") && gen_append_string(text, name);
    if (ok && value)
        ok = gen_append_string(text, "=\"") && gen_append_string(text, value) &&
             gen_append_string(text, "\"");
    return ok || gen_complain(name, relex_status_text(RELEX_ERROR_MEMORY));
}

static bool set_compression(gen_flags *flags, const char *letters)
{
    if (letters[strspn(letters, "aefFmr")] != '\0')
        return gen_complain(letters, "-C takes only the letters a, e, f, F, m and r");
    return !strchr(letters, 'r') || add_directive(flags, "read", NULL);
}

static bool set_style(gen_flags *flags, const char *name)
{
    if (strcmp(name, "direct") != 0 && strcmp(name, "tables") != 0)
        return gen_complain(name, "--style is either direct or tables");
    flags->style = strcmp(name, "direct") == 0 ? RELEX_OUTPUT_DIRECT : RELEX_OUTPUT_TABLES;
    return true;
}

static bool gives_patterns(const char *word)
{
    static const char *const prefixes[] = {"--grok", "--pcre", "--patterns"};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(word, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

/* `word` is the argument that getopt_long finished last. */
static bool complain_of_usage(int flag, const char *word)
{
    if (gives_patterns(word))
        return gen_complain(word, "C is generated from a lex spec only; 'relex parse' runs grok "
                                  "and Perl patterns");
    bool is_short = optopt != 0 && optopt < HEADER_FILE && strncmp(word, "--", 2) != 0;
    const char letter[] = {'-', (char)optopt, '\0'};
    return gen_complain(is_short ? letter : word,
                        flag == ':' ? "this option needs a value" : "unknown option; try --help");
}

static bool apply_flag(gen_flags *flags, int flag, const char *long_name, const char *word)
{
    switch (flag) {
    case 'o': flags->scanner_path = optarg; return true;
    case 't': flags->scanner_path = "-"; return true;
    case 'h': flags->wants_help = true; return true;
    case 'V': flags->wants_version = true; return true;
    case HEADER_FILE: flags->header_path = optarg; return true;
    case BACKUP_FILE: flags->backup_path = optarg; return true;
    case STYLE: return set_style(flags, optarg);
    case 'C': return set_compression(flags, optarg ? optarg : "");
    case 'D': return add_directive(flags, "define", optarg);
    case 'P': return add_directive(flags, "prefix", optarg);
    case AS_DIRECTIVE: return add_directive(flags, long_name, NULL);
    case '+': return gen_complain("-+, --c++, --yyclass", "C++ scanner classes are not supported");
    case 'S': return gen_complain("-S, --skel", "the skeleton cannot be replaced");
    case UNSUPPORTED: return gen_complain(word, "serialised tables are not supported");
    case '?':
    case ':': return complain_of_usage(flag, word);
    default:
        return !directive_of_letter(flag) || add_directive(flags, directive_of_letter(flag), NULL);
    }
}

bool gen_parse_flags(gen_flags *flags, int argc, char **argv)
{
    *flags = (gen_flags){.style = RELEX_OUTPUT_DIRECT};
    if (getenv("POSIXLY_CORRECT") && !add_directive(flags, "posix-compat", NULL))
        return false;
    optind = 0; /* start afresh, whoever parsed before */
    opterr = 0;
    for (;;) {
        int index = 0;
        int flag = getopt_long(argc, argv, short_flags, long_flags, &index);
        if (flag == -1)
            break;
        if (flag == '?' && optopt == '?')
            flag = 'h';
        if (!apply_flag(flags, flag, long_flags[index].name, argv[optind - 1]))
            return false;
    }
    flags->specs = argv + optind;
    flags->spec_count = argc - optind;
    return true;
}
