/* relex-server DIRECTORY: the compile server, which only the library starts (lib/native/pool.h).
 *
 * It answers the requests on its socket one after another, with a JIT module from the directory.
 * It ends when the socket is closed, when it has long been idle, or after any failure. */
#include "life.h"
#include "native/loader.h"
#include "protocol/reply.h"
#include "protocol/request.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MOST_IDLE_MS = 30000 };

static bool receive_all(void *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        ssize_t got = recv(RX_SERVER_SOCKET, (char *)bytes + at, size - at, 0);
        if (got <= 0)
            return false;
        at += (size_t)got;
    }
    return true;
}

static bool send_all(const void *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        ssize_t sent = send(RX_SERVER_SOCKET, (const char *)bytes + at, size - at, MSG_NOSIGNAL);
        if (sent <= 0)
            return false;
        at += (size_t)sent;
    }
    return true;
}

static bool request_is_coming(void)
{
    struct pollfd socket = {.fd = RX_SERVER_SOCKET, .events = POLLIN};
    int ready;
    do
        ready = poll(&socket, 1, MOST_IDLE_MS);
    while (ready < 0 && errno == EINTR);
    char first;
    return ready > 0 && recv(RX_SERVER_SOCKET, &first, 1, MSG_PEEK) == 1;
}

static _Noreturn void refuse_request(const char *flaw)
{
    life_end_with("the request to the compile server ", flaw);
}

static _Noreturn void run_out_of_memory(void)
{
    life_end_with("the compile server ran out of memory", "");
}

static rx_request_head *receive_request(void)
{
    rx_message header;
    if (!receive_all(&header, sizeof header))
        refuse_request("is cut short");
    const char *flaw = rx_message_header_flaw(&header, sizeof(rx_request_head));
    if (flaw)
        refuse_request(flaw);
    rx_request_head *request = malloc(header.size);
    if (!request)
        run_out_of_memory();
    request->message = header;
    if (!receive_all(&request->message + 1, header.size - sizeof header))
        refuse_request("is cut short");
    if (!rx_message_is_intact(&request->message))
        refuse_request("is garbled");
    return request;
}

static bool serve(const char *directory)
{
    rx_request_head *request = receive_request();
    char reason[RX_REASON_SIZE];
    life_begin_work(request->most_ms);
    rx_reply *reply = rx_ask_module(directory, request, reason);
    life_end_work();
    if (!reply)
        life_end_with(reason, "");
    bool sent = send_all(reply, reply->message.size);
    free(reply);
    free(request);
    return sent;
}

int main(int argc, char **argv)
{
    if (argc != 2 || !send_all(&(char){RX_GREETING}, 1)) {
        fputs("relex-server: only the relex library starts this program\n", stderr);
        return 2;
    }
    if (!life_begin())
        life_end_with("the compile server could not set itself up: ", strerror(errno));
    while (request_is_coming() && serve(argv[1])) {
    }
    _exit(EXIT_SUCCESS); /* with no time spent on taking LLVM apart */
}
