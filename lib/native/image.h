/* Maps the image of a reply into the process, where its kernels can be called. */
#ifndef RX_NATIVE_IMAGE_H
#define RX_NATIVE_IMAGE_H

#include "plan/lanes/steps.h"
#include "protocol/reply.h"

/* All zeros is no image. */
typedef struct rx_image {
    char *code;
    size_t size;
    rx_step_table steps;
} rx_image;

/* Puts the kernels of those parts of the plan into `native`, whose `fused` is already that of the
 * request. Returns NULL, or why it could not, and then leaves no image. */
const char *rx_image_map(rx_image *image, const rx_reply *reply, const rx_plan *plan,
                         unsigned parts, rx_native *native);
void rx_image_unmap(rx_image *image);

#endif
