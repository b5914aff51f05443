/* Assertions that the engine's suites share. */
#ifndef ENGINE_CHECKS_H
#define ENGINE_CHECKS_H

#include "harness/transcript.h"
#include "harness/variants.h"

/* Fails the test, in the way of whatever runs it, and frees the message. */
void report_failure(char *message);

/* After a failed CHECK the test may go on; after a failed REQUIRE it cannot. */
#define CHECK(condition, ...) ((condition) ? (void)0 : report_failure(test_format(__VA_ARGS__)))
#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : test_die("%s:%d: %s", __FILE__, __LINE__, #condition))
#define ASSERT_OK(call) REQUIRE((call) == RELEX_OK)

/* Fails the test if there is a difference, and frees it. */
void expect_none(char *difference, const char *subject, const char *witness);

/* Every way of feeding that is worth trying on an input long enough for lanes, or for threads. */
void expect_on_lanes(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                     scan_setup setup, const char *subject, const variant *way);
void expect_on_threads(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                       scan_setup setup, const char *subject, const variant *way);

/* On lanes, for each variant of the host. */
void expect_tokens_of_flex(const char *spec, test_bytes input);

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
