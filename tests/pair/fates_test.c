#include "expect.h"

TEST_LOOP(a_loss_is_proven_only_if_marks_tell_the_copies_apart, 4)
{
    wire_connect((unsigned)_i);
    int original = data(100, 1, 1000, LOST);
    int resend = data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    const et_fate_counts *counts = go_on_and_pair(1001);
    ck_assert_int_eq(fate(original).sending, ET_SENDING_FIRST);
    expect_delivery(original, LOST);
    expect_delivery(resend, DELIVERED);
    expect_earlier(resend, LOST, _i == WIRE_PLAIN ? LIKELY : PROVEN);
    ck_assert_uint_eq(fate(resend).other_frame, 5);
    ck_assert_uint_eq(counts->lost, 1);
    ck_assert_uint_eq(counts->delivered, 14);
}

TEST_LOOP(an_arrival_before_the_resend_left_is_the_original, 4)
{
    wire_connect((unsigned)_i);
    data(100, 1, 1000, 110);
    ack(110, 1001, LOST);
    int resend = data(400, 1, 1000, LOST);
    go_on_and_pair(1001);
    expect_earlier(resend, DELIVERED, PROVEN);
    expect_delivery(resend, LOST);
}

TEST(an_original_counts_however_late_it_arrives)
{
    wire_connect(WIRE_TIMESTAMPS);
    int original = data(100, 1, 1000, 1400);
    int resend = data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    ack(1400, 3001, 1410);
    const et_fate_counts *counts = go_on_and_pair(1001);
    expect_earlier(resend, DELIVERED, PROVEN);
    ck_assert_uint_eq(fate(original).reorder_length, 3);
    ck_assert_uint_eq(counts->reordered, 1);
}

TEST(a_duplicated_resend_is_not_the_original)
{
    wire_connect(WIRE_IP_IDS);
    wire_chat(40, 1, 9, 5);
    data(100, 9001, 1000, LOST);
    int resend = data(400, 9001, 1000, 410);
    arrive(resend, 411);
    arrive(resend, 412);
    const et_fate_counts *counts = go_on_and_pair(10001);
    expect_earlier(resend, LOST, PROVEN);
    ck_assert_uint_eq(fate(resend).duplicates, 2);
    ck_assert_uint_eq(counts->duplicated, 1);
}

TEST(without_marks_order_tells_a_held_original_from_its_resend)
{
    wire_connect(WIRE_PLAIN);
    data(100, 1, 1000, 600);
    data(101, 1001, 1000, 601);
    ack(601, 2001, 611);
    int resend = data(400, 1, 1000, 602);
    go_on_and_pair(2001);
    expect_earlier(resend, DELIVERED, PROVEN);
}

TEST(without_marks_two_arrivals_on_a_copying_path_prove_nothing)
{
    wire_connect(WIRE_PLAIN);
    data(100, 1, 1000, LOST);
    arrive(data(101, 1001, 1000, 111), 112);
    int resend = data(400, 1, 1000, 410);
    arrive(resend, 411);
    go_on_and_pair(2001);
    expect_earlier(resend, LOST, LIKELY);
}

TEST(an_offloaded_resend_is_needed_if_any_piece_was_lost)
{
    wire_connect(WIRE_IP_IDS);
    int original = data(100, 1, 3000, LOST);
    arrive_cut(original, 110, 1, 1000);
    arrive_cut(original, 111, 2001, 1000);
    sack(ack(111, 1001, LOST), 2001, 3001);
    int needless = data(300, 2001, 1000, 310);
    int needed = data(400, 1, 3000, LOST);
    arrive_cut(needed, 410, 1, 1000);
    arrive_cut(needed, 411, 1001, 2000);
    go_on_and_pair(3001);
    expect_delivery(original, LOST);
    expect_delivery(needed, DELIVERED);
    expect_earlier(needless, DELIVERED, PROVEN);
    expect_earlier(needed, LOST, PROVEN);
}

TEST(a_merged_arrival_delivers_all_its_parts)
{
    wire_connect(WIRE_MARKED);
    int first = data(100, 1, 1000, LOST);
    int second = data(100.1, 1001, 1000, LOST);
    arrive_cut(first, 110, 1, 2000);
    ack(110, 2001, LOST);
    int resend = data(400, 1001, 1000, 410);
    go_on_and_pair(2001);
    ck_assert_uint_eq(fate(second).other_frame, fate(first).other_frame);
    expect_earlier(resend, DELIVERED, PROVEN);
}

TEST(new_bytes_in_a_resend_do_not_make_it_needed)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 400, 110);
    ack(110, 401, LOST);
    int resend = data(400, 1, 1000, 410);
    go_on_and_pair(1001);
    expect_earlier(resend, DELIVERED, PROVEN);
}

TEST(a_packet_that_was_acknowledged_was_only_missed)
{
    wire_connect(WIRE_MARKED);
    int original = data(100, 1, 1000, LOST);
    ack(110, 1001, LOST);
    int resend = data(400, 1, 1000, 410);
    const et_fate_counts *counts = go_on_and_pair(1001);
    expect_delivery(original, DELIVERED);
    expect_earlier(resend, DELIVERED, PROVEN);
    ck_assert_uint_eq(counts->lost, 0);
}

TEST(a_capture_that_misses_packets_proves_no_loss)
{
    wire_connect(WIRE_MARKED);
    data(50, 1, 1000, LOST);
    ack(60, 1001, 70);
    wire_chat(70, 1001, 1, 0);
    data(100, 2001, 1000, LOST);
    int resend = data(400, 2001, 1000, 410);
    go_on_and_pair(3001);
    expect_earlier(resend, LOST, LIKELY);
}

TEST(what_follows_the_end_of_the_other_capture_is_not_lost)
{
    wire_connect(WIRE_MARKED);
    wire_chat(100, 1, 3, 30);
    int original = data(300, 3001, 1000, LOST);
    int resend = data(600, 3001, 1000, LOST);
    ck_assert_uint_eq(wire_pair_flow()->fates[ET_CLIENT].unknown, 2);
    expect_delivery(original, UNKNOWN);
    expect_earlier(resend, UNKNOWN, PROVEN);
}

TEST(an_original_may_arrive_just_after_the_other_capture_ends)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, LOST);
    int resend = data(400, 1, 1000, 410);
    wire_pair();
    expect_earlier(resend, LOST, LIKELY);
}

TEST(what_precedes_the_start_of_the_other_capture_is_not_lost)
{
    wire_connect(WIRE_MARKED);
    int original = data(100, 1, 1000, 110);
    for (int packet = 0; packet <= original; packet++)
        wire_miss(ET_PAIR_OTHER, packet);
    int resend = data(400, 1, 1000, 410);
    go_on_and_pair(1001);
    expect_delivery(original, UNKNOWN);
    expect_earlier(resend, UNKNOWN, PROVEN);
}

TEST(the_other_capture_shows_an_original_that_the_first_missed)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, 110);
    wire_miss(ET_PAIR_FIRST, data(101, 1001, 1000, 111));
    ack(111, 2001, LOST);
    int resend = data(400, 1001, 1000, 410);
    go_on_and_pair(2001);
    expect_earlier(resend, DELIVERED, PROVEN);
}

TEST(packets_still_on_their_way_show_that_the_first_one_seen_is_a_resend)
{
    wire_connect(WIRE_TIMESTAMPS);
    data(100, 1, 1000, LOST);
    int held = data(101, 1001, 1000, 700);
    for (int packet = 0; packet <= held; packet++)
        wire_miss(ET_PAIR_FIRST, packet);
    int resend = data(400, 1, 1000, 701);
    go_on_and_pair(2001);
    expect_earlier(resend, LOST, PROVEN);
}

TEST(replies_are_judged_by_the_capture_at_their_sender)
{
    wire_connect(WIRE_MARKED);
    reply(100, 1, 1000, LOST);
    int needed = reply(400, 1, 1000, 410);
    int late = reply(401, 1001, 1000, 800);
    int needless = reply(700, 1001, 1000, 710);
    int copy = arrive(needless, 900);
    go_on_and_pair(1);
    reply(5000, 2001, 1000, 5010);
    wire_pair();
    expect_earlier(needed, LOST, PROVEN);
    expect_earlier(needless, DELIVERED, LIKELY); /* nothing acknowledges it */
    ck_assert_int_eq(fate(late).sending, ET_SENDING_FIRST);
    ck_assert_int_eq(fate(copy).sending, ET_SENDING_COPY);
}

TEST(too_many_copies_of_a_byte_have_no_fate)
{
    wire_connect(WIRE_MARKED);
    int last = 0;
    for (int i = 0; i < 40; i++)
        last = data(100 + 20 * i, 1, 1000, 110 + 20 * i);
    const et_fate_counts *counts = go_on_and_pair(1001);
    ck_assert_int_eq(fate(last).sending, ET_SENDING_UNKNOWN);
    ck_assert_uint_eq(counts->unknown, 40);
    ck_assert_uint_eq(counts->delivered, 13);
}

TEST_LOOP(a_stray_segment_or_ack_makes_no_repeat_of_later_data, 2)
{
    const uint32_t far_ahead = 500000000;
    wire_connect(WIRE_MARKED);
    if (_i == 0)
        data(50, far_ahead, 1000, 60);
    else
        ack(50, far_ahead, 60);
    int original = data(100, 1, 1000, LOST);
    int resend = data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    go_on_and_pair(1001);
    ck_assert_int_eq(fate(original).sending, ET_SENDING_FIRST);
    expect_earlier(resend, LOST, PROVEN);
}

/* One block fits nothing that was sent, so it is by chance that the other does. */
static void add_foreign_sack(et_segment *segment)
{
    if (segment->flags & ET_TCP_ACK && segment->length == 0) {
        segment->sack[0].start = segment->ack + 500000000;
        segment->sack[0].end = segment->sack[0].start + 1000;
        segment->sack[1].start = segment->ack;
        segment->sack[1].end = segment->ack + 1000;
        segment->sack_count = 2;
    }
}

TEST(sack_blocks_that_a_firewall_left_untranslated_show_no_arrival)
{
    wire_connect(WIRE_MARKED);
    wire_rewrite(add_foreign_sack);
    data(100, 1, 1000, LOST);
    int resend = data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    go_on_and_pair(1001);
    expect_earlier(resend, LOST, PROVEN);
}
