/* The quick number writers, against printf. */
#include <criterion/criterion.h>
#include <inttypes.h>
#include <stdio.h>

#include "support/decimal.h"
#include "test_support.h"

static void check(rx_odometer *running, uint64_t value)
{
    char expected[RX_MAX_DECIMAL_DIGITS + 1];
    char plain[RX_MAX_DECIMAL_DIGITS + RX_TEXT_SLACK] = "";
    char remembered[RX_MAX_DECIMAL_DIGITS + RX_TEXT_SLACK] = "";
    (void)snprintf(expected, sizeof expected, "%" PRIu64, value);
    *rx_put_decimal(plain, value) = '\0';
    *rx_put_odometer(remembered, running, value) = '\0';
    if (strcmp(plain, expected) != 0 || strcmp(remembered, expected) != 0)
        cr_assert_fail("%s came out as %s and %s", expected, plain, remembered);
}

Test(decimals, agree_with_printf)
{
    rx_odometer running = {0};
    for (uint64_t value = 0; value < 30000; value++)
        check(&running, value);
    for (uint64_t power = 1; power <= UINT64_MAX / 10; power *= 10) {
        check(&running, 10 * power - 1);
        check(&running, 10 * power);
    }
    check(&running, UINT64_MAX);
    test_random random = {1};
    for (unsigned i = 0; i < 20000; i++)
        check(&running, test_random_next(&random) >> i % 64);
}
