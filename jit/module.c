/* The provider: plan -> IR -> optimised IR -> object -> code in the process.
 * Each compile has a context and a target machine of its own, so nothing piles up between them. */
#include "emit.h"
#include "link.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <llvm/Config/llvm-config.h>
#include <stdio.h>
#include <string.h>

/* The emitters write the loops as they should run, so little is left but to make SSA and tidy.
 * Merging common expressions would only keep addresses alive across blocks. */
#define PASSES "function(mem2reg,simplifycfg)"

typedef struct unit {
    rx_request *request;
    rx_native *native;
    machine machine;
    ir g;
    uint64_t clock;
} unit;

static void lap(unit *u, relex_measure phase)
{
    rx_measure_lap(&u->native->measures, phase, &u->clock);
}

/* A caller built with clang's UBSan reads the eight bytes before any function that it calls, so no
 * kernel may open the page. */
static void emit_padding(ir *g)
{
    ir_function(g, "rx_padding", g->void_type, NULL, 0, NULL);
    ir_return(g, NULL);
}

static bool emit(unit *u)
{
    ir *g = &u->g;
    const rx_plan *plan = u->request->plan;
    char *triple = LLVMGetTargetMachineTriple(u->machine.target);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(u->machine.target);
    LLVMSetTarget(g->module, triple);
    LLVMSetModuleDataLayout(g->module, layout);
    LLVMDisposeMessage(triple);
    LLVMDisposeTargetData(layout);

    emit_padding(g);
    unsigned parts = u->request->parts;
    if (parts & RX_PART_DIRECT) {
        u->native->kernels.margin = emit_direct(g, plan, &u->request->direct);
        if (u->native->kernels.margin == 0)
            return fail_for_memory(u->request);
    }
    if (parts & RX_PART_LANES) {
        emit_mark(g, &plan->fused);
        emit_patch(g, &plan->fused);
        emit_extract(g, plan);
    }
    if (parts & RX_PART_CAPTURES)
        u->native->captures_are_full = !emit_captures(g, u->request);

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

static LLVMMemoryBufferRef generate(unit *u, LLVMCodeGenFileType type)
{
    LLVMMemoryBufferRef output = NULL;
    char *message;
    if (LLVMTargetMachineEmitToMemoryBuffer(u->machine.target, u->g.module, type, &message,
                                            &output)) {
        fail_with_message(u->request, "generate code", message);
        LLVMDisposeMemoryBuffer(output);
        return NULL;
    }
    lap(u, RELEX_MEASURE_CODEGEN_NS);
    return output;
}

static void close_unit(unit *u)
{
    ir_close(&u->g);
    machine_close(&u->machine);
}

/* Leaves optimised IR, unless it fails. */
static bool open_unit(unit *u, rx_request *request, rx_native *native, bool keep_names)
{
    *u = (unit){.request = request, .native = native, .clock = rx_clock_ns()};
    if (!machine_open(&u->machine, request))
        return false;
    ir_open(&u->g, u->machine.level);
    LLVMContextSetDiscardValueNames(u->g.context, !keep_names);
    if (emit(u) && optimize(u))
        return true;
    close_unit(u);
    return false;
}

static bool compile(rx_request *request, rx_native *native)
{
    unit u;
    if (!open_unit(&u, request, native, false))
        return false;
    LLVMMemoryBufferRef object = generate(&u, LLVMObjectFile);
    close_unit(&u);
    bool linked = object && link_object(request, object, native);
    lap(&u, RELEX_MEASURE_LINK_NS);
    return linked;
}

static bool list(rx_request *request, relex_stage stage, relex_write_fn *write, void *context)
{
    unit u;
    rx_native unused = {0};
    if (!open_unit(&u, request, &unused, true))
        return false;
    bool listed = true;
    if (stage == RELEX_STAGE_IR) {
        char *text = LLVMPrintModuleToString(u.g.module);
        write(context, text, strlen(text));
        LLVMDisposeMessage(text);
    } else {
        LLVMMemoryBufferRef text = generate(&u, LLVMAssemblyFile);
        listed = text && write(context, LLVMGetBufferStart(text), LLVMGetBufferSize(text));
        LLVMDisposeMemoryBuffer(text);
    }
    close_unit(&u);
    return listed;
}

static bool describe(rx_request *request, char *text, size_t capacity)
{
    machine m;
    if (!machine_open(&m, request))
        return false;
    char *cpu = LLVMGetTargetMachineCPU(m.target);
    snprintf(text, capacity, "LLVM " LLVM_VERSION_STRING ", %s, %s", cpu, level_name(m.level));
    LLVMDisposeMessage(cpu);
    machine_close(&m);
    return true;
}

RELEX_API const rx_provider relex_jit_provider = {RX_PROVIDER_VERSION, describe, compile, list,
                                                  unlink_code};
