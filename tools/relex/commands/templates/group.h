/* Decides which shapes come from one message.
 *
 * Digits and kinds have told most variables already. Three rules find those that are plain words,
 * such as the names of users. A word is variable if
 *
 *  1. another shape is the same but for a variable in its place;
 *  2. several groups are the same but for the word in its place; or
 *  3. it is among the rarest of its group, and many groups are the same but for such words.
 *
 * The rules count different words, and not lines, so a longer log of the same messages gives the
 * same groups. Each is a few passes of hashing: no two shapes are ever compared. */
#ifndef RELEX_TOOL_TEMPLATES_GROUP_H
#define RELEX_TOOL_TEMPLATES_GROUP_H

#include "commands/templates/skeleton.h"
#include "commands/templates/table.h"

/* Skeleton i is that of the table's entry i. */
skeleton_list group_shapes(const shape_table *table);

#endif
