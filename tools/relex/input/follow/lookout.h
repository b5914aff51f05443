/* A thread that keeps looking at the logs while the reading thread is held up by its output. Files
 * that are rotated meanwhile are then open before they can be deleted. */
#ifndef RELEX_TOOL_LOOKOUT_H
#define RELEX_TOOL_LOOKOUT_H

#include "input/follow/logs.h"

struct lookout {
    struct log_set *set;
    pthread_t thread;
    pthread_mutex_t lock;
    int bell;
    uint64_t look_at;
};

/* Sets the run's lock, which the caller holds until lookout_stop. False with errno set. */
bool lookout_start(struct lookout *self, struct log_set *set);
void lookout_stop(struct lookout *self);

/* Looks around if it is time to. For whoever holds the lock. */
void lookout_poll(struct lookout *self);

#endif
