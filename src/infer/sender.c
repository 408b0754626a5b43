/*
 * Replays the senders' loss recovery. A sender acts on the ACKs that have reached it, which are
 * fewer than have passed the capture point: none that is still on its way, and none that covers
 * what it goes on to resend. An episode opens with a resend, and lasts until those ACKs cover all
 * that was outstanding then, or at its last timeout.
 */
#include "steps.h"

typedef struct {
    et_stream *stream;
    et_index episode; /* the last one, or ET_NONE */
    et_seq recover;
    et_index reached; /* how many ACKs have had the time to reach it */
    et_index passed;  /* how many have passed */
} sender;

static et_index last_ack(sender *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_ack *acks = stream->acks.items;
    const et_time upstream =
        stream->direction->vantage == ET_VANTAGE_SENDER ? 0 : et_upstream(stream);
    while (self->passed < stream->acks.count && acks[self->passed].passed < send->packet)
        self->passed++;
    while (self->reached < self->passed &&
           acks[self->reached].time + upstream - upstream / 8 <= send->time)
        self->reached++;
    const et_seq_cell *cell = &stream->cells.items[send->first_cell];
    const bool was_acked_before = stream->acks.count && cell->start < acks[0].una;
    return was_acked_before ? ET_NONE : (et_index)et_min(self->reached, cell->acked) - 1;
}

static et_retransmission describe(sender *self, const et_send *send)
{
    const et_stream *stream = self->stream;
    const et_packet *packet = &stream->packets[send->packet];
    const et_seq_cell *cell = &stream->cells.items[send->first_cell];
    const int controls = ((packet->flags & ET_TCP_SYN) != 0) +
                         (packet->flags & ET_TCP_FIN && send->new_from == send->range.end);
    et_retransmission resend = {
        .frame = packet->frame,
        .time = send->time,
        .seq = send->range.start,
        .length = et_saturate32(send->new_from - send->range.start - controls),
        .flight = et_saturate32(send->top - send->range.start),
        .send = (et_index)(send - stream->sends.items),
        .last_ack = last_ack(self, send),
        .from = (uint8_t)stream->side,
        .controls = (uint8_t)controls,
    };
    if (self->passed)
        resend.flight = et_saturate32(
            et_max(send->top, stream->acks.items[self->passed - 1].sack_top) - resend.seq);
    if (et_cell_has_original(stream, cell)) {
        const et_send *original = &stream->sends.items[*et_cell_copies(stream, cell).begin];
        resend.original_frame = stream->packets[original->packet].frame;
    }
    return resend;
}

/* The round trip after the ACK that ends it. */
static void watch_flight(const et_stream *stream, et_episode *episode, const et_ack *ack,
                         et_index until)
{
    const et_ack *acks_end = stream->acks.items + stream->acks.count;
    const et_seq mark = et_top_at(stream, ack);
    episode->flight_after = et_saturate32(mark - ack->ack);
    for (const et_send *send = &stream->sends.items[et_send_after(stream, ack->packet)];
         send < stream->sends.items + stream->sends.count && send->packet < until; send++) {
        while (ack + 1 < acks_end && ack[1].passed < send->packet)
            ack++;
        if (ack->ack > mark)
            return;
        if (send->role == ET_ROLE_ORIGINAL) {
            episode->has_flight_after = true;
            episode->flight_after =
                et_saturate32(et_max(episode->flight_after, send->top - ack->ack));
        }
    }
}

static void note_first_ack(const et_stream *stream, et_episode *episode, const et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    episode->first_ack.frame = packet->frame;
    episode->first_ack.acked = et_saturate32(ack->ack - ack->una);
    episode->first_ack.flight = et_saturate32(et_top_at(stream, ack) - ack->ack);
    episode->first_ack.dupacks = episode->total_dupacks;
    episode->first_ack.has_ecn_echo = (packet->flags & (ET_TCP_ECE | ET_TCP_SYN)) == ET_TCP_ECE &&
                                      !stream->direction->uses_accecn;
}

/* Reads the ACKs of the last episode, up to the packet that opens the next. */
static void close_episode(const sender *self, et_index until)
{
    const et_stream *stream = self->stream;
    if (self->episode == ET_NONE || !stream->flow->episodes.items)
        return;
    et_episode *episode = &stream->flow->episodes.items[self->episode];
    const et_retransmission *resends = stream->flow->retransmissions.items;
    const et_retransmission *opener = &resends[episode->opener];
    const et_index opened = stream->sends.items[opener->send].packet;
    const et_index last = stream->sends.items[resends[episode->last].send].packet;
    const et_ack *ack = &stream->acks.items[(et_index)(opener->last_ack + 1)];
    for (; ack < stream->acks.items + stream->acks.count && ack->passed < until; ack++) {
        const et_packet *packet = et_ack_packet(stream, ack);
        if (ack->ack == ack->una && !packet->is_duplicate_ack)
            continue;
        episode->total_dupacks += packet->is_duplicate_ack;
        if (ack->passed > last) {
            episode->last_frame = packet->frame;
            episode->end_time = packet->time;
        }
        if (ack->ack > ack->una && ack->passed > opened && !episode->first_ack.frame)
            note_first_ack(stream, episode, ack);
        if (ack->ack >= self->recover) {
            episode->is_complete = true;
            if (ack->passed > opened)
                watch_flight(stream, episode, ack, until);
            return;
        }
    }
    episode->is_complete = stream->acks.count && stream->acks.items[0].una >= self->recover;
}

static et_episode *open_episode(sender *self, const et_retransmission *resend)
{
    const et_stream *stream = self->stream;
    et_flow *flow = stream->flow;
    close_episode(self, stream->sends.items[resend->send].packet);
    et_episode *episode = ET_ARRAY_PUSH(&flow->episodes);
    if (!episode)
        return NULL;
    const et_ack *ack = resend->last_ack == ET_NONE ? NULL : &stream->acks.items[resend->last_ack];
    self->episode = (et_index)(flow->episodes.count - 1);
    self->recover = resend->seq + resend->flight;
    *episode = (et_episode){
        .first_frame = resend->frame,
        .start_time = resend->time,
        .outstanding = {et_min(resend->seq, ack ? ack->ack : stream->origin), self->recover},
        .opener = (et_index)(resend - flow->retransmissions.items),
        .dupacks = ack ? ack->dupacks : 0,
        .total_dupacks = ack ? ack->dupacks : 0,
        .from = resend->from,
        .trigger = resend->trigger,
    };
    return episode;
}

static bool add_resend(sender *self, et_send *send)
{
    et_stream *stream = self->stream;
    et_flow *flow = stream->flow;
    et_retransmission *resend = ET_ARRAY_PUSH(&flow->retransmissions);
    if (!resend)
        return false;
    *resend = describe(self, send);
    send->record = (et_index)(flow->retransmissions.count - 1);
    const et_ack *ack = resend->last_ack == ET_NONE ? NULL : &stream->acks.items[resend->last_ack];
    et_episode *episode = self->episode == ET_NONE ? NULL : &flow->episodes.items[self->episode];
    if (episode &&
        ((ack ? ack->ack : resend->seq) >= self->recover || episode->trigger == ET_TRIGGER_PROBE))
        episode = NULL;
    resend->trigger = (uint8_t)et_trigger_of(stream, resend, episode);
    stream->direction->sends_probes |= resend->trigger == ET_TRIGGER_PROBE;
    if (!episode && !(episode = open_episode(self, resend)))
        return false;
    resend->episode = self->episode;
    resend->is_go_back_n = resend->trigger == ET_TRIGGER_RECOVERY && episode->timeouts &&
                           !(ack && ack->sack_top > et_max(resend->seq, ack->ack));
    episode->resends++;
    episode->last = send->record;
    episode->last_frame = resend->frame;
    episode->end_time = resend->time;
    if (resend->seq <= episode->outstanding.start)
        episode->head_resends = et_saturate16(episode->head_resends + 1);
    if (resend->trigger == ET_TRIGGER_TIMEOUT) {
        episode->timeouts = et_saturate16(episode->timeouts + 1);
        /* The sender starts again from the oldest segment, and takes in all that it has sent since.
         */
        self->recover = et_max(self->recover, resend->seq + resend->flight);
    }
    return true;
}

static et_send *next_resend(const et_stream *stream, et_send *send)
{
    const et_send *end = stream->sends.items + (stream->is_troubled ? stream->sends.count : 0);
    while (send < end && (send->role != ET_ROLE_RETRANSMISSION || send->packet < stream->first_new))
        send++;
    return send < end ? send : NULL;
}

bool et_replay_senders(et_view *view)
{
    sender senders[2];
    et_send *next[2];
    for (size_t side = 0; side < 2; side++) {
        senders[side] = (sender){.stream = &view->streams[side], .episode = ET_NONE};
        next[side] = next_resend(senders[side].stream, senders[side].stream->sends.items);
    }
    while (next[0] || next[1]) {
        const size_t side = !next[0] || (next[1] && next[1]->packet < next[0]->packet);
        if (!add_resend(&senders[side], next[side]))
            return false;
        next[side] = next_resend(senders[side].stream, next[side] + 1);
    }
    close_episode(&senders[0], ET_NONE);
    close_episode(&senders[1], ET_NONE);
    return true;
}
