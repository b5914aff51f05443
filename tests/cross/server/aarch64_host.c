/* Replaces LLVM's answers about the host, so that the JIT does just what it does on a Neoverse N1.
 */
#include <llvm-c/Core.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>

__attribute__((constructor)) static void add_target(void)
{
    LLVMInitializeAArch64TargetInfo();
    LLVMInitializeAArch64Target();
    LLVMInitializeAArch64TargetMC();
    LLVMInitializeAArch64AsmPrinter();
}

char *LLVMGetDefaultTargetTriple(void)
{
    return LLVMCreateMessage("aarch64-unknown-linux-gnu");
}

char *LLVMGetHostCPUName(void)
{
    return LLVMCreateMessage("neoverse-n1");
}

char *LLVMGetHostCPUFeatures(void)
{
    return LLVMCreateMessage("+neon,+fp-armv8,+crc,+lse");
}
