#include "suite.h"

#include <stdlib.h>

void report_failure(char *message)
{
    cr_expect_fail("%s", message);
    free(message);
}
