/* Two buffers: the thread appends to one while the scanner has the other. When the scanner comes
 * back it takes whatever is there, without waiting for the buffer to fill. So chunks are large
 * when the scanner is the slower side, which is when its threads need them to be, and prompt when
 * the input is.
 *
 * Bytes before `filled` are never written again until the scanner has left their buffer. The
 * thread leaves a buffer only when it is full, and waits if the scanner is still in the other. */
#include "readahead.h"

#include "events.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

struct readahead {
    struct reader *reader;
    pthread_t thread;
    int bell; /* wakes the thread from waiting for input */
    size_t capacity;
    char *buffers[2];

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    size_t filled[2];
    unsigned writing, scanning; /* which buffer each side is in */
    size_t taken;               /* of the scanner's */
    enum flow flow;             /* of the last read */
    bool told_idle;
    bool cancelled;
};

/* Empty once the scanner has cancelled. */
static struct room find_room(struct readahead *self)
{
    if (self->capacity - self->filled[self->writing] < MIN_ROOM_BYTES) {
        while (self->scanning != self->writing && !self->cancelled)
            pthread_cond_wait(&self->changed, &self->lock);
        self->writing ^= 1;
        self->filled[self->writing] = 0;
    }
    if (self->cancelled)
        return (struct room){0};
    size_t filled = self->filled[self->writing];
    size_t left = self->capacity - filled;
    return (struct room){.bytes = self->buffers[self->writing] + filled,
                         .capacity = left < READ_BYTES ? left : READ_BYTES};
}

static void *read_ahead(void *context)
{
    struct readahead *self = context;
    pthread_mutex_lock(&self->lock);
    while (self->flow == FLOW_DATA || self->flow == FLOW_IDLE) {
        struct room room = find_room(self);
        if (!room.bytes)
            break;
        bool was_idle = self->flow == FLOW_IDLE;
        pthread_mutex_unlock(&self->lock);
        if (was_idle)
            reader_wait(self->reader, self->bell);
        enum flow flow = reader_read(self->reader, &room);
        pthread_mutex_lock(&self->lock);
        self->flow = flow;
        self->filled[self->writing] += flow == FLOW_DATA ? room.size : 0;
        pthread_cond_signal(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static enum flow take_chunk(struct readahead *self, struct chunk *chunk)
{
    for (;;) {
        size_t filled = self->filled[self->scanning];
        if (self->taken < filled) {
            *chunk =
                (struct chunk){self->buffers[self->scanning] + self->taken, filled - self->taken};
            self->taken = filled;
            return FLOW_DATA;
        }
        if (self->scanning != self->writing) {
            self->scanning = self->writing;
            self->taken = 0;
            pthread_cond_signal(&self->changed);
        } else if (self->flow == FLOW_DATA || (self->flow == FLOW_IDLE && self->told_idle)) {
            pthread_cond_wait(&self->changed, &self->lock);
        } else {
            return self->flow;
        }
    }
}

enum flow readahead_next(struct readahead *ahead, struct chunk *chunk)
{
    pthread_mutex_lock(&ahead->lock);
    enum flow flow = take_chunk(ahead, chunk);
    ahead->told_idle = flow == FLOW_IDLE;
    pthread_mutex_unlock(&ahead->lock);
    return flow;
}

static void release(struct readahead *self)
{
    if (self->bell >= 0)
        close(self->bell);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

struct readahead *readahead_start(struct reader *reader, size_t chunk_size)
{
    struct readahead *self = malloc(sizeof *self + 2 * chunk_size);
    if (!self)
        return NULL;
    char *memory = (char *)(self + 1);
    *self = (struct readahead){.reader = reader,
                               .bell = bell_new(),
                               .capacity = chunk_size,
                               .buffers = {memory, memory + chunk_size},
                               .lock = PTHREAD_MUTEX_INITIALIZER,
                               .changed = PTHREAD_COND_INITIALIZER,
                               .flow = FLOW_DATA};
    if (self->bell >= 0 && pthread_create(&self->thread, NULL, read_ahead, self) == 0)
        return self;
    release(self);
    return NULL;
}

void readahead_stop(struct readahead *ahead)
{
    if (!ahead)
        return;
    pthread_mutex_lock(&ahead->lock);
    ahead->cancelled = true;
    pthread_cond_signal(&ahead->changed);
    pthread_mutex_unlock(&ahead->lock);
    bell_ring(ahead->bell);
    pthread_join(ahead->thread, NULL);
    release(ahead);
}
