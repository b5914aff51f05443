/* The members of a gzip file, as RFC 1952 has them. Headers and trailers are judged here, so their
 * faults do not depend on the library that inflates what lies between. */
#ifndef RELEX_TOOL_GZIP_H
#define RELEX_TOOL_GZIP_H

#include "source.h"

struct gzip;

struct gzip *gzip_new(void);
void gzip_free(struct gzip *self);

/* Takes from the intake and sets the room's size. Returns why it cannot go on, or NULL. */
const char *gzip_step(struct gzip *self, struct intake *intake, struct room *room);

bool gzip_is_in_member(const struct gzip *self);

#endif
