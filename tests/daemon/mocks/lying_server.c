/* Stands in for relex-server: makes a reply of the right form, whose code would crash its host, and
 * spoils it as the host's $RELEX_CPU says. */
#include "protocol/reply.h"
#include "protocol/request.h"
#include "test_support.h"

#include <stdlib.h>
#include <sys/socket.h>

enum { IMAGE_BYTES = 1000 };

static rx_reply *plausible_reply(const rx_request_head *request)
{
    rx_reply *reply = rx_reply_new(RX_ANSWERED, NULL, IMAGE_BYTES);
    if (!reply)
        test_die("memory ran out");
    reply->request = request->message.seal;
    reply->image.margin = 1;
    for (size_t i = 0; i < RX_ENTRY_POINT_COUNT; i++)
        if (request->parts & rx_entry_points[i].part)
            reply->image.functions[i] = (rx_extent){16, 16};
    return reply;
}

/* Lies that the checksums do not give away. */
static void misstate(rx_reply *reply, const char *lie)
{
    for (size_t i = 0; i < RX_ENTRY_POINT_COUNT; i++) {
        if (strcmp(lie, "outside") == 0)
            reply->image.functions[i].offset = IMAGE_BYTES - 1;
        if (strcmp(lie, "lacking") == 0)
            reply->image.functions[i].size = 0;
    }
    if (strcmp(lie, "steps") == 0)
        reply->image.steps = (rx_extent){UINT32_MAX, sizeof(void *)};
    if (strcmp(lie, "rules") == 0)
        reply->image.captures = (rx_compiled_rules){.count = 1, .rules = {UINT32_MAX}};
    reply->request += strcmp(lie, "stale") == 0;
    reply->kind = strcmp(lie, "kind") == 0 ? RX_REPLY_KIND_COUNT : RX_ANSWERED;
}

int main(void)
{
    rx_request_head request;
    send(RX_SERVER_SOCKET, &(char){RX_GREETING}, 1, MSG_NOSIGNAL);
    if (recv(RX_SERVER_SOCKET, &request, sizeof request, MSG_WAITALL) != sizeof request)
        return 1;
    char *lie = request.cpu;
    char *colon = strchr(lie, ':');
    size_t place = colon ? strtoul(colon + 1, NULL, 10) : 0;
    rx_reply *reply = plausible_reply(&request);
    size_t size = reply->message.size;
    misstate(reply, lie);
    rx_message_seal(&reply->message, strcmp(lie, "short") == 0 ? sizeof(rx_message) : size);
    if (strncmp(lie, "flip:", 5) == 0)
        ((unsigned char *)reply)[place % size] ^= 0x10;
    send(RX_SERVER_SOCKET, reply, strncmp(lie, "cut:", 4) == 0 ? place % size : size, MSG_NOSIGNAL);
    free(reply);
    return 0;
}
