#include "link.h"

#include "emit.h"
#include "pairs.h"

#include <fcntl.h>
#include <inttypes.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Object.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *name;
    size_t offset;
} symbols[] = {
    {DIRECT_SYMBOL, offsetof(rx_kernels, direct)},
    {MARK_SYMBOL, offsetof(rx_kernels, mark)},
    {PATCH_SYMBOL, offsetof(rx_kernels, patch)},
    {EXTRACT_SYMBOL, offsetof(rx_kernels, extract)},
    {CAPTURES_SYMBOL, offsetof(rx_kernels, captures)},
};

enum { SYMBOL_COUNT = RX_COUNT_OF(symbols) };

/* What stands behind rx_native's `code`. */
typedef struct linked {
    LLVMOrcLLJITRef jit;
    pair_table pairs;
} linked;

typedef struct contents {
    uint64_t sizes[SYMBOL_COUNT]; /* 0 for the functions that are not there */
    bool has_pairs;
} contents;

static bool measure(rx_request *request, LLVMMemoryBufferRef object, contents *found)
{
    char *message;
    LLVMBinaryRef binary = LLVMCreateBinary(object, NULL, &message);
    if (!binary)
        return fail_with_message(request, "read its own object", message);
    LLVMSymbolIteratorRef each = LLVMObjectFileCopySymbolIterator(binary);
    for (; !LLVMObjectFileIsSymbolIteratorAtEnd(binary, each); LLVMMoveToNextSymbol(each)) {
        const char *name = LLVMGetSymbolName(each);
        found->has_pairs |= strcmp(name, PAIRS_SYMBOL) == 0;
        for (size_t i = 0; i < SYMBOL_COUNT; i++)
            if (strcmp(name, symbols[i].name) == 0)
                found->sizes[i] = LLVMGetSymbolSize(each);
    }
    LLVMDisposeSymbolIterator(each);
    LLVMDisposeBinary(binary);
    return true;
}

/* perf fixes the path. Since anyone can write in /tmp, the file must be a plain one of our own. */
static void name_for_perf(const rx_request *request, const char *name, uint64_t address,
                          uint64_t size)
{
    char path[64];
    snprintf(path, sizeof path, "/tmp/perf-%ld.map", (long)getpid());
    int file =
        open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0644);
    if (file < 0)
        return;
    const char *spec = request->plan->grammar->spec.source->name;
    struct stat facts;
    if (fstat(file, &facts) == 0 && S_ISREG(facts.st_mode) && facts.st_uid == geteuid())
        dprintf(file, "%" PRIx64 " %" PRIx64 " %s [%.*s]\n", address, size, name,
                (int)strcspn(spec, "\n\r\033"), spec);
    close(file);
}

/* The look-up that follows fails too, and that is the error that we report. */
static void stay_silent(void *context, LLVMErrorRef error)
{
    (void)context;
    LLVMConsumeError(error);
}

static bool find(rx_request *request, const linked *code, const char *name, void **found)
{
    LLVMOrcExecutorAddress address;
    LLVMErrorRef error = LLVMOrcLLJITLookup(code->jit, &address, name);
    if (error)
        fail_with_error(request, "link the code", error);
    else
        memcpy((void *)found, &address, sizeof *found);
    return !error;
}

static bool attach_pairs(rx_request *request, rx_native *native)
{
    linked *code = native->code;
    void *pointer = NULL;
    if (!find(request, code, PAIRS_SYMBOL, &pointer))
        return false;
    if (!pair_table_build(&code->pairs, &request->plan->fused))
        return fail_for_memory(request);
    *(uint32_t **)pointer = code->pairs.entries;
    native->measures.value[RELEX_MEASURE_TABLE_BYTES] +=
        pair_layout_of(&request->plan->fused).bytes;
    return true;
}

static bool look_up(rx_request *request, const contents *object, rx_native *native)
{
    for (size_t i = 0; i < SYMBOL_COUNT; i++) {
        if (object->sizes[i] == 0)
            continue;
        void *found = NULL;
        if (!find(request, native->code, symbols[i].name, &found))
            return false;
        memcpy((char *)&native->kernels + symbols[i].offset, (void *)&found, sizeof found);
        native->measures.value[RELEX_MEASURE_CODE_BYTES] += object->sizes[i];
        if (request->perf_map)
            name_for_perf(request, symbols[i].name, (uintptr_t)found, object->sizes[i]);
    }
    return !object->has_pairs || attach_pairs(request, native);
}

static bool start_jit(rx_request *request, LLVMOrcLLJITRef *jit)
{
    LLVMErrorRef error = LLVMOrcCreateLLJIT(jit, NULL);
    if (error)
        return fail_with_error(request, "start its JIT", error);
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(*jit), stay_silent,
                                            NULL);
    return true;
}

bool link_object(rx_request *request, LLVMMemoryBufferRef object, rx_native *native)
{
    contents found = {0};
    linked *code = calloc(1, sizeof *code);
    if (!code || !measure(request, object, &found) || !start_jit(request, &code->jit)) {
        LLVMDisposeMemoryBuffer(object);
        if (!code)
            return fail_for_memory(request);
        free(code);
        return false;
    }
    native->code = code;
    LLVMErrorRef error =
        LLVMOrcLLJITAddObjectFile(code->jit, LLVMOrcLLJITGetMainJITDylib(code->jit), object);
    if (error ? fail_with_error(request, "link the code", error) : look_up(request, &found, native))
        return true;
    unlink_code(code);
    return false;
}

void unlink_code(void *code)
{
    linked *self = code;
    LLVMErrorRef error = LLVMOrcDisposeLLJIT(self->jit);
    if (error)
        LLVMConsumeError(error);
    pair_table_free(&self->pairs);
    free(self);
}
