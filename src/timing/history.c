#include "eifeltrace/timing/history.h"

#include "replayer.h"

#include <stdlib.h>

typedef struct {
    et_timer_history *history;
    et_replayer run;
    et_histogram rtos;
} chronicler;

static bool add_step(et_timer_history *history, et_timer_step step)
{
    et_timer_step *slot = ET_ARRAY_PUSH(&history->steps);
    if (slot)
        *slot = step;
    return slot != NULL;
}

/* Runs a copy of the timer to the end of the wait, so that an endless outage shows backoff too. */
static bool add_steps(et_timer_history *history, et_timer timer, const et_wait *wait)
{
    bool is_delivered = wait->outcome == ET_WAIT_DELIVERED;
    int most_expiries = is_delivered || wait->has_resend ? ET_MAX_EXPIRIES : 0;
    et_time time = wait->start;
    for (int count = 0; count <= most_expiries && (count == 0 || time < wait->end); count++) {
        et_time rto = et_timer_start(&timer);
        if (!add_step(history, (et_timer_step){time, rto, count > 0 && is_delivered}))
            return false;
        time += rto;
        et_timer_expire(&timer);
    }
    et_time last = history->steps.items[history->steps.count - 1].rto;
    return !wait->has_resend || add_step(history, (et_timer_step){wait->end, last, false});
}

static bool on_wait(void *context, const et_wait *wait)
{
    chronicler *self = context;
    if (self->run.is_primed && !add_steps(self->history, self->run.timer, wait))
        return false;
    if (wait->outcome == ET_WAIT_DELIVERED && !wait->is_repair) {
        et_timer_point *point = ET_ARRAY_PUSH(&self->history->points);
        if (!point)
            return false;
        *point = (et_timer_point){wait->end, wait->end - wait->sent, wait->sample > 0};
    }
    return et_replayer_take(&self->run, wait);
}

static bool on_timeout(void *context, const et_observed_timeout *timeout)
{
    chronicler *self = context;
    et_observed_timeout *slot = ET_ARRAY_PUSH(&self->history->observed);
    if (slot)
        *slot = *timeout;
    return slot && (timeout->is_backed_off || et_histogram_add(&self->rtos, timeout->rto));
}

static bool read_flow(const et_flow *flow, const et_judgements *judgements, et_side sender,
                      et_wait_listener listener)
{
    et_wait_reader reader;
    et_wait_reader_init(&reader, sender, listener);
    bool ok = et_wait_reader_feed(&reader, flow, judgements) && et_wait_reader_finish(&reader);
    et_wait_reader_free(&reader);
    return ok;
}

bool et_timer_history_init(et_timer_history *history, const et_flow *flow,
                           const et_judgements *judgements, et_side sender,
                           const et_timer_options *options, et_error *error)
{
    *history = (et_timer_history){0};
    chronicler self = {.history = history};
    bool ok =
        read_flow(flow, judgements, sender, (et_wait_listener){&self, .on_timeout = on_timeout});
    et_timer_options chosen = *options;
    history->is_fitted = options->fits_min_rto && self.rtos.spread.count > 0;
    if (history->is_fitted)
        chosen.min_rto = et_fit_min_rto(&self.rtos, options->min_rto);
    history->min_rto = chosen.min_rto;
    et_replayer_init(&self.run, chosen.kind, &chosen, flow, sender);
    ok = ok && read_flow(flow, judgements, sender, (et_wait_listener){&self, .on_wait = on_wait});
    et_replayer_free(&self.run);
    et_histogram_free(&self.rtos);
    if (!ok)
        et_timer_history_free(history);
    return ok || et_fail_memory(error);
}

void et_timer_history_free(et_timer_history *history)
{
    free(history->points.items);
    free(history->steps.items);
    free(history->observed.items);
    *history = (et_timer_history){0};
}
