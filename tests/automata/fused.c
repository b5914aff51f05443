/* What lanes rely on when they join two runs: a mark that starts a token fixes the next state. */
#include "scanner/scanner.h"
#include "test_support.h"

#include <criterion/criterion.h>
#include <string.h>

/* Each keyword needs a patch of its own, and there are more keywords than patches. */
Test(fused, a_boundary_fixes_the_state_even_when_patches_run_out)
{
    test_bytes spec = {0};
    test_bytes_printf(&spec, "%%%%\n-[0-9a-z]* return DASH;\n[0-9]+ return NUMBER;\n");
    for (int i = 0; i < 150; i++)
        test_bytes_printf(&spec, "k%d|k%d-! return K;\n", i, i);
    relex_scanner *scanner = NULL;
    cr_assert_eq(relex_compile(spec.data, spec.size, "spec", NULL, &scanner, NULL), RELEX_OK);
    cr_assert_eq(rx_tier_build_tables(scanner->tier), RELEX_OK);
    const rx_fused *fused = &scanner->plan->fused;
    cr_assert(fused->mark_count == 256 && !memchr(fused->ends_lookahead, false, 256));

    size_t strays = 0;
    for (uint32_t state = 0; state < fused->state_count; state++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            uint32_t move = rx_fused_step(fused, state * fused->row_size << 8, byte);
            uint32_t entry = fused->entry_after[move & 0xFF];
            strays += entry != RX_NO_ENTRY &&
                      move >> 8 != rx_fused_step(fused, fused->start[entry], byte) >> 8;
        }
    }
    cr_expect_eq(strays, 0, "%zu moves stray", strays);
    relex_scanner_release(scanner);
    test_bytes_free(&spec);
}
