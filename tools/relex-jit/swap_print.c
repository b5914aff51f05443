#include "swap.h"

#include "output.h"

#include <inttypes.h>

static const double MOST_OF_REBUILD = 0.1;
static const double LEAST_OF_UNDISTURBED = 0.95;

/* Flat memory still moves a little: the stream may hold one scanner more at either reading. */
static const double MOST_GROWTH = 1.02;
enum { MOST_NEW_MAPPINGS = 8 };

static bool is_flat(const churn *churn)
{
    return (double)churn->last.resident_bytes <= MOST_GROWTH * (double)churn->warm.resident_bytes &&
           churn->last.mappings <= churn->warm.mappings + MOST_NEW_MAPPINGS;
}

static void print_row(const char *label, spread value, int decimals)
{
    printf("  %-22s%10.*f  (%.*f to %.*f)\n", label, decimals, value.median, decimals, value.low,
           decimals, value.high);
}

static void print_verdict(const char *target, bool met)
{
    printf("  Target, %s: %s\n", target, met ? "met" : "MISSED");
}

static void print_native_shares(const swap_report *report)
{
    puts("\nBytes scanned natively under auto, while the spec is changed and compiled");
    for (size_t i = 0; i < PACE_COUNT; i++) {
        char text[32];
        snprintf(text, sizeof text, "every %u ms, %%", PACES[i].period_ms);
        printf("  %-22s%10.1f\n", text, 100 * report->native_share[i]);
        snprintf(text, sizeof text, "at least %.0f%%", 100 * PACES[i].target);
        print_verdict(text, report->native_share[i] >= PACES[i].target);
    }
}

static void print_churn(const churn *churn, unsigned swaps)
{
    printf("\nOver %u swaps of freshly compiled native code\n", swaps);
    printf("  %-22s%10s%10s\n", "", "warm", "last");
    printf("  %-22s%10.1f%10.1f\n", "resident MiB", (double)churn->warm.resident_bytes / (1 << 20),
           (double)churn->last.resident_bytes / (1 << 20));
    printf("  %-22s%10" PRIu64 "%10" PRIu64 "\n", "mappings", churn->warm.mappings,
           churn->last.mappings);
    print_verdict("flat", is_flat(churn));
    printf("\nOf %" PRIu64 " bytes scanned meanwhile, across %" PRIu64 " changes of version\n",
           churn->scanned, churn->adopted);
    printf("  %-22s%10" PRIu64 "\n", "lost", churn->lost);
    printf("  %-22s%10" PRIu64 "\n", "repeated", churn->repeated);
    print_verdict("none", churn->lost + churn->repeated == 0);
}

void swap_print_text(const swap_report *report, const request *request)
{
    puts("From a changed spec to its first token, on tables");
    print_row("swap, ms", report->first_token_ms, 2);
    if (request->rebuild) {
        print_row("rebuild, ms", report->rebuild_ms, 2);
        print_row("ratio", report->over_rebuild, 3);
        print_verdict("under 0.1", report->over_rebuild.median < MOST_OF_REBUILD);
    } else {
        puts("  Target, under a tenth of a rebuild: give --rebuild COMMAND to compare");
    }
    puts("\nWhile ready scanners are published 100 times a second");
    print_row("undisturbed, MB/s", report->undisturbed, 1);
    print_row("publishing, MB/s", report->publishing, 1);
    print_row("ratio", report->over_undisturbed, 3);
    print_verdict("at least 0.95", report->over_undisturbed.median >= LEAST_OF_UNDISTURBED);
    print_native_shares(report);
    print_churn(&report->churn, request->swaps);
}

static void print_member(const char *key, spread value)
{
    fputs(",\n ", stdout);
    print_json_spread(key, value);
}

static void print_footprint(const char *key, footprint value)
{
    printf(",\n \"%s\": {\"resident_bytes\": %" PRIu64 ", \"mappings\": %" PRIu64 "}", key,
           value.resident_bytes, value.mappings);
}

void swap_print_json(const swap_report *report, const request *request)
{
    const churn *churn = &report->churn;
    fputs("{\"spec\": ", stdout);
    print_json_string(request->rules.name);
    printf(", \"rounds\": %u, \"swaps\": %u", request->rounds, request->swaps);
    print_member("first_token_ms", report->first_token_ms);
    if (request->rebuild) {
        print_member("rebuild_ms", report->rebuild_ms);
        print_member("first_token_over_rebuild", report->over_rebuild);
    }
    print_member("undisturbed_megabytes_per_second", report->undisturbed);
    print_member("publishing_megabytes_per_second", report->publishing);
    print_member("publishing_over_undisturbed", report->over_undisturbed);
    for (size_t i = 0; i < PACE_COUNT; i++)
        printf(",\n \"native_share_every_%u_ms\": %.4f", PACES[i].period_ms,
               report->native_share[i]);
    print_footprint("warm", churn->warm);
    print_footprint("last", churn->last);
    printf(",\n \"flat\": %s, \"versions_adopted\": %" PRIu64 ", \"bytes_scanned\": %" PRIu64
           ", \"bytes_lost\": %" PRIu64 ", \"bytes_repeated\": %" PRIu64 "}\n",
           is_flat(churn) ? "true" : "false", churn->adopted, churn->scanned, churn->lost,
           churn->repeated);
}
