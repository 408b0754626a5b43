#include "goodput.h"

#include <stdlib.h>

static et_time bin_start(const et_goodput *self, et_time time)
{
    et_time length = ET_SHORTEST_BIN << self->doublings;
    return et_bin_number(time, length) * length;
}

static void double_bins(et_goodput *self)
{
    et_goodput_bin *bins = self->bins.items;
    size_t kept = 0;
    self->doublings++;
    for (size_t i = 0; i < self->bins.count; i++) {
        const et_goodput_bin bin = {bin_start(self, bins[i].time), bins[i].bytes};
        if (kept > 0 && bins[kept - 1].time == bin.time)
            bins[kept - 1].bytes += bin.bytes;
        else
            bins[kept++] = bin;
    }
    self->bins.count = kept;
}

static bool add_bytes(et_goodput *self, et_time time, uint64_t bytes)
{
    for (;; double_bins(self)) {
        size_t count = self->bins.count;
        /* A clock that steps back stays in the last bin. */
        if (count > 0 && bin_start(self, time) <= self->bins.items[count - 1].time) {
            self->bins.items[count - 1].bytes += bytes;
            return true;
        }
        if (count < ET_MAX_BINS)
            break;
    }
    et_goodput_bin *bin = ET_ARRAY_PUSH(&self->bins);
    if (bin)
        *bin = (et_goodput_bin){bin_start(self, time), bytes};
    return bin != NULL;
}

/* How many bytes of that side's payload below `reached` are not counted yet. */
static int64_t advance(et_goodput *self, et_side side, et_seq reached)
{
    int64_t news = et_max(0, et_min(reached, self->sides[side].sent) - self->sides[side].counted);
    self->sides[side].counted += news;
    return news;
}

static int64_t news_of(et_goodput *self, const et_flow *stretch, const et_packet *packet)
{
    const et_role role = packet->role;
    if (role == ET_ROLE_CAPTURE_COPY || role == ET_ROLE_STRAY || role == ET_ROLE_ICMP ||
        packet->flags & ET_TCP_RST)
        return 0;
    const et_side from = packet->from;
    const et_side to = et_side_other(from);
    if (packet->length > 0 && role != ET_ROLE_KEEP_ALIVE) {
        et_seq start = packet->seq + ((packet->flags & ET_TCP_SYN) != 0);
        if (!self->sides[from].has_data)
            self->sides[from].counted = self->sides[from].sent = start;
        self->sides[from].has_data = true;
        self->sides[from].sent = et_max(self->sides[from].sent, start + packet->length);
    }
    if (stretch->directions[to].packets == 0)
        return advance(self, from, INT64_MAX);
    return packet->flags & ET_TCP_ACK ? advance(self, to, packet->ack) : 0;
}

bool et_goodput_add(et_goodput **goodput, et_period period, const et_flow *stretch)
{
    if (!*goodput)
        *goodput = calloc(1, sizeof **goodput);
    if (!*goodput)
        return false;
    for (size_t i = 0; i < stretch->trace.count; i++) {
        const et_packet *packet = &stretch->trace.items[i];
        int64_t news = news_of(*goodput, stretch, packet);
        if (news > 0 && et_period_holds(period, packet->time) &&
            !add_bytes(*goodput, packet->time, (uint64_t)news))
            return false;
    }
    return true;
}

void et_goodput_free(et_goodput *goodput)
{
    free(goodput->bins.items);
    free(goodput);
}
