/* Lays an ELF object out as an image (protocol/reply.h). */
#ifndef RX_JIT_LINK_H
#define RX_JIT_LINK_H

#include "protocol/reply.h"
#include "request.h"

/* Returns a reply that holds the image and the places of its symbols, or NULL with a reason. */
rx_reply *link_object(rx_request *request, const void *object);

#endif
