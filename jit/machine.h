/* The processor to compile for. */
#ifndef RX_JIT_MACHINE_H
#define RX_JIT_MACHINE_H

#include "ir.h"
#include "request.h"

#include <llvm-c/Error.h>
#include <llvm-c/TargetMachine.h>

typedef struct machine {
    LLVMTargetMachineRef target;
    vector_level level;
    bool has_neon;
} machine;

/* False, with a reason in the request, if there is no such machine or the host falls short. */
bool machine_open(machine *m, rx_request *request);
void machine_close(machine *m);

/* Gives an empty module the machine's triple and layout of data. */
void machine_prepare_module(const machine *m, LLVMModuleRef module);

/* Writes the processor and its features on each function, for other tools that read the IR. */
void machine_name_in_functions(const machine *m, LLVMModuleRef module);

const char *level_name(vector_level level);

/* Each puts the cause of a failure into the request, frees it, and returns false. */
bool fail_with_message(rx_request *request, const char *step, char *message);
bool fail_with_error(rx_request *request, const char *step, LLVMErrorRef error);

#endif
