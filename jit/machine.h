/* The processor to compile for. */
#ifndef RX_JIT_MACHINE_H
#define RX_JIT_MACHINE_H

#include "ir.h"
#include "plan/provider.h"

#include <llvm-c/Error.h>
#include <llvm-c/TargetMachine.h>

typedef struct machine {
    LLVMTargetMachineRef target;
    vector_level level;
} machine;

/* False, with a reason in the request, if there is no such machine or the host falls short. */
bool machine_open(machine *m, rx_request *request);
void machine_close(machine *m);

const char *level_name(vector_level level);

/* Each puts the cause of a failure into the request, frees it, and returns false. */
bool fail_with_message(rx_request *request, const char *step, char *message);
bool fail_with_error(rx_request *request, const char *step, LLVMErrorRef error);

bool fail_for_memory(rx_request *request);

#endif
