#include "output.h"

#include "support/escape.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PROGRESS_NAME_BYTES = 40 };

static void print_escaped(FILE *file, rx_escape_style style, const char *text)
{
    rx_text escaped = {0};
    rx_text_append_escaped(&escaped, style, text, strlen(text));
    fputs(rx_text_string(&escaped), file);
    rx_text_free(&escaped);
}

void print_safely(FILE *file, const char *text)
{
    print_escaped(file, RX_ESCAPE_MESSAGE, text);
}

void print_json_string(const char *text)
{
    putchar('"');
    print_escaped(stdout, RX_ESCAPE_JSON, text);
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
