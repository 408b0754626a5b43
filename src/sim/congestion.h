/*
 * Which segment the sender may send next: slow start, congestion avoidance and loss recovery as in
 * Reno (RFC 5681), NewReno (RFC 6582) or, with SACK, RFC 6675. No clock and no packets go out here.
 */
#ifndef EIFELTRACE_SIM_CONGESTION_H
#define EIFELTRACE_SIM_CONGESTION_H

#include "blocks.h"
#include "packet.h"

typedef enum {
    ET_SIM_OPEN,
    ET_SIM_FAST_RECOVERY,
    ET_SIM_TIMEOUT_RECOVERY,
} et_sim_phase;

typedef struct {
    const et_sim_end_settings *settings;
    et_sim_phase phase;
    et_seq una;      /* SND.UNA */
    et_seq next;     /* SND.NXT, which a timeout pulls back */
    et_seq max;      /* SND.MAX */
    et_seq recover;  /* SND.MAX when the last recovery began */
    et_seq high_rxt; /* the end of what this fast recovery has resent */
    int64_t cwnd;
    int64_t ssthresh;
    int64_t dupacks;
    bool has_timed_out; /* since SND.UNA last moved */
    bool must_resend;   /* the segment at SND.UNA, whatever the windows say */
    et_sim_blocks sacked;
} et_sim_congestion;

/* Release it with free(congestion.sacked.sorted.items). */
et_sim_congestion et_sim_congestion_init(const et_sim_end_settings *settings);

/* Where the next segment starts, or ET_SIM_NEVER if the congestion window is full. */
et_seq et_sim_congestion_choose(const et_sim_congestion *congestion);

void et_sim_congestion_on_send(et_sim_congestion *congestion, et_range range);

/* Takes an ACK's SACK blocks, and counts it if it is a duplicate. False when memory has run out. */
bool et_sim_congestion_note_ack(et_sim_congestion *congestion, const et_sim_packet *ack);

/* For an ACK above SND.UNA. */
void et_sim_congestion_advance(et_sim_congestion *congestion, et_seq ack);

bool et_sim_congestion_sees_loss(const et_sim_congestion *congestion);

void et_sim_congestion_fast_retransmit(et_sim_congestion *congestion);

void et_sim_congestion_time_out(et_sim_congestion *congestion);

/* Leaves recovery, and goes on with new data. */
void et_sim_congestion_resume(et_sim_congestion *congestion);

#endif
