/*
 * The order in which packets were sent shows in their TSval, and within a tick in their IP ID where
 * that counts up. A counter may serve all of a host's connections, so a skipped ID is a missing
 * packet of this one only where the flow shows that the counter is its own.
 */
#include "steps.h"

#include <string.h>

enum {
    NEAR = 2048,        /* a random IP ID lands this near to the last one once in 16 times */
    LOOK_BACK = 512,    /* packets, for the gap that a late one fills */
    MOST_LOST = 64,     /* in a row, as a rule */
    TELLING_PAUSES = 2, /* across which the counter stood still */
};

static int id_step(uint16_t to, uint16_t from)
{
    return (int16_t)(uint16_t)(to - from);
}

et_sent et_sent_order(const et_stream *stream, const et_packet *packet, const et_packet *other)
{
    if (packet->has_timestamps && other->has_timestamps && packet->tsval != other->tsval)
        return et_serial_before(packet->tsval, other->tsval) ? ET_SENT_EARLIER : ET_SENT_LATER;
    /* Linux gives a SYN-ACK the ID 0, outside the connection's count. */
    if (!stream->has_counter || (packet->flags & ET_TCP_SYN && packet->ip_id == 0) ||
        (other->flags & ET_TCP_SYN && other->ip_id == 0))
        return ET_SENT_UNKNOWN;
    const int step = id_step(packet->ip_id, other->ip_id);
    if (step == 0)
        return ET_SENT_SAME;
    return step < 0 && step > -NEAR ? ET_SENT_EARLIER : ET_SENT_LATER;
}

typedef struct {
    const et_packet *last; /* of those that were not overtaken */
    uint16_t next;         /* what a counter of this connection alone would give next */
    et_seq top;
    et_time least_pause;
    bool has_skipped;
    uint32_t segment_size;
    uint32_t plain_steps; /* by one; at the end they join the next three */
    uint32_t steps;
    uint32_t near_steps;
    uint32_t exact_steps;
    uint32_t foreign_steps;
    bool is_shared; /* another flow was seen to take an ID that this one skipped */
    int32_t pauses; /* those across which it stood still, less twice those where it moved on */
} counter;

/* A late packet fills the gap before the first one that overtook it. */
static void fill_gap(et_view *view, et_index at)
{
    const et_packet *packets = view->packets.items;
    et_index *skipped = view->skipped_ids.items;
    for (et_index i = at; i-- > 0 && at - i <= LOOK_BACK;) {
        const int ahead = id_step(packets[i].ip_id, packets[at].ip_id);
        if (packets[i].from != packets[at].from || !et_is_own(&packets[i]))
            continue;
        if (ahead == 0)
            return;
        if (ahead > 0 && skipped[i] && ahead <= (int)(skipped[i] >> 16)) {
            skipped[i] -= (skipped[i] & UINT16_MAX) != 0;
            return;
        }
    }
}

static void count_step(et_view *view, counter *ids, et_index at)
{
    const et_packet *packet = &view->packets.items[at];
    const et_stream *stream = &view->streams[packet->from];
    const int step = id_step(packet->ip_id, ids->last->ip_id);
    const int skipped = id_step(packet->ip_id, ids->next);
    ids->steps++;
    ids->near_steps += step != 0 && step > -NEAR && step < NEAR;
    ids->is_shared |= skipped > 0 && packet->follows_other_flow;
    /* The high half keeps the gap's width while late packets fill it. */
    if (skipped > 0 && !packet->follows_other_flow)
        view->skipped_ids.items[at] = (et_index)skipped * 0x10001U;
    const bool is_exact = skipped == 0 || skipped == et_segments(stream, packet->seq - ids->top);
    /* A gap before a resend, or after a timer's silence, is as likely to be of this connection. */
    const et_time pause = packet->time - ids->last->time;
    const bool may_be_lost =
        skipped > 0 && skipped < MOST_LOST &&
        ((packet->length && packet->seq < ids->top) || pause > ET_LEAST_TIMEOUT);
    ids->exact_steps += is_exact || may_be_lost;
    if (pause > ids->least_pause && (is_exact || !may_be_lost))
        ids->pauses += is_exact ? 1 : -2;
    /* Nothing of this connection can be missing amid a run of new data. */
    ids->foreign_steps += skipped > 0 && packet->length && packet->seq == ids->top &&
                          ids->last->length && et_packet_range(ids->last).end == ids->top &&
                          packet->time - ids->last->time < et_least_round_trip(stream) / 2;
}

/* False if it was overtaken. */
static bool follow_skip(et_view *view, counter *ids, et_index at)
{
    ids->has_skipped = true;
    const int step = id_step(view->packets.items[at].ip_id, ids->last->ip_id);
    if (step < 0 && step > -NEAR) {
        fill_gap(view, at);
        return false;
    }
    count_step(view, ids, at);
    return true;
}

static inline void follow(et_view *view, counter *ids, const et_packet *packet)
{
    if (ids->last && packet->ip_id == ids->next) {
        ids->plain_steps++;
        if (packet->time - ids->last->time > ids->least_pause)
            ids->pauses++;
    } else if (!packet->ip_id ||
               (ids->last && !follow_skip(view, ids, (et_index)(packet - view->packets.items)))) {
        return;
    }
    ids->last = packet;
    const bool has_control = packet->flags & (ET_TCP_SYN | ET_TCP_FIN);
    ids->top =
        et_max(ids->top, has_control ? et_packet_range(packet).end : packet->seq + packet->length);
    ids->next = (uint16_t)(packet->ip_id + 1);
    /* An offloaded frame takes one ID for each packet that it is cut into. */
    if (packet->length > ids->segment_size)
        ids->next =
            (uint16_t)(packet->ip_id + et_segments(&view->streams[packet->from], packet->length));
}

static void sum_skipped(et_view *view)
{
    et_index *skipped = view->skipped_ids.items;
    uint32_t sums[2] = {0};
    et_send *sends[2] = {view->streams[0].sends.items, view->streams[1].sends.items};
    for (et_index at = 0; at < view->packets.count; at++) {
        const size_t side = view->packets.items[at].from;
        et_stream *stream = &view->streams[side];
        skipped[at] = stream->has_counter ? skipped[at] & UINT16_MAX : 0;
        sums[side] += skipped[at];
        if (sends[side] < stream->sends.items + stream->sends.count && sends[side]->packet == at) {
            stream->is_troubled |= sums[side] && stream->owns_counter;
            sends[side]++->skipped_ids = sums[side];
        }
    }
}

bool et_count_ids(et_view *view)
{
    if (!ET_ARRAY_RESERVE(&view->skipped_ids, view->packets.count + 1))
        return false;
    memset(view->skipped_ids.items, 0, view->packets.count * sizeof(et_index));
    counter ids[2] = {{.top = INT64_MIN / 2}, {.top = INT64_MIN / 2}};
    for (size_t side = 0; side < 2; side++) {
        ids[side].least_pause =
            et_max(ET_MILLISECOND, et_least_round_trip(&view->streams[side]) / 2);
        ids[side].segment_size = view->streams[side].direction->segment_size;
    }
    const et_packet *end = view->packets.items + view->packets.count;
    for (const et_packet *packet = view->packets.items; packet < end; packet++)
        if (et_is_own(packet))
            follow(view, &ids[packet->from], packet);
    for (size_t side = 0; side < 2; side++) {
        et_stream *stream = &view->streams[side];
        ids[side].steps += ids[side].plain_steps;
        ids[side].near_steps += ids[side].plain_steps;
        ids[side].exact_steps += ids[side].plain_steps;
        stream->has_counter = ids[side].near_steps > ids[side].steps / 2;
        /* A busy stretch has no pauses, so what earlier ones showed holds until it is belied. */
        const int32_t needed = stream->direction->owned_counter ? 0 : TELLING_PAUSES;
        stream->owns_counter = stream->direction->owned_counter =
            stream->has_counter && !ids[side].is_shared && ids[side].pauses >= needed &&
            ids[side].exact_steps * 3 >= ids[side].steps * 2 &&
            ids[side].foreign_steps * 100 <= ids[side].steps;
    }
    if (ids[ET_CLIENT].has_skipped || ids[ET_SERVER].has_skipped)
        sum_skipped(view);
    return true;
}
