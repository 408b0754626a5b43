/* The sending TCP: it connects, sends its data as fast as the windows allow, and closes. */
#ifndef EIFELTRACE_SIM_SENDER_H
#define EIFELTRACE_SIM_SENDER_H

#include "host.h"
#include "rto.h"
#include "undo.h"

typedef struct {
    et_time start;
    et_time stop;  /* of new data; ET_SIM_NEVER for none */
    int64_t bytes; /* 0 for no limit */
} et_sim_transfer;

typedef struct {
    et_sim_host host;
    et_sim_congestion congestion;
    et_sim_undo undo;
    et_sim_rto rto;
    et_time deadline; /* when it next wants a tick, or ET_SIM_NEVER */
    et_time stop;
    et_seq fin;
    int64_t peer_window;
    /* Without timestamps, one segment at a time is timed. */
    et_seq timed_end; /* 0 for none */
    et_time timed_at;
    et_sim_recoveries *recoveries;
} et_sim_sender;

void et_sim_sender_init(et_sim_sender *sender, et_sim_host host, et_sim_transfer transfer,
                        et_sim_dice dice, et_sim_recoveries *recoveries);

/* False when memory has run out. */
bool et_sim_sender_receive(et_sim_sender *sender, et_time now, const et_sim_packet *packet);

/* Connects or times out, if that is due. */
void et_sim_sender_tick(et_sim_sender *sender, et_time now);

void et_sim_sender_free(et_sim_sender *sender);

#endif
