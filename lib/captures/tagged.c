#include "captures/tagged.h"

#include "captures/abreast/rows.h"

#include <stdlib.h>

rx_tagged *rx_tagged_retain(rx_tagged *tagged)
{
    if (tagged)
        atomic_fetch_add_explicit(&tagged->references, 1, memory_order_relaxed);
    return tagged;
}

void rx_tagged_release(rx_tagged *tagged)
{
    if (!tagged || atomic_fetch_sub_explicit(&tagged->references, 1, memory_order_acq_rel) > 1)
        return;
    free(tagged->states.items);
    free(tagged->edges.items);
    free(tagged->moves.items);
    free(tagged->moves_end.items);
    free(tagged->routines);
    free(tagged->steps);
    free(tagged->actions.items);
    rx_rows_free(tagged->rows);
    free(tagged->visited);
    free(tagged);
}
