#include "startup.h"

#include "support/array.h"

#include <llvm-c/Support.h>
#include <llvm-c/Target.h>

#if RX_PRIVATE_LLVM

/* These passes take a third of the code generator's time, and gain the kernels nothing. LLVM's
 * switches hold for all its users, so only a private copy is told. It skips any that it lacks. */
static const char *const switches[] = {"relex",
                                       "-disable-lsr",
                                       "-disable-cgp",
                                       "-disable-constant-hoisting",
                                       "-disable-early-taildup",
                                       "-disable-machine-cse",
                                       "-disable-machine-sink",
                                       "-enable-misched=false",
                                       "-disable-post-ra",
                                       "-disable-postra-machine-licm",
                                       "-disable-postra-machine-sink",
                                       "-disable-x86-domain-reassignment",
                                       "-x86-machine-combiner=false"};

void start_llvm(bool all_targets)
{
    static bool started; /* the module lets in one thread at a time */
    (void)all_targets;   /* the host's is all that was linked */
    if (started)
        return;
    started = true;
    LLVMParseCommandLineOptions(RX_COUNT_OF(switches), switches, NULL);
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
}

#else

void start_llvm(bool all_targets)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    if (all_targets) {
        LLVMInitializeAllTargetInfos();
        LLVMInitializeAllTargets();
        LLVMInitializeAllTargetMCs();
        LLVMInitializeAllAsmPrinters();
    }
}

#endif
