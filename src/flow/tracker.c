#include "eifeltrace/flow/tracker.h"

#include "lookahead.h"
#include "table.h"

#include <stdlib.h>
#include <sys/queue.h>

/* How long a closed flow waits for a repeated FIN, which after timeouts may be far backed off. */
#define CLEAN_LINGER (60 * ET_SECOND)
#define LOSSY_LINGER (900 * ET_SECOND)

/* In a busy capture they would hold far more memory than the open ones, so they then wait less. */
#define MOST_LINGERING 50000
#define MOST_LINGERING_RESENDS 100000
#define LEAST_LINGER (10 * ET_SECOND)

/* While the table has room, a busy flow moves to the end of its queue only this often. */
#define REQUEUE_INTERVAL ET_SECOND

/* In the order in which flows are given up. */
typedef enum {
    QUEUE_CLOSED,
    QUEUE_CLOSED_LOSSY,
    QUEUE_HALF_OPEN,
    QUEUE_OPEN,
    QUEUE_COUNT,
} queue_kind;

typedef struct entry {
    et_connection connection; /* first, so that the table's pointer is the entry's too */
    et_time queued_time;
    queue_kind queue;
    uint32_t queued_resends;
    uint64_t hash;
    TAILQ_ENTRY(entry) link;
} entry;

struct et_tracker {
    et_tracker_config config;
    et_table table;
    uint64_t next_id;
    size_t lengths[QUEUE_COUNT];
    size_t resends[QUEUE_COUNT];             /* that the flows held when they joined the queue */
    TAILQ_HEAD(, entry) queues[QUEUE_COUNT]; /* each with the longest idle first */
};

et_tracker *et_tracker_new(const et_tracker_config *config)
{
    et_tracker *tracker = calloc(1, sizeof *tracker);
    if (!tracker || !et_table_init(&tracker->table, config->seed)) {
        free(tracker);
        return NULL;
    }
    tracker->config = *config;
    if (config->max_flows == 0)
        tracker->config.max_flows = ET_DEFAULT_MAX_FLOWS;
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++)
        TAILQ_INIT(&tracker->queues[queue]);
    return tracker;
}

static void enqueue(et_tracker *tracker, entry *flow, queue_kind queue, et_time now)
{
    flow->queue = queue;
    flow->queued_time = now;
    TAILQ_INSERT_TAIL(&tracker->queues[queue], flow, link);
    tracker->lengths[queue]++;
    flow->queued_resends = (uint32_t)flow->connection.flow.retransmissions.count;
    tracker->resends[queue] += flow->queued_resends;
}

static void dequeue(et_tracker *tracker, entry *flow)
{
    TAILQ_REMOVE(&tracker->queues[flow->queue], flow, link);
    tracker->lengths[flow->queue]--;
    tracker->resends[flow->queue] -= flow->queued_resends;
}

static void discard(et_tracker *tracker, entry *flow)
{
    dequeue(tracker, flow);
    et_table_remove(&tracker->table, flow->hash, &flow->connection);
    et_flow_free(&flow->connection.flow);
    free(flow);
}

/* `ending` holds for a flow that has not closed by itself. */
static bool end_flow(et_tracker *tracker, entry *flow, et_ending ending, et_error *error)
{
    et_connection *connection = &flow->connection;
    if (!et_connection_is_closed(connection))
        connection->flow.ending = (uint8_t)ending;
    et_connection_finish(connection);
    bool is_taken = tracker->config.on_flow(tracker->config.context, &connection->flow, error);
    discard(tracker, flow);
    return is_taken;
}

static entry *first_to_give_up(et_tracker *tracker)
{
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++)
        if (!TAILQ_EMPTY(&tracker->queues[queue]))
            return TAILQ_FIRST(&tracker->queues[queue]);
    return NULL;
}

static entry *begin_flow(et_tracker *tracker, uint64_t hash, const et_segment *first,
                         et_error *error)
{
    const et_tracker_config *config = &tracker->config;
    if (tracker->table.count >= config->max_flows &&
        !end_flow(tracker, first_to_give_up(tracker), ET_ENDING_RETIRED, error))
        return NULL;
    entry *flow = malloc(sizeof *flow);
    if (!flow || !et_table_insert(&tracker->table, hash, &flow->connection)) {
        free(flow);
        et_fail_memory(error);
        return NULL;
    }
    et_connection *connection = &flow->connection;
    et_connection_init(connection, first);
    connection->flow.id = tracker->next_id++;
    connection->is_traced =
        config->wants_trace && config->wants_trace(config->context, connection->flow.id);
    flow->hash = hash;
    enqueue(tracker, flow, QUEUE_HALF_OPEN, first->time);
    return flow;
}

static bool ended_in_timeouts(const et_flow *flow)
{
    const et_episode *last =
        flow->episodes.count ? &flow->episodes.items[flow->episodes.count - 1] : NULL;
    return last && last->timeouts && last->outstanding.end >= flow->directions[last->from].acked_to;
}

static void requeue(et_tracker *tracker, entry *flow, et_time now)
{
    queue_kind queue = QUEUE_OPEN;
    if (et_connection_is_closed(&flow->connection))
        queue = ended_in_timeouts(&flow->connection.flow) ? QUEUE_CLOSED_LOSSY : QUEUE_CLOSED;
    else if (et_connection_is_half_open(&flow->connection))
        queue = QUEUE_HALF_OPEN;
    if (queue == flow->queue && now - flow->queued_time < REQUEUE_INTERVAL &&
        tracker->table.count < tracker->config.max_flows / 2)
        return;
    dequeue(tracker, flow);
    enqueue(tracker, flow, queue, now);
}

/* Depends on the flow's own packets alone, so that a shard ends it where a whole run does. */
static bool has_lingered(const entry *flow, et_time now)
{
    return flow->queue <= QUEUE_CLOSED_LOSSY &&
           now - flow->connection.flow.end_time >
               (flow->queue == QUEUE_CLOSED ? CLEAN_LINGER : LOSSY_LINGER);
}

static bool is_crowded_out(const et_tracker *tracker, const entry *flow, et_time now)
{
    return tracker->lengths[flow->queue] > MOST_LINGERING ||
           (flow->queue == QUEUE_CLOSED && tracker->resends[flow->queue] > MOST_LINGERING_RESENDS &&
            now - flow->connection.flow.end_time > LEAST_LINGER);
}

static bool end_closed_flows(et_tracker *tracker, et_time now, et_error *error)
{
    for (size_t queue = QUEUE_CLOSED; queue <= QUEUE_CLOSED_LOSSY; queue++)
        for (entry *oldest; (oldest = TAILQ_FIRST(&tracker->queues[queue])) &&
                            (has_lingered(oldest, now) || is_crowded_out(tracker, oldest, now));)
            if (!end_flow(tracker, oldest, ET_ENDING_CLOSED, error))
                return false;
    return true;
}

static entry *find_flow(const et_tracker *tracker, const et_segment *segment, et_lookup lookup,
                        et_side *side)
{
    const int sender = lookup.likely ? et_connection_side(lookup.likely, segment) : -1;
    if (sender < 0)
        return (entry *)et_table_find(&tracker->table, lookup.hash, segment, side);
    *side = (et_side)sender;
    return (entry *)lookup.likely;
}

static bool add_segment(et_tracker *tracker, const et_segment *segment, et_lookup lookup,
                        et_error *error)
{
    const et_tracker_config *config = &tracker->config;
    if (segment->icmp)
        return true;
    et_side side = ET_CLIENT;
    entry *flow = find_flow(tracker, segment, lookup, &side);
    if (flow && (has_lingered(flow, segment->time) ||
                 et_connection_is_replaced_by(&flow->connection, side, segment))) {
        if (!end_flow(tracker, flow, ET_ENDING_REUSED, error))
            return false;
        flow = NULL;
    }
    if (!flow) {
        if (!(flow = begin_flow(tracker, lookup.hash, segment, error)))
            return false;
        side = (et_side)et_connection_side(&flow->connection, segment);
    }
    et_fate fate =
        config->fate_of ? config->fate_of(config->context, segment->frame) : (et_fate){0};
    if (!et_connection_add(&flow->connection, side, segment, fate))
        return et_fail_memory(error);
    requeue(tracker, flow, segment->time);
    return true;
}

bool et_tracker_add(et_tracker *tracker, const et_segment *segments, size_t count, et_error *error)
{
    et_lookahead ahead = {.table = &tracker->table, .segments = segments, .count = count};
    for (size_t i = 0; i < count; i++)
        if (!end_closed_flows(tracker, segments[i].time, error) ||
            !add_segment(tracker, &segments[i], et_lookahead_next(&ahead), error))
            return false;
    return true;
}

typedef struct {
    uint64_t id;
    entry *flow;
} numbered;

static int by_id(const void *a, const void *b)
{
    const numbered *first = a;
    const numbered *second = b;
    return (first->id > second->id) - (first->id < second->id);
}

bool et_tracker_finish(et_tracker *tracker, et_error *error)
{
    numbered *flows = calloc(tracker->table.count + 1, sizeof *flows);
    if (!flows)
        return et_fail_memory(error);
    size_t count = 0;
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++)
        for (entry *flow = TAILQ_FIRST(&tracker->queues[queue]); flow;
             flow = TAILQ_NEXT(flow, link))
            flows[count++] = (numbered){flow->connection.flow.id, flow};
    qsort(flows, count, sizeof *flows, by_id);
    size_t ended = 0;
    while (ended < count && end_flow(tracker, flows[ended].flow, ET_ENDING_CAPTURE_END, error))
        ended++;
    free(flows);
    return ended == count;
}

void et_tracker_free(et_tracker *tracker)
{
    if (!tracker)
        return;
    for (entry *flow; (flow = first_to_give_up(tracker));) {
        et_connection_finish(&flow->connection);
        discard(tracker, flow);
    }
    et_table_free(&tracker->table);
    free(tracker);
}
