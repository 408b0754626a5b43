/*
 * RFC 5682, sections 2.1 and 3.1. After a timeout the sender resends one segment and then sends new
 * data. If the next two ACKs both cover old data, the originals are still arriving.
 */
#include "detectors.h"

#include <inttypes.h>

/* The next ACK that advances or is a duplicate; NULL if none comes. */
static const et_ack *next_ack(const et_stream *stream, const et_ack *ack, et_seq at_least)
{
    for (; ack < stream->acks.items + stream->acks.count; ack++)
        if (ack->ack >= at_least &&
            (ack->ack > ack->una || et_ack_packet(stream, ack)->is_duplicate_ack))
            return ack;
    return NULL;
}

/*
 * The timeout at which it last began; NULL if none. Another timeout of the same segment restarts
 * it. It may begin within a fast recovery only without SACK, and never within go-back-N.
 */
static const et_retransmission *step_1(const et_trial *trial, bool uses_sack)
{
    const et_episode *episode = trial->episode;
    const et_retransmission *resends = trial->stream->flow->retransmissions.items;
    const et_retransmission *found = NULL;
    if (!episode->timeouts || (uses_sack && episode->trigger != ET_TRIGGER_TIMEOUT))
        return NULL;
    for (const et_retransmission *resend = &resends[episode->opener];
         resend <= &resends[episode->last]; resend++) {
        if (resend->from != episode->from || resend->trigger != ET_TRIGGER_TIMEOUT)
            continue;
        if (found && resend->seq > found->seq)
            break;
        found = resend;
    }
    return found;
}

/* Why step 2 falls back on conventional recovery; NULL if it goes on. */
static const char *step_2a(const et_ack *ack, et_seq resend_end, et_seq recover)
{
    if (ack->ack == ack->una)
        return "is a duplicate ACK";
    if (ack->ack >= recover)
        return "covers all that was sent";
    return ack->ack >= resend_end ? NULL : "covers only part of the retransmission";
}

static const char *step_3a(const et_ack *ack, et_seq recover, bool uses_sack)
{
    if (!uses_sack)
        return ack->ack == ack->una ? "is a duplicate ACK" : NULL;
    if (ack->sack_top > recover)
        return "reports data sent after the timeout";
    return ack->kind == ET_ACK_NEWS ? NULL : "is a duplicate ACK that SACKs nothing new";
}

static et_detection step_3(const et_trial *trial, const et_send *timeout, const et_ack *first,
                           bool uses_sack)
{
    const et_stream *stream = trial->stream;
    const et_ack *second = next_ack(stream, first + 1, first->ack);
    const et_send *end = stream->sends.items + stream->sends.count;
    bool sent_new_data = false;
    for (const et_send *send = timeout + 1;
         send < end && (!second || send->packet < second->passed); send++) {
        sent_new_data |= send->role == ET_ROLE_ORIGINAL && send->packet > first->passed;
        if (send->role != ET_ROLE_RETRANSMISSION)
            continue;
        const et_retransmission *resend =
            send->record == ET_NONE ? NULL : &stream->flow->retransmissions.items[send->record];
        if (sent_new_data && resend && resend->trigger == ET_TRIGGER_TIMEOUT)
            return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "1", resend->frame,
                                "is another timeout, within the recovery");
        return et_trial_decline(trial, "the sender went on resending, which F-RTO does not");
    }
    if (!second)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "3", 0, "no second ACK follows");
    if (!sent_new_data)
        return et_trial_decline(trial, "the sender did not go on with new data, as F-RTO does");
    const uint64_t frame = et_ack_packet(stream, second)->frame;
    const char *fallback = step_3a(second, et_top_at(stream, first), uses_sack);
    if (fallback)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "3a", frame, fallback);
    return et_trial_end(trial, ET_RESULT_SPURIOUS, "3b", frame,
                        "covers data that was never resent");
}

et_detection et_frto(const et_trial *trial)
{
    const et_stream *stream = trial->stream;
    const bool uses_sack = et_direction_trusts_sack(stream->direction);
    const et_retransmission *timeout =
        trial->resend->trigger == ET_TRIGGER_TIMEOUT ? step_1(trial, uses_sack) : NULL;
    /* The ACKs may answer any copy of the oldest segment, so they judge only the last. */
    if (!trial->is_episode && trial->episode->timeouts && timeout != trial->resend)
        return et_trial_decline(trial, "it judges only the copy sent at the last timeout");
    if (!timeout)
        return et_trial_decline(trial, "no timeout began this recovery");
    if (trial->was_acked)
        return et_trial_decline(trial, trial->unsound);

    ET_STEP(trial, "1", "the timer resent the oldest segment; the %s form applies",
            uses_sack ? "SACK" : "basic");
    /* The SACK form waits for the retransmission to be acknowledged; the basic form not. */
    const et_send *send = &stream->sends.items[timeout->send];
    const et_ack *first = next_ack(stream, &stream->acks.items[et_ack_after(stream, send->packet)],
                                   uses_sack ? send->new_from : INT64_MIN);
    if (!first)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "2", 0, "no ACK follows");
    const uint64_t frame = et_ack_packet(stream, first)->frame;
    const char *fallback = step_2a(first, send->new_from, et_top_at(stream, first));
    if (fallback)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "2a", frame, fallback);
    ET_STEP(trial, "2b", "frame %" PRIu64 " advances, and leaves data outstanding", frame);
    return step_3(trial, send, first, uses_sack);
}
