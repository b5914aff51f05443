/* Lists the files near a log that rotation may have made of it, by their names alone. */
#ifndef RELEX_TOOL_CANDIDATES_H
#define RELEX_TOOL_CANDIDATES_H

#include "input/follow/logs.h"
#include "input/follow/names.h"

enum distance {
    DISTANCE_HOME,  /* the log's folder, that of its link's target, and that of its series */
    DISTANCE_BELOW, /* the folders in those, linked ones too */
    DISTANCE_FAR    /* the folders in these, and the folders beside the log's with theirs */
};

enum likeness {
    LIKE_NOT,
    LIKE_SHORT_COPY, /* more was written between the copying and the truncation */
    LIKE_OLD_COPY,   /* it begins alike, but by its time or its name it may be another file */
    LIKE_COPY,
    LIKE_ITSELF
};

struct candidate {
    char *path; /* with its folder's links resolved */
    struct stat status;
    enum kinship kinship;
    enum distance distance;
    int fd;                     /* -1 until it is opened, */
    struct fingerprint opening; /* and then its first bytes */

    bool is_known;         /* it is open, is being written by a compressor, or has been claimed */
    struct log_file *file; /* the known file that it is, or whose content it holds */
    enum likeness likeness;
    bool is_new; /* it is unknown, and was written since the log was last seen */
};

struct candidates {
    struct candidate *items; /* the likeliest series first, each from its oldest */
    struct candidate *end;
    size_t count;
    bool has_namesake; /* another log of the same name is nearby */
    uint64_t digest;   /* of their names and inodes, to tell whether a rotation is under way */
};

/* A file with the inode of one of the log's astray files is listed whatever its name. */
struct candidates candidates_list(const struct log *log, enum distance reach);
void candidates_free(struct candidates *candidates);

/* Whether it is an empty file, or the archive of one. */
bool candidate_is_empty(struct candidate *candidate);

/* The candidate keeps the descriptor. -1 if it is unreadable or has gone. */
int candidate_open(struct candidate *candidate);

/* Folders are listed once for all logs in them. Call this after a round of looks. */
void forget_listings(struct log_set *set);

#endif
