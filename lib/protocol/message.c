#include "protocol/message.h"

/* Each step is one to one, so no change within a single word can go unseen. */
static uint64_t checksum_of(const void *start, size_t size)
{
    const uint64_t odd = 0xD6E8FEB86659FD93U;
    const char *bytes = start;
    uint64_t sum = ~(uint64_t)size;
    for (size_t at = 0; at < size; at += sizeof sum) {
        uint64_t word = 0;
        if (size - at >= sizeof word)
            memcpy(&word, bytes + at, sizeof word);
        else
            memcpy(&word, bytes + at, size - at);
        sum = (sum ^ word) * odd;
        sum ^= sum >> 29;
    }
    return sum;
}

static uint64_t checksum_of_body(const rx_message *message)
{
    return checksum_of(message + 1, message->size - sizeof *message);
}

static uint64_t seal_of(const rx_message *header)
{
    return checksum_of(header, offsetof(rx_message, seal));
}

void rx_message_seal(rx_message *message, size_t size)
{
    *message = (rx_message){.version = RX_PROVIDER_VERSION, .size = size};
    message->checksum = checksum_of_body(message);
    message->seal = seal_of(message);
}

const char *rx_message_header_flaw(const rx_message *header, size_t least)
{
    if (header->seal != seal_of(header))
        return "is garbled";
    if (header->version != RX_PROVIDER_VERSION)
        return "is from another release of relex";
    if (header->size < least)
        return "is too short";
    return header->size > RX_MOST_MESSAGE_BYTES ? "is too long" : NULL;
}

bool rx_message_is_intact(const rx_message *message)
{
    return message->checksum == checksum_of_body(message);
}
