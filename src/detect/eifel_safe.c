/*
 * RFC 3522, section 3.4. A lying receiver can make up an old timestamp, but hardly the very one of
 * an original that it never got.
 */
#include "detectors.h"

#include <inttypes.h>

et_detection et_eifel_safe(const et_trial *trial)
{
    if (et_eifel_obstacle(trial))
        return et_trial_decline(trial, et_eifel_obstacle(trial));
    if (!trial->resend->original_frame)
        return et_trial_decline(trial, "the capture lacks the original, and so its timestamp");

    const et_stream *stream = trial->stream;
    const et_run copies = et_cell_copies(stream, &stream->cells.items[trial->send->first_cell]);
    const uint32_t retransmit_ts = stream->sends.items[*copies.begin].tsval;
    ET_STEP(trial, "2'", "RetransmitTS = %" PRIu32 ", the TSval of the original, frame %" PRIu64,
            retransmit_ts, trial->resend->original_frame);
    if (!trial->ack)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "3", 0, "no acceptable ACK follows");
    const et_packet *ack = et_trial_packet(trial, trial->ack->packet);
    ET_STEP(trial, "3", "the first acceptable ACK is frame %" PRIu64, ack->frame);

    const bool is_equal = ack->tsecr == retransmit_ts;
    ET_STEP(trial, "4'", "its TSecr %" PRIu32 " %s RetransmitTS", ack->tsecr,
            is_equal ? "equals" : "does not equal");
    if (!is_equal)
        return (et_detection){ET_RESULT_NOT_SPURIOUS, "4'", ack->frame};
    return et_eifel_conclude(trial);
}
