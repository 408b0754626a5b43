/*
 * RFC 3522, section 3.2. The receiver echoes the timestamp of the segment that moved its left edge.
 * If the first acceptable ACK echoes a value from before the retransmission, the original moved it.
 */
#include "detectors.h"

#include <inttypes.h>

const char *et_eifel_obstacle(const et_trial *trial)
{
    if (!et_trial_packet(trial, trial->send->packet)->has_timestamps ||
        (trial->ack && !et_trial_packet(trial, trial->ack->packet)->has_timestamps))
        return "the packets have no timestamps";
    return trial->unsound;
}

et_detection et_eifel(const et_trial *trial)
{
    if (et_eifel_obstacle(trial))
        return et_trial_decline(trial, et_eifel_obstacle(trial));

    const uint32_t retransmit_ts = trial->send->tsval;
    ET_STEP(trial, "2", "RetransmitTS = %" PRIu32 ", the TSval of frame %" PRIu64, retransmit_ts,
            trial->resend->frame);
    if (!trial->ack)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "3", 0, "no acceptable ACK follows");
    const et_packet *ack = et_trial_packet(trial, trial->ack->packet);
    ET_STEP(trial, "3", "the first acceptable ACK is frame %" PRIu64, ack->frame);

    const bool is_older = et_serial_before(ack->tsecr, retransmit_ts);
    ET_STEP(trial, "4", "its TSecr %" PRIu32 " is %s RetransmitTS", ack->tsecr,
            is_older ? "smaller than" : "not smaller than");
    if (!is_older)
        return (et_detection){ET_RESULT_NOT_SPURIOUS, "4", ack->frame};
    return et_eifel_conclude(trial);
}

et_detection et_eifel_conclude(const et_trial *trial)
{
    const et_stream *stream = trial->stream;
    const et_packet *ack = et_trial_packet(trial, trial->ack->packet);
    const uint64_t frame = ack->frame;
    const bool follows_dsack =
        stream->had_dsack || stream->first_dsack < et_ack_index(stream, trial->ack);
    if (ack->has_cut_options && !ack->sack_count)
        return et_trial_decline(trial, "the snap length hides whether that ACK has a D-SACK");
    /* Step 5 keeps out the loss of all ACKs, after which the timeout could not be avoided. */
    if (ack->has_dsack)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "5", frame,
                            "carries a D-SACK, as if all earlier ACKs were lost");
    if (!follows_dsack && ack->ack >= et_top_at(stream, trial->ack))
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "5", frame,
                            "covers all data and no D-SACK came before, as if all ACKs were lost");
    ET_STEP(trial, "5", "it has no D-SACK, and %s",
            follows_dsack ? "the receiver is known to send them" : "leaves data outstanding");

    if (trial->episode->trigger == ET_TRIGGER_FAST)
        ET_STEP(trial, "6", "SpuriousRecovery = dupacks + 1 = %" PRIu64,
                trial->episode->dupacks + UINT64_C(1));
    else
        ET_STEP(trial, "6", "SpuriousRecovery = SPUR_TO");
    return (et_detection){ET_RESULT_SPURIOUS, "6", frame};
}
