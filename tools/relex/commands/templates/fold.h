/* Widens a template until it covers one more shape, and finds what its variables stand for. */
#ifndef RELEX_TOOL_TEMPLATES_FOLD_H
#define RELEX_TOOL_TEMPLATES_FOLD_H

#include "commands/templates/items.h"

/* Both lists have the same anchors. Between two anchors, the items that correspond at either end
 * are kept, as variables where they differ, and one stretch stands for all the rest. `out` gets the
 * result. It is `general` again if that covers `shape` already. */
void fold_items(const item_list *general, const item_list *shape, item_list *out);

/* Whether the template covers the shape. If so, its item i stands for those from starts[i] up to
 * starts[i + 1], and each stretch is as short as can be. */
bool align_items(const item_list *general, const item_list *shape, uint32_t *starts);

#endif
