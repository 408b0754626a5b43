/*
 * The timer is restarted by every ACK of new data, so a segment has longer than one RTO: what it
 * has left when its ACK comes is the slack (Ludwig 1999, section 4.3).
 */
#include "eifeltrace/timing/replay.h"

#include "eifeltrace/base/sort.h"
#include "rfc6298.h"
#include "wait.h"
#include "wb_rto.h"

#include <stdlib.h>

enum {
    /* A sender gives up at about this many in a row; it also bounds the work on a long silence. */
    MAX_EXPIRIES = 15
};

typedef ET_ARRAY(et_time) time_array;

typedef struct {
    et_replay *replay;
    et_timer_kind kind;
    et_rfc6298 standard;
    et_wb_rto window_based;
    double segment_size;
    bool is_primed; /* a capture that starts mid-flow says nothing of the timer until a sample */
    time_array slacks;
    time_array loss_waits;
    time_array captured_waits;
} replayer;

static bool push_time(time_array *times, et_time time)
{
    et_time *slot = ET_ARRAY_PUSH(times);
    if (slot)
        *slot = time;
    return slot != NULL;
}

static int compare_times(const void *a, const void *b)
{
    return ET_COMPARE(*(const et_time *)a, *(const et_time *)b);
}

/* Sorts and releases the times. */
static et_spread take_spread(time_array *times)
{
    et_spread spread = {.count = times->count};
    if (times->count > 0) {
        ET_SORT(times, compare_times);
        et_time lower = times->items[(times->count - 1) / 2];
        spread.min = times->items[0];
        spread.median = lower + (times->items[times->count / 2] / 2 - lower / 2);
        spread.max = times->items[times->count - 1];
    }
    for (size_t i = 0; i < times->count; i++)
        spread.sum += (double)times->items[i];
    free(times->items);
    return spread;
}

static et_time start_timer(replayer *run)
{
    return run->kind == ET_TIMER_RFC6298 ? run->standard.rto : et_wb_rto_draw(&run->window_based);
}

static bool expire(replayer *run, const et_wait *wait, et_time time)
{
    et_timeout *timeout = ET_ARRAY_PUSH(&run->replay->timeouts);
    if (!timeout)
        return false;
    *timeout = (et_timeout){time, time - wait->sent, wait->outcome == ET_WAIT_DELIVERED};
    run->replay->needless_timeouts += timeout->is_needless;
    et_rfc6298_expire(&run->standard);
    et_wb_rto_expire(&run->window_based);
    return true;
}

static bool time_delivery(replayer *run, const et_wait *wait)
{
    et_time rto = start_timer(run);
    et_time expiry = wait->start + rto;
    if (!push_time(&run->slacks, expiry - wait->end))
        return false;
    if (!wait->is_repair) {
        et_timer_point *point = ET_ARRAY_PUSH(&run->replay->points);
        if (!point)
            return false;
        *point = (et_timer_point){wait->end, wait->end - wait->sent, rto, expiry - wait->sent};
    }
    for (int count = 0; count < MAX_EXPIRIES && expiry < wait->end; count++) {
        if (!expire(run, wait, expiry))
            return false;
        expiry += start_timer(run);
    }
    return true;
}

/* A resend gets through on the try that did in the capture, or if it leaves no earlier than that.
 */
static bool time_loss(replayer *run, const et_wait *wait)
{
    et_time expiry = wait->start + start_timer(run);
    bool fires = wait->timer_resends > 0 || expiry < wait->resent;
    int64_t most_tries = et_min(wait->timer_resends, MAX_EXPIRIES);
    for (int tries = 1; tries < most_tries && expiry < wait->resent; tries++) {
        if (!expire(run, wait, expiry))
            return false;
        expiry += start_timer(run);
    }
    return push_time(&run->loss_waits, expiry - wait->sent) &&
           push_time(&run->captured_waits, wait->resent - wait->sent) &&
           (!fires || expire(run, wait, expiry));
}

static bool replay_wait(replayer *run, const et_wait *wait)
{
    size_t earlier_timeouts = run->replay->timeouts.count;
    if (run->is_primed && wait->outcome == ET_WAIT_DELIVERED && !time_delivery(run, wait))
        return false;
    if (run->is_primed && wait->outcome == ET_WAIT_LOST && !time_loss(run, wait))
        return false;
    bool has_fired = run->replay->timeouts.count > earlier_timeouts;
    if (has_fired && wait->is_for_syn)
        et_rfc6298_start_cautiously(&run->standard);
    /* Karn's rule holds for the replayed timer's own resends too. */
    if (!has_fired && wait->sample > 0) {
        et_rfc6298_sample(&run->standard, wait->sample);
        run->window_based.rtt = et_min(wait->sample, ET_MAX_RTO);
        run->is_primed = true;
    }
    if (!wait->is_for_syn)
        et_wb_rto_observe_window(&run->window_based, (double)wait->flight / run->segment_size);
    return true;
}

bool et_replay_init(et_replay *replay, const et_flow *flow, const et_judgements *judgements,
                    et_side sender, et_timer_kind kind, const et_timer_options *options,
                    et_error *error)
{
    const et_direction *direction = &flow->directions[sender];
    *replay = (et_replay){0};
    if (!et_timer_view_allows_replay(et_timer_view_of(direction)))
        return true;
    replayer run = {
        .replay = replay,
        .kind = kind,
        .segment_size = (double)et_max(1, direction->segment_size),
        .is_primed = direction->has_syn,
    };
    et_rfc6298_init(&run.standard, options);
    et_wb_rto_init(&run.window_based, options->seed, 2 * flow->id + sender);
    et_wait_reader reader;
    et_wait_reader_init(&reader, flow, judgements, sender);
    et_wait wait;
    bool has_memory = true;
    while (has_memory && et_wait_reader_next(&reader, &wait))
        has_memory = replay_wait(&run, &wait);
    replay->slack = take_spread(&run.slacks);
    replay->loss_wait = take_spread(&run.loss_waits);
    replay->captured_wait = take_spread(&run.captured_waits);
    if (!has_memory)
        et_replay_free(replay);
    return has_memory || et_fail_memory(error);
}

void et_replay_free(et_replay *replay)
{
    free(replay->points.items);
    free(replay->timeouts.items);
    *replay = (et_replay){0};
}

const char *et_timer_name(et_timer_kind kind)
{
    return kind == ET_TIMER_RFC6298 ? "rfc6298" : "wb_rto";
}

const char *et_timer_title(et_timer_kind kind)
{
    return kind == ET_TIMER_RFC6298 ? "RFC 6298" : "WB-RTO";
}
