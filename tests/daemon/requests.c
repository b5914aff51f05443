/* Requests that a server cannot carry out: spoilt ones, and those for targets that LLVM fails on.
 */
#include "native/server.h"
#include "scanner/scanner.h"
#include "stage.h"

#include <stdlib.h>
#include <sys/socket.h>

TestSuite(requests, .init = stage_open, .fini = stage_close, .timeout = GENEROUS_TIMEOUT);

static const char spec[] = "%x TEXT\n%%\n(?<key>[a-z]+)=(?<value>[0-9]+) return PAIR;\n"
                           "\\\" BEGIN(TEXT);\n<TEXT>[^\"]*\\\" BEGIN(INITIAL);\n";

/* For all the parts of a scanner. */
static rx_request_head *good_request(rx_task task)
{
    relex_scanner *scanner;
    REQUIRE(relex_compile(spec, strlen(spec), "spec", NULL, &scanner, NULL) == RELEX_OK);
    REQUIRE(rx_tier_build_tables(scanner->tier) == RELEX_OK);
    relex_fields *fields = relex_fields_new();
    relex_stream *stream;
    relex_message message;
    REQUIRE(relex_stream_new(scanner, &stream) == RELEX_OK);
    REQUIRE(relex_stream_parse_message(stream, fields, "size=12", 7, &message) == RELEX_OK);
    relex_stream_free(stream);
    relex_fields_free(fields);
    rx_tracer_hurry(&scanner->tier->tracer, scanner->plan);
    const rx_trace_set *traces = scanner->tier->tracer.set;
    REQUIRE(traces != NULL);
    unsigned parts = rx_parts_of(scanner->plan) | RX_PART_TRACES | RX_PART_CAPTURES;
    rx_request_head *request = rx_request_write(
        &(rx_order){task, NULL, scanner->plan, .parts = parts, .traces = &traces->list});
    REQUIRE(request && parts == RX_PART_WRITER - 1 && request->trace_count == 1 &&
            request->capture_rules == 1);
    relex_scanner_release(scanner);
    return request;
}

static rx_server start_server(void)
{
    rx_server server;
    REQUIRE(rx_server_start(&server, getenv("RELEX_JIT_DIR")) == 0);
    return server;
}

static void end_server(rx_server *server)
{
    rx_server_dismiss(server);
    AWAIT(rx_server_is_gone(server));
}

static rx_reply *await_reply(rx_server *server, const rx_request_head *request)
{
    rx_reply *reply = NULL;
    const char *flaw;
    rx_progress progress;
    while ((progress = rx_server_exchange(server, request, &reply, &flaw)) <= RX_MOVED)
        usleep(100);
    REQUIRE(progress == RX_REPLIED);
    return reply;
}

static bool says(const rx_reply *reply, const char *text)
{
    return memmem(rx_reply_payload(reply), rx_reply_payload_size(reply), text, strlen(text));
}

static void expect_failure(const rx_request_head *request, size_t size, const char *flaw)
{
    rx_server server = start_server();
    REQUIRE(send(server.socket, request, size, MSG_NOSIGNAL) == (ssize_t)size);
    shutdown(server.socket, SHUT_WR);
    rx_reply *reply = await_reply(&server, request);
    cr_expect(reply->kind == RX_FAILED && says(reply, flaw), "%zu bytes: %.*s", size,
              (int)rx_reply_payload_size(reply), rx_reply_payload(reply));
    free(reply);
    end_server(&server);
}

Test(requests, cut_or_garbled)
{
    rx_request_head *request = good_request(RX_TASK_COMPILE);
    size_t size = request->message.size;
    for (size_t place = 1; place < size; place += 1 + place / 2) {
        expect_failure(request, place, "is cut short");
        ((unsigned char *)request)[place] ^= 4;
        expect_failure(request, size, "is garbled");
        ((unsigned char *)request)[place] ^= 4;
    }
    expect_failure(request, size - 1, "is cut short");
    free(request);
}

/* The checksums are made good again, so only the server's own checks stand in the way. One server
 * must live through them all. */
Test(requests, with_numbers_out_of_range)
{
    static const uint32_t numbers[] = {0, 1, 2, 255, 257, 70000, INT32_MAX, UINT32_MAX};
    rx_request_head *request = good_request(RX_TASK_LIST_IR);
    size_t size = request->message.size;
    uint32_t *words = (uint32_t *)request;
    rx_server server = start_server();
    test_random random = {1};
    unsigned counts[RX_REPLY_KIND_COUNT] = {0};
    for (size_t i = offsetof(rx_request_head, trace_count) / 4; i < size / 4; i++) {
        uint32_t kept = words[i];
        if (kept == 0 && !test_random_one_in(&random, 12))
            continue;
        words[i] = TEST_PICK(&random, numbers);
        rx_message_seal(&request->message, size);
        rx_reply *reply = await_reply(&server, request);
        cr_assert_neq(reply->kind, RX_FAILED, "word %zu as %u: %.*s", i, words[i],
                      (int)rx_reply_payload_size(reply), rx_reply_payload(reply));
        counts[reply->kind]++;
        free(reply);
        words[i] = kept;
    }
    cr_expect(counts[RX_ANSWERED] > 0 && counts[RX_REFUSED] > 0);

    for (size_t cut = sizeof *request; cut < size; cut += 52) {
        rx_message_seal(&request->message, cut);
        rx_reply *reply = await_reply(&server, request);
        cr_expect(reply->kind == RX_REFUSED && says(reply, "does not hold together"));
        free(reply);
    }
    end_server(&server);
    free(request);
}

static bool count_bytes(void *total, const char *text, size_t size)
{
    (void)text;
    *(size_t *)total += size;
    return true;
}

/* Which of the others have a listing depends on the version of LLVM. */
Test(targets, that_llvm_fails_on, .timeout = GENEROUS_TIMEOUT)
{
    static const char *const targets[] = {"aarch64-linux-gnu", "bpfel", "ve-linux", "loongarch64"};
    const relex_bundled *json = relex_bundled_find("json");
    for (size_t i = 0; i < TEST_COUNT_OF(targets); i++) {
        relex_options *options = relex_options_new();
        relex_diagnostics *said = relex_diagnostics_new();
        relex_spec *parsed;
        size_t bytes = 0;
        REQUIRE(relex_options_set_text(options, RELEX_TEXT_TARGET, targets[i]) == RELEX_OK);
        REQUIRE(relex_spec_parse(json->text, json->size, "json", options, &parsed, NULL) ==
                RELEX_OK);
        relex_status status =
            relex_spec_show(parsed, RELEX_STAGE_ASM, RELEX_VIEW_TEXT, count_bytes, &bytes, said);
        if (status == RELEX_OK)
            REQUIRE(bytes > 0);
        else
            REQUIRE(i > 0 && status == RELEX_ERROR_BACKEND && relex_diagnostics_count(said) == 1);
        relex_spec_release(parsed);
        relex_diagnostics_free(said);
        relex_options_free(options);
    }
}
