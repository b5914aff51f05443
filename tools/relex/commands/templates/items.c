#include "commands/templates/items.h"

#include <stdlib.h>

void items_add(item_list *list, item added)
{
    if (list->count == list->capacity) {
        list->capacity = list->capacity > 0 ? 2 * list->capacity : 16;
        list->items = allocated(reallocarray(list->items, list->capacity, sizeof(item)));
    }
    list->items[list->count++] = added;
}

void items_free(item_list *list)
{
    free(list->items);
    *list = (item_list){0};
}

static bool is_word_byte(char byte)
{
    return is_name_byte(byte) || (byte & 0x80);
}

static const char *read_mark(item_list *list, const char *mark)
{
    const char *kind = mark + 2;
    size_t size = strlen(kind);
    items_add(list, mark[1] == FORM_BLANKS
                        ? (item){" ", 1, ITEM_BLANKS, .form = FORM_BLANKS}
                        : (item){kind, (uint32_t)size, ITEM_VARIABLE, .form = mark[1]});
    return kind + size + 1;
}

static const char *read_text(item_list *list, const char *start, const char *end)
{
    size_t colour = colour_code_size(start, (size_t)(end - start)); /* which is one sign */
    const char *at = start + (colour > 0 ? colour : 1);
    item_sort sort = is_word_byte(*start) ? ITEM_WORD : is_blank(*start) ? ITEM_BLANKS : ITEM_SIGN;
    while (sort == ITEM_BLANKS && at < end && is_blank(*at))
        at++;
    while (sort == ITEM_WORD && at < end &&
           (is_word_byte(*at) || (is_joiner(*at) && at + 1 < end && is_word_byte(at[1]))))
        at++;
    items_add(list, (item){start, (uint32_t)(at - start), .sort = (uint8_t)sort});
    return at;
}

void items_read(item_list *list, const char *marked, size_t size)
{
    list->count = 0;
    for (const char *at = marked; at < marked + size;)
        at = *at == MARK ? read_mark(list, at) : read_text(list, at, marked + size);
}

bool is_well_marked(const char *text, size_t size)
{
    const char *end = text + size;
    while ((text = memchr(text, MARK, (size_t)(end - text)))) {
        if (end - text < 3 || text[1] == MARK)
            return false;
        text = memchr(text + 2, MARK, (size_t)(end - text - 2));
        if (!text++)
            return false;
    }
    return true;
}

void buffer_add_marked(buffer *out, const item_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const item *next = &list->items[i];
        const char opening[] = {MARK, next->form};
        buffer_add(out, opening, next->form ? 2 : 0);
        buffer_add(out, next->text, next->size);
        buffer_add(out, opening, next->form ? 1 : 0);
    }
}

void buffer_add_plain(buffer *out, const item_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const item *next = &list->items[i];
        bool is_variable = next->sort == ITEM_VARIABLE;
        buffer_add(out, "<", is_variable);
        buffer_add(out, next->text, is_variable && item_is(next, MERGED_KIND) ? 1 : next->size);
        buffer_add(out, ">", is_variable);
    }
}
