/* The event loop that joins the ends, the path, the two captures and the ledger. */
#include "ledger.h"
#include "path.h"
#include "receiver.h"
#include "sender.h"
#include "wire.h"

#define EPOCH (946684800 * ET_SECOND) /* the captures begin with the year 2000 */

enum {
    PATIENCE_MINUTES = 15,
    MAX_DAYS = 30,
    MAX_FRAMES = 50000000,
};

enum {
    STREAM_DATA,
    STREAM_ACKS,
    STREAM_FIRST_FLOW,
    STREAM_DISCARDS = INT32_MAX, /* past those of the flows */
};

typedef struct {
    et_sim_sender sender;
    et_sim_receiver receiver;
    et_sim_origin origins[ET_SIM_END_COUNT];
    et_time start;
    et_time wake; /* its earliest ET_SIM_EVENT_WAKE, or ET_SIM_NEVER */
    int64_t delivered;
    et_time delivered_at;
} connection;

typedef struct {
    const et_sim_settings *settings;
    et_sim_tap *tap;
    void *context;
    et_sim_result *result;
    et_error *error;
    bool has_failed;
    et_time now;
    et_time stop;
    et_time progress; /* when any SND.UNA last moved: one starved flow is a result, not a failure */
    connection *flows;
    et_sim_events events;
    et_sim_path paths[ET_SIM_END_COUNT]; /* by the end that sends */
    et_sim_dice discard_dice;
    et_sim_ledger ledger;
    uint8_t bytes[ET_SIM_MAX_PACKET];
} simulation;

static bool capture(simulation *sim, et_sim_end end, const et_sim_packet *packet)
{
    const et_sim_settings *settings = sim->settings;
    if (sim->result->frames[end] == MAX_FRAMES)
        return et_fail(sim->error,
                       "the run has outgrown %d packets; lower --bytes, --duration or --flows",
                       MAX_FRAMES);
    const int64_t size = et_sim_wire_size(&settings->ends, packet);
    const et_frame frame = {
        .number = ++sim->result->frames[end],
        .time = EPOCH + sim->now - sim->now % ET_MICROSECOND,
        .bytes = sim->bytes,
        .captured = (uint32_t)(settings->snap_length ? et_min(size, settings->snap_length) : size),
        .length = (uint32_t)size,
        .link_type = ET_SIM_LINK_TYPE,
    };
    et_sim_wire_encode(&settings->ends, packet, sim->flows[packet->flow].origins, sim->bytes);
    sim->result->elapsed = sim->now;
    return sim->tap(sim->context, end, &frame, sim->error);
}

static bool depart(simulation *sim, et_sim_packet packet)
{
    if (!capture(sim, packet.from, &packet))
        return false;
    if (!et_sim_ledger_note_sent(&sim->ledger, &packet, sim->result->frames[packet.from]))
        return et_fail_memory(sim->error);
    et_sim_path_send(&sim->paths[packet.from], sim->now, &packet);
    return true;
}

static void emit(void *context, const et_sim_packet *packet)
{
    simulation *sim = context;
    sim->has_failed = sim->has_failed || !depart(sim, *packet);
}

/* Timers mostly move later, so one pending event a flow does for all of them. */
static void schedule_wake(simulation *sim, uint32_t id)
{
    connection *flow = &sim->flows[id];
    const et_time due = et_min(flow->sender.deadline, et_sim_receiver_deadline(&flow->receiver));
    if (due >= flow->wake)
        return;
    flow->wake = due;
    et_sim_events_add(&sim->events, due, ET_SIM_EVENT_WAKE, &(et_sim_packet){.flow = id});
}

static bool reach_sender(simulation *sim, connection *flow, const et_sim_packet *packet)
{
    if (packet->ack > flow->sender.congestion.una)
        sim->progress = sim->now;
    return et_sim_sender_receive(&flow->sender, sim->now, packet);
}

static bool reach_receiver(simulation *sim, connection *flow, const et_sim_packet *packet)
{
    if (!et_sim_receiver_receive(&flow->receiver, sim->now, packet))
        return false;
    const int64_t delivered = et_sim_receiver_delivered(&flow->receiver);
    if (delivered > flow->delivered && sim->now <= sim->stop) {
        flow->delivered = delivered;
        flow->delivered_at = sim->now;
    }
    return true;
}

static bool arrive(simulation *sim, const et_sim_packet *packet)
{
    connection *flow = &sim->flows[packet->flow];
    const et_sim_end end = et_sim_packet_to(packet);
    if (!capture(sim, end, packet))
        return false;
    et_sim_ledger_note_arrived(&sim->ledger, packet, sim->result->frames[end]);
    if (end == ET_SIM_RECEIVER &&
        et_sim_receiver_discards(&flow->receiver, sim->now, packet, &sim->discard_dice))
        return true;
    et_sim_ledger_note_kept(&sim->ledger, packet);
    if (!(end == ET_SIM_SENDER ? reach_sender : reach_receiver)(sim, flow, packet))
        return et_fail_memory(sim->error);
    schedule_wake(sim, packet->flow);
    return true;
}

static bool wake(simulation *sim, uint32_t id)
{
    connection *flow = &sim->flows[id];
    if (sim->now != flow->wake)
        return true;
    if (sim->now - et_max(sim->progress, flow->start) > 60 * ET_SECOND * PATIENCE_MINUTES)
        return et_fail(sim->error,
                       "the transfer stalled for %d simulated minutes; lower the chances of loss "
                       "or --segment-size, or raise --rate",
                       PATIENCE_MINUTES);
    if (sim->now > 86400 * ET_SECOND * MAX_DAYS)
        return et_fail(sim->error,
                       "the transfer takes over %d simulated days; lower --bytes or raise --rate",
                       MAX_DAYS);
    flow->wake = ET_SIM_NEVER;
    et_sim_sender_tick(&flow->sender, sim->now);
    et_sim_receiver_tick(&flow->receiver, sim->now);
    schedule_wake(sim, id);
    return true;
}

static bool handle(simulation *sim, const et_sim_event *event)
{
    et_sim_path *path = &sim->paths[event->packet.from];
    switch (event->kind) {
    case ET_SIM_EVENT_WAKE:
        return wake(sim, event->packet.flow);
    case ET_SIM_EVENT_ARRIVE:
        return arrive(sim, &event->packet);
    case ET_SIM_EVENT_RELEASE:
        et_sim_path_release(path, sim->now, &event->packet);
        break;
    case ET_SIM_EVENT_DEQUEUE:
        et_sim_path_dequeue(path);
        break;
    }
    return true;
}

static bool run_events(simulation *sim)
{
    et_sim_event event;
    while (!sim->events.is_out_of_memory && et_sim_events_take(&sim->events, &event)) {
        sim->now = event.time;
        if (!handle(sim, &event) || sim->has_failed)
            return false;
    }
    return !sim->events.is_out_of_memory || et_fail_memory(sim->error);
}

static void open_flow(simulation *sim, uint32_t id)
{
    const et_sim_settings *settings = sim->settings;
    connection *flow = &sim->flows[id];
    et_sim_dice dice = et_sim_dice_init(settings->seed, STREAM_FIRST_FLOW + id);
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++) {
        flow->origins[end].seq = et_sim_dice_word(&dice);
        flow->origins[end].timestamp = et_sim_dice_word(&dice);
        flow->origins[end].ip_id = (uint16_t)et_sim_dice_word(&dice);
    }
    const et_time slot = settings->stagger / settings->flows;
    flow->start = id == 0 ? 0 : et_sim_dice_between(&dice, id * slot, (id + 1) * slot);
    flow->wake = ET_SIM_NEVER;
    et_sim_host host = {.settings = &settings->ends,
                        .emit = emit,
                        .context = sim,
                        .flow = id,
                        .end = ET_SIM_SENDER,
                        .dscp = settings->dscps[id % settings->dscp_count]};
    const et_sim_transfer transfer = {flow->start, sim->stop, settings->bytes};
    et_sim_sender_init(&flow->sender, host, transfer, dice, &sim->result->recoveries);
    host.end = ET_SIM_RECEIVER;
    et_sim_receiver_init(&flow->receiver, host);
    schedule_wake(sim, id);
}

static void open_path(simulation *sim, et_sim_end from, uint64_t stream)
{
    sim->paths[from] = (et_sim_path){.settings = sim->settings,
                                     .from = from,
                                     .events = &sim->events,
                                     .drops = &sim->result->drops,
                                     .dice = et_sim_dice_init(sim->settings->seed, stream)};
}

static void measure_goodput(const simulation *sim)
{
    et_sim_result *result = sim->result;
    double sum = 0;
    double squares = 0;
    for (int64_t id = 0; id < sim->settings->flows; id++) {
        const connection *flow = &sim->flows[id];
        const bool is_whole = flow->delivered > 0 && flow->delivered == sim->settings->bytes;
        const et_time end = is_whole ? flow->delivered_at : sim->stop;
        const double goodput = (double)flow->delivered / (double)et_max(1, end - flow->start);
        sum += goodput;
        squares += goodput * goodput;
        result->delivered += (uint64_t)flow->delivered;
        result->transfer_time = et_max(result->transfer_time, end);
    }
    result->fairness = squares > 0 ? sum * sum / ((double)sim->settings->flows * squares) : 1;
}

static bool simulate(simulation *sim)
{
    open_path(sim, ET_SIM_SENDER, STREAM_DATA);
    open_path(sim, ET_SIM_RECEIVER, STREAM_ACKS);
    for (uint32_t id = 0; id < sim->settings->flows; id++)
        open_flow(sim, id);
    if (!run_events(sim))
        return false;
    /* Only idle events came after the last frame, so a packet still held can leave from there. */
    et_sim_path_flush(&sim->paths[ET_SIM_SENDER], sim->result->elapsed);
    if (!run_events(sim))
        return false;
    measure_goodput(sim);
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++)
        if (!et_sim_ledger_label(&sim->ledger, end, &sim->result->truth[end]))
            return et_fail_memory(sim->error);
    return true;
}

static void simulation_free(simulation *sim)
{
    for (int64_t id = 0; sim->flows && id < sim->settings->flows; id++) {
        et_sim_sender_free(&sim->flows[id].sender);
        et_sim_receiver_free(&sim->flows[id].receiver);
    }
    free(sim->flows);
    free(sim->events.heap.items);
    et_sim_ledger_free(&sim->ledger);
}

bool et_sim_run(const et_sim_settings *settings, et_sim_tap *tap, void *context,
                et_sim_result *result, et_error *error)
{
    *result = (et_sim_result){0};
    if (!et_sim_settings_check(settings, error))
        return false;
    simulation sim = {.settings = settings,
                      .tap = tap,
                      .context = context,
                      .result = result,
                      .error = error,
                      .stop = settings->duration ? settings->duration : ET_SIM_NEVER,
                      .discard_dice = et_sim_dice_init(settings->seed, STREAM_DISCARDS),
                      .flows = calloc((size_t)settings->flows, sizeof *sim.flows)};
    const bool has_memory = sim.flows && et_sim_ledger_init(&sim.ledger, settings);
    const bool is_done = has_memory ? simulate(&sim) : et_fail_memory(error);
    simulation_free(&sim);
    if (!is_done)
        et_sim_result_free(result);
    return is_done;
}

void et_sim_result_free(et_sim_result *result)
{
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++)
        free(result->truth[end].items);
    *result = (et_sim_result){0};
}
