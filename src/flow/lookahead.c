#include "lookahead.h"

#include "resends.h"

#include <string.h>

/* How many packets ahead each level is fetched. */
enum {
    SEGMENT_DISTANCE = 32,
    SLOT_DISTANCE = 22,
    CONNECTION_DISTANCE = 17,
    STREAM_DISTANCE = 12,
    SCOREBOARD_DISTANCE = 7,
    RECOVERY_DISTANCE = 3,
};

static void fetch_slot(et_lookahead *ahead, size_t index)
{
    if (index >= ahead->count)
        return;
    const uint64_t hash = et_table_hash(ahead->table, &ahead->segments[index]);
    ahead->hashes[index % ET_LOOKAHEAD] = hash;
    et_table_prefetch(ahead->table, hash);
}

static void fetch_connection(et_lookahead *ahead, size_t index)
{
    const size_t slot = index % ET_LOOKAHEAD;
    et_connection *connection =
        index < ahead->count ? et_table_peek(ahead->table, ahead->hashes[slot]) : NULL;
    ahead->connections[slot] = connection;
    if (!connection)
        return;
    et_prefetch(&connection->flow, offsetof(et_flow, trace));
    for (size_t side = 0; side < 2; side++)
        et_prefetch(&connection->streams[side], offsetof(et_stream, spans) + ET_CACHE_LINE / 2);
    et_prefetch(connection->offers, ET_CACHE_LINE + 1);
}

/* The stream that a segment has most to do with: its own for data, the other for an ACK. */
static void fetch_stream(et_lookahead *ahead, size_t index)
{
    const size_t slot = index % ET_LOOKAHEAD;
    const et_connection *connection = ahead->connections[slot];
    ahead->streams[slot] = NULL;
    if (!connection)
        return;
    const et_segment *segment = &ahead->segments[index];
    const bool is_from_client =
        segment->source.port == connection->flow.directions[ET_CLIENT].endpoint.port;
    const et_stream *stream = &connection->streams[is_from_client != (segment->length > 0)];
    ahead->streams[slot] = stream;
    et_prefetch(&stream->spans, sizeof *stream - offsetof(et_stream, spans) + ET_CACHE_LINE / 2);
}

static void fetch_scoreboard(const et_stream *stream)
{
    et_range_map_prefetch(&stream->spans);
    if (stream->is_recovering)
        et_prefetch(stream->recovery, sizeof *stream->recovery + ET_CACHE_LINE);
}

static void fetch_recovery(const et_stream *stream)
{
    const et_recovery *recovery = stream->recovery;
    const et_flow *flow = stream->flow;
    et_prefetch(&flow->episodes.items[recovery->episode], sizeof(et_episode));
    et_prefetch(&flow->retransmissions.items[flow->retransmissions.count - 1],
                2 * sizeof(et_retransmission));
    et_prefetch(&flow->retransmissions.items[recovery->next_in_turn - (recovery->next_in_turn > 0)],
                3 * sizeof(et_retransmission));
    et_prefetch(&recovery->links.items[recovery->links.count - 1], 1);
    if (recovery->fresh.items)
        et_prefetch(recovery->fresh.items, 1);
    if (recovery->answered.count)
        et_prefetch(&recovery->answered.items[recovery->answered.count - 1], 1);
    et_range_map_prefetch(&recovery->pieces);
}

et_lookup et_lookahead_next(et_lookahead *ahead)
{
    const size_t index = ahead->next++;
    for (size_t early = 0; index == 0 && early < SLOT_DISTANCE; early++)
        fetch_slot(ahead, early);
    if (index + SEGMENT_DISTANCE < ahead->count)
        et_prefetch(&ahead->segments[index + SEGMENT_DISTANCE], sizeof(et_segment));
    fetch_slot(ahead, index + SLOT_DISTANCE);
    if (ahead->removals != ahead->table->removals) {
        memset((void *)ahead->connections, 0, sizeof ahead->connections);
        memset((void *)ahead->streams, 0, sizeof ahead->streams);
        ahead->removals = ahead->table->removals;
    }
    fetch_connection(ahead, index + CONNECTION_DISTANCE);
    fetch_stream(ahead, index + STREAM_DISTANCE);
    const et_stream *stream = ahead->streams[(index + SCOREBOARD_DISTANCE) % ET_LOOKAHEAD];
    if (stream)
        fetch_scoreboard(stream);
    stream = ahead->streams[(index + RECOVERY_DISTANCE) % ET_LOOKAHEAD];
    if (stream && stream->is_recovering)
        fetch_recovery(stream);
    return (et_lookup){ahead->hashes[index % ET_LOOKAHEAD],
                       ahead->connections[index % ET_LOOKAHEAD]};
}
