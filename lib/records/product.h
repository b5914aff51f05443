/* The product of some rules' lazy DFAs (program/explorer.h), which finds the first that matches.
 *
 * A state lists the rules that are still undecided, each in its own state, and the best rule that
 * is already certain. The rules' own states are costly to make, but few. These can be many, but
 * each costs only a look-up for each rule. A product is for one thread at a time, but for its
 * table. */
#ifndef RX_RECORDS_PRODUCT_H
#define RX_RECORDS_PRODUCT_H

#include "program/explorer.h"
#include "records/table.h"

enum { RX_GROUP_OF_OTHERS = 256 };

/* Ready once the first five members are set and the rest are zero. */
typedef struct rx_product {
    rx_explorer *members;           /* of its rule n at [n - 1] */
    const atomic_bool *is_left_out; /* likewise; after a change, it must be cleared */
    uint32_t count;
    bool reads_lines; /* with their LF or CR LF */
    rx_workbench *bench;

    rx_record_table *table; /* replaced whenever it grows or is emptied */
    rx_interner states;
    rx_words number_of;                           /* [id of a state]: its number in the table */
    rx_words id_of;                               /* [number], as far as numbers are given out */
    uint16_t next_number[RX_GROUP_OF_OTHERS + 1]; /* [group of states] */
    rx_words made;                                /* the state that is being made */
    uint32_t last_rule; /* that was stepped, and so is to blame for a failure */
    rx_byteset seen;    /* the bytes that have had an edge */
    rx_byteset alike;   /* the bytes that lead there too */
} rx_product;

/* Drops all states, and the members' too if asked. False, with no change, when memory runs out. */
bool rx_product_clear(rx_product *product, bool members_too);

/* The same but for one state, which gets a new number. After a failure it must be cleared. */
relex_status rx_product_keep_only(rx_product *product, bool members_too, uint32_t *state);

/* Gives the table its start state, if it has none. */
relex_status rx_product_start(rx_product *product);

/* Whether its table can take no more states. */
static inline bool rx_product_is_full(const rx_product *product)
{
    return product->id_of.count + 2 * RX_COLUMN_GRAIN >= RX_MOST_VERDICT_STATES;
}

/* Unless it is full: adds the edge of a symbol, and takes `state` along it. The byte after that is
 * only a hint. After a failure it must be cleared. */
relex_status rx_product_learn(rx_product *product, uint32_t *state, unsigned symbol,
                              uint8_t next_byte);

/* The states of its members, added up. */
size_t rx_product_member_states(const rx_product *product);

static inline size_t rx_product_bytes(const rx_product *product)
{
    return rx_interner_bytes(&product->states) +
           (product->number_of.capacity + product->id_of.capacity) * sizeof(uint32_t) +
           rx_verdict_bytes(&product->table->dfa);
}

/* The members stay as they are. */
void rx_product_free(rx_product *product);

#endif
