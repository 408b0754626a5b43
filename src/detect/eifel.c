/*
 * RFC 3522, section 3.2. The receiver echoes the timestamp of the segment that moved its left edge.
 * If the first acceptable ACK echoes a value from before the retransmission, the original moved it.
 */
#include "detectors.h"

#include <inttypes.h>

et_detection et_eifel(const et_trial *trial)
{
    if (!trial->resend->has_timestamps || (trial->ack && !trial->ack->has_echo))
        return et_trial_decline(trial, "the packets have no timestamps");
    if (trial->unsound)
        return et_trial_decline(trial, trial->unsound);

    const uint32_t retransmit_ts = trial->resend->tsval;
    ET_STEP(trial, "2", "RetransmitTS = %" PRIu32 ", the TSval of frame %" PRIu64, retransmit_ts,
            trial->resend->frame);
    if (!trial->ack)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "3", 0, "no acceptable ACK follows");
    ET_STEP(trial, "3", "the first acceptable ACK is frame %" PRIu64, trial->ack_frame);

    const bool is_older = et_serial_before(trial->ack->tsecr, retransmit_ts);
    ET_STEP(trial, "4", "its TSecr %" PRIu32 " is %s RetransmitTS", trial->ack->tsecr,
            is_older ? "smaller than" : "not smaller than");
    if (!is_older)
        return (et_detection){ET_RESULT_NOT_SPURIOUS, "4", trial->ack_frame};
    return et_eifel_conclude(trial);
}

et_detection et_eifel_conclude(const et_trial *trial)
{
    const et_ack_facts *ack = trial->ack;
    const uint64_t frame = trial->ack_frame;
    /* Step 5 keeps out the loss of all ACKs, after which the timeout could not be avoided. */
    if (ack->has_dsack)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "5", frame,
                            "carries a D-SACK, as if all earlier ACKs were lost");
    if (!ack->follows_dsack && ack->covers_all)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "5", frame,
                            "covers all data and no D-SACK came before, as if all ACKs were lost");
    ET_STEP(trial, "5", "it has no D-SACK, and %s",
            ack->follows_dsack ? "the receiver is known to send them" : "leaves data outstanding");

    if (trial->episode->trigger == ET_TRIGGER_FAST)
        ET_STEP(trial, "6", "SpuriousRecovery = dupacks + 1 = %" PRIu64,
                trial->episode->dupacks + UINT64_C(1));
    else
        ET_STEP(trial, "6", "SpuriousRecovery = SPUR_TO");
    return (et_detection){ET_RESULT_SPURIOUS, "6", frame};
}
