/* A string that grows. Running out of memory sticks, so a writer checks once, at its end. */
#ifndef RX_SUPPORT_TEXT_H
#define RX_SUPPORT_TEXT_H

#include "support/array.h"

#include <stdarg.h>

#define RX_PRINTF(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

/* A text of all zeros is empty and ready. */
typedef struct rx_text {
    RX_ARRAY(char) bytes; /* with a NUL after them, once there are any */
    bool failed;
} rx_text;

void rx_text_append(rx_text *text, const char *bytes, size_t size);
void rx_text_printf(rx_text *text, const char *format, ...) RX_PRINTF(2, 3);
void rx_text_vprintf(rx_text *text, const char *format, va_list arguments) RX_PRINTF(2, 0);

/* Appends users' bytes so that a terminal only shows them: control characters and invalid UTF-8
 * become \xNN, and a tab becomes a space. */
void rx_text_append_visible(rx_text *text, const char *bytes, size_t size);

/* Never NULL. */
const char *rx_text_string(const rx_text *text);

void rx_text_free(rx_text *text);

#endif
