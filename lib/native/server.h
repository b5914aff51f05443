/* The library's end of one compile server, which takes one request at a time. Nothing here waits.
 */
#ifndef RX_NATIVE_SERVER_H
#define RX_NATIVE_SERVER_H

#include "native/spawn.h"
#include "protocol/reply.h"
#include "protocol/request.h"

#include <sys/types.h>

/* All zeros is no server. */
typedef struct rx_server {
    bool is_open;
    int socket;
    dev_t device; /* these two tell whether the descriptor is still that socket */
    ino_t inode;
    uid_t user; /* as whom it was started */
    gid_t group;
    bool has_greeted;
    rx_launcher *launcher; /* if one stayed; it outlasts the socket a little */

    /* The exchange in hand. */
    size_t sent, received;
    rx_message header;
    rx_reply *reply; /* from when its header has come */
} rx_server;

typedef enum rx_progress {
    RX_STILL,    /* no byte could be moved */
    RX_MOVED,    /* some could, but the reply is not whole */
    RX_REPLIED,  /* it is, and has been checked */
    RX_HUNG_UP,  /* the server has gone */
    RX_MISSPOKE, /* what it sent cannot be used */
    RX_NO_ROOM   /* for the reply, in memory */
} rx_progress;

/* Returns 0 or an errno. */
int rx_server_start(rx_server *server, const char *directory);

/* Sends and receives what it can. After RX_REPLIED the reply is the caller's to free, and the
 * server is ready for another request. RX_MISSPOKE comes with a flaw, as in message.h. */
rx_progress rx_server_exchange(rx_server *server, const rx_request_head *request, rx_reply **reply,
                               const char **flaw);

/* Closes the socket, which ends the server whatever it is doing. */
void rx_server_dismiss(rx_server *server);

/* For a forked child: lets go of the parent's server, and leaves it running. */
void rx_server_disown(rx_server *server);

/* Whether nothing is left of a server, so that another can be started in its place. */
bool rx_server_is_gone(rx_server *server);

#endif
