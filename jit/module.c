/* The JIT as a function: request -> IR -> optimised IR -> object -> image.
 * Each request has a context and a target machine of its own, so nothing piles up between them. */
#include "emit.h"
#include "link.h"
#include "machine.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <llvm/Config/llvm-config.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The emitters write the loops as they should run, so little is left but to make SSA and tidy.
 * Merging common expressions would only keep addresses alive across blocks. */
#define PASSES "function(mem2reg,simplifycfg)"

typedef struct unit {
    rx_request *request;
    machine machine;
    ir g;
    uint32_t margin;
    rx_compiled_rules captures;
    rx_measures measures;
    uint64_t clock;
} unit;

static void lap(unit *u, relex_measure phase)
{
    uint64_t now = rx_cpu_clock_ns();
    u->measures.value[phase] += now - u->clock;
    u->clock = now;
}

/* Without a handler LLVM prints its diagnostics, and exits after an error. */
static void note_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *request)
{
    if (LLVMGetDiagInfoSeverity(diagnostic) == LLVMDSError)
        fail_with_message(request, "generate code", LLVMGetDiagInfoDescription(diagnostic));
}

static bool emit(unit *u)
{
    ir *g = &u->g;
    const rx_plan *plan = u->request->plan;
    unsigned parts = u->request->parts;
    machine_prepare_module(&u->machine, g->module);
    if (parts & RX_PART_DIRECT) {
        u->margin = emit_direct(g, plan, &u->request->direct);
        if (u->margin == 0)
            return fail_for_memory(u->request);
    }
    if (parts & RX_PART_LANES) {
        emit_mark(g, &plan->fused);
        emit_patch(g, &plan->fused);
        emit_extract(g, &plan->fused);
    }
    if (parts & RX_PART_TRACES)
        emit_traces(g, u->request->traces, u->request->trace_count);
    if (parts & RX_PART_CAPTURES)
        emit_captures(g, u->request, &u->captures);
    if (parts & RX_PART_WRITER)
        emit_writer(g, u->request->forms, u->request->form_count);

    char *message = NULL;
    if (LLVMVerifyModule(g->module, LLVMReturnStatusAction, &message))
        return fail_with_message(u->request, "verify the IR", message);
    LLVMDisposeMessage(message);
    lap(u, RELEX_MEASURE_EMIT_IR_NS);
    return true;
}

static bool optimize(unit *u)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(u->g.module, PASSES, u->machine.target, options);
    LLVMDisposePassBuilderOptions(options);
    lap(u, RELEX_MEASURE_OPTIMIZE_NS);
    return !error || fail_with_error(u->request, "optimise the IR", error);
}

static rx_reply *reply_with(rx_request *request, const char *text, size_t size)
{
    rx_reply *reply = rx_reply_new(RX_ANSWERED, text, size);
    if (!reply)
        fail_for_memory(request);
    return reply;
}

static rx_reply *list_ir(unit *u)
{
    machine_name_in_functions(&u->machine, u->g.module);
    char *text = LLVMPrintModuleToString(u->g.module);
    rx_reply *reply = reply_with(u->request, text, strlen(text));
    LLVMDisposeMessage(text);
    return reply;
}

static rx_reply *make_image(unit *u, const char *object)
{
    rx_reply *reply = link_object(u->request, object);
    lap(u, RELEX_MEASURE_LINK_NS);
    if (reply) {
        reply->image.margin = u->margin;
        reply->image.captures = u->captures;
        reply->measures = u->measures;
    }
    return reply;
}

static rx_reply *generate(unit *u)
{
    bool lists = u->request->task == RX_TASK_LIST_ASM;
    LLVMMemoryBufferRef output = NULL;
    char *message;
    if (LLVMTargetMachineEmitToMemoryBuffer(u->machine.target, u->g.module,
                                            lists ? LLVMAssemblyFile : LLVMObjectFile, &message,
                                            &output))
        fail_with_message(u->request, "generate code", message);
    lap(u, RELEX_MEASURE_CODEGEN_NS);
    rx_reply *reply = NULL;
    if (u->request->reason[0] == '\0')
        reply = lists
                    ? reply_with(u->request, LLVMGetBufferStart(output), LLVMGetBufferSize(output))
                    : make_image(u, LLVMGetBufferStart(output));
    LLVMDisposeMemoryBuffer(output);
    return reply;
}

static rx_reply *translate(unit *u)
{
    rx_task task = u->request->task;
    ir_open(&u->g, u->machine.level, u->machine.has_neon);
    LLVMContextSetDiscardValueNames(u->g.context, task == RX_TASK_COMPILE);
    LLVMContextSetDiagnosticHandler(u->g.context, note_diagnostic, u->request);
    rx_reply *reply = NULL;
    if (emit(u) && optimize(u))
        reply = task == RX_TASK_LIST_IR ? list_ir(u) : generate(u);
    ir_close(&u->g);
    return reply;
}

static rx_reply *describe(const unit *u)
{
    char text[RX_REASON_SIZE];
    char *cpu = LLVMGetTargetMachineCPU(u->machine.target);
    snprintf(text, sizeof text, "LLVM " LLVM_VERSION_STRING ", %s, %s", cpu,
             level_name(u->machine.level));
    LLVMDisposeMessage(cpu);
    return reply_with(u->request, text, strlen(text));
}

/* Returns NULL, with a reason in the request, if it fails. */
static rx_reply *carry_out(rx_request *request)
{
    /* In a host, several threads and several copies of the library may share this module. */
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&one_at_a_time);
    unit u = {.request = request, .clock = rx_cpu_clock_ns()};
    rx_reply *reply = NULL;
    if (machine_open(&u.machine, request)) {
        reply = request->task == RX_TASK_DESCRIBE ? describe(&u) : translate(&u);
        machine_close(&u.machine);
    }
    pthread_mutex_unlock(&one_at_a_time);
    return reply;
}

static rx_reply *answer(const rx_request_head *message)
{
    rx_arena arena = {0};
    rx_request request;
    rx_reply *reply = request_read(&request, message, &arena) ? carry_out(&request) : NULL;
    rx_arena_free(&arena);
    if (reply)
        reply->image.captures.is_full |= message->leaves_rules_out;
    else if (!request.lacked_memory)
        reply = rx_reply_new(RX_REFUSED, request.reason, strlen(request.reason));
    return reply;
}

RELEX_API const rx_provider relex_jit = {RX_PROVIDER_VERSION, answer};
