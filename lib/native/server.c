#include "native/server.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define SERVER_PROGRAM "relex-server"

/* A host that has closed its standard descriptors may still print to them, or replace them. */
static int move_above_standard(int descriptor)
{
    if (descriptor > STDERR_FILENO)
        return descriptor;
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(descriptor);
    return moved;
}

int rx_server_start(rx_server *server, const char *directory)
{
    char path[PATH_MAX + sizeof SERVER_PROGRAM];
    snprintf(path, sizeof path, "%s/" SERVER_PROGRAM, directory);
    int ends[2];
    if (access(path, F_OK) != 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return errno;
    int socket = move_above_standard(ends[0]);
    struct stat facts = {0};
    rx_launcher *launcher = NULL;
    int error = socket < 0 || fstat(socket, &facts) != 0
                    ? errno
                    : rx_spawn(path, directory, ends[1], &launcher);
    close(ends[1]);
    if (error == 0)
        *server = (rx_server){.is_open = true,
                              .socket = socket,
                              .device = facts.st_dev,
                              .inode = facts.st_ino,
                              .user = geteuid(),
                              .group = getegid(),
                              .launcher = launcher};
    else if (socket >= 0)
        close(socket);
    return error;
}

/* A daemon may close all its descriptors, and the number may then come to mean a file of its own.
 */
static bool has_socket(const rx_server *server)
{
    struct stat facts;
    return server->is_open && fstat(server->socket, &facts) == 0 &&
           facts.st_dev == server->device && facts.st_ino == server->inode;
}

/* A failure is left for the receiving to find, since the server may have said why. */
static void send_more(rx_server *server, const rx_message *request)
{
    while (server->sent < request->size) {
        ssize_t sent = send(server->socket, (const char *)request + server->sent,
                            request->size - server->sent, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent <= 0)
            return;
        server->sent += (size_t)sent;
    }
}

/* Reads on into `block`, until `size` bytes of it are there, which is RX_REPLIED. */
static rx_progress receive_up_to(rx_server *server, void *block, size_t size)
{
    while (server->received < size) {
        ssize_t got = recv(server->socket, (char *)block + server->received,
                           size - server->received, MSG_DONTWAIT);
        if (got <= 0)
            return got < 0 && (errno == EAGAIN || errno == EINTR) ? RX_STILL : RX_HUNG_UP;
        server->received += (size_t)got;
    }
    return RX_REPLIED;
}

static rx_progress receive_greeting(rx_server *server, const char **flaw)
{
    char greeting = 0;
    rx_progress progress = receive_up_to(server, &greeting, 1);
    if (progress != RX_REPLIED)
        return progress;
    server->received = 0;
    server->has_greeted = true;
    *flaw = greeting == RX_GREETING ? NULL : "is garbled";
    return *flaw ? RX_MISSPOKE : RX_REPLIED;
}

static rx_progress receive_header(rx_server *server, const char **flaw)
{
    rx_progress progress = receive_up_to(server, &server->header, sizeof server->header);
    if (progress != RX_REPLIED)
        return progress;
    *flaw = rx_message_header_flaw(&server->header, sizeof(rx_reply));
    if (*flaw)
        return RX_MISSPOKE;
    server->reply = malloc(server->header.size);
    if (!server->reply)
        return RX_NO_ROOM;
    server->reply->message = server->header;
    return RX_REPLIED;
}

/* A server that is failing may not know which request it had. */
static const char *flaw_of(const rx_reply *reply, const rx_message *request)
{
    if (!rx_message_is_intact(&reply->message) || reply->kind >= RX_REPLY_KIND_COUNT)
        return "is garbled";
    bool is_ours = reply->kind == RX_FAILED || reply->request == request->seal;
    return is_ours ? NULL : "answers another request";
}

rx_progress rx_server_exchange(rx_server *server, const rx_request_head *request, rx_reply **reply,
                               const char **flaw)
{
    if (!has_socket(server))
        return RX_HUNG_UP;
    size_t moved_before = server->sent + server->received;
    send_more(server, &request->message);
    rx_progress progress = server->has_greeted ? RX_REPLIED : receive_greeting(server, flaw);
    if (progress == RX_REPLIED && !server->reply)
        progress = receive_header(server, flaw);
    if (progress == RX_REPLIED)
        progress = receive_up_to(server, server->reply, server->header.size);
    if (progress == RX_STILL && server->sent + server->received > moved_before)
        return RX_MOVED;
    if (progress != RX_REPLIED)
        return progress;
    *flaw = flaw_of(server->reply, &request->message);
    if (*flaw)
        return RX_MISSPOKE;
    *reply = server->reply;
    server->reply = NULL;
    server->sent = server->received = 0;
    return RX_REPLIED;
}

void rx_server_disown(rx_server *server)
{
    if (has_socket(server))
        close(server->socket);
    free(server->reply);
    *server = (rx_server){.launcher = server->launcher};
}

void rx_server_dismiss(rx_server *server)
{
    /* Unlike close, this holds even if some child has a copy of the descriptor. */
    if (has_socket(server))
        shutdown(server->socket, SHUT_RDWR);
    rx_server_disown(server);
}

bool rx_server_is_gone(rx_server *server)
{
    if (!server->is_open && server->launcher && rx_launcher_collect(server->launcher))
        server->launcher = NULL;
    return !server->is_open && !server->launcher;
}
