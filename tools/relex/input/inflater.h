/* Unpacks the DEFLATE data inside a gzip member: with ISA-L if the build found it, for its speed,
 * and with zlib otherwise. */
#ifndef RELEX_TOOL_INFLATER_H
#define RELEX_TOOL_INFLATER_H

#include "source.h"

/* The faults are those that both libraries tell apart. */
enum inflation {
    INFLATION_GOES_ON, /* with more input, or more room */
    INFLATION_DONE,
    INFLATION_BAD_BLOCK,
    INFLATION_BAD_CODE,
    INFLATION_BAD_DISTANCE
};

/* The CRC-32 and the size, which follow the data. */
enum { GZIP_TRAILER_BYTES = 8 };

struct inflater;

struct inflater *inflater_new(void);
void inflater_free(struct inflater *self);

/* To be called before each member. */
void inflater_reset(struct inflater *self);

/* Takes from the intake, and fills an empty room. A fault comes after what was readable. */
enum inflation inflater_step(struct inflater *self, struct intake *intake, struct room *room);

/* What is known once the data is done. */
struct inflated {
    uint32_t crc;
    size_t overread_size; /* of bytes that were taken from the intake, but follow the data */
    unsigned char overread[GZIP_TRAILER_BYTES];
};

struct inflated inflater_finish(const struct inflater *self);

#endif
