/* Reads a timestamp in any of the forms that logs have, and says what it leaves open. */
#ifndef RX_LOGS_TIME_TIMESTAMP_H
#define RX_LOGS_TIME_TIMESTAMP_H

#include "logs/time/calendar.h"

#include <stddef.h>

/* Why a text does not name one instant. */
typedef enum rx_time_fault {
    RX_TIME_IS_CLEAR,
    RX_TIME_IS_NO_DATE,
    RX_TIME_LACKS_YEAR,
    RX_TIME_HAS_UNCLEAR_YEAR, /* its file lies far from the others */
    RX_TIME_LACKS_ZONE,
    RX_TIME_HAS_UNCLEAR_ORDER, /* 05/03/2024 */
    RX_TIME_HAS_UNCLEAR_ZONE,  /* CST */
    RX_TIME_IS_IN_CLOCK_CHANGE,
    RX_TIME_FAULT_COUNT
} rx_time_fault;

enum { RX_MAX_FRACTION_DIGITS = 18, RX_MAX_ZONE_NAME = 5, RX_CLOCK_PIECES = 3 };

/* Two digits of the text that count towards the time of day, and mean nothing else. */
typedef struct rx_clock_digits {
    const char *at; /* NULL if there are none such */
    int seconds;    /* what one of them is worth */
    int most;
} rx_clock_digits;

/* A year, month or day as it is written. */
typedef struct rx_date_piece {
    const char *at;
    size_t digits; /* 0 for a month's name */
    int value;
} rx_date_piece;

typedef struct rx_written_zone {
    bool has_offset;
    int offset;                      /* seconds east of UTC */
    char name[RX_MAX_ZONE_NAME + 1]; /* such as CET; it counts only if there is no offset */
} rx_written_zone;

typedef struct rx_timestamp {
    rx_date date;
    int hour, minute, second;
    const char *fraction; /* its digits, in the text */
    size_t fraction_size;
    rx_written_zone zone;

    /* Where another text may differ and still be read the same way (see layout.h). What may not
     * differ is NULL. */
    struct rx_date_pieces {
        rx_date_piece year, month, day;
    } date_pieces;
    rx_clock_digits clock_digits[RX_CLOCK_PIECES];
    const char *remark; /* an end of the text that does not change the instant */
} rx_timestamp;

/* `order` is "ymd", "dmy", "mdy", or "" to take a date only if it has one reading. */
rx_time_fault rx_read_timestamp(const char *text, size_t size, const char *order,
                                rx_timestamp *stamp);

/* The month, from 1, whose name begins with these three letters in any case; or 0. */
int rx_month_of(const char letters[3]);

/* Reads all of a text such as +02:00, -0330 or +9. */
bool rx_read_zone_offset(const char *text, int *offset);

#endif
