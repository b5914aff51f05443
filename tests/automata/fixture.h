/* What the tests of the automata share. Whatever cannot be made fails the test. */
#ifndef TESTS_AUTOMATA_FIXTURE_H
#define TESTS_AUTOMATA_FIXTURE_H

#include "automata/lazy.h"
#include "automata/stages.h"
#include "parsed.h"
#include "test_support.h"

#include <criterion/criterion.h>

/* As cr_assert, which is too slow for an inner loop since it reports each success. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            cr_assert_fail(__VA_ARGS__);                                                           \
    } while (0)

typedef struct setting {
    relex_option option;
    int64_t value;
} setting;

/* A list of settings ends with one of all zeros, which is the default back end. */
#define WITH(...) ((const setting[]){__VA_ARGS__, {0}})

/* Each construction with each minimiser. */
enum { PIPELINE_COUNT = 4 };
extern const setting pipelines[PIPELINE_COUNT][3];

/* Text that holds "%%\n" is a spec, and any other a lone pattern. `settings` may be NULL. */
relex_spec *parse(const char *text, const setting *settings);

rx_dfa dfa_of(const char *text, const setting *settings, rx_acceptance acceptance);
uint32_t dfa_run(const rx_dfa *dfa, uint32_t entry, const char *text);

/* Equal cell for cell, which under the canonical numbering is the same as isomorphic. */
bool dfa_equal(const rx_dfa *one, const rx_dfa *other);

/* A stage of the pipeline, or the status and the messages if that fails. The caller frees it. */
char *show(const char *text, const setting *settings, relex_stage stage, relex_view view);

/* The value on the line "states: N". */
unsigned long count_states(const char *text, const setting *settings, relex_stage stage);

/* Lines of "LINE: SEVERITY: message". The caller frees them; the list is freed here. */
char *take_messages(relex_diagnostics *diagnostics);

#endif
