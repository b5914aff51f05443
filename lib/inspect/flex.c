/* What the checks need to know of flex, to tell whether it would warn too. */
#include "inspect/survey.h"

#include <string.h>

/* The first operator that may make a length vary, or `end`. */
static const char *find_choice(const char *at, const char *end)
{
    while (at < end && !strchr("|*+?{", *at))
        at++;
    return at;
}

/* flex judges by how a pattern is written: to it, a|b and a{2} vary in length. */
static bool head_and_tail_may_vary(rx_span pattern)
{
    const char *start = rx_span_text(pattern), *end = start + rx_span_size(pattern);
    const char *choice = find_choice(start, end);
    const char *slash = memchr(choice, '/', (size_t)(end - choice));
    return slash && find_choice(slash, end) < end;
}

bool rx_flex_may_keep_all_rules(const rx_grammar *grammar)
{
    static const char reject[] = "REJECT";
    const rx_spec *spec = &grammar->spec;
    for (uint32_t i = 0; i < spec->rule_count; i++)
        if (grammar->patterns[i].tail && head_and_tail_may_vary(spec->rules[i].pattern))
            return true;
    return rx_spec_switch(spec, "reject",
                          memmem(spec->source->text, spec->source->size, reject, strlen(reject)));
}

/* Uncompressed tables have 7 bits by default. The flags that ask for them also set `read`. */
bool rx_flex_may_be_7_bit(const rx_spec *spec)
{
    bool uncompressed = rx_spec_switch(spec, "full", false) ||
                        rx_spec_switch(spec, "fast", false) || rx_spec_switch(spec, "read", false);
    return !rx_spec_switch(spec, "8bit", !uncompressed);
}
