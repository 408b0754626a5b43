/*
 * The loss of throughput follows section 5 of the Eifel paper: a window below the pipe's capacity
 * leaves the bottleneck idle, and the loss is the area between the two until the window has grown
 * back, at one segment a round trip. A reduction that only drains a queue costs nothing.
 */
#include "eifeltrace/timing/cost.h"

#include "eifeltrace/base/rate.h"

#include <math.h>

/* Reno keeps 50% of its window and CUBIC 70%: the line lies between that and all of it. */
#define UNDONE_SHARE 0.85

enum {
    /* No sender cuts below two segments, and delayed ACKs blur the flight by one more. */
    FEWEST_TELLING_SEGMENTS = 4
};

static et_undo judge_undo(const et_cost *cost, const et_direction *sender,
                          const et_episode_judgement *judgement)
{
    bool had_real_loss = judgement->counts[ET_VERDICT_GENUINE] > 0;
    if (sender->vantage != ET_VANTAGE_SENDER || !cost->has_flight_after || had_real_loss ||
        sender->segment_size == 0 ||
        cost->flight_before < (uint64_t)FEWEST_TELLING_SEGMENTS * sender->segment_size)
        return ET_UNDO_UNKNOWN;
    if ((double)cost->flight_after < UNDONE_SHARE * (double)cost->flight_before)
        return ET_UNDO_NO;
    /* Go-back-N runs in slow start, which can bring the flight back without any undo. */
    return judgement->go_back_n > 0 ? ET_UNDO_UNKNOWN : ET_UNDO_YES;
}

/* Until the sender's next episode or its last data: what follows is not this one's. */
static et_time time_left(const et_flow *flow, size_t index)
{
    const et_episode *episode = &flow->episodes.items[index];
    const et_direction *sender = &flow->directions[episode->from];
    et_time until = sender->last_data_time;
    for (size_t next = index + 1; next < flow->episodes.count; next++) {
        if (flow->episodes.items[next].from == episode->from) {
            until = flow->episodes.items[next].start_time;
            break;
        }
    }
    return until - episode->end_time;
}

/* The part of a flight that fills the path and not its queues. */
static double pipe_capacity(uint64_t flight, const et_rtt *rtt)
{
    double mean = (double)rtt->sum / (double)rtt->samples;
    return (double)flight * fmin(1, (double)rtt->min / mean);
}

uint64_t et_cost_lost_bytes(const et_cost *cost, const et_direction *sender, et_time left)
{
    if (sender->rtt.min <= 0 || sender->rtt.sum <= 0)
        return 0;
    double segment = sender->segment_size;
    double pipe = pipe_capacity(cost->flight_before, &sender->rtt);
    double threshold = fmin(pipe, (double)cost->flight_before / 2);
    double load = fmax(segment, (double)cost->flight_after);
    double rounds = fmax(0, (double)left / (double)sender->rtt.min);
    double lost = 0;
    while (load < threshold && rounds > 0) { /* slow start */
        lost += (pipe - load) * fmin(1, rounds);
        load = fmin(2 * load, threshold);
        rounds = fmax(0, rounds - 1);
    }
    double deficit = fmax(0, pipe - load);
    rounds = fmin(rounds, deficit / segment);
    return et_round_count(lost + rounds * (deficit - rounds * segment / 2));
}

bool et_episode_cost(et_cost *cost, const et_flow *flow, const et_judgements *judgements,
                     size_t episode)
{
    const et_episode *facts = &flow->episodes.items[episode];
    const et_episode_judgement *judgement = &judgements->episodes[episode];
    if (!judgement->opened_needlessly)
        return false;
    *cost = (et_cost){
        .wasted_bytes = judgement->bytes[ET_VERDICT_SPURIOUS],
        .flight_before = (uint64_t)et_range_length(facts->outstanding),
        .flight_after = facts->flight_after,
        .has_flight_after = facts->has_flight_after,
    };
    cost->undo = judge_undo(cost, &flow->directions[facts->from], judgement);
    if (cost->undo == ET_UNDO_NO)
        cost->lost_bytes =
            et_cost_lost_bytes(cost, &flow->directions[facts->from], time_left(flow, episode));
    return true;
}

const char *et_undo_name(et_undo undo)
{
    static const char *const names[] = {
        [ET_UNDO_UNKNOWN] = "unknown",
        [ET_UNDO_YES] = "yes",
        [ET_UNDO_NO] = "no",
    };
    return names[undo];
}
