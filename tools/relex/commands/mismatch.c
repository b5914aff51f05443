#include "commands/mismatch.h"

#include <uniwidth.h>

#include "escape.h"
#include "messages.h"

/* The bytes of a long line that are shown around the caret, so that a terminal does not wrap it. */
enum { SHOWN_BEFORE = 60, SHOWN_AFTER = 24 };

relex_mismatch find_mismatch(const relex_scanner *scanner, const char *text, size_t size,
                             relex_diagnostics *notes)
{
    relex_mismatch mismatch = {0};
    if (relex_scanner_explain(scanner, text, size, &mismatch, notes) != RELEX_OK)
        allocated(NULL);
    return mismatch;
}

static void point_at(const char *text, size_t size, size_t offset)
{
    size_t place = whole_characters(text, offset);
    size_t first = place > SHOWN_BEFORE ? whole_characters(text, place - SHOWN_BEFORE) : 0;
    size_t last = size - place > SHOWN_AFTER ? whole_characters(text, place + SHOWN_AFTER) : size;
    buffer line = {0};
    buffer_add_string(&line, first > 0 ? "..." : "");
    buffer_add_escaped(&line, ESCAPE_MESSAGE, text + first, place - first);
    int column = u8_width((const uint8_t *)line.bytes, line.size, "UTF-8");
    buffer_add_escaped(&line, ESCAPE_MESSAGE, text + place, last - place);
    say("  %s%s", buffer_string(&line), last < size ? "..." : "");
    say("  %*s^", column, "");
    buffer_free(&line);
}

void say_mismatch(const relex_scanner *scanner, const char *text, size_t size)
{
    relex_diagnostics *notes = allocated(relex_diagnostics_new());
    relex_mismatch mismatch = find_mismatch(scanner, text, size, notes);
    say("no match; pattern %u (%s) got furthest, to byte %zu:", mismatch.rule,
        relex_scanner_rule(scanner, mismatch.rule)->kind_name, mismatch.offset);
    point_at(text, size, mismatch.offset);
    say("it failed at %s", mismatch.part);
    say_diagnostics(notes, true);
    relex_diagnostics_free(notes);
}
