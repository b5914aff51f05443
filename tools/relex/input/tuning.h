/* Every size and delay that --follow depends on. */
#ifndef RELEX_TOOL_TUNING_H
#define RELEX_TOOL_TUNING_H

enum {
    KIB = 1024,
    MIB = 1024 * KIB,

    /* One read. */
    READ_BYTES = 256 * KIB,
    /* After SIGINT or SIGTERM, what has arrived is still read, up to this much. */
    LAST_READ_BYTES = 2 * MIB,
    /* Input shorter than this is worth no threads. */
    LONG_INPUT_BYTES = 1 * MIB,

    /* --follow holds back half a line up to this size. */
    HELD_LINE_BYTES = 4 * MIB,
    /* What --follow reads of one file before the next has its turn. */
    TURN_BYTES = 1 * MIB,
    /* So many NULs in a row are a hole in a followed file, not text. */
    HOLE_BYTES = 64,
    /* Two files that agree in less than this may do so by chance. */
    TELLING_BYTES = 64,
    /* A followed file shorter than this may be all header, which the next will have too. */
    HEADER_BYTES = 1 * KIB
};

enum {
    FOLLOW_POLL_MS = 50,
    DEFAULT_IDLE_MS = 1000,
    QUIET_MS = 2000,           /* a file that has been still this long is looked at less often, */
    QUIET_POLL_MS = 1000,      /* but at least this often, */
    QUIET_LOOKS_PER_MS = 2,    /* and as often as this rate for all files allows */
    GLOB_POLL_MS = 100,        /* globs are expanded at most this often, */
    SLOW_GLOB_POLL_MS = 5000,  /* at least this often, */
    GLOB_REST_FACTOR = 400,    /* and else after a pause of so many times their cost */
    GRACE_MS = 1000,           /* for what may be about to come: a line's end, a truncation */
    RENAMED_LINGER_MS = 60000, /* a rotated file is let go once it has been still this long, */
    DELETED_LINGER_MS = 5000,  /* or this long if it has no name any more */
    SAVE_PERIOD_MS = 1000,     /* of --state */
};

#endif
