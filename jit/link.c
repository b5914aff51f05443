/* The kernels call nothing and write to no data of their own, so linking is only to put the
 * sections end to end and fill in the distances between them. A relocation of any other kind would
 * tie the image to an address, and is refused. LLVM's C interface has no linker that says so. */
#include "link.h"

#include <elf.h>
#include <stdlib.h>

/* A caller built with clang's UBSan reads the eight bytes before any function that it calls, so no
 * kernel may open the page. */
enum { NOT_PLACED = 0, FIRST_PLACE = 16 };

typedef struct linker {
    rx_request *request;
    const char *object;
    const Elf64_Shdr *sections;
    unsigned section_count;
    uint64_t *places; /* [section]: its offset in the image */
    rx_reply *reply;
} linker;

static const void *contents_of(const linker *l, unsigned section)
{
    return l->object + l->sections[section].sh_offset;
}

/* Returns the size of the image. */
static size_t place_sections(linker *l)
{
    uint64_t end = FIRST_PLACE;
    for (unsigned i = 0; i < l->section_count; i++) {
        const Elf64_Shdr *section = &l->sections[i];
        if (!(section->sh_flags & SHF_ALLOC))
            continue;
        l->places[i] = end + -end % RX_MAX(section->sh_addralign, 1);
        end = l->places[i] + section->sh_size;
    }
    return end;
}

static bool is_placed(const linker *l, unsigned section)
{
    return section < l->section_count && l->places[section] != NOT_PLACED;
}

static void set_bits(char *at, unsigned first, unsigned count, uint64_t value)
{
    uint32_t word;
    uint32_t mask = (uint32_t)((UINT64_C(1) << count) - 1) << first;
    memcpy(&word, at, sizeof word);
    word = (word & ~mask) | ((uint32_t)value << first & mask);
    memcpy(at, &word, sizeof word);
}

/* `from` and `to` are offsets in the image, which is too small for any distance to overflow. The
 * numbers of the two architectures' relocations do not overlap. */
static bool relocate(char *image, uint32_t kind, uint64_t from, uint64_t to)
{
    char *at = image + from;
    uint64_t distance = to - from;
    uint64_t pages = (to >> 12) - (from >> 12);
    uint64_t in_page = to & 0xFFF;
    switch (kind) {
    case R_X86_64_PC32:
    case R_X86_64_PLT32:
    case R_AARCH64_PREL32: set_bits(at, 0, 32, distance); break;
    case R_AARCH64_ADR_PREL_PG_HI21:
        set_bits(at, 29, 2, pages);
        set_bits(at, 5, 19, pages >> 2);
        break;
    case R_AARCH64_ADD_ABS_LO12_NC:
    case R_AARCH64_LDST8_ABS_LO12_NC: set_bits(at, 10, 12, in_page); break;
    case R_AARCH64_LDST16_ABS_LO12_NC: set_bits(at, 10, 12, in_page >> 1); break;
    case R_AARCH64_LDST32_ABS_LO12_NC: set_bits(at, 10, 12, in_page >> 2); break;
    case R_AARCH64_LDST64_ABS_LO12_NC: set_bits(at, 10, 12, in_page >> 3); break;
    case R_AARCH64_LDST128_ABS_LO12_NC: set_bits(at, 10, 12, in_page >> 4); break;
    default: return false;
    }
    return true;
}

static bool apply_relocations(const linker *l, unsigned number)
{
    const Elf64_Shdr *section = &l->sections[number];
    const Elf64_Rela *relocations = contents_of(l, number);
    const Elf64_Sym *symbols = contents_of(l, section->sh_link);
    const char *names = contents_of(l, l->sections[section->sh_link].sh_link);
    for (size_t i = 0; i < section->sh_size / sizeof *relocations; i++) {
        const Elf64_Rela *r = &relocations[i];
        const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(r->r_info)];
        if (!is_placed(l, symbol->st_shndx))
            return fail_because(l->request, "the code needs '%s', which is outside it",
                                names + symbol->st_name);
        uint32_t kind = ELF64_R_TYPE(r->r_info);
        if (!relocate(rx_reply_payload(l->reply), kind, l->places[section->sh_info] + r->r_offset,
                      l->places[symbol->st_shndx] + symbol->st_value + (uint64_t)r->r_addend))
            return fail_because(l->request, "the code needs a relocation of kind %u", kind);
    }
    return true;
}

static void find_symbols(const linker *l, unsigned number)
{
    const Elf64_Sym *symbols = contents_of(l, number);
    const char *names = contents_of(l, l->sections[number].sh_link);
    rx_image_facts *facts = &l->reply->image;
    for (size_t i = 0; i < l->sections[number].sh_size / sizeof *symbols; i++) {
        const Elf64_Sym *symbol = &symbols[i];
        if (!is_placed(l, symbol->st_shndx))
            continue;
        const char *name = names + symbol->st_name;
        rx_extent extent = {(uint32_t)(l->places[symbol->st_shndx] + symbol->st_value),
                            (uint32_t)symbol->st_size};
        if (strcmp(name, STEPS_SYMBOL) == 0)
            facts->steps = extent;
        for (size_t entry = 0; entry < RX_ENTRY_POINT_COUNT; entry++)
            if (strcmp(name, rx_entry_points[entry].symbol) == 0)
                facts->functions[entry] = extent;
    }
}

static bool fill_image(const linker *l)
{
    for (unsigned i = 0; i < l->section_count; i++)
        if (is_placed(l, i) && l->sections[i].sh_type != SHT_NOBITS)
            memcpy(rx_reply_payload(l->reply) + l->places[i], contents_of(l, i),
                   l->sections[i].sh_size);
    for (unsigned i = 0; i < l->section_count; i++) {
        const Elf64_Shdr *section = &l->sections[i];
        if (section->sh_type == SHT_SYMTAB)
            find_symbols(l, i);
        if (section->sh_type == SHT_RELA && is_placed(l, section->sh_info) &&
            !apply_relocations(l, i))
            return false;
    }
    return true;
}

rx_reply *link_object(rx_request *request, const void *object)
{
    const Elf64_Ehdr *header = object;
    if (header->e_ident[EI_CLASS] != ELFCLASS64 ||
        (header->e_machine != EM_X86_64 && header->e_machine != EM_AARCH64)) {
        fail_because(request, "native code is for x86-64 and AArch64 only");
        return NULL;
    }
    linker l = {.request = request, .object = object, .section_count = header->e_shnum};
    l.sections = (const Elf64_Shdr *)(l.object + header->e_shoff);
    l.places = calloc(l.section_count, sizeof *l.places);
    l.reply = l.places ? rx_reply_new(RX_ANSWERED, NULL, place_sections(&l)) : NULL;
    bool linked = l.reply ? fill_image(&l) : fail_for_memory(request);
    free(l.places);
    if (linked)
        return l.reply;
    free(l.reply);
    return NULL;
}
