/* Turns the captures of a token into fields. */
#include "fields/fields.h"

#include "captures/captures.h"
#include "fields/json.h"
#include "fields/pairs.h"
#include "scanner/scanner.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(RX_UNSET == RELEX_NOT_FOUND, "bounds go to the caller as they are");

relex_fields *relex_fields_new(void)
{
    return calloc(1, sizeof(relex_fields));
}

void relex_fields_free(relex_fields *fields)
{
    if (!fields)
        return;
    free(fields->list.items);
    free(fields->scratch.items);
    free(fields->decoded.items);
    rx_locator_free(&fields->locator);
    free(fields);
}

static relex_field field_of(const relex_field *blank, const char *text, const uint32_t *bounds)
{
    relex_field field = *blank;
    field.text = text + bounds[0];
    field.size = bounds[1] - bounds[0];
    return field;
}

/* Lists captures that need no decoding, into room that was reserved, and returns how many. */
static size_t list_captures(relex_field *list, const rx_rule_captures *rule, const char *text,
                            const uint32_t *bounds)
{
    size_t count = 0;
    const relex_field *last = rule->fields + rule->count;
    for (const relex_field *blank = rule->fields; blank < last; blank++, bounds += 2)
        if (bounds[0] != RX_UNSET)
            list[count++] = field_of(blank, text, bounds);
    return count;
}

/* Fields point into the decoded text, so it must not move once the first is made. */
static bool reserve_decoded(relex_fields *fields, const rx_rule_captures *rule,
                            const uint32_t *bounds)
{
    size_t size = 1;
    for (uint32_t i = 0; i < rule->count; i++, bounds += 2)
        if (rx_capture_is_decoded(&rule->list[i]))
            size += bounds[1] - bounds[0];
    return RX_RESERVE(&fields->decoded, size);
}

static bool is_blank(const char *at, const char *end)
{
    while (at < end && (*at == ' ' || *at == '\t' || *at == '\r'))
        at++;
    return at == end;
}

/* Copies the lines that are not blank, without CRs at their ends, with an LF between them. */
static relex_field join_lines(relex_field field, char **decoded)
{
    char *out = *decoded;
    const char *end = field.text + field.size;
    for (const char *line = field.text, *next; line < end; line = next) {
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        const char *stop = newline ? newline : end;
        next = newline ? newline + 1 : end;
        if (is_blank(line, stop))
            continue;
        while (stop[-1] == '\r')
            stop--;
        if (out > *decoded)
            *out++ = '\n';
        out = mempcpy(out, line, (size_t)(stop - line));
    }
    field.text = *decoded;
    field.size = (size_t)(out - *decoded);
    *decoded = out;
    return field;
}

static bool add_pairs(relex_fields *fields, bool (*next)(rx_logfmt *, relex_field *),
                      relex_field field, char **decoded)
{
    rx_logfmt pairs = {.at = field.text, .end = field.text + field.size, .decoded = *decoded};
    while (next(&pairs, &field))
        if (!RX_PUSH(&fields->list, field))
            return false;
    *decoded = pairs.decoded;
    return true;
}

/* Text that is no JSON object stays one field, as a string. */
static bool add_members(relex_fields *fields, relex_field field, char **decoded)
{
    relex_status status = rx_json_members(field.text, field.size, decoded, &fields->list);
    field.type = RELEX_FIELD_STRING;
    return status == RELEX_ERROR_UNMATCHED ? RX_PUSH(&fields->list, field) : status == RELEX_OK;
}

/* Kept apart, so that the usual case saves few registers. */
__attribute__((noinline)) static bool list_decoded(relex_fields *fields,
                                                   const rx_rule_captures *rule, const char *text,
                                                   const uint32_t *bounds)
{
    bool fits = reserve_decoded(fields, rule, bounds);
    char *decoded = fields->decoded.items;
    fields->list.count = 0;
    for (uint32_t i = 0; fits && i < rule->count; i++, bounds += 2) {
        if (bounds[0] == RX_UNSET)
            continue;
        relex_field field = field_of(&rule->fields[i], text, bounds);
        if (rule->list[i].type == RX_CAPTURE_LINES)
            field = join_lines(field, &decoded);
        else if (rule->list[i].type == RX_CAPTURE_CEF_HEADER)
            field = rx_unescape_cef_header(field, &decoded);
        switch (rule->list[i].type) {
        case RX_CAPTURE_LOGFMT: fits = add_pairs(fields, rx_logfmt_next, field, &decoded); break;
        case RX_CAPTURE_AUDIT: fits = add_pairs(fields, rx_audit_next, field, &decoded); break;
        case RX_CAPTURE_CEF: fits = add_pairs(fields, rx_cef_next, field, &decoded); break;
        case RX_CAPTURE_JSON: fits = add_members(fields, field, &decoded); break;
        default: fits = RX_PUSH(&fields->list, field); break;
        }
    }
    return fits;
}

const relex_field *relex_scanner_capture(const relex_scanner *scanner, uint32_t rule,
                                         uint32_t capture)
{
    const relex_rule *described = relex_scanner_rule(scanner, rule);
    if (!described || capture >= described->capture_count)
        return NULL;
    return &scanner->plan->captures->rules[rule].fields[capture];
}

bool relex_scanner_capture_expands(const relex_scanner *scanner, uint32_t rule, uint32_t capture)
{
    if (!relex_scanner_capture(scanner, rule, capture))
        return false;
    return rx_capture_expands(&scanner->plan->captures->rules[rule].list[capture]);
}

relex_status relex_fields_locate(relex_fields *fields, const relex_scanner *scanner, uint32_t rule,
                                 const char *text, size_t size, const uint32_t **bounds)
{
    *bounds = NULL;
    if (rule >= scanner->plan->rule_count)
        return RELEX_ERROR_USAGE;
    if (scanner->kinds.rules[rule].capture_count == 0)
        return RELEX_OK;
    if (size > INT32_MAX)
        return RELEX_ERROR_LIMIT;
    return rx_locate_token(&fields->locator, scanner, rule, (const uint8_t *)text, (uint32_t)size,
                           bounds);
}

relex_status relex_fields_extract(relex_fields *fields, const relex_scanner *scanner, uint32_t rule,
                                  const char *text, size_t size, const relex_field **list,
                                  size_t *count)
{
    *list = NULL;
    *count = 0;
    const uint32_t *bounds;
    relex_status status = relex_fields_locate(fields, scanner, rule, text, size, &bounds);
    return bounds ? rx_fields_list(fields, scanner, rule, text, bounds, list, count) : status;
}

relex_status rx_fields_list(relex_fields *fields, const relex_scanner *scanner, uint32_t rule,
                            const char *text, const uint32_t *bounds, const relex_field **list,
                            size_t *count)
{
    const rx_rule_captures *captures = &scanner->plan->captures->rules[rule];
    if (!RX_RESERVE(&fields->list, captures->count))
        return RELEX_ERROR_MEMORY;
    if (!scanner->kinds.rules[rule].decodes)
        fields->list.count = list_captures(fields->list.items, captures, text, bounds);
    else if (!list_decoded(fields, captures, text, bounds))
        return RELEX_ERROR_MEMORY;
    *list = fields->list.items;
    *count = fields->list.count;
    return RELEX_OK;
}

relex_status relex_fields_members(relex_fields *fields, const char *text, size_t size,
                                  const relex_field **list, size_t *count)
{
    *list = NULL;
    *count = 0;
    if (size == 0)
        return RELEX_ERROR_UNMATCHED;
    if (!RX_RESERVE(&fields->decoded, size))
        return RELEX_ERROR_MEMORY;
    char *decoded = fields->decoded.items;
    fields->list.count = 0;
    relex_status status = rx_json_members(text, size, &decoded, &fields->list);
    *list = fields->list.items;
    *count = fields->list.count;
    return status;
}
