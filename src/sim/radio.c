#include "radio.h"
#include "eifeltrace/base/range.h"

enum {
    /* Bounds the work on a link so bad that no transfer would finish anyway. */
    MAX_REPEATS = 10000
};

/* CS4 to EF: conferencing, streaming and telephony, which would rather lose than wait. */
static bool is_real_time(uint8_t dscp)
{
    return dscp >= 32 && dscp <= 47;
}

et_sim_crossing et_sim_radio_cross(const et_sim_path_settings *path, et_sim_dice *dice,
                                   int64_t size, uint8_t dscp)
{
    const et_sim_arq arq = path->radio.arq;
    et_sim_crossing crossing = {
        .bytes = size,
        .is_reliable =
            arq == ET_SIM_ARQ_RELIABLE || (arq == ET_SIM_ARQ_ADAPTIVE && !is_real_time(dscp)),
    };
    for (int64_t left = size; left > 0 && !crossing.is_damaged; left -= path->radio.frame_size) {
        int64_t repeats = 0;
        while (!crossing.is_damaged && et_sim_dice_chance(dice, path->radio.frame_errors)) {
            if (crossing.is_reliable && repeats < MAX_REPEATS)
                repeats++;
            else
                crossing.is_damaged = true;
        }
        crossing.bytes += repeats * et_min(left, path->radio.frame_size);
        crossing.delay = et_max(crossing.delay, repeats * path->radio.arq_delay);
    }
    return crossing;
}
