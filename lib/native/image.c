#include "native/image.h"

#include "support/options.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static bool lies_within(rx_extent extent, size_t size)
{
    return (uint64_t)extent.offset + extent.size <= size;
}

static bool names_own_rules(const rx_compiled_rules *compiled, const rx_plan *plan)
{
    uint32_t rule_count = plan->captures ? plan->captures->rule_count : 0;
    bool holds = compiled->count <= RX_MOST_RULES_IN_IMAGE;
    for (uint32_t i = 0; holds && i < compiled->count; i++)
        holds = compiled->rules[i] < rule_count;
    return holds;
}

/* Whether the image has the functions of these parts and no others. */
static bool suits(const rx_reply *reply, unsigned parts)
{
    const rx_image_facts *facts = &reply->image;
    size_t size = rx_reply_payload_size(reply);
    for (size_t i = 0; i < RX_ENTRY_POINT_COUNT; i++) {
        bool is_wanted = (parts & rx_entry_points[i].part) != 0;
        if ((facts->functions[i].size > 0) != is_wanted || !lies_within(facts->functions[i], size))
            return false;
    }
    if ((parts & RX_PART_DIRECT) && facts->margin == 0)
        return false;
    return facts->steps.size == 0 || (facts->steps.size == sizeof(void *) &&
                                      lies_within(facts->steps, size) && (parts & RX_PART_LANES));
}

/* The pages are never writable and executable at once. Returns 0 or an errno. */
static int map(rx_image *image, const rx_reply *reply, const rx_fused *fused)
{
    size_t size = rx_reply_payload_size(reply);
    char *code = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (code == MAP_FAILED)
        return errno;
    *image = (rx_image){.code = code, .size = size};
    memcpy(code, rx_reply_payload(reply), size);
    if (reply->image.steps.size > 0) {
        if (!rx_step_table_build(&image->steps, fused))
            return ENOMEM;
        memcpy(code + reply->image.steps.offset, (void *)&image->steps.entries, sizeof(void *));
    }
    __builtin___clear_cache(code, code + size);
    return mprotect(code, size, PROT_READ | PROT_EXEC) == 0 ? 0 : errno;
}

/* perf fixes the path. Since anyone can write in /tmp, the file must be a plain one of our own. */
static void name_for_perf(const char *spec, const char *name, const char *code, uint32_t size)
{
    char path[64];
    snprintf(path, sizeof path, "/tmp/perf-%ld.map", (long)getpid());
    int file =
        open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0644);
    if (file < 0)
        return;
    struct stat facts;
    if (fstat(file, &facts) == 0 && S_ISREG(facts.st_mode) && facts.st_uid == geteuid())
        dprintf(file, "%" PRIxPTR " %" PRIx32 " %s [%.*s]\n", (uintptr_t)code, size, name,
                (int)strcspn(spec, "\n\r\033"), spec);
    close(file);
}

static void take_kernels(const rx_image *image, const rx_image_facts *facts, const rx_plan *plan,
                         rx_native *native)
{
    for (size_t i = 0; i < RX_ENTRY_POINT_COUNT; i++) {
        rx_extent function = facts->functions[i];
        if (function.size == 0)
            continue;
        const char *code = image->code + function.offset;
        memcpy((char *)&native->kernels + rx_entry_points[i].member, (void *)&code, sizeof code);
        native->measures.value[RELEX_MEASURE_CODE_BYTES] += function.size;
        if (plan->grammar->options->value[RELEX_OPTION_PERF_MAP])
            name_for_perf(plan->grammar->spec.source->name, rx_entry_points[i].symbol, code,
                          function.size);
    }
}

const char *rx_image_map(rx_image *image, const rx_reply *reply, const rx_plan *plan,
                         unsigned parts, rx_native *native)
{
    uint64_t clock = rx_clock_ns();
    if (!suits(reply, parts) || !names_own_rules(&reply->image.captures, plan))
        return "the JIT's image is not the one that was asked for";
    int error = map(image, reply, native->fused);
    if (error != 0) {
        rx_image_unmap(image);
        return error == ENOMEM ? RX_OUT_OF_MEMORY : "the system refuses executable memory";
    }
    take_kernels(image, &reply->image, plan, native);
    native->parts |= parts;
    if (parts & RX_PART_LANES)
        native->has_step_table = image->steps.entries != NULL;
    if (parts & RX_PART_DIRECT)
        native->kernels.margin = reply->image.margin;

    rx_measures *measures = &native->measures;
    for (unsigned i = RELEX_MEASURE_LOAD_LLVM_NS; i <= RELEX_MEASURE_LINK_NS; i++)
        measures->value[i] += reply->measures.value[i];
    if (image->steps.entries)
        measures->value[RELEX_MEASURE_TABLE_BYTES] += rx_step_layout_of(native->fused).bytes;
    rx_measure_lap(measures, RELEX_MEASURE_LINK_NS, &clock);
    return NULL;
}

void rx_image_unmap(rx_image *image)
{
    if (image->code)
        munmap(image->code, image->size);
    rx_step_table_free(&image->steps);
    *image = (rx_image){0};
}
