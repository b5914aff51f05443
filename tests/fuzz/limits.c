#include "harness/variants.h"
#include "target.h"

relex_options *tight_limits(void)
{
    relex_options *options = options_with(RELEX_OPTION_MAX_NFA_STATES, 3000);
    relex_options_set(options, RELEX_OPTION_MAX_DFA_STATES, 500);
    relex_options_set(options, RELEX_OPTION_MAX_REGEX_BYTES, 4000);
    relex_options_set(options, RELEX_OPTION_LAZY_CACHE_BYTES, 20000);
    return options;
}
