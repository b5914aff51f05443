/* Assertions that the engine's suites share. */
#ifndef ENGINE_CHECKS_H
#define ENGINE_CHECKS_H

#include "harness/transcript.h"
#include "harness/variants.h"

#include <criterion/criterion.h>

/* Seconds. It is there to end a test that hangs or goes quadratic, not to measure one. */
#define GENEROUS_TIMEOUT 240

#define ASSERT_OK(call) cr_assert_eq((call), RELEX_OK)

/* Fails the test if there is a difference, and frees it. */
void expect_none(char *difference, const char *subject, const char *witness);

/* Every way of feeding that is worth trying on an input long enough for lanes, or for threads. */
void expect_on_lanes(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                     scan_setup setup, const char *subject, const variant *way);
void expect_on_threads(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                       scan_setup setup, const char *subject, const variant *way);

enum { LANE_INPUT_BYTES = 70000, THREAD_INPUT_BYTES = 900000 };

/* A stream that holds the only reference to its scanner. */
relex_stream *open_stream(const variant *way, const char *spec, relex_options *options);

/* Takes all the tokens there are, which must read as `expected`: KIND"text" for each, with a space
 * between. Then `status` must follow. */
void expect_tokens(relex_stream *stream, const char *expected, relex_status status);

/* Feeds a chunk, and expects those tokens and then RELEX_NEED_INPUT. */
void expect_answer(relex_stream *stream, const char *chunk, const char *expected);

/* The lines of /proc/self/maps that hold the text. */
size_t count_mappings(const char *text);

#endif
