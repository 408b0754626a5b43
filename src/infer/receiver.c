/*
 * Replays the receiver from its own ACKs: which cells each one reports for the first time, and
 * which its D-SACK reports twice. An ACK that stops at bytes which were SACKed shows that the
 * receiver has thrown them away (RFC 2018, section 8), and takes back all that was SACKed.
 */
#include "steps.h"

enum {
    /* These bound the work. */
    MOST_RENEGINGS = 64,
    MOST_REPORTED_CELLS = 512,
    MOST_REPORTS = 64,
};

typedef struct {
    et_stream *stream;
    et_seq_cell *cells;
    et_index edge;                 /* the cell that the receiver waits for */
    et_index near[ET_SACK_BLOCKS]; /* where the last block in each place lay */
    et_seq sack_top;
    int renegings;
} receiver;

static inline bool hold(receiver *self, et_index cell, et_index ack)
{
    et_index *slot = ET_ARRAY_PUSH(&self->stream->news);
    if (!slot)
        return false;
    *slot = cell;
    self->cells[cell].held = ack;
    self->cells[cell].next_unheld = cell + 1;
    return true;
}

static bool apply_block(receiver *self, et_index ack, et_range block, et_index *near)
{
    block.start = et_max(block.start, self->cells[self->edge].start);
    if (et_range_is_empty(block))
        return true;
    self->sack_top = et_max(self->sack_top, block.end);
    const et_index first = *near = et_cell_at(self->stream, block.start, *near);
    et_index at = first;
    while (self->cells[at].start < block.end) {
        if (self->cells[at].held == ET_NONE && !hold(self, at, ack))
            return false;
        at = self->cells[at].next_unheld;
    }
    self->cells[first].next_unheld = at;
    return true;
}

static void renege(receiver *self, const et_ack *ack)
{
    if (++self->renegings > MOST_RENEGINGS) {
        et_stream_flag(self->stream, ET_ANOMALY_STRAY_SACK, ack->packet);
        return;
    }
    for (et_seq_cell *cell = &self->cells[self->edge]; cell->start < self->sack_top; cell++) {
        cell->was_reneged |= cell->held != ET_NONE;
        cell->held = cell->first_dsack = ET_NONE;
    }
    self->sack_top = ack->ack;
}

/* Whether more copies arrived than were sent. */
static bool is_overreported(const et_stream *stream, const et_seq_cell *cell, const et_ack *ack,
                            int reports)
{
    const et_run copies = et_cell_copies(stream, cell);
    if (!et_cell_has_original(stream, cell) || cell->start < stream->origin)
        return false;
    /* What a capture begins with may have been sent before, too. */
    const et_send *first = &stream->sends.items[*copies.begin];
    if (!stream->direction->has_syn && !stream->first_new &&
        first->time - stream->packets[0].time < et_least_round_trip(stream))
        return false;
    return reports >= copies.end - copies.begin && first->packet < ack->packet;
}

/* The network's copy follows its twin closely. Long after, a skipped IP ID is the likelier source.
 */
static bool may_be_missed_resend(const et_stream *stream, const et_seq_cell *cell,
                                 const et_ack *ack)
{
    const et_send *last = &stream->sends.items[et_cell_copies(stream, cell).end[-1]];
    const et_index next = et_send_after(stream, ack->packet);
    return stream->sends.items[next - (next == stream->sends.count)].skipped_ids !=
               last->skipped_ids &&
           ack->time - last->time > 2 * et_usual_rtt(stream) + ET_LEAST_TIMEOUT;
}

static bool apply_dsack(receiver *self, et_index at, et_range block)
{
    et_stream *stream = self->stream;
    const et_ack *ack = &stream->acks.items[at];
    stream->direction->uses_dsack = true;
    stream->first_dsack = (et_index)et_min(stream->first_dsack, at);
    /* The byte of a keep-alive or a window probe was no retransmission. */
    if (et_range_length(block) == 1 && ack->follows_probe)
        return true;
    et_seq_cell *cell = &self->cells[et_cell_at(stream, block.start, self->edge)];
    for (int budget = MOST_REPORTED_CELLS; budget > 0 && cell->start < block.end;
         budget--, cell++) {
        if (!ET_ARRAY_RESERVE(&stream->dsacks, stream->dsacks.count + 1))
            return false;
        et_index *link = &cell->first_dsack;
        int reports = 1;
        for (; *link != ET_NONE; reports++)
            link = &stream->dsacks.items[*link].next;
        if (reports <= MOST_REPORTS) {
            *link = (et_index)stream->dsacks.count;
            stream->dsacks.items[stream->dsacks.count++] = (et_dsack_report){at, ET_NONE};
        }
        if (!is_overreported(stream, cell, ack, reports) || ack->packet < stream->first_new)
            continue;
        if (may_be_missed_resend(stream, cell, ack)) {
            stream->flow->doubts |= ET_DOUBT_DUPLICATION | ET_DOUBT_GAPS;
            continue;
        }
        et_stream_flag(stream, ET_ANOMALY_DUPLICATION, ack->packet);
        if (reports == 1 && !stream->direction->duplication_frame)
            stream->direction->duplication_frame = et_ack_frame(stream, at);
    }
    return true;
}

static bool apply_ack(receiver *self, et_index at)
{
    et_stream *stream = self->stream;
    et_ack *ack = &stream->acks.items[at];
    et_packet *packet = &stream->packets[ack->packet];
    ack->first_news = (et_index)stream->news.count;
    for (; self->cells[self->edge].start < ack->ack; self->edge++) {
        self->cells[self->edge].acked = at;
        if (self->cells[self->edge].held == ET_NONE && !hold(self, self->edge, at))
            return false;
    }
    if (self->sack_top > ack->ack && self->cells[self->edge].held != ET_NONE)
        renege(self, ack);
    if (packet->sack_count && et_direction_trusts_sack(stream->direction) &&
        packet->role != ET_ROLE_NETWORK_COPY) {
        for (size_t i = packet->has_dsack; i < packet->sack_count; i++)
            if (!apply_block(self, at, et_packet_sack(packet, i), &self->near[i]))
                return false;
        if (packet->has_dsack && !apply_dsack(self, at, et_packet_sack(packet, 0)))
            return false;
    }
    ack->sack_top = et_max(ack->ack, self->sack_top);
    if (ack->ack > ack->una)
        return true;
    if (stream->news.count > ack->first_news) {
        ack->kind = ET_ACK_NEWS;
        packet->is_duplicate_ack = ack->passed == ack->packet; /* RFC 6675, section 2 */
    }
    ack->dupacks = (at ? ack[-1].dupacks : 0) + packet->is_duplicate_ack;
    return true;
}

/* Whether the receiver got the cell from a packet that the capture lacks. */
static bool was_missed(const et_stream *stream, const et_seq_cell *cell)
{
    const et_ack *ack = &stream->acks.items[cell->held];
    const et_run copies = et_cell_copies(stream, cell);
    if (cell->start < et_max(stream->origin, 1) ||
        (cell[1].start - cell->start == 1 && ack->follows_probe))
        return false;
    for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
        const et_send *send = &stream->sends.items[*copy];
        if (send->packet < ack->packet || send->role != ET_ROLE_RETRANSMISSION)
            return false;
    }
    const et_index before = et_send_after(stream, ack->packet);
    return !before || !stream->packets[stream->sends.items[before - 1].packet].is_fragment;
}

/*
 * Offload and simulators leave all of a sender's checksums wrong, and a filter may pass only first
 * fragments. So damage counts only if the receiver never took a cell from damaged copies alone.
 */
static void settle_damage(et_stream *stream)
{
    et_send *sends = stream->sends.items;
    bool has_damage = false;
    bool has_sound = false;
    for (et_send *send = sends; send < sends + stream->sends.count; send++) {
        const et_checksum checksum = stream->packets[send->packet].checksum;
        has_damage |= send->is_damaged |= checksum == ET_CHECKSUM_WRONG;
        has_sound |= !send->is_damaged;
    }
    for (const et_seq_cell *cell = stream->cells.items;
         has_damage && has_sound && cell < stream->cells.items + stream->cells.count; cell++) {
        et_run copies = et_cell_copies(stream, cell);
        if (cell->held == ET_NONE || copies.begin == copies.end)
            continue;
        while (copies.begin < copies.end && sends[*copies.begin].is_damaged)
            copies.begin++;
        has_sound = copies.begin < copies.end;
    }
    for (et_send *send = sends; has_damage && !has_sound && send < sends + stream->sends.count;
         send++)
        send->is_damaged = false;
}

bool et_replay_receiver(et_stream *stream)
{
    receiver self = {.stream = stream, .cells = stream->cells.items, .sack_top = INT64_MIN};
    if (!ET_ARRAY_RESERVE(&stream->news, stream->cells.count + 1))
        return false;
    if (stream->acks.count)
        self.edge = et_cell_at(stream, stream->acks.items[0].una, 0);
    for (et_index at = 0; at < stream->acks.count; at++)
        if (!apply_ack(&self, at))
            return false;
    stream->acks.items[stream->acks.count].first_news = (et_index)stream->news.count;
    for (const et_seq_cell *cell = self.cells; cell < self.cells + stream->cells.count; cell++)
        if (cell->held != ET_NONE && !et_cell_has_original(stream, cell) &&
            was_missed(stream, cell))
            et_stream_flag(stream, ET_ANOMALY_CAPTURE_GAP, stream->acks.items[cell->held].packet);
    settle_damage(stream);
    return true;
}
