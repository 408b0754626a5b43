/* The kinds of trouble, one to a file: the test that tells it, if it needs one, and its sentences.
 */
#ifndef EIFELTRACE_DIAGNOSE_KINDS_KINDS_H
#define EIFELTRACE_DIAGNOSE_KINDS_KINDS_H

#include "../curve.h"
#include "../ticket.h"
#include "../wait.h"

/* The kinds that only make for needless retransmissions. */
static inline bool et_trouble_loses_nothing(et_trouble kind)
{
    return kind >= ET_TROUBLE_DELAY && kind <= ET_TROUBLE_DELAYED_ACK;
}

/* kinds.c */

/* One of the four patterns, from the evidence of one direction or of many. */
et_trouble et_loss_pattern(const int64_t *tallies, const et_curve *curve);

/* Writes the finding's `text` and `next`. */
void et_describe(et_finding *finding, const et_total *total);

/* The tests, each in the file of its kind. */

/* Whether a recovery has hardly ever more than one hole. */
static inline bool et_losses_strike_once(const int64_t *tallies)
{
    const int64_t events = tallies[ET_TALLY_LOSS_EVENTS];
    return tallies[ET_TALLY_LOST_RUNS] - events <= events / 5;
}

bool et_congestion_explains(const int64_t *tallies);
bool et_policer_explains(const int64_t *tallies, const et_curve *curve);
bool et_policer_is_ruled_out(const int64_t *tallies, const et_curve *curve);
uint64_t et_policer_rate(const et_curve *curve); /* bits of payload a second; 0 if it shows none */
bool et_random_loss_explains(const int64_t *tallies);

bool et_outage_explains(const et_ack_wait *wait);
/* Whether the other losses of the flow, with these tallies, would bring such a silence about. */
bool et_outage_is_chance(et_time duration, const int64_t *tallies, et_time rtt);

/* Whether each stall of this share fell into an outage of the way back. */
bool et_outage_explains_ack_loss(const et_diagnosis *diagnosis, const et_trouble_share *share);

bool et_mtu_explains(const et_ack_wait *wait);
uint32_t et_mtu_of_payload(const et_direction *direction, uint32_t payload); /* 0 for none */
uint32_t et_mtu_that_fits(const int64_t *tallies);

bool et_duplication_explains_delay(const et_flow *flow, const et_trouble_share *share, et_time rtt);

bool et_ack_loss_explains(const et_ack_wait *wait);

bool et_discarded_explains(const et_judgement *judgement, const et_direction *direction);

/* Of a needless timeout or probe of a lone segment, which by its cause would be of this kind. */
bool et_delayed_ack_may_explain(et_trouble kind, const et_direction *direction, et_time timer);
bool et_delayed_ack_is_habit(uint32_t lone_resends, uint32_t prompt_lone_acks);

void et_ack_loss_describe(const et_ticket *ticket);
void et_congestion_describe(const et_ticket *ticket);
void et_delay_describe(const et_ticket *ticket);
void et_delayed_ack_describe(const et_ticket *ticket);
void et_discarded_describe(const et_ticket *ticket);
void et_duplication_describe(const et_ticket *ticket);
void et_handshake_describe(const et_ticket *ticket);
void et_loss_describe(const et_ticket *ticket);
void et_mtu_describe(const et_ticket *ticket);
void et_outage_describe(const et_ticket *ticket);
void et_policer_describe(const et_ticket *ticket);
void et_random_loss_describe(const et_ticket *ticket);
void et_reordering_describe(const et_ticket *ticket);
void et_zero_window_describe(const et_ticket *ticket);

#endif
