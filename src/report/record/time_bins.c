#include "time_bins.h"

#include "summary.h"
#include <string.h>

/* From 1 ms to 5, 10, 50, 100 and 500 ms, 1, 5, 10 and 30 s, 1, 5, 10 and 30 min, 1, 6 and 24 h. */
static const int64_t factors[] = {5, 2, 5, 2, 5, 2, 5, 2, 3, 2, 5, 2, 3, 2, 6, 4};

/* Begins the bins anew at number `first`, each made of `factor` old ones. */
static void regroup(et_time_bins *self, int64_t first, int64_t factor)
{
    et_time_bin old[ET_MAX_TIME_BINS];
    memcpy(old, self->items, sizeof old);
    memset(self->items, 0, sizeof self->items);
    for (size_t i = 0; i < self->count; i++) {
        et_time_bin *bin = &self->items[(self->first + (int64_t)i) / factor - first];
        bin->stalled = et_time_sum(bin->stalled, old[i].stalled);
        et_verdict_tally_add(&bin->tally, &old[i].tally);
        bin->flows_begun += old[i].flows_begun;
        bin->flows_ended += old[i].flows_ended;
    }
    self->first = first;
    self->length *= factor;
}

/* Lasts until the next call. */
static et_time_bin *bin_at(et_time_bins *self, et_time date)
{
    if (self->count == 0)
        *self =
            (et_time_bins){.count = 1, .first = date / ET_MILLISECOND, .length = ET_MILLISECOND};
    int64_t first = et_min(self->first, date / self->length);
    int64_t last = et_max(self->first + (int64_t)self->count - 1, date / self->length);
    int64_t factor = 1;
    for (; last / factor - first / factor >= ET_MAX_TIME_BINS; self->step++)
        factor *= self->step < ET_COUNT(factors) ? factors[self->step] : 7;
    if (factor > 1 || first != self->first)
        regroup(self, first / factor, factor);
    self->count = (size_t)(last / factor - self->first + 1);
    return &self->items[date / self->length - self->first];
}

static void add_stall(et_time_bins *self, et_time start, et_time duration)
{
    et_time end = et_time_sum(start, duration);
    while (start < end) {
        et_time_bin *bin = bin_at(self, start);
        et_time part = et_min(end - start, self->length - start % self->length);
        bin->stalled = et_time_sum(bin->stalled, part);
        start += part;
    }
}

void et_time_bins_add(et_time_bins *bins, const et_flow_record *flow,
                      const et_capture_record *capture)
{
    et_period period = et_capture_period(capture);
    et_time start = et_max(flow->start_time, period.from);
    et_time end = et_max(start, et_min(flow->end_time, period.to));
    bin_at(bins, et_capture_date(capture, start))->flows_begun++;
    bin_at(bins, et_capture_date(capture, end))->flows_ended++;
    for (size_t i = 0; i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, &record);
        et_verdict_tally_count(&bin_at(bins, et_capture_date(capture, record.time))->tally,
                               &record);
    }
    for (size_t i = 0; i < flow->diagnosis.stalls.count; i++) {
        const et_stall *stall = &flow->diagnosis.stalls.items[i];
        add_stall(bins, et_capture_date(capture, stall->start_time), stall->duration);
    }
}

et_group_record et_time_bins_get(const et_time_bins *bins, size_t index)
{
    const et_time_bin *bin = &bins->items[index];
    et_group_record record = {
        .sums = {.flows = bin->flows_begun, .stalled = bin->stalled, .tally = bin->tally},
        .duration = bins->length,
        .has_duration = true,
    };
    for (size_t i = 0; i < index; i++)
        record.sums.flows += bins->items[i].flows_begun - bins->items[i].flows_ended;
    int length =
        bins->length < ET_SECOND ? sizeof "2000-01-31T12:00:00.000" : sizeof "2000-01-31T12:00:00";
    (void)snprintf(record.key, sizeof record.key, "%.*sZ", length - 1,
                   et_text_date((bins->first + (int64_t)index) * bins->length).text);
    return record;
}
