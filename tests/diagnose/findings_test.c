#include "eifeltrace/diagnose/findings.h"

#include "eifeltrace/base/hash.h"
#include "support/suite.h"

#include <string.h>

typedef struct {
    uint32_t client;
    uint32_t server;
    et_trouble kind;
    int64_t start_ms;
    int64_t stalled_ms;
    int64_t resent;  /* of a thousand segments */
    int64_t swollen; /* loss events, all with a swollen RTT */
    bool is_two_way;
} sketch;

static et_joiner *joiner;
static et_findings found;

static et_endpoint host(uint32_t number, uint16_t port)
{
    return (et_endpoint){
        {10, (uint8_t)(number >> 16), (uint8_t)(number >> 8), (uint8_t)number}, port, 4};
}

static void add(uint64_t id, sketch flow)
{
    et_error error;
    et_stall stall = {flow.start_ms * ET_MILLISECOND,
                      flow.stalled_ms * ET_MILLISECOND,
                      1,
                      2,
                      ET_CLIENT,
                      (uint8_t)flow.kind};
    et_trouble_share shares[2] = {{
                                      .kind = (uint8_t)flow.kind,
                                      .worst = {1, 1, 2, stall.start_time, stall.duration},
                                      .tallies = {[ET_TALLY_STALLED] = stall.duration,
                                                  [ET_TALLY_STALLS] = stall.duration > 0,
                                                  [ET_TALLY_RETRANSMISSIONS] = flow.resent,
                                                  [ET_TALLY_RESENT_SEGMENTS] = flow.resent,
                                                  [ET_TALLY_SEGMENTS] = 1000,
                                                  [ET_TALLY_LOSS_EVENTS] = flow.swollen,
                                                  [ET_TALLY_TIMED_EVENTS] = flow.swollen,
                                                  [ET_TALLY_SWOLLEN_EVENTS] = flow.swollen},
                                  },
                                  {.kind = (uint8_t)flow.kind, .from = ET_SERVER}};
    const et_diagnosis diagnosis = {.stalls = {&stall, stall.duration > 0, 1},
                                    .shares = {shares, flow.is_two_way ? 2 : 1, 2}};
    const et_flow_identity identity = {
        .id = id,
        .first_frame = id + 1,
        .endpoints = {host(flow.client, 40000), host(flow.server, 80)}};
    joiner = joiner ? joiner : et_joiner_new();
    ck_assert(joiner && et_joiner_add(joiner, &identity, &diagnosis, &error));
}

static void finish(void)
{
    et_joiner_findings(joiner, &found);
    et_joiner_free(joiner);
    joiner = NULL;
}

#define expect_words(index, words)                                                                 \
    ck_assert_msg(strstr(found.items[index].text, words), "%s", found.items[index].text)

TEST(stalls_at_one_time_elapse_once)
{
    add(0, (sketch){1, 9, ET_TROUBLE_OUTAGE, .start_ms = 62000, .stalled_ms = 3000});
    add(1, (sketch){2, 9, ET_TROUBLE_OUTAGE, .start_ms = 63000, .stalled_ms = 4000});
    finish();
    ck_assert_int_eq(found.items[0].stalled, 7 * ET_SECOND);
    ck_assert_int_eq(found.items[0].elapsed, 5 * ET_SECOND);
    ck_assert_uint_eq(found.items[0].flow.id, 1);
    expect_words(0, "Outage: 2 flows to 10.0.0.9 stood still for 5 s");
    expect_words(0, "from 00:01:03 UTC (10.0.0.2 to 10.0.0.9)");
}

TEST(major_findings_come_first_and_then_time_decides)
{
    add(0, (sketch){1, 2, ET_TROUBLE_DELAY, .stalled_ms = 999, .resent = 9});
    add(1, (sketch){1, 2, ET_TROUBLE_REORDERING, .resent = 10});
    add(2, (sketch){1, 2, ET_TROUBLE_OUTAGE, .stalled_ms = 1000});
    add(3, (sketch){1, 2, ET_TROUBLE_DUPLICATION, .resent = 10});
    add(4, (sketch){1, 2, ET_TROUBLE_DUPLICATION, .resent = 9});
    finish();
    const et_trouble order[] = {ET_TROUBLE_OUTAGE, ET_TROUBLE_REORDERING, ET_TROUBLE_DELAY,
                                ET_TROUBLE_DUPLICATION};
    ck_assert_uint_eq(found.count, ET_COUNT(order));
    for (size_t i = 0; i < found.count; i++) {
        ck_assert_int_eq(found.items[i].kind, order[i]);
        ck_assert(found.items[i].is_major == (i < 2));
    }
}

TEST_LOOP(a_flow_that_is_struck_both_ways_counts_once, 2)
{
    add(0,
        (sketch){1, 2, _i ? ET_TROUBLE_LOSS : ET_TROUBLE_DELAY, .resent = 1, .is_two_way = true});
    finish();
    expect_words(0, "1 flow between 10.0.0.1 and 10.0.0.2");
}

TEST(flows_pool_their_evidence_only_on_one_path)
{
    for (uint32_t i = 0; i < 3; i++) {
        add(i, (sketch){1, 2, ET_TROUBLE_LOSS, .stalled_ms = 500, .resent = 1, .swollen = 1});
        add(i + 3,
            (sketch){1, 3 + i, ET_TROUBLE_LOSS, .stalled_ms = 100, .resent = 1, .swollen = 1});
    }
    finish();
    ck_assert_int_eq(found.items[0].kind, ET_TROUBLE_CONGESTION);
    ck_assert_uint_eq(found.items[0].flows, 3);
    ck_assert_int_eq(found.items[0].elapsed, 500 * ET_MILLISECOND);
    ck_assert_int_eq(found.items[1].kind, ET_TROUBLE_LOSS);
    ck_assert_int_eq(found.items[1].elapsed, 100 * ET_MILLISECOND);
}

enum {
    MANY = 100003 /* a prime, so that every step visits all */
};

static void add_many(uint64_t step)
{
    for (uint64_t i = 0; i < MANY; i++) {
        const uint64_t id = i * step % MANY;
        const uint64_t dice = et_hash_add(0, id);
        add(id, (sketch){(uint32_t)(dice % 2000), 5000,
                         dice >> 20 & 1 ? ET_TROUBLE_LOSS : ET_TROUBLE_OUTAGE,
                         (int64_t)(dice >> 24 & 0xFFFFFF), (int64_t)(dice >> 50 & 0xFF) + 1, 1, 1,
                         dice >> 21 & 1});
    }
    finish();
}

TEST(the_order_changes_nothing_even_where_tables_are_cut)
{
    add_many(1);
    const et_findings first = found;
    add_many(7919);
    ck_assert(found.is_elapsed_rough && found.is_pooling_cut);
    ck_assert_uint_eq(found.count, 3);
    uint64_t flows = 0;
    for (size_t i = 0; i < found.count; i++) {
        ck_assert_str_eq(found.items[i].text, first.items[i].text);
        ck_assert_int_eq(found.items[i].elapsed, first.items[i].elapsed);
        ck_assert_uint_eq(found.items[i].flow.id, first.items[i].flow.id);
        flows += found.items[i].retransmissions;
    }
    ck_assert_uint_eq(flows, MANY);
}

/* As from a report that was edited. */
TEST_LOOP(any_numbers_give_whole_sentences, 3 * ET_TROUBLE_COUNT)
{
    et_error error;
    const int64_t value = (const int64_t[]){INT64_MAX, INT64_MIN, 40}[_i / ET_TROUBLE_COUNT];
    int64_t series[ET_MAX_SERIES];
    for (size_t i = 0; i < ET_MAX_SERIES; i++)
        series[i] = i < 2 && value < 0 ? 0 : value;
    et_stall stall = {value, value, 1, 2, ET_CLIENT, (uint8_t)(_i % ET_TROUBLE_COUNT)};
    et_trouble_share share = {.kind = stall.kind,
                              .worst = {1, 1, 2, value, value},
                              .series = {series, ET_MAX_SERIES, ET_MAX_SERIES}};
    for (size_t i = 0; i < ET_TALLY_COUNT; i++)
        share.tallies[i] = value;
    et_flow_identity flow = {
        .origin = value,
        .endpoints = {{.port = 65535, .ip_version = 6}, {.port = 65535, .ip_version = 6}}};
    memset(flow.endpoints[0].address, 0xEE, sizeof flow.endpoints[0].address);
    memset(flow.endpoints[1].address, 0xDD, sizeof flow.endpoints[1].address);
    const et_diagnosis diagnosis = {.stalls = {&stall, 1, 1}, .shares = {&share, 1, 1}};
    joiner = et_joiner_new();
    for (int i = 0; i < 2; i++)
        ck_assert(joiner && et_joiner_add(joiner, &flow, &diagnosis, &error));
    finish();
    ck_assert_uint_eq(found.count, 1);
    ck_assert_str_eq(strrchr(found.items[0].text, '.'), ".");
    ck_assert_str_eq(strrchr(found.items[0].next, '.'), ".");
}
