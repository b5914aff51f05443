/* Builds a tagged DFA: the subset construction over ordered threads.
 *
 * A state is the list of threads just after a byte, each with the register that holds each of its
 * tags. The distinct values of a tag take its registers in the order of the threads, so two lists
 * that differ only by a renaming of registers are one state, and the edge does the renaming.
 * A tag is stored only on the edge out of a state, when the byte has shown which threads live. */
#include "captures/shortcuts.h"
#include "captures/threads.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_STATES = 4096, MAX_VALUES_OF_TAG = 32 };

typedef struct builder {
    rx_tagged *tagged;
    rx_stepper stepper;
    rx_interner kernels; /* the threads of state RX_TAGGED_FIRST + id */
    RX_ARRAY(rx_move) moves;
    uint8_t byte_of[256]; /* [class] */
    size_t budget;
} builder;

static relex_status find_classes(builder *b, const rx_program *program)
{
    rx_interner sets = {0};
    bool fits = true;
    b->tagged->classes.count = 1;
    for (size_t i = 0; fits && i < program->code.count; i++) {
        const rx_byteset *bytes = program->code.items[i].bytes;
        size_t known = sets.keys.count;
        fits = !bytes || rx_intern(&sets, bytes, sizeof *bytes) != RX_NO_ID;
        if (bytes && sets.keys.count > known)
            rx_classes_split(&b->tagged->classes, bytes);
    }
    rx_interner_free(&sets);
    for (unsigned byte = 0; byte < 256; byte++)
        b->byte_of[b->tagged->classes.of[byte]] = (uint8_t)byte;
    return fits ? RELEX_OK : RELEX_ERROR_MEMORY;
}

static void add_move(builder *b, uint32_t to, uint32_t from)
{
    if (to != from)
        b->moves.items[b->moves.count++] = (rx_move){to, from};
    b->tagged->register_count = RX_MAX(b->tagged->register_count, to + 1);
}

/* Numbers the moves added since the last call. */
static relex_status end_moves(builder *b, uint16_t *list)
{
    size_t size = b->moves.count * sizeof(rx_move);
    uint32_t id = rx_intern(&b->tagged->move_lists, b->moves.items, size);
    b->moves.count = 0;
    *list = (uint16_t)id;
    if (id == RX_NO_ID)
        return RELEX_ERROR_MEMORY;
    return id < RX_NOT_FINAL ? RELEX_OK : RELEX_ERROR_LIMIT;
}

/* Gives one tag of the moved threads its canonical registers. False if it has too many values. */
static bool assign_registers(builder *b, uint32_t tag)
{
    uint32_t values[MAX_VALUES_OF_TAG];
    uint32_t value_count = 0;
    for (size_t thread = 0; thread < b->stepper.moved.count; thread++) {
        uint32_t *value = &b->stepper.moved.rows[thread * b->stepper.width + 1 + tag];
        uint32_t rank = 0;
        while (rank < value_count && values[rank] != *value)
            rank++;
        if (rank == MAX_VALUES_OF_TAG)
            return false;
        uint32_t assigned = 1 + rank * b->tagged->tag_count + tag;
        if (rank == value_count) {
            values[value_count++] = *value;
            add_move(b, assigned, *value);
        }
        *value = assigned;
    }
    return true;
}

/* The state of the moved threads. */
static relex_status find_state(builder *b, uint16_t *state)
{
    const rx_threads *moved = &b->stepper.moved;
    size_t size = (size_t)moved->count * b->stepper.width * sizeof *moved->rows;
    uint32_t id = rx_intern(&b->kernels, moved->rows, size);
    if (id == RX_NO_ID)
        return RELEX_ERROR_MEMORY;
    *state = (uint16_t)(RX_TAGGED_FIRST + id);
    return id < MAX_STATES ? RELEX_OK : RELEX_ERROR_LIMIT;
}

static relex_status find_edge(builder *b, unsigned byte, rx_tagged_edge *edge)
{
    rx_stepper_read(&b->stepper, byte);
    if (b->stepper.work > b->budget)
        return RELEX_ERROR_LIMIT;
    if (b->stepper.moved.count == 0)
        return RELEX_OK;
    for (uint32_t tag = 0; tag < b->tagged->tag_count; tag++)
        if (!assign_registers(b, tag))
            return RELEX_ERROR_LIMIT;
    relex_status status = end_moves(b, &edge->moves);
    return status == RELEX_OK ? find_state(b, &edge->target) : status;
}

/* Adds a state that fails on every byte, and at the end. */
static bool add_state(rx_tagged *tagged)
{
    size_t state = tagged->states.count;
    if (!RX_RESERVE(&tagged->edges, (state + 1) * tagged->classes.count))
        return false;
    memset(rx_tagged_row(tagged, (uint32_t)state), 0,
           tagged->classes.count * sizeof(rx_tagged_edge));
    return RX_PUSH(&tagged->states, (rx_tagged_state){.final_moves = RX_NOT_FINAL});
}

static relex_status expand(builder *b, uint32_t state)
{
    rx_tagged *tagged = b->tagged;
    if (!add_state(tagged))
        return RELEX_ERROR_MEMORY;
    uint32_t count;
    const uint32_t *rows = rx_kernel_rows(tagged, &b->kernels, state, &count);
    rx_stepper_spread(&b->stepper, rows, count, RX_HERE);

    relex_status status = RELEX_OK;
    const uint32_t *matched = rx_stepper_match(&b->stepper);
    if (matched) {
        for (uint32_t tag = 0; tag < tagged->tag_count; tag++)
            add_move(b, tag + 1, matched[tag]);
        status = end_moves(b, &tagged->states.items[state].final_moves);
    }
    for (uint32_t i = 0; status == RELEX_OK && i < tagged->classes.count; i++)
        status = find_edge(b, b->byte_of[i], &rx_tagged_row(tagged, state)[i]);
    return status;
}

static relex_status add_first_states(builder *b)
{
    rx_tagged *tagged = b->tagged;
    if (!RX_RESERVE(&b->moves, (size_t)tagged->tag_count * MAX_VALUES_OF_TAG))
        return RELEX_ERROR_MEMORY;
    while (tagged->states.count < RX_TAGGED_FIRST)
        if (!add_state(tagged))
            return RELEX_ERROR_MEMORY;

    for (uint32_t tag = 0; tag < tagged->tag_count; tag++)
        b->stepper.moved.rows[1 + tag] = tag + 1;
    tagged->register_count = tagged->tag_count + 1;
    tagged->start = RX_TAGGED_FIRST;
    uint16_t first;
    relex_status status = end_moves(b, &first); /* RX_NO_MOVES */
    return status == RELEX_OK ? find_state(b, &first) : status;
}

static relex_status determinize(builder *b, const rx_program *program, uint32_t *scratch)
{
    b->tagged->tag_count = program->tag_count;
    rx_stepper_init(&b->stepper, program, scratch);
    relex_status status = find_classes(b, program);
    if (status == RELEX_OK)
        status = add_first_states(b);
    for (uint32_t id = 0; status == RELEX_OK && id < b->kernels.keys.count; id++)
        status = expand(b, RX_TAGGED_FIRST + id);
    return status == RELEX_OK ? rx_take_shortcuts(b->tagged, program, &b->kernels) : status;
}

relex_status rx_tagged_build(rx_tagged **tagged, const rx_program *program, size_t *budget)
{
    builder b = {.tagged = calloc(1, sizeof(rx_tagged)), .budget = *budget};
    uint32_t *scratch = malloc(rx_threads_scratch_words(program) * sizeof *scratch);
    relex_status status =
        b.tagged && scratch ? determinize(&b, program, scratch) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK &&
        !(b.tagged->visited = calloc(b.tagged->states.count, sizeof(atomic_bool))))
        status = RELEX_ERROR_MEMORY;
    *budget -= RX_MIN(*budget, b.stepper.work);
    *tagged = status == RELEX_OK ? b.tagged : NULL;
    if (status != RELEX_OK)
        rx_tagged_free(b.tagged);
    rx_interner_free(&b.kernels);
    free(b.moves.items);
    free(scratch);
    return status;
}
