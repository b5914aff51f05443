/* The files that rotation may have made of a log: those with a kindred name in its folder, in the
 * folder that its link leads to, and in any to which one of its files has been moved. */
#ifndef RELEX_TOOL_NEIGHBOURS_H
#define RELEX_TOOL_NEIGHBOURS_H

#include "input/follow/logs.h"

struct neighbour {
    char *path;
    struct stat status;
    bool is_rotated; /* by its name; else only its content can show it to be the log's */
};

struct neighbours {
    struct neighbour *items; /* the oldest first */
    size_t count;
    uint64_t digest; /* of their names and inodes */
};

/* Those of an astray file's inode are among them, whatever they are called. */
struct neighbours neighbours_of(struct log_set *set, const struct log *log);

/* The same in the folders just below the log's, where logrotate's olddir may have put them. */
struct neighbours neighbours_below(struct log_set *set, const struct log *log);
void neighbours_free(struct neighbours *neighbours);

/* -1, with errno set, if it cannot be opened or is another file by now. */
int neighbour_open(const struct neighbour *neighbour);

/* Folders are listed once for all logs in them. Call this after a round of looks. */
void forget_listings(struct log_set *set);

#endif
