/* The steps of inference.c, in their order. Those that return bool fail only for lack of memory. */
#ifndef EIFELTRACE_INFER_STEPS_H
#define EIFELTRACE_INFER_STEPS_H

#include "eifeltrace/infer/inference.h"

/* Order. */
bool et_unpack(et_view *view, const et_ledger *ledger, const et_connection *connection);
void et_read_handshake(et_flow *flow, const et_connection *connection);
bool et_gather(et_view *view);
void et_measure_path(et_view *view);
bool et_count_ids(et_view *view);
void et_order_acks(et_stream *stream, const et_indices *skipped_ids);
bool et_cut_cells(et_view *view, et_stream *stream);
void et_assign_roles(const et_view *view, et_stream *stream);
void et_find_lost_tails(const et_view *view, et_stream *stream);

/* Deduce. */
bool et_replay_receiver(et_stream *stream);
void et_time_acks(et_stream *stream);
void et_check_echoes(et_stream *stream);
bool et_replay_senders(et_view *view);

/* Weigh. */
void et_bound_turns(et_stream *stream, et_index *bounds); /* by ACK; the lower ones go in `turn` */
bool et_take_turns(et_view *view, et_stream *stream);
void et_explain_duplicate_acks(et_stream *stream);

/* Settle. */
et_index et_choose_cut(const et_view *view, const et_ledger *ledger, et_part_end end);
void et_add_totals(et_view *view, et_ledger *ledger, et_index cut);
void et_trim_ledger(const et_view *view, et_ledger *ledger, et_index cut, et_part_end end);

/* Helpers of several steps. */
et_vantage et_vantage_of(const et_stream *stream);
et_trigger et_trigger_of(const et_stream *stream, const et_retransmission *resend,
                         const et_episode *open);

/* Whether the packet is one of its flow's transmissions, and no echo of one or stranger. */
static inline bool et_is_own(const et_packet *packet)
{
    const unsigned others = 1U << ET_ROLE_CAPTURE_COPY | 1U << ET_ROLE_STRAY | 1U << ET_ROLE_ICMP;
    return !(others >> packet->role & 1);
}

static inline bool et_carries_data(const et_send *send)
{
    return send->role == ET_ROLE_ORIGINAL || send->role == ET_ROLE_RETRANSMISSION ||
           send->role == ET_ROLE_LATE_ORIGINAL;
}

/* Whether the send had nothing new for the receiver by the time of the ACK. */
static inline bool et_is_duplicate(const et_stream *stream, const et_send *send, const et_ack *ack)
{
    if (send->role == ET_ROLE_ORIGINAL && send->repeated_at == ET_NONE)
        return false;
    if (send->range.end <= ack->ack || send->first_cell == send->end_cell)
        return true;
    const et_index at = (et_index)(ack - stream->acks.items);
    return stream->cells.items[send->first_cell].held <= at &&
           stream->cells.items[send->end_cell - 1].held <= at;
}

/* SND.MAX as the capture showed it just before the send. */
static inline et_seq et_top_before(const et_stream *stream, const et_send *send)
{
    return send > stream->sends.items ? send[-1].top : stream->origin;
}

/* The least time from a packet's passing to that of the sender's reaction to its ACK. */
static inline et_time et_least_round_trip(const et_stream *stream)
{
    const et_time assumed = 3 * ET_MILLISECOND;
    return stream->direction->downstream + (et_upstream(stream) ? et_upstream(stream) : assumed);
}

/* A longer one is a jump of the clock. The bound also keeps multiples of round trips in range. */
#define ET_LONGEST_RTT (3600 * ET_SECOND)

static inline void et_keep_least(et_time *least, et_time sample)
{
    if (sample > 0 && sample <= ET_LONGEST_RTT && (*least == 0 || sample < *least))
        *least = sample;
}

static inline void et_rtt_add(et_rtt *rtt, et_time sample, bool is_handshake)
{
    if (rtt->sum > ET_TIME_MAX - sample)
        return;
    rtt->samples++;
    rtt->sum += sample;
    rtt->max = et_max(rtt->max, sample);
    et_keep_least(&rtt->min, sample);
    rtt->has_handshake |= is_handshake;
}

#endif
