#include "suite.h"
#include "traps.h"

#include <criterion/parameterized.h>

static struct criterion_test_params trap_numbers(void)
{
    static size_t numbers[TRAP_COUNT];
    for (size_t i = 0; i < TRAP_COUNT; i++)
        numbers[i] = i;
    return cr_make_param_array(size_t, numbers, TRAP_COUNT);
}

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
