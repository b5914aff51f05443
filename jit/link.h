/* Loads an object into the process. Each scanner has a JIT of its own, so all of it can be freed.
 */
#ifndef RX_JIT_LINK_H
#define RX_JIT_LINK_H

#include "machine.h"

/* Takes the object, even when it fails. Fills in the kernels that the object defines. */
bool link_object(rx_request *request, LLVMMemoryBufferRef object, rx_native *native);

void unlink_code(void *code);

#endif
