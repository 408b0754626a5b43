/* The sender's Eifel algorithm: draft-ludwig-tsvwg-tcp-eifel-alg-00, sections 2 and 3. */
#ifndef EIFELTRACE_SIM_UNDO_H
#define EIFELTRACE_SIM_UNDO_H

#include "congestion.h"

/* Zero is idle. */
typedef struct {
    int64_t resends; /* of the oldest segment; 0 unless a recovery awaits its first ACK */
    int64_t ts_first_xmit;
    et_seq sent_high;
    int64_t cwnd_prev;
    int64_t ssthresh_prev;
} et_sim_undo;

/* Call it before the reaction to a timeout or a third duplicate ACK. `clock` is the next TSval. */
void et_sim_undo_remember(et_sim_undo *undo, const et_sim_congestion *congestion, int64_t clock);

/* Call it after an ACK has advanced SND.UNA. True if that showed the recovery to be spurious. */
bool et_sim_undo_respond(et_sim_undo *undo, et_sim_congestion *congestion,
                         const et_sim_packet *ack);

#endif
