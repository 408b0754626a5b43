/*
 * RFC 3708, section 3. A D-SACK reports bytes that arrived twice. Recovery was needless if every
 * retransmission in it was reported, and nothing else can explain the reports.
 */
#include "detectors.h"

static uint64_t report_frame(const et_retransmission *resend)
{
    return et_frame_at(resend->frame, resend->dsack_frame);
}

typedef struct {
    const et_retransmission *stopper;  /* the first whose report met A.1 or A.3 */
    const et_retransmission *unmarked; /* the last without a report for all its bytes */
    uint64_t last_report;
    size_t marked;
    size_t count;
} tally;

static tally count_marks(const et_trial *trial)
{
    const et_retransmission *last = trial->resend;
    if (trial->is_episode)
        last = &trial->flow->retransmissions.items[trial->episode->last];
    tally marks = {0};
    for (const et_retransmission *resend = trial->resend; resend <= last; resend++) {
        if (resend->from != trial->resend->from)
            continue;
        const bool stops =
            resend->dsack_step == ET_DSACK_ACKS_LOST || resend->dsack_step == ET_DSACK_RESENT_OFTEN;
        if (stops && (!marks.stopper || report_frame(resend) < report_frame(marks.stopper)))
            marks.stopper = resend;
        if (report_frame(resend) > marks.last_report)
            marks.last_report = report_frame(resend);
        if (resend->unreported)
            marks.unmarked = resend;
        marks.marked += resend->unreported == 0;
        marks.count++;
    }
    return marks;
}

et_detection et_dsack(const et_trial *trial)
{
    const et_direction *direction = trial->direction;
    if (!direction->uses_sack)
        return et_trial_decline(trial, "SACK is not in use");
    if (direction->hides_sack)
        return et_trial_decline(trial, "the snap length cuts off the SACK blocks");
    if (et_direction_has(direction, ET_ANOMALY_STRAY_SACK))
        return et_trial_decline(trial, "the SACK blocks fit nothing that was sent");

    const tally marks = count_marks(trial);
    const uint64_t decisive = marks.stopper ? report_frame(marks.stopper) : marks.last_report;
    const uint64_t switched_off = direction->duplication_frame;
    if (switched_off && switched_off <= (decisive ? decisive : trial->resend->frame))
        return et_trial_end(trial, ET_RESULT_NOT_APPLICABLE, "A.4", switched_off,
                            "reports data that was never resent, which turns the algorithm off");
    if (marks.stopper && marks.stopper->dsack_step == ET_DSACK_ACKS_LOST)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "A.1", decisive,
                            "reports SND.UNA with no SACK before it: a flight of ACKs was lost");
    if (marks.stopper)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "A.3", decisive,
                            "reports bytes that were resent more than once");

    ET_STEP(trial, "A.2", "D-SACKs mark %zu of %zu retransmission%s as a duplicate", marks.marked,
            marks.count, marks.count == 1 ? "" : "s");
    if (!marks.unmarked)
        return et_trial_end(trial, ET_RESULT_SPURIOUS, "B.1", decisive, "brings the last mark");
    if (!et_flow_outlives(trial->flow, marks.unmarked) && trial->flow->ending != ET_ENDING_CLOSED)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "B.2", 0,
                            "the capture ends while a D-SACK may still come");
    return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "B.2", 0,
                        "a mark never comes, which does not prove that the copy was needed");
}
