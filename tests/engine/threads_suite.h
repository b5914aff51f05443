/* The tests that run under ThreadSanitizer. They do without Criterion, whose runner maps memory at
 * random addresses, where the sanitizer does not allow it. */
#ifndef ENGINE_THREADS_SUITE_H
#define ENGINE_THREADS_SUITE_H

void drain_runs_the_cases(void);
void drain_takes_linear_time(void);
void drain_runs_random_specs(void);
void drain_mends_tokens_that_span_pieces(void);
void drain_mends_guesses_that_come_right(void);
void pull_loses_nothing_to_short_reads(void);
void drain_uses_at_most_64_threads(void);
void pull_takes_large_pieces_of_a_long_input(void);
void drain_commits_each_batch_after_its_work_and_stops_when_told(void);
void every_byte_is_in_one_token_of_one_version(void);
void auto_moves_to_native_code_in_mid_stream(void);
void auto_moves_to_native_code_under_many_threads(void);
void auto_compiles_each_part_when_it_is_used(void);
void auto_compiles_lanes_when_lines_do_not_suit(void);
void a_dfa_that_is_too_large_runs_on_its_hot_states(void);
void threads_share_the_states_of_patterns(void);

#endif
