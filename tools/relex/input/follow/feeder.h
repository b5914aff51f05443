/* Takes the text of one followed file to the sink.
 *
 * A stream is fed whole lines only, so that a flush never cuts a line. The feeder keeps all text
 * that has not become tokens, so its stream can be dropped and made again: a thousand files then
 * share the memory of a few streams. */
#ifndef RELEX_TOOL_FEEDER_H
#define RELEX_TOOL_FEEDER_H

#include "input/pass.h"

/* Set the first two members, and zero the rest. */
struct feeder {
    struct run *run;
    const char *name;

    struct pass *pass; /* NULL while it is parked */
    rx_text held;      /* the text from where scanning stands */
    size_t fed;        /* how much of that the stream has */
    size_t whole;      /* how much of it is in whole lines */
    uint64_t offset;   /* of its first byte */
    uint64_t newlines; /* before it; counted only if the sink asks for positions */
    char *conditions;  /* for the next stream, as feeder_conditions has them */
    uint64_t flush_at; /* 0 if a flush would deliver nothing */
    bool has_mark;
    bool is_mid_line;
    bool is_ended;   /* no text has come since feeder_end */
    bool has_failed; /* which has been reported */
};

void feeder_free(struct feeder *self);

/* Text comes in by a read into feeder_room, and then feeder_take. */
struct room feeder_room(struct feeder *self, size_t capacity);
void feeder_take(struct feeder *self, size_t size);

/* Passes over text that no stream has. With `recalled`, the sink is shown it. */
void feeder_skip(struct feeder *self, size_t size, bool recalled);

/* Scans the whole lines. With `holes`, runs of NULs are not taken for text. */
void feeder_feed(struct feeder *self, bool holes);

/* Takes the whole lines as complete. */
void feeder_flush(struct feeder *self);

/* Takes all text as complete. More may still come, and is scanned as if it began a file. */
void feeder_end(struct feeder *self);

/* Scans the whole lines, but begins no match at `stop` or later. True once it has come to that; the
 * text that is left is then as if it had never been fed. */
bool feeder_feed_until(struct feeder *self, uint64_t stop, bool flush);

static inline bool feeder_has_half_line(const struct feeder *self)
{
    return self->held.size > self->whole;
}

/* Whether what is held is no more than white space. */
bool feeder_is_blank(const struct feeder *self);

/* Whether a fresh stream, started at `offset`, would give the tokens that this one will. */
bool feeder_can_restart(const struct feeder *self);

/* Frees the stream, if that changes no token. */
bool feeder_park(struct feeder *self);

/* Frees the stream in any case, and keeps its start conditions. */
void feeder_stop(struct feeder *self);

/* The start conditions where scanning stands, with spaces between and the current one last; NULL
 * for the run's first. A running stream's stack cannot be seen, and is left out. Free it. */
char *feeder_conditions(const struct feeder *self);

#endif
