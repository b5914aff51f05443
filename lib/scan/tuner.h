/* Picks between two kernels, a favourite and another, by timing them on the input itself.
 *
 * Both give the same tokens, so the clock decides speed and nothing else. The slower kernel gets
 * a trial now and then: rarely enough that trials cost under a hundredth of the time, but at once
 * if the faster one slows down to its pace. */
#ifndef RX_SCAN_TUNER_H
#define RX_SCAN_TUNER_H

#include <stdbool.h>
#include <stdint.h>

/* A tuner of all zeros starts with the favourite. */
typedef struct rx_tuner {
    bool other_leads;
    bool on_trial;
    bool warm;               /* the kernel in hand has run long enough to fill the caches */
    uint64_t bytes, ns;      /* of the lap in hand */
    double pace, rival_pace; /* ns for each byte, in their last laps */
    int64_t bytes_to_trial;
    uint64_t started; /* the clock at rx_tuner_start */
} rx_tuner;

/* These two go round a stretch of scanning. The first says whether the favourite is to do it. */
bool rx_tuner_start(rx_tuner *tuner);
void rx_tuner_stop(rx_tuner *tuner, uint64_t bytes);

/* Both are 0 until they are known. */
static inline double rx_tuner_pace_of_favourite(const rx_tuner *tuner)
{
    return tuner->other_leads ? tuner->rival_pace : tuner->pace;
}

static inline double rx_tuner_pace_of_other(const rx_tuner *tuner)
{
    return tuner->other_leads ? tuner->pace : tuner->rival_pace;
}

#endif
