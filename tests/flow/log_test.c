#include "eifeltrace/flow/log.h"
#include "support/suite.h"

#include <string.h>

enum {
    PACKETS = 3000,
    CLIENT_SCALE = 3,
};

static const et_connection connection = {
    .offers = {{.initial_seq = 0xFFFFF000,
                .options = ET_OPTION_WINDOW_SCALE,
                .window_scale = CLIENT_SCALE},
               {.initial_seq = 77, .options = ET_OPTION_WINDOW_SCALE}}};

static uint32_t roll(void)
{
    static uint64_t state;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

/* Zero, or a number of one, two or three bytes: each takes another size in the log. */
static uint32_t any_step(void)
{
    return roll() & ((1U << roll() % 4 * 8) - 1);
}

typedef struct {
    et_segment segment;
    et_side from;
    et_seq seq;
    et_seq ack;
} sample;

static void vary_traits(et_segment *segment)
{
    segment->tap = any_step();
    segment->ttl = (uint8_t)roll();
    segment->options = (uint8_t)(roll() & (ET_OPTION_TIMESTAMPS | ET_OPTION_CUT));
    segment->checksum = roll() % 3 & 3;
    segment->is_damaged = roll() % 2;
    segment->is_fragment = roll() % 2;
    segment->repeats_other_flow = roll() % 2;
    segment->follows_other_flow = roll() % 2;
    segment->is_from_near_host = roll() % 2;
}

static sample next_sample(sample last)
{
    sample next = last;
    et_segment *segment = &next.segment;
    next.from = roll() % 2 ? ET_SERVER : ET_CLIENT;
    next.seq += any_step();
    next.ack = next.seq - any_step();
    segment->seq = connection.offers[next.from].initial_seq + (uint32_t)next.seq;
    segment->ack = connection.offers[et_side_other(next.from)].initial_seq + (uint32_t)next.ack;
    segment->frame += (uint64_t)any_step() << (roll() % 8 ? 0 : 20);
    segment->time += ((et_time)any_step() - 100) * (roll() % 2 ? 1 : ET_MILLISECOND);
    segment->length = any_step();
    segment->flags = (uint16_t)(ET_TCP_ACK | (roll() & (ET_TCP_PSH | ET_TCP_FIN | ET_TCP_XMIT)));
    segment->window = (uint16_t)any_step();
    segment->ip_id = (uint16_t)any_step();
    segment->tsval += any_step();
    segment->tsecr -= any_step();
    segment->sack_count = roll() % (ET_SACK_BLOCKS + 1) & 7;
    for (size_t i = 0; i < ET_SACK_BLOCKS; i++) {
        segment->sack[i].start = segment->ack + any_step() - any_step();
        segment->sack[i].end = segment->sack[i].start + any_step();
    }
    if (roll() % 4 == 0)
        vary_traits(segment);
    return next;
}

static void expect_traits(const et_packet *packet, const et_segment *segment)
{
    const bool is_stamped = segment->options & ET_OPTION_TIMESTAMPS;
    ck_assert(packet->has_timestamps == is_stamped);
    ck_assert(packet->tsval == (is_stamped ? segment->tsval : 0));
    ck_assert(packet->tsecr == (is_stamped ? segment->tsecr : 0));
    ck_assert(packet->has_cut_options == ((segment->options & ET_OPTION_CUT) != 0));
    ck_assert(packet->tap == segment->tap && packet->ttl == segment->ttl);
    ck_assert(packet->checksum == segment->checksum && packet->is_damaged == segment->is_damaged &&
              packet->is_fragment == segment->is_fragment);
    ck_assert(packet->repeats_other_flow == segment->repeats_other_flow &&
              packet->follows_other_flow == segment->follows_other_flow &&
              packet->is_from_near_host == segment->is_from_near_host);
}

static void expect_sample(const et_packet *packet, const sample *wanted)
{
    const et_segment *segment = &wanted->segment;
    ck_assert(packet->frame == segment->frame && packet->time == segment->time);
    ck_assert(packet->from == wanted->from && packet->flags == segment->flags);
    ck_assert(packet->seq == wanted->seq && packet->ack == wanted->ack);
    ck_assert(packet->length == segment->length && packet->ip_id == segment->ip_id);
    ck_assert(packet->window == (uint32_t)segment->window
                                    << (wanted->from == ET_CLIENT ? CLIENT_SCALE : 0));
    ck_assert(packet->sack_count == segment->sack_count);
    for (size_t i = 0; i < packet->sack_count; i++)
        ck_assert(segment->ack + (uint32_t)packet->sack[i].start == segment->sack[i].start &&
                  segment->ack + (uint32_t)packet->sack[i].end == segment->sack[i].end);
    expect_traits(packet, segment);
}

static void read_all(et_log_reader *reader, const et_log *log, et_packet *packets)
{
    for (const et_log_chunk *chunk = log->first; chunk; chunk = chunk->next) {
        et_log_read(reader, &connection, chunk, packets);
        packets += chunk->count;
    }
}

/* The numbers pass 2^32, and later parts are written into the chunks of earlier ones. */
TEST_LOOP(every_field_comes_back_whatever_the_parts, 3)
{
    static const size_t part_sizes[] = {1, 10, PACKETS};
    static sample samples[PACKETS];
    static et_packet packets[PACKETS];
    const size_t size = part_sizes[_i];
    et_log_writer writer = {0};
    et_log_reader reader = {0};
    et_log_spares spares = {0};
    for (size_t i = 0; i < PACKETS; i++) {
        samples[i] = next_sample(i ? samples[i - 1] : (sample){0});
        ck_assert(et_log_write(&writer, &spares, samples[i].from, &samples[i].segment));
        if ((i + 1) % size)
            continue;
        et_log log = et_log_take(&writer);
        ck_assert_uint_eq(log.count, size);
        read_all(&reader, &log, &packets[i + 1 - size]);
        et_log_recycle(&log, &spares);
    }
    et_log_spares_free(&spares);
    ck_assert_int_gt(samples[PACKETS - 1].seq, UINT32_MAX);
    ck_assert(reader.has_stepped_back);
    for (size_t i = 0; i < PACKETS; i++)
        expect_sample(&packets[i], &samples[i]);
}

static et_packet round_trip(et_segment segment)
{
    et_log_writer writer = {0};
    et_log_spares spares = {0};
    ck_assert(et_log_write(&writer, &spares, ET_CLIENT, &segment));
    et_log log = et_log_take(&writer);
    et_packet packet = {0};
    read_all(&(et_log_reader){0}, &log, &packet);
    et_log_free(&log);
    return packet;
}

TEST(a_syn_is_byte_zero_and_its_window_is_not_scaled)
{
    const et_packet syn = round_trip((et_segment){.flags = ET_TCP_SYN, .seq = 5, .window = 100});
    ck_assert(syn.seq == 0 && syn.window == 100 && syn.role == ET_ROLE_ORIGINAL);
}

TEST(a_reset_uses_no_sequence_space)
{
    const et_segment reset = {.flags = ET_TCP_RST | ET_TCP_ACK, .length = 9};
    ck_assert_int_eq(round_trip(reset).role, ET_ROLE_CONTROL);
}

TEST(an_icmp_error_keeps_its_mtu)
{
    const et_packet error = round_trip((et_segment){.icmp = ET_ICMP_TOO_BIG, .mss = 1400});
    ck_assert(error.role == ET_ROLE_ICMP && error.icmp == ET_ICMP_TOO_BIG && error.window == 1400);
}

TEST(a_first_block_below_the_ack_is_a_dsack)
{
    et_segment ack = {.flags = ET_TCP_ACK, .ack = 500, .sack = {{400, 500}}, .sack_count = 1};
    ck_assert(round_trip(ack).has_dsack);
    ack.ack = 300;
    ck_assert(!round_trip(ack).has_dsack);
}
