#include "distant.h"

void outer_work(void)
{
    inner_work();
}
