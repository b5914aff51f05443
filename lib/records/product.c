#include "records/product.h"

#include <stdlib.h>
#include <string.h>

/* The words of a state. After a CR, the rules wait to see whether it is part of the line's end. */
enum { AFTER_CR, CERTAIN_RULE, FIRST_MEMBER };
enum { MEMBER_RULE, MEMBER_STATE, MEMBER_WORDS };

enum { FIRST_CAPACITY = 128, FEWEST_TO_GROUP = 2048 };

static relex_status make_start(rx_product *p)
{
    uint32_t *words = p->made.items;
    words[AFTER_CR] = words[CERTAIN_RULE] = 0;
    p->made.count = FIRST_MEMBER;
    relex_status status = RELEX_OK;
    for (uint32_t i = 0; status == RELEX_OK && i < p->count; i++) {
        if (p->is_left_out[i])
            continue;
        uint32_t *member = words + p->made.count;
        p->made.count += MEMBER_WORDS;
        member[MEMBER_RULE] = i + 1;
        status =
            rx_explorer_start(&p->members[i], p->bench, RX_RUN_CHECKING, &member[MEMBER_STATE]);
    }
    return status;
}

/* Takes each member of `made` over a symbol. Those after a certain rule can no longer win. */
static relex_status step_members(rx_product *p, unsigned symbol)
{
    uint32_t *words = p->made.items;
    size_t kept = FIRST_MEMBER;
    p->bench->stepper.work += p->made.count;
    for (size_t at = FIRST_MEMBER; at < p->made.count; at += MEMBER_WORDS) {
        uint32_t rule = p->last_rule = words[at + MEMBER_RULE];
        rx_explored_edge edge;
        relex_status status = rx_explorer_follow(&p->members[rule - 1], p->bench,
                                                 words[at + MEMBER_STATE], symbol, true, &edge);
        if (status != RELEX_OK)
            return status;
        if (edge.bytes)
            rx_byteset_keep(&p->alike, edge.bytes, true);
        if (edge.target == RX_STATE_DONE) {
            words[CERTAIN_RULE] = rule;
            break;
        }
        if (edge.target != RX_STATE_FAILED) {
            words[kept + MEMBER_RULE] = rule;
            words[kept + MEMBER_STATE] = edge.target;
            kept += MEMBER_WORDS;
        }
    }
    p->made.count = kept;
    return RELEX_OK;
}

/* Takes `made` over a symbol of the input, in which a line may have its end. */
static relex_status step(rx_product *p, unsigned symbol)
{
    bool ends_line = p->reads_lines && symbol == '\n';
    bool may_end_line = p->reads_lines && symbol == '\r';
    relex_status status = RELEX_OK;
    if (p->made.items[AFTER_CR] && !ends_line)
        status = step_members(p, '\r');
    p->made.items[AFTER_CR] = may_end_line;
    p->alike =
        ends_line || may_end_line || symbol == RX_END_OF_TEXT ? (rx_byteset){0} : rx_all_bytes();
    if (p->reads_lines)
        rx_byteset_keep(&p->alike, &(rx_byteset){{1 << '\n' | 1 << '\r'}}, false);
    if (status == RELEX_OK && !may_end_line)
        status = step_members(p, ends_line ? RX_END_OF_TEXT : symbol);
    return status;
}

static void replace_table(rx_product *p, rx_record_table *table)
{
    rx_record_table_release(p->table);
    p->table = table;
}

/* Most states of many anchored rules belong to one rule, spell out a word, and are only ever left
 * by one byte. Their group is that byte. An edge that cannot be made now is made when it is taken.
 */
static unsigned group_of_made(rx_product *p, uint8_t next_byte)
{
    const uint32_t *member = p->made.items + FIRST_MEMBER;
    rx_explored_edge edge;
    bool is_literal =
        p->made.count == FIRST_MEMBER + MEMBER_WORDS && next_byte >= ' ' &&
        rx_explorer_follow(&p->members[member[MEMBER_RULE] - 1], p->bench, member[MEMBER_STATE],
                           next_byte, true, &edge) == RELEX_OK &&
        rx_byteset_count(edge.bytes) == 1;
    return is_literal ? next_byte : RX_GROUP_OF_OTHERS;
}

/* In a large product the states of a group are numbered together, so that a cache line of a column
 * is full of edges in use, or has none. RX_NO_ID when memory runs out. */
static uint32_t new_number(rx_product *p, uint8_t next_byte)
{
    bool is_grouped = p->count > 1 && p->states.keys.count > FEWEST_TO_GROUP;
    uint16_t *next = &p->next_number[is_grouped ? group_of_made(p, next_byte) : 0];
    if (is_grouped && *next % RX_COLUMN_GRAIN != 0)
        return (*next)++;
    size_t first = p->states.keys.count > 0 ? p->id_of.count : p->table->dfa.start;
    size_t end = is_grouped ? (first / RX_COLUMN_GRAIN + 1) * RX_COLUMN_GRAIN : first + 1;
    if (end > p->table->dfa.capacity) {
        rx_record_table *grown = rx_record_table_grow(p->table, p->table->dfa.capacity * 3U / 2);
        if (!grown)
            return RX_NO_ID;
        replace_table(p, grown);
    }
    if (!RX_RESERVE(&p->id_of, end))
        return RX_NO_ID;
    p->id_of.count = end;
    if (is_grouped)
        *next = (uint16_t)(first + 1);
    return (uint32_t)first;
}

/* The number of `made`, which may be a verdict. */
static relex_status number_state(rx_product *p, uint32_t *state, uint8_t next_byte)
{
    /* The start is a state even if all the rules are left out. */
    if (p->made.count == FIRST_MEMBER && p->states.keys.count > 0) {
        *state = rx_verdict_of_rule(p->made.items[CERTAIN_RULE]);
        return RELEX_OK;
    }
    size_t size = p->made.count * sizeof *p->made.items;
    uint32_t id = rx_interner_find(&p->states, p->made.items, size);
    if (id == RX_NO_ID) {
        uint32_t number = new_number(p, next_byte);
        if (number == RX_NO_ID || !RX_RESERVE(&p->number_of, p->number_of.count + 1) ||
            (id = rx_intern(&p->states, p->made.items, size)) == RX_NO_ID)
            return RELEX_ERROR_MEMORY;
        p->number_of.items[p->number_of.count++] = number;
        p->id_of.items[number] = id;
    }
    *state = p->number_of.items[id];
    return RELEX_OK;
}

/* Enters the edge for all the bytes that take it, as far as the input has shown a use for them. */
static void add_edges(rx_product *p, uint32_t state, unsigned symbol, uint32_t target)
{
    if (symbol != RX_END_OF_TEXT)
        rx_byteset_add(&p->seen, symbol);
    rx_byteset_keep(&p->alike, &p->seen, true);
    for (unsigned byte = 0; (byte = rx_byteset_next(&p->alike, byte)) < 256; byte++)
        rx_record_table_set(p->table, state, byte, target);
    rx_record_table_set(p->table, state, symbol, target);
}

static void recall(rx_product *p, uint32_t state)
{
    const rx_key *key = &p->states.keys.items[p->id_of.items[state]];
    memcpy(p->made.items, key->bytes, key->size);
    p->made.count = key->size / sizeof *p->made.items;
}

relex_status rx_product_start(rx_product *product)
{
    if (product->states.keys.count > 0)
        return RELEX_OK;
    if (!RX_RESERVE(&product->made, FIRST_MEMBER + (size_t)product->count * MEMBER_WORDS))
        return RELEX_ERROR_MEMORY;
    uint32_t start;
    relex_status status = make_start(product);
    return status == RELEX_OK ? number_state(product, &start, 0) : status;
}

relex_status rx_product_learn(rx_product *product, uint32_t *state, unsigned symbol,
                              uint8_t next_byte)
{
    uint32_t from = *state;
    recall(product, from);
    relex_status status = step(product, symbol);
    if (status == RELEX_OK)
        status = number_state(product, state, next_byte);
    if (status == RELEX_OK)
        add_edges(product, from, symbol, *state);
    return status;
}

/* ---- Forgetting ---- */

/* Drops the rules' own states, but for those that these words name, which get new numbers. */
static relex_status drop_members(rx_product *p, uint32_t *words, size_t size)
{
    relex_status status = RELEX_OK;
    size_t at = FIRST_MEMBER;
    for (uint32_t i = 0; i < p->count; i++) {
        if (status == RELEX_OK && at < size && words[at + MEMBER_RULE] == i + 1) {
            status = rx_explorer_keep_only(&p->members[i], p->bench, &words[at + MEMBER_STATE]);
            at += MEMBER_WORDS;
        } else {
            rx_explorer_clear(&p->members[i], p->bench);
        }
    }
    return status;
}

bool rx_product_clear(rx_product *product, bool members_too)
{
    uint32_t verdict_count = rx_verdict_of_rule(product->count) + 1;
    rx_record_table *empty = rx_record_table_new(verdict_count, verdict_count + FIRST_CAPACITY);
    if (!empty)
        return false;
    replace_table(product, empty);
    rx_interner_free(&product->states);
    product->number_of.count = product->id_of.count = 0;
    memset(product->next_number, 0, sizeof product->next_number);
    if (members_too)
        drop_members(product, NULL, 0);
    return true;
}

relex_status rx_product_keep_only(rx_product *product, bool members_too, uint32_t *state)
{
    recall(product, *state);
    rx_words kept = product->made;
    product->made = (rx_words){0};
    relex_status status = rx_product_clear(product, false) ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK && members_too)
        status = drop_members(product, kept.items, kept.count);
    if (status == RELEX_OK)
        status = rx_product_start(product);
    free(product->made.items);
    product->made = kept;
    return status == RELEX_OK ? number_state(product, state, 0) : status;
}

size_t rx_product_member_states(const rx_product *product)
{
    size_t count = 0;
    for (uint32_t i = 0; i < product->count; i++)
        count += product->members[i].states.count;
    return count;
}

void rx_product_free(rx_product *product)
{
    rx_record_table_release(product->table);
    rx_interner_free(&product->states);
    free(product->number_of.items);
    free(product->id_of.items);
    free(product->made.items);
}
