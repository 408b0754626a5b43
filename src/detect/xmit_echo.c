/*
 * draft-ludwig-tsvwg-tcp-eifel-alg-00. A retransmission carries the Xmit flag, and the receiver
 * answers it with Xmit-Echo. So an ACK without that flag answers the original. The steps are named
 * for the draft's sections.
 */
#include "detectors.h"

#include <inttypes.h>

et_detection et_xmit_echo(const et_trial *trial)
{
    const et_retransmission *resend = trial->resend;
    if (!trial->direction->uses_xmit)
        return et_trial_decline(trial, "the handshake did not agree on the Xmit flags");
    if (et_direction_has(trial->direction, ET_ANOMALY_BROKEN_XMIT))
        return et_trial_decline(trial, "the receiver sets Xmit-Echo when nothing was resent");
    if (!resend->has_xmit || (resend->seq == 0 && resend->controls))
        return et_trial_decline(trial, "the retransmission is not marked by the Xmit flag");
    if (trial->unsound)
        return et_trial_decline(trial, trial->unsound);

    ET_STEP(trial, "2.1.3", "frame %" PRIu64 " has the Xmit flag; sent_high = %" PRId64,
            resend->frame, resend->seq + resend->flight);
    if (!trial->ack)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "2.1.3", 0, "no acceptable ACK follows");
    const uint64_t frame = trial->ack_frame;
    if (trial->ack->has_xmit_echo)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "2.1.3", frame, "has Xmit-Echo");
    if (trial->ack->passes_sent_high)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "2.1.3", frame,
                            "lies beyond sent_high, so the ACK with Xmit-Echo may be lost");
    ET_STEP(trial, "2.1.3", "frame %" PRIu64 " lacks Xmit-Echo, and is not beyond sent_high",
            frame);

    /* A receiver that forgets the flag would make every retransmission look needless. */
    if (!resend->has_xmit_echo && et_flow_outlives(trial->flow, resend))
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "5", 0,
                            "the ACKs pass sent_high without any Xmit-Echo, which undoes that");
    return (et_detection){ET_RESULT_SPURIOUS, "2.1.3", frame};
}
