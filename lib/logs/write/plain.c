#include "logs/write/plain.h"

#define FOUR(byte) byte, byte, byte, byte
#define ALL(byte)                                                                                  \
    {                                                                                              \
        FOUR(FOUR(byte)), FOUR(FOUR(byte))                                                         \
    }

const rx_step_constants rx_steps_of = {ALL(15), ALL(' '), ALL(','), ALL(';')};
