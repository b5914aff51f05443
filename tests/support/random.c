#include "test_support.h"

/* SplitMix64. */
uint64_t test_random_next(test_random *random)
{
    random->state += 0x9E3779B97F4A7C15U;
    uint64_t mixed = random->state;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
    return mixed ^ (mixed >> 31);
}

size_t test_random_below(test_random *random, size_t bound)
{
    return bound == 0 ? 0 : (size_t)(test_random_next(random) % bound);
}

bool test_random_one_in(test_random *random, size_t odds)
{
    return test_random_below(random, odds) == 0;
}
