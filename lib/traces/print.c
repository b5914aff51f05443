#include "traces/print.h"

#include "automata/spelling.h"

static void print_bytes(rx_text *out, const rx_byteset *bytes)
{
    rx_spelling spelling = {0};
    rx_spell_bytes(&spelling, bytes);
    rx_text_append_string(out, spelling.text);
}

static void print_quoted(rx_text *out, const uint8_t *bytes, size_t size)
{
    rx_text_append_string(out, "\"");
    for (size_t i = 0; i < size; i++) {
        rx_spelling spelling;
        rx_spell_quoted_byte(&spelling, bytes[i]);
        rx_text_append_string(out, spelling.text);
    }
    rx_text_append_string(out, "\"");
}

/* As a lex pattern, with `?` for a byte that only its walk checks. */
static void print_box(rx_text *out, const rx_trace_step *step)
{
    for (uint32_t place = 0, end; place < step->longest; place = end) {
        for (end = place; end < step->longest && step->least[end] == step->most[end];)
            end++;
        if (end > place) {
            print_quoted(out, step->least + place, end - place);
            continue;
        }
        rx_byteset range = {{0}};
        rx_byteset_add_range(&range, step->least[place], step->most[place]);
        if (step->walked >> end++ & 1)
            rx_text_append_string(out, "?");
        else
            print_bytes(out, &range);
    }
}

static void print_run(rx_text *out, const rx_trace_step *step)
{
    rx_spelling repeat = {0};
    rx_spell_repeat(&repeat, step->shortest, step->longest);
    print_bytes(out, &step->bytes);
    rx_text_append_string(out, repeat.text);
    if (step->placeholder) {
        rx_text_append_string(out, ", or ");
        print_quoted(out, &step->placeholder, 1);
        rx_text_append_string(out, " for no field");
    }
    if (step->type == RX_STEP_SEEK) {
        rx_text_append_string(out, ", up to ");
        print_quoted(out, step->pair, step->gap == 1 ? 2 : 1);
        rx_text_printf(out, "%.*s", step->gap - 1, "???");
        if (step->gap > 1)
            print_quoted(out, &step->pair[1], 1);
    }
}

static void print_step(rx_text *out, const rx_trace_step *step)
{
    static const char *const names[] = {[RX_STEP_BOX] = "box",
                                        [RX_STEP_RUN] = "run",
                                        [RX_STEP_SEEK] = "seek",
                                        [RX_STEP_REST] = "rest"};
    rx_text_printf(out, "  %-5s ", names[step->type]);
    if (step->type == RX_STEP_BOX)
        print_box(out, step);
    else if (step->type == RX_STEP_REST)
        rx_text_append_string(out, "unread");
    else
        print_run(out, step);
    if (step->back > 0)
        rx_text_printf(out, ", then back by %u", step->back);
    if (step->walked)
        rx_text_printf(out, ", with a walk of %d", __builtin_popcountll(step->walked));
    rx_text_append_string(out, "\n");
}

/* Prints where a step has captures start and end, in the order of the text. */
static void print_tags(rx_text *out, const rx_trace *trace, uint32_t index,
                       const rx_capture *captures)
{
    for (uint32_t offset = 0; offset < RX_BOX_BYTES; offset++) {
        for (uint32_t tag = 0; tag < trace->tag_count; tag++) {
            rx_trace_tag place = trace->tags[tag];
            if (place.step != index || place.offset != offset || place.presence == RX_TAG_UNSET)
                continue;
            const char *name = captures[tag / 2].name;
            rx_text_append_string(out, "          ");
            rx_text_append_visible(out, name, strlen(name));
            rx_text_append_string(out, tag % 2 == 0 ? " starts" : " ends");
            rx_text_printf(out, offset > 0 ? " at offset %u of the next step\n" : "\n", offset);
        }
    }
}

void rx_traces_print(rx_text *out, const rx_trace_list *list, const rx_plan *plan,
                     size_t token_count)
{
    if (list->count == 0)
        rx_text_printf(out, "no trace holds on the %zu sampled records with captures\n",
                       token_count);
    for (uint32_t i = 0; i < list->count; i++) {
        const rx_trace *trace = list->traces[i];
        rx_text_printf(out, "%strace %u: rule %u, %u of %zu sampled records; it %s\n",
                       i > 0 ? "\n" : "", trace->number, trace->rule, list->tokens_taken[i],
                       token_count,
                       trace->claims & RX_CLAIMS_OF_RULE ? "also settles the rule"
                                                         : "runs once the rule is known");
        for (uint32_t index = 0; index <= trace->step_count; index++) {
            print_tags(out, trace, index, plan->grammar->patterns[trace->rule - 1].captures);
            if (index < trace->step_count)
                print_step(out, &trace->steps[index]);
        }
    }
}
