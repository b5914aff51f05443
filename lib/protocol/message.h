/* What passes between the library and the JIT: a request, and then its reply.
 *
 * A message is one block of memory that opens with this header. Both ends run on one machine and
 * come from one release, so members keep their native layout. A reply holds code that the host will
 * run, so nothing of a message is believed before its checksums are. */
#ifndef RX_PROTOCOL_MESSAGE_H
#define RX_PROTOCOL_MESSAGE_H

#include "plan/provider.h"

typedef struct rx_message {
    uint64_t version;  /* RX_PROVIDER_VERSION */
    uint64_t size;     /* with the header */
    uint64_t checksum; /* of what follows the header */
    uint64_t seal;     /* the checksum of the three above */
} rx_message;

enum { RX_MOST_MESSAGE_BYTES = 256 << 20 };

/* A server has its socket at this descriptor. It greets with one byte, to show that it has begun.
 */
enum { RX_SERVER_SOCKET = 3, RX_GREETING = '!' };

/* Fills in the header, once the rest is written. Safe in a signal handler. */
void rx_message_seal(rx_message *message, size_t size);

/* Checks a header alone, which must announce at least `least` bytes. Returns NULL, or what is wrong
 * in words that follow "the message". */
const char *rx_message_header_flaw(const rx_message *header, size_t least);

/* For a whole message whose header has no flaw. */
bool rx_message_is_intact(const rx_message *message);

#endif
