#include "machine.h"

#include "startup.h"

#include <string.h>

static const struct {
    const char *option, *name, *x86_cpu;
    const char *needs[9];
} levels[] = {
    [LEVEL_BASELINE] = {"baseline", "baseline vectors", "x86-64", {NULL}},
    [LEVEL_AVX2] = {"avx2",
                    "AVX2",
                    "x86-64-v3",
                    {"+avx2", "+bmi", "+bmi2", "+f16c", "+fma", "+lzcnt", "+movbe", "+popcnt"}},
    [LEVEL_AVX512] = {"avx512",
                      "AVX-512",
                      "icelake-server",
                      {"+avx512f", "+avx512bw", "+avx512vl", "+avx512vbmi", "+avx512vbmi2"}},
};

const char *level_name(vector_level level)
{
    return levels[level].name;
}

bool fail_with_message(rx_request *request, const char *step, char *message)
{
    fail_because(request, "LLVM could not %s: %.*s", step, (int)strcspn(message, "\n"), message);
    LLVMDisposeMessage(message);
    return false;
}

bool fail_with_error(rx_request *request, const char *step, LLVMErrorRef error)
{
    char *message = LLVMGetErrorMessage(error);
    fail_with_message(request, step, LLVMCreateMessage(message));
    LLVMDisposeErrorMessage(message);
    return false;
}

static bool has_feature(const char *features, const char *feature)
{
    size_t size = strlen(feature);
    for (const char *at = strstr(features, feature); at; at = strstr(at + 1, feature))
        if (at[size] == ',' || at[size] == '\0')
            return true;
    return false;
}

/* By features and not by name, since virtual machines mask them. */
static vector_level level_of(const char *features)
{
    for (unsigned level = LEVEL_AVX2; level <= LEVEL_AVX512; level++)
        for (const char *const *need = levels[level].needs; *need; need++)
            if (!has_feature(features, *need))
                return (vector_level)(level - 1);
    return LEVEL_AVX512;
}

static bool choose_level(rx_request *request, vector_level most, vector_level *chosen)
{
    for (unsigned level = 0; level <= LEVEL_AVX512; level++) {
        if (strcmp(request->cpu, levels[level].option) != 0)
            continue;
        *chosen = (vector_level)level;
        return level <= most || fail_because(request, "the processor lacks %s", levels[level].name);
    }
    return fail_because(request, "there is no CPU level '%s'; use host, avx512, avx2 or baseline",
                        request->cpu);
}

static bool create(machine *m, rx_request *request, const char *triple, const char *cpu,
                   const char *features)
{
    LLVMTargetRef target;
    char *message;
    if (LLVMGetTargetFromTriple(triple, &target, &message))
        return fail_with_message(request, "find the target", message);
    m->target = LLVMCreateTargetMachine(target, triple, cpu, features, LLVMCodeGenLevelDefault,
                                        LLVMRelocPIC, LLVMCodeModelSmall);
    /* The kernels read the library's structures, and take vectors of conditions as masks. */
    LLVMTargetDataRef layout = m->target ? LLVMCreateTargetDataLayout(m->target) : NULL;
    bool suits = layout && LLVMByteOrder(layout) == LLVMLittleEndian &&
                 LLVMPointerSize(layout) == sizeof(void *);
    if (layout)
        LLVMDisposeTargetData(layout);
    if (!suits) {
        fail_because(request,
                     "the target must be little-endian, with pointers as wide as the host's");
        machine_close(m);
    }
    return suits;
}

bool machine_open(machine *m, rx_request *request)
{
    start_llvm(request->target != NULL);
    char *triple =
        request->target ? LLVMNormalizeTargetTriple(request->target) : LLVMGetDefaultTargetTriple();
    char *host_cpu = LLVMGetHostCPUName();
    char *host_features = LLVMGetHostCPUFeatures();
    bool x86 = strncmp(triple, "x86_64", strlen("x86_64")) == 0;
    vector_level most = LEVEL_BASELINE;
    if (x86)
        most = request->target ? LEVEL_AVX512 : level_of(host_features);

    *m = (machine){.level = request->target ? LEVEL_BASELINE : most,
                   .has_neon = strncmp(triple, "aarch64", strlen("aarch64")) == 0};
    bool named = request->cpu[0] != '\0' && strcmp(request->cpu, "host") != 0;
    bool ok = !named || choose_level(request, most, &m->level);
    if (ok && !request->target && (!named || m->level == LEVEL_AVX512))
        ok = create(m, request, triple, host_cpu, host_features);
    else if (ok)
        ok = create(m, request, triple, x86 ? levels[m->level].x86_cpu : "", "");
    LLVMDisposeMessage(triple);
    LLVMDisposeMessage(host_cpu);
    LLVMDisposeMessage(host_features);
    return ok;
}

void machine_close(machine *m)
{
    LLVMDisposeTargetMachine(m->target);
}

void machine_prepare_module(const machine *m, LLVMModuleRef module)
{
    char *triple = LLVMGetTargetMachineTriple(m->target);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(m->target);
    LLVMSetTarget(module, triple);
    LLVMSetModuleDataLayout(module, layout);
    LLVMDisposeMessage(triple);
    LLVMDisposeTargetData(layout);
}

void machine_name_in_functions(const machine *m, LLVMModuleRef module)
{
    char *cpu = LLVMGetTargetMachineCPU(m->target);
    char *features = LLVMGetTargetMachineFeatureString(m->target);
    for (value each = LLVMGetFirstFunction(module); each; each = LLVMGetNextFunction(each)) {
        if (!LLVMIsDeclaration(each) && cpu[0] != '\0')
            LLVMAddTargetDependentFunctionAttr(each, "target-cpu", cpu);
        if (!LLVMIsDeclaration(each) && features[0] != '\0')
            LLVMAddTargetDependentFunctionAttr(each, "target-features", features);
    }
    LLVMDisposeMessage(cpu);
    LLVMDisposeMessage(features);
}
