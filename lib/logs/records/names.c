#include "logs/records/names.h"

const relex_field *rx_find_field(const relex_field *fields, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (rx_field_is_named(&fields[i], name))
            return &fields[i];
    return NULL;
}

uint32_t rx_split_name(rx_name name, rx_name parts[RX_MAX_PATH_PARTS])
{
    const char *at = name.text;
    const char *end = at + name.size;
    for (uint32_t count = 0; count < RX_MAX_PATH_PARTS && at < end && *at == '[';) {
        const char *first = ++at;
        while (at < end && *at != '[' && *at != ']')
            at++;
        if (at == first || at == end || *at != ']')
            break;
        parts[count++] = (rx_name){first, (size_t)(at - first)};
        if (++at == end)
            return count;
    }
    parts[0] = name;
    return 1;
}

uint32_t rx_text_append_dotted(rx_text *text, rx_name name)
{
    rx_name parts[RX_MAX_PATH_PARTS];
    uint32_t count = rx_split_name(name, parts);
    for (uint32_t i = 0; i < count; i++) {
        rx_text_append_string(text, i > 0 ? "." : "");
        rx_text_append(text, parts[i].text, parts[i].size);
    }
    return count;
}

bool rx_looks_reserved(rx_name name)
{
    size_t underscores = 0;
    while (underscores < name.size && name.text[underscores] == '_')
        underscores++;
    const char *rest = name.text + underscores;
    return underscores > 0 && name.size - underscores == 4 &&
           (memcmp(rest, "kind", 4) == 0 || memcmp(rest, "file", 4) == 0);
}
