#include "eifeltrace/flow/log.h"

#include "entry.h"

#include <stdlib.h>

/* A lone number farther than this from the one before it moves nothing. */
#define LEAP (INT64_C(1) << 28)

enum {
    /* With only the ACK flag among these, it is the usual packet. */
    TELLING_MARKS =
        (ET_TCP_SYN | ET_TCP_FIN | ET_TCP_RST | ET_TCP_ACK) << ET_MARK_FLAGS | 3 << ET_MARK_ICMP
};

static uint16_t traits_of(uint32_t marks)
{
    const et_packet packet = {
        .checksum = marks >> ET_MARK_CHECKSUM & 3,
        .icmp = marks >> ET_MARK_ICMP & 3,
        .has_timestamps = marks >> ET_MARK_TIMESTAMPS & 1,
        .has_cut_options = marks >> ET_MARK_CUT & 1,
        .is_damaged = marks >> ET_MARK_DAMAGED & 1,
        .is_fragment = marks >> ET_MARK_FRAGMENT & 1,
        .repeats_other_flow = marks >> ET_MARK_REPEATS & 1,
        .follows_other_flow = marks >> ET_MARK_FOLLOWS & 1,
        .is_from_near_host = marks >> ET_MARK_NEAR & 1,
    };
    return packet.traits;
}

/* Returns the high half of the time. */
static uint64_t get_rare(const uint8_t **at, et_log_reader *reader, et_log_side *side)
{
    const unsigned head = et_group_head(at);
    side->next_seq += et_group_get(at, head, ET_ENTRY_SEQ);
    side->length ^= et_group_get(at, head, ET_ENTRY_LENGTH);
    side->next_id = (uint16_t)(side->next_id + et_group_get(at, head, ET_ENTRY_ID));
    if (!et_group_has_from(head, ET_ENTRY_TAP, ET_ENTRY_RARE_COUNT))
        return 0;
    side->tap ^= et_group_get(at, head, ET_ENTRY_TAP);
    const uint64_t time = (uint64_t)et_group_get(at, head, ET_ENTRY_TIME_HIGH) << 32;
    reader->state.frame += (uint64_t)et_group_get(at, head, ET_ENTRY_FRAME_HIGH) << 32;
    reader->has_stepped_back |= (int64_t)time < 0;
    return time;
}

/* Sets all but the role, the blocks, and the numbers that count from a side's first. */
static et_log_side *get_entry(const uint8_t **at, et_log_reader *reader, et_packet *packet)
{
    et_log_state *state = &reader->state;
    const unsigned head = et_group_head(at);
    const size_t from = (head & ET_ENTRY_FROM_SERVER) != 0;
    et_log_side *side = &state->sides[from];
    uint64_t time = et_group_get(at, head, ET_ENTRY_TIME);
    state->frame += et_group_get(at, head, ET_ENTRY_FRAME);
    side->ack += et_group_get(at, head, ET_ENTRY_ACK);
    packet->tsval = side->tsval += et_group_get(at, head, ET_ENTRY_TSVAL);
    packet->tsecr = side->tsecr += et_group_get(at, head, ET_ENTRY_TSECR);
    if (et_group_has_from(head, ET_ENTRY_WINDOW, ET_ENTRY_USUAL_COUNT)) {
        side->window ^= (uint16_t)et_group_get(at, head, ET_ENTRY_WINDOW);
        const uint32_t flips = et_group_get(at, head, ET_ENTRY_MARKS);
        side->marks ^= flips;
        if (flips >> ET_MARK_TRAITS)
            reader->traits[from] = traits_of(side->marks);
    }
    const uint32_t marks = side->marks;
    packet->from = (uint8_t)from;
    packet->traits = reader->traits[from];
    packet->sack_count = marks >> ET_MARK_SACK_COUNT & 7;
    packet->flags = marks >> ET_MARK_FLAGS & ET_LOGGED_FLAGS;
    packet->ttl = (uint8_t)(marks >> ET_MARK_TTL);
    if (head & ET_ENTRY_HAS_RARE)
        time |= get_rare(at, reader, side);

    const uint64_t step = (uint64_t)((int64_t)time >> 1) * (time & 1 ? 1 : ET_MICROSECOND);
    packet->time = state->time = (et_time)((uint64_t)state->time + step);
    packet->frame = state->frame;
    packet->length = side->length;
    packet->tap = side->tap;
    packet->window = side->window;
    packet->ip_id = side->next_id;
    side->next_id = (uint16_t)(packet->ip_id + (packet->ip_id != 0));
    return side;
}

static void get_blocks(const uint8_t **at, et_packet *packet)
{
    unsigned head = et_group_head(at);
    for (size_t i = 0; head; i++, head >>= 4) {
        const uint32_t start = et_group_get(at, head, 0);
        packet->sack[i].start = (int32_t)start;
        packet->sack[i].end = (int32_t)(start + et_group_get(at, head, 1));
    }
    /* RFC 2883, section 5: the first block lies below the ACK, or inside the second. */
    if (packet->sack[0].start < 0 ||
        (packet->sack_count > 1 && packet->sack[1].start <= packet->sack[0].start &&
         packet->sack[0].end <= packet->sack[1].end))
        packet->has_dsack = true;
}

static et_role role_of(const et_packet *packet)
{
    if (packet->icmp)
        return ET_ROLE_ICMP;
    const bool uses_space = packet->length || packet->flags & (ET_TCP_SYN | ET_TCP_FIN);
    return uses_space && !(packet->flags & ET_TCP_RST) ? ET_ROLE_ORIGINAL : ET_ROLE_CONTROL;
}

static et_seq unwrap(et_log_reader *reader, const et_offer *offers, size_t side, uint32_t wire)
{
    const et_seq seq = et_seq_unwrap(wire, offers[side].initial_seq, reader->near[side]);
    const et_seq step = seq - reader->last_seq[side];
    if (step > -LEAP && step < LEAP)
        reader->near[side] = seq;
    reader->last_seq[side] = seq;
    return seq;
}

static void place_any(et_log_reader *reader, const et_offer *offers, const et_log_side *side,
                      unsigned scale, et_packet *packet)
{
    packet->role = (uint8_t)role_of(packet);
    packet->seq = packet->ack = 0;
    /* With SYN cookies each SYN-ACK has another number, and all stand for byte 0. */
    if (!(packet->flags & ET_TCP_SYN) || packet->flags & ET_TCP_RST) {
        packet->seq = unwrap(reader, offers, packet->from, side->next_seq);
        packet->window <<= packet->icmp ? 0 : scale;
    }
    if (packet->flags & ET_TCP_ACK) {
        packet->ack = unwrap(reader, offers, !packet->from, side->ack);
    } else {
        packet->sack_count = 0;
        packet->has_dsack = false;
    }
}

__attribute__((flatten)) void et_log_read(et_log_reader *restrict reader,
                                          const et_connection *restrict connection,
                                          const et_log_chunk *chunk, et_packet *restrict packets)
{
    const et_offer *offers = connection->offers;
    const bool is_scaled =
        offers[ET_CLIENT].options & offers[ET_SERVER].options & ET_OPTION_WINDOW_SCALE;
    const unsigned scales[2] = {is_scaled ? offers[ET_CLIENT].window_scale : 0,
                                is_scaled ? offers[ET_SERVER].window_scale : 0};
    const uint8_t *at = chunk->bytes;
    const et_packet *end = packets + chunk->count;
    for (et_packet *packet = packets; packet < end; packet++) {
        et_log_side *side = get_entry(&at, reader, packet);
        const size_t from = packet->from;
        packet->rtt = 0;
        memset(packet->sack, 0, sizeof packet->sack);
        if (packet->sack_count)
            get_blocks(&at, packet);
        if ((side->marks & TELLING_MARKS) == ET_TCP_ACK << ET_MARK_FLAGS) {
            packet->role = packet->length ? ET_ROLE_ORIGINAL : ET_ROLE_CONTROL;
            packet->window <<= scales[from];
            packet->seq = unwrap(reader, offers, from, side->next_seq);
            packet->ack = unwrap(reader, offers, !from, side->ack);
        } else {
            place_any(reader, offers, side, scales[from], packet);
        }
        side->next_seq += side->length;
    }
}
