/* What the examples' pieces show about the step that is to take them. */
#include "traces/derive/narrower.h"

#include <stdlib.h>
#include <string.h>

static bool is_rare(const rx_narrower *n, uint32_t count)
{
    return count == 0 || rx_draft_is_usual(n->draft, n->draft->kept_count - count);
}

static int by_size(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

uint32_t rx_percentile(uint32_t *values, size_t count, size_t percent)
{
    qsort(values, count, sizeof *values, by_size);
    return values[(count * percent + 99) / 100 - 1];
}

bool rx_survey_pieces(rx_narrower *n)
{
    rx_draft *draft = n->draft;
    uint32_t *sizes = RX_NEW(draft->arena, uint32_t, draft->kept_count);
    uint32_t count = 0;
    uint32_t followed_by[256] = {0};
    uint32_t last_piece[256] = {0};
    RX_FOR_KEPT (example, draft) {
        followed_by[draft->text[example->stop]]++;
        if (rx_draft_lacks_piece(draft, example)) {
            n->step.placeholder = draft->text[example->at];
        } else if (sizes) {
            sizes[count++] = rx_piece_size(example);
            for (const uint8_t *at = draft->text + example->at; at < draft->text + example->stop;
                 at++) {
                n->pieces_with[*at] += last_piece[*at] != count;
                last_piece[*at] = count;
            }
        }
    }
    if (count == 0)
        return false;
    n->longest_piece = rx_percentile(sizes, count, 99);
    n->usual_piece = rx_percentile(sizes, count, 92);
    for (unsigned byte = 0; byte < 256; byte++) {
        if (!is_rare(n, followed_by[byte]))
            rx_byteset_add(&n->followers, byte);
        /* Where most are placeholders, the few others must count. */
        uint32_t holders = n->pieces_with[byte] * draft->kept_count / count;
        if (!is_rare(n, holders) &&
            !(n->terms.is_selective && draft->kept_count - holders >= n->terms.least)) {
            rx_byteset like = rx_bytes_like((uint8_t)byte);
            rx_byteset_add_all(&n->step.bytes, &like);
        }
    }
    return true;
}

uint32_t rx_count_pieces_with(const rx_narrower *n, const rx_byteset *bytes)
{
    uint32_t count = 0;
    RX_FOR_KEPT (example, n->draft) {
        uint32_t at = rx_draft_lacks_piece(n->draft, example) ? example->stop : example->at;
        while (at < example->stop && !rx_byteset_has(bytes, n->draft->text[at]))
            at++;
        count += at < example->stop;
    }
    return count;
}

uint32_t rx_count_pieces_with_pair(const rx_narrower *n, uint8_t first, uint8_t second,
                                   uint32_t gap, uint32_t back)
{
    uint32_t count = 0;
    RX_FOR_KEPT (example, n->draft) {
        const uint8_t *at = n->draft->text + example->at;
        const uint8_t *end = n->draft->text + example->stop + back;
        while ((at = memchr(at, first, (size_t)(end - at))) && at[gap] != second)
            at++;
        count += at != NULL;
    }
    return count;
}
