#include "support/notice.h"

#include <stdio.h>

void rx_notice_set(rx_notice *notice, const char *format, ...)
{
    if (notice->claimed || atomic_exchange(&notice->claimed, true))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice->text, sizeof notice->text, format, arguments);
    va_end(arguments);
    atomic_store_explicit(&notice->written, true, memory_order_release);
}
