#include "profile.h"

#include "output.h"

#include <inttypes.h>
#include <math.h>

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

static const struct {
    const char *key, *label;
} JOBS[JOB_COUNT] = {
    [JOB_TOKENS] = {"tokens", "Tokens"},
    [JOB_FIELDS] = {"fields", "Fields"},
    [JOB_MESSAGES] = {"messages", "Messages"},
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

static void print_gain(const char *subject, gain gain)
{
    if (gain.verdict == NOT_COMPARED)
        return;
    printf("  %s %.2f times as fast (%.2f to %.2f)%s.\n", subject, gain.ratio.median,
           gain.ratio.low, gain.ratio.high,
           gain.verdict == TOO_CLOSE ? ", which is too close to call" : "");
}

static void print_speeds(job job, const speeds *speeds, const input *input)
{
    int engines = 0;
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        spread rate = speeds->megabytes[i];
        if (rate.median == 0)
            continue;
        if (engines++ == 0)
            printf("\n%-14s%8s%16s%10s  %s\n", JOBS[job].label, "MB/s", "quartiles",
                   job == JOB_MESSAGES ? "ns a call" : "ns each", "share of the bytes");
        char quartiles[64];
        snprintf(quartiles, sizeof quartiles, "%.0f to %.0f", rate.low, rate.high);
        double ns = 1e3 * (double)input->size / rate.median / fmax((double)speeds->tokens, 1);
        printf("  %-12s%8.1f%16s%10.1f", ENGINES[i].name, rate.median, quartiles, ns);
        const char *separator = "  ";
        for (relex_engine part = 0; relex_engine_name(part); part++) {
            if (speeds->shares[i][part] < 0.005)
                continue;
            printf("%s%s %.0f%%", separator, relex_engine_name(part),
                   100 * speeds->shares[i][part]);
            separator = "; ";
        }
        putchar('\n');
    }
    if (engines > 1)
        printf("  All %d engines gave the same %s.\n", engines, JOBS[job].key);
    print_gain("With traces, tables are", speeds->traces);
    print_gain("Beside tables, native code is", speeds->native);
    double megabytes = ceil(speeds->jit_pays_from / 1e6);
    double unit = pow(10, floor(log10(fmax(megabytes, 1)))); /* one digit is all that repeats */
    if (megabytes > 0)
        printf("  The JIT pays from about %.0f MB of such input.\n",
               unit * round(megabytes / unit));
    else if (speeds->native.verdict == SLOWER)
        puts("  The JIT does not pay on such input.");
    else if (speeds->is_native_unused)
        puts("  relex does this job without native code, even with the JIT.");
}

static void print_rules(const relex_scanner *scanner, const rule_share *shares)
{
    bool has_lines = !isnan(shares->time);
    printf("\n%-8s%8s%8s%s  kind\n", "Rules", has_lines ? "lines" : "tokens", "bytes",
           has_lines ? "    time" : "");
    for (uint32_t rule = 0; rule < relex_scanner_rule_count(scanner); rule++) {
        if (shares[rule].tokens == 0)
            continue;
        printf("  %-6" PRIu32 "%7.1f%%%7.1f%%", rule, 100 * shares[rule].tokens,
               100 * shares[rule].bytes);
        if (has_lines)
            printf("%7.1f%%", 100 * shares[rule].time);
        fputs("  ", stdout);
        print_safely(stdout, relex_scanner_rule(scanner, rule)->kind_name);
        putchar('\n');
    }
}

static void print_findings(const profile *profile, const findings *findings, const input *input)
{
    putchar('\n');
    print_safely(stdout, input->name);
    printf(": %zu bytes, %" PRIu64 " tokens\n", input->size, findings->of[JOB_TOKENS].tokens);
    for (job job = 0; job < JOB_COUNT; job++)
        print_speeds(job, &findings->of[job], input);
    print_rules(profile->scanner, findings->rules);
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
        print_findings(profile, &profile->findings[i], &request->inputs[i]);
}

static void print_json_measures(const profile *profile, const char *key, int first, int end)
{
    printf(",\n \"%s\": {", key);
    for (int i = first; i < end; i++)
        printf("%s\"%s\": %" PRIu64, i > first ? ", " : "", MEASURES[i].key, profile->measures[i]);
    putchar('}');
}

static void print_json_number(const char *key, double value)
{
    if (isnan(value))
        printf(", \"%s\": null", key);
    else
        printf(", \"%s\": %.6g", key, value);
}

static void print_json_gain(const char *key, gain gain)
{
    static const char *const VERDICTS[] = {
        [FASTER] = "faster", [SLOWER] = "slower", [TOO_CLOSE] = "too close"};
    if (gain.verdict == NOT_COMPARED)
        return;
    printf(", \"%s\": {\"verdict\": \"%s\", ", key, VERDICTS[gain.verdict]);
    print_json_spread("ratio", gain.ratio);
    putchar('}');
}

static void print_json_speeds(const speeds *speeds, const input *input)
{
    printf("\"tokens\": %" PRIu64 ", \"checksum\": \"%016" PRIx64 "\"", speeds->tokens,
           speeds->checksum);
    print_json_number("jit_pays_from_bytes",
                      speeds->jit_pays_from > 0 ? round(speeds->jit_pays_from) : NAN);
    print_json_gain("traces", speeds->traces);
    print_json_gain("native_code", speeds->native);
    fputs(", \"engines\": {", stdout);
    double density = (double)speeds->tokens / (double)input->size;
    for (size_t i = 0, engines = 0; i < ENGINE_COUNT; i++) {
        spread rate = speeds->megabytes[i];
        if (rate.median == 0)
            continue;
        printf("%s\n   \"%s\": {", engines++ ? "," : "", ENGINES[i].name);
        print_json_spread("megabytes_per_second", rate);
        fputs(", ", stdout);
        print_json_spread("megatokens_per_second",
                          (spread){rate.median * density, rate.low * density, rate.high * density});
        fputs(", \"shares\": {", stdout);
        for (int part = 0, parts = 0; relex_engine_name((relex_engine)part); part++)
            if (speeds->shares[i][part] > 0)
                printf("%s\"%s\": %.6g", parts++ ? ", " : "", relex_engine_name((relex_engine)part),
                       speeds->shares[i][part]);
        fputs("}}", stdout);
    }
    putchar('}');
}

static void print_json_findings(const profile *profile, const findings *findings,
                                const input *input)
{
    fputs("\n  {\"file\": ", stdout);
    print_json_string(input->name);
    printf(", \"bytes\": %zu, ", input->size);
    print_json_speeds(&findings->of[JOB_TOKENS], input);
    for (job job = JOB_FIELDS; job < JOB_COUNT; job++) {
        if (findings->of[job].tokens == 0)
            continue;
        printf(",\n  \"%s\": {", JOBS[job].key);
        print_json_speeds(&findings->of[job], input);
        putchar('}');
    }
    fputs(",\n  \"rules\": [", stdout);
    for (uint32_t rule = 0; rule < relex_scanner_rule_count(profile->scanner); rule++) {
        printf("%s\n   {\"kind\": ", rule ? "," : "");
        print_json_string(relex_scanner_rule(profile->scanner, rule)->kind_name);
        print_json_number("tokens", findings->rules[rule].tokens);
        print_json_number("bytes", findings->rules[rule].bytes);
        print_json_number("time", findings->rules[rule].time);
        putchar('}');
    }
    fputs("]}", stdout);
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
        print_json_findings(profile, &profile->findings[i], &request->inputs[i]);
    }
    puts("]}");
}
