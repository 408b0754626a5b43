/*
 * A sender resends in reaction to an ACK, at once or after RACK's short wait, or after a silence,
 * when a timer expires. The retransmission timer resends the oldest segment, and the probe timer
 * the newest (RFC 8985).
 */
#include "trigger.h"

#include "path.h"
#include "scoreboard.h"

/* Timers fire on the ticks of the sender's clock. */
#define TIMER_TICK (10 * ET_MILLISECOND)

/* RACK waits at most a smoothed round trip after the ACK that reports a hole. */
static bool follows_ack(const et_stream *stream, const et_retransmission *resend)
{
    et_time wait = resend->time - stream->last_ack_time - et_path_upstream(stream);
    et_time round_trip = et_path_round_trip(stream);
    return stream->has_ack && wait <= (round_trip ? round_trip + TIMER_TICK : ET_LEAST_TIMEOUT);
}

/* Away from the sender, the ACKs for these bytes may have passed and not yet reached it. */
static bool was_reported_missing(const et_stream *stream, const et_retransmission *resend)
{
    if (resend->answer.kind == ET_ANSWER_BEFORE)
        return resend->overtakers > 0;
    if (resend->has_sack_above)
        return follows_ack(stream, resend);
    if (stream->dupacks == 0 || resend->seq > stream->una)
        return false;
    /* With fewer duplicates only an early retransmit (RFC 5827), which follows at once, is fast. */
    if (stream->dupacks >= ET_DUPACK_THRESHOLD)
        return follows_ack(stream, resend);
    return resend->time - stream->last_progress_time < ET_LEAST_TIMEOUT &&
           follows_ack(stream, resend);
}

static bool is_tail_probe(const et_stream *stream, const et_retransmission *resend)
{
    bool is_tail = et_retransmission_range(resend).end >= stream->max;
    /* Past the ACK, which segment was the oldest is lost; but only a probe comes so soon. */
    const bool spares_head = resend->answer.kind == ET_ANSWER_BEFORE
                                 ? resend->follows_closely && !resend->previous
                                 : resend->seq > stream->una;
    return is_tail && spares_head && stream->direction->uses_sack;
}

static et_trigger opening_trigger(et_stream *stream, const et_retransmission *resend)
{
    if (resend->seq == 0 && stream->direction->has_syn)
        return ET_TRIGGER_TIMEOUT;
    if (was_reported_missing(stream, resend))
        return ET_TRIGGER_FAST;
    if (is_tail_probe(stream, resend))
        return ET_TRIGGER_PROBE;
    if (resend->seq > stream->una && stream->has_ack)
        return ET_TRIGGER_UNKNOWN;
    /* An acceptable ACK restarts the timer, so what follows one at once is its doing. */
    if (stream->has_ack && et_path_vantage(stream) == ET_VANTAGE_SENDER &&
        resend->time - stream->last_progress_time < ET_MILLISECOND &&
        resend->answer.kind != ET_ANSWER_BEFORE)
        return ET_TRIGGER_FAST;
    /* Not a timer, if the oldest segment has only just been sent: path MTU discovery, say. */
    const et_span *span = et_range_map_find(&stream->spans, et_retransmission_range(resend));
    bool is_early = span && !et_span_is_hole(span) &&
                    et_path_vantage(stream) == ET_VANTAGE_SENDER &&
                    resend->time - span->time < stream->direction->rtt.min;
    return is_early ? ET_TRIGGER_UNKNOWN : ET_TRIGGER_TIMEOUT;
}

static bool is_timeout_in_recovery(const et_stream *stream, const et_retransmission *resend,
                                   const et_episode *open)
{
    if (resend->seq > stream->una && stream->has_ack)
        return false;
    const et_retransmission *items = stream->flow->retransmissions.items;
    const et_retransmission *previous = resend->previous ? &items[resend->previous - 1] : NULL;
    if (!previous)
        return resend->answer.kind != ET_ANSWER_BEFORE && !follows_ack(stream, resend) &&
               resend->time - stream->last_send_time >= ET_LEAST_TIMEOUT;
    /* The same bytes twice running, with no ACK between that could have asked for them. */
    if (previous == &items[open->last] &&
        (stream->last_ack_time <= previous->time || resend->answer.kind == ET_ANSWER_BEFORE))
        return true;
    /* Only SACK lets a sender see that a retransmission was lost too. */
    if (resend->has_sack_above)
        return !follows_ack(stream, resend);
    /* Go-back-N repeats what an earlier recovery sent, each in reaction to an ACK. */
    return resend->time - stream->last_progress_time - et_path_upstream(stream) >=
               ET_LEAST_TIMEOUT ||
           !stream->has_ack || previous->trigger == ET_TRIGGER_TIMEOUT;
}

et_trigger et_trigger_read(et_stream *stream, const et_retransmission *resend,
                           const et_episode *open)
{
    if (!open || open->trigger == ET_TRIGGER_PROBE)
        return opening_trigger(stream, resend);
    return is_timeout_in_recovery(stream, resend, open) ? ET_TRIGGER_TIMEOUT : ET_TRIGGER_RECOVERY;
}
