/* Picks the bundled spec that a log is written in. */
#include "relex/logs.h"

#include "logs/detect/evidence.h"
#include "support/ansi.h"
#include "support/array.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TEXTS = 6 };

typedef struct candidate {
    const char *spec;
    /* No log of its sort lacks all of these. Looking for them is far quicker than compiling the
     * spec. With none, the spec is always tried. */
    const char *needs[MOST_TEXTS];
    /* Some programs share a layout, and only what they write in it tells them apart. */
    const char *signs[MOST_TEXTS];
} candidate;

/* Of two that do equally well, the earlier is taken. */
static const candidate candidates[] = {
    {"access", .needs = {"] \"", "]  "}},
    {"apache-error", .needs = {"] [", "]  "}},
    {"auditd", .needs = {"audit("}},
    {"aws-elb", .needs = {" \"", " net/"}},
    {"aws-s3", .needs = {" +0000]"}},
    {"aws-vpc", .needs = {" eni-", "interface-id"}},
    {"cef", .needs = {"CEF:"}},
    {"cri", .needs = {" stdout ", " stderr "}},
    {"envoy", .needs = {"] \"", "]  "}},
    {"glog", .needs = {"]"}},
    {"haproxy", .needs = {"/"}},
    {"java", .signs = {"\tat "}},
    {"jsonl", .needs = {"{"}},
    {"klog", .needs = {".go:"}, .signs = {".go:"}},
    {"logfmt", .needs = {"="}},
    {"mysql-error", .needs = {"[Note]", "[Warning]", "[ERROR]", "[System]", "InnoDB", "mysqld"}},
    {"mysql-slow", .needs = {"Query_time:", "started with:"}},
    {"nginx-error", .needs = {"#"}},
    {"postgresql", .needs = {":  "}},
    {"python",
     .signs = {"Traceback (most recent call last):", "WARNING", "CRITICAL", " - INFO - "}},
    {"redis", .needs = {" * ", " # ", " - ", " . ", "signal"}},
    {"squid", .needs = {"/"}},
    {.spec = "syslog"},
    {"w3c", .needs = {"#"}},
};

static bool holds_any(rx_sample sample, const char *const texts[MOST_TEXTS])
{
    for (size_t i = 0; i < MOST_TEXTS && texts[i]; i++)
        if (memmem(sample.text, sample.size, texts[i], strlen(texts[i])))
            return true;
    return false;
}

/* Specs overlap: HAProxy's lines are syslog too. So a spec scores for each line that it reads, and
 * a little more for each capture that it fills, which lets the more exact spec miss a few lines. */
static size_t score(rx_evidence evidence, bool shows_sign)
{
    enum { POINTS_A_LINE = 100, POINTS_A_LINE_WITH_SIGN = 103 };
    return evidence.read_lines * (shows_sign ? POINTS_A_LINE_WITH_SIGN : POINTS_A_LINE) +
           evidence.captures;
}

static relex_status detect(rx_sample sample, relex_detection *detection)
{
    rx_evidence evidence;
    size_t best_score = 0;
    for (const candidate *c = candidates; c < candidates + RX_COUNT_OF(candidates); c++) {
        if (c->needs[0] && !holds_any(sample, c->needs))
            continue;
        const relex_bundled *spec = relex_bundled_find(c->spec);
        relex_status status = rx_gather_evidence(spec, sample, &evidence);
        if (status != RELEX_OK)
            return status;
        size_t points = evidence.fits ? score(evidence, holds_any(sample, c->signs)) : 0;
        if (points > best_score) {
            *detection = (relex_detection){spec, false, sample.lines, evidence.read_lines};
            best_score = points;
        }
    }
    if (detection->spec)
        return RELEX_OK;
    const relex_bundled *last_resort = relex_bundled_find(RX_LAST_RESORT);
    relex_status status = rx_gather_evidence(last_resort, sample, &evidence);
    if (status == RELEX_OK && evidence.fits)
        *detection = (relex_detection){last_resort, true, sample.lines, evidence.read_lines};
    return status;
}

relex_status relex_detect_spec(const char *sample, size_t size, relex_detection *detection)
{
    *detection = (relex_detection){0};
    if (size == 0)
        return RELEX_OK;
    char *copy = malloc(size);
    if (!copy)
        return RELEX_ERROR_MEMORY;
    rx_sample plain = {memcpy(copy, sample, size), 0, 0};
    plain.size = rx_remove_colour_codes(copy, size);
    detection->lines = plain.lines = rx_count_lines(plain.text, plain.size);
    relex_status status = plain.lines > 0 ? detect(plain, detection) : RELEX_OK;
    if (status != RELEX_OK)
        detection->spec = NULL;
    free(copy);
    return status;
}
