#include "eifeltrace/plot/spool.h"

#include "eifeltrace/base/scratch.h"
#include <stdatomic.h>
#include <stdlib.h>

struct et_spool {
    FILE *file;
    atomic_size_t packets; /* that have a place in it */
};

typedef struct {
    size_t first;
    size_t count;
} extent;

struct et_spooled {
    ET_ARRAY(extent) extents;
    size_t packets;
};

et_spool *et_spool_open(et_error *error)
{
    et_spool *spool = malloc(sizeof *spool);
    if (spool == NULL) {
        et_fail_memory(error);
        return NULL;
    }
    atomic_init(&spool->packets, 0);
    spool->file = et_scratch_open(error);
    if (spool->file != NULL)
        return spool;
    free(spool);
    return NULL;
}

static bool transfer(const et_spool *spool, et_packet *packets, extent where, bool writes,
                     et_error *error)
{
    size_t size = where.count * sizeof *packets;
    off_t offset = (off_t)where.first * (off_t)sizeof *packets;
    return writes ? et_scratch_write(spool->file, packets, size, offset, error)
                  : et_scratch_read(spool->file, packets, size, offset, error);
}

bool et_spool_write(et_spool *spool, et_spooled **flow, const et_trace *part, et_error *error)
{
    if (*flow == NULL)
        *flow = calloc(1, sizeof **flow);
    extent *where = *flow != NULL ? ET_ARRAY_PUSH(&(*flow)->extents) : NULL;
    if (where == NULL)
        return et_fail_memory(error);
    *where = (extent){atomic_fetch_add(&spool->packets, part->count), part->count};
    (*flow)->packets += part->count;
    return transfer(spool, part->items, *where, true, error);
}

bool et_spool_read(const et_spool *spool, const et_spooled *flow, et_trace *trace, et_error *error)
{
    *trace = (et_trace){0};
    if (flow == NULL)
        return true;
    trace->items = et_array_zeroed(flow->packets, sizeof *trace->items);
    if (trace->items == NULL)
        return et_fail_memory(error);
    trace->capacity = flow->packets;
    for (size_t i = 0; i < flow->extents.count; i++) {
        if (!transfer(spool, trace->items + trace->count, flow->extents.items[i], false, error))
            return false;
        trace->count += flow->extents.items[i].count;
    }
    return true;
}

void et_spooled_free(et_spooled *flow)
{
    if (flow != NULL)
        free(flow->extents.items);
    free(flow);
}

void et_spool_close(et_spool *spool)
{
    if (spool != NULL)
        (void)fclose(spool->file);
    free(spool);
}
