/* Two buffers: the thread appends to one while the scanner has the other. When the scanner comes
 * back it takes whatever is there, without waiting for the buffer to fill. So chunks are large
 * when the scanner is the slower side, which is when its threads need them to be, and prompt when
 * the input is.
 *
 * Bytes before `filled` are never written again until the scanner has left their buffer. The
 * thread leaves a buffer only when it is full, and waits if the scanner is still in the other. */
#include "logs/decode/readahead.h"

#include "support/thread.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct rx_readahead {
    rx_layer *top;
    rx_origin *origin;
    pthread_t thread;
    size_t capacity;
    char *buffers[2];

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    size_t filled[2];
    unsigned writing, scanning; /* which buffer each side is in */
    size_t taken;               /* of the scanner's */
    relex_status status;        /* of the last read */
    bool has_told_of_pause;
    bool is_stopping;
};

/* Waits until the thread has something to do, and room for it. False when it is to stop. */
static bool wait_for_room(rx_readahead *self)
{
    /* Only the host can wait for a source. It hears of the pause, and later asks again. */
    while (self->status == RELEX_NEED_INPUT && self->origin->source && !self->is_stopping)
        pthread_cond_wait(&self->changed, &self->lock);
    if (self->capacity - self->filled[self->writing] < RX_LEAST_ROOM) {
        while (self->scanning != self->writing && !self->is_stopping)
            pthread_cond_wait(&self->changed, &self->lock);
        self->writing ^= 1;
        self->filled[self->writing] = 0;
    }
    return !self->is_stopping;
}

static void *read_ahead(void *context)
{
    rx_readahead *self = context;
    pthread_mutex_lock(&self->lock);
    while ((self->status == RELEX_OK || self->status == RELEX_NEED_INPUT) && wait_for_room(self)) {
        size_t filled = self->filled[self->writing];
        char *bytes = self->buffers[self->writing] + filled;
        size_t size = RX_MIN(self->capacity - filled, RX_READ_BYTES);
        bool is_paused = self->status == RELEX_NEED_INPUT;
        pthread_mutex_unlock(&self->lock);
        if (is_paused)
            rx_origin_wait(self->origin);
        relex_status status = rx_layer_read(self->top, bytes, &size);
        pthread_mutex_lock(&self->lock);
        self->status = status;
        self->filled[self->writing] += size;
        pthread_cond_signal(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static relex_status take_chunk(rx_readahead *self, const char **bytes, size_t *size)
{
    for (;;) {
        size_t filled = self->filled[self->scanning];
        if (self->taken < filled) {
            *bytes = self->buffers[self->scanning] + self->taken;
            *size = filled - self->taken;
            self->taken = filled;
            return RELEX_OK;
        }
        if (self->scanning != self->writing) {
            self->scanning = self->writing;
            self->taken = 0;
            pthread_cond_signal(&self->changed);
        } else if (self->status == RELEX_OK ||
                   (self->status == RELEX_NEED_INPUT && self->has_told_of_pause)) {
            pthread_cond_wait(&self->changed, &self->lock);
        } else {
            return self->status;
        }
    }
}

relex_status rx_readahead_next(rx_readahead *ahead, const char **bytes, size_t *size)
{
    pthread_mutex_lock(&ahead->lock);
    if (ahead->has_told_of_pause && ahead->origin->source) {
        ahead->has_told_of_pause = false;
        ahead->status = RELEX_OK;
        pthread_cond_signal(&ahead->changed);
    }
    relex_status status = take_chunk(ahead, bytes, size);
    ahead->has_told_of_pause = status == RELEX_NEED_INPUT;
    pthread_mutex_unlock(&ahead->lock);
    return status;
}

static void release(rx_readahead *self)
{
    if (self->origin->cancel_fd >= 0)
        close(self->origin->cancel_fd);
    self->origin->cancel_fd = -1;
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

rx_readahead *rx_readahead_start(rx_layer *top, rx_origin *origin, size_t chunk_size)
{
    rx_readahead *self = malloc(sizeof *self + 2 * chunk_size);
    if (!self)
        return NULL;
    char *memory = (char *)(self + 1);
    *self = (rx_readahead){.top = top,
                           .origin = origin,
                           .capacity = chunk_size,
                           .buffers = {memory, memory + chunk_size},
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .changed = PTHREAD_COND_INITIALIZER};
    origin->cancel_fd = eventfd(0, EFD_CLOEXEC);
    if (origin->cancel_fd >= 0 && rx_thread_start(&self->thread, read_ahead, self))
        return self;
    release(self);
    return NULL;
}

void rx_readahead_stop(rx_readahead *ahead, bool cancels)
{
    if (!ahead)
        return;
    pthread_mutex_lock(&ahead->lock);
    ahead->is_stopping = true;
    pthread_cond_signal(&ahead->changed);
    pthread_mutex_unlock(&ahead->lock);
    if (cancels)
        eventfd_write(ahead->origin->cancel_fd, 1);
    pthread_join(ahead->thread, NULL);
    release(ahead);
}
