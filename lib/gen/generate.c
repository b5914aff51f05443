/* From a parsed spec to the C of a scanner. */
#include "automata/stages.h"
#include "gen/generator.h"
#include "parsed.h"

#include <stdlib.h>

static relex_status build_automata(rx_generator *gen, relex_output output,
                                   relex_diagnostics *diagnostics)
{
    rx_acceptance acceptance = gen->needs.reject ? RX_KEEP_ALL_RULES : RX_KEEP_FIRST_RULE;
    relex_status status = rx_dfa_build(&gen->dfa, gen->grammar, acceptance, diagnostics);
    if (status == RELEX_OK)
        status = rx_gen_build_splits(gen, diagnostics);
    if (status != RELEX_OK)
        return status;

    gen->needs.direct = output == RELEX_OUTPUT_DIRECT && !gen->needs.reject;
    if (gen->needs.direct)
        rx_gen_compose_direct(gen);
    return gen->out.text.failed ? RELEX_ERROR_MEMORY : RELEX_OK;
}

static relex_status generate(rx_generator *gen, relex_output output, const char *file_name,
                             relex_diagnostics *diagnostics)
{
    bool is_header = output == RELEX_OUTPUT_HEADER;
    relex_status status = rx_needs_read(&gen->needs, gen->grammar, diagnostics);
    if (status == RELEX_OK && !is_header)
        status = build_automata(gen, output, diagnostics);
    if (status != RELEX_OK)
        return status;

    gen->out.names = rx_names_choose(&gen->needs, gen->grammar->spec.source, is_header);
    gen->out.file_name = gen->needs.line ? file_name : NULL;
    rx_gen_expand(gen, is_header ? "header.h" : "scanner.c");
    return gen->out.text.failed ? RELEX_ERROR_MEMORY : RELEX_OK;
}

static void free_generator(rx_generator *gen)
{
    for (size_t i = 0; i < gen->splits.count; i++) {
        rx_dfa_free(&gen->splits.items[i].head);
        rx_dfa_free(&gen->splits.items[i].reversed_tail);
    }
    free(gen->splits.items);
    free(gen->direct.sets.items);
    rx_text_free(&gen->direct.states);
    rx_text_free(&gen->direct.matches);
    rx_text_free(&gen->out.text);
    rx_dfa_free(&gen->dfa);
    rx_arena_free(&gen->arena);
}

relex_status relex_spec_generate(const relex_spec *spec, relex_output output, const char *file_name,
                                 relex_write_fn *write, void *context,
                                 relex_diagnostics *diagnostics)
{
    if (!spec || !write || (unsigned)output > RELEX_OUTPUT_HEADER)
        return RELEX_ERROR_USAGE;
    if (spec->grammar.reads_records)
        return rx_fail(diagnostics, RELEX_ERROR_SPEC, rx_whole_file(spec->grammar.spec.source),
                       "C is generated from a lex spec only, not from grok or Perl patterns");
    rx_generator gen = {.grammar = &spec->grammar};
    relex_status status = generate(&gen, output, file_name, diagnostics);
    if (status == RELEX_OK && !write(context, gen.out.text.data, gen.out.text.size))
        status = RELEX_STOPPED;
    free_generator(&gen);
    return status;
}
