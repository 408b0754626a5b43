#include "digest.h"

#include <stdlib.h>
#include <string.h>

static bool is_larger(const et_direction_record *direction, uint64_t flow, const et_sender *other)
{
    if (direction->facts.bytes != other->direction.facts.bytes)
        return direction->facts.bytes > other->direction.facts.bytes;
    return flow < other->flow;
}

static bool outranks(const et_direction_record *direction, uint64_t flow, const et_sender *other)
{
    if (direction->time.stalled != other->direction.time.stalled)
        return direction->time.stalled > other->direction.time.stalled;
    if (direction->tally.total != other->direction.tally.total)
        return direction->tally.total > other->direction.tally.total;
    return is_larger(direction, flow, other);
}

static et_sender sender_of(const et_flow_record *flow, et_side side)
{
    return (et_sender){flow->capture, flow->id, flow->directions[side],
                       flow->directions[et_side_other(side)].facts.endpoint};
}

static void rank_sender(et_digest *digest, const et_flow_record *flow, et_side side, size_t most)
{
    const et_direction_record *direction = &flow->directions[side];
    bool is_troubled = direction->tally.total > 0 || direction->time.stalled > 0;
    if (!is_troubled && direction->facts.bytes == 0)
        return;
    digest->busy_senders++;
    digest->troubled_senders += is_troubled;
    digest->one_way_senders += et_direction_has(&direction->facts, ET_ANOMALY_ONE_WAY);
    if (is_larger(direction, flow->id, &digest->largest))
        digest->largest = sender_of(flow, side);
    size_t rank = digest->sender_count;
    while (rank > 0 && outranks(direction, flow->id, &digest->senders[rank - 1]))
        rank--;
    if (rank == most)
        return;
    if (digest->sender_count < most)
        digest->sender_count++;
    et_sender *place = &digest->senders[rank];
    memmove(place + 1, place, (digest->sender_count - 1 - rank) * sizeof *place);
    *place = sender_of(flow, side);
}

void et_digest_add(et_digest *digest, const et_flow_record *flow, size_t most)
{
    rank_sender(digest, flow, ET_CLIENT, most);
    rank_sender(digest, flow, ET_SERVER, most);
    const et_direction_record *client = &flow->directions[ET_CLIENT];
    digest->lone_syns += client->facts.has_syn && client->facts.packets == 1 &&
                         flow->directions[ET_SERVER].facts.packets == 0;
    for (size_t i = 0; i < flow->diagnosis.shares.count; i++)
        digest->resent_on_wire +=
            (uint64_t)flow->diagnosis.shares.items[i].tallies[ET_TALLY_RESENT_SEGMENTS];
}

void et_digest_free(et_digest *digest)
{
    free(digest->details);
}
