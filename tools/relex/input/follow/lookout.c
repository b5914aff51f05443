#include "input/follow/lookout.h"

#include "input/events.h"
#include "input/follow/look.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

void lookout_poll(struct lookout *self)
{
    if (clock_ms() < self->look_at)
        return;
    look_around(self->set, LOOK_IF_DUE);
    self->look_at = clock_ms() + FOLLOW_POLL_MS;
}

static void *keep_watch(void *context)
{
    struct lookout *self = context;
    struct pollfd bell = {.fd = self->bell, .events = POLLIN};
    while (poll(&bell, 1, FOLLOW_POLL_MS) <= 0)
        if (pthread_mutex_trylock(&self->lock) == 0) {
            lookout_poll(self);
            pthread_mutex_unlock(&self->lock);
        }
    return NULL;
}

bool lookout_start(struct lookout *self, struct log_set *set)
{
    *self = (struct lookout){set, .lock = PTHREAD_MUTEX_INITIALIZER, .bell = bell_new()};
    if (self->bell < 0)
        return false;
    pthread_mutex_lock(&self->lock);
    int error = pthread_create(&self->thread, NULL, keep_watch, self);
    if (error == 0) {
        set->run->lock = &self->lock;
        return true;
    }
    pthread_mutex_unlock(&self->lock);
    close(self->bell);
    errno = error;
    return false;
}

void lookout_stop(struct lookout *self)
{
    bell_ring(self->bell);
    pthread_join(self->thread, NULL);
    close(self->bell);
    pthread_mutex_unlock(&self->lock);
    self->set->run->lock = NULL;
}
