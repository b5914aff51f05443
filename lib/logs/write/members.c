#include "logs/write/members.h"

#include "logs/write/keys.h"

#include <stdlib.h>

static int compare_members(const void *left, const void *right, void *keys)
{
    const rx_member *a = *(rx_member *const *)left;
    const rx_member *b = *(rx_member *const *)right;
    int order = strcmp((char *)keys + a->key, (char *)keys + b->key);
    return order != 0 ? order : (a > b) - (a < b);
}

bool rx_members_of(const rx_record *record, rx_members *members)
{
    size_t count = record->count;
    rx_member *list = calloc(count + 1, sizeof(rx_member) + sizeof(rx_member *));
    *members = (rx_members){.list = list};
    if (!list)
        return false;
    rx_member **sorted = (rx_member **)(list + count);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = &list[i];
        list[i].key = members->keys.size;
        members->replaced += rx_text_append_json_key(&members->keys, record->names[i], true);
        rx_text_append(&members->keys, "", 1);
    }
    if (members->keys.failed)
        return false;
    char *keys = members->keys.data;
    qsort_r((void *)sorted, count, sizeof(rx_member *), compare_members, keys);
    for (size_t i = 1; i < count; i++) {
        sorted[i]->repeats = strcmp(keys + sorted[i - 1]->key, keys + sorted[i]->key) == 0;
        if (sorted[i]->repeats)
            sorted[i - 1]->next = sorted[i];
    }
    return true;
}

void rx_members_free(rx_members *members)
{
    free(members->list);
    rx_text_free(&members->keys);
}
