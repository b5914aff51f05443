/* The escape sequences by which a program colours its text on a terminal. */
#ifndef RX_SUPPORT_ANSI_H
#define RX_SUPPORT_ANSI_H

#include <stddef.h>

enum { RX_ESC = 0x1B };

/* Closes the text up over its colour codes, and returns its new size. */
size_t rx_remove_colour_codes(void *text, size_t size);

#endif
