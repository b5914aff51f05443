/* Finds the next place worth a closer look, testing many places at a time. */
#ifndef RX_LOGS_REDACT_SIEVE_H
#define RX_LOGS_REDACT_SIEVE_H

/* Returns the first such place from `at` on, or `end`. */
typedef const char *sieve_fn(const char *at, const char *end);

typedef struct sieves {
    sieve_fn *quad_separator, *mac_separator, *uuid_dash, *ipv6_colon;
    sieve_fn *odd_control, *escape_opening;
} sieves;

/* The fastest that this processor runs. It reads the environment, so keep the answer. */
const sieves *rx_choose_sieves(void);

extern const sieves rx_sieves_baseline, rx_sieves_avx2, rx_sieves_avx512;

#endif
