#include "wait.h"

#include "eifeltrace/timing/replay.h"

void et_wait_reader_init(et_wait_reader *reader, const et_flow *flow,
                         const et_judgements *judgements, et_side sender)
{
    *reader = (et_wait_reader){
        .flow = flow,
        .judgements = judgements,
        .sender = sender,
        .repaired_to = INT64_MIN,
        .now = INT64_MIN,
    };
}

static const et_packet *take_packet(et_wait_reader *reader)
{
    if (reader->next_packet == reader->flow->trace.count)
        return NULL;
    const et_packet *packet = &reader->flow->trace.items[reader->next_packet++];
    reader->now = et_max(reader->now, packet->time);
    return packet;
}

static bool is_data(const et_wait_reader *reader, const et_packet *packet)
{
    return packet->from == reader->sender &&
           (packet->role == ET_ROLE_ORIGINAL || packet->role == ET_ROLE_RETRANSMISSION ||
            packet->role == ET_ROLE_LATE_ORIGINAL);
}

static bool is_ack(const et_wait_reader *reader, const et_packet *packet)
{
    return packet->from != reader->sender && reader->has_sent &&
           (packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK;
}

static void advance(et_wait_reader *reader, const et_packet *packet)
{
    et_range *outstanding = &reader->outstanding;
    if (is_data(reader, packet)) {
        if (!reader->has_sent)
            *outstanding = et_packet_range(packet);
        reader->has_sent = true;
        outstanding->end = et_max(outstanding->end, et_packet_range(packet).end);
    } else if (is_ack(reader, packet)) {
        outstanding->start = et_max(outstanding->start, packet->ack);
    }
}

/* If the capture lacks the oldest segment, the first one after it stands in. */
static et_time oldest_sending(et_wait_reader *reader)
{
    const et_packet *packet = &reader->flow->trace.items[reader->oldest_packet];
    while (!is_data(reader, packet) || et_packet_range(packet).end <= reader->outstanding.start)
        packet = &reader->flow->trace.items[++reader->oldest_packet];
    return packet->time;
}

static bool find_retransmission(et_wait_reader *reader, uint64_t frame)
{
    const et_flow *flow = reader->flow;
    for (; reader->next_retransmission < flow->retransmissions.count; reader->next_retransmission++)
        if (flow->retransmissions.items[reader->next_retransmission].frame >= frame)
            return flow->retransmissions.items[reader->next_retransmission].frame == frame;
    return false;
}

static void doubt(et_wait *wait)
{
    if (wait->outcome == ET_WAIT_DELIVERED)
        wait->outcome = ET_WAIT_UNCLEAR;
}

static void note_resend(et_wait_reader *reader, et_wait *wait, const et_packet *packet)
{
    wait->has_resend = true;
    if (!find_retransmission(reader, packet->frame))
        return;
    const et_judgement *judgement =
        &reader->judgements->retransmissions[reader->next_retransmission];
    et_trigger trigger = reader->flow->retransmissions.items[reader->next_retransmission].trigger;
    if (et_judgement_was_avoidable(judgement))
        return;
    et_range range = et_packet_range(packet);
    reader->repaired_to = et_max(reader->repaired_to, range.end);
    bool is_oldest =
        range.start <= reader->outstanding.start && reader->outstanding.start < range.end;
    if (!is_oldest && judgement->cause != ET_CAUSE_ACK_LOSS)
        return;
    if (judgement->verdict == ET_VERDICT_UNKNOWN) {
        doubt(wait);
        return;
    }
    wait->outcome = ET_WAIT_LOST;
    wait->resent = reader->now;
    wait->timer_resends += trigger == ET_TRIGGER_TIMEOUT || trigger == ET_TRIGGER_PROBE;
}

static bool open_wait(et_wait_reader *reader, et_wait *wait)
{
    if (reader->next_packet == reader->flow->trace.count)
        return false;
    while (et_range_is_empty(reader->outstanding)) {
        const et_packet *packet = take_packet(reader);
        if (!packet)
            return false;
        advance(reader, packet);
    }
    *wait = (et_wait){
        .start = reader->now,
        .sent = oldest_sending(reader),
        .is_repair = reader->outstanding.start < reader->repaired_to,
        .is_for_syn =
            reader->flow->directions[reader->sender].has_syn && reader->outstanding.start == 0,
    };
    return true;
}

bool et_wait_reader_next(et_wait_reader *reader, et_wait *wait)
{
    if (!open_wait(reader, wait))
        return false;
    const et_packet *packet;
    while ((packet = take_packet(reader))) {
        if (is_ack(reader, packet) && packet->ack > reader->outstanding.start)
            break;
        if (is_ack(reader, packet) && packet->window == 0)
            doubt(wait);
        else if (packet->from == reader->sender && packet->role == ET_ROLE_RETRANSMISSION)
            note_resend(reader, wait, packet);
        advance(reader, packet);
    }
    wait->end = reader->now;
    wait->flight = et_range_length(reader->outstanding);
    if (packet) {
        wait->sample = packet->rtt;
        advance(reader, packet);
    }
    /* No sender waits so long in silence: the capture missed an ACK, or its clock jumped. */
    bool is_too_long = !wait->has_resend && wait->end - wait->start > ET_MAX_RTO;
    if (is_too_long)
        wait->sample = 0;
    if (is_too_long || !packet)
        doubt(wait);
    return true;
}
