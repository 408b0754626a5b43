/*
 * Bounds on the turn at each ACK: how far the sends had arrived by then (see turn.c). What an ACK
 * reports had arrived, which bounds it from below. Looking back from later ACKs bounds it from
 * above: while an original is still arriving in order, no copy that passed after it has arrived.
 */
#include "candidates.h"

enum {
    LOOK_BACK = 64, /* ACKs */
    OUTVOTING = 3,  /* ACKs in a row */
};

/* Without SACK, each segment that waits beyond a hole has drawn a duplicate ACK. */
static void count_waiting(et_stream *stream)
{
    int64_t waiting = 0;
    for (et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count; ack++) {
        const int64_t segments = et_segments(stream, ack->ack - ack->una);
        waiting += ack->missing + (ack->kind == ET_ACK_DUPLICATE);
        ack->may_release = waiting > 0;
        if (segments)
            waiting = et_max(0, waiting - (segments - 1));
    }
}

/* The cell by which an ACK bounds the turn. A delayed ACK is drawn by its second segment. */
static const et_seq_cell *witness(const et_stream *stream, const et_ack *ack)
{
    const et_seq_cell *lead = et_lead_cell(stream, ack);
    if (!lead || ack->may_release || lead->sole != ET_NONE ||
        et_direction_trusts_sack(stream->direction) ||
        et_segments(stream, ack->ack - ack->una) != 2)
        return lead;
    const et_seq_cell *second = &stream->cells.items[et_ack_news(stream, ack).end[-1]];
    return second->sole != ET_NONE ? second : lead;
}

/* Leaves in `turn` the least that it can be. */
static void bound_from_below(et_stream *stream)
{
    et_index least = 0;
    for (et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count; ack++) {
        const et_run news = et_ack_news(stream, ack);
        for (const et_index *at = news.begin; at < news.end; at++) {
            const et_index first =
                et_candidates(stream, ack, &stream->cells.items[*at], ET_NONE).first;
            if (first != ET_NONE && first >= least)
                least = first + 1;
        }
        ack->turn = least;
    }
}

/* Whether the receiver reported anything out of order while the send was long overdue. */
static bool may_be_overtaken(const et_stream *stream, const et_ack *ack, const et_send *send,
                             et_time usual)
{
    for (const et_ack *before = ack;
         before-- > stream->acks.items && before->time > send->time + usual;)
        if (ack - before > LOOK_BACK ||
            (before->kind != ET_ACK_OTHER && before->ack == before->una))
            return ack - before <= LOOK_BACK ||
                   et_direction_has(stream->direction, ET_ANOMALY_CAPTURE_GAP);
    return false;
}

/* Whether the send was overtaken, by the lower bound at the ACK before this one. */
static bool had_its_turn(const et_stream *stream, const et_ack *ack, et_index send)
{
    return ack > stream->acks.items && send + 1 < ack[-1].turn;
}

/*
 * If this resend came in order, the ACKs before its own may need originals that were overtaken. One
 * overtaken segment is likelier than a run of them.
 */
static bool is_outvoted(const et_stream *stream, const et_ack *ack, et_index send, et_index bound)
{
    if (stream->sends.items[send].role != ET_ROLE_RETRANSMISSION)
        return false;
    int votes = 0;
    for (int left = LOOK_BACK; left && votes < OUTVOTING && ack-- > stream->acks.items; left--) {
        const et_seq_cell *lead = et_lead_cell(stream, ack);
        if (!lead)
            continue;
        const et_index within = et_candidates(stream, ack, lead, send).last;
        if (within >= send || !had_its_turn(stream, ack, within) ||
            et_candidates(stream, ack, lead, bound).last <= send)
            return false;
        votes++;
    }
    return votes == OUTVOTING;
}

/* Whether a later copy lost to it only by being a little quicker than the least RTT seen. */
static bool is_close_call(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                          et_index send, et_index bound)
{
    const et_index rival = et_cell_copies(stream, cell).end[-1];
    const et_time delay = ack->time - stream->sends.items[rival].time;
    return rival > send && rival < bound && delay < stream->floor &&
           delay > stream->floor * 3 / 4 && !et_ack_has_echo(stream, ack);
}

/* Without SACK, each duplicate ACK was drawn by one more segment that was still on its way. */
typedef struct {
    et_index bound;
    int drawn; /* by the last send before the bound */
} countdown;

static void count_down(countdown *self, const et_stream *stream, const et_ack *ack)
{
    if (ack->kind != ET_ACK_DUPLICATE || ack->opens_window || self->bound == ET_NONE ||
        self->bound <= ack->turn || et_direction_trusts_sack(stream->direction) ||
        stream->flow->doubts & ET_DOUBT_DUPLICATION)
        return;
    const et_send *last = &stream->sends.items[self->bound - 1];
    if (++self->drawn >= et_segments(stream, et_range_length(last->range)))
        *self = (countdown){self->bound - 1, 0};
}

/* A segment that took far longer than those after it may have been delayed, and bounds nothing. */
static void bound_from_above(const et_stream *stream, et_index *bounds)
{
    const et_ack *acks = stream->acks.items;
    et_index bound = ET_NONE;
    countdown counted = {ET_NONE, 0};
    et_time usual = et_usual_rtt(stream);
    et_index outlier = ET_NONE; /* the send looked at last; a second like it makes it usual */
    et_time outlying = 0;
    for (size_t at = stream->acks.count; at-- > 0;) {
        bounds[at] = counted.bound;
        count_down(&counted, stream, &acks[at]);
        const et_seq_cell *lead = witness(stream, &acks[at]);
        if (!lead || et_releases_held(stream, &acks[at]))
            continue;
        const et_index last = et_candidates(stream, &acks[at], lead, bound).last;
        if (last >= bound || had_its_turn(stream, &acks[at], last))
            continue;
        const et_send *send = &stream->sends.items[last];
        const et_time delay = acks[at].time - send->time;
        if (is_outvoted(stream, &acks[at], last, bound) ||
            is_close_call(stream, &acks[at], lead, last, bound))
            continue;
        const bool hides_delay = et_direction_trusts_sack(stream->direction) ||
                                 stream->flow->doubts & ET_DOUBT_GAPS ||
                                 et_segments(stream, acks[at].ack - acks[at].una) > 2;
        const bool is_second =
            last != outlier && delay < outlying + outlying / 8 && delay > outlying - outlying / 8;
        outlier = last;
        outlying = delay;
        if (hides_delay && !is_second && delay > usual + usual / 4 &&
            may_be_overtaken(stream, &acks[at], send, usual))
            continue;
        usual = delay;
        bound = last + 1;
        const bool is_spent = !et_direction_trusts_sack(stream->direction) &&
                              et_segments(stream, et_range_length(send->range)) == 1;
        counted = (countdown){bound - is_spent, 0};
    }
}

void et_bound_turns(et_stream *stream, et_index *bounds)
{
    if (!et_direction_trusts_sack(stream->direction))
        count_waiting(stream);
    bound_from_below(stream);
    bound_from_above(stream, bounds);
}
