#include "gen/writer.h"

enum { ROW_WIDTH = 92, MAX_INDENT = 120 };

/* Octal escapes of three digits cannot swallow what follows, and "\?" cannot start a trigraph. */
static void write_line_directive(rx_text *text, size_t line, const char *file_name)
{
    rx_text_printf(text, "#line %zu \"", line);
    for (const unsigned char *at = (const unsigned char *)file_name; *at; at++) {
        if (*at < ' ' || *at > '~')
            rx_text_printf(text, "\\%03o", *at);
        else if (*at == '"' || *at == '\\' || *at == '?')
            rx_text_printf(text, "\\%c", *at);
        else
            rx_text_append(text, (const char *)at, 1);
    }
    rx_text_printf(text, "\"\n");
}

/* A backslash at the end of the spec's code would join the next line to it. */
static void end_continuation(rx_text *text)
{
    size_t size = text->size;
    if (size >= 2 && text->data[size - 2] == '\\')
        rx_text_append(text, "\n", 1);
}

rx_text *rx_verbatim(rx_writer *writer)
{
    rx_text *text = &writer->text;
    if (writer->spec_line == 0)
        return text;
    writer->spec_line = 0;
    end_continuation(text);
    for (; writer->counted < text->size; writer->counted++)
        writer->lines += text->data[writer->counted] == '\n';
    if (writer->file_name)
        write_line_directive(text, writer->lines + 2, writer->file_name);
    return text;
}

void rx_write(rx_writer *writer, const char *format, ...)
{
    rx_text code = {0};
    va_list arguments;
    va_start(arguments, format);
    rx_text_vprintf(&code, format, arguments);
    va_end(arguments);
    rx_names_spell(&writer->names, rx_text_string(&code), code.size, rx_verbatim(writer));
    writer->text.failed |= code.failed;
    rx_text_free(&code);
}

void rx_write_code(rx_writer *writer, rx_span code)
{
    if (rx_span_size(code) == 0)
        return;
    rx_text *text = &writer->text;
    uint32_t line = rx_span_line(code);
    if (line != writer->spec_line) {
        end_continuation(text);
        if (writer->file_name)
            write_line_directive(text, line, code.source->name);
    }
    /* Keeping the column lets a compiler point into the spec. */
    uint32_t column = code.start - code.source->line_starts[line - 1];
    rx_text_printf(text, "%*s", (int)RX_MIN(column, MAX_INDENT), "");
    rx_text_append(text, rx_span_text(code), rx_span_size(code));
    if (code.source->text[code.end - 1] != '\n')
        rx_text_append(text, "\n", 1);
    writer->spec_line = rx_span_line((rx_span){code.source, code.end - 1, code.end}) + 1;
}

static const char *narrowest_type(const uint32_t *values, size_t count)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= values[i];
    if (bits <= UINT8_MAX)
        return "unsigned char";
    return bits <= UINT16_MAX ? "unsigned short" : "flex_uint32_t";
}

void rx_write_array(rx_writer *writer, const char *type, const char *name, const uint32_t *values,
                    size_t count)
{
    rx_write(writer, "static const %s %s[%zu] = {", type ? type : narrowest_type(values, count),
             name, RX_MAX(count, 1));
    rx_text *text = rx_verbatim(writer);
    size_t row_start = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || text->size - row_start > ROW_WIDTH) {
            row_start = text->size;
            rx_text_printf(text, "\n   ");
        }
        rx_text_printf(text, " %u,", values[i]);
    }
    rx_text_printf(text, count > 0 ? "\n};\n\n" : "0};\n\n");
}
