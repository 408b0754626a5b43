/*
 * The timer is restarted by every ACK of new data, so a segment has longer than one RTO: what it
 * has left when its ACK comes is the slack (Ludwig 1999, section 4.3).
 */
#include "replayer.h"

#include <stdlib.h>

et_time et_timer_start(et_timer *timer)
{
    return timer->kind == ET_TIMER_RFC6298 ? timer->standard.rto
                                           : et_wb_rto_draw(&timer->window_based);
}

void et_timer_expire(et_timer *timer)
{
    et_rfc6298_expire(&timer->standard);
    et_wb_rto_expire(&timer->window_based);
}

static bool expire(et_replayer *run, const et_wait *wait, et_time time)
{
    et_timeout *timeout = ET_ARRAY_PUSH(&run->timeouts);
    if (!timeout)
        return false;
    *timeout = (et_timeout){time, wait->outcome == ET_WAIT_DELIVERED};
    et_timer_expire(&run->timer);
    return true;
}

static bool time_delivery(et_replayer *run, const et_wait *wait)
{
    et_time expiry = wait->start + et_timer_start(&run->timer);
    if (!et_histogram_add(&run->slacks, expiry - wait->end))
        return false;
    for (int count = 0; count < ET_MAX_EXPIRIES && expiry < wait->end; count++) {
        if (!expire(run, wait, expiry))
            return false;
        expiry += et_timer_start(&run->timer);
    }
    return true;
}

/* A resend gets through on the try that did in the capture, or if it leaves no earlier than that.
 */
static bool time_loss(et_replayer *run, const et_wait *wait)
{
    et_time expiry = wait->start + et_timer_start(&run->timer);
    bool fires = wait->timer_resends > 0 || expiry < wait->resent;
    int64_t most_tries = et_min(wait->timer_resends, ET_MAX_EXPIRIES);
    for (int tries = 1; tries < most_tries && expiry < wait->resent; tries++) {
        if (!expire(run, wait, expiry))
            return false;
        expiry += et_timer_start(&run->timer);
    }
    return et_histogram_add(&run->loss_waits, expiry - wait->sent) &&
           et_histogram_add(&run->captured_waits, wait->resent - wait->sent) &&
           (!fires || expire(run, wait, expiry));
}

bool et_replayer_take(et_replayer *run, const et_wait *wait)
{
    size_t earlier_timeouts = run->timeouts.count;
    if (run->is_primed && wait->outcome == ET_WAIT_DELIVERED && !time_delivery(run, wait))
        return false;
    if (run->is_primed && wait->outcome == ET_WAIT_LOST && !time_loss(run, wait))
        return false;
    bool has_fired = run->timeouts.count > earlier_timeouts;
    if (has_fired && wait->is_for_syn)
        et_rfc6298_start_cautiously(&run->timer.standard);
    /* Karn's rule holds for the replayed timer's own resends too. */
    if (!has_fired && wait->sample > 0) {
        et_rfc6298_sample(&run->timer.standard, wait->sample);
        run->timer.window_based.rtt = et_min(wait->sample, ET_MAX_RTO);
        run->is_primed = true;
    }
    if (!wait->is_for_syn)
        et_wb_rto_observe_window(&run->timer.window_based, wait->flight);
    return true;
}

void et_replayer_init(et_replayer *run, et_timer_kind kind, const et_timer_options *options,
                      const et_flow *flow, et_side sender)
{
    *run = (et_replayer){.timer.kind = kind, .is_primed = flow->directions[sender].has_syn};
    et_rfc6298_init(&run->timer.standard, options);
    et_wb_rto_init(&run->timer.window_based, options->seed, 2 * flow->id + sender);
}

void et_replayer_free(et_replayer *run)
{
    free(run->timeouts.items);
    et_histogram_free(&run->slacks);
    et_histogram_free(&run->loss_waits);
    et_histogram_free(&run->captured_waits);
    *run = (et_replayer){0};
}
