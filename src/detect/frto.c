/*
 * RFC 5682, sections 2.1 and 3.1. After a timeout the sender resends one segment and then sends new
 * data. If the next two ACKs both cover old data, the originals are still arriving.
 */
#include "detectors.h"

#include <inttypes.h>

static uint64_t frame_of(const et_trial *trial, et_frto_ack ack)
{
    return et_frame_at(trial->episode->first_frame, ack.frame);
}

/* Why step 2 falls back on conventional recovery; NULL if it goes on. */
static const char *step_2a(et_frto_ack ack)
{
    if (ack.is_duplicate)
        return "is a duplicate ACK";
    if (ack.reaches_recover)
        return "covers all that was sent";
    return ack.covers_resend ? NULL : "covers only part of the retransmission";
}

static const char *step_3a(et_frto_ack ack, bool uses_sack)
{
    if (!uses_sack)
        return ack.is_duplicate ? "is a duplicate ACK" : NULL;
    if (ack.passes_recover)
        return "reports data sent after the timeout";
    return ack.has_news ? NULL : "is a duplicate ACK that SACKs nothing new";
}

et_detection et_frto(const et_trial *trial)
{
    const et_episode *episode = trial->episode;
    const et_frto_facts *facts = &episode->frto;
    const bool uses_sack = et_direction_trusts_sack(trial->direction);
    if (!facts->is_running || (trial->is_episode && episode->trigger != ET_TRIGGER_TIMEOUT))
        return et_trial_decline(trial, "no timeout began this recovery");
    /* The ACKs may answer any copy of the oldest segment, so they judge only the last. */
    if (!trial->is_episode && trial->resend->frame != episode->first_frame + facts->resend)
        return et_trial_decline(trial, "it judges only the copy sent at the last timeout");
    if (trial->resend->answer.kind == ET_ANSWER_BEFORE)
        return et_trial_decline(trial, trial->unsound);

    ET_STEP(trial, "1", "the timer resent the oldest segment; the %s form applies",
            uses_sack ? "SACK" : "basic");
    if (!facts->first.frame)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "2", 0, "no ACK follows");
    const char *fallback = step_2a(facts->first);
    if (fallback)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "2a", frame_of(trial, facts->first),
                            fallback);
    ET_STEP(trial, "2b", "frame %" PRIu64 " advances, and leaves data outstanding",
            frame_of(trial, facts->first));

    if (facts->resent_more || (facts->second.frame && !facts->sent_new_data))
        return et_trial_decline(trial, "the sender did not go on with new data, as F-RTO does");
    if (!facts->second.frame)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "3", 0, "no second ACK follows");
    const uint64_t frame = frame_of(trial, facts->second);
    fallback = step_3a(facts->second, uses_sack);
    if (fallback)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "3a", frame, fallback);
    return et_trial_end(trial, ET_RESULT_SPURIOUS, "3b", frame,
                        "covers data that was never resent");
}
