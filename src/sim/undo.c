#include "undo.h"

void et_sim_undo_remember(et_sim_undo *undo, const et_sim_congestion *congestion, int64_t clock)
{
    const bool opens_recovery = congestion->phase == ET_SIM_OPEN && congestion->una > 0;
    if (undo->resends > 0)
        undo->resends++;
    else if (opens_recovery && congestion->settings->eifel)
        *undo = (et_sim_undo){1, clock, congestion->max, congestion->cwnd, congestion->ssthresh};
}

static bool answers_original(const et_sim_undo *undo, const et_sim_end_settings *settings,
                             const et_sim_packet *ack)
{
    if (settings->xmit)
        return ack->ack <= undo->sent_high && !et_sim_packet_has(ack, ET_SIM_XMIT_ECHO);
    return ack->tsecr < undo->ts_first_xmit;
}

bool et_sim_undo_respond(et_sim_undo *undo, et_sim_congestion *congestion, const et_sim_packet *ack)
{
    const int64_t resends = undo->resends;
    undo->resends = 0;
    if (resends == 0 || !answers_original(undo, congestion->settings, ack))
        return false;
    et_sim_congestion_resume(congestion);
    if (resends == 1) {
        congestion->cwnd = undo->cwnd_prev;
        congestion->ssthresh = undo->ssthresh_prev;
    } else if (resends == 2) {
        congestion->cwnd = et_max(undo->cwnd_prev / 2, congestion->settings->segment_size);
        congestion->ssthresh = congestion->cwnd;
    }
    return true;
}
