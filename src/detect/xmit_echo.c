/*
 * draft-ludwig-tsvwg-tcp-eifel-alg-00. A retransmission carries the Xmit flag, and the receiver
 * answers it with Xmit-Echo. So an ACK without that flag answers the original. The steps are named
 * for the draft's sections.
 */
#include "detectors.h"

#include <inttypes.h>

/* Whether an Xmit-Echo comes before the ACKs pass sent_high. */
static bool is_ever_echoed(const et_trial *trial)
{
    const et_stream *stream = trial->stream;
    const et_seq sent_high = trial->resend->seq + trial->resend->flight;
    for (const et_ack *ack = &stream->acks.items[et_ack_after(stream, trial->send->packet)];
         ack < stream->acks.items + stream->acks.count && ack->una <= sent_high; ack++)
        if (et_ack_packet(stream, ack)->flags & ET_TCP_XMIT_ECHO)
            return true;
    return false;
}

et_detection et_xmit_echo(const et_trial *trial)
{
    const et_retransmission *resend = trial->resend;
    if (!trial->stream->direction->uses_xmit)
        return et_trial_decline(trial, "the handshake did not agree on the Xmit flags");
    if (et_direction_has(trial->stream->direction, ET_ANOMALY_BROKEN_XMIT))
        return et_trial_decline(trial, "the receiver sets Xmit-Echo when nothing was resent");
    if (!(et_trial_packet(trial, trial->send->packet)->flags & ET_TCP_XMIT) ||
        (resend->seq == 0 && resend->controls))
        return et_trial_decline(trial, "the retransmission is not marked by the Xmit flag");
    if (trial->unsound)
        return et_trial_decline(trial, trial->unsound);

    ET_STEP(trial, "2.1.3", "frame %" PRIu64 " has the Xmit flag; sent_high = %" PRId64,
            resend->frame, resend->seq + resend->flight);
    if (!trial->ack)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "2.1.3", 0, "no acceptable ACK follows");
    const et_packet *ack = et_trial_packet(trial, trial->ack->packet);
    const uint64_t frame = ack->frame;
    if (ack->flags & ET_TCP_XMIT_ECHO)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "2.1.3", frame, "has Xmit-Echo");
    if (ack->ack > resend->seq + resend->flight)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "2.1.3", frame,
                            "lies beyond sent_high, so the ACK with Xmit-Echo may be lost");
    ET_STEP(trial, "2.1.3", "frame %" PRIu64 " lacks Xmit-Echo, and is not beyond sent_high",
            frame);

    /* A receiver that forgets the flag would make every retransmission look needless. */
    if (!is_ever_echoed(trial) && et_is_outlived(trial->stream, resend))
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "5", 0,
                            "the ACKs pass sent_high without any Xmit-Echo, which undoes that");
    return (et_detection){ET_RESULT_SPURIOUS, "2.1.3", frame};
}
