/* One thread's layouts (record.h), for all the scanners whose records it is working on. */
#ifndef RX_LOGS_RECORDS_LAYOUTS_H
#define RX_LOGS_RECORDS_LAYOUTS_H

#include "logs/records/record.h"

/* The layouts of one scanner's rules, for the records at one place. */
typedef struct rx_layout_set {
    struct rx_layout_set *next;
    relex_scanner *scanner; /* retained, so that no later scanner can have its address */
    rx_name prefix;
    rx_layout *by_rule;
    struct rx_layouts *owner;
    bool of_patterns, has_w3c, reads_lines;
} rx_layout_set;

/* The whole numbers that the filter lets one field have. A row whose column holds another number is
 * passed over before any record is made of it. An empty path is no screen. */
typedef struct rx_screen {
    rx_name path;
    int64_t least, most;
} rx_screen;

/* Set the first three members, and leave the rest zero. */
typedef struct rx_layouts {
    bool explains;      /* unmatched records have the fields of a relex_mismatch too */
    bool keeps_skipped; /* rules that return nothing make records all the same */
    rx_screen screen;
    bool has_old_sets; /* a scanner has been swapped, so clearing would free the old one */
    rx_layout_set *sets;
    rx_arena arena;
} rx_layouts;

/* No record may be in use. */
void rx_layouts_clear(rx_layouts *self);

/* `prefix` is that of the layouts. Its text must outlast them, and is told from others by its
 * address. NULL when memory runs out. */
rx_layout_set *rx_layouts_of(rx_layouts *self, const relex_scanner *scanner, rx_name prefix);

/* The slow path of rx_layout_of. */
rx_layout *rx_layout_prepare(rx_layout_set *set, uint32_t rule);

/* NULL when memory runs out. Every rule of the kind "unmatched" has the fields of rule 0. */
static inline rx_layout *rx_layout_of(rx_layout_set *set, uint32_t rule)
{
    rx_layout *layout = &set->by_rule[rule];
    return layout->names ? layout : rx_layout_prepare(set, rule);
}

/* The fields of an unmatched record: its text, and three more if it is explained. */
enum { RX_EXPLAINED_FIELDS = 4 };
extern const char *const rx_unmatched_names[RX_EXPLAINED_FIELDS];

bool rx_is_scanner_of_patterns(const relex_scanner *scanner);

rx_type rx_type_of_field(relex_field_type type);

/* A copy with RX_VALUE_SLACK after it. Its text is NULL when memory runs out. */
rx_name rx_arena_copy_name(rx_arena *arena, const char *text, size_t size);

#endif
