/* Each runs the pipeline as far as its stage, and writes that in the page's view. */
#ifndef RX_INSPECT_STAGES_H
#define RX_INSPECT_STAGES_H

#include "inspect/page.h"

relex_status rx_show_trees(rx_page *page);
relex_status rx_show_thompson(rx_page *page);
relex_status rx_show_glushkov(rx_page *page);
relex_status rx_show_subsets(rx_page *page);
relex_status rx_show_minimal(rx_page *page);
relex_status rx_show_patterns(rx_page *page);

/* The stages IR, ASM and TRACE. `text` is a sample of the input, or NULL. */
relex_status rx_show_code(rx_page *page, const relex_spec *spec, relex_stage stage,
                          const char *text, size_t size);

#endif
