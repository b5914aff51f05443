#include "native/pool.h"

#include "native/directory.h"
#include "native/sandbox.h"
#include "native/server.h"
#include "support/lock.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { NS_PER_MS = 1000000 };

/* A burst of requests shares a few servers. But one that has run long is not waited for: it stops
 * counting towards those few. */
enum { MOST_SERVERS = 32, MOST_IDLE = 2, MOST_IN_BURST = 4, LONG_MS = 200 };

/* A waiting thread looks this often, since another may have read its reply for it. */
enum { LOOK_MS = 2 };

typedef struct seat {
    rx_server server;
    rx_call *call; /* or NULL */
    bool was_warm; /* the server is older than the call */
    uint64_t began, last_moved;
} seat;

static struct {
    pthread_mutex_t lock; /* never held while waiting for a server's answer */
    int cancel_state;     /* of the thread that holds it */
    seat seats[MOST_SERVERS];
    rx_call *queue; /* the smallest request first */
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER};

static seat *const seats_end = pool.seats + MOST_SERVERS;

static void lock_pool(void)
{
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    rx_lock(&pool.lock);
    pool.cancel_state = state;
}

static void unlock_pool(void)
{
    int state = pool.cancel_state;
    rx_unlock(&pool.lock);
    pthread_setcancelstate(state, NULL);
}

static void enqueue(rx_call *call)
{
    rx_call **place = &pool.queue;
    while (*place && (*place)->request->message.size <= call->request->message.size)
        place = &(*place)->next;
    call->next = *place;
    *place = call;
}

static void requeue(seat *s)
{
    if (s->call)
        enqueue(s->call);
    s->call = NULL;
}

static void fail(rx_call *call, rx_call_state state, const char *cause, const char *detail)
{
    snprintf(call->reason, sizeof call->reason, "%s%s", cause, detail);
    call->state = state;
}

/* ---- Calls that have a server ---- */

static bool is_idle(const seat *s)
{
    return s->server.is_open && !s->call;
}

static void vacate(seat *s)
{
    rx_server_dismiss(&s->server);
    s->call = NULL;
}

static void abandon(seat *s, const char *cause, const char *detail)
{
    fail(s->call, RX_CALL_FAILED, cause, detail);
    vacate(s);
}

static void accept_reply(seat *s, rx_reply *reply)
{
    s->call->reply = reply;
    s->call->state = RX_CALL_ANSWERED;
    s->call = NULL;
    if (reply->kind == RX_FAILED)
        vacate(s);
}

/* A server that was warm may have ended while it was idle, so its call gets a new one. */
static void mourn(seat *s)
{
    if (s->was_warm)
        requeue(s);
    else if (s->server.has_greeted)
        fail(s->call, RX_CALL_FAILED, "the compile server ended before it had answered", "");
    else
        fail(s->call, RX_CALL_UNSTARTED, "the compile server ended as it started", "");
    vacate(s);
}

static void move_on(seat *s)
{
    rx_call *call = s->call;
    rx_reply *reply = NULL;
    const char *flaw = NULL;
    uint64_t now = rx_clock_ns();
    switch (rx_server_exchange(&s->server, call->request, &reply, &flaw)) {
    case RX_MOVED: s->last_moved = now; break;
    case RX_REPLIED: accept_reply(s, reply); break;
    case RX_HUNG_UP: mourn(s); break;
    case RX_MISSPOKE: abandon(s, "the reply of the compile server ", flaw); break;
    case RX_NO_ROOM: abandon(s, RX_OUT_OF_MEMORY, ""); break;
    case RX_STILL:
        if ((now - s->last_moved) / NS_PER_MS >= call->request->most_ms)
            abandon(s, RX_TOO_SLOW, "");
        break;
    }
}

/* ---- Calls that need one ---- */

/* A seat with an idle server, else an empty one, or NULL if the call must wait. */
static seat *find_seat(void)
{
    uint64_t now = rx_clock_ns();
    unsigned in_burst = 0;
    seat *empty = NULL;
    for (seat *s = pool.seats; s < seats_end; s++) {
        /* A host that has given up its privileges is not to keep a server that has them. */
        if (is_idle(s) && (s->server.user != geteuid() || s->server.group != getegid()))
            vacate(s);
        if (is_idle(s))
            return s;
        in_burst += s->call && (now - s->began) / NS_PER_MS < LONG_MS;
        if (rx_server_is_gone(&s->server) && !empty)
            empty = s;
    }
    return in_burst < MOST_IN_BURST ? empty : NULL;
}

static bool start_server(seat *s, rx_call *call)
{
    int error = rx_server_start(&s->server, call->directory);
    if (error == 0)
        return true;
    char text[64];
    snprintf(call->reason, sizeof call->reason, "the compile server in %.350s did not start: %s",
             call->directory, strerror_r(error, text, sizeof text));
    call->state = RX_CALL_UNSTARTED;
    return false;
}

static void begin(seat *s, rx_call *call)
{
    s->was_warm = s->server.is_open;
    if (!call->trusts_filters && rx_has_own_filter()) {
        fail(call, RX_CALL_UNSTARTED,
             "the process has put itself under a seccomp filter, which might kill it for starting "
             "a compile server",
             "");
    } else if (s->was_warm || start_server(s, call)) {
        s->call = call;
        s->began = s->last_moved = rx_clock_ns();
        move_on(s);
    }
}

static void move_all_on(void)
{
    for (seat *s = pool.seats; s < seats_end; s++) {
        if (s->call)
            move_on(s);
    }
    for (seat *s; pool.queue && (s = find_seat());) {
        rx_call *first = pool.queue;
        pool.queue = first->next;
        begin(s, first);
    }
    unsigned idle = 0;
    for (seat *s = pool.seats; s < seats_end; s++) {
        if (is_idle(s) && ++idle > MOST_IDLE)
            vacate(s);
    }
}

/* ---- For a call's owner ---- */

static seat *seat_of(const rx_call *call)
{
    for (seat *s = pool.seats; s < seats_end; s++) {
        if (s->call == call)
            return s;
    }
    return NULL;
}

void rx_pool_submit(rx_call *call)
{
    lock_pool();
    call->state = RX_CALL_PENDING;
    enqueue(call);
    move_all_on();
    unlock_pool();
}

/* What to wait for, if the call has a server. */
static struct pollfd event_of(const rx_call *call)
{
    const seat *s = seat_of(call);
    if (!s)
        return (struct pollfd){.fd = -1};
    bool is_sending = s->server.sent < call->request->message.size;
    return (struct pollfd){s->server.socket, POLLIN | (is_sending ? POLLOUT : 0), 0};
}

bool rx_pool_await(rx_call *call, uint64_t deadline)
{
    for (;;) {
        lock_pool();
        move_all_on();
        bool is_over = call->state != RX_CALL_PENDING;
        struct pollfd event = event_of(call);
        unlock_pool();
        uint64_t now = rx_clock_ns();
        if (is_over || now >= deadline)
            return is_over;
        uint64_t pause = RX_MIN(deadline - now, (uint64_t)LOOK_MS * NS_PER_MS);
        ppoll(&event, 1, &(struct timespec){.tv_nsec = (long)pause}, NULL);
    }
}

void rx_pool_cancel(rx_call *call)
{
    lock_pool();
    seat *s = seat_of(call);
    if (s)
        vacate(s);
    rx_call **place = &pool.queue;
    while (*place && *place != call)
        place = &(*place)->next;
    if (*place)
        *place = call->next;
    unlock_pool();
}

/* ---- fork, exit and dlclose ---- */

static void start_afresh_in_child(void)
{
    for (seat *s = pool.seats; s < seats_end; s++) {
        requeue(s);
        rx_server_disown(&s->server);
    }
}

RX_AT_LOAD(0) static void prepare_for_fork(void)
{
    pthread_atfork(NULL, NULL, start_afresh_in_child);
}

/* If another thread holds the lock this is an exit, which closes the sockets anyway. */
__attribute__((destructor(101))) static void dismiss_servers(void)
{
    if (!rx_try_lock(&pool.lock))
        return;
    for (seat *s = pool.seats; s < seats_end; s++) {
        requeue(s);
        vacate(s);
    }
    for (seat *s = pool.seats; s < seats_end; s++) {
        if (s->server.launcher)
            rx_launcher_end(s->server.launcher);
        s->server.launcher = NULL;
    }
    rx_unlock(&pool.lock);
}
