/*
 * Unpacks a ledger in the order in which its packets passed. That is the log's, unless the two
 * directions were written out in blocks: then each keeps its own order, and the times merge them.
 */
#include "steps.h"

#include "eifeltrace/base/prefetch.h"
#include <stdlib.h>
#include <string.h>

/* Frames from several processors are often out of order by less. */
#define CLOCK_TOLERANCE ET_MILLISECOND

/* A clock that is set back, unlike filing in blocks, runs backwards within a direction too. */
static bool is_filed_in_blocks(const et_packet *packets, size_t count)
{
    et_time latest[2] = {INT64_MIN / 2, INT64_MIN / 2};
    bool steps_back = false;
    for (const et_packet *packet = packets; packet < packets + count; packet++) {
        if (packet->time + CLOCK_TOLERANCE < latest[packet->from])
            return false;
        steps_back |= packet->time + CLOCK_TOLERANCE < latest[!packet->from];
        latest[packet->from] = packet->time;
    }
    return steps_back;
}

static size_t next_from(const et_packet *packets, size_t at, size_t end, size_t side)
{
    while (at < end && packets[at].from != side)
        at++;
    return at;
}

static bool merge_by_time(et_view *view, size_t begin, size_t end)
{
    et_packet *packets = view->packets.items;
    if (!is_filed_in_blocks(packets + begin, end - begin))
        return true;
    et_indices *places = &view->places;
    et_packet *merged = calloc(end - begin + 1, sizeof *merged);
    if (!merged || !ET_ARRAY_RESERVE(places, view->packets.count)) {
        free(merged);
        return false;
    }
    for (; places->count < view->packets.count; places->count++)
        places->items[places->count] = (et_index)places->count;
    size_t next[2] = {next_from(packets, begin, end, 0), next_from(packets, begin, end, 1)};
    for (size_t i = begin; i < end; i++) {
        size_t side = next[1] < next[0];
        if (next[!side] < end && packets[next[!side]].time < packets[next[side]].time)
            side = !side;
        merged[i - begin] = packets[next[side]];
        places->items[i] = (et_index)next[side];
        next[side] = next_from(packets, next[side] + 1, end, side);
    }
    memcpy(packets + begin, merged, (end - begin) * sizeof *merged);
    free(merged);
    return true;
}

bool et_unpack(et_view *view, const et_ledger *ledger, const et_connection *connection)
{
    view->packets.count = view->readers.count = view->places.count = 0;
    if (!ET_ARRAY_RESERVE(&view->packets, ledger->log.count + 1))
        return false;
    et_log_reader reader = ledger->reader;
    for (const et_log_chunk *chunk = ledger->log.first; chunk; chunk = chunk->next) {
        et_log_reader *start = ET_ARRAY_PUSH(&view->readers);
        if (!start)
            return false;
        *start = reader;
        if (chunk->next)
            et_prefetch(chunk->next, 8 * ET_CACHE_LINE);
        et_log_read(&reader, connection, chunk, view->packets.items + view->packets.count);
        view->packets.count += chunk->count;
    }
    return !reader.has_stepped_back || (merge_by_time(view, 0, ledger->settled) &&
                                        merge_by_time(view, ledger->settled, view->packets.count));
}
