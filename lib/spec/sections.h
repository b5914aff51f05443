/* The three sections in order, and the spec that comes of them. */
#ifndef RX_SPEC_SECTIONS_H
#define RX_SPEC_SECTIONS_H

#include "spec/spec.h"

/* Reads a spec as its file holds it. After errors it still holds whatever made sense, so that the
 * patterns can be checked in the same run; once the report has stopped, it holds nothing. */
void rx_spec_read(rx_spec *spec, rx_report *report, const char *name, const char *bytes,
                  size_t size);

/* A spec of one rule, of kind MATCH, whose pattern is the whole text. */
void rx_spec_of_pattern(rx_spec *spec, rx_report *report, const char *pattern, size_t size);

#endif
