#include "support/suite.h"
#include "wire.h"

#include <stdlib.h>

static void rewrite_client(et_segment *segment)
{
    et_endpoint *client = segment->source.port == 80 ? &segment->destination : &segment->source;
    *client = (et_endpoint){{203, 0, 113, 9}, 1025, 4};
}

static void randomize_numbers(et_segment *segment)
{
    bool is_from_client = segment->source.port != 80;
    rewrite_client(segment);
    segment->seq += is_from_client ? 123456789 : 987654321;
    segment->ack += is_from_client ? 987654321 : 123456789;
}

static void become_a_stranger(et_segment *segment)
{
    randomize_numbers(segment);
    segment->tsval += 1000000;
    segment->ip_id += 10000;
}

static void run_fast(et_segment *segment)
{
    segment->time += segment->time / 5000;
}

static void run_at_half_speed(et_segment *segment)
{
    segment->time *= 2;
}

static void jump_back(et_segment *segment)
{
    if (segment->time > ET_SECOND)
        segment->time -= 30 * ET_SECOND;
}

TEST(a_nat_leaves_the_sequence_numbers)
{
    wire_connect(WIRE_PLAIN);
    wire_chat(100, 1, 3, 100);
    wire_rewrite(rewrite_client);
    const et_paired_flow *flow = wire_pair_flow();
    ck_assert_uint_eq(flow->other_endpoints[ET_CLIENT].port, 1025);
    ck_assert_int_eq(flow->near_side, ET_CLIENT);
    ck_assert_uint_eq(flow->fates[ET_CLIENT].delivered, 4);
}

TEST_LOOP(randomized_numbers_leave_timestamps_or_ip_ids, 2)
{
    wire_connect(_i ? WIRE_TIMESTAMPS : WIRE_IP_IDS);
    wire_chat(100, 1, 3, 100);
    wire_rewrite(randomize_numbers);
    ck_assert_uint_eq(wire_pair_flow()->fates[ET_CLIENT].delivered, 4);
}

TEST(a_capture_that_starts_late_gets_the_numbers_of_the_first)
{
    wire_connect(WIRE_MARKED);
    wire_chat(100, 1, 20, 100);
    for (int packet = 0; packet < 15; packet++)
        wire_miss(ET_PAIR_OTHER, packet);
    et_trace trace;
    et_error error;
    ck_assert(et_pairing_other_trace(wire_pair(), 0, &trace, &error));
    ck_assert_int_eq(trace.items[0].from, ET_SERVER);
    ck_assert_int_eq(trace.items[0].ack, 6001);
    ck_assert_int_eq(trace.items[1].from, ET_CLIENT);
    ck_assert_int_eq(trace.items[1].seq, 6001);
    free(trace.items);
}

TEST(another_connection_is_not_paired)
{
    wire_connect(WIRE_MARKED);
    wire_chat(100, 1, 20, 100);
    wire_rewrite(become_a_stranger);
    const et_pairing *pairing = wire_pair();
    ck_assert(!et_pairing_flow(pairing, 0, NULL));
    ck_assert_uint_eq(et_pairing_summary(pairing)->unpaired_flows[ET_PAIR_FIRST], 1);
    ck_assert_uint_eq(et_pairing_summary(pairing)->unpaired_flows[ET_PAIR_OTHER], 1);
    ck_assert_int_eq(et_pairing_fate(pairing, 5).delivery, ET_DELIVERY_UNKNOWN);
}

TEST(the_same_numbers_at_another_pace_are_another_connection)
{
    wire_connect(WIRE_PLAIN);
    wire_chat(100, 1, 40, 100);
    wire_rewrite(run_at_half_speed);
    ck_assert_ptr_null(wire_pair_flow());
}

TEST(the_offset_lies_between_the_quickest_trips)
{
    wire_connect(WIRE_PLAIN);
    wire_chat(100, 1, 100, 100);
    et_clock clock = et_pairing_summary(wire_pair())->clock;
    ck_assert(clock.is_two_way);
    ck_assert_double_eq_tol(et_time_seconds(clock.offset), -0.010, 1e-6);
    ck_assert_double_eq_tol(et_time_seconds(clock.uncertainty), 0.010, 1e-6);
    ck_assert_double_eq(clock.drift, 0);
}

TEST(drift_shows_in_the_quickest_trips)
{
    wire_connect(WIRE_PLAIN);
    wire_chat(100, 1, 100, 100);
    wire_rewrite(run_fast);
    et_clock clock = et_pairing_summary(wire_pair())->clock;
    ck_assert_double_eq_tol(clock.drift, 200e-6, 1e-6);
    et_time last_arrival = 10002 * ET_MILLISECOND;
    ck_assert_double_eq_tol(et_time_seconds(et_clock_to_first(&clock, last_arrival)), 10.01, 1e-5);
}

TEST(a_jump_of_the_clock_loses_no_packet)
{
    wire_connect(WIRE_MARKED);
    wire_chat(100, 1, 30, 100);
    wire_rewrite(jump_back);
    ck_assert_uint_eq(wire_pair_flow()->fates[ET_CLIENT].delivered, 31);
}

TEST(a_link_without_delay_is_paired_if_it_loses_packets)
{
    wire_connect(WIRE_MARKED);
    for (int packet = 0; packet < 4; packet++) {
        wire_miss(ET_PAIR_FIRST, packet);
        wire_miss(ET_PAIR_OTHER, packet);
    }
    data(50, 1, 1000, 50);
    ack(60, 1001, 60);
    int original = data(100, 1001, 1000, 100);
    data(110, 2001, 1000, 110);
    int resend = data(400, 1001, 1000, 400);
    ack(410, 3001, 410);
    ck_assert(et_pairing_summary(wire_pair())->is_same_point);
    wire_miss(ET_PAIR_OTHER, original);
    wire_pair();
    ck_assert_int_eq(fate(resend).earlier, ET_DELIVERY_LOST);
    ck_assert(fate(resend).is_earlier_likely);
}

TEST(timestamps_pair_a_capture_that_holds_only_resends)
{
    wire_connect(WIRE_TIMESTAMPS);
    data(100, 1, 1000, 110);
    int last_missed = data(101, 1001, 1000, 111);
    ack(111, 2001, LOST);
    for (int packet = 0; packet <= last_missed; packet++)
        wire_miss(ET_PAIR_FIRST, packet);
    int resend = data(400, 1, 1000, 410);
    sack(ack(410, 2001, 420), 1, 1001);
    ck_assert_int_eq(wire_pair_flow()->clock.is_two_way, true);
    ck_assert_int_eq(fate(resend).earlier, ET_DELIVERY_DELIVERED);
    ck_assert(!fate(resend).is_earlier_likely);
}

TEST(a_download_seen_from_the_client_is_the_wrong_way_round)
{
    wire_connect(WIRE_MARKED);
    data(50, 1, 100, 60);
    reply(100, 1, 1000, 110);
    ck_assert(et_pairing_summary(wire_pair())->is_reversed);
    data(200, 101, 900, 210);
    ck_assert(!et_pairing_summary(wire_pair())->is_reversed);
}
