#include "tally.h"

static const struct {
    const char *name;
    enum {
        SUM,
        LEAST,
        GREATEST
    } rule;
} table[ET_TALLY_COUNT] = {
    [ET_TALLY_STALLED] = {"stalled_ns", SUM},
    [ET_TALLY_STALLS] = {"stalls", SUM},
    [ET_TALLY_UNENDED] = {"unended_stalls", SUM},
    [ET_TALLY_RETRANSMISSIONS] = {"retransmissions", SUM},
    [ET_TALLY_GENUINE] = {"genuine", SUM},
    [ET_TALLY_SPURIOUS] = {"spurious", SUM},
    [ET_TALLY_LOST_BEFORE] = {"lost_before", SUM},
    [ET_TALLY_LOST_BETWEEN] = {"lost_between", SUM},
    [ET_TALLY_LOST_AFTER] = {"lost_after", SUM},
    [ET_TALLY_SYN_ACKS] = {"resent_syn_acks", SUM},
    [ET_TALLY_RESENT_SEGMENTS] = {"resent_segments", SUM},
    [ET_TALLY_SEGMENTS] = {"segments", SUM},
    [ET_TALLY_AWAY_FROM_SENDER] = {"away_from_sender", SUM},
    [ET_TALLY_AWAY_FROM_RECEIVER] = {"away_from_receiver", SUM},
    [ET_TALLY_UNREACHABLE] = {"unreachable", SUM},
    [ET_TALLY_REFUSED] = {"refused", SUM},
    [ET_TALLY_ICMP_MTU] = {"icmp_mtu", LEAST},
    [ET_TALLY_PASSED_MTU] = {"passed_mtu", GREATEST},
    [ET_TALLY_REORDER_LENGTH] = {"reorder_length", GREATEST},
    [ET_TALLY_TIMER] = {"timer_ns", LEAST},
    [ET_TALLY_LOSS_EVENTS] = {"loss_events", SUM},
    [ET_TALLY_TIMED_EVENTS] = {"timed_events", SUM},
    [ET_TALLY_SWOLLEN_EVENTS] = {"swollen_events", SUM},
    [ET_TALLY_FLAT_EVENTS] = {"flat_events", SUM},
    [ET_TALLY_REGULAR_EVENTS] = {"regular_events", SUM},
    [ET_TALLY_LEAST_RTT] = {"least_rtt_ns", LEAST},
    [ET_TALLY_SWOLLEN_RTT_SUM] = {"swollen_rtt_sum_ns", SUM},
    [ET_TALLY_FLAT_RTT_SUM] = {"flat_rtt_sum_ns", SUM},
    [ET_TALLY_POLICED_RATE] = {"policed_bps", GREATEST},
    [ET_TALLY_LOST_SEGMENTS] = {"lost_segments", SUM},
    [ET_TALLY_LOST_RUNS] = {"lost_runs", SUM},
    [ET_TALLY_LOST_BYTES] = {"lost_bytes", SUM},
    [ET_TALLY_PASSED_BYTES] = {"passed_bytes", SUM},
};

const char *et_tally_name(et_tally tally)
{
    return table[tally].name;
}

void et_tally_add(int64_t *tallies, et_tally tally, int64_t value)
{
    int64_t *held = &tallies[tally];
    if (value <= 0)
        return;
    if (table[tally].rule == SUM || !*held)
        *held = et_sum(*held, value);
    else
        *held = table[tally].rule == LEAST ? et_min(*held, value) : et_max(*held, value);
}

void et_tallies_add(int64_t *tallies, const int64_t *more)
{
    for (et_tally tally = 0; tally < ET_TALLY_COUNT; tally++)
        et_tally_add(tallies, tally, more[tally]);
}
