#include "scanner/reasons.h"

#include <string.h>

const char *rx_reasons_keep(rx_reasons *reasons, const char *text)
{
    for (size_t i = 0; i < RX_COUNT_OF(reasons->kept); i++) {
        rx_notice *notice = &reasons->kept[i];
        rx_notice_set(notice, "%s", text);
        const char *kept = rx_notice_text(notice);
        if (kept && strncmp(kept, text, sizeof notice->text - 1) == 0)
            return kept;
    }
    return "one compile after another has failed, for different reasons";
}
