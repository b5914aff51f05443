#include "formats.h"

#include <ctype.h>
#include <string.h>

/* In a value, `#` is a digit, `@` a letter, `~` any printable byte, and `*` repeats what comes
 * before it a few times, or now and then very many. */
typedef struct field_kind {
    const char *pattern;
    const char *values[4];
    bool is_perl_only;
} field_kind;

#define OCTET "(?:25[0-5]|2[0-4][0-9]|[01]?[0-9][0-9]?)"

static const field_kind kinds[] = {
    {"[0-9]+", {"#*", "##", "#"}, false},
    {"[0-9]{3}", {"###"}, false},
    {"[0-9]{1,5}", {"#", "###", "#####"}, false},
    {"[-+]?[0-9]+(?:\\.[0-9]+)?", {"#*.#*", "#", "-#*"}, false},
    {"[A-Za-z_]+", {"@*", "GET", "@@_@"}, false},
    {"[^ \\n]+", {"/@*/@*", "@#*=@", "\xD0\xB6@*"}, false},
    {"[^ \\n]*", {"@*", ""}, false},
    {"[^,\\n]+", {"@* @*", "@"}, false},
    {"(?:INFO|WARN(?:ING)?|ERROR|DEBUG)", {"INFO", "WARN", "ERROR", "WARNING"}, false},
    {OCTET "(?:\\." OCTET "){3}", {"1##.#.##.#", "10.0.24#.##", "255.#.#.1"}, false},
    {"(?:2[0-3]|[01][0-9]):[0-5][0-9]", {"1#:3#", "23:59", "0#:0#"}, false},
    {"(?:Jan|Feb|Mar)\\ +[0-9]{1,2}", {"Jan  #", "Mar ##", "Feb 1#"}, false},
    {"[a-z][a-z0-9-]{0,20}(?:\\.[a-z]+)*", {"web-#", "db#.lan", "a.b.c"}, false},
    {"\\\"(?:[^\"\\\\\\n]|\\\\.)*\\\"", {"\"@* @*\"", "\"\"", "\"@*\"", "\"@\\\"@\""}, false},
    {"[0-9a-f]{8}", {"#a#b#cf#"}, false},
    {".*", {"@* @* #*", "~*", "@*: @*"}, false},
    {".+", {"@* \"@*\" @", "@"}, false},
    {".*?", {"@* @*", "@*", "@*.@*$#"}, true},
    {".+?", {"@*:@* @", "#*"}, true},
    {"\\b\\w+\\b", {"@*", "@#"}, true},
    {"(?<![0-9])(?>\\d+(?:\\.\\d+)?)", {"#*", "#.#*"}, true},
    {"(?!0)\\d+(?=\\D|$)", {"1#*", "9"}, true},
    {"\\S++", {"@*#"}, true},
    {"(?i:get|post)", {"GET", "Post"}, true},
};

static const char *const separators[] = {" ",  " ",  " ",  ", ",     ": ",   " - ",   "|",
                                         " [", "] ", "\t", " took ", " id=", "\" \"", "x"};

log_format log_format_make(test_random *random, bool for_lex)
{
    log_format format = {.count = 1 + test_random_below(random, MOST_FIELDS)};
    for (log_field *field = format.fields; field < format.fields + format.count; field++) {
        do
            field->kind = &TEST_PICK(random, kinds);
        while (for_lex && field->kind->is_perl_only);
        bool is_first = field == format.fields;
        field->separator =
            is_first && !test_random_one_in(random, 4) ? "" : TEST_PICK(random, separators);
        field->is_captured = is_first || !test_random_one_in(random, 5);
        field->is_optional = !is_first && test_random_one_in(random, 10);
        field->has_placeholder = test_random_one_in(random, 8);
        field->usual_value =
            test_random_one_in(random, 3) ? test_random_below(random, 4) : SIZE_MAX;
    }
    format.ending = test_random_one_in(random, 3) ? TEST_PICK(random, separators) : "";
    format.is_anchored_at_start = for_lex || test_random_one_in(random, 2);
    format.is_anchored_at_end = for_lex || test_random_one_in(random, 2);
    return format;
}

static void write_literal(const char *text, test_bytes *out)
{
    for (; *text; text++)
        test_bytes_printf(out, isalnum((unsigned char)*text) ? "%c" : "\\x%02X", *text);
}

void log_format_write(const log_format *format, bool with_anchors, test_bytes *out)
{
    test_bytes_printf(out, "%s", with_anchors && format->is_anchored_at_start ? "^" : "");
    for (size_t i = 0; i < format->count; i++) {
        const log_field *field = &format->fields[i];
        test_bytes_printf(out, "(?:");
        write_literal(field->separator, out);
        test_bytes_printf(out, "(?:%s", field->has_placeholder ? "-|" : "");
        test_bytes_printf(out, field->is_captured ? "(?<f%zu>" : "(?:", i);
        test_bytes_printf(out, "%s)))%s", field->kind->pattern, field->is_optional ? "?" : "");
    }
    write_literal(format->ending, out);
    test_bytes_printf(out, "%s", with_anchors && format->is_anchored_at_end ? "$" : "");
}

static void write_value(const char *value, test_random *random, test_bytes *out)
{
    for (; *value; value++) {
        size_t count = 1;
        if (value[1] == '*')
            count += test_random_below(random, test_random_one_in(random, 40) ? 300 : 9);
        while (count-- > 0) {
            size_t byte = *value == '#'   ? '0' + test_random_below(random, 10)
                          : *value == '@' ? 'a' + test_random_below(random, 26)
                          : *value == '~' ? ' ' + test_random_below(random, 95)
                                          : (unsigned char)*value;
            test_bytes_printf(out, "%c", (int)byte);
        }
        value += value[1] == '*';
    }
}

void log_format_sample(const log_format *format, test_random *random, test_bytes *out)
{
    test_bytes_append(out, "", 0);
    for (const log_field *field = format->fields; field < format->fields + format->count; field++) {
        if (field->is_optional && test_random_one_in(random, 3))
            continue;
        test_bytes_printf(out, "%s", field->separator);
        size_t value =
            field->usual_value != SIZE_MAX ? field->usual_value : test_random_below(random, 4);
        while (!field->kind->values[value])
            value--;
        bool is_absent = field->has_placeholder && test_random_one_in(random, 3);
        write_value(is_absent ? "-" : field->kind->values[value], random, out);
    }
    test_bytes_printf(out, "%s", format->ending);
}

/* Bytes above 0x7F stay as they are, so that the text is still UTF-8 for PCRE2. */
void damage_line(test_bytes *text, size_t start, test_random *random)
{
    static const char bytes[] = "0169axZ_ \t-.:,|[]\"\\=/\x01";
    if (text->size == start)
        return;
    size_t at = start + test_random_below(random, text->size - start);
    if ((unsigned char)text->data[at] >= 0x80)
        return;
    size_t way = test_random_below(random, 4);
    if (way == 0) {
        memmove(text->data + at, text->data + at + 1, text->size-- - at);
    } else if (way == 1) {
        test_bytes_append(text, " ", 1);
        memmove(text->data + at + 1, text->data + at, text->size - at - 1);
    } else {
        text->data[at] = bytes[test_random_below(random, sizeof bytes - 1)];
    }
}
