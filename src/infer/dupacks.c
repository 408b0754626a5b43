/*
 * Which sends drew the ACKs without news. Between two ACKs that were drawn in order, the duplicate
 * ACKs go to the sends between those two, one each and in order: to copies of data that the
 * receiver had, and without SACK to segments beyond a hole. Where there are more such sends than
 * ACKs, the lost ones are those that would have waited longest, as in a queue that overflows. Where
 * there are more ACKs, an original has come late, after its resend had filled the hole.
 */
#include "steps.h"

enum {
    LOOK_BACK = 64
};

typedef struct {
    et_stream *stream;
    et_ack *acks;
    et_ack *acks_end;
    et_index first_send;
    et_index end_send;
} interval;

static bool may_have_drawn(const et_stream *stream, const et_send *send, const et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    if (send->is_damaged || send->role == ET_ROLE_STRAY)
        return false;
    if (packet->has_dsack)
        return send->drew == ET_NONE && et_range_overlaps(et_packet_sack(packet, 0), send->range);
    if (et_is_duplicate(stream, send, ack))
        return send->drew == ET_NONE;
    if (et_direction_trusts_sack(stream->direction) || send->range.start <= ack->ack ||
        send->drew != ET_NONE)
        return false;
    /* An ACK that later stops at its bytes shows that it was not kept. */
    return !et_cell_was_at_edge(stream, &stream->cells.items[send->first_cell]);
}

static bool surely_arrived(const et_stream *stream, const et_send *send)
{
    return et_carries_data(send) &&
           &stream->sends.items[stream->cells.items[send->first_cell].brought] == send;
}

/* Gives one ACK to the next send that would not have waited longer than `longest`. */
static et_index match_one(const interval *self, const et_ack *ack, et_time time, et_index *next,
                          et_time longest)
{
    const et_stream *stream = self->stream;
    for (et_index at = *next; at < self->end_send; at++) {
        const et_send *send = &stream->sends.items[at];
        if (send->packet > ack->passed || time - send->time < stream->floor)
            return ET_NONE;
        if (may_have_drawn(stream, send, ack) &&
            (time - send->time <= longest || surely_arrived(stream, send))) {
            *next = at + 1;
            return at;
        }
        if (!et_direction_trusts_sack(stream->direction) || at - *next >= LOOK_BACK)
            *next = at + 1;
    }
    return ET_NONE;
}

/* Returns how many of the ACKs, the missing ones too, are left without a send. */
static size_t match(const interval *self, et_time longest, bool is_final)
{
    et_stream *stream = self->stream;
    size_t left = 0;
    et_index next = self->first_send;
    for (et_ack *ack = self->acks; ack < self->acks_end; ack++) {
        if (ack->kind != ET_ACK_DUPLICATE)
            continue;
        const bool counts =
            ack > stream->acks.items && !et_direction_trusts_sack(stream->direction);
        const et_time step = counts ? (ack->time - ack[-1].time) / (ack->missing + 1) : 0;
        for (int missing = counts ? (int)et_min(ack->missing, 8) : 0; missing >= 0; missing--) {
            const et_index drawer =
                match_one(self, ack, ack->time - missing * step, &next, longest);
            left += drawer == ET_NONE;
            if (drawer == ET_NONE || !is_final)
                continue;
            stream->sends.items[drawer].drew = (et_index)(ack - stream->acks.items);
            ack->drawn_by = missing ? ET_NONE : drawer;
        }
    }
    return left;
}

/* The least wait that leaves no more ACKs without a send than any wait does. */
static et_time longest_wait(const interval *self)
{
    const et_stream *stream = self->stream;
    const et_ack *before = self->acks > stream->acks.items ? self->acks - 1 : NULL;
    et_time low = stream->floor;
    if (before && before->drawn_by != ET_NONE)
        low = before->time - stream->sends.items[before->drawn_by].time;
    et_time high = self->acks_end[-1].time - stream->sends.items[self->first_send].time;
    const size_t least = match(self, high, false);
    if (low >= high || match(self, low, false) == least)
        return et_min(low, high);
    for (int steps = 0; steps < 14 && high - low > low / 256; steps++) {
        const et_time middle = low + (high - low) / 2;
        *(match(self, middle, false) == least ? &high : &low) = middle;
    }
    return high;
}

/* The last original, of those whose resend filled a hole lately, that has not been heard of. */
static et_send *awaited_original(et_stream *stream, const et_ack *ack)
{
    const et_time round_trip = et_usual_rtt(stream) + et_upstream(stream);
    const et_time horizon = ack->time - (stream->rtt.samples ? 3 * round_trip : ET_SECOND);
    const et_ack *before = ack;
    for (int left = 4 * LOOK_BACK; left && before-- > stream->acks.items && before->time >= horizon;
         left--) {
        const et_run news = et_ack_news(stream, before);
        const et_seq_cell *cell = news.begin < news.end ? &stream->cells.items[*news.begin] : NULL;
        if (!cell || cell->brought == ET_NONE)
            continue;
        const et_run copies = et_cell_copies(stream, cell);
        for (const et_index *copy = copies.begin; copy < copies.end && *copy != cell->brought;
             copy++)
            if (stream->sends.items[*copy].drew == ET_NONE &&
                !stream->sends.items[*copy].is_damaged)
                return &stream->sends.items[*copy];
    }
    return NULL;
}

/* Without SACK, an ACK to spare may as well come from a delayed segment beyond a hole. */
static bool is_amid_holes(const interval *self, const et_ack *ack)
{
    const et_stream *stream = self->stream;
    if (et_direction_trusts_sack(stream->direction) ||
        et_ack_packet(stream, ack)->flags & ET_TCP_SYN)
        return false;
    const et_index edge = et_cell_at(stream, ack->ack, 0);
    if (edge == stream->cells.count)
        return false;
    const et_seq_cell *cell = &stream->cells.items[edge];
    const et_run copies = et_cell_copies(stream, cell);
    if (copies.begin == copies.end || stream->sends.items[*copies.begin].packet > ack->passed)
        return copies.begin == copies.end;
    return cell->brought != *copies.begin || stream->sends.items[cell->brought].overtakers;
}

static void explain(const interval *self)
{
    et_stream *stream = self->stream;
    if (self->first_send < self->end_send)
        match(self, longest_wait(self), true);
    for (et_ack *ack = self->acks; ack < self->acks_end; ack++) {
        if (ack->kind != ET_ACK_DUPLICATE || ack->drawn_by != ET_NONE ||
            et_ack_packet(stream, ack)->has_dsack || is_amid_holes(self, ack) ||
            (ack->opens_window && !stream->direction->is_reordered))
            continue;
        et_send *original = awaited_original(stream, ack);
        if (original) {
            original->drew = (et_index)(ack - stream->acks.items);
            ack->drawn_by = (et_index)(original - stream->sends.items);
        } else if (!ack->opens_window) {
            stream->stray_acks++;
        }
    }
}

/* A cell that was jumped over came with its first copy that drew an ACK, or else with the last. */
static void settle_jumped(et_stream *stream)
{
    for (et_seq_cell *cell = stream->cells.items; cell < stream->cells.items + stream->cells.count;
         cell++) {
        if (cell->brought != ET_NONE || cell->held == ET_NONE)
            continue;
        const et_ack *ack = &stream->acks.items[cell->held];
        const et_run copies = et_cell_copies(stream, cell);
        for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
            const et_send *send = &stream->sends.items[*copy];
            if (*copy >= ack->turn || send->packet > ack->passed || send->is_damaged ||
                ack->time - send->time < stream->floor)
                continue;
            cell->brought = *copy;
            if (send->drew < cell->held)
                break;
        }
    }
}

void et_explain_duplicate_acks(et_stream *stream)
{
    et_ack *end = stream->acks.items + stream->acks.count;
    interval self = {.stream = stream, .acks = stream->acks.items};
    bool has_duplicates = false;
    for (et_ack *ack = stream->acks.items; ack <= end; ack++) {
        if (ack < end && (ack->kind != ET_ACK_NEWS || ack->turn <= self.first_send ||
                          ack->drawn_by == ET_NONE)) {
            has_duplicates |= ack->kind == ET_ACK_DUPLICATE;
            continue;
        }
        self.acks_end = ack;
        self.end_send = ack < end ? ack->turn : (et_index)stream->sends.count;
        if (has_duplicates)
            explain(&self);
        has_duplicates = false;
        self.acks = ack + 1;
        self.first_send = self.end_send;
    }
    settle_jumped(stream);
}
