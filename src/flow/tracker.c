#include "eifeltrace/flow/tracker.h"

#include "table.h"

#include "eifeltrace/base/sort.h"

/* How long a closed flow waits for a repeated FIN, which after timeouts may be far backed off. */
#define CLEAN_LINGER (60 * ET_SECOND)
#define LOSSY_LINGER (900 * ET_SECOND)

/* While the table has room, a busy flow moves to the end of its queue only this often. */
#define REQUEUE_INTERVAL (4 * ET_SECOND)

/* A log that is worth the trouble is handed on after this much silence. */
#define IDLE_TIME (10 * ET_SECOND)

enum {
    WORTHWHILE_PACKETS = 64,
    /* In a busy capture the closed flows would hold far more memory than the open ones. */
    MOST_LINGERING = 50000,
    /* With thousands of flows a packet misses the cache at every pointer, so each is fetched. */
    SEGMENT_AHEAD = 24,
    SLOT_AHEAD = 14,
    SOCKET_AHEAD = 8,
    LOG_AHEAD = 3,
    LOOKUPS = 16,
};

/* In the order in which flows are given up. */
typedef enum {
    QUEUE_CLOSED,
    QUEUE_CLOSED_LOSSY,
    QUEUE_HALF_OPEN,
    QUEUE_OPEN,
    QUEUE_COUNT,
} queue_kind;

struct et_tracker {
    et_tracker_config config;
    et_table table;
    size_t count;
    uint64_t next_id;
    et_time next_sweep;           /* nothing lingers too long or falls idle before this */
    et_queue queues[QUEUE_COUNT]; /* each with the longest idle first */
    et_queue watched;             /* those with a worthwhile log */
    et_log_spares spares;
    bool is_eventful; /* the last segment was no steady flow's, so the next may not be either */
};

#define SOCKET_OF(pointer, member) ((et_socket *)((char *)(pointer)-offsetof(et_socket, member)))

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
    return tracker;
}

static void unwatch(et_tracker *tracker, et_socket *socket)
{
    if (socket->is_watched)
        et_queue_remove(&tracker->watched, &socket->watch_link);
    socket->is_watched = false;
}

static void watch(et_tracker *tracker, et_socket *socket, et_time now)
{
    unwatch(tracker, socket);
    et_queue_append(&tracker->watched, &socket->watch_link);
    socket->is_watched = true;
    socket->watched_time = now;
}

static bool hand_on(et_tracker *tracker, et_socket *socket, et_part_end end, et_error *error)
{
    et_log_part part = {et_socket_describe(socket), et_log_take(&socket->writer), end,
                        socket->state};
    unwatch(tracker, socket);
    const bool is_taken = tracker->config.on_part(tracker->config.context, &part, error);
    socket->state = part.state;
    return is_taken;
}

/* An older connection on the same ports takes its place in the table. */
static void discard(et_tracker *tracker, et_socket *socket)
{
    et_queue_remove(&tracker->queues[socket->queue], &socket->link);
    if (socket->newer) {
        socket->newer->older = NULL;
    } else if (socket->older) {
        socket->older->newer = NULL;
        et_table_replace(&tracker->table, socket->hash, socket, socket->older);
    } else {
        et_table_remove(&tracker->table, socket->hash, socket);
    }
    tracker->count--;
    free(socket);
}

/* The flows that end next have long left the cache. Each is fetched two ends before its own. */
static void fetch_next_to_end(const et_tracker *tracker, const et_socket *socket)
{
    if (!socket->link.next)
        return;
    const et_socket *next = SOCKET_OF(socket->link.next, link);
    et_table_prefetch(&tracker->table, next->hash);
    if (next->writer.log.last)
        et_prefetch_to_write(next->writer.log.last, 1);
    if (next->link.next)
        et_prefetch(SOCKET_OF(next->link.next, link), sizeof *next + ET_CACHE_LINE - 1);
}

/* `ending` holds for a flow that has not closed by itself. */
static bool end_flow(et_tracker *tracker, et_socket *socket, et_ending ending, et_error *error)
{
    if (socket->phase != ET_SOCKET_CLOSED)
        socket->ending = (uint8_t)(socket->is_claimed ? ET_ENDING_REUSED : ending);
    const bool is_taken = hand_on(tracker, socket, ET_PART_LAST, error);
    fetch_next_to_end(tracker, socket);
    discard(tracker, socket);
    return is_taken;
}

static et_socket *first_to_give_up(et_tracker *tracker)
{
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++)
        if (tracker->queues[queue].first)
            return SOCKET_OF(tracker->queues[queue].first, link);
    return NULL;
}

static et_socket *begin_flow(et_tracker *tracker, uint64_t hash, const et_segment *first,
                             et_error *error)
{
    if (tracker->count >= tracker->config.max_flows &&
        !end_flow(tracker, first_to_give_up(tracker), ET_ENDING_RETIRED, error))
        return NULL;
    et_side side;
    et_socket *older = et_table_find(&tracker->table, hash, first, &side);
    et_socket *socket = malloc(sizeof *socket);
    if (!socket || (!older && !et_table_insert(&tracker->table, hash, socket))) {
        free(socket);
        et_fail_memory(error);
        return NULL;
    }
    et_socket_init(socket, first);
    if (older) {
        et_table_replace(&tracker->table, hash, older, socket);
        socket->older = older;
        older->newer = socket;
        older->is_claimed = true;
    }
    socket->id = tracker->next_id++;
    socket->hash = hash;
    socket->queue = QUEUE_HALF_OPEN;
    socket->queued_time = first->time;
    et_queue_append(&tracker->queues[QUEUE_HALF_OPEN], &socket->link);
    tracker->count++;
    return socket;
}

static void move_to_end(et_tracker *tracker, et_socket *socket, queue_kind queue, et_time now)
{
    et_queue_remove(&tracker->queues[socket->queue], &socket->link);
    et_queue_append(&tracker->queues[queue], &socket->link);
    socket->queue = (uint8_t)queue;
    socket->queued_time = now;
    if (tracker->queues[queue].length > MOST_LINGERING && queue <= QUEUE_CLOSED_LOSSY)
        tracker->next_sweep = INT64_MIN;
}

static inline void requeue(et_tracker *tracker, et_socket *socket, et_time now)
{
    queue_kind queue = socket->phase == ET_SOCKET_HALF_OPEN ? QUEUE_HALF_OPEN : QUEUE_OPEN;
    if (socket->phase == ET_SOCKET_CLOSED)
        queue = socket->has_late_resends ? QUEUE_CLOSED_LOSSY : QUEUE_CLOSED;
    if (queue != socket->queue || now - socket->queued_time >= REQUEUE_INTERVAL ||
        tracker->count >= tracker->config.max_flows / 2)
        move_to_end(tracker, socket, queue, now);
}

/* These depend on the flow's own packets alone, so that a shard cuts where a whole run does. */
static bool has_lingered(const et_socket *socket, et_time now)
{
    return socket->queue <= QUEUE_CLOSED_LOSSY &&
           now - socket->end_time > (socket->queue == QUEUE_CLOSED ? CLEAN_LINGER : LOSSY_LINGER);
}

static bool is_idle(const et_socket *socket, et_time now)
{
    return socket->is_watched && now - socket->end_time > IDLE_TIME;
}

static bool sweep(et_tracker *tracker, et_time now, et_error *error)
{
    tracker->next_sweep = now + ET_SECOND / 16;
    for (et_queue *queue = tracker->queues; queue <= &tracker->queues[QUEUE_CLOSED_LOSSY]; queue++)
        while (queue->first &&
               (queue->length > MOST_LINGERING || has_lingered(SOCKET_OF(queue->first, link), now)))
            if (!end_flow(tracker, SOCKET_OF(queue->first, link), ET_ENDING_CLOSED, error))
                return false;
    while (tracker->watched.first) {
        et_socket *socket = SOCKET_OF(tracker->watched.first, watch_link);
        if (now - socket->watched_time <= IDLE_TIME)
            break;
        if (!is_idle(socket, now))
            watch(tracker, socket, now);
        else if (!hand_on(tracker, socket, ET_PART_IDLE, error))
            return false;
    }
    return true;
}

static inline bool log_segment(et_tracker *tracker, et_socket *socket, et_side side,
                               const et_segment *segment, et_error *error)
{
    if (is_idle(socket, segment->time) && !hand_on(tracker, socket, ET_PART_IDLE, error))
        return false;
    if (!et_log_write(&socket->writer, &tracker->spares, side, segment))
        return et_fail_memory(error);
    socket->end_time = et_max(socket->end_time, segment->time);
    requeue(tracker, socket, segment->time);
    if (socket->writer.count == WORTHWHILE_PACKETS)
        watch(tracker, socket, segment->time);
    if (socket->writer.count < ET_PART_PACKETS)
        return true;
    const bool is_taken = hand_on(tracker, socket, ET_PART_FULL, error);
    watch(tracker, socket, segment->time);
    return is_taken;
}

/*
 * Ends the connection that a segment shows to be over. A SYN into a live one ends nothing yet: it
 * may be another client's, and the peer's answer will tell. Sets NULL where a new one must begin.
 */
static bool choose(et_tracker *tracker, et_socket **found, const et_segment *segment,
                   et_error *error)
{
    et_socket *socket = *found;
    et_socket *older = socket->older;
    if (older && et_socket_goes_on_with(older, (et_side)et_socket_side(older, segment), segment)) {
        older->is_claimed = false;
        *found = older;
        return true;
    }
    if (!has_lingered(socket, segment->time) &&
        !(segment->flags & ET_TCP_SYN &&
          et_socket_is_replaced_by(socket, (et_side)et_socket_side(socket, segment), segment)))
        return true;
    *found = NULL;
    const bool is_live = socket->phase == ET_SOCKET_OPEN || socket->phase == ET_SOCKET_CLOSING;
    if (is_live && !(segment->flags & ET_TCP_ACK))
        return !older || end_flow(tracker, older, ET_ENDING_REUSED, error);
    return end_flow(tracker, socket, ET_ENDING_REUSED, error);
}

/* For a segment that may open or close a connection. Sets the one that it belongs to. */
__attribute__((noinline)) static bool follow(et_tracker *tracker, et_socket **found,
                                             const et_segment *segment, uint64_t hash,
                                             et_error *error)
{
    if ((*found && !choose(tracker, found, segment, error)) ||
        (!*found && !(*found = begin_flow(tracker, hash, segment, error))))
        return false;
    et_socket *socket = *found;
    et_socket_follow(socket, (et_side)et_socket_side(socket, segment), segment);
    return !socket->older || socket->phase != ET_SOCKET_OPEN ||
           end_flow(tracker, socket->older, ET_ENDING_REUSED, error);
}

/* What is known of a segment before its turn. */
typedef struct {
    uint64_t hash;
    size_t slot;
} lookup;

static bool add_segment(et_tracker *tracker, const et_segment *segment, const lookup *ahead,
                        et_error *error)
{
    et_side side = ET_CLIENT;
    et_socket *socket = et_table_find_at(&tracker->table, ahead->slot, ahead->hash, segment, &side);
    tracker->is_eventful =
        !socket || !socket->is_steady || segment->flags & (ET_TCP_SYN | ET_TCP_FIN | ET_TCP_RST);
    if (segment->icmp) {
        if (!socket || has_lingered(socket, segment->time))
            return true;
    } else if (tracker->is_eventful) {
        et_socket *chosen = socket;
        if (!follow(tracker, &chosen, segment, ahead->hash, error))
            return false;
        socket = chosen;
        side = (et_side)et_socket_side(socket, segment);
    }
    return log_segment(tracker, socket, side, segment, error);
}

static inline void fetch_slot(const et_table *table, lookup *ahead, const et_segment *segment)
{
    ahead->hash = et_table_hash(table, segment);
    et_table_prefetch(table, ahead->hash);
}

static inline void fetch_socket(const et_tracker *tracker, lookup *ahead)
{
    ahead->slot = et_table_peek(&tracker->table, ahead->hash);
    const et_socket *socket = tracker->table.slots[ahead->slot].socket;
    if (socket && tracker->is_eventful)
        et_prefetch(socket, sizeof *socket + ET_CACHE_LINE - 1);
    else if (socket)
        et_prefetch(socket, offsetof(et_socket, writer.log) + ET_CACHE_LINE - 1);
}

static inline void fetch_log(const et_table *table, const lookup *ahead)
{
    const et_socket *socket = table->slots[ahead->slot].socket;
    if (socket && socket->writer.room)
        et_prefetch_to_write(socket->writer.end + 12, 1);
}

bool et_tracker_add(et_tracker *tracker, const et_segment *segments, size_t count, et_error *error)
{
    const et_table *table = &tracker->table;
    lookup ring[LOOKUPS] = {0};
    for (size_t i = 0; i < SLOT_AHEAD && i < count; i++)
        fetch_slot(table, &ring[i], &segments[i]);
    for (size_t i = 0; i < count; i++) {
        if (i + SEGMENT_AHEAD < count)
            et_prefetch(&segments[i + SEGMENT_AHEAD], sizeof *segments);
        if (i + SLOT_AHEAD < count)
            fetch_slot(table, &ring[(i + SLOT_AHEAD) % LOOKUPS], &segments[i + SLOT_AHEAD]);
        fetch_socket(tracker, &ring[(i + SOCKET_AHEAD) % LOOKUPS]);
        fetch_log(table, &ring[(i + LOG_AHEAD) % LOOKUPS]);
        if ((segments[i].time >= tracker->next_sweep && !sweep(tracker, segments[i].time, error)) ||
            !add_segment(tracker, &segments[i], &ring[i % LOOKUPS], error))
            return false;
    }
    return true;
}

typedef struct {
    uint64_t id;
    et_socket *socket;
} numbered;

static int by_id(const void *a, const void *b)
{
    return ET_COMPARE(((const numbered *)a)->id, ((const numbered *)b)->id);
}

bool et_tracker_finish(et_tracker *tracker, et_error *error)
{
    numbered *flows = et_array_zeroed(tracker->count, sizeof *flows);
    if (!flows)
        return et_fail_memory(error);
    size_t count = 0;
    for (size_t queue = 0; queue < QUEUE_COUNT; queue++)
        for (et_queue_link *link = tracker->queues[queue].first; link; link = link->next)
            flows[count++] = (numbered){SOCKET_OF(link, link)->id, SOCKET_OF(link, link)};
    qsort(flows, count, sizeof *flows, by_id);
    size_t ended = 0;
    while (ended < count && end_flow(tracker, flows[ended].socket, ET_ENDING_CAPTURE_END, error))
        ended++;
    free(flows);
    return ended == count;
}

void et_tracker_recycle(et_tracker *tracker, et_log *log)
{
    et_log_recycle(log, &tracker->spares);
}

void et_tracker_free(et_tracker *tracker)
{
    if (!tracker)
        return;
    for (et_socket *socket; (socket = first_to_give_up(tracker));) {
        if (socket->state)
            tracker->config.free_state(tracker->config.context, socket->state);
        et_log_free(&socket->writer.log);
        discard(tracker, socket);
    }
    et_table_free(&tracker->table);
    et_log_spares_free(&tracker->spares);
    free(tracker);
}
