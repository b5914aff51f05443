/* Runs each scenario of host/ with the static library and with the shared one. */
#include "stage.h"

#include <stdlib.h>

TestSuite(daemon, .init = stage_open, .fini = stage_close, .timeout = GENEROUS_TIMEOUT);

static void expect_success(const char *program, const char *first, const char *second)
{
    test_outcome outcome = test_run(NULL, TEST_ARGV(program, first, second), NULL, 0);
    cr_expect(outcome.status == 0 && outcome.err.size == 0, "%s %s %s: status %d\n%s", program,
              first, second, outcome.status, outcome.err.data);
    test_outcome_free(&outcome);
    AWAIT(find_servers().count == 0);
}

static void play(const char *scenario, const char *argument)
{
    expect_success(STATIC_HOST, scenario, argument);
    expect_success(SHARED_HOST, scenario, argument);
}

/* The two libraries take turns. */
static void play_each(const char *scenario, const char *const *arguments)
{
    for (size_t i = 0; arguments[i]; i++)
        expect_success(i % 2 ? SHARED_HOST : STATIC_HOST, scenario, arguments[i]);
}

/* The mocks take their orders from the one text that a request carries from the environment. */
static void expect_fallback(const char *order, const char *part_of_reason)
{
    setenv("RELEX_CPU", order, 1);
    play("fall_back", part_of_reason);
}

static void break_module(void)
{
    stage_replace("relex-llvm-static.so", BROKEN_MODULE);
}

Test(daemon, exit_from_another_thread)
{
    play_each("exit_from_another_thread",
              TEST_ARGV("0", "200", "500", "1000", "2000", "5000", "15000", "40000", "80000"));
}

Test(daemon, a_compile_ends_with_its_scanner_or_its_host)
{
    break_module();
    play("release_during_compile", "");
    play("die_during_compile", "by returning");
    play("die_during_compile", "abruptly");
}

Test(daemon, a_forked_child_has_servers_of_its_own)
{
    play("fork_during_compile", "");
    play("daemonise", "");
}

Test(daemon, a_forked_child_inherits_no_lock)
{
    play("fork_while_learning", "");
    play("fork_while_building", "");
}

Test(daemon, little_address_space)
{
    play_each("low_memory", TEST_ARGV("4000", "30000", "52000", "58000", "66000", "200000"));
}

Test(daemon, a_cancelled_thread_does_not_keep_a_compile)
{
    play("cancel_a_waiter", "");
}

Test(daemon, servers_are_killed_under_load)
{
    play_each("kill_at_random", TEST_ARGV("1", "2"));
}

Test(daemon, a_later_compile_tries_again)
{
    play("try_again", "");
}

Test(daemon, an_upgrade_removes_the_program)
{
    expect_success(STATIC_HOST, "outlive_own_file", "original");
}

Test(daemon, a_server_or_a_module_that_is_none)
{
    stage_replace("relex-llvm-static.so", NULL);
    stage_replace("relex-llvm.so", NULL);
    expect_fallback("", "module did not load");
    stage_replace("relex-server", "/bin/true");
    expect_fallback("", "ended as it started");
    stage_replace("relex-server", "/etc/passwd");
    expect_fallback("", "did not start: Permission denied");
}

Test(daemon, llvm_gives_up)
{
    break_module();
    expect_fallback("crash", "crashed");
    expect_fallback("vanish", "ended before it had answered");
    expect_fallback("starve", "ran out of memory");
    expect_fallback("exit", "LLVM gave up: error: no  [2Jway");
}

Test(daemon, a_compile_takes_too_long)
{
    play("time_out", "held");
    break_module();
    play("time_out", "");
}

Test(daemon, replies_are_cut_garbled_or_wrong)
{
    stage_replace("relex-server", LYING_SERVER);
    for (unsigned place = 0; place < 1300; place += place < 40 ? 9 : 199) {
        char *cut = test_format("cut:%u", place);
        char *flip = test_format("flip:%u", place);
        expect_fallback(cut, "ended before it had answered");
        expect_fallback(flip, "is garbled");
        free(cut);
        free(flip);
    }
    expect_fallback("short", "is too short");
    expect_fallback("kind", "is garbled");
    expect_fallback("stale", "answers another request");
    expect_fallback("outside", "not the one that was asked for");
    expect_fallback("lacking", "not the one that was asked for");
    expect_fallback("steps", "not the one that was asked for");
    expect_fallback("rules", "not the one that was asked for");
}

Test(daemon, compiles_do_not_wait_for_one_another)
{
    play("pass_a_long_compile", "");
    play("compile_a_burst", "");
}

Test(daemon, versions_inherit_demand)
{
    play("swap_versions", "");
}

Test(daemon, the_host_sees_no_child)
{
    play("look_for_children", "plain");
    play("look_for_children", "reaper");
    play("look_for_children", "ignorer");
}

Test(daemon, descriptors_stay_apart)
{
    play("keep_descriptors", "plain");
    play("keep_descriptors", "reaper");
    play("close_descriptors", "");
}

Test(daemon, seccomp_filters)
{
    play("own_filter", "deadly");
    play("own_filter", "mild");
    play("own_filter", "late");
    play("container_filter", "outside");
}

Test(daemon, code_beside_very_large_mappings)
{
    play("map_much", "");
}

Test(daemon, workers_block_signals)
{
    play("signal_workers", "");
}

Test(daemon, inherited_filter_of_a_host_that_links_through_two_libraries)
{
    expect_success(DISTANT_HOST, "outside", "");
}

Test(daemon, plugins)
{
    expect_success(PLUGIN_HOST, "plain", STATIC_PLUGIN);
    expect_success(PLUGIN_HOST, "reaper", STATIC_PLUGIN);
    expect_success(PLUGIN_HOST, "plain", SHARED_PLUGIN);
    expect_success(PLUGIN_HOST, "sandboxed", STATIC_PLUGIN);
    expect_success(PLUGIN_HOST, "sandboxed", SHARED_PLUGIN);
}
