#include "stream/workspace.h"

#include <stdlib.h>

static void destroy(rx_pooled *pooled)
{
    rx_workspace *workspace = (rx_workspace *)pooled;
    rx_batch_free(&workspace->columns);
    rx_lazy_free(workspace->lazy);
    free(workspace->block);
    free(workspace->line_block);
    free(workspace->block_rules);
    rx_locator_free(&workspace->locator);
    free(workspace->window.items);
    free(workspace);
}

rx_workspace *rx_workspace_take(relex_scanner *scanner)
{
    rx_workspace *workspace = (rx_workspace *)rx_pool_take(&scanner->workspaces);
    if (!workspace && (workspace = calloc(1, sizeof *workspace)))
        workspace->pooled.destroy = destroy;
    return workspace;
}

bool rx_workspace_has_line_block(rx_workspace *workspace, const relex_scanner *scanner)
{
    if (!workspace->line_block)
        workspace->line_block = rx_line_block_new(rx_options_cpu_level(scanner->spec->options));
    return workspace->line_block != NULL;
}

void rx_workspace_give(relex_scanner *scanner, rx_workspace *workspace)
{
    if (workspace)
        rx_pool_give(&scanner->workspaces, &workspace->pooled);
}
