/* The JIT's answer: an image, a text, or the reason why there is neither.
 *
 * An image is code and constants in one piece. It refers to nothing outside itself, and to itself
 * only by distance, so it runs at the start of any page. */
#ifndef RX_PROTOCOL_REPLY_H
#define RX_PROTOCOL_REPLY_H

#include "protocol/message.h"

typedef enum rx_reply_kind {
    RX_ANSWERED,
    RX_REFUSED, /* and the same request always would be */
    RX_FAILED,  /* though another server might not; this one is at its end */
    RX_REPLY_KIND_COUNT
} rx_reply_kind;

/* Either end may be the first to see it. */
#define RX_TOO_SLOW "the compile took longer than its limit (max-jit-ms)"

#define DIRECT_SYMBOL "rx_direct"
#define MARK_SYMBOL "rx_mark"
#define PATCH_SYMBOL "rx_patch"
#define EXTRACT_SYMBOL "rx_extract"
#define TRACES_SYMBOL "rx_traces"
#define CAPTURES_SYMBOL "rx_captures"
#define WRITER_SYMBOL "rx_writer"

/* A pointer, which the library sets to a table of plan/lanes/steps.h. */
#define STEPS_SYMBOL "rx_steps"

/* A function that the images of one part define. */
typedef struct rx_entry_point {
    const char *symbol;
    unsigned part;
    size_t member; /* its offset in rx_kernels */
} rx_entry_point;

enum { RX_ENTRY_POINT_COUNT = 7 };
extern const rx_entry_point rx_entry_points[RX_ENTRY_POINT_COUNT];

/* Where a symbol lies in an image. Its size is 0 if it is not there. */
typedef struct rx_extent {
    uint32_t offset, size;
} rx_extent;

enum { RX_MOST_RULES_IN_IMAGE = 512 };

/* The rules whose captures an image has. */
typedef struct rx_compiled_rules {
    uint32_t is_full; /* some other found no room */
    uint32_t count;
    uint32_t rules[RX_MOST_RULES_IN_IMAGE];
} rx_compiled_rules;

typedef struct rx_image_facts {
    rx_extent functions[RX_ENTRY_POINT_COUNT];
    rx_extent steps;
    uint32_t margin; /* of the direct kernel */
    rx_compiled_rules captures;
} rx_image_facts;

/* The image or the text follows, to the end of the message. */
typedef struct rx_reply {
    rx_message message;
    uint64_t request; /* the seal of the one that it answers */
    uint64_t kind;
    rx_image_facts image;
    rx_measures measures;
} rx_reply;

/* With room for `size` bytes, which are zeros if `payload` is NULL. To be sealed once it is filled
 * in, and freed. NULL when memory runs out. */
rx_reply *rx_reply_new(rx_reply_kind kind, const void *payload, size_t size);

static inline char *rx_reply_payload(const rx_reply *reply)
{
    return (char *)(reply + 1);
}

static inline size_t rx_reply_payload_size(const rx_reply *reply)
{
    return reply->message.size - sizeof *reply;
}

#endif
