/* timestamp = epoch | weekday? date clock suffix*
 *
 * A date is two or three pieces, each a number or a month's name, with any punctuation between
 * them. Every order of the pieces is tried, so no list of layouts is needed. */
#include "time/timestamp.h"

#include <string.h>

#include "buffer.h"

typedef struct cursor {
    const char *at, *end;
} cursor;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static char peek(const cursor *text, size_t ahead)
{
    return (char)(ahead < (size_t)(text->end - text->at) ? text->at[ahead] : '\0');
}

static bool accept(cursor *text, char wanted)
{
    bool found = peek(text, 0) == wanted;
    text->at += found;
    return found;
}

static size_t count_digits(const cursor *text)
{
    size_t count = 0;
    while (is_digit(peek(text, count)))
        count++;
    return count;
}

static size_t count_letters(const cursor *text)
{
    size_t count = 0;
    while (is_letter(peek(text, count)))
        count++;
    return count;
}

static int64_t take_long_number(cursor *text, size_t digits)
{
    int64_t value = 0;
    while (digits-- > 0)
        value = 10 * value + (*text->at++ - '0');
    return value;
}

static int take_number(cursor *text, size_t digits)
{
    return (int)take_long_number(text, digits);
}

/* Takes a name, or three or more of its first letters. Returns its number from 1, or 0. */
static int take_name(cursor *text, const char *const *names, size_t count)
{
    size_t size = count_letters(text);
    for (size_t i = 0; size >= 3 && i < count; i++) {
        size_t same = 0;
        while (same < size && (text->at[same] | 0x20) == names[i][same])
            same++;
        if (same == size) {
            text->at += size;
            return (int)i + 1;
        }
    }
    return 0;
}

static void skip_separators(cursor *text)
{
    for (char next = peek(text, 0);; next = peek(text, 0)) {
        bool joins = next == ' ' || next == '-' || next == '/' || next == '.' || next == ',' ||
                     next == ':' || next == '_';
        if (!joins && !((next | 0x20) == 't' && is_digit(peek(text, 1))))
            return;
        text->at++;
    }
}

/* ---- The date ---- */

typedef struct date_piece {
    int value;
    size_t digits; /* 0 for a month's name */
} date_piece;

typedef struct written_date {
    date_piece pieces[3];
    size_t count;
    const char *order; /* if the way it is written settles that */
} written_date;

static bool is_at_clock(const cursor *text)
{
    size_t digits = count_digits(text);
    return digits >= 1 && digits <= 2 && peek(text, digits) == ':' && text->at[-1] != '/';
}

/* 20240305 as glog has it, 240305 as HDFS has, and 0305 as klog has. */
static bool take_packed_date(cursor *text, written_date *date)
{
    size_t digits = count_digits(text);
    size_t year_digits = digits == 8 || digits == 14 ? 4 : digits == 6 ? 2 : 0;
    if (year_digits == 0 && !(digits == 4 && peek(text, 4) == ' ' && *text->at <= '1' &&
                              is_at_clock(&(cursor){text->at + 5, text->end})))
        return false;
    if (year_digits > 0)
        date->pieces[date->count++] = (date_piece){take_number(text, year_digits), year_digits};
    date->pieces[date->count++] = (date_piece){take_number(text, 2), 2};
    date->pieces[date->count++] = (date_piece){take_number(text, 2), 2};
    date->order = "ymd";
    skip_separators(text);
    return true;
}

static bool take_date(cursor *text, written_date *date)
{
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                           "friday", "saturday", "sunday"};
    if (take_name(text, weekdays, COUNT_OF(weekdays)))
        skip_separators(text);
    if (take_packed_date(text, date))
        return true;
    while (date->count < 2 || (date->count < 3 && !is_at_clock(text))) {
        size_t digits = count_digits(text);
        if (digits > 4 || (date->count == 0 && peek(text, digits) == ':'))
            return false;
        int value =
            digits > 0 ? take_number(text, digits) : take_name(text, months, COUNT_OF(months));
        if (digits == 0 && value == 0)
            return false;
        date->pieces[date->count++] = (date_piece){value, digits};
        skip_separators(text);
    }
    return true;
}

/* False if the pieces do not have the shapes that the order asks for. */
static bool read_in_order(const written_date *written, const char *order, calendar_date *date)
{
    enum { FIRST_SHORT_YEAR = 69 }; /* as in POSIX */
    *date = (calendar_date){0};
    const date_piece *piece = written->pieces;
    for (; *order; order++) {
        if (*order == 'y' && written->count < 3)
            continue;
        if (*order == 'y' && piece->digits == 2)
            date->year = piece->value + (piece->value < FIRST_SHORT_YEAR ? 2000 : 1900);
        else if (*order == 'y' && piece->digits == 4 && piece->value > 0)
            date->year = piece->value;
        else if (*order == 'm' && piece->digits <= 2)
            date->month = piece->value;
        else if (*order == 'd' && piece->digits >= 1 && piece->digits <= 2)
            date->day = piece->value;
        else
            return false;
        piece++;
    }
    return true;
}

static time_fault settle_date(const written_date *written, const char *order, calendar_date *date)
{
    static const char *const orders[] = {"ymd", "dmy", "mdy"};
    order = written->order ? written->order : order;
    if (order && read_in_order(written, order, date))
        return date_exists(*date) ? TIME_IS_CLEAR : TIME_IS_NO_DATE;
    time_fault fault = TIME_IS_NO_DATE;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        calendar_date reading;
        if (!read_in_order(written, orders[i], &reading) || !date_exists(reading))
            continue;
        if (fault == TIME_IS_CLEAR && memcmp(&reading, date, sizeof reading) != 0)
            return TIME_HAS_UNCLEAR_ORDER;
        *date = reading;
        fault = TIME_IS_CLEAR;
    }
    return fault;
}

/* ---- The clock, and what follows it ---- */

static bool take_fraction(cursor *text, timestamp *stamp)
{
    char mark = peek(text, 0);
    if ((mark != '.' && mark != ',' && mark != ':') || !is_digit(peek(text, 1)))
        return true;
    stamp->fraction = ++text->at;
    stamp->fraction_size = count_digits(text);
    text->at += stamp->fraction_size;
    /* After a colon come milliseconds, which some programs do not pad with zeros. */
    return mark == ':' ? stamp->fraction_size == 3 : stamp->fraction_size <= MAX_FRACTION_DIGITS;
}

static bool take_clock_piece(cursor *text, int *value)
{
    size_t digits = count_digits(text);
    *value = digits <= 2 ? take_number(text, digits) : 0;
    return digits == 1 || digits == 2;
}

/* clock = hhmmss fraction? | h ":" m (":" s fraction?)? */
static bool take_clock(cursor *text, timestamp *stamp)
{
    if (count_digits(text) == 6) {
        stamp->hour = take_number(text, 2);
        stamp->minute = take_number(text, 2);
        stamp->second = take_number(text, 2);
        return take_fraction(text, stamp);
    }
    if (!take_clock_piece(text, &stamp->hour) || !accept(text, ':') ||
        !take_clock_piece(text, &stamp->minute))
        return false;
    return !accept(text, ':') ||
           (take_clock_piece(text, &stamp->second) && take_fraction(text, stamp));
}

/* offset = [-+] (h | hh | hhmm | h ":" mm | hh ":" mm) */
static bool take_offset(cursor *text, int *offset)
{
    int sign = accept(text, '-') ? -1 : accept(text, '+');
    size_t digits = count_digits(text);
    if (sign == 0 || (digits != 1 && digits != 2 && digits != 4))
        return false;
    int hours = take_number(text, digits == 4 ? 2 : digits);
    int minutes = 0;
    if (digits == 4 || accept(text, ':')) {
        if (count_digits(text) != 2)
            return false;
        minutes = take_number(text, 2);
    }
    *offset = sign * (hours * 3600 + minutes * 60);
    return hours <= 23 && minutes <= 59;
}

bool read_zone_offset(const char *text, int *offset)
{
    cursor rest = {text, text + strlen(text)};
    return take_offset(&rest, offset) && rest.at == rest.end;
}

/* AM, PM or the name of a zone */
static bool take_word(cursor *text, timestamp *stamp)
{
    const char *word = text->at;
    size_t size = count_letters(text);
    text->at += size;
    char first = (char)(word[0] | 0x20);
    if (size == 2 && (first == 'a' || first == 'p') && (word[1] | 0x20) == 'm') {
        bool is_on_the_dial = stamp->hour >= 1 && stamp->hour <= 12;
        stamp->hour = stamp->hour % 12 + (first == 'p' ? 12 : 0);
        return is_on_the_dial;
    }
    if (size == 0 || size > MAX_ZONE_NAME || stamp->zone_name[0])
        return false;
    memcpy(stamp->zone_name, word, size);
    return true;
}

/* suffix = offset | word | year; or after an offset, a remark such as [Europe/Paris] */
static bool take_suffix(cursor *text, timestamp *stamp, written_date *date)
{
    char next = peek(text, 0);
    if (stamp->has_offset && (next == '[' || next == '(')) {
        text->at = text->end;
        return text->end[-1] == (next == '[' ? ']' : ')');
    }
    if ((next == '+' || next == '-') && !stamp->has_offset) {
        stamp->has_offset = true;
        return take_offset(text, &stamp->offset);
    }
    if (count_digits(text) == 4 && date->count == 2 && !date->order) {
        date->pieces[date->count++] = (date_piece){take_number(text, 4), 4};
        return true;
    }
    return take_word(text, stamp);
}

/* Seconds from 1973 to 2286, or milli-, micro- or nanoseconds from 2001 on: the size tells which.
 */
static bool read_epoch(cursor text, timestamp *stamp)
{
    size_t digits = count_digits(&text);
    if (digits != 9 && digits != 10 && digits != 13 && digits != 16 && digits != 19)
        return false;
    int64_t seconds = take_long_number(&text, digits == 9 ? 9 : 10);
    if (digits > 10 || (peek(&text, 0) == '.' && is_digit(peek(&text, 1)) && accept(&text, '.'))) {
        stamp->fraction = text.at;
        stamp->fraction_size = count_digits(&text);
    }
    int of_day = (int)(seconds % SECONDS_A_DAY);
    stamp->date = date_of_days(seconds / SECONDS_A_DAY);
    stamp->hour = of_day / 3600;
    stamp->minute = of_day / 60 % 60;
    stamp->second = of_day % 60;
    stamp->has_offset = true;
    return text.at + stamp->fraction_size == text.end &&
           stamp->fraction_size <= MAX_FRACTION_DIGITS;
}

static cursor trimmed(const char *start, size_t size)
{
    cursor text = {start, start + size};
    if (size >= 2 && start[0] == '[' && start[size - 1] == ']')
        text = (cursor){start + 1, start + size - 1};
    /* Cisco marks a clock that is not synchronised with a star or a full stop. */
    while (accept(&text, ' ') || accept(&text, '*') || accept(&text, '.'))
        continue;
    while (text.end > text.at && text.end[-1] == ' ')
        text.end--;
    return text;
}

time_fault read_timestamp(const char *text, size_t size, const char *order, timestamp *stamp)
{
    cursor rest = trimmed(text, size);
    *stamp = (timestamp){0};
    if (read_epoch(rest, stamp))
        return TIME_IS_CLEAR;
    *stamp = (timestamp){0};
    written_date date = {0};
    bool is_read = take_date(&rest, &date) && take_clock(&rest, stamp);
    while (is_read && rest.at < rest.end)
        is_read = accept(&rest, ' ') || take_suffix(&rest, stamp, &date);
    if (!is_read || stamp->hour > 23 || stamp->minute > 59 || stamp->second > 60)
        return TIME_IS_NO_DATE;
    return settle_date(&date, order, &stamp->date);
}
