#include "sample.h"

#include <string.h>

/* The sample grows up to this size, while it holds no whole line. */
enum { LARGEST_SAMPLE = 16 << 20 };

static bool sample_first_input(const struct input_settings *input, text_sample *sample)
{
    for (size_t wanted = SAMPLE_BYTES;; wanted *= 16) {
        if (!input_peek(input, wanted, &sample->text, &sample->size))
            return false;
        if (sample->size < wanted || wanted >= LARGEST_SAMPLE)
            return true;
        const char *newline = memrchr(sample->text, '\n', sample->size);
        sample->size = newline ? (size_t)(newline + 1 - sample->text) : 0;
        if (count_lines(sample->text, sample->size) > 0)
            return true;
    }
}

bool take_sample(const struct input_settings *input, text_sample *sample)
{
    for (struct input_settings rest = *input;; rest.files++, rest.file_count--) {
        if (!sample_first_input(&rest, sample))
            return false;
        if (count_lines(sample->text, sample->size) > 0 || rest.file_count <= 1)
            return true;
    }
}

size_t count_lines(const char *text, size_t size)
{
    size_t count = 0;
    for (const char *at = text, *end = text + size; at < end; at++) {
        if (*at != ' ' && *at != '\t' && *at != '\r' && *at != '\n') {
            count++;
            at = memchr(at, '\n', (size_t)(end - at));
            if (!at)
                break;
        }
    }
    return count;
}
