#include "support/simd/masks.h"
