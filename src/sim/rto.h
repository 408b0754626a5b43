/* How long the retransmission timer runs: by RFC 6298, or by Psaras and Tsaoussidis's WB-RTO. */
#ifndef EIFELTRACE_SIM_RTO_H
#define EIFELTRACE_SIM_RTO_H

#include "dice.h"
#include "eifeltrace/sim/settings.h"

typedef struct {
    const et_sim_end_settings *settings;
    et_time standard; /* RFC 6298's value, backed off */
    et_time srtt;
    et_time rttvar;
    bool has_sample;
    /* WB-RTO's history of the congestion window, in segments. */
    double max_window; /* since the last timeout */
    double average_window;
    et_sim_dice dice;
} et_sim_rto;

et_sim_rto et_sim_rto_init(const et_sim_end_settings *settings, et_sim_dice dice);

void et_sim_rto_sample(et_sim_rto *rto, et_time rtt);

void et_sim_rto_expire(et_sim_rto *rto);

/* For a timer that starts now, with a congestion window of `window` segments. */
et_time et_sim_rto_draw(et_sim_rto *rto, double window);

#endif
