#include "detectors.h"

static const struct {
    const char *name;
    const char *title;
    et_detection (*run)(const et_trial *trial);
} detectors[ET_DETECTOR_COUNT] = {
    [ET_DETECTOR_EIFEL] = {"eifel", "Eifel (RFC 3522)", et_eifel},
    [ET_DETECTOR_EIFEL_SAFE] = {"eifel_safe", "Eifel, safe variant (RFC 3522)", et_eifel_safe},
    [ET_DETECTOR_DSACK] = {"dsack", "D-SACK (RFC 3708)", et_dsack},
    [ET_DETECTOR_FRTO] = {"frto", "F-RTO (RFC 5682)", et_frto},
    [ET_DETECTOR_XMIT_ECHO] = {"xmit_echo", "Xmit-Echo (first Eifel draft)", et_xmit_echo},
};

/* The first of the resent cells that was not held when the copy passed; NULL if all were. */
static const et_seq_cell *first_wanted(const et_stream *stream, const et_send *send)
{
    for (et_index at = send->first_cell; at < send->end_cell; at++) {
        const et_seq_cell *cell = &stream->cells.items[at];
        if (cell->start < send->new_from && !et_cell_was_held_before(stream, cell, send))
            return cell;
    }
    return NULL;
}

static et_trial begin_trial(const et_view *view, size_t retransmission, et_steps *steps)
{
    const et_retransmission *resend = &view->stretch.retransmissions.items[retransmission];
    const et_stream *stream = &view->streams[resend->from];
    et_trial trial = {.stream = stream,
                      .episode = &view->stretch.episodes.items[resend->episode],
                      .resend = resend,
                      .send = &stream->sends.items[resend->send],
                      .steps = steps};
    if (steps)
        steps->count = 0;
    trial.was_acked = !first_wanted(stream, trial.send);
    if (trial.was_acked)
        trial.unsound = "its bytes were acknowledged before it passed the capture point";
    return trial;
}

et_detection et_detect_episode(et_detector detector, const et_view *view, size_t episode,
                               et_steps *steps)
{
    et_trial trial = begin_trial(view, view->stretch.episodes.items[episode].opener, steps);
    const et_stream *stream = trial.stream;
    trial.is_episode = true;
    /* The first acceptable ACK speaks of the oldest segment only, which a probe need not be. */
    if (!trial.unsound && trial.resend->seq > trial.episode->outstanding.start)
        trial.unsound = "the episode did not begin by resending the oldest segment";
    if (!trial.unsound && trial.episode->first_ack.frame) {
        trial.ack = &stream->acks.items[et_ack_after(stream, trial.send->packet)];
        while (trial.ack->ack == trial.ack->una)
            trial.ack++;
    }
    return detectors[detector].run(&trial);
}

et_detection et_detect_retransmission(et_detector detector, const et_view *view,
                                      size_t retransmission, et_steps *steps)
{
    et_trial trial = begin_trial(view, retransmission, steps);
    const et_seq_cell *cell = first_wanted(trial.stream, trial.send);
    if (!cell || cell->held == ET_NONE)
        return detectors[detector].run(&trial);
    const et_ack *ack = &trial.stream->acks.items[cell->held];
    if (cell->held != cell->acked)
        trial.unsound =
            "a SACK reported its bytes, which tells nothing of the copy that brought them";
    else if (ack->una < trial.resend->seq)
        trial.unsound =
            "its ACK also covers earlier bytes, and speaks of the copy that brought those";
    else
        trial.ack = ack;
    return detectors[detector].run(&trial);
}

const char *et_detector_name(et_detector detector)
{
    return detectors[detector].name;
}

const char *et_detector_title(et_detector detector)
{
    return detectors[detector].title;
}

const char *et_result_name(et_result result)
{
    static const char *const names[] = {
        [ET_RESULT_NOT_APPLICABLE] = "not_applicable",
        [ET_RESULT_UNDECIDED] = "undecided",
        [ET_RESULT_NOT_SPURIOUS] = "not_spurious",
        [ET_RESULT_SPURIOUS] = "spurious",
    };
    return names[result];
}
