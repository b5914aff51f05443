/* The literals that a text must hold if a pattern is to match in it.
 *
 * For `(GET|POST) /admin/\S+ HTTP` these are two clauses: "GET /admin/" or "POST /admin/", and
 * " HTTP". A text that lacks every literal of some clause cannot match. */
#ifndef RX_REGEX_LITERALS_H
#define RX_REGEX_LITERALS_H

#include <stdint.h>

enum { RX_LONGEST_LITERAL = 16, RX_MOST_CLAUSES = 4 };

/* A text holds it where (text[i] | fold[i]) == bytes[i]. A caseless letter has the fold 0x20, and
 * from `size` on both are 0xFF. It has no padding, so equal ones have equal bytes. */
typedef struct rx_literal {
    uint8_t bytes[RX_LONGEST_LITERAL], fold[RX_LONGEST_LITERAL];
    uint32_t size;
} rx_literal;

typedef struct rx_clause {
    const rx_literal *literals;
    uint32_t count;
    int32_t rarity; /* roughly -log2 of the chance that it starts at a given byte of a log */
    uint32_t reach; /* it ends at most so many bytes after the start of the match */
} rx_clause;

/* The rarest clauses come first. A pattern such as `\d+` has none. */
typedef struct rx_clauses {
    const rx_clause *clauses;
    uint32_t count;
} rx_clauses;

/* Roughly -log2 of the share that a byte has in a log. */
static inline int rx_byte_rarity(uint8_t byte)
{
    static const char ascii[] = "1667676655654333" /* from the space to the slash */
                                "2223333333376467"
                                "7555555555776555"
                                "5575556677756574"
                                "7343324443753433"
                                "3473333555767679";
    return byte >= 0x80 ? 3 : byte < ' ' ? 6 : ascii[byte - ' '] - '0';
}

#endif
