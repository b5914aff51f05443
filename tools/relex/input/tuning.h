/* Every size and delay that reading input depends on. */
#ifndef RELEX_TOOL_TUNING_H
#define RELEX_TOOL_TUNING_H

enum {
    KIB = 1024,
    MIB = 1024 * KIB,

    /* One read. The chunk is still in the L2 cache when it is scanned. */
    READ_BYTES = 256 * KIB,
    /* What a decoder reads at a time; no more than READ_BYTES. */
    INTAKE_BYTES = 64 * KIB,
    /* The most that Linux lets an ordinary user give a pipe, by default. */
    PIPE_BYTES = 1 * MIB,

    /* Input shorter than this gets plain reads: it is worth no threads. */
    LONG_INPUT_BYTES = 1 * MIB,
    /* The chunk for each scanning thread, when it is read ahead, and their sum's bound.
     * Reading ahead holds two chunks. */
    CHUNK_BYTES_PER_THREAD = 2 * MIB,
    MAX_CHUNK_BYTES = 16 * MIB,
    /* What each thread reads of a plain file between two looks at the progress line, and their
     * sum's bound. */
    PULL_BYTES_PER_THREAD = 32 * MIB,
    MAX_PULL_BYTES = 1024 * MIB,

    /* --follow holds back half a line up to this size. */
    HELD_LINE_BYTES = 4 * MIB,
    /* What --follow reads of one file before the next has its turn. */
    TURN_BYTES = 1 * MIB,
    /* So many NULs in a row are a hole in a followed file, not text. */
    HOLE_BYTES = 64,
    /* Two files that agree in less than this may do so by chance. */
    TELLING_BYTES = 64,
    /* A followed file shorter than this may be all header, which the next will have too. */
    HEADER_BYTES = 1 * KIB,
    /* After SIGINT or SIGTERM, what has arrived is still read, up to this much. */
    LAST_READ_BYTES = 2 * MIB,
    /* --range copies a file in /proc or /sys to learn its size, up to this much. */
    SNAPSHOT_BYTES = 64 * MIB,
    /* How much of a line the --record-start of a lex spec sees. */
    RECORD_HEAD_BYTES = 64 * KIB,
    /* The library's default for --max-token-bytes. */
    DEFAULT_TOKEN_BYTES = 256 * MIB
};

enum {
    SNIFF_PATIENCE_MS = 250, /* for the rest of a magic number whose beginning could be text */
    PEEK_PATIENCE_MS = 250,  /* for more lines, in a look at the start of a pipe */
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
    WATCH_POLL_MS = 50,
    WATCH_SETTLE_MS = 200,       /* a changed spec is read once it has been still this long, */
    WATCH_OPEN_SETTLE_MS = 3000, /* or this long while its writer has not closed it */
    PROGRESS_DELAY_MS = 500,
    PROGRESS_PERIOD_MS = 200
};

#endif
