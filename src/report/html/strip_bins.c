#include "strip_bins.h"

#include "../record/summary.h"
#include <string.h>

typedef struct {
    et_strip_bins *bins;
    const et_capture_record *capture;
    et_period shown; /* of the flow, in its capture's time */
} placing;

/* Since the origin, and within the flow's time. */
static et_time since_origin(const placing *self, et_time time)
{
    time = et_max(self->shown.from, et_min(time, self->shown.to));
    return et_capture_date(self->capture, time) - self->bins->origin;
}

static void cover(et_strip_bins *self, et_time start, et_time end)
{
    int64_t first = et_min(self->first, et_bin_number(start, self->length));
    int64_t last = et_max(self->first + (int64_t)self->count - 1, et_bin_number(end, self->length));
    int64_t factor = 1;
    while (et_bin_number(last, factor) - et_bin_number(first, factor) >= ET_MAX_BINS)
        factor *= 2;
    first = et_bin_number(first, factor);
    if (factor > 1 || first != self->first) {
        const et_strip_bins old = *self;
        memset(self->items, 0, sizeof self->items);
        for (size_t i = 0; i < old.count; i++)
            for (size_t value = 0; value < ET_STRIP_VALUES; value++)
                self->items[et_bin_number(old.first + (int64_t)i, factor) - first][value] +=
                    old.items[i][value];
    }
    self->first = first;
    self->length *= factor;
    self->count = (size_t)(et_bin_number(last, factor) - first + 1);
}

static void add_at(const placing *self, et_time time, size_t value, double amount)
{
    et_strip_bins *bins = self->bins;
    bins->items[et_bin_number(since_origin(self, time), bins->length) - bins->first][value] +=
        amount;
}

/* Adds `rate` for each nanosecond. */
static void add_over(const placing *self, et_period span, size_t value, double rate)
{
    et_strip_bins *bins = self->bins;
    const et_time end = since_origin(self, span.to);
    for (et_time start = since_origin(self, span.from); start < end;) {
        int64_t number = et_bin_number(start, bins->length);
        et_time next = et_min(end, (number + 1) * bins->length);
        bins->items[number - bins->first][value] += rate * (double)(next - start);
        start = next;
    }
}

static et_period span_of(const et_stall *stall)
{
    return (et_period){stall->start_time,
                       et_time_sum(et_max(0, stall->start_time), stall->duration)};
}

/* The part of one side's stall that lies within its data; of length 0 for the other side's. */
static et_period pause_in(et_period data, const et_stall *stall, et_side side)
{
    const et_period span = span_of(stall);
    et_time from = et_min(et_max(data.from, span.from), data.to);
    return (et_period){from, stall->from == side ? et_max(from, et_min(data.to, span.to)) : from};
}

/* Evenly over the time from its first byte to its last, but for its stalls. */
static void spread_goodput(const placing *self, const et_flow_record *flow, et_side side)
{
    const et_direction *facts = &flow->directions[side].facts;
    if (facts->goodput_bytes == 0)
        return;
    self->bins->is_estimated = true;
    const et_period data = {facts->first_data_time,
                            et_max(facts->first_data_time, facts->last_data_time)};
    double moving = (double)data.to - (double)data.from;
    for (size_t i = 0; i < flow->diagnosis.stalls.count; i++) {
        const et_period pause = pause_in(data, &flow->diagnosis.stalls.items[i], side);
        moving -= (double)pause.to - (double)pause.from;
    }
    if (moving < 1) {
        add_at(self, data.to, ET_STRIP_BYTES, (double)facts->goodput_bytes);
        return;
    }
    const double rate = (double)facts->goodput_bytes / moving;
    add_over(self, data, ET_STRIP_BYTES, rate);
    for (size_t i = 0; i < flow->diagnosis.stalls.count; i++)
        add_over(self, pause_in(data, &flow->diagnosis.stalls.items[i], side), ET_STRIP_BYTES,
                 -rate);
}

void et_strip_bins_add(et_strip_bins *bins, const et_flow_record *flow,
                       const et_capture_record *capture)
{
    const et_period period = et_capture_period(capture);
    const et_time start = et_max(flow->start_time, period.from);
    const placing self = {bins, capture, {start, et_max(start, et_min(flow->end_time, period.to))}};
    if (bins->count == 0) {
        *bins = (et_strip_bins){
            .count = 1, .length = ET_SHORTEST_BIN, .origin = capture->traffic.start};
        bins->first = et_bin_number(since_origin(&self, start), bins->length);
    }
    cover(bins, since_origin(&self, start), since_origin(&self, self.shown.to));
    for (size_t i = 0; i < flow->goodput_count; i++)
        add_at(&self, flow->goodput[i].time, ET_STRIP_BYTES, (double)flow->goodput[i].bytes);
    for (et_side side = ET_CLIENT; !flow->has_goodput && side <= ET_SERVER; side++)
        spread_goodput(&self, flow, side);
    for (size_t i = 0; i < flow->diagnosis.stalls.count; i++)
        add_over(&self, span_of(&flow->diagnosis.stalls.items[i]), ET_STRIP_STALLED, 1);
    bins->lacks_stalls |= flow->diagnosis.stalls_omitted > 0;
    for (size_t i = 0; i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, &record);
        add_at(&self, record.time, (size_t)ET_STRIP_RESENT + record.verdict, 1);
    }
}

double et_strip_bins_place(const et_strip_bins *bins, et_time date)
{
    return (double)(date - bins->origin) / (double)bins->length - (double)bins->first;
}
