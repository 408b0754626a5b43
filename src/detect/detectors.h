/* What each detector's file offers to the table in detector.c. */
#ifndef EIFELTRACE_DETECT_DETECTORS_H
#define EIFELTRACE_DETECT_DETECTORS_H

#include "eifeltrace/detect/detector.h"

/* The question put to a detector: a whole episode, or one copy in it. */
typedef struct {
    const et_stream *stream;
    const et_episode *episode;
    const et_retransmission *resend; /* the copy, or the one that opened the episode */
    const et_send *send;             /* the same */
    bool is_episode;
    /* The first acceptable ACK for it. NULL if none came, or if the test is unsound for it. */
    const et_ack *ack;
    const char *unsound; /* why no acceptable ACK can speak of this copy; or NULL */
    bool was_acked;      /* before it passed */
    et_steps *steps;
} et_trial;

static inline const et_packet *et_trial_packet(const et_trial *trial, et_index packet)
{
    return &trial->stream->packets[packet];
}

/* Whether the ACKs went on to data first sent after the retransmission. */
static inline bool et_is_outlived(const et_stream *stream, const et_retransmission *resend)
{
    return stream->acks.count &&
           stream->acks.items[stream->acks.count - 1].ack > resend->seq + resend->flight;
}

et_detection et_eifel(const et_trial *trial);
et_detection et_eifel_safe(const et_trial *trial);
et_detection et_dsack(const et_trial *trial);
et_detection et_frto(const et_trial *trial);
et_detection et_xmit_echo(const et_trial *trial);

/* What the two variants of RFC 3522 share: why it does not apply, or NULL; and steps 5 and 6. */
const char *et_eifel_obstacle(const et_trial *trial);
et_detection et_eifel_conclude(const et_trial *trial);

/* Writes a line of reasoning, if anyone asked for them. */
#define ET_STEP(trial, step, ...)                                                                  \
    ((trial)->steps ? et_steps_add((trial)->steps, step, __VA_ARGS__) : (void)0)

void et_steps_add(et_steps *steps, const char *step, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

et_detection et_trial_decline(const et_trial *trial, const char *reason);

/* Ends the trial at `step`, for the reason given. */
et_detection et_trial_end(const et_trial *trial, et_result result, const char *step, uint64_t frame,
                          const char *reason);

#endif
