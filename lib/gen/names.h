/* How the generated code spells its names.
 *
 * A spec may use any name that flex's scanner leaves free, even one that starts with yy. So a word
 * of the skeleton that starts with yy_ or YY_ stays as it is only if flex has it too. Any other is
 * private, and gets a tag that the spec does not hold: yy_step becomes yyrx_step. */
#ifndef RX_GEN_NAMES_H
#define RX_GEN_NAMES_H

#include "gen/needs.h"
#include "support/text.h"

typedef struct rx_names {
    const rx_needs *needs;
    bool is_header; /* %option prefix is written into the names, and not defined around them */
    uint32_t tag;   /* the number after yyrx, if it is not 0 */
} rx_names;

rx_names rx_names_choose(const rx_needs *needs, const rx_source *spec, bool is_header);

/* Appends generated code, with its names spelled for this scanner. */
void rx_names_spell(const rx_names *names, const char *code, size_t size, rx_text *out);

/* Appends the macros by which %option prefix renames what a scanner exports. */
void rx_names_define_prefix(const rx_names *names, rx_text *out);

#endif
