#include "regex/perl/alphabet.h"

#include <stdlib.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD, FIRST_LEAD = 0xC2, LAST_LEAD = 0xF4 };

bool rx_characters_hold(const rx_characters *set, uint32_t first, uint32_t last)
{
    for (size_t i = 0; i < set->range_count; i++)
        if (set->ranges[i].last >= last)
            return set->ranges[i].first <= first;
    return false;
}

static rx_characters *add_set(rx_alphabet *alphabet, rx_key key)
{
    rx_report *report = alphabet->encoder.report;
    rx_characters *set = RX_NEW(&alphabet->keys.arena, rx_characters, 1);
    if (!rx_report_allocated(report, set && RX_PUSH(&alphabet->sets, set)))
        return NULL;
    *set = (rx_characters){.ranges = key.bytes, .range_count = key.size / sizeof(rx_range)};
    set->holds_invalid = rx_characters_hold(set, REPLACEMENT_CHARACTER, REPLACEMENT_CHARACTER);
    set->holds_all_beyond_ascii =
        rx_characters_hold(set, RX_LAST_ASCII + 1, RX_FIRST_SURROGATE - 1) &&
        rx_characters_hold(set, RX_LAST_SURROGATE + 1, RX_LAST_CODE_POINT);
    return set;
}

rx_characters *rx_alphabet_take(rx_alphabet *alphabet, rx_charset *set)
{
    rx_report *report = alphabet->encoder.report;
    rx_charset_tidy(set);
    const void *ranges = set->ranges.count > 0 ? (const void *)set->ranges.items : "";
    uint32_t id = set->failed
                      ? RX_NO_ID
                      : rx_intern(&alphabet->keys, ranges, set->ranges.count * sizeof(rx_range));
    rx_charset_free(set);
    if (!rx_report_allocated(report, id != RX_NO_ID) || report->stopped)
        return NULL;
    return id < alphabet->sets.count ? alphabet->sets.items[id]
                                     : add_set(alphabet, alphabet->keys.keys.items[id]);
}

rx_characters *rx_alphabet_range(rx_alphabet *alphabet, uint32_t first, uint32_t last)
{
    rx_charset set = {0};
    rx_charset_add(&set, first, last);
    return rx_alphabet_take(alphabet, &set);
}

static const rx_node *valid_tree(rx_alphabet *alphabet, const rx_range *ranges, size_t count)
{
    rx_charset set = {0};
    for (size_t i = 0; i < count; i++)
        rx_charset_add(&set, ranges[i].first, ranges[i].last);
    const rx_node *tree = rx_encode(&alphabet->encoder, &set);
    rx_charset_free(&set);
    return tree;
}

static const rx_node *pair(rx_report *report, rx_node_type type, const rx_node *first,
                           const rx_node *second)
{
    return rx_node_list(report, type, (const rx_node *[]){first, second}, 2);
}

/* Ahead, an invalid byte is one that starts no valid sequence. Behind, it is one that ends none:
 * a look-behind ends between characters, so a match that strays into one fails at its last byte. */
static const rx_node *invalid_tree(rx_alphabet *alphabet, rx_reading reading)
{
    rx_report *report = alphabet->encoder.report;
    bool behind = reading == RX_READ_BEHIND;
    const rx_node *valid =
        valid_tree(alphabet, &(rx_range){RX_LAST_ASCII + 1, RX_LAST_CODE_POINT}, 1);
    const rx_node *not_valid = rx_node_look(report, valid, behind, true);

    rx_byteset others = {0};
    if (behind) {
        rx_byteset_add_range(&others, RX_LAST_ASCII + 1, RX_LAST_BYTE);
        return pair(report, RX_NODE_SEQUENCE, rx_node_bytes(report, &others), not_valid);
    }
    rx_byteset leads = {0};
    rx_byteset_add_range(&leads, FIRST_LEAD, LAST_LEAD);
    rx_byteset_add_range(&others, RX_LAST_ASCII + 1, FIRST_LEAD - 1);
    rx_byteset_add_range(&others, LAST_LEAD + 1, RX_LAST_BYTE);
    return pair(report, RX_NODE_CHOICE, rx_node_bytes(report, &others),
                pair(report, RX_NODE_SEQUENCE, not_valid, rx_node_bytes(report, &leads)));
}

static const rx_node *byte_tree(rx_report *report, const rx_characters *set)
{
    rx_byteset bytes = {0};
    for (size_t i = 0; i < set->range_count; i++)
        rx_byteset_add_range(&bytes, set->ranges[i].first,
                             RX_MIN(set->ranges[i].last, RX_LAST_ASCII));
    rx_byteset_add_range(&bytes, RX_LAST_ASCII + 1, RX_LAST_BYTE);
    return rx_node_bytes(report, &bytes);
}

static const rx_node *make_tree(rx_alphabet *alphabet, const rx_characters *set, rx_reading reading)
{
    rx_report *report = alphabet->encoder.report;
    if (reading == RX_READ_BYTE)
        return byte_tree(report, set);
    const rx_node *valid = valid_tree(alphabet, set->ranges, set->range_count);
    if (!set->holds_invalid)
        return valid;
    if (!alphabet->invalid[reading])
        alphabet->invalid[reading] = invalid_tree(alphabet, reading);
    return pair(report, RX_NODE_CHOICE, valid, alphabet->invalid[reading]);
}

const rx_node *rx_alphabet_tree(rx_alphabet *alphabet, rx_characters *set, rx_reading reading)
{
    if (set && !set->trees[reading])
        set->trees[reading] = make_tree(alphabet, set, reading);
    return set ? set->trees[reading] : NULL;
}

void rx_alphabet_free(rx_alphabet *alphabet)
{
    rx_encoder_free(&alphabet->encoder);
    rx_interner_free(&alphabet->keys);
    free(alphabet->sets.items);
}
