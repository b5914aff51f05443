#include "output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <unistr.h>

enum { REPLACEMENT = 0xFFFD, PROGRESS_NAME_BYTES = 40 };

static bool is_control(ucs4_t character)
{
    return character < 0x20 || (character >= 0x7F && character < 0xA0);
}

static size_t decode(const char *text, ucs4_t *character)
{
    return (size_t)u8_mbtouc(character, (const uint8_t *)text, strnlen(text, 4));
}

void print_safely(FILE *file, const char *text)
{
    for (size_t size = 0; *text; text += size) {
        ucs4_t character = 0;
        size = decode(text, &character);
        if (is_control(character) || character == REPLACEMENT)
            fputc('?', file);
        else
            fwrite(text, 1, size, file);
    }
}

void print_json_string(const char *text)
{
    putchar('"');
    for (size_t size = 0; *text; text += size) {
        ucs4_t character = 0;
        size = decode(text, &character);
        if (character == '"' || character == '\\')
            printf("\\%c", *text);
        else if (is_control(character) || character == REPLACEMENT)
            printf("\\u%04x", (unsigned)character);
        else
            fwrite(text, 1, size, stdout);
    }
    putchar('"');
}

void print_json_spread(const char *key, spread value)
{
    printf("\"%s\": {\"median\": %.6g, \"low\": %.6g, \"high\": %.6g}", key, value.median,
           value.low, value.high);
}

void complain(const char *subject, const char *cause)
{
    fflush(stdout);
    fprintf(stderr, "%s: ", program_invocation_short_name);
    print_safely(stderr, subject);
    fputs(": ", stderr);
    print_safely(stderr, cause);
    fputc('\n', stderr);
}

static bool on_terminal(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

void clear_progress(void)
{
    if (on_terminal())
        fputs("\r\033[K", stderr);
}

void show_progress(const char *subject, const char *step, size_t done, size_t total)
{
    if (!on_terminal())
        return;
    /* A line that wraps cannot be rewritten. */
    size_t size = strlen(subject);
    clear_progress();
    print_safely(stderr, subject + (size > PROGRESS_NAME_BYTES ? size - PROGRESS_NAME_BYTES : 0));
    fprintf(stderr, ": %s %zu of %zu", step, done, total);
}
