#include "profile.h"

#include "output.h"

#include <inttypes.h>

enum { FIRST_PHASE = RELEX_MEASURE_PARSE_NS };

static const struct {
    const char *key, *label;
} MEASURES[MEASURE_COUNT] = {
    [RELEX_MEASURE_BYTE_CLASSES] = {"byte_classes", "byte classes"},
    [RELEX_MEASURE_NFA_STATES] = {"nfa_states", "NFA states"},
    [RELEX_MEASURE_DFA_STATES] = {"dfa_states", "DFA states"},
    [RELEX_MEASURE_MIN_STATES] = {"minimal_states", "minimal states"},
    [RELEX_MEASURE_LANE_STATES] = {"lane_states", "lane states"},
    [RELEX_MEASURE_TABLE_BYTES] = {"table_bytes", "table bytes"},
    [RELEX_MEASURE_CODE_BYTES] = {"code_bytes", "code bytes"},
    [RELEX_MEASURE_PARSE_NS] = {"parse", "parse"},
    [RELEX_MEASURE_NFA_NS] = {"nfa", "NFA"},
    [RELEX_MEASURE_SUBSET_NS] = {"subset", "subsets"},
    [RELEX_MEASURE_MINIMIZE_NS] = {"minimize", "minimise"},
    [RELEX_MEASURE_PLAN_NS] = {"plan", "plan"},
    [RELEX_MEASURE_LOAD_LLVM_NS] = {"load_llvm", "load LLVM"},
    [RELEX_MEASURE_EMIT_IR_NS] = {"emit_ir", "emit IR"},
    [RELEX_MEASURE_OPTIMIZE_NS] = {"optimize", "optimise"},
    [RELEX_MEASURE_CODEGEN_NS] = {"codegen", "generate code"},
    [RELEX_MEASURE_LINK_NS] = {"link", "link"},
};

static void print_measures(const profile *profile)
{
    puts("\nSize");
    for (int i = 0; i < FIRST_PHASE; i++)
        if (profile->measures[i])
            printf("  %-16s%10" PRIu64 "\n", MEASURES[i].label, profile->measures[i]);
    puts("\nCompile                   ms");
    double total = 0;
    for (int i = FIRST_PHASE; i < MEASURE_COUNT; i++) {
        total += (double)profile->measures[i] / 1e6;
        if (profile->measures[i])
            printf("  %-16s%10.2f\n", MEASURES[i].label, (double)profile->measures[i] / 1e6);
    }
    printf("  %-16s%10.2f\n", "total", total);
}

static void print_rate(spread rate, const char *end)
{
    char quartiles[64];
    snprintf(quartiles, sizeof quartiles, "%.1f to %.1f", rate.low, rate.high);
    printf("%10.1f%20s%s", rate.median, quartiles, end);
}

static void print_speeds(const profile *profile, const speeds *speeds, const input *input)
{
    putchar('\n');
    print_safely(stdout, input->name);
    printf(": %zu bytes, %" PRIu64 " tokens\n", input->size, speeds->tokens);
    printf("  %-13s%10s%20s%13s%20s\n", "engine", "MB/s", "quartiles", "Mtokens/s", "quartiles");
    int engines = 0;
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        if (!profile->ran[i])
            continue;
        engines++;
        printf("  %-13s", ENGINES[i].name);
        print_rate(speeds->megabytes[i], "   ");
        print_rate(speeds->megatokens[i], "\n");
    }
    if (engines > 1)
        printf("  All %d engines gave the same tokens.\n", engines);
    if (speeds->jit_pays_from > 0)
        printf("  The JIT pays from %.1f MB of such input.\n", speeds->jit_pays_from / 1e6);
    else if (profile->ran[engine_find("table") - ENGINES] &&
             profile->ran[engine_find("jit") - ENGINES])
        puts("  The JIT does not pay on such input.");
}

void profile_print_text(const profile *profile, const request *request)
{
    print_safely(stdout, request->rules.name);
    printf(": threads %u, rounds %u\n", request->threads, request->rounds);
    if (*profile->jit) {
        printf("JIT: %s%s", profile->jit, request->cpu ? "; compiling for " : "");
        print_safely(stdout, request->cpu ? request->cpu : "");
        putchar('\n');
    }
    for (size_t i = 0; i < ENGINE_COUNT; i++)
        if (*profile->left_out[i])
            printf("Left out %s: %s\n", ENGINES[i].name, profile->left_out[i]);
    print_measures(profile);
    for (size_t i = 0; i < request->input_count; i++)
        print_speeds(profile, &profile->speeds[i], &request->inputs[i]);
}

static void print_json_measures(const profile *profile, const char *key, int first, int end)
{
    printf(",\n \"%s\": {", key);
    for (int i = first; i < end; i++)
        printf("%s\"%s\": %" PRIu64, i > first ? ", " : "", MEASURES[i].key, profile->measures[i]);
    putchar('}');
}

static void print_json_speeds(const profile *profile, const speeds *speeds, const input *input)
{
    fputs("\n  {\"file\": ", stdout);
    print_json_string(input->name);
    printf(", \"bytes\": %zu, \"tokens\": %" PRIu64 ", \"checksum\": \"%016" PRIx64 "\"",
           input->size, speeds->tokens, speeds->checksum);
    if (speeds->jit_pays_from > 0)
        printf(", \"jit_pays_from_bytes\": %.0f", speeds->jit_pays_from);
    else
        fputs(", \"jit_pays_from_bytes\": null", stdout);
    fputs(", \"engines\": {", stdout);
    const char *comma = "";
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        if (!profile->ran[i])
            continue;
        printf("%s\n   \"%s\": {", comma, ENGINES[i].name);
        print_json_spread("megabytes_per_second", speeds->megabytes[i]);
        fputs(", ", stdout);
        print_json_spread("megatokens_per_second", speeds->megatokens[i]);
        putchar('}');
        comma = ",";
    }
    fputs("}}", stdout);
}

static void print_json_text(const char *opening, const char *text)
{
    fputs(opening, stdout);
    if (text && *text)
        print_json_string(text);
    else
        fputs("null", stdout);
}

void profile_print_json(const profile *profile, const request *request)
{
    print_json_text("{\"spec\": ", request->rules.name);
    print_json_text(", \"jit\": ", profile->jit);
    print_json_text(", \"cpu\": ", request->cpu);
    printf(", \"threads\": %u, \"rounds\": %u", request->threads, request->rounds);
    print_json_measures(profile, "size", 0, FIRST_PHASE);
    print_json_measures(profile, "compile_ns", FIRST_PHASE, MEASURE_COUNT);
    fputs(",\n \"left_out\": {", stdout);
    const char *comma = "";
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        if (!*profile->left_out[i])
            continue;
        printf("%s\"%s\": ", comma, ENGINES[i].name);
        print_json_string(profile->left_out[i]);
        comma = ", ";
    }
    fputs("},\n \"inputs\": [", stdout);
    for (size_t i = 0; i < request->input_count; i++) {
        fputs(i ? "," : "", stdout);
        print_json_speeds(profile, &profile->speeds[i], &request->inputs[i]);
    }
    puts("]}");
}
