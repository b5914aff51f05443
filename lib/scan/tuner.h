/* Picks between the lane kernel and the direct one by timing them on the input itself.
 *
 * Both give the same tokens, so the clock decides speed and nothing else. The slower kernel gets
 * a trial now and then: rarely enough that trials cost under a hundredth of the time, but at once
 * if the faster one slows down to its pace. */
#ifndef RX_SCAN_TUNER_H
#define RX_SCAN_TUNER_H

#include <stdbool.h>
#include <stdint.h>

/* A tuner of all zeros starts with lanes. */
typedef struct rx_tuner {
    bool direct_leads;
    bool on_trial;
    bool warm;               /* the kernel in hand has run long enough to fill the caches */
    uint64_t bytes, ns;      /* of the lap in hand */
    double pace, rival_pace; /* ns for each byte, in their last laps */
    int64_t bytes_to_trial;
} rx_tuner;

static inline bool rx_tuner_wants_lanes(const rx_tuner *tuner)
{
    return tuner->direct_leads == tuner->on_trial;
}

/* True if the direct kernel is so near the lanes' pace that compiling it might put it ahead. */
static inline bool rx_tuner_is_close(const rx_tuner *tuner)
{
    return tuner->direct_leads || (tuner->rival_pace > 0 && tuner->rival_pace < 3 * tuner->pace);
}

void rx_tuner_report(rx_tuner *tuner, uint64_t bytes, uint64_t ns);

#endif
