#include "../../src/sim/ledger.h"
#include "eifeltrace/base/text.h"
#include "support/suite.h"
#include <stdlib.h>

static et_sim_ledger ledger;
static uint32_t sent;

/* Its frame at the sender is its serial. */
static et_sim_packet send(et_seq start, et_seq end)
{
    et_sim_packet packet = {.range = {start, end}, .serial = ++sent};
    ck_assert(et_sim_ledger_note_sent(&ledger, &packet, sent));
    return packet;
}

static void begin(void)
{
    const et_sim_settings settings = et_sim_defaults();
    et_sim_ledger_free(&ledger);
    ck_assert(et_sim_ledger_init(&ledger, &settings));
    sent = 0;
    send(0, 1);
}

static void expect_labels(et_sim_end end, const char *expected)
{
    et_sim_truth truth = {0};
    ck_assert(et_sim_ledger_label(&ledger, end, &truth));
    et_word text = {""};
    for (size_t i = 0; i < truth.count; i++)
        text = et_text_word("%s%d:%s ", text.text, (int)truth.items[i].frame,
                            truth.items[i].is_spurious ? "spurious" : "genuine");
    free(truth.items);
    ck_assert_str_eq(text.text, expected);
}

static void deliver(et_sim_packet packet, uint64_t frame)
{
    et_sim_ledger_note_arrived(&ledger, &packet, frame);
    et_sim_ledger_note_kept(&ledger, &packet);
}

TEST(a_copy_that_was_discarded_leaves_the_next_one_genuine)
{
    begin();
    const et_sim_packet original = send(1, 100);
    et_sim_ledger_note_arrived(&ledger, &original, 7);
    deliver(send(1, 100), 8);
    expect_labels(ET_SIM_RECEIVER, "8:genuine ");
}

TEST(an_earlier_copy_counts_however_late_it_arrives)
{
    begin();
    const et_sim_packet original = send(1, 100);
    const et_sim_packet resent = send(1, 100);
    deliver(resent, 7);
    deliver(original, 8);
    expect_labels(ET_SIM_SENDER, "3:spurious ");
    expect_labels(ET_SIM_RECEIVER, "7:spurious ");
}

TEST(copies_are_genuine_until_one_has_arrived)
{
    begin();
    send(1, 100);
    send(1, 100);
    const et_sim_packet third = send(1, 100);
    send(1, 100);
    deliver(third, 7);
    deliver(third, 8);
    expect_labels(ET_SIM_SENDER, "3:genuine 4:genuine 5:spurious ");
    expect_labels(ET_SIM_RECEIVER, "7:genuine ");
}

TEST(the_fin_after_a_short_segment_is_a_segment_of_its_own)
{
    begin();
    const et_sim_packet last = send(1, 100);
    deliver(last, 7);
    send(100, 101);
    send(100, 101);
    expect_labels(ET_SIM_SENDER, "4:genuine ");
}
