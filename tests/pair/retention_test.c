/* Arrived is not kept, and missed is not lost. */
#include "expect.h"

TEST(a_copy_that_no_ack_reports_before_the_resend_proves_nothing)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, 110);
    int resend = data(300, 1, 1000, 310);
    ack(310, 1001, 320);
    go_on_and_pair(1001);
    expect_earlier(resend, DELIVERED, LIKELY);
}

TEST(a_dsack_shows_that_the_first_of_two_copies_was_kept)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, 110);
    int resend = data(300, 1, 1000, 310);
    sack(ack(310, 1001, 320), 1, 1001);
    go_on_and_pair(1001);
    expect_earlier(resend, DELIVERED, PROVEN);
}

TEST(a_sack_of_later_data_shows_a_copy_discarded)
{
    wire_connect(WIRE_MARKED);
    int original = data(100, 1, 1000, 110);
    data(100.1, 1001, 1000, 110.1);
    sack(ack(110.2, 1, 120), 1001, 2001);
    int resend = data(130, 1, 1000, 140);
    ack(140, 2001, 150);
    go_on_and_pair(2001);
    expect_delivery(original, DELIVERED);
    expect_earlier(resend, DISCARDED, LIKELY);
}

TEST(no_ack_is_delayed_for_a_second)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, 110);
    int resend = data(900, 1, 1000, 910);
    ack(910, 1001, 920);
    go_on_and_pair(1001);
    expect_earlier(resend, DISCARDED, LIKELY);
}

TEST(reneging_takes_a_sack_back)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, LOST);
    data(101, 1001, 1000, 111);
    data(102, 2001, 1000, 112);
    sack(ack(112, 1, 122), 1001, 3001);
    data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    int second = data(420, 1001, 1000, 430);
    int third = data(421, 2001, 1000, 431);
    ack(431, 3001, 441);
    go_on_and_pair(3001);
    expect_earlier(second, DISCARDED, LIKELY);
    expect_earlier(third, DISCARDED, LIKELY);
}

TEST_LOOP(without_sack_higher_bytes_that_were_kept_show_room_in_the_queue, 2)
{
    const bool keeps_higher = _i;
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, LOST);
    data(101, 1001, 1000, 111);
    ack(111, 1, 121);
    if (keeps_higher) {
        data(102, 2001, 1000, 112);
        ack(112, 1, 122);
    }
    data(400, 1, 1000, LOST);
    int resend = data(401, 1001, 1000, 411);
    ack(411, 1, 421);
    data(800, 1, 1000, 810);
    ack(810, keeps_higher ? 3001 : 2001, 820);
    go_on_and_pair(keeps_higher ? 3001 : 2001);
    expect_earlier(resend, DELIVERED, keeps_higher ? PROVEN : LIKELY);
}

TEST(an_ack_that_nothing_explains_hints_at_a_missed_original)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, LOST);
    int resend = data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    ack(450, 1001, 460);
    go_on_and_pair(1001);
    expect_earlier(resend, LOST, LIKELY);
}

TEST(a_skipped_ip_id_hints_that_the_far_capture_drops_packets)
{
    wire_connect(WIRE_MARKED);
    data(50, 1, 1000, 60);
    wire_miss(ET_PAIR_OTHER, ack(60, 1001, LOST));
    data(100, 1001, 1000, LOST);
    int resend = data(400, 1001, 1000, 410);
    ack(410, 2001, 420);
    go_on_and_pair(2001);
    expect_earlier(resend, LOST, LIKELY);
}

TEST(a_tail_that_neither_capture_saw_leaves_the_resend_open)
{
    wire_connect(WIRE_MARKED);
    wire_chat(50, 1, 4, 25);
    wire_miss(ET_PAIR_FIRST, data(150, 4001, 1000, LOST));
    int resend = data(400, 4001, 1000, 410);
    ack(410, 5001, 420);
    go_on_and_pair(5001);
    ck_assert_int_eq(fate(resend).sending, ET_SENDING_UNKNOWN);
}

TEST(an_ack_that_stops_at_a_copy_outweighs_room_in_the_queue)
{
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, LOST);
    data(101, 1001, 1000, 111);
    ack(111, 1, 121);
    data(102, 2001, 1000, 112);
    ack(112, 1, 122);
    data(400, 1, 1000, 410);
    ack(410, 1001, 420);
    int resend = data(420, 1001, 1000, 430);
    ack(430, 3001, 440);
    go_on_and_pair(3001);
    expect_earlier(resend, DISCARDED, LIKELY);
}

TEST(a_resend_may_have_arrived_after_the_far_capture_ended)
{
    wire_connect(WIRE_MARKED);
    wire_chat(50, 1, 4, 25);
    data(200, 4001, 1000, 210);
    int resend = data(500, 4001, 1000, LOST);
    wire_miss(ET_PAIR_OTHER, ack(510, 5001, 520));
    wire_pair();
    expect_earlier(resend, DELIVERED, LIKELY);
}

TEST(a_far_capture_that_files_acks_early_proves_nothing_by_their_order)
{
    wire_connect(WIRE_MARKED);
    data(50, 1, 1000, 60);
    ack(59.5, 1001, 70);
    data(100, 1001, 1000, 110);
    int resend = data(400, 1001, 1000, 410);
    ack(409.5, 2001, 420);
    go_on_and_pair(2001);
    expect_earlier(resend, DELIVERED, LIKELY);
}

TEST_LOOP(an_overtaken_original_counts_once_the_receiver_holds_its_bytes, 2)
{
    const bool has_queue = _i;
    wire_connect(WIRE_MARKED);
    data(100, 1, 1000, LOST);
    data(101, 1001, 1000, 350);
    int probe = data(300, 1001, 1000, 310);
    const int acks[] = {ack(310, 1, 320), ack(350, 1, 360)};
    for (size_t i = 0; has_queue && i < 2; i++)
        sack(acks[i], 1001, 2001);
    data(500, 1, 1000, 510);
    ack(510, has_queue ? 2001 : 1001, 520);
    go_on_and_pair(has_queue ? 2001 : 1001);
    expect_earlier(probe, DELIVERED, has_queue ? PROVEN : LIKELY);
}

TEST(without_marks_an_arrival_may_be_the_original_that_the_near_capture_missed)
{
    wire_connect(WIRE_PLAIN);
    wire_chat(50, 1, 4, 25);
    wire_miss(ET_PAIR_FIRST, data(200, 4001, 1000, 240));
    data(201, 5001, 1000, 211);
    ack(211, 4001, 221);
    int resend = data(225, 4001, 1000, LOST);
    ack(240, 6001, 250);
    go_on_and_pair(6001);
    ck_assert(fate(resend).is_earlier_likely);
}

TEST(a_frame_that_bears_the_marks_of_no_sending_proves_nothing)
{
    wire_connect(WIRE_MARKED);
    wire_chat(50, 1, 4, 25);
    wire_miss(ET_PAIR_FIRST, data(200, 4001, 1000, 420));
    int resend = data(400, 4001, 500, 421);
    ack(421, 5001, 431);
    data(402, 4001, 500, LOST);
    go_on_and_pair(5001);
    ck_assert(fate(resend).earlier == ET_DELIVERY_UNKNOWN || fate(resend).is_earlier_likely);
}

TEST(without_marks_the_second_copy_to_fill_a_hole_may_be_the_original)
{
    wire_connect(WIRE_PLAIN);
    wire_chat(50, 1, 4, 25);
    data(201, 5001, 1000, 211);
    ack(211, 4001, 221);
    data(260, 4001, 1000, 270);
    ack(270, 6001, 280);
    int second = data(600, 4001, 1000, 610);
    ack(610, 6001, 620);
    go_on_and_pair(6001);
    expect_earlier(second, DELIVERED, LIKELY);
}
