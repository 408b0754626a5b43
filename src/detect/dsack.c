/*
 * RFC 3708, section 3. A D-SACK reports bytes that arrived twice. Recovery was needless if every
 * retransmission in it was reported, and nothing else can explain the reports.
 */
#include "detectors.h"

#include <string.h>

typedef struct {
    et_index ack;     /* the D-SACK that settles it, or ET_NONE */
    const char *stop; /* the step at which that ends the algorithm, or NULL for a mark */
} report;

/* Step A, for the first D-SACK of the cell that follows the send. */
static report report_on_cell(const et_stream *stream, const et_send *send, const et_seq_cell *cell)
{
    et_index link = cell->first_dsack;
    while (link != ET_NONE &&
           stream->acks.items[stream->dsacks.items[link].ack].packet < send->packet)
        link = stream->dsacks.items[link].next;
    if (link == ET_NONE)
        return (report){ET_NONE, NULL};
    const et_index at = stream->dsacks.items[link].ack;
    const et_ack *ack = &stream->acks.items[at];
    const bool had_sack = at && ack[-1].sack_top > ack->una;
    if (!had_sack && et_packet_sack(et_ack_packet(stream, ack), 0).start == ack->una)
        return (report){at, "A.1"};
    int resends = 0;
    const et_run copies = et_cell_copies(stream, cell);
    for (const et_index *copy = copies.begin; copy < copies.end; copy++)
        resends += stream->sends.items[*copy].packet < ack->packet &&
                   cell->start < stream->sends.items[*copy].new_from;
    return (report){at, resends > 1 ? "A.3" : NULL};
}

/* The earliest stop, or else the latest mark. */
static report combine(report a, report b)
{
    if (a.stop && b.stop)
        return a.ack <= b.ack ? a : b;
    if (a.stop || b.stop)
        return a.stop ? a : b;
    return a.ack >= b.ack ? a : b;
}

typedef struct {
    report decisive;
    const et_retransmission *unmarked; /* the last without a report for all its bytes */
    size_t marked;
    size_t count;
} tally;

/* Step B is taken at each D-SACK, so it ends as soon as all resends so far are marked. */
static tally count_marks(const et_trial *trial)
{
    const et_stream *stream = trial->stream;
    const et_retransmission *last = trial->resend;
    if (trial->is_episode)
        last = &stream->flow->retransmissions.items[trial->episode->last];
    tally marks = {0};
    for (const et_retransmission *resend = trial->resend; resend <= last; resend++) {
        if (resend->from != trial->resend->from)
            continue;
        const et_send *send = &stream->sends.items[resend->send];
        if (marks.count && marks.decisive.ack != ET_NONE &&
            stream->acks.items[marks.decisive.ack].packet < send->packet)
            break;
        report own = {0};
        for (const et_seq_cell *cell = &stream->cells.items[send->first_cell];
             cell->start < send->new_from; cell++)
            own = combine(own, report_on_cell(stream, send, cell));
        marks.decisive = combine(marks.decisive, own);
        if (own.ack == ET_NONE)
            marks.unmarked = resend;
        marks.marked += own.ack != ET_NONE;
        marks.count++;
    }
    return marks;
}

et_detection et_dsack(const et_trial *trial)
{
    const et_direction *direction = trial->stream->direction;
    if (!direction->uses_sack)
        return et_trial_decline(trial, "SACK is not in use");
    if (direction->hides_sack)
        return et_trial_decline(trial, "the snap length cuts off the SACK blocks");
    if (et_direction_has(direction, ET_ANOMALY_STRAY_SACK))
        return et_trial_decline(trial, "the SACK blocks fit nothing that was sent");

    const tally marks = count_marks(trial);
    const uint64_t decisive = et_ack_frame(trial->stream, marks.decisive.ack);
    const uint64_t switched_off = direction->duplication_frame;
    if (switched_off && switched_off <= (decisive ? decisive : trial->resend->frame))
        return et_trial_end(trial, ET_RESULT_NOT_APPLICABLE, "A.4", switched_off,
                            "reports data that was never resent, which turns the algorithm off");
    if (marks.decisive.stop && strcmp(marks.decisive.stop, "A.1") == 0)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "A.1", decisive,
                            "reports SND.UNA with no SACK before it: a flight of ACKs was lost");
    if (marks.decisive.stop)
        return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "A.3", decisive,
                            "reports bytes that were resent more than once");

    ET_STEP(trial, "A.2", "D-SACKs mark %zu of %zu retransmission%s as a duplicate", marks.marked,
            marks.count, marks.count == 1 ? "" : "s");
    if (!marks.unmarked)
        return et_trial_end(trial, ET_RESULT_SPURIOUS, "B.1", decisive, "brings the last mark");
    if (!et_is_outlived(trial->stream, marks.unmarked) &&
        trial->stream->flow->ending != ET_ENDING_CLOSED)
        return et_trial_end(trial, ET_RESULT_UNDECIDED, "B.2", 0,
                            "the capture ends while a D-SACK may still come");
    return et_trial_end(trial, ET_RESULT_NOT_SPURIOUS, "B.2", 0,
                        "a mark never comes, which does not prove that the copy was needed");
}
