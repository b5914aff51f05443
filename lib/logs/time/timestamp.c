/* timestamp = epoch | weekday? date clock suffix*
 *
 * A date is two or three pieces, each a number or a month's name, with any punctuation between
 * them. Every order of the pieces is tried, so no list of layouts is needed. */
#include "logs/time/timestamp.h"

#include "support/array.h"
#include "support/ascii.h"

#include <string.h>

typedef struct cursor {
    const char *at, *end;
} cursor;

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

static bool accept_text(cursor *text, const char *wanted)
{
    size_t size = 0;
    while (wanted[size] && peek(text, size) == wanted[size])
        size++;
    text->at += wanted[size] ? 0 : size;
    return !wanted[size];
}

/* Java and JavaScript put a narrow no-break space before AM and PM. */
static bool accept_space(cursor *text)
{
    return accept(text, ' ') || accept_text(text, "\xe2\x80\xaf") || accept_text(text, "\xc2\xa0");
}

static size_t count_digits(const cursor *text)
{
    size_t count = 0;
    while (rx_is_digit(peek(text, count)))
        count++;
    return count;
}

static size_t count_letters(const cursor *text)
{
    size_t count = 0;
    while (rx_is_letter(peek(text, count)))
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
        if (joins || ((next | 0x20) == 't' && rx_is_digit(peek(text, 1))))
            text->at++;
        else if (!accept_text(text, "at "))
            return;
    }
}

/* ---- The date ---- */

static const char *const months[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};

int rx_month_of(const char letters[3])
{
    /* The sum of the second and third letters is different for each month. */
#define SUM(second, third) (((second) + (third)) % 32U)
    static const unsigned char by_sum[32] = {
        [SUM('a', 'n')] = 0, [SUM('e', 'b')] = 1, [SUM('a', 'r')] = 2,  [SUM('p', 'r')] = 3,
        [SUM('a', 'y')] = 4, [SUM('u', 'n')] = 5, [SUM('u', 'l')] = 6,  [SUM('u', 'g')] = 7,
        [SUM('e', 'p')] = 8, [SUM('c', 't')] = 9, [SUM('o', 'v')] = 10, [SUM('e', 'c')] = 11};
    const int index = by_sum[SUM(letters[1], letters[2])];
#undef SUM
    const char *name = months[index];
    bool is_same = (letters[0] | 0x20) == name[0] && (letters[1] | 0x20) == name[1] &&
                   (letters[2] | 0x20) == name[2];
    return is_same ? index + 1 : 0;
}

typedef struct written_date {
    rx_date_piece pieces[3];
    size_t count;
    const char *order; /* if the way it is written settles that */
    bool has_weekday;
} written_date;

static void take_date_digits(cursor *text, size_t digits, written_date *date)
{
    const char *at = text->at;
    date->pieces[date->count++] = (rx_date_piece){at, digits, take_number(text, digits)};
}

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
        take_date_digits(text, year_digits, date);
    take_date_digits(text, 2, date);
    take_date_digits(text, 2, date);
    date->order = "ymd";
    skip_separators(text);
    return true;
}

static bool take_date(cursor *text, written_date *date)
{
    static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                           "friday", "saturday", "sunday"};
    date->has_weekday = take_name(text, weekdays, RX_COUNT_OF(weekdays)) != 0;
    if (date->has_weekday)
        skip_separators(text);
    if (take_packed_date(text, date))
        return true;
    while (date->count < 2 || (date->count < 3 && !is_at_clock(text))) {
        size_t digits = count_digits(text);
        if (digits > 4 || (date->count == 0 && peek(text, digits) == ':'))
            return false;
        const char *at = text->at;
        int month = take_name(text, months, RX_COUNT_OF(months));
        if (month != 0)
            date->pieces[date->count++] = (rx_date_piece){text->at - at == 3 ? at : NULL, 0, month};
        else if (digits > 0)
            take_date_digits(text, digits, date);
        else
            return false;
        skip_separators(text);
    }
    return true;
}

/* False if the pieces do not have the shapes that the order asks for. */
static bool put_in_order(const written_date *written, const char *order, struct rx_date_pieces *to)
{
    *to = (struct rx_date_pieces){0};
    const rx_date_piece *piece = written->pieces;
    for (; *order; order++) {
        if (*order == 'y' && written->count < 3)
            continue;
        if (*order == 'y' && (piece->digits == 2 || (piece->digits == 4 && piece->value > 0)))
            to->year = *piece;
        else if (*order == 'm' && piece->digits <= 2)
            to->month = *piece;
        else if (*order == 'd' && piece->digits >= 1 && piece->digits <= 2)
            to->day = *piece;
        else
            return false;
        piece++;
    }
    return true;
}

static rx_date date_of_pieces(const struct rx_date_pieces *pieces)
{
    enum { FIRST_SHORT_YEAR = 69 }; /* as in POSIX */
    rx_date date = {pieces->year.value, pieces->month.value, pieces->day.value};
    if (pieces->year.digits == 2)
        date.year += date.year < FIRST_SHORT_YEAR ? 2000 : 1900;
    return date;
}

static rx_time_fault settle_date(const written_date *written, const char *order,
                                 rx_timestamp *stamp)
{
    static const char *const orders[] = {"ymd", "dmy", "mdy"};
    order = written->order ? written->order : order;
    /* Tuesday, 05-Mar-24 is the form of RFC 850 and of cookies. */
    if (written->has_weekday && written->count == 3 && written->pieces[1].digits == 0)
        order = "dmy";
    if (*order && put_in_order(written, order, &stamp->date_pieces)) {
        stamp->date = date_of_pieces(&stamp->date_pieces);
        return rx_date_exists(stamp->date) ? RX_TIME_IS_CLEAR : RX_TIME_IS_NO_DATE;
    }
    rx_time_fault fault = RX_TIME_IS_NO_DATE;
    size_t fitting = 0;
    /* Without a year, the first order is the same as the last. */
    for (size_t i = written->count < 3; i < RX_COUNT_OF(orders); i++) {
        struct rx_date_pieces pieces;
        if (!put_in_order(written, orders[i], &pieces))
            continue;
        /* If two orders fit, it is the values that decide, and other values might not. */
        stamp->date_pieces = fitting++ == 0 ? pieces : (struct rx_date_pieces){0};
        rx_date reading = date_of_pieces(&pieces);
        if (!rx_date_exists(reading))
            continue;
        if (fault == RX_TIME_IS_CLEAR && memcmp(&reading, &stamp->date, sizeof reading) != 0)
            return RX_TIME_HAS_UNCLEAR_ORDER;
        stamp->date = reading;
        fault = RX_TIME_IS_CLEAR;
    }
    return fault;
}

/* ---- The clock, and what follows it ---- */

static bool take_fraction(cursor *text, rx_timestamp *stamp)
{
    char mark = peek(text, 0);
    if ((mark != '.' && mark != ',' && mark != ':') || !rx_is_digit(peek(text, 1)))
        return true;
    stamp->fraction = ++text->at;
    stamp->fraction_size = count_digits(text);
    text->at += stamp->fraction_size;
    /* After a colon come milliseconds, which some programs do not pad with zeros. */
    return mark == ':' ? stamp->fraction_size == 3 : stamp->fraction_size <= RX_MAX_FRACTION_DIGITS;
}

/* Takes the hour, minute or second, which is piece 0, 1 or 2. */
static bool take_clock_piece(cursor *text, size_t digits, size_t piece, rx_timestamp *stamp)
{
    static const int seconds[] = {3600, 60, 1};
    int *const values[] = {&stamp->hour, &stamp->minute, &stamp->second};
    if (digits != 1 && digits != 2)
        return false;
    if (digits == 2)
        stamp->clock_digits[piece] =
            (rx_clock_digits){text->at, seconds[piece], piece == 0 ? 23 : 59};
    *values[piece] = take_number(text, digits);
    return true;
}

/* clock = hhmmss fraction? | h ":" m (":" s fraction?)? | hh "." mm "." ss fraction? */
static bool take_clock(cursor *text, rx_timestamp *stamp)
{
    const bool is_packed = count_digits(text) == 6;
    const char mark = peek(text, 2) == '.' && peek(text, 5) == '.' ? '.' : ':';
    for (size_t piece = 0; piece < RX_CLOCK_PIECES; piece++) {
        if (!is_packed && piece > 0 && !accept(text, mark))
            return piece == 2 && mark == ':';
        if (!take_clock_piece(text, is_packed ? 2 : count_digits(text), piece, stamp))
            return false;
    }
    return take_fraction(text, stamp);
}

/* offset = [-+] (h | hh | hhmm | h ":" mm | hh ":" mm (":" ss)?) */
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
    int seconds = 0;
    if (digits == 2 && peek(text, 0) == ':' &&
        count_digits(&(cursor){text->at + 1, text->end}) == 2 && accept(text, ':'))
        seconds = take_number(text, 2);
    *offset = sign * (hours * 3600 + minutes * 60 + seconds);
    return hours <= 23 && minutes <= 59 && seconds <= 59;
}

bool rx_read_zone_offset(const char *text, int *offset)
{
    cursor rest = {text, text + strlen(text)};
    return take_offset(&rest, offset) && rest.at == rest.end;
}

/* AM, PM or the name of a zone */
static bool take_word(cursor *text, rx_timestamp *stamp)
{
    const char *word = text->at;
    size_t size = count_letters(text);
    text->at += size;
    char first = (char)(word[0] | 0x20);
    if ((first == 'a' || first == 'p') &&
        (size == 2 ? (word[1] | 0x20) == 'm' : size == 1 && accept_text(text, ".m."))) {
        stamp->clock_digits[0].at = NULL; /* 12 comes before 1 */
        bool is_on_the_dial = stamp->hour >= 1 && stamp->hour <= 12;
        stamp->hour = stamp->hour % 12 + (first == 'p' ? 12 : 0);
        return is_on_the_dial;
    }
    if (size == 0 || size > RX_MAX_ZONE_NAME || stamp->zone.name[0])
        return false;
    memcpy(stamp->zone.name, word, size);
    return true;
}

/* remark = "[" ... "]" | "(" ... ")" | "m=" [-+] seconds
 * After an offset, Java puts the zone's full name in brackets, JavaScript puts it in parentheses,
 * and Go adds the reading of its monotonic clock. */
static bool take_remark(cursor *text, rx_timestamp *stamp)
{
    cursor rest = *text;
    if (accept_text(&rest, "m=+") || accept_text(&rest, "m=-")) {
        rest.at += count_digits(&rest);
        accept(&rest, '.');
        rest.at += count_digits(&rest);
    } else if ((accept(&rest, '[') && rest.end[-1] == ']') ||
               (accept(&rest, '(') && rest.end[-1] == ')')) {
        rest.at = rest.end;
    }
    if (rest.at < rest.end || rest.at - text->at < 2)
        return false;
    stamp->remark = text->at;
    *text = rest;
    return true;
}

/* suffix = offset | word | year | remark */
static bool take_suffix(cursor *text, rx_timestamp *stamp, written_date *date)
{
    if ((stamp->zone.has_offset || stamp->zone.name[0]) && take_remark(text, stamp))
        return true;
    if (peek(text, 0) == '+' || peek(text, 0) == '-') {
        /* Where a zone has no name, Go prints its offset a second time: -0300 -03. */
        const bool is_second = stamp->zone.has_offset;
        const int first = stamp->zone.offset;
        stamp->zone.has_offset = true;
        return take_offset(text, &stamp->zone.offset) &&
               (!is_second || stamp->zone.offset == first);
    }
    if (count_digits(text) == 4 && date->count == 2 && !date->order) {
        take_date_digits(text, 4, date);
        return true;
    }
    return take_word(text, stamp);
}

/* ---- Counts from 1970 ---- */

static bool set_epoch(rx_timestamp *stamp, int64_t seconds)
{
    int of_day = (int)(seconds % RX_SECONDS_A_DAY);
    stamp->date = rx_date_of_days(seconds / RX_SECONDS_A_DAY);
    stamp->hour = of_day / 3600;
    stamp->minute = of_day / 60 % 60;
    stamp->second = of_day % 60;
    stamp->zone.has_offset = true;
    return stamp->fraction_size <= RX_MAX_FRACTION_DIGITS;
}

/* Seconds as Go and Java print a floating-point number: 1.70962996412e+09 or 1.70962996412E9. */
static bool read_scientific_epoch(cursor text, rx_timestamp *stamp)
{
    enum { EXPONENT = 9 };
    int64_t seconds = take_long_number(&text, 1);
    size_t digits = accept(&text, '.') ? count_digits(&text) : 0;
    for (size_t i = 0; i < EXPONENT; i++)
        seconds = 10 * seconds + (i < digits ? take_number(&text, 1) : 0);
    stamp->fraction = text.at;
    stamp->fraction_size = count_digits(&text);
    text.at += stamp->fraction_size;
    bool has_exponent =
        accept_text(&text, "e+09") || accept_text(&text, "E9") || accept_text(&text, "e9");
    return has_exponent && text.at == text.end && seconds >= 1000000000 &&
           set_epoch(stamp, seconds);
}

/* Seconds from 1973 to 2286, or milli-, micro- or nanoseconds from 2001 on: the size tells which.
 */
static bool read_epoch(cursor text, rx_timestamp *stamp)
{
    size_t digits = count_digits(&text);
    if (digits == 1)
        return read_scientific_epoch(text, stamp);
    if (digits != 9 && digits != 10 && digits != 13 && digits != 16 && digits != 19)
        return false;
    int64_t seconds = take_long_number(&text, digits == 9 ? 9 : 10);
    /* The last six digits of the seconds span more than a day. */
    stamp->clock_digits[0] = (rx_clock_digits){text.at - 6, 10000, 99};
    stamp->clock_digits[1] = (rx_clock_digits){text.at - 4, 100, 99};
    stamp->clock_digits[2] = (rx_clock_digits){text.at - 2, 1, 99};
    if (digits > 10 ||
        (peek(&text, 0) == '.' && rx_is_digit(peek(&text, 1)) && accept(&text, '.'))) {
        stamp->fraction = text.at;
        stamp->fraction_size = count_digits(&text);
    }
    return text.at + stamp->fraction_size == text.end && set_epoch(stamp, seconds);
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

rx_time_fault rx_read_timestamp(const char *text, size_t size, const char *order,
                                rx_timestamp *stamp)
{
    cursor rest = trimmed(text, size);
    *stamp = (rx_timestamp){0};
    if (read_epoch(rest, stamp))
        return RX_TIME_IS_CLEAR;
    *stamp = (rx_timestamp){0};
    written_date date = {0};
    bool is_read = take_date(&rest, &date) && take_clock(&rest, stamp);
    while (is_read && rest.at < rest.end)
        is_read = accept_space(&rest) || take_suffix(&rest, stamp, &date);
    if (!is_read || stamp->hour > 23 || stamp->minute > 59 || stamp->second > 60)
        return RX_TIME_IS_NO_DATE;
    return settle_date(&date, order, stamp);
}
