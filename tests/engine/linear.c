#include "traps.h"

ParameterizedTestParameters(linear_time, in_one_buffer)
{
    return trap_numbers();
}

ParameterizedTest(const size_t *trap, linear_time, in_one_buffer, .timeout = GENEROUS_TIMEOUT)
{
    expect_linear(*trap, (feeding){.positions = true});
}

ParameterizedTestParameters(linear_time, a_byte_at_a_time)
{
    return trap_numbers();
}

ParameterizedTest(const size_t *trap, linear_time, a_byte_at_a_time, .timeout = GENEROUS_TIMEOUT)
{
    expect_linear(*trap, (feeding){.chunk = 1, .positions = true});
}
