/*
 * The receiving TCP: cumulative and delayed ACKs (RFC 5681), SACK (RFC 2018) and D-SACK (RFC 2883).
 * Its application reads at once, and closes when the sender does.
 */
#ifndef EIFELTRACE_SIM_RECEIVER_H
#define EIFELTRACE_SIM_RECEIVER_H

#include "blocks.h"
#include "host.h"
#include "rto.h"

typedef struct {
    et_sim_host host;
    et_sim_rto rto;
    et_sim_blocks out_of_order;
    et_seq acked;         /* of its own sequence space: the SYN is 0, and the FIN 1 */
    et_seq fin;           /* the sender's; ET_SIM_NEVER until it arrives */
    et_time syn_ack_time; /* ET_SIM_NEVER once it has been resent (Karn) */
    et_time ack_deadline;
    et_time resend_deadline;
} et_sim_receiver;

void et_sim_receiver_init(et_sim_receiver *receiver, et_sim_host host);

/* False when memory has run out. */
bool et_sim_receiver_receive(et_sim_receiver *receiver, et_time now, const et_sim_packet *packet);

/*
 * Rolls the dice for new data that has arrived. A full buffer answers what it throws away, and a
 * bad checksum does not. What is not discarded goes to et_sim_receiver_receive().
 */
bool et_sim_receiver_discards(et_sim_receiver *receiver, et_time now, const et_sim_packet *packet,
                              et_sim_dice *dice);

/* When it next wants a tick, or ET_SIM_NEVER. */
et_time et_sim_receiver_deadline(const et_sim_receiver *receiver);

/* Runs the timers that are due. */
void et_sim_receiver_tick(et_sim_receiver *receiver, et_time now);

/* The payload that has arrived in order. */
int64_t et_sim_receiver_delivered(const et_sim_receiver *receiver);

void et_sim_receiver_free(et_sim_receiver *receiver);

#endif
