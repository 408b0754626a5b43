#include "results.h"

#include "store.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
    uint64_t other_frame;
    uint32_t reorder_length;
    uint16_t duplicates;
    uint8_t delivery : 2;
    uint8_t sending : 2;
    uint8_t earlier : 2;
    uint8_t previous : 2;
    bool is_earlier_likely : 1;
    bool is_sending_likely : 1;
    bool is_barred : 1;
    uint8_t far : 1; /* et_pair_capture */
} fate_entry;

/* Some packets of a trace. In the store they follow the run before theirs. */
typedef struct {
    uint64_t offset;
    uint64_t count; /* 0 for no run */
} run;

typedef struct {
    et_paired_flow flow;
    bool is_paired;
    uint64_t packets;
    run last;
} flow_entry;

/* Reading moves pages, so it takes the lock. */
typedef struct {
    pthread_mutex_t lock;
    et_store fates;  /* by frame */
    et_store flows;  /* by id */
    et_store traces; /* runs */
    bool has_failed;
    et_error failure;
} shelves;

struct et_pairing {
    shelves *stored;
    uint64_t traces_end;
    et_pair_summary summary;
    bool has_drops[2];
};

et_pairing *et_results_new(void)
{
    et_pairing *results = calloc(1, sizeof *results);
    shelves *stored = calloc(1, sizeof *stored);
    if (!results || !stored || pthread_mutex_init(&stored->lock, NULL) != 0) {
        free(results);
        free(stored);
        return NULL;
    }
    results->stored = stored;
    return results;
}

bool et_results_add_fate(et_pairing *results, uint64_t frame, et_fate fate, et_pair_capture far,
                         et_error *error)
{
    fate_entry entry;
    if (!et_store_read(&results->stored->fates, frame * sizeof entry, &entry, sizeof entry, error))
        return false;
    if (entry.is_barred)
        return true;
    entry.other_frame = fate.other_frame;
    entry.reorder_length = fate.reorder_length;
    entry.duplicates = fate.duplicates;
    entry.delivery = fate.delivery & 3U;
    entry.sending = fate.sending & 3U;
    entry.earlier = fate.earlier & 3U;
    entry.previous = fate.previous & 3U;
    entry.is_earlier_likely = fate.is_earlier_likely;
    entry.is_sending_likely = fate.is_sending_likely;
    entry.far = far == ET_PAIR_OTHER;
    return et_store_write(&results->stored->fates, frame * sizeof entry, &entry, sizeof entry,
                          error);
}

bool et_results_bar_frame(et_pairing *results, uint64_t frame, et_error *error)
{
    static const fate_entry barred = {.is_barred = true};
    return et_store_write(&results->stored->fates, frame * sizeof barred, &barred, sizeof barred,
                          error);
}

bool et_results_add_packets(et_pairing *results, uint64_t flow_id, const et_packet *packets,
                            size_t count, et_error *error)
{
    shelves *stored = results->stored;
    const uint64_t at = results->traces_end;
    flow_entry entry;
    if (count == 0)
        return true;
    if (!et_store_read(&stored->flows, flow_id * sizeof entry, &entry, sizeof entry, error) ||
        !et_store_write(&stored->traces, at, &entry.last, sizeof(run), error) ||
        !et_store_write(&stored->traces, at + sizeof(run), packets, count * sizeof *packets, error))
        return false;
    results->traces_end += sizeof(run) + count * sizeof *packets;
    entry.last = (run){at, count};
    entry.packets += count;
    return et_store_write(&stored->flows, flow_id * sizeof entry, &entry, sizeof entry, error);
}

bool et_results_add_flow(et_pairing *results, uint64_t flow_id, const et_paired_flow *flow,
                         et_error *error)
{
    et_store *flows = &results->stored->flows;
    flow_entry entry;
    if (!et_store_read(flows, flow_id * sizeof entry, &entry, sizeof entry, error))
        return false;
    entry.flow = *flow;
    entry.is_paired = true;
    return et_store_write(flows, flow_id * sizeof entry, &entry, sizeof entry, error);
}

void et_results_finish(et_pairing *results, const et_pair_summary *summary, const bool has_drops[2])
{
    results->summary = *summary;
    results->has_drops[ET_PAIR_FIRST] = has_drops[ET_PAIR_FIRST];
    results->has_drops[ET_PAIR_OTHER] = has_drops[ET_PAIR_OTHER];
}

const et_pair_summary *et_pairing_summary(const et_pairing *pairing)
{
    return &pairing->summary;
}

/* After one failure, every read fails. */
static bool look_up(shelves *stored, et_store *store, uint64_t offset, void *bytes, size_t size)
{
    pthread_mutex_lock(&stored->lock);
    const bool ok =
        !stored->has_failed && et_store_read(store, offset, bytes, size, &stored->failure);
    stored->has_failed = !ok;
    pthread_mutex_unlock(&stored->lock);
    return ok;
}

static bool look_up_flow(const et_pairing *pairing, uint64_t flow_id, flow_entry *entry)
{
    shelves *stored = pairing->stored;
    return look_up(stored, &stored->flows, flow_id * sizeof *entry, entry, sizeof *entry) &&
           entry->is_paired;
}

bool et_pairing_flow(const et_pairing *pairing, uint64_t flow_id, et_paired_flow *flow)
{
    flow_entry entry;
    const bool is_paired = look_up_flow(pairing, flow_id, &entry);
    if (flow)
        *flow = is_paired ? entry.flow : (et_paired_flow){0};
    return is_paired;
}

et_fate et_pairing_fate(const et_pairing *pairing, uint64_t frame)
{
    shelves *stored = pairing->stored;
    fate_entry entry;
    if (!look_up(stored, &stored->fates, frame * sizeof entry, &entry, sizeof entry))
        return (et_fate){0};
    const bool is_doubted = entry.earlier == ET_DELIVERY_LOST && pairing->has_drops[entry.far];
    return (et_fate){.other_frame = entry.other_frame,
                     .reorder_length = entry.reorder_length,
                     .duplicates = entry.duplicates,
                     .delivery = entry.delivery,
                     .sending = entry.sending,
                     .earlier = entry.earlier,
                     .previous = entry.previous,
                     .is_earlier_likely = entry.is_earlier_likely || is_doubted,
                     .is_sending_likely = entry.is_sending_likely};
}

bool et_pairing_other_trace(const et_pairing *pairing, uint64_t flow_id, et_trace *trace,
                            et_error *error)
{
    shelves *stored = pairing->stored;
    flow_entry entry;
    *trace = (et_trace){0};
    if (!look_up_flow(pairing, flow_id, &entry))
        return et_pairing_check(pairing, error);
    const size_t count = (size_t)entry.packets;
    et_packet *packets = count == entry.packets ? et_array_zeroed(count, sizeof *packets) : NULL;
    if (!packets)
        return et_fail_memory(error);
    *trace = (et_trace){packets, count, count};
    et_packet *end = packets + count;
    for (run each = entry.last; each.count > 0;) {
        end -= each.count;
        if (!look_up(stored, &stored->traces, each.offset + sizeof each, end,
                     (size_t)each.count * sizeof *end) ||
            !look_up(stored, &stored->traces, each.offset, &each, sizeof each))
            break;
    }
    et_trace_sort(trace);
    return et_pairing_check(pairing, error);
}

bool et_pairing_check(const et_pairing *pairing, et_error *error)
{
    shelves *stored = pairing->stored;
    pthread_mutex_lock(&stored->lock);
    const bool ok = !stored->has_failed;
    if (!ok)
        *error = stored->failure;
    pthread_mutex_unlock(&stored->lock);
    return ok;
}

void et_pairing_free(et_pairing *pairing)
{
    if (!pairing)
        return;
    et_store_free(&pairing->stored->fates);
    et_store_free(&pairing->stored->flows);
    et_store_free(&pairing->stored->traces);
    pthread_mutex_destroy(&pairing->stored->lock);
    free(pairing->stored);
    free(pairing);
}
