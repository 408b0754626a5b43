#include "congestion.h"

enum {
    DUPACK_THRESHOLD = 3
};

et_sim_congestion et_sim_congestion_init(const et_sim_end_settings *settings)
{
    return (et_sim_congestion){
        .settings = settings,
        .cwnd = settings->initial_window * settings->segment_size,
        .ssthresh = settings->ssthresh ? settings->ssthresh * settings->segment_size : INT64_MAX,
    };
}

static bool is_in_sack_recovery(const et_sim_congestion *congestion)
{
    return congestion->settings->sack && congestion->phase == ET_SIM_FAST_RECOVERY;
}

/* IsLost() of RFC 6675 holds for the holes below this. */
static et_seq lost_edge(const et_sim_congestion *congestion)
{
    const int64_t tolerated = (DUPACK_THRESHOLD - 1) * congestion->settings->segment_size;
    return et_max(congestion->una, et_sim_blocks_top(&congestion->sacked, tolerated));
}

static int64_t unsacked(const et_sim_congestion *congestion, et_seq start, et_seq end)
{
    return et_sim_blocks_missing(&congestion->sacked, (et_range){start, end});
}

static int64_t in_flight(const et_sim_congestion *congestion)
{
    if (!is_in_sack_recovery(congestion))
        return unsacked(congestion, congestion->una, congestion->next);
    return unsacked(congestion, lost_edge(congestion), congestion->max) +
           unsacked(congestion, congestion->una, congestion->high_rxt);
}

et_seq et_sim_congestion_choose(const et_sim_congestion *congestion)
{
    if (congestion->must_resend)
        return congestion->una;
    if (in_flight(congestion) + congestion->settings->segment_size > congestion->cwnd)
        return ET_SIM_NEVER;
    if (!is_in_sack_recovery(congestion))
        return et_sim_blocks_next_gap(&congestion->sacked, congestion->next);
    const et_seq hole =
        et_sim_blocks_next_gap(&congestion->sacked, et_max(congestion->una, congestion->high_rxt));
    return hole < lost_edge(congestion) ? hole : congestion->max;
}

void et_sim_congestion_on_send(et_sim_congestion *congestion, et_range range)
{
    if (range.start < congestion->max)
        congestion->high_rxt = range.end;
    congestion->next = et_max(congestion->next, range.end);
    congestion->max = et_max(congestion->max, range.end);
    congestion->must_resend = false;
}

/* With SACK, an ACK is a duplicate if it reports something new. */
static bool note_sack(et_sim_congestion *congestion, const et_sim_packet *ack)
{
    bool has_news = false;
    for (size_t i = 0; i < ack->sack_count; i++) {
        const et_range block = ack->sack[i];
        if (block.start <= congestion->una || unsacked(congestion, block.start, block.end) == 0)
            continue;
        has_news = true;
        if (!et_sim_blocks_add(&congestion->sacked, block))
            return false;
    }
    congestion->dupacks += has_news;
    return true;
}

bool et_sim_congestion_note_ack(et_sim_congestion *congestion, const et_sim_packet *ack)
{
    if (congestion->settings->sack)
        return note_sack(congestion, ack);
    congestion->dupacks++;
    if (congestion->phase == ET_SIM_FAST_RECOVERY)
        congestion->cwnd += congestion->settings->segment_size;
    return true;
}

static void grow(et_sim_congestion *congestion, int64_t acked)
{
    const int64_t segment = congestion->settings->segment_size;
    if (congestion->cwnd >= congestion->settings->window)
        return;
    if (congestion->cwnd < congestion->ssthresh)
        congestion->cwnd += et_min(acked, segment);
    else
        congestion->cwnd += et_max(1, segment * segment / congestion->cwnd);
}

static void advance_in_fast_recovery(et_sim_congestion *congestion, int64_t acked)
{
    const et_sim_end_settings *settings = congestion->settings;
    const bool is_partial = congestion->una < congestion->recover;
    if (!is_partial || (settings->tcp == ET_SIM_RENO && !settings->sack)) {
        congestion->phase = ET_SIM_OPEN;
        congestion->cwnd = congestion->ssthresh;
    } else if (!settings->sack) {
        congestion->must_resend = true;
        congestion->cwnd = et_max(0, congestion->cwnd - acked) + settings->segment_size;
    }
}

void et_sim_congestion_advance(et_sim_congestion *congestion, et_seq ack)
{
    /* The SYN does not open the window. */
    const int64_t acked = ack - et_max(congestion->una, 1);
    congestion->una = ack;
    congestion->next = et_max(congestion->next, ack);
    congestion->dupacks = 0;
    congestion->has_timed_out = false;
    et_sim_blocks_drop(&congestion->sacked, ack);
    if (congestion->phase == ET_SIM_FAST_RECOVERY) {
        advance_in_fast_recovery(congestion, acked);
        return;
    }
    if (acked > 0)
        grow(congestion, acked);
    if (ack >= congestion->recover)
        congestion->phase = ET_SIM_OPEN;
}

bool et_sim_congestion_sees_loss(const et_sim_congestion *congestion)
{
    const bool has_dupacks = congestion->dupacks >= DUPACK_THRESHOLD;
    if (congestion->settings->sack)
        return congestion->phase == ET_SIM_OPEN &&
               (has_dupacks || lost_edge(congestion) > congestion->una);
    /* Reno also falls for the duplicate ACKs that its own go-back-N draws. */
    return has_dupacks && congestion->phase != ET_SIM_FAST_RECOVERY &&
           (congestion->settings->tcp == ET_SIM_RENO || congestion->una > congestion->recover);
}

static void halve_ssthresh(et_sim_congestion *congestion)
{
    const int64_t load = et_min(congestion->max - congestion->una, congestion->cwnd);
    congestion->ssthresh = et_max(load / 2, 2 * congestion->settings->segment_size);
}

static void begin_recovery(et_sim_congestion *congestion, et_sim_phase phase, int64_t cwnd)
{
    congestion->phase = phase;
    congestion->cwnd = cwnd;
    congestion->recover = congestion->max;
    congestion->must_resend = true;
}

void et_sim_congestion_fast_retransmit(et_sim_congestion *congestion)
{
    const et_sim_end_settings *settings = congestion->settings;
    const int64_t inflation = settings->sack ? 0 : DUPACK_THRESHOLD * settings->segment_size;
    halve_ssthresh(congestion);
    begin_recovery(congestion, ET_SIM_FAST_RECOVERY, congestion->ssthresh + inflation);
}

void et_sim_congestion_time_out(et_sim_congestion *congestion)
{
    if (!congestion->has_timed_out && congestion->una > 0)
        halve_ssthresh(congestion);
    begin_recovery(congestion, ET_SIM_TIMEOUT_RECOVERY, congestion->settings->segment_size);
    congestion->has_timed_out = true;
    congestion->next = congestion->una;
    congestion->dupacks = 0;
    /* RFC 2018, 8: the receiver may have discarded what it reported. */
    congestion->sacked.sorted.count = 0;
}

void et_sim_congestion_resume(et_sim_congestion *congestion)
{
    congestion->phase = ET_SIM_OPEN;
    congestion->next = congestion->max;
    congestion->recover = 0;
    congestion->must_resend = false;
}
