/* relex-jit: measures each compile phase and each back end on the user's own spec and files. */
#include "output.h"
#include "request.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ROUNDS = 9, DEFAULT_SWAPS = 5000, MAX_SWAPS = 10000000 };

static const char HELP[] =
    "Usage: relex-jit [OPTION...] SPEC FILE...\n"
    "       relex-jit --swap [OPTION...] SPEC FILE\n"
    "Measure each compile phase of SPEC, and how fast each engine finds the tokens and\n"
    "fields of each FILE. Show what traces and native code gain, and each rule's share.\n"
    "SPEC is a file or the name of a bundled spec. A FILE of - is standard input.\n"
    "\n"
    "  --grok RE, --pcre RE, --grok-file FILE, --pcre-file FILE\n"
    "                     patterns in place of SPEC, as for relex\n"
    "  --patterns PATH    grok definitions for them\n"
    "  --record-start RE  the first line of each of their records\n"
    "  --engines A,B      only these, of: table, table-direct, table-lanes,\n"
    "                     table-lines, jit, jit-direct, jit-lanes, lazy, no-traces\n"
    "  --rounds N         timed turns for each engine (9), and more for a close call\n"
    "  --threads N        threads that scan (1)\n"
    "  --cpu NAME         compile for baseline, avx2, avx512 or host\n"
    "  --json             print one JSON object\n"
    "  --swap             measure hot swaps instead\n"
    "  --swaps N          with --swap: scanners to compile and publish (5000)\n"
    "  --rebuild COMMAND  with --swap: a shell command that rebuilds the scanner ahead\n"
    "                     of time, to compare a swap with\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 measured; 1 a scan failed, engines gave different results, or a swap\n"
    "lost bytes; 2 bad usage, a bad spec or an I/O error.\n";

/* Added to a pattern_option, to set it apart from the letters. */
enum { FOR_PATTERNS = 256 };

static const struct option OPTIONS[] = {
    {"grok", required_argument, NULL, FOR_PATTERNS + OPTION_GROK},
    {"pcre", required_argument, NULL, FOR_PATTERNS + OPTION_PCRE},
    {"grok-file", required_argument, NULL, FOR_PATTERNS + OPTION_GROK_FILE},
    {"pcre-file", required_argument, NULL, FOR_PATTERNS + OPTION_PCRE_FILE},
    {"patterns", required_argument, NULL, FOR_PATTERNS + OPTION_DEFINITIONS},
    {"record-start", required_argument, NULL, FOR_PATTERNS + OPTION_RECORD_START},
    {"engines", required_argument, NULL, 'e'},
    {"rounds", required_argument, NULL, 'r'},
    {"threads", required_argument, NULL, 't'},
    {"cpu", required_argument, NULL, 'c'},
    {"json", no_argument, NULL, 'j'},
    {"swap", no_argument, NULL, 's'},
    {"swaps", required_argument, NULL, 'n'},
    {"rebuild", required_argument, NULL, 'b'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {0},
};

static bool refuse(const char *subject, const char *cause)
{
    complain(subject, cause);
    return false;
}

static bool parse_count(const char *option, const char *text, unsigned most, unsigned *count)
{
    char *end = NULL;
    unsigned long value = strtoul(text, &end, 10);
    if (*text >= '0' && *text <= '9' && !*end && value >= 1 && value <= most) {
        *count = (unsigned)value;
        return true;
    }
    char cause[64];
    snprintf(cause, sizeof cause, "expected a number from 1 to %u", most);
    return refuse(option, cause);
}

static bool pick_engines(request *request, char *names)
{
    request->picked_by_name = true;
    while (names) {
        const char *name = strsep(&names, ",");
        const engine *engine = engine_find(name);
        if (!engine)
            return refuse(*name ? name : "--engines", "no such engine");
        request->picked[engine - ENGINES] = true;
    }
    return true;
}

static bool apply_option(request *request, int option, char *value)
{
    if (option >= FOR_PATTERNS)
        return rules_add(&request->rules, (pattern_option)(option - FOR_PATTERNS), value) ||
               refuse(value, strerror(ENOMEM));
    switch (option) {
    case 'e': return pick_engines(request, value);
    case 'r': return parse_count("--rounds", value, MAX_ROUNDS, &request->rounds);
    case 't': return parse_count("--threads", value, MAX_THREADS, &request->threads);
    case 'n': return parse_count("--swaps", value, MAX_SWAPS, &request->swaps);
    case 'c': request->cpu = value; return true;
    case 'b': request->rebuild = value; return true;
    case 'j': request->json = true; return true;
    case 's': request->swap = true; return true;
    default: return false;
    }
}

static bool check_combination(const request *request, int operands)
{
    bool has_patterns = request->rules.are_patterns;
    int files = has_patterns ? operands : operands - 1;
    if (files < 1)
        return refuse("missing operand", has_patterns ? "expected at least one file"
                                                      : "expected a spec and at least one file");
    if (!has_patterns && request->rules.source_count > 0)
        return refuse("--patterns and --record-start", "need --grok or --pcre");
    if (!request->swap && (request->swaps || request->rebuild))
        return refuse(request->swaps ? "--swaps" : "--rebuild", "needs --swap");
    if (request->swap && (request->picked_by_name || request->threads > 1))
        return refuse("--swap", "cannot go with --engines or --threads");
    if (request->swap && files > 1)
        return refuse("--swap", "takes one file");
    return true;
}

/* `relex scan` would decode these, so their figures would not be those of a real run. */
static void warn_if_encoded(const input *input)
{
    static const struct {
        const char *magic, *warning;
    } ENCODINGS[] = {
        {"\x1F\x8B", "warning: gzip data is scanned as it is; decompress it first"},
        {"\x28\xB5\x2F\xFD", "warning: zstd data is scanned as it is; decompress it first"},
        {"\xFF\xFE", "warning: UTF-16 is scanned as it is; convert it first"},
        {"\xFE\xFF", "warning: UTF-16 is scanned as it is; convert it first"},
    };
    for (size_t i = 0; i < sizeof ENCODINGS / sizeof *ENCODINGS; i++)
        if (strncmp(input->text, ENCODINGS[i].magic, strlen(ENCODINGS[i].magic)) == 0)
            complain(input->name, ENCODINGS[i].warning);
}

static bool read_inputs(request *request, char **paths, size_t count)
{
    request->inputs = calloc(count, sizeof *request->inputs);
    if (!request->inputs)
        return refuse(paths[0], strerror(errno));
    request->input_count = count;
    for (size_t i = 0; i < count; i++) {
        if (!input_read(&request->inputs[i], paths[i]))
            return refuse(paths[i], strerror(errno));
        if (request->inputs[i].size == 0)
            return refuse(paths[i], "empty, so there is nothing to measure");
        warn_if_encoded(&request->inputs[i]);
    }
    return true;
}

static int run(request *request, int argc, char **argv)
{
    bool usable = true;
    for (int option = 0; usable && (option = getopt_long(argc, argv, "h", OPTIONS, NULL)) != -1;) {
        if (option == 'h' || option == 'V') {
            if (option == 'h')
                fputs(HELP, stdout);
            else
                printf("relex-jit %s\n", relex_version());
            return EXIT_SUCCESS;
        }
        usable = apply_option(request, option, optarg);
    }
    if (!usable || !check_combination(request, argc - optind)) {
        fputs("Try 'relex-jit --help'.\n", stderr);
        return EXIT_TROUBLE;
    }
    if (!request->rules.are_patterns)
        request->rules.name = argv[optind++];
    request->swaps = request->swaps ? request->swaps : DEFAULT_SWAPS;
    if (!read_inputs(request, argv + optind, (size_t)(argc - optind)))
        return EXIT_TROUBLE;
    return request->swap ? measure_swaps(request) : measure_engines(request);
}

int main(int argc, char **argv)
{
    request request = {.rounds = DEFAULT_ROUNDS, .threads = 1};
    int status = run(&request, argc, argv);
    for (size_t i = 0; i < request.input_count; i++)
        free(request.inputs[i].text);
    free(request.inputs);
    rules_free(&request.rules);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        complain("standard output", strerror(errno));
        return EXIT_TROUBLE;
    }
    return status;
}
