/* Sorts out the keys of a record with open names, which may be any bytes and may repeat. No key may
 * come twice in JSON, so the values of a repeated name make one array. */
#ifndef RX_LOGS_WRITE_MEMBERS_H
#define RX_LOGS_WRITE_MEMBERS_H

#include "logs/records/record.h"

typedef struct rx_member {
    size_t key;             /* where its terminated "name": starts among the keys */
    struct rx_member *next; /* with the same key */
    bool repeats;           /* an earlier member has its key */
} rx_member;

typedef struct rx_members {
    rx_member *list; /* one for each field */
    rx_text keys;
    size_t replaced; /* invalid bytes in the names */
} rx_members;

/* False when memory runs out. The members must be freed either way. */
bool rx_members_of(const rx_record *record, rx_members *members);
void rx_members_free(rx_members *members);

#endif
