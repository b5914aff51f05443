/* Cuts the text between two tags into parts that one step can take. It looks only at the examples:
 * at the bytes that they have in common, and at the delimiters that they all hold. */
#include "traces/derive/steps.h"

#include "support/ascii.h"

#include <stdlib.h>

/* A step that loses more of the examples is taken only if there is no other way. */
enum { MOST_LOST_SHARE = 6, MOST_SPLITS = 12 };

static bool add_steps(rx_draft *draft, bool is_captured, unsigned splits);

/* ---- Parts of a piece ---- */

/* Where a part of an example's piece ends, or RX_UNSET to drop the example. */
typedef uint32_t find_fn(const rx_draft *draft, const rx_example *example, uint32_t argument);

static bool has_stop(const rx_draft *draft, const rx_example *example, const void *unused)
{
    (void)draft, (void)unused;
    return example->stop != RX_UNSET;
}

/* Shortens each piece to its first part. Returns what restore_stops needs, or NULL if memory runs
 * out or no example is left. */
static uint32_t *shorten(rx_draft *draft, find_fn *find, uint32_t argument)
{
    uint32_t *stops = RX_NEW(draft->arena, uint32_t, draft->examples->count);
    if (!stops)
        return NULL;
    RX_FOR_KEPT (example, draft) {
        stops[example - draft->examples->list] = example->stop;
        example->stop = find(draft, example, argument);
    }
    rx_draft_filter(draft, has_stop, NULL);
    return draft->kept_count > 0 ? stops : NULL;
}

static void restore_stops(const rx_draft *draft, const uint32_t *stops)
{
    RX_FOR_KEPT (example, draft)
        example->stop = stops[example - draft->examples->list];
}

static uint32_t after_first(const rx_draft *draft, const rx_example *example, uint32_t size)
{
    (void)draft;
    return rx_piece_size(example) >= size ? example->at + size : RX_UNSET;
}

static uint32_t before_last(const rx_draft *draft, const rx_example *example, uint32_t size)
{
    (void)draft;
    return rx_piece_size(example) >= size ? example->stop - size : RX_UNSET;
}

static uint32_t if_of_size(const rx_draft *draft, const rx_example *example, uint32_t size)
{
    (void)draft;
    return rx_piece_size(example) == size ? example->stop : RX_UNSET;
}

static uint32_t before_byte(const rx_draft *draft, const rx_example *example, uint32_t byte)
{
    const uint8_t *found = memchr(draft->text + example->at, (int)byte, rx_piece_size(example));
    return found ? (uint32_t)(found - draft->text) : RX_UNSET;
}

static uint32_t after_blanks(const rx_draft *draft, const rx_example *example, uint32_t unused)
{
    (void)unused;
    uint32_t at = example->at;
    while (at < example->stop && draft->text[at] == ' ')
        at++;
    return at;
}

/* Adds the steps of the pieces' first parts, and leaves the rest of them as the pieces. */
static bool add_part(rx_draft *draft, find_fn *find, uint32_t argument, bool is_captured,
                     unsigned splits)
{
    const uint32_t *stops = shorten(draft, find, argument);
    if (!stops || !add_steps(draft, is_captured, splits))
        return false;
    restore_stops(draft, stops);
    return true;
}

/* Takes the first bytes of each piece by boxes. */
static bool add_boxes(rx_draft *draft, uint32_t size)
{
    for (uint32_t part; size > 0; size -= part) {
        part = RX_MIN(size, RX_BOX_BYTES);
        const uint32_t *stops = shorten(draft, after_first, part);
        if (!stops || !rx_add_box(draft))
            return false;
        restore_stops(draft, stops);
    }
    return true;
}

/* ---- What the pieces have in common ---- */

/* The most frequent of some value of the examples, if over half have it: by Boyer and Moore's vote.
 */
static uint32_t majority(const rx_draft *draft, find_fn *value_of, uint32_t argument,
                         uint32_t *count)
{
    uint32_t leader = 0;
    uint32_t lead = 0;
    RX_FOR_KEPT (example, draft) {
        uint32_t value = value_of(draft, example, argument);
        leader = lead == 0 ? value : leader;
        lead = value == leader ? lead + 1 : lead - 1;
    }
    *count = 0;
    RX_FOR_KEPT (example, draft)
        *count += value_of(draft, example, argument) == leader;
    return leader;
}

static uint32_t size_of(const rx_draft *draft, const rx_example *example, uint32_t unused)
{
    (void)draft, (void)unused;
    return rx_piece_size(example);
}

static uint32_t byte_from_start(const rx_draft *draft, const rx_example *example, uint32_t index)
{
    return index < rx_piece_size(example) ? draft->text[example->at + index] : RX_UNSET;
}

static uint32_t byte_from_end(const rx_draft *draft, const rx_example *example, uint32_t index)
{
    return index < rx_piece_size(example) ? draft->text[example->stop - 1 - index] : RX_UNSET;
}

static bool is_in_word(uint32_t byte)
{
    return byte >= 0x80 || rx_is_alphanumeric((int)byte);
}

/* The size of the text at one end that nearly all pieces share, up to the end of a word. In a
 * capture it is only punctuation, such as quotes, since the rest is likely to vary in other lines.
 */
static uint32_t measure_common(const rx_draft *draft, find_fn *byte_at, bool is_captured)
{
    uint32_t whole_words = 0;
    for (uint32_t size = 0;; size++) {
        uint32_t count;
        uint32_t byte = majority(draft, byte_at, size, &count);
        if (byte == RX_UNSET || !rx_draft_is_usual(draft, count) ||
            (is_captured && is_in_word(byte)))
            return whole_words;
        whole_words = is_in_word(byte) ? whole_words : size + 1;
    }
}

/* The same for their ends, less any padding that it starts with. A run takes all the blanks before
 * a number that is aligned to the right, so it can leave none for a box. */
static uint32_t measure_common_end(const rx_draft *draft, bool is_captured)
{
    uint32_t size = measure_common(draft, byte_from_end, is_captured);
    for (; size > 0; size--) {
        uint32_t unpadded = 0;
        RX_FOR_KEPT (example, draft)
            unpadded +=
                byte_from_end(draft, example, size) != byte_from_end(draft, example, size - 1);
        if (rx_draft_is_usual(draft, unpadded))
            break;
    }
    return size;
}

/* The first punctuation of the first piece that nearly all pieces hold, or 0. A blank comes before
 * any other, since words are the likeliest to be what a pattern names. */
static uint8_t find_delimiter(const rx_draft *draft)
{
    const rx_example *first = draft->kept[0];
    rx_byteset tried = {{0}};
    for (uint32_t at = first->at; at <= first->stop; at++) {
        uint8_t byte = at == first->at ? ' ' : draft->text[at - 1];
        if (is_in_word(byte) || rx_byteset_has(&tried, byte))
            continue;
        rx_byteset_add(&tried, byte);
        uint32_t count = 0;
        RX_FOR_KEPT (example, draft)
            count += before_byte(draft, example, byte) != RX_UNSET;
        if (rx_draft_is_usual(draft, count))
            return byte;
    }
    return 0;
}

/* ---- Choosing the steps ---- */

/* A lex rule often wants a last byte that is no CR. Only that byte is then read. */
static bool add_rest(rx_draft *draft)
{
    if (rx_add_rest(draft))
        return true;
    RX_FOR_KEPT (example, draft)
        if (rx_piece_size(example) == 0)
            return false;
    const uint32_t *stops = shorten(draft, before_last, 1);
    bool added = stops && rx_add_rest(draft);
    if (stops)
        restore_stops(draft, stops);
    return added;
}

/* Whether pieces of one size are better taken as a run, since other lines may have them longer:
 * they are words, or the rule would let them end anywhere. */
static bool may_vary_in_size(rx_draft *draft)
{
    const rx_example *example = draft->kept[0];
    bool is_word = true;
    for (uint32_t at = example->at; at < example->stop; at++)
        is_word &= rx_is_letter(draft->text[at]);
    rx_proof_state state = is_word ? RX_PROOF_WRONG : rx_draft_begin_step(draft);
    for (uint32_t at = example->at; !is_word && at < example->stop; at++) {
        state = rx_proof_follow(draft->product, state, draft->text[at]).target;
        if (!rx_draft_may_end(draft, state))
            return false;
    }
    return true;
}

static bool has_piece(const rx_draft *draft, const rx_example *example, const void *unused)
{
    (void)unused;
    return !rx_draft_lacks_piece(draft, example);
}

static uint32_t least_kept(const rx_draft *draft)
{
    return draft->kept_count - draft->kept_count / MOST_LOST_SHARE;
}

static bool add_run(rx_draft *draft, uint32_t least)
{
    return rx_add_run(draft, (rx_step_terms){least, .work = RX_MUCH_STEP_WORK});
}

static bool add_run_or_seek(rx_draft *draft, uint32_t least)
{
    return add_run(draft, least) ||
           rx_add_seek(draft, (rx_step_terms){least, .work = RX_MUCH_STEP_WORK});
}

/* For pieces that differ in size, and have no start or end in common. */
static bool add_varying_steps(rx_draft *draft, bool is_captured, unsigned splits)
{
    if (add_rest(draft))
        return add_steps(draft, false, splits);
    /* Wide sets of bytes can keep many ways through the rule alive, which is dear to prove. The
     * commonest bytes alone, or one word at a time, are often far cheaper. */
    rx_step_terms cheap = {least_kept(draft), .work = RX_LITTLE_STEP_WORK};
    rx_step_terms selective = {cheap.least, RX_MUCH_STEP_WORK, .is_selective = true};
    if (rx_add_run(draft, cheap) || rx_add_seek(draft, cheap))
        return true;
    uint8_t delimiter = find_delimiter(draft);
    if (delimiter != ' ' && (rx_add_run(draft, selective) || add_run_or_seek(draft, cheap.least)))
        return true;
    uint32_t padded = 0;
    RX_FOR_KEPT (example, draft)
        padded += byte_from_start(draft, example, 0) == ' ';
    if (splits < MOST_SPLITS && padded > 0)
        return add_part(draft, after_blanks, 0, false, MOST_SPLITS) &&
               add_steps(draft, is_captured, splits + 1);
    if (splits < MOST_SPLITS && delimiter)
        return add_part(draft, before_byte, delimiter, true, splits + 1) && add_boxes(draft, 1) &&
               add_steps(draft, is_captured, splits + 1);
    if (add_run_or_seek(draft, draft->kept_count / 4))
        return true;
    uint32_t count;
    uint32_t size = majority(draft, size_of, 0, &count);
    return shorten(draft, if_of_size, size) && add_boxes(draft, size);
}

static bool add_steps(rx_draft *draft, bool is_captured, unsigned splits)
{
    uint32_t count;
    uint32_t size = majority(draft, size_of, 0, &count);
    if (rx_draft_is_usual(draft, count)) {
        if (size > 0 && is_captured && may_vary_in_size(draft) &&
            (rx_add_rest(draft) || add_run(draft, count)))
            return true;
        return shorten(draft, if_of_size, size) && add_boxes(draft, size);
    }
    uint32_t common_start = measure_common(draft, byte_from_start, is_captured);
    if (common_start > 0)
        return add_boxes(draft, common_start) && add_steps(draft, is_captured, splits);
    uint32_t common_end = measure_common_end(draft, is_captured);
    if (common_end > 0)
        return add_part(draft, before_last, common_end, is_captured, splits) &&
               add_boxes(draft, common_end);
    return add_varying_steps(draft, is_captured, splits);
}

bool rx_add_steps(rx_draft *draft, bool is_captured)
{
    uint32_t sized = 0;
    uint32_t placeholders = 0;
    RX_FOR_KEPT (example, draft) {
        sized += rx_piece_size(example) > 0;
        placeholders += rx_draft_lacks_piece(draft, example);
    }
    if (sized == 0)
        return true;
    if (placeholders > 0 && add_run(draft, least_kept(draft)))
        return true;
    rx_draft_filter(draft, has_piece, NULL);
    return draft->kept_count > 0 && add_steps(draft, is_captured, 0);
}
