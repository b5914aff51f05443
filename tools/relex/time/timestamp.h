/* Reads a timestamp in any of the forms that logs have, and says what it leaves open. */
#ifndef RELEX_TOOL_TIMESTAMP_H
#define RELEX_TOOL_TIMESTAMP_H

#include <stddef.h>

#include "time/calendar.h"

/* Why a text does not name one instant. */
typedef enum time_fault {
    TIME_IS_CLEAR,
    TIME_IS_NO_DATE,
    TIME_LACKS_YEAR,
    TIME_LACKS_ZONE,
    TIME_HAS_UNCLEAR_ORDER, /* 05/03/2024 */
    TIME_HAS_UNCLEAR_ZONE,  /* CST */
    TIME_IS_IN_CLOCK_CHANGE,
    TIME_FAULT_COUNT
} time_fault;

enum { MAX_FRACTION_DIGITS = 18, MAX_ZONE_NAME = 5 };

typedef struct timestamp {
    calendar_date date;
    int hour, minute, second;
    const char *fraction; /* its digits, in the text */
    size_t fraction_size;
    bool has_offset;
    int offset;                        /* seconds east of UTC */
    char zone_name[MAX_ZONE_NAME + 1]; /* such as CET; it counts only if there is no offset */
} timestamp;

/* `order` is "ymd", "dmy", "mdy", or NULL to take a date only if it has one reading. */
time_fault read_timestamp(const char *text, size_t size, const char *order, timestamp *stamp);

/* Reads all of a text such as +02:00, -0330 or +9. */
bool read_zone_offset(const char *text, int *offset);

#endif
