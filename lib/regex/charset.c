#include "regex/charset.h"

#include <stdlib.h>

void rx_charset_add(rx_charset *set, uint32_t first, uint32_t last)
{
    if (!RX_PUSH(&set->ranges, (rx_range){first, last}))
        set->failed = true;
}

/* Tidying whenever the ranges have doubled keeps a long run of unions small and quick. */
void rx_charset_add_all(rx_charset *set, const rx_charset *other)
{
    set->failed |= other->failed;
    for (size_t i = 0; i < other->ranges.count; i++)
        rx_charset_add(set, other->ranges.items[i].first, other->ranges.items[i].last);
    if (set->ranges.count > 2 * set->tidy_count)
        rx_charset_tidy(set);
}

static int compare_ranges(const void *left, const void *right)
{
    uint32_t a = ((const rx_range *)left)->first;
    uint32_t b = ((const rx_range *)right)->first;
    return (a > b) - (a < b);
}

void rx_charset_tidy(rx_charset *set)
{
    if (set->ranges.count == set->tidy_count)
        return;
    rx_range *ranges = set->ranges.items;
    qsort(ranges, set->ranges.count, sizeof *ranges, compare_ranges);
    size_t kept = 1;
    for (size_t i = 1; i < set->ranges.count; i++) {
        if (ranges[i].first <= ranges[kept - 1].last + 1)
            ranges[kept - 1].last = RX_MAX(ranges[kept - 1].last, ranges[i].last);
        else
            ranges[kept++] = ranges[i];
    }
    set->ranges.count = set->tidy_count = kept;
}

void rx_charset_negate(rx_charset *set, uint32_t last)
{
    rx_charset_tidy(set);
    rx_charset gaps = {.failed = set->failed};
    uint32_t next = 0;
    for (size_t i = 0; i < set->ranges.count; i++) {
        if (set->ranges.items[i].first > next)
            rx_charset_add(&gaps, next, set->ranges.items[i].first - 1);
        next = set->ranges.items[i].last + 1;
    }
    if (next <= last)
        rx_charset_add(&gaps, next, last);
    gaps.tidy_count = gaps.ranges.count;
    rx_charset_free(set);
    *set = gaps;
}

void rx_charset_subtract(rx_charset *set, const rx_charset *other)
{
    rx_charset_negate(set, RX_LAST_CODE_POINT);
    rx_charset_add_all(set, other);
    rx_charset_negate(set, RX_LAST_CODE_POINT);
}

const rx_range *rx_charset_seek(const rx_charset *set, uint32_t character)
{
    size_t low = 0;
    size_t high = set->tidy_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set->ranges.items[middle].last < character)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set->tidy_count ? &set->ranges.items[low] : NULL;
}

void rx_charset_free(rx_charset *set)
{
    free(set->ranges.items);
    *set = (rx_charset){0};
}
