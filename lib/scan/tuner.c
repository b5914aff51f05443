#include "scan/tuner.h"

#include "support/array.h"
#include "support/measures.h"

enum {
    WARM_UP_BYTES = 48 << 10,
    LAP_BYTES = 128 << 10,
    TRIAL_BYTES = 24 << 10,
    LEAST_BETWEEN_TRIALS = 1 << 20
};

static void end_trial(rx_tuner *tuner, double pace)
{
    bool won = pace < tuner->pace;
    tuner->other_leads ^= won;
    tuner->rival_pace = won ? tuner->pace : pace;
    tuner->pace = won ? pace : tuner->pace;
    /* A win may be the noise of the machine, so it is soon tried again. */
    double bytes = won ? 0 : (double)(WARM_UP_BYTES + tuner->bytes);
    double loss = bytes * RX_MIN(tuner->rival_pace / tuner->pace - 1, 20);
    tuner->bytes_to_trial = LEAST_BETWEEN_TRIALS + (int64_t)(200 * loss);
    tuner->on_trial = false;
}

static void end_lap(rx_tuner *tuner, double pace)
{
    /* It takes two slow laps, since one may be an interruption. */
    bool slowed = RX_MIN(pace, tuner->pace) > 1.2 * tuner->rival_pace;
    tuner->pace = pace;
    tuner->bytes_to_trial -= (int64_t)tuner->bytes;
    tuner->on_trial = slowed || tuner->bytes_to_trial < 0;
    tuner->warm = !tuner->on_trial;
}

bool rx_tuner_start(rx_tuner *tuner)
{
    tuner->started = rx_clock_ns();
    return tuner->other_leads == tuner->on_trial;
}

void rx_tuner_stop(rx_tuner *tuner, uint64_t bytes)
{
    if (bytes == 0)
        return;
    tuner->bytes += bytes;
    tuner->ns += rx_clock_ns() - tuner->started + 1;
    if (tuner->bytes < (!tuner->warm ? WARM_UP_BYTES : tuner->on_trial ? TRIAL_BYTES : LAP_BYTES))
        return;
    double pace = (double)tuner->ns / (double)tuner->bytes;
    if (!tuner->warm)
        tuner->warm = true;
    else if (tuner->on_trial)
        end_trial(tuner, pace);
    else
        end_lap(tuner, pace);
    tuner->bytes = tuner->ns = 0;
}
