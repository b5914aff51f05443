#ifndef TESTS_TIMES_FIXTURE_H
#define TESTS_TIMES_FIXTURE_H

#include "logs/time/times.h"

typedef struct converter {
    rx_time_rules rules;
    rx_time_reader reader;
    rx_year_trail trail;
    rx_time_fault fault; /* of the last conversion */
    rx_instant instant;
    char result[RX_TIME_TEXT_BYTES + 1];
} converter;

/* To be closed with rx_time_rules_free. */
converter open_converter(const char *zone, int year, const char *order);

/* The text in RFC 3339, or "" if it stays as it is. */
const char *convert(converter *self, const char *text);

#endif
