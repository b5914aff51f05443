#include "distant.h"
#include "words.h"

void inner_work(void)
{
    expect_native(words());
}
