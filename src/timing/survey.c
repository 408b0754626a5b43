#include "eifeltrace/timing/survey.h"

#include "eifeltrace/base/rate.h"
#include "eifeltrace/base/sort.h"
#include "watch.h"

#include <math.h>
#include <stdlib.h>

static bool has_goodput(const et_direction *direction)
{
    return direction->bytes > 0 && (direction->goodput_bytes == 0 ||
                                    direction->last_data_time > direction->first_data_time);
}

static uint64_t goodput_of(const et_direction *direction)
{
    if (!has_goodput(direction) || direction->goodput_bytes == 0)
        return 0;
    return et_bit_rate(direction->goodput_bytes,
                       direction->last_data_time - direction->first_data_time);
}

static void add_goodput(et_survey *survey, const et_flow *flow)
{
    bool server_leads = flow->directions[ET_SERVER].bytes > flow->directions[ET_CLIENT].bytes;
    const et_direction *direction = &flow->directions[server_leads ? ET_SERVER : ET_CLIENT];
    if (!has_goodput(direction))
        return;
    double goodput = (double)goodput_of(direction);
    survey->goodput.flows++;
    survey->goodput.sum += goodput;
    survey->goodput.sum_of_squares += goodput * goodput;
    if (direction->goodput_bytes == 0)
        return;
    if (survey->goodput.bytes == 0 || direction->first_data_time < survey->goodput.first_time)
        survey->goodput.first_time = direction->first_data_time;
    if (survey->goodput.bytes == 0 || direction->last_data_time > survey->goodput.last_time)
        survey->goodput.last_time = direction->last_data_time;
    survey->goodput.bytes += direction->goodput_bytes;
}

static bool add_timeout(et_survey *survey, et_sender_timing *sender, size_t timer, et_time time,
                        bool is_needless)
{
    et_flow_timeout *expiry = ET_ARRAY_PUSH(&survey->timers[timer].expiries);
    if (!expiry)
        return false;
    *expiry = (et_flow_timeout){time, sender->flow_id, is_needless};
    et_timer_result *result = &sender->timers[timer];
    result->timeouts++;
    if (is_needless && result->needless_timeouts++ == 0)
        result->first_needless = time;
    return true;
}

static bool add_captured(et_survey *survey, et_sender_timing *sender, const et_sender_watch *watch)
{
    for (size_t i = 0; i < watch->observed.count; i++) {
        const et_observed_timeout *timeout = &watch->observed.items[i];
        sender->timers[ET_TIMER_CAPTURED].unknown_timeouts +=
            timeout->verdict == ET_VERDICT_UNKNOWN;
        if (!add_timeout(survey, sender, ET_TIMER_CAPTURED, timeout->time, timeout->is_needless))
            return false;
        if (sender->is_replayed && !timeout->is_backed_off &&
            !et_histogram_add(&survey->first_rtos, timeout->rto))
            return false;
    }
    return true;
}

static bool add_replayed(et_survey *survey, et_sender_timing *sender, et_replayer *run)
{
    et_timer_kind kind = run->timer.kind;
    sender->timers[kind].slack = et_histogram_spread(&run->slacks);
    sender->timers[kind].loss_wait = et_histogram_spread(&run->loss_waits);
    sender->timers[ET_TIMER_CAPTURED].loss_wait = et_histogram_spread(&run->captured_waits);
    for (size_t i = 0; i < run->timeouts.count; i++) {
        const et_timeout *timeout = &run->timeouts.items[i];
        if (!add_timeout(survey, sender, kind, timeout->time, timeout->is_needless))
            return false;
    }
    return true;
}

static void add_result(et_timer_totals *totals, const et_timer_result *result)
{
    totals->timeouts += result->timeouts;
    totals->needless_timeouts += result->needless_timeouts;
    totals->unknown_timeouts += result->unknown_timeouts;
    totals->losses += result->loss_wait.count;
    totals->loss_wait_sum += result->loss_wait.sum;
    totals->max_loss_wait = et_max(totals->max_loss_wait, result->loss_wait.max);
    if (result->slack.count > 0 && (!totals->has_slack || result->slack.min < totals->min_slack)) {
        totals->has_slack = true;
        totals->min_slack = result->slack.min;
    }
}

static bool add_sender(et_survey *survey, const et_flow *flow, et_sender_watch *watch, et_side side,
                       et_flow_timing *timing)
{
    const et_direction *direction = &flow->directions[side];
    et_sender_timing sender = {
        .flow_id = flow->id,
        .side = side,
        .direction = *direction,
        .receiver = flow->directions[et_side_other(side)].endpoint,
        .view = et_timer_view_of(direction),
        .is_replayed = et_timer_view_allows_replay(et_timer_view_of(direction)),
        .has_goodput = has_goodput(direction),
        .goodput = goodput_of(direction),
    };
    if (direction->bytes == 0 && watch->observed.count == 0)
        return true;
    if (!et_wait_reader_finish(&watch->reader) || !add_captured(survey, &sender, watch))
        return false;
    for (et_timer_kind kind = 0; sender.is_replayed && kind < ET_TIMER_COUNT; kind++)
        if (!add_replayed(survey, &sender, &watch->runs[kind]))
            return false;
    sender.is_aside = !sender.is_replayed && watch->observed.count == 0 &&
                      direction->bytes < flow->directions[et_side_other(side)].bytes;
    survey->asides[sender.view] += sender.is_aside;
    for (size_t timer = 0; timer < ET_SURVEYED_TIMERS; timer++)
        add_result(&survey->timers[timer], &sender.timers[timer]);
    survey->senders[sender.view]++;
    timing->items[timing->count++] = sender;
    return true;
}

/* The flow's are the last in the survey's lists, which do not move again before the next flow. */
static void lend_expiries(const et_survey *survey, et_flow_timing *timing)
{
    for (size_t timer = 0; timer < ET_SURVEYED_TIMERS; timer++) {
        size_t start = survey->timers[timer].expiries.count;
        for (size_t i = timing->count; i-- > 0;) {
            et_timer_result *result = &timing->items[i].timers[timer];
            start -= result->timeouts;
            if (result->timeouts > 0)
                result->expiries = &survey->timers[timer].expiries.items[start];
        }
    }
}

bool et_survey_add(et_survey *survey, const et_flow *flow, et_watch *watch, et_flow_timing *timing,
                   et_error *error)
{
    survey->flows++;
    add_goodput(survey, flow);
    timing->count = 0;
    if (!watch)
        return true;
    if (!add_sender(survey, flow, &watch->senders[ET_CLIENT], ET_CLIENT, timing) ||
        !add_sender(survey, flow, &watch->senders[ET_SERVER], ET_SERVER, timing))
        return et_fail_memory(error);
    lend_expiries(survey, timing);
    return true;
}

static int compare_expiries(const void *a, const void *b)
{
    const et_flow_timeout *left = a;
    const et_flow_timeout *right = b;
    return ET_COMPARE(left->time, right->time);
}

/* In order of time, the nearest timeouts of other flows border each run of one flow's. */
static uint64_t count_synchronized(const et_flow_timeout *expiries, size_t count, et_time window)
{
    uint64_t synchronized = 0;
    size_t end = 0;
    for (size_t start = 0; start < count; start = end) {
        while (end < count && expiries[end].flow_id == expiries[start].flow_id)
            end++;
        for (size_t i = start; i < end; i++)
            synchronized += (start > 0 && expiries[i].time - expiries[start - 1].time <= window) ||
                            (end < count && expiries[end].time - expiries[i].time <= window);
    }
    return synchronized;
}

static void finish_goodput(et_survey *survey)
{
    survey->goodput.fairness = 1; /* if all got nothing */
    if (survey->goodput.sum == 0)
        return;
    survey->goodput.rate =
        et_bit_rate(survey->goodput.bytes, survey->goodput.last_time - survey->goodput.first_time);
    double square = survey->goodput.sum * survey->goodput.sum;
    survey->goodput.fairness =
        fmin(1, square / ((double)survey->goodput.flows * survey->goodput.sum_of_squares));
}

void et_survey_finish(et_survey *survey)
{
    finish_goodput(survey);
    for (size_t timer = 0; timer < ET_SURVEYED_TIMERS; timer++) {
        et_timer_totals *totals = &survey->timers[timer];
        if (totals->losses > 0)
            totals->mean_loss_wait = llround(totals->loss_wait_sum / (double)totals->losses);
        ET_SORT(&totals->expiries, compare_expiries);
        totals->synchronized_timeouts =
            count_synchronized(totals->expiries.items, totals->expiries.count, survey->sync_window);
    }
}

void et_survey_free(et_survey *survey)
{
    for (size_t timer = 0; timer < ET_SURVEYED_TIMERS; timer++)
        free(survey->timers[timer].expiries.items);
    et_histogram_free(&survey->first_rtos);
    *survey = (et_survey){0};
}
