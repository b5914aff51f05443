#include "logs/write/raw.h"

#include "support/escape.h"

void rx_append_raw(rx_text *text, const rx_block *block, rx_name label, bool for_terminal)
{
    for (const rx_record *record = block->records; record < block->records + block->count;
         record++) {
        bool is_picked = record->layout->kind.type == RX_ABSENT;
        rx_value value = is_picked ? rx_value_as_text(record->values[0])
                                   : (rx_value){{record->text}, record->size, RX_STRING};
        if (value.type == RX_ABSENT)
            continue;
        if (label.size > 0 && !record->continues)
            rx_text_append(text, label.text, label.size);
        if (for_terminal)
            rx_text_append_escaped(text, RX_ESCAPE_LINES, value.text, value.size);
        else
            rx_text_append(text, value.text, value.size);
        if (!record->is_continued && (value.size == 0 || value.text[value.size - 1] != '\n'))
            rx_text_append(text, "\n", 1);
    }
}
