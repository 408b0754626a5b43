#include "eifeltrace/flow/log.h"

#include "entry.h"

#include <stdlib.h>

/* A lone number farther than this from the one before it moves nothing. */
#define LEAP (INT64_C(1) << 28)

static const uint8_t *get_entry(const uint8_t *at, et_log_state *state, et_packet *packet)
{
    uint32_t usual[ET_ENTRY_USUAL_COUNT];
    uint32_t rare[ET_ENTRY_RARE_COUNT] = {0};
    const unsigned head = et_group_get(&at, usual, ET_ENTRY_USUAL_COUNT);
    if (head & ET_ENTRY_HAS_RARE)
        et_group_get(&at, rare, ET_ENTRY_RARE_COUNT);
    const uint64_t time = (uint64_t)rare[ET_ENTRY_TIME_HIGH] << 32 | usual[ET_ENTRY_TIME];
    const uint64_t step = (uint64_t)((int64_t)time >> 1) * (time & 1 ? 1 : ET_MICROSECOND);
    packet->time = state->time = (et_time)((uint64_t)state->time + step);
    packet->frame = state->frame +=
        (uint64_t)rare[ET_ENTRY_FRAME_HIGH] << 32 | usual[ET_ENTRY_FRAME];
    packet->from = (head & ET_ENTRY_FROM_SERVER) != 0;

    et_log_side *side = &state->sides[packet->from];
    packet->length = side->length ^= rare[ET_ENTRY_LENGTH];
    side->next_seq += rare[ET_ENTRY_SEQ] + packet->length;
    side->ack += usual[ET_ENTRY_ACK];
    packet->tsval = side->tsval += usual[ET_ENTRY_TSVAL];
    packet->tsecr = side->tsecr += usual[ET_ENTRY_TSECR];
    packet->tap = side->tap ^= rare[ET_ENTRY_TAP];
    side->marks ^= usual[ET_ENTRY_MARKS];
    packet->ip_id = (uint16_t)(side->next_id + rare[ET_ENTRY_ID]);
    side->next_id = (uint16_t)(packet->ip_id + (packet->ip_id != 0));
    packet->window = side->window ^= (uint16_t)usual[ET_ENTRY_WINDOW];
    return at;
}

static void set_marks(et_packet *packet, uint32_t marks)
{
    packet->sack_count = marks >> ET_MARK_SACK_COUNT & 7;
    packet->flags = marks >> ET_MARK_FLAGS & (2 * ET_TCP_XMIT - 1);
    packet->ttl = (uint8_t)(marks >> ET_MARK_TTL);
    packet->checksum = marks >> ET_MARK_CHECKSUM & 3;
    packet->icmp = marks >> ET_MARK_ICMP & 3;
    packet->has_timestamps = marks >> ET_MARK_TIMESTAMPS & 1;
    packet->has_cut_options = marks >> ET_MARK_CUT & 1;
    packet->is_damaged = marks >> ET_MARK_DAMAGED & 1;
    packet->is_fragment = marks >> ET_MARK_FRAGMENT & 1;
    packet->repeats_other_flow = marks >> ET_MARK_REPEATS & 1;
    packet->follows_other_flow = marks >> ET_MARK_FOLLOWS & 1;
    packet->is_from_near_host = marks >> ET_MARK_NEAR & 1;
    packet->has_dsack = packet->is_duplicate_ack = false;
    packet->rtt = 0;
    packet->role = packet->length || packet->flags & (ET_TCP_SYN | ET_TCP_FIN) ? ET_ROLE_ORIGINAL
                                                                               : ET_ROLE_CONTROL;
    if (packet->flags & ET_TCP_RST)
        packet->role = ET_ROLE_CONTROL;
    if (packet->icmp)
        packet->role = ET_ROLE_ICMP;
}

static const uint8_t *get_blocks(const uint8_t *at, et_packet *packet)
{
    uint32_t edges[2 * ET_SACK_BLOCKS];
    et_group_get(&at, edges, ET_COUNT(edges));
    for (size_t i = 0; i < ET_SACK_BLOCKS; i++) {
        packet->sack[i].start = (int32_t)edges[2 * i];
        packet->sack[i].end = (int32_t)(edges[2 * i] + edges[2 * i + 1]);
    }
    /* RFC 2883, section 5: the first block lies below the ACK, or inside the second. */
    packet->has_dsack = packet->sack[0].start < 0 ||
                        (packet->sack_count > 1 && packet->sack[1].start <= packet->sack[0].start &&
                         packet->sack[0].end <= packet->sack[1].end);
    return at;
}

static et_seq unwrap(et_log_reader *reader, const et_connection *connection, size_t side,
                     uint32_t wire)
{
    const et_seq seq =
        et_seq_unwrap(wire, connection->offers[side].initial_seq, reader->near[side]);
    if (llabs(seq - reader->last_seq[side]) < LEAP)
        reader->near[side] = seq;
    reader->last_seq[side] = seq;
    return seq;
}

void et_log_read(et_log_reader *restrict reader, const et_connection *connection,
                 const et_log_chunk *chunk, et_packet *restrict packets)
{
    const et_offer *offers = connection->offers;
    const bool is_scaled =
        offers[ET_CLIENT].options & offers[ET_SERVER].options & ET_OPTION_WINDOW_SCALE;
    const uint8_t *at = chunk->bytes;
    for (et_packet *packet = packets; packet < packets + chunk->count; packet++) {
        at = get_entry(at, &reader->state, packet);
        const size_t from = packet->from;
        const et_log_side *side = &reader->state.sides[from];
        set_marks(packet, side->marks);
        memset(packet->sack, 0, sizeof packet->sack);
        if (packet->sack_count)
            at = get_blocks(at, packet);
        packet->seq = packet->ack = 0;
        /* With SYN cookies each SYN-ACK has another number, and all stand for byte 0. */
        if (!(packet->flags & ET_TCP_SYN) || packet->flags & ET_TCP_RST) {
            packet->seq = unwrap(reader, connection, from, side->next_seq - side->length);
            packet->window <<= is_scaled && !packet->icmp ? offers[from].window_scale : 0;
        }
        if (packet->flags & ET_TCP_ACK) {
            packet->ack = unwrap(reader, connection, !from, side->ack);
        } else {
            packet->sack_count = 0;
            packet->has_dsack = false;
        }
    }
}
